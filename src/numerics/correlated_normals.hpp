#pragma once

#include <cstddef>
#include <span>
#include <vector>

#include "numerics/random.hpp"

namespace meritsweep {

/// Pr[X <= x and Y <= y] for standard normals, to about 1e-16 (Owen 1956).
double both_normals_below(double x, double y, double correlation);

/// Draws runs of standard normals with a given correlation.
class CorrelatedNormals {
public:
    /// `per_step` to the power of the lag.
    explicit CorrelatedNormals(double per_step) : per_step_(per_step) {}

    /// The `count` rows and columns of `matrix` from `first`. It may be singular.
    CorrelatedNormals(const std::vector<std::vector<double>>& matrix, std::size_t first, std::size_t count);

    void draw(Random& random, std::span<double> values) const;

private:
    double per_step_ = 0;
    std::vector<std::vector<double>> factor_;  ///< Lower triangular; empty without a matrix.
};

}  // namespace meritsweep
