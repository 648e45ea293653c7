#include "numerics/two_hour_kernels.hpp"

#include <algorithm>
#include <array>
#include <numbers>
#include <vector>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "numerics/two_hour_kernels.cpp"
#include <hwy/foreach_target.h>
// This must follow foreach_target.h, which compiles this file once for each instruction set.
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

/// φ(x) φ(y).
HWY_INLINE Floats both_densities(Floats x, Floats y) {
    return halvings(hn::MulAdd(y, y, x * x) * all(std::numbers::log2e_v<float> / 2)) *
           all(std::numbers::inv_pi_v<float> / 2);
}

/// The cross cumulants of one of the first hour's events with the second's, where both hours have one stack.
struct NestedRow {
    HWY_INLINE NestedRow(const ExpandedPair& pair, std::size_t row) : cross(pair.cross), m(row) {}

    HWY_INLINE Floats at_lesser(const std::vector<float>& cumulant, std::size_t l) const {
        const auto earlier = hn::FirstN(floats, std::min(m - std::min(m, l), hn::Lanes(floats)));
        return hn::IfThenElse(earlier, hn::LoadU(floats, cumulant.data() + l), all(cumulant[m]));
    }
    HWY_INLINE Floats second(std::size_t l) const { return at_lesser(cross.second, l); }

    /// Half of K21 u + K12 v, standardised, less `rest`.
    HWY_INLINE Floats slopes(std::size_t l, Floats u, Floats a_scale, Floats v, Floats b_scale,
                             Floats rest) const {
        return hn::MulSub(at_lesser(cross.third, l) * (all(0.5F) * a_scale) * b_scale,
                          hn::MulAdd(u, a_scale, v * b_scale), rest);
    }

    const CrossCumulants& cross;
    std::size_t m;
};

/// The same from a table.
struct TabledRow {
    HWY_INLINE TabledRow(const TabledPair& pair, std::size_t row)
        : cross(pair.cross), start((pair.in_table.row + row) * cross.columns + pair.in_table.column) {}

    HWY_INLINE Floats at(const std::vector<float>& cumulant, std::size_t l) const {
        return hn::LoadU(floats, cumulant.data() + start + l);
    }
    HWY_INLINE Floats second(std::size_t l) const { return at(cross.second, l); }

    HWY_INLINE Floats slopes(std::size_t l, Floats u, Floats a_scale, Floats v, Floats b_scale,
                             Floats rest) const {
        const Floats both =
            hn::MulAdd(at(cross.first_twice, l) * a_scale, u, at(cross.second_twice, l) * b_scale * v);
        return hn::MulSub((all(0.5F) * a_scale) * b_scale, both, rest);
    }

    const CrossTable& cross;
    std::size_t start;
};

/// Some of the first hour's events against some of the second's. Each pass is a short loop over the tile, so
/// that the processor overlaps many vectors; as one loop, the long chain of dependent steps leaves it mostly
/// idle.
template <class Pair, class CrossRow, Margins margins>
class Tile {
public:
    static constexpr std::size_t most_cells = 512;

    Tile(const Pair& pair, EventRange columns)
        : pair_(pair),
          columns_(columns),
          stride_(hwy::RoundUpTo(columns.end - columns.begin, hn::Lanes(floats))) {}

    std::size_t most_rows() const { return most_cells / stride_; }

    void add(EventRange rows, std::span<const QuadratureNode> rule, Corner corner, PaddedMatrix& sum) {
        const auto start = [&](std::size_t m) { return (m - rows.begin) * stride_; };
        for (std::size_t m = rows.begin; m < rows.end; ++m) correlate(m, start(m));
        for (std::size_t m = rows.begin; m < rows.end; ++m) {
            if constexpr (margins == Margins::expanded) {
                start_with_skewness_terms(m, start(m));
            } else {
                start_with_coskewness_of_scores(m, start(m));
            }
        }
        add_normal_term(start(rows.end), rule);
        for (std::size_t m = rows.begin; m < rows.end; ++m) {
            if (pair_.first.inverse_sd[m] > 0) deliver(start(m), sum[corner.row + m].data() + corner.column);
        }
    }

private:
    enum Part : std::size_t {
        correlation,
        inverse_s,
        width,
        apart,
        together,
        exponent,
        height,
        integral,
        covariance,
        parts
    };

