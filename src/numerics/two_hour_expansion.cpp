#include "numerics/two_hour_expansion.hpp"

#include <algorithm>
#include <array>
#include <boost/math/special_functions/legendre.hpp>
#include <cmath>
#include <numbers>

#include "numerics/normal.hpp"
#include "numerics/two_hour_kernels.hpp"

namespace meritsweep {
namespace {

/// An event further out than this is certain or impossible to 1e-19, and its terms would underflow a float.
constexpr double farthest_z = 9;

std::vector<QuadratureNode> gauss_legendre(int count) {
    std::vector<QuadratureNode> nodes;
    for (const double x : boost::math::legendre_p_zeros<double>(count)) {
        const double slope = boost::math::legendre_p_prime(count, x);
        const auto weight = static_cast<float>(1 / ((1 - x * x) * slope * slope));
        nodes.push_back({static_cast<float>((1 + x) / 2), weight});
        if (x != 0) nodes.push_back({static_cast<float>((1 - x) / 2), weight});
    }
    return nodes;
}

/// The shortest rule that keeps the normal term within 5e-6 up to this correlation.
std::span<const QuadratureNode> rule_for(double correlation) {
    struct Rule {
        double up_to;
        std::vector<QuadratureNode> nodes;
    };
    static const std::array<Rule, 9> rules{{{0.62, gauss_legendre(3)},
                                            {0.81, gauss_legendre(4)},
                                            {0.9, gauss_legendre(5)},
                                            {0.945, gauss_legendre(6)},
                                            {0.972, gauss_legendre(7)},
                                            {0.985, gauss_legendre(8)},
                                            {0.995, gauss_legendre(10)},
                                            {0.9995, gauss_legendre(16)},
                                            {1, gauss_legendre(24)}}};
    return std::ranges::lower_bound(rules, correlation, {}, &Rule::up_to)->nodes;
}

/// A z such that every covariance with an event further out is smaller than `negligible`.
///
/// Let z = max(|a|, |b|) >= 2 for thresholds a and b, E = (z² + 1) φ(z), s² = 1 - ρ², γ the largest skew and
/// κ the largest standardised third cross cumulant. The bivariate density's quadratic form is at least z². So
/// the normal term is at most φ(z)/z <= E/10; each hour's skewness term is at most γE; the product of the two
/// corrections is at most γ²E; and the terms in the density are at most (4γ + κ) zφ(z) / (√(2π) s²) <= (4γ +
/// κ) E / (6s²).
double negligible_beyond(double skew, double cross_skew, double correlation, double negligible) {
    const double factor =
        0.1 + 2 * skew + skew * skew + (4 * skew + cross_skew) / (6 * (1 - correlation * correlation));
    const double ratio = factor * normal_pdf(0) / negligible;
    // Each step from above stays above the root of factor × E = negligible.
    double z2 = 1000;
    for (int step = 0; step < 3; ++step) z2 = std::max(4.0, 2 * std::log(ratio * (z2 + 1)));
    return std::sqrt(z2);
}

EventRange events_within(const Exceedances& events, double reach) {
    const auto matters = [&](std::size_t j) {
        return events.inverse_sd[j] > 0 && std::abs(events.z[j]) <= reach;
    };
    EventRange range{0, events.size};
    while (range.begin < range.end && !matters(range.begin)) ++range.begin;
    while (range.begin < range.end && !matters(range.end - 1)) --range.end;
    return range;
}

}  // namespace

Exceedances::Exceedances(std::span<const Exceedance> events)
    : size(events.size()), z(size + widest_vector), inverse_sd(z), skew(z), tail(z), correction(z) {
    for (std::size_t j = 0; j < size; ++j) {
        const Exceedance& event = events[j];
        if (event.inverse_sd == 0 || std::abs(event.z) > farthest_z) continue;
        z[j] = static_cast<float>(event.z);
        inverse_sd[j] = static_cast<float>(event.inverse_sd);
        skew[j] = static_cast<float>(event.skewness / 6);
        tail[j] = static_cast<float>(normal_cdf(-event.z));
        correction[j] =
            static_cast<float>(event.skewness / 6 * (event.z * event.z - 1) * normal_pdf(event.z));
        largest_skew = std::max(largest_skew, std::abs(skew[j]));
    }
}

void add_expanded_covariances(const ExpandedPair& pair, double negligible, PaddedMatrix& sum) {
    // Of the cells that share the cumulants at index j, the largest ratios come with the least spreads from j
    // on.
    double correlation = 0;
    double cross_skew = 0;
    double first = 0;
    double second = 0;
    for (std::size_t j = pair.first.size; j-- > 0;) {
        first = std::max<double>(first, pair.first.inverse_sd[j]);
        second = std::max<double>(second, pair.second.inverse_sd[j]);
        const double scale = std::max(pair.first.inverse_sd[j] * second, first * pair.second.inverse_sd[j]);
        correlation = std::max(correlation, std::abs(pair.load_covariance + pair.cross.second[j]) * scale);
        cross_skew = std::max(cross_skew, std::abs(pair.cross.third[j]) * scale * (first + second) / 2);
    }
    correlation = std::min<double>(correlation, highest_correlation);
    const double skew = std::max(pair.first.largest_skew, pair.second.largest_skew);
    const double reach = negligible_beyond(skew, cross_skew, correlation, negligible);
    add_covariance_block(pair, events_within(pair.first, reach), events_within(pair.second, reach),
                         rule_for(correlation), sum);
}

void CrossTable::reset(std::size_t row_count, std::size_t column_count) {
    rows = row_count;
    columns = column_count;
    for (auto* cumulant : {&second, &first_twice, &second_twice})
        cumulant->assign(rows * columns + widest_vector, 0);
}

void CrossTable::accumulate() {
    const std::array cumulants{second.data(), first_twice.data(), second_twice.data()};
    for (std::size_t m = 0; m < rows; ++m) {
        std::array<float, cumulants.size()> in_row{};
        for (std::size_t i = m * columns; i < (m + 1) * columns; ++i) {
            for (std::size_t k = 0; k < cumulants.size(); ++k) {
                in_row[k] += cumulants[k][i];
                cumulants[k][i] = m == 0 ? in_row[k] : in_row[k] + cumulants[k][i - columns];
            }
        }
    }
}

void add_expanded_covariances(const TabledPair& pair, Corner corner, PaddedMatrix& sum) {
    add_covariance_block(pair, rule_for(std::min<double>(pair.correlation, highest_correlation)), corner,
                         sum);
}

}  // namespace meritsweep
