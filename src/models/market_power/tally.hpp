#pragma once

#include <array>
#include <vector>

#include "core/parts.hpp"
#include "numerics/statistics.hpp"

namespace meritsweep::market_power {

/// A number that each run gives. A change is against the same run before the merger.
enum class Measure {
    mean_price,
    competitive_mean_price,
    competitive_average_price,
    output_hhi,
    residual_supply,
    pivotal_h,
    lole_h,
    eens_mwh,
    consumer_cost,
    profit,
    deadweight_loss,
    price_change,
    output_hhi_change,
    profit_change,
    consumer_cost_change,
    deadweight_loss_change,
    count
};

enum class FirmMeasure { energy_mwh, revenue, profit, pivotal_h, residual_supply, profit_change, count };

/// The moments of each of some measures, over the runs that have it.
template <class Name>
struct Measures {
    std::array<RunningMoments, static_cast<std::size_t>(Name::count)> all;

    const RunningMoments& operator[](Name name) const { return all[static_cast<std::size_t>(name)]; }
    /// Passes over NaN.
    void add(Name name, double value) {
        if (!std::isnan(value)) all[static_cast<std::size_t>(name)].add(value);
    }
    void add(const Measures& other) {
        for (std::size_t i = 0; i < all.size(); ++i) all[i].add(other.all[i]);
    }
};

/// What some runs add up to.
struct Tally {
    Measures<Measure> market;
    std::vector<Measures<FirmMeasure>> firms;   ///< And then the units with no owner.
    std::vector<RunningMoments> prices;         ///< By place, and within that by hour.
    std::vector<double> competitive_sums;       ///< Of the prices, in the same order.
    std::vector<double> average_prices;         ///< By run, weighted by load.
    std::vector<double> average_prices_before;  ///< The same before any merger; empty without one.

    std::uint64_t runs_with_loss = 0;

    /// Of later runs.
    void add(const Tally& other);
};

class TallySum final : public Combiner {
public:
    void add(std::string_view part) override;
    std::string finish() override;

private:
    Tally sum_;
};

}  // namespace meritsweep::market_power
