#include "numerics/two_hour_kernels.hpp"

#include <algorithm>
#include <numbers>
#include <vector>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "numerics/two_hour_kernels.cpp"
#include <hwy/foreach_target.h>
// These must follow foreach_target.h, which compiles this file once for each instruction set.
#include <hwy/contrib/math/math-inl.h>
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace meritsweep::HWY_NAMESPACE {
namespace {

namespace hn = hwy::HWY_NAMESPACE;
using Floats = hn::Vec<hn::ScalableTag<float>>;
constexpr hn::ScalableTag<float> floats;
constexpr hn::ScalableTag<double> doubles;

HWY_INLINE Floats all(float value) {
    return hn::Set(floats, value);
}

/// exp(-x), kept far enough from 0 that no product of it is subnormal.
HWY_INLINE Floats decay(Floats x) {
    return hn::Exp(floats, hn::Neg(hn::Min(x, all(50))));
}

/// The normal tail over the normal density at |x|, with the sign of x (Abramowitz and Stegun, 26.2.17).
HWY_INLINE Floats signed_mills_ratio(Floats x) {
    const Floats t = all(1) / hn::MulAdd(all(0.2316419F), hn::Abs(x), all(1));
    Floats sum = hn::MulAdd(all(1.330274429F), t, all(-1.821255978F));
    sum = hn::MulAdd(sum, t, all(1.781477937F));
    sum = hn::MulAdd(sum, t, all(-0.356563782F));
    sum = hn::MulAdd(sum, t, all(0.319381530F));
    return hn::IfThenElse(x < all(0), hn::Neg(sum), sum) * t;
}

/// The covariance of [Z1 > a] and [Z2 > b] for standard normals whose correlation is r = (1 - τ²) / (1 + τ²)
/// >= 0. It is the integral of their density over the correlation, from 0 to r. In s = √τ that integrand is
/// (2/π) s exp(-(1 + s⁴) ((a - b)²/s⁴ + (a + b)²) / 8) / (1 + s⁴), which stays smooth as r nears 1.
HWY_INLINE Floats normal_covariance(Floats a, Floats b, Floats tau, std::span<const QuadratureNode> rule) {
    const Floats apart = (a - b) * (a - b) * all(0.125F);
    const Floats together = (a + b) * (a + b) * all(0.125F);
    const Floats width = all(1) - hn::Sqrt(tau);
    Floats sum = hn::Zero(floats);
    for (const QuadratureNode& node : rule) {
        const Floats s = hn::NegMulAdd(width, all(node.position), all(1));
        const Floats s4 = (s * s) * (s * s);
        const Floats one_more = s4 + all(1);
        const Floats inverse = all(1) / (s4 * one_more);
        const Floats exponent = one_more * hn::MulAdd(apart, inverse * one_more, together);
        sum = hn::MulAdd((all(node.weight) * s) * (inverse * s4), decay(exponent), sum);
    }
    return sum * width * all(2 * std::numbers::inv_pi_v<float>);
}

/// The covariances of the first hour's event m with the second's events from l on.
HWY_INLINE Floats covariances(const ExpandedPair& pair, std::size_t m, std::size_t l,
                              std::span<const QuadratureNode> rule) {
    const auto earlier = hn::FirstN(floats, std::min(m - std::min(m, l), hn::Lanes(floats)));
    const Floats cross_second =
        hn::IfThenElse(earlier, hn::LoadU(floats, &pair.cross.second[l]), all(pair.cross.second[m]));
    const Floats cross_third =
        hn::IfThenElse(earlier, hn::LoadU(floats, &pair.cross.third[l]), all(pair.cross.third[m]));
    const Floats a = all(pair.first.z[m]);
    const Floats b = hn::LoadU(floats, &pair.second.z[l]);
    const Floats a_scale = all(pair.first.inverse_sd[m]);
    const Floats b_scale = hn::LoadU(floats, &pair.second.inverse_sd[l]);
    const Floats a_skew = all(pair.first.skew[m]);
    const Floats b_skew = hn::LoadU(floats, &pair.second.skew[l]);
    const Floats a_correction = all(pair.first.correction[m]);
    const Floats b_correction = hn::LoadU(floats, &pair.second.correction[l]);

    const Floats unbounded =
        (cross_second + all(static_cast<float>(pair.load_covariance))) * a_scale * b_scale;
    const Floats size = hn::Min(hn::Abs(unbounded), all(highest_correlation));
    const Floats sign = hn::CopySignToAbs(all(1), unbounded);
    const Floats rho = sign * size;
    const Floats inverse_s = all(1) / hn::Sqrt((all(1) - size) * (all(1) + size));
    const Floats normal = sign * normal_covariance(a, sign * b, (all(1) - size) * inverse_s, rule);

    // Each threshold, standardised given that the other variable lies on its own.
    const Floats a_given_b = hn::NegMulAdd(rho, b, a) * inverse_s;
    const Floats b_given_a = hn::NegMulAdd(rho, a, b) * inverse_s;
    const Floats u = a_given_b * inverse_s;
    const Floats v = b_given_a * inverse_s;

    // Both conditional tails are multiples of φ(a) φ(b given a) = φ(b) φ(a given b), or 1 less such a
    // multiple.
    const Floats densities =
        decay(hn::MulAdd(a, a, b_given_a * b_given_a) * all(0.5F)) * all(std::numbers::inv_pi_v<float> / 2);
    const Floats tails = a_skew * hn::MulSub(a, a, all(1)) * signed_mills_ratio(b_given_a) +
                         b_skew * hn::MulSub(b, b, all(1)) * signed_mills_ratio(a_given_b);
    const Floats slopes = cross_third * all(0.5F) * a_scale * b_scale * hn::MulAdd(u, a_scale, v * b_scale) -
                          rho * hn::MulAdd(a_skew, a + u, b_skew * (b + v));
    const Floats b_rest = hn::IfThenElseZero(b_given_a < all(0), all(1)) -
                          hn::LoadU(floats, &pair.second.tail[l]) - b_correction;
    const Floats a_rest = hn::IfThenElseZero(a_given_b < all(0), all(1)) - all(pair.first.tail[m]);
    const Floats skewed = hn::MulAdd(densities, hn::MulAdd(slopes, inverse_s, tails),
                                     hn::MulAdd(a_correction, b_rest, b_correction * a_rest));
    return hn::IfThenElseZero(b_scale > all(0), normal + skewed);
}

}  // namespace

void covariance_block(const ExpandedPair& pair, EventRange rows, EventRange columns,
                      std::span<const QuadratureNode> rule, PaddedMatrix& sum) {
    const std::size_t count = columns.end - columns.begin;
    const std::size_t lanes = hn::Lanes(floats);
    const auto weight = hn::Set(doubles, pair.weight);
    std::vector<float> row(count + widest_vector);
    for (std::size_t m = rows.begin; m < rows.end; ++m) {
        if (pair.first.inverse_sd[m] == 0) continue;
        for (std::size_t i = 0; i < count; i += lanes) {
            const auto wanted = hn::FirstN(floats, std::min(count - i, lanes));
            hn::StoreU(hn::IfThenElseZero(wanted, covariances(pair, m, columns.begin + i, rule)), floats,
                       &row[i]);
        }
        double* total = sum[m].data() + columns.begin;
        for (std::size_t i = 0; i < count; i += hn::Lanes(doubles)) {
            const auto part =
                hn::PromoteTo(doubles, hn::LoadU(hn::Rebind<float, decltype(doubles)>(), &row[i]));
            hn::StoreU(hn::MulAdd(weight, part, hn::LoadU(doubles, total + i)), doubles, total + i);
        }
    }
}

double bilinear(std::span<const double> left, const PaddedMatrix& matrix, std::span<const double> right) {
    const std::size_t lanes = hn::Lanes(doubles);
    const std::size_t whole = right.size() / lanes * lanes;
    auto total = hn::Zero(doubles);
    double rest = 0;
    for (std::size_t m = 0; m < left.size(); ++m) {
        if (left[m] == 0) continue;
        const double* row = matrix[m].data();
        auto row_total = hn::Zero(doubles);
        for (std::size_t l = 0; l < whole; l += lanes) {
            row_total = hn::MulAdd(hn::LoadU(doubles, row + l), hn::LoadU(doubles, &right[l]), row_total);
        }
        total = hn::MulAdd(hn::Set(doubles, left[m]), row_total, total);
        double row_rest = 0;
        for (std::size_t l = whole; l < right.size(); ++l) row_rest += row[l] * right[l];
        rest += left[m] * row_rest;
    }
    return hn::GetLane(hn::SumOfLanes(doubles, total)) + rest;
}

void outer_product(double weight, std::span<const double> left, std::span<const double> right,
                   PaddedMatrix& sum) {
    const std::size_t lanes = hn::Lanes(doubles);
    const std::size_t whole = right.size() / lanes * lanes;
    for (std::size_t m = 0; m < left.size(); ++m) {
        const double factor = weight * left[m];
        if (factor == 0) continue;
        double* row = sum[m].data();
        for (std::size_t l = 0; l < whole; l += lanes) {
            const auto total = hn::MulAdd(hn::Set(doubles, factor), hn::LoadU(doubles, &right[l]),
                                          hn::LoadU(doubles, row + l));
            hn::StoreU(total, doubles, row + l);
        }
        for (std::size_t l = whole; l < right.size(); ++l) row[l] += factor * right[l];
    }
}

}  // namespace meritsweep::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace meritsweep {

HWY_EXPORT(covariance_block);
HWY_EXPORT(bilinear);
HWY_EXPORT(outer_product);

void add_covariance_block(const ExpandedPair& pair, EventRange rows, EventRange columns,
                          std::span<const QuadratureNode> rule, PaddedMatrix& sum) {
    HWY_DYNAMIC_DISPATCH(covariance_block)(pair, rows, columns, rule, sum);
}

double bilinear_form(std::span<const double> left, const PaddedMatrix& matrix,
                     std::span<const double> right) {
    return HWY_DYNAMIC_DISPATCH(bilinear)(left, matrix, right);
}

void add_outer_product(double weight, std::span<const double> left, std::span<const double> right,
                       PaddedMatrix& sum) {
    HWY_DYNAMIC_DISPATCH(outer_product)(weight, left, right, sum);
}

}  // namespace meritsweep
#endif
