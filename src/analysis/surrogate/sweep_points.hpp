#pragma once

#include <cstdint>
#include <string>
#include <vector>

#include "numerics/perceptron/levenberg_marquardt.hpp"

namespace meritsweep {

/// Which part of a sweep's summary a network learns.
struct PointChoice {
    std::string folder;
    std::string study;
    std::vector<std::string> inputs;
    std::vector<std::string> outputs;
    std::vector<std::string> where;  ///< Each "column=value".
    std::size_t most_points = 4000;
};

struct SweepPoints {
    std::string file;
    std::vector<Example> points;  ///< Unscaled and distinct, in an order that only the seed decides.
    std::vector<std::string> warnings;
};

/// Streams the summary, keeping a random choice of at most `most_points`. Throws InputError.
SweepPoints read_sweep_points(const PointChoice& choice, std::uint64_t seed);

/// A random number that the seed and `values` alone decide.
std::uint64_t lot_of(const std::vector<double>& values, const Random& random);

}  // namespace meritsweep
