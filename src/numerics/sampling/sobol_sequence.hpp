#pragma once

#include <array>
#include <cstdint>
#include <vector>

#include "numerics/random.hpp"

namespace meritsweep {

/// Sobol points with Joe and Kuo's direction numbers, under a random linear scramble and a digital shift
/// (Matoušek 1998). The scramble keeps the balance of every run of 2^m points that starts at a multiple
/// of 2^m, and makes each point uniform.
class SobolSequence {
public:
    SobolSequence(std::size_t dimensions, const Random& random);

    /// Strictly between 0 and 1, for an index below 2^32.
    double coordinate(std::uint64_t index, std::size_t dimension) const;

private:
    struct Dimension {
        std::array<std::uint64_t, 32> directions;
        std::uint64_t shift;
    };

    std::vector<Dimension> dimensions_;
};

}  // namespace meritsweep