    HWY_INLINE Floats load(Part part, std::size_t i) const { return hn::Load(floats, &values_[part][i]); }
    HWY_INLINE void store(Floats some, Part part, std::size_t i) {
        hn::Store(some, floats, &values_[part][i]);
    }

    HWY_INLINE void correlate(std::size_t m, std::size_t i) {
        const CrossRow cross(pair_, m);
        const float* z = pair_.second.z.data();
        const float* inverse_sd = pair_.second.inverse_sd.data();
        const Floats a = all(pair_.first.z[m]);
        const Floats a_scale = all(pair_.first.inverse_sd[m]);
        const Floats of_loads = all(static_cast<float>(pair_.load_covariance));
        const Floats eighth = all(std::numbers::log2e_v<float> / 8);
        const EventRange columns = columns_;
        for (std::size_t l = columns.begin; l < columns.end; l += hn::Lanes(floats), i += hn::Lanes(floats)) {
            const Floats rho = (cross.second(l) + of_loads) * a_scale * hn::LoadU(floats, inverse_sd + l);
            const Floats r = hn::Min(hn::Abs(rho), all(highest_correlation));
            const Floats inverse = all(1) / hn::Sqrt((all(1) - r) * (all(1) + r));
            // A negative correlation is a positive one with the second variable mirrored.
            const Floats sign = hn::CopySignToAbs(all(1), rho);
            const Floats b = sign * hn::LoadU(floats, z + l);
            store(sign * r, correlation, i);
            store(inverse, inverse_s, i);
            store(all(1) - hn::Sqrt((all(1) - r) * inverse), width, i);
            store((a - b) * (a - b) * eighth, apart, i);
            store((a + b) * (a + b) * eighth, together, i);
        }
    }

    HWY_INLINE void start_with_skewness_terms(std::size_t m, std::size_t i) {
        const CrossRow cross(pair_, m);
        const Exceedances& second = pair_.second;
        const Floats a = all(pair_.first.z[m]);
        const Floats a_scale = all(pair_.first.inverse_sd[m]);
        const Floats a_skew = all(pair_.first.skew[m]);
        const Floats a_tail = all(pair_.first.tail[m]);
        const Floats a_correction = all(pair_.first.correction[m]);
        const EventRange columns = columns_;
        for (std::size_t l = columns.begin; l < columns.end; l += hn::Lanes(floats), i += hn::Lanes(floats)) {
            const Floats b = hn::LoadU(floats, second.z.data() + l);
            const Floats b_scale = hn::LoadU(floats, second.inverse_sd.data() + l);
            const Floats b_skew = hn::LoadU(floats, second.skew.data() + l);
            const Floats b_correction = hn::LoadU(floats, second.correction.data() + l);
            const Floats rho = load(correlation, i);
            const Floats inverse = load(inverse_s, i);

            // Each threshold, standardised given that the other variable lies on its own.
            const Floats a_given_b = hn::NegMulAdd(rho, b, a) * inverse;
            const Floats b_given_a = hn::NegMulAdd(rho, a, b) * inverse;
            const Floats u = a_given_b * inverse;
            const Floats v = b_given_a * inverse;

            // Both conditional tails are multiples of φ(a) φ(b given a) = φ(b) φ(a given b), or 1 less such a
            // multiple.
            const Floats densities = both_densities(a, b_given_a);
            const Floats tails =
                hn::MulAdd(a_skew * hn::MulSub(a, a, all(1)), signed_mills_ratio(b_given_a),
                           b_skew * hn::MulSub(b, b, all(1)) * signed_mills_ratio(a_given_b));
            const Floats slopes =
                cross.slopes(l, u, a_scale, v, b_scale, rho * hn::MulAdd(a_skew, a + u, b_skew * (b + v)));
            const Floats b_rest = hn::IfThenElseZero(b_given_a < all(0), all(1)) -
                                  hn::LoadU(floats, second.tail.data() + l) - b_correction;
            const Floats a_rest = hn::IfThenElseZero(a_given_b < all(0), all(1)) - a_tail;
            store(hn::MulAdd(densities, hn::MulAdd(slopes, inverse, tails),
                             hn::MulAdd(a_correction, b_rest, b_correction * a_rest)),
                  covariance, i);
        }
    }

