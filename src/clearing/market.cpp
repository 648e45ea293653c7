#include "clearing/market.hpp"

#include <algorithm>
#include <cmath>
#include <functional>

namespace meritsweep::clearing {
namespace {

/// Forced outages count as a derating.
void add_blocks(const std::vector<Unit>& units, Market& market) {
    const HourRange hours = market.hours;
    for (const Unit& unit : units) {
        if (unit.copy == 0) {
            market.blocks.push_back({.technology = unit.technology.empty() ? unit.name : unit.technology,
                                     .zone = unit.zone,
                                     .co2_t_per_mwh = unit.co2_t_per_mwh,
                                     .must_run_mw = Hourly(hours.size()),
                                     .available_mw = Hourly(hours.size()),
                                     .runs_last = unit.runs_last});
            for (std::size_t hour = hours.begin; hour < hours.end; ++hour)
                market.blocks.back().cost_per_mwh.push_back(unit.cost_at(hour));
        }
        Block& block = market.blocks.back();
        block.installed_mw += unit.capacity_mw;
        const double offered_mw = unit.expected_capacity_mw();
        for (std::size_t hour = hours.begin; hour < hours.end; ++hour) {
            if (unit.is_planned_out(hour)) continue;
            const double available_mw = unit.share_at(hour) * offered_mw;
            block.available_mw[hour - hours.begin] += available_mw;
            block.must_run_mw[hour - hours.begin] += std::min(unit.must_run_at(hour), available_mw);
            if (unit.must_run_at(hour) > available_mw * (1 + 1e-9)) market.must_run_was_cut = true;
        }
    }
}

}  // namespace

Inflexible::Inflexible(const Market& market, std::size_t zone)
    : renewable_mw(market.hours.size()), must_run_mw(renewable_mw), demand_mw(renewable_mw) {
    const auto add = [](const Hourly& series, Hourly& positive, Hourly& negative) {
        for (std::size_t t = 0; t < series.size(); ++t)
            (series[t] > 0 ? positive : negative)[t] += std::abs(series[t]);
    };
    add(market.zones[zone].load_mw, demand_mw, must_run_mw);
    for (const Infeed& infeed : market.zones[zone].renewables) add(infeed.mw, renewable_mw, demand_mw);
    for (const Block& block : market.blocks) {
        if (block.zone == zone) add(block.must_run_mw, must_run_mw, demand_mw);
    }
}

Hourly Inflexible::curtailable_mw() const {
    Hourly sum = renewable_mw;
    std::ranges::transform(sum, must_run_mw, sum.begin(), std::plus());
    return sum;
}

// Equations 3 and 10: bids rise from (1 − δ) to (1 + δ) times the cost over the installed capacity.
// A negative cost is spread by its size, so that bids still rise.
Bid bid_of(const Block& block, std::size_t hour, double bid_spread) {
    const double cost = block.cost_per_mwh[hour];
    const double spread = bid_spread * std::abs(cost);
    if (block.runs_last) return {cost + spread};
    return {cost - spread, block.installed_mw > 0 ? 2 * spread / block.installed_mw : 0};
}

Market market_of(ZoneView view, double lost_load_cost) {
    Market market{.hours = view.hours,
                  .zones = std::move(view.zones),
                  .stores = std::move(view.stores),
                  .links = std::move(view.links),
                  .lost_load_cost = lost_load_cost,
                  .lines = std::move(view.lines)};
    add_blocks(view.units, market);
    return market;
}

}  // namespace meritsweep::clearing
