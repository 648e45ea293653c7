#pragma once

#include <optional>
#include <vector>

#include "numerics/risk.hpp"
#include "numerics/statistics.hpp"

namespace meritsweep::market_power {

struct Estimate {
    std::optional<double> value;
    std::optional<double> error;  ///< The standard error; 0 if nothing is drawn.
};

/// The mean of what the runs give; nothing if none gives anything.
Estimate estimate_of(const RunningMoments& moments);

/// The risk of a price, from its value in each of some independent runs. A single run stands for certainty.
/// The standard errors come from each run's influence on the estimate.
class PriceRisk {
public:
    PriceRisk(std::vector<double> prices, double beta);

    Estimate mean() const;
    Estimate variance() const;
    Estimate value_at_risk() const;
    Estimate cvar() const;

    /// Less those of another price in the same runs.
    Estimate variance_less(const PriceRisk& other) const;
    Estimate cvar_less(const PriceRisk& other) const;

    /// How many runs the CVaR is the mean of.
    double runs_in_tail() const { return (1 - beta_) * runs(); }

private:
    using Influence = double (PriceRisk::*)(std::size_t) const;

    double runs() const { return static_cast<double>(prices_.size()); }
    /// With fewer than two runs in the tail, its spread is unknown.
    Estimate of_tail(Estimate estimate) const;
    double on_mean(std::size_t run) const { return prices_[run]; }
    double on_variance(std::size_t run) const;
    double on_cvar(std::size_t run) const;
    Estimate mean_of(Influence influence, const PriceRisk* less = nullptr) const;

    std::vector<double> prices_;
    double beta_;
    std::vector<Chance> chances_;
    double at_risk_;
    double mean_ = 0;
};

}  // namespace meritsweep::market_power