    /// A standardised X is about y + g (y² - 1), where y is its normal score and g a sixth of its skewness.
    /// So the scores keep of K21 only k21 = K21 - 4 g1 ρ - 2 g2 ρ², and their correlation is above ρ by (g1²
    /// + g2²) ρ - 2 g1 g2 ρ² - g1 k21 - g2 k12. Both enter as multiples of the bivariate density.
    HWY_INLINE void start_with_coskewness_of_scores(std::size_t m, std::size_t i) {
        const CrossRow cross(pair_, m);
        const Exceedances& second = pair_.second;
        const Floats a = all(pair_.first.z[m]);
        const Floats a_scale = all(pair_.first.inverse_sd[m]);
        const Floats a_skew = all(pair_.first.skew[m]);
        const EventRange columns = columns_;
        for (std::size_t l = columns.begin; l < columns.end; l += hn::Lanes(floats), i += hn::Lanes(floats)) {
            const Floats b = hn::LoadU(floats, second.z.data() + l);
            const Floats b_scale = hn::LoadU(floats, second.inverse_sd.data() + l);
            const Floats b_skew = hn::LoadU(floats, second.skew.data() + l);
            const Floats rho = load(correlation, i);
            const Floats inverse = load(inverse_s, i);
            const Floats b_given_a = hn::NegMulAdd(rho, a, b) * inverse;
            const Floats u = hn::MulSub(hn::NegMulAdd(rho, b, a) * inverse, inverse, a_skew + a_skew);
            const Floats v = hn::MulSub(b_given_a, inverse, b_skew + b_skew);
            const Floats of_margins = hn::MulAdd(u, hn::MulAdd(rho, b_skew, a_skew + a_skew),
                                                 v * hn::MulAdd(rho, a_skew, b_skew + b_skew));
            const Floats of_squares =
                hn::MulAdd(a_skew, hn::NegMulAdd(rho + rho, b_skew, a_skew), b_skew * b_skew);
            const Floats slopes = cross.slopes(l, u, a_scale, v, b_scale, rho * (of_margins - of_squares));
            store(both_densities(a, b_given_a) * inverse * slopes, covariance, i);
        }
    }

    /// For standard normals whose correlation is r = (1 - τ²) / (1 + τ²), the covariance of Z1 > a and Z2 > b
    /// is the integral of their density over the correlation, from 0 to r. In s = √τ, from there to 1, the
    /// integrand is (2/π) s exp(-(1 + s⁴) ((a - b)²/s⁴ + (a + b)²) / 8) / (1 + s⁴), which stays smooth as r
    /// nears 1.
    HWY_INLINE void add_normal_term(std::size_t cells, std::span<const QuadratureNode> rule) {
        const std::size_t lanes = hn::Lanes(floats);
        for (std::size_t i = 0; i < cells; i += lanes) store(hn::Zero(floats), integral, i);
        for (const QuadratureNode node : rule) {
            for (std::size_t i = 0; i < cells; i += lanes) {
                const Floats difference = load(apart, i);
                const Floats total = load(together, i);
                const Floats s = hn::NegMulAdd(load(width, i), all(node.position), all(1));
                const Floats s4 = (s * s) * (s * s);
                store(hn::MulAdd(total, s4, difference + total) + difference / s4, exponent, i);
                store(all(node.weight) * s / (s4 + all(1)), height, i);
            }
            for (std::size_t i = 0; i < cells; i += lanes)
                store(hn::MulAdd(load(height, i), halvings(load(exponent, i)), load(integral, i)), integral,
                      i);
        }
        for (std::size_t i = 0; i < cells; i += lanes) {
            const Floats factor = hn::CopySignToAbs(
                hn::Abs(load(width, i)) * all(2 * std::numbers::inv_pi_v<float>), load(correlation, i));
            store(hn::MulAdd(factor, load(integral, i), load(covariance, i)), covariance, i);
        }
    }

