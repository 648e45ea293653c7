#pragma once

#include <algorithm>
#include <cstddef>
#include <memory>
#include <string>
#include <tuple>
#include <vector>

#include "calendar/hour_range.hpp"
#include "numerics/capacity_table.hpp"
#include "system/operation.hpp"

namespace meritsweep {

/// A value for each hour of the load, which many units may share; null if there is none. Past its end, its
/// last value holds.
using SharedSeries = std::shared_ptr<const std::vector<double>>;

inline SharedSeries shared_series(std::vector<double> values) {
    return std::make_shared<const std::vector<double>>(std::move(values));
}

inline double value_at(const SharedSeries& series, std::size_t hour, double otherwise = 0) {
    return series ? (*series)[std::min(hour, series->size() - 1)] : otherwise;
}

/// How an outage rate follows the temperature: straight between the points, and level beyond them.
struct OutageCurve {
    std::vector<double> temperatures;  ///< Rising, and in the degrees of `hourly_temperature`.
    std::vector<double> rates;
    SharedSeries hourly_temperature;

    /// In each hour, were it `shift` degrees warmer.
    SharedSeries hourly_rates(double shift) const;
};

/// One generating unit. A row of units.csv with a `count` gives that many, which differ only in `copy`.
struct Unit {
    std::string name;
    std::size_t row = 0;  ///< In units.csv, from 0.
    std::size_t copy = 0;
    double capacity_mw = 0;
    double cost_per_mwh = 0;  ///< Beside that of any fuel and CO₂.

    double outage_rate = 0;                     ///< The probability that nothing is available.
    std::vector<CapacityState> derated_states;  ///< Between nothing and the full capacity.
    double mttr_h = 0;                          ///< 0 if hours fail independently.
    std::vector<HourRange> planned_outages;     ///< In order, and none touches another.

    std::string technology;
    std::string owner;
    std::size_t zone = 0;
    std::size_t bus = 0;
    bool flexible = true;
    double must_run_mw = 0;

    std::string fuel;
    double heat_rate = 0;
    double co2_t_per_mwh = 0;
    double co2_surcharge = 0;  ///< Its zone's.

    SharedSeries fuel_price;
    SharedSeries co2_price;
    SharedSeries availability;  ///< The share of each state's capacity that can be used.
    SharedSeries must_run;      ///< In MW, in place of `must_run_mw`.
    /// The probability that the unit is not at its full capacity, in place of its own. The states below the
    /// full capacity keep their proportions.
    SharedSeries outage_rates;
    std::shared_ptr<const OutageCurve> outage_curve;  ///< Behind those, if they follow the temperature.

    std::shared_ptr<const Operation> operation;  ///< Null for a unit that starts, stops and ramps freely.
    bool is_added = false;                       ///< By a parameter.
    bool runs_last = false;  ///< Its cost is that of each hour's dearest unit, and no model may bid it lower.

    // Hours count from 0 in the whole load.
    double cost_at(std::size_t hour) const {
        return heat_rate * value_at(fuel_price, hour, 0) + (cost_per_mwh + co2_cost_at(hour));
    }
    double co2_cost_at(std::size_t hour) const {
        return co2_t_per_mwh * (value_at(co2_price, hour, 0) + co2_surcharge);
    }
    /// Units with equal terms have one cost in every hour, and one rank among those of that cost.
    using CostTerms = std::tuple<double, double, SharedSeries, double, double, SharedSeries, bool>;
    CostTerms cost_terms() const {
        return {cost_per_mwh, heat_rate, fuel_price, co2_t_per_mwh, co2_surcharge, co2_price, runs_last};
    }
    double share_at(std::size_t hour) const { return value_at(availability, hour, 1); }
    double must_run_at(std::size_t hour) const { return value_at(must_run, hour, must_run_mw); }

    /// Whether its states, or their probabilities, change between hours.
    bool capacity_varies() const { return availability || must_run || outage_rates; }
    /// The unit with that hour's capacities and must-run output for good. Any `outage_rates` stay hourly.
    Unit as_in(std::size_t hour) const;
    /// Gives it this probability of not being at its full capacity for good, in place of `outage_rates`.
    void fix_outage_rate(double rate);

    /// Every state with its probability, from nothing up to the full capacity.
    std::vector<CapacityState> states() const;
    /// The same with that hour's availability and outage rate.
    std::vector<CapacityState> states_at(std::size_t hour) const;
    /// The same as `states`, were this the probability that the unit is not at its full capacity.
    std::vector<CapacityState> states_with_rate(double rate) const;

    /// True only if both have the same states in every hour, and the same repair time.
    bool fails_like(const Unit& other) const {
        return capacity_mw == other.capacity_mw && outage_rate == other.outage_rate &&
               mttr_h == other.mttr_h && availability == other.availability &&
               outage_rates == other.outage_rates && derated_states.empty() && other.derated_states.empty();
    }

    /// The states of its must-run output: the lesser of `must_run_mw` and what is available.
    std::vector<CapacityState> must_run_states() const;
    double expected_must_run_mw() const;

    /// The probability that the whole capacity is available.
    double full_probability() const;

    /// The mean over the states, outside planned outages.
    double expected_capacity_mw() const;

    bool is_planned_out(std::size_t hour) const {
        return !planned_outages.empty() && std::ranges::any_of(planned_outages, [hour](HourRange outage) {
            return outage.begin <= hour && hour < outage.end;
        });
    }

    /// The correlation of the unit's available capacity in two hours: exp(-(1/MTTF + 1/MTTR) × lag).
    double state_correlation(double lag_h) const;
};

/// Those of the units that have any capacity.
std::vector<Unit> with_capacity(std::vector<Unit> units);

/// The unit's name, with " #2" if its row has several copies.
std::string name_of_copy(const std::vector<Unit>& units, std::size_t position);

double total_capacity_mw(const std::vector<Unit>& units);

/// `within`, cut wherever a planned outage begins or ends.
std::vector<HourRange> maintenance_periods(const std::vector<Unit>& units, HourRange within);

/// What a capacity table must answer up to, for loads up to `load_mw`. It changes seldom, so that tables can
/// be kept between loads, and is infinite unless some unit is far larger than the load.
double reach_for(const std::vector<Unit>& units, double load_mw);

}  // namespace meritsweep
