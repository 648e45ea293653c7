#pragma once

#include <cstddef>
#include <vector>

#include "core/parameter.hpp"
#include "models/scenario_load.hpp"
#include "system/price_records.hpp"
#include "system/system.hpp"

namespace meritsweep::production {

/// A system with one point's parameters applied. Hours count from the first one studied.
struct Market {
    std::vector<Unit> units;  ///< In the file's order, then any added firm capacity.
    std::vector<const std::vector<double>*> fuel_prices;  ///< For each unit; null for a fixed cost.
    ScenarioLoad load;
    double highest_cost_per_mwh = 0;  ///< Of any unit in any hour, and at least 0.
    double backstop_price = 0;
    std::vector<ScarcityStep> scarcity_curve;
    CapacityStep step;

    /// A known net load of zero or less has price 0, whatever the reserves.
    bool has_load(std::size_t hour) const {
        return load.sd_mw[hour] > 0 || load.net_mw[hour] > tie_tolerance_mw;
    }
    /// The reserve below which the first adder applies.
    double scarce_below_mw() const { return scarcity_curve.empty() ? 0 : scarcity_curve.front().reserve_mw; }
};

/// Throws ParameterError unless the parameters suit the system.
void check_market(const System& system, const Parameters& parameters);

Market market_of(const System& system, const Parameters& parameters);

struct Offer {
    const Unit* unit = nullptr;
    std::size_t index = 0;  ///< In `Market::units`.
    double cost_per_mwh = 0;
};

/// The units in service, cheapest first. Stack k holds all that the first k of them have available, and
/// the must-run output of the others. The price is `price(k)` if stack k is the first to meet the load.
struct MeritOrder {
    std::vector<Offer> offers;
    double backstop_price = 0;

    std::size_t size() const { return offers.size(); }
    double price(std::size_t stack) const {
        if (stack == 0) return 0;
        return stack <= size() ? offers[stack - 1].cost_per_mwh : backstop_price;
    }
    /// How much the price rises when the stack falls short of the load.
    double rise(std::size_t stack) const { return price(stack + 1) - price(stack); }
};

/// Hours that share their planned outages and fuel prices, and so one merit order.
using Period = std::vector<std::size_t>;

std::vector<Period> periods_of(const Market& market);
MeritOrder merit_order(const Market& market, const Period& period);

/// The states of the unit's must-run output: the lesser of `must_run_mw` and what is available.
std::vector<CapacityState> must_run_states(const Unit& unit);
double expected_must_run_mw(const Unit& unit);

}  // namespace meritsweep::production
