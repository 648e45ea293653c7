#include "models/market_power/price_risk.hpp"

#include <algorithm>

#include "numerics/statistics.hpp"

namespace meritsweep::market_power {

Estimate estimate_of(const RunningMoments& moments) {
    if (moments.count == 0) return {};
    return {moments.mean, moments.count == 1 || moments.is_constant() ? 0 : moments.standard_error()};
}

PriceRisk::PriceRisk(std::vector<double> prices, double beta)
    : prices_(std::move(prices)),
      beta_(beta),
      chances_(equally_likely(prices_)),
      at_risk_(quantile(chances_, beta)) {
    mean_ = mean().value.value_or(0);
}

double PriceRisk::on_variance(std::size_t run) const {
    const double deviation = prices_[run] - mean_;
    return std::abs(deviation) <= 1e-12 * std::abs(mean_) ? 0 : deviation * deviation * runs() / (runs() - 1);
}

double PriceRisk::on_cvar(std::size_t run) const {
    return at_risk_ + std::max(prices_[run] - at_risk_, 0.0) / (1 - beta_);
}

Estimate PriceRisk::mean_of(Influence influence, const PriceRisk* less) const {
    RunningMoments moments;
    for (std::size_t run = 0; run < prices_.size(); ++run)
        moments.add((this->*influence)(run) - (less != nullptr ? (less->*influence)(run) : 0));
    return estimate_of(moments);
}

Estimate PriceRisk::of_tail(Estimate estimate) const {
    if (prices_.size() > 1 && runs_in_tail() < 2 - 1e-9) estimate.error.reset();
    return estimate;
}

Estimate PriceRisk::mean() const {
    return mean_of(&PriceRisk::on_mean);
}

Estimate PriceRisk::variance() const {
    return mean_of(&PriceRisk::on_variance);
}

Estimate PriceRisk::value_at_risk() const {
    return of_tail({at_risk_, quantile_standard_error(chances_, beta_, runs())});
}

Estimate PriceRisk::cvar() const {
    return of_tail(mean_of(&PriceRisk::on_cvar));
}

Estimate PriceRisk::variance_less(const PriceRisk& other) const {
    return mean_of(&PriceRisk::on_variance, &other);
}

Estimate PriceRisk::cvar_less(const PriceRisk& other) const {
    return of_tail(mean_of(&PriceRisk::on_cvar, &other));
}

}  // namespace meritsweep::market_power
