#pragma once

#include <cstdint>
#include <optional>
#include <string>

#include "results/outcome.hpp"

namespace meritsweep {

/// How far a run has come, in evaluations.
struct Progress {
    std::uint64_t total = 0;
    std::uint64_t done = 0;  ///< Stored by this run or an earlier one, failed ones included.
    std::uint64_t failed = 0;
    double per_second = 0;
    std::optional<double> seconds_left;

    // Of the evaluations that are being done in parts.
    std::uint64_t parts = 0;  ///< That they have asked for so far.
    std::uint64_t parts_done = 0;
    double begun = 0;              ///< How many whole evaluations their work so far is worth.
    bool may_take_longer = false;  ///< None of their kind has ended, so more parts may follow.

    /// From 0 to 100, which it is only when all are done.
    std::uint64_t percent() const;
};

// The JSON documents of a store. They describe its rows fully, so that a later release needs neither the
// input files nor today's models to write the tables. A reader takes a missing member as its default.

std::string to_document(const Job& job);
std::string to_document(const RunRecord& run);
std::string to_document(const Progress& progress);
std::string to_document(const std::vector<SystemOrigin>& origins);

Job job_from(const std::string& document);
RunRecord run_from(const std::string& document);
Progress progress_from(const std::string& document);
std::vector<SystemOrigin> origins_from(const std::string& document);

/// An evaluation's key, {"beta":0.5,"firms":3}, as "beta=0.5, firms=3".
std::string key_text(const std::string& key);

/// The content of run.json. `outcome.studies` is empty until the tables are written.
std::string run_file(const Outcome& outcome);

}  // namespace meritsweep
