#include "numerics/edgeworth.hpp"

#include <cmath>

#include "numerics/normal.hpp"

namespace meritsweep {

Cumulants& Cumulants::operator+=(const Cumulants& other) {
    mean += other.mean;
    variance += other.variance;
    third += other.third;
    fourth += other.fourth;
    return *this;
}

Cumulants cumulants_of(std::span<const CapacityState> states) {
    Cumulants result;
    for (const auto& state : states) result.mean += state.probability * state.capacity_mw;
    for (const auto& state : states) {
        const double deviation = state.capacity_mw - result.mean;
        const double weighted_square = state.probability * deviation * deviation;
        result.variance += weighted_square;
        result.third += weighted_square * deviation;
        result.fourth += weighted_square * deviation * deviation;
    }
    result.fourth -= 3 * result.variance * result.variance;
    return result;
}

EdgeworthShortfall::EdgeworthShortfall(const Cumulants& capacity, double load_mw, double sd_mw)
    : mean_mw(load_mw - capacity.mean) {
    const double variance = capacity.variance + sd_mw * sd_mw;
    if (variance <= tie_tolerance_mw * tie_tolerance_mw) return;
    spread_mw = std::sqrt(variance);
    z = -mean_mw / spread_mw;
    skewness = -capacity.third / (variance * spread_mw);
    excess_kurtosis = capacity.fourth / (variance * variance);
}

double EdgeworthShortfall::probability() const {
    if (spread_mw == 0) return mean_mw > tie_tolerance_mw ? 1 : 0;
    const double z2 = z * z;
    const double terms = skewness / 6 * (z2 - 1) + excess_kurtosis / 24 * z * (z2 - 3) +
                         skewness * skewness / 72 * z * ((z2 - 10) * z2 + 15);
    return normal_cdf(-z) + normal_pdf(z) * terms;
}

double EdgeworthShortfall::expected_mw() const {
    if (spread_mw == 0) return mean_mw > tie_tolerance_mw ? mean_mw : 0;
    const double z2 = z * z;
    const double terms = 1 + skewness / 6 * z + excess_kurtosis / 24 * (z2 - 1) +
                         skewness * skewness / 72 * ((z2 - 6) * z2 + 3);
    return mean_mw * normal_cdf(-z) + spread_mw * normal_pdf(z) * terms;
}

}  // namespace meritsweep
