#pragma once

#include <cstddef>
#include <vector>

#include "numerics/padded_matrix.hpp"

namespace meritsweep {

/// A few rows of a matrix, of which every row is nearly a combination: an interpolative decomposition.
struct Skeleton {
    std::vector<std::size_t> rows;  ///< In rising order.
    std::vector<float> weights;     ///< Of row i on `rows[k]`, at i × rows.size() + k.
};

/// Takes the row `first`, and then the one that is worst served, until no row's error is longer than
/// `tolerance` times the longest row. The weights are those of least squares.
Skeleton skeleton_of(PaddedMatrix matrix, std::size_t first, double tolerance);

}  // namespace meritsweep
