#include "numerics/two_hour_kernels.hpp"

#include <algorithm>
#include <numbers>
#include <vector>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "numerics/two_hour_kernels.cpp"
#include <hwy/foreach_target.h>
// These must follow foreach_target.h, which compiles this file once for each instruction set.
#include <hwy/aligned_allocator.h>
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

/// 2^-x for x >= 0, to 2e-7, kept far enough from 0 that no product of it is subnormal.
/// Highway's Exp guards cases that cannot arise here, and takes twice the instructions.
HWY_INLINE Floats halvings(Floats x) {
    constexpr hn::RebindToSigned<decltype(floats)> integers;
    constexpr float rounder = 0x1.8p23F;  // adding it leaves the nearest integer in the lowest bits
    x = hn::Min(x, all(72));
    const Floats rounded = all(rounder) - x;
    const Floats f = (all(rounder) - rounded) - x;
    // A Chebyshev fit of 2^f from -1/2 to 1/2.
    Floats power = hn::MulAdd(all(0.00132669704F), f, all(0.00967545975F));
    power = hn::MulAdd(power, f, all(0.0555074262F));
    power = hn::MulAdd(power, f, all(0.240221218F));
    power = hn::MulAdd(power, f, all(0.693146949F));
    power = hn::MulAdd(power, f, all(1.00000007F));
    return hn::BitCast(floats,
                       hn::BitCast(integers, power) + hn::ShiftLeft<23>(hn::BitCast(integers, rounded)));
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

/// One of the first hour's events against a range of the second's. Each pass is a short loop over the row, so
/// that the processor overlaps many vectors; as one loop, the long chain of dependent steps leaves it mostly
/// idle.
class Row {
public:
    Row(const ExpandedPair& pair, EventRange columns)
        : pair_(pair),
          first_(columns.begin),
          count_(columns.end - columns.begin),
          stride_((count_ / widest_vector + 1) * widest_vector),
          values_(hwy::AllocateAligned<float>(stride_ * parts)) {}

    void add(std::size_t m, std::span<const QuadratureNode> rule, double* total) {
        correlate(m);
        start_with_skewness_terms(m);
        add_normal_term(rule);
        const auto weight = hn::Set(doubles, pair_.weight);
        const float* covariances = part(covariance);
        for (std::size_t i = 0; i < count_; i += hn::Lanes(doubles)) {
            const auto some =
                hn::PromoteTo(doubles, hn::Load(hn::Rebind<float, decltype(doubles)>(), covariances + i));
            hn::StoreU(hn::MulAdd(weight, some, hn::LoadU(doubles, total + i)), doubles, total + i);
        }
    }

private:
    enum Part : std::size_t { correlation, inverse_s, width, apart, together, covariance, parts };

    HWY_INLINE float* part(Part which) { return values_.get() + which * stride_; }

    HWY_INLINE Floats second(const std::vector<float>& values, std::size_t i) const {
        return hn::LoadU(floats, values.data() + first_ + i);
    }

    /// A cross cumulant, at min(m, l).
    HWY_INLINE Floats shared(const std::vector<float>& cumulant, std::size_t m, std::size_t i) const {
        const auto earlier = hn::FirstN(floats, std::min(m - std::min(m, first_ + i), hn::Lanes(floats)));
        return hn::IfThenElse(earlier, second(cumulant, i), all(cumulant[m]));
    }

    HWY_INLINE void correlate(std::size_t m) {
        const Floats a = all(pair_.first.z[m]);
        const Floats a_scale = all(pair_.first.inverse_sd[m]);
        const Floats of_loads = all(static_cast<float>(pair_.load_covariance));
        const Floats eighth = all(std::numbers::log2e_v<float> / 8);
        for (std::size_t i = 0; i < count_; i += hn::Lanes(floats)) {
            const Floats rho =
                (shared(pair_.cross.second, m, i) + of_loads) * a_scale * second(pair_.second.inverse_sd, i);
            const Floats r = hn::Min(hn::Abs(rho), all(highest_correlation));
            const Floats inverse = all(1) / hn::Sqrt((all(1) - r) * (all(1) + r));
            // A negative correlation is a positive one with the second variable mirrored.
            const Floats sign = hn::CopySignToAbs(all(1), rho);
            const Floats b = sign * second(pair_.second.z, i);
            hn::Store(sign * r, floats, part(correlation) + i);
            hn::Store(inverse, floats, part(inverse_s) + i);
            hn::Store(all(1) - hn::Sqrt((all(1) - r) * inverse), floats, part(width) + i);
            hn::Store((a - b) * (a - b) * eighth, floats, part(apart) + i);
            hn::Store((a + b) * (a + b) * eighth, floats, part(together) + i);
        }
    }

    HWY_INLINE void start_with_skewness_terms(std::size_t m) {
        const Floats a = all(pair_.first.z[m]);
        const Floats a_scale = all(pair_.first.inverse_sd[m]);
        const Floats a_skew = all(pair_.first.skew[m]);
        const Floats a_tail = all(pair_.first.tail[m]);
        const Floats a_correction = all(pair_.first.correction[m]);
        for (std::size_t i = 0; i < count_; i += hn::Lanes(floats)) {
            const Floats b = second(pair_.second.z, i);
            const Floats b_scale = second(pair_.second.inverse_sd, i);
            const Floats b_skew = second(pair_.second.skew, i);
            const Floats b_correction = second(pair_.second.correction, i);
            const Floats rho = hn::Load(floats, part(correlation) + i);
            const Floats inverse = hn::Load(floats, part(inverse_s) + i);

            // Each threshold, standardised given that the other variable lies on its own.
            const Floats a_given_b = hn::NegMulAdd(rho, b, a) * inverse;
            const Floats b_given_a = hn::NegMulAdd(rho, a, b) * inverse;
            const Floats u = a_given_b * inverse;
            const Floats v = b_given_a * inverse;

            // Both conditional tails are multiples of φ(a) φ(b given a) = φ(b) φ(a given b), or 1 less such a
            // multiple.
            const Floats densities =
                halvings(hn::MulAdd(b_given_a, b_given_a, a * a) * all(std::numbers::log2e_v<float> / 2)) *
                all(std::numbers::inv_pi_v<float> / 2);
            const Floats tails =
                hn::MulAdd(a_skew * hn::MulSub(a, a, all(1)), signed_mills_ratio(b_given_a),
                           b_skew * hn::MulSub(b, b, all(1)) * signed_mills_ratio(a_given_b));
            const Floats slopes = hn::MulSub(
                shared(pair_.cross.third, m, i) * (all(0.5F) * a_scale) * b_scale,
                hn::MulAdd(u, a_scale, v * b_scale), rho * hn::MulAdd(a_skew, a + u, b_skew * (b + v)));
            const Floats b_rest =
                hn::IfThenElseZero(b_given_a < all(0), all(1)) - second(pair_.second.tail, i) - b_correction;
            const Floats a_rest = hn::IfThenElseZero(a_given_b < all(0), all(1)) - a_tail;
            hn::Store(hn::MulAdd(densities, hn::MulAdd(slopes, inverse, tails),
                                 hn::MulAdd(a_correction, b_rest, b_correction * a_rest)),
                      floats, part(covariance) + i);
        }
    }

    /// For standard normals whose correlation is r = (1 - τ²) / (1 + τ²), the covariance of Z1 > a and Z2 > b
    /// is the integral of their density over the correlation, from 0 to r. In s = √τ, from there to 1, the
    /// integrand is (2/π) s exp(-(1 + s⁴) ((a - b)²/s⁴ + (a + b)²) / 8) / (1 + s⁴), which stays smooth as r
    /// nears 1.
    HWY_INLINE void add_normal_term(std::span<const QuadratureNode> rule) {
        for (std::size_t i = 0; i < count_; i += hn::Lanes(floats)) {
            const Floats span = hn::Load(floats, part(width) + i);
            const Floats difference = hn::Load(floats, part(apart) + i);
            const Floats total = hn::Load(floats, part(together) + i);
            Floats sum = hn::Zero(floats);
            for (const QuadratureNode& node : rule) {
                const Floats s = hn::NegMulAdd(span, all(node.position), all(1));
                const Floats s4 = (s * s) * (s * s);
                const Floats exponent = hn::MulAdd(total, s4, difference + total) + difference / s4;
                sum = hn::MulAdd(all(node.weight) * s / (s4 + all(1)), halvings(exponent), sum);
            }
            const Floats factor = hn::CopySignToAbs(hn::Abs(span) * all(2 * std::numbers::inv_pi_v<float>),
                                                    hn::Load(floats, part(correlation) + i));
            const auto wanted = hn::And(hn::FirstN(floats, std::min(count_ - i, hn::Lanes(floats))),
                                        second(pair_.second.inverse_sd, i) > all(0));
            hn::Store(
                hn::IfThenElseZero(wanted, hn::MulAdd(factor, sum, hn::Load(floats, part(covariance) + i))),
                floats, part(covariance) + i);
        }
    }

    const ExpandedPair& pair_;
    std::size_t first_;
    std::size_t count_;
    std::size_t stride_;
    hwy::AlignedFreeUniquePtr<float[]> values_;
};

}  // namespace

void covariance_block(const ExpandedPair& pair, EventRange rows, EventRange columns,
                      std::span<const QuadratureNode> rule, PaddedMatrix& sum) {
    Row row(pair, columns);
    for (std::size_t m = rows.begin; m < rows.end; ++m) {
        if (pair.first.inverse_sd[m] > 0) row.add(m, rule, sum[m].data() + columns.begin);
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
