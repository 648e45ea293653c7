#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "core/parts.hpp"

namespace meritsweep {

/// A part of a sum, or its answer, and how long it took to compute.
struct Piece {
    std::string bytes;
    double seconds = 0;
};

/// A sum whose answer an evaluation has had.
struct UsedSum {
    std::string key;
    std::optional<Piece> answer;  ///< Unless it came in the dossier.
};

/// What an evaluation leaves when it breaks off at a sum, so that all ranks can compute the parts.
struct Handover {
    std::vector<UsedSum> used;
    std::string key;  ///< Tells the sum from every other of the same model on the same system.
    Sum sum;
    std::vector<Piece> first_parts;
    double left_s = 0;  ///< What the other parts promise to take; 0 if that is unknown.
};

/// A sum that needs no more computing.
struct KnownSum {
    std::string key;
    std::optional<std::string> answer;
    std::vector<std::string> parts;  ///< All of them, if nobody has combined them yet.
};

/// What a child needs for a batch, beside its numbers.
struct Dossier {
    // For parts.
    std::uint64_t evaluation = 0;  ///< One that asked for the sum.
    std::string question;

    // For evaluations.
    std::vector<KnownSum> known;
    double alone_s = 0.3;  ///< An evaluation hands over once its parts promise to take longer than this,
    double trial_s = 0;    ///< but not before they have taken this long.
};

}  // namespace meritsweep
