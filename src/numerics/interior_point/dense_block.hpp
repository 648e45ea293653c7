#pragma once

#include <cstddef>
#include <vector>

namespace meritsweep {

/// A symmetric positive semi-definite matrix K, and room to invert it as Vᵀ Λ⁻¹ V with V unit lower
/// triangular. All the ill-conditioning is in the pivots Λ, so V can be used in place of substitution.
struct DenseBlock {
    explicit DenseBlock(std::size_t rows);

    std::size_t size;
    std::size_t stride;           ///< Between rows, which are padded to whole vectors.
    std::vector<double> matrix;   ///< K. Only the upper triangle is read, and it is overwritten.
    std::vector<double> floors;   ///< No pivot is taken below these. A pivot of 0 drops its row.
    std::vector<double> factor;   ///< V.
    std::vector<double> inverse;  ///< K⁻¹.
    std::vector<double> inverse_pivots;
    std::vector<double> multipliers;
};

/// Fills `factor`, `inverse_pivots` and `inverse`.
void invert(DenseBlock& block);

}  // namespace meritsweep
