#include "scenario/load_draws.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

namespace meritsweep {
namespace {

/// A correlation matrix may be singular: an hour that the earlier ones determine gets no noise of its own.
std::vector<std::vector<double>> cholesky_factor(const LoadCorrelation& correlation, HourRange hours) {
    constexpr double least_variance = 1e-6;
    std::vector<std::vector<double>> factor(hours.size());
    for (std::size_t i = 0; i < factor.size(); ++i) {
        std::vector<double>& row = factor[i];
        const auto unexplained = [&](std::size_t j) {
            return correlation.between(hours.begin + i, hours.begin + j) -
                   std::transform_reduce(row.begin(), row.end(), factor[j].begin(), 0.0);
        };
        for (std::size_t j = 0; j < i; ++j)
            row.push_back(factor[j][j] > 0 ? unexplained(j) / factor[j][j] : 0);
        const double variance = unexplained(i);
        row.push_back(variance > least_variance ? std::sqrt(variance) : 0);
    }
    return factor;
}

}  // namespace

LoadDraws::LoadDraws(const NodeLoad& load, HourRange hours)
    : is_known_(load.is_known()), per_hour_(load.source->correlation.per_hour) {
    const auto sd_mw = std::span(load.sd_mw).subspan(hours.begin - load.hours.begin, hours.size());
    sd_mw_.assign(sd_mw.begin(), sd_mw.end());
    if (!load.source->correlation.matrix.empty()) factor_ = cholesky_factor(load.source->correlation, hours);
}

void LoadDraws::draw(Random& random, std::span<double> deviations_mw) const {
    if (is_known_) {
        std::ranges::fill(deviations_mw, 0);
        return;
    }
    std::span<double> z = deviations_mw;
    for (double& value : z) value = random.normal();
    if (factor_.empty()) {
        const double fresh = std::sqrt(1 - per_hour_ * per_hour_);
        for (std::size_t i = 1; i < z.size(); ++i) z[i] = per_hour_ * z[i - 1] + fresh * z[i];
    } else {
        for (std::size_t i = z.size(); i-- > 0;) {
            z[i] = std::transform_reduce(factor_[i].begin(), factor_[i].end(), z.begin(), 0.0);
        }
    }
    for (std::size_t i = 0; i < z.size(); ++i) deviations_mw[i] = z[i] * sd_mw_[i];
}

}  // namespace meritsweep