    /// Leaves out the lanes past the last column, and the events that are not random.
    HWY_INLINE void deliver(std::size_t i, double* total) const {
        constexpr hn::Rebind<float, decltype(doubles)> few;
        const float* inverse_sd = pair_.second.inverse_sd.data();
        const auto weight = hn::Set(doubles, pair_.weight);
        const EventRange columns = columns_;
        for (std::size_t l = columns.begin; l < columns.end; l += hn::Lanes(few), i += hn::Lanes(few)) {
            const auto wanted = hn::And(hn::FirstN(few, std::min(columns.end - l, hn::Lanes(few))),
                                        hn::LoadU(few, inverse_sd + l) > hn::Zero(few));
            const auto some =
                hn::PromoteTo(doubles, hn::IfThenElseZero(wanted, hn::Load(few, &values_[covariance][i])));
            hn::StoreU(hn::MulAdd(weight, some, hn::LoadU(doubles, total + l)), doubles, total + l);
        }
    }

    const Pair& pair_;
    EventRange columns_;
    std::size_t stride_;
    alignas(widest_vector * sizeof(float)) std::array<std::array<float, most_cells>, parts> values_;
};

template <class CrossRow, Margins margins, class Pair>
void add_tiles(const Pair& pair, EventRange rows, EventRange columns, std::span<const QuadratureNode> rule,
               Corner corner, PaddedMatrix& sum) {
    using PairTile = Tile<Pair, CrossRow, margins>;
    for (std::size_t l = columns.begin; l < columns.end; l += PairTile::most_cells) {
        PairTile tile(pair, {l, std::min(l + PairTile::most_cells, columns.end)});
        for (std::size_t m = rows.begin; m < rows.end; m += tile.most_rows())
            tile.add({m, std::min(m + tile.most_rows(), rows.end)}, rule, corner, sum);
    }
}

}  // namespace

void covariance_block(const ExpandedPair& pair, EventRange rows, EventRange columns,
                      std::span<const QuadratureNode> rule, PaddedMatrix& sum) {
    add_tiles<NestedRow, Margins::expanded>(pair, rows, columns, rule, {}, sum);
}

void tabled_block(const TabledPair& pair, std::span<const QuadratureNode> rule, Corner corner,
                  PaddedMatrix& sum) {
    const EventRange rows{0, pair.first.size};
    const EventRange columns{0, pair.second.size};
    if (pair.margins == Margins::expanded) {
        add_tiles<TabledRow, Margins::expanded>(pair, rows, columns, rule, corner, sum);
    } else {
        add_tiles<TabledRow, Margins::exact>(pair, rows, columns, rule, corner, sum);
    }
}

double packed_bilinear(std::span<const double> left, const float* matrix, std::span<const double> right) {
    constexpr hn::Rebind<float, decltype(doubles)> few;
    const std::size_t lanes = hn::Lanes(doubles);
    auto total = hn::Zero(doubles);
    for (std::size_t l = 0; l < right.size(); l += lanes) {
        auto column = hn::Zero(doubles);
        for (std::size_t m = 0; m < left.size(); ++m) {
            const auto some = hn::PromoteTo(doubles, hn::LoadU(few, matrix + m * right.size() + l));
            column = hn::MulAdd(hn::Set(doubles, left[m]), some, column);
        }
        const auto wanted = hn::FirstN(doubles, std::min(right.size() - l, lanes));
        total = total + hn::IfThenElseZero(wanted, column * hn::LoadU(doubles, right.data() + l));
    }
    return hn::GetLane(hn::SumOfLanes(doubles, total));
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
HWY_EXPORT(tabled_block);
HWY_EXPORT(packed_bilinear);
HWY_EXPORT(bilinear);
HWY_EXPORT(outer_product);

void add_covariance_block(const ExpandedPair& pair, EventRange rows, EventRange columns,
                          std::span<const QuadratureNode> rule, PaddedMatrix& sum) {
    HWY_DYNAMIC_DISPATCH(covariance_block)(pair, rows, columns, rule, sum);
}

void add_covariance_block(const TabledPair& pair, std::span<const QuadratureNode> rule, Corner corner,
                          PaddedMatrix& sum) {
    HWY_DYNAMIC_DISPATCH(tabled_block)(pair, rule, corner, sum);
}

double bilinear_form(std::span<const double> left, const float* matrix, std::span<const double> right) {
    return HWY_DYNAMIC_DISPATCH(packed_bilinear)(left, matrix, right);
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
