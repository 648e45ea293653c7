#include "models/market_power/cost_levels.hpp"

#include <algorithm>
#include <limits>

namespace meritsweep::market_power {
namespace {

/// About 100 MB.
constexpr std::size_t most_kept_lots = 8'000'000;

std::vector<Unit> with_costs_only(std::vector<Unit> units) {
    for (Unit& unit : units) unit.availability = unit.must_run = unit.outage_rates = nullptr;
    return units;
}

}  // namespace

CostSchedule::CostSchedule(std::vector<Unit> units, std::vector<std::uint32_t> bidder_of_lot,
                           std::size_t bidders, HourRange hours)
    : first_hour_(hours.begin),
      priced_(with_costs_only(std::move(units))),
      orders_(priced_, 0),
      bidder_of_lot_(std::move(bidder_of_lot)),
      bidders_costs_(bidders),
      period_of_hour_(hours.size()) {
    const std::vector<Period> periods = alike_hours(priced_, hours);
    for (std::size_t period = 0; period < periods.size(); ++period) {
        for (const std::size_t hour : periods[period]) period_of_hour_[hour] = period;
    }
    kept_.resize(std::min(periods.size(), most_kept_lots / (priced_.size() + 2 * bidders)) + 1);
}

const CostLevels& CostSchedule::in(std::size_t hour) {
    CostLevels& levels = kept_[std::min(period_of_hour_[hour], kept_.size() - 1)];
    if (levels.costs.empty() || &levels == &kept_.back()) arrange(hour, levels);
    return levels;
}

void CostSchedule::arrange(std::size_t hour, CostLevels& levels) {
    constexpr double infinity = std::numeric_limits<double>::infinity();
    for (auto& costs : bidders_costs_) costs.assign(1, -infinity);
    levels.level_of.resize(bidder_of_lot_.size());
    for (const Offer& offer : orders_.all_by_cost(first_hour_ + hour)) {
        std::vector<double>& costs = bidders_costs_[bidder_of_lot_[offer.index]];
        if (costs.back() != offer.cost_per_mwh || offer.unit->runs_last) costs.push_back(offer.cost_per_mwh);
        levels.level_of[offer.index] = static_cast<std::uint32_t>(costs.size() - 2);
    }
    levels.costs.clear();
    levels.cheapest.clear();
    for (auto& costs : bidders_costs_) {
        costs.push_back(infinity);
        levels.cheapest.push_back(static_cast<std::uint32_t>(levels.costs.size() + 1));
        levels.costs.insert(levels.costs.end(), costs.begin(), costs.end());
    }
    for (std::size_t i = 0; i < levels.level_of.size(); ++i)
        levels.level_of[i] += levels.cheapest[bidder_of_lot_[i]];
}

}  // namespace meritsweep::market_power
