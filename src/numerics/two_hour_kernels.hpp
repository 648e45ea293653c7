#pragma once

#include <cstddef>
#include <span>

#include "numerics/padded_matrix.hpp"
#include "numerics/two_hour_expansion.hpp"

namespace meritsweep {

// The vector loops behind a window's variance. numerics/instruction_set.hpp chooses their instructions.

/// A float cannot tell higher correlations from 1, where the bivariate density does not exist.
inline constexpr float highest_correlation = 0.999999F;

/// A node of a rule that integrates from 0 to 1.
struct QuadratureNode {
    float position;
    float weight;
};

struct EventRange {
    std::size_t begin;
    std::size_t end;
};

/// `add_expanded_covariances` for some of the first hour's events and some of the second's.
void add_covariance_block(const ExpandedPair& pair, EventRange rows, EventRange columns,
                          std::span<const QuadratureNode> rule, PaddedMatrix& sum);
void add_covariance_block(const TabledPair& pair, std::span<const QuadratureNode> rule, Corner corner,
                          PaddedMatrix& sum);

/// The sum of left[m] × matrix[m][l] × right[l].
double bilinear_form(std::span<const double> left, const PaddedMatrix& matrix, std::span<const double> right);

/// The same for rows that follow each other without a gap. A whole vector must be readable past the ends of
/// `matrix` and `right`.
double bilinear_form(std::span<const double> left, const float* matrix, std::span<const double> right);

/// Adds weight × left[m] × right[l] to sum[m][l].
void add_outer_product(double weight, std::span<const double> left, std::span<const double> right,
                       PaddedMatrix& sum);

}  // namespace meritsweep
