#include "numerics/interior_point/dense_block.hpp"

#include <algorithm>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "numerics/interior_point/dense_block.cpp"
#include <hwy/foreach_target.h>
// foreach_target.h must come first.
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace meritsweep::HWY_NAMESPACE {
namespace {

namespace hn = hwy::HWY_NAMESPACE;
using Doubles = hn::CappedTag<double, 8>;

/// Adds weights[k] × row k, for k from `first` to below `last`, to one vector of `out`.
HWY_INLINE void add_rows(double* out, const double* rows, std::size_t stride, const double* weights,
                         std::size_t first, std::size_t last) {
    const Doubles d;
    auto even = hn::LoadU(d, out);
    auto odd = hn::Zero(d);
    std::size_t k = first;
    for (; k + 1 < last; k += 2) {
        even = hn::MulAdd(hn::Set(d, weights[k]), hn::LoadU(d, rows + k * stride), even);
        odd = hn::MulAdd(hn::Set(d, weights[k + 1]), hn::LoadU(d, rows + (k + 1) * stride), odd);
    }
    if (k < last) even = hn::MulAdd(hn::Set(d, weights[k]), hn::LoadU(d, rows + k * stride), even);
    hn::StoreU(hn::Add(even, odd), d, out);
}

}  // namespace

void invert_block(DenseBlock& block) {
    const std::size_t lanes = hn::Lanes(Doubles());
    const std::size_t size = block.size;
    const std::size_t stride = block.stride;
    double* upper = block.matrix.data();
    double* factor = block.factor.data();
    double* inverse = block.inverse.data();
    double* weights = block.multipliers.data();
    double* inverse_pivots = block.inverse_pivots.data();
    std::ranges::fill(block.factor, 0.0);
    std::ranges::fill(block.inverse, 0.0);

    // Gaussian elimination of [K | I], a row at a time.
    for (std::size_t i = 0; i < size; ++i) {
        for (std::size_t k = 0; k < i; ++k) weights[k] = -upper[k * stride + i] * inverse_pivots[k];
        for (std::size_t j = i - i % lanes; j < size; j += lanes) {
            add_rows(upper + i * stride + j, upper + j, stride, weights, 0, i);
        }
        for (std::size_t j = 0; j < i; j += lanes) {
            add_rows(factor + i * stride + j, factor + j, stride, weights, j, i);
        }
        factor[i * stride + i] = 1;
        const double pivot = std::max(upper[i * stride + i], block.floors[i]);
        inverse_pivots[i] = pivot > 0 ? 1 / pivot : 0;
    }
    for (std::size_t i = 0; i < size; ++i) {
        for (std::size_t k = i; k < size; ++k) weights[k] = factor[k * stride + i] * inverse_pivots[k];
        for (std::size_t j = 0; j < size; j += lanes) {
            add_rows(inverse + i * stride + j, factor + j, stride, weights, std::max(i, j), size);
        }
    }
}

}  // namespace meritsweep::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace meritsweep {

HWY_EXPORT(invert_block);

DenseBlock::DenseBlock(std::size_t rows)
    : size(rows),
      stride((rows + 7) / 8 * 8),
      matrix(size * stride),
      floors(size),
      factor(size * stride),
      inverse(size * stride),
      inverse_pivots(size),
      multipliers(size) {}

void invert(DenseBlock& block) {
    HWY_DYNAMIC_DISPATCH(invert_block)(block);
}

}  // namespace meritsweep
#endif
