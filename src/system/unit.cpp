#include "system/unit.hpp"

#include <algorithm>
#include <cmath>

namespace meritsweep {

std::vector<CapacityState> Unit::states() const {
    std::vector<CapacityState> all{{0, outage_rate}};
    all.reserve(derated_states.size() + 2);
    for (const auto& state : derated_states) all.push_back(state);
    all.push_back({capacity_mw, full_probability()});
    return all;
}

double Unit::full_probability() const {
    double full = 1 - outage_rate;
    for (const auto& state : derated_states) full -= state.probability;
    return std::max(full, 0.0);
}

double Unit::expected_capacity_mw() const {
    double mean_mw = capacity_mw * full_probability();
    for (const auto& state : derated_states) mean_mw += state.capacity_mw * state.probability;
    return mean_mw;
}

bool Unit::is_planned_out(std::size_t hour) const {
    return std::ranges::any_of(
        planned_outages, [hour](HourRange outage) { return outage.begin <= hour && hour < outage.end; });
}

double Unit::state_correlation(double lag_h) const {
    if (lag_h == 0) return 1;
    // 1/MTTF + 1/MTTR = 1 / (MTTR × the share of time fully up).
    const double settling_h = mttr_h * full_probability();
    return settling_h > 0 ? std::exp(-lag_h / settling_h) : 0;
}

std::vector<Unit> in_merit_order(std::vector<Unit> units) {
    std::ranges::stable_sort(units, {}, &Unit::cost_per_mwh);
    return units;
}

double total_capacity_mw(const std::vector<Unit>& units) {
    double total = 0;
    for (const auto& unit : units) total += unit.capacity_mw;
    return total;
}

std::vector<HourRange> maintenance_periods(const std::vector<Unit>& units, HourRange within) {
    std::vector<std::size_t> cuts{within.begin, within.end};
    for (const auto& unit : units) {
        for (const auto& outage : unit.planned_outages) {
            cuts.push_back(std::clamp(outage.begin, within.begin, within.end));
            cuts.push_back(std::clamp(outage.end, within.begin, within.end));
        }
    }
    std::ranges::sort(cuts);
    std::vector<HourRange> periods;
    for (std::size_t i = 1; i < cuts.size(); ++i) {
        if (cuts[i - 1] < cuts[i]) periods.push_back({cuts[i - 1], cuts[i]});
    }
    return periods;
}

CapacityStep capacity_step(const std::vector<Unit>& units) {
    std::vector<double> capacities;
    for (const auto& unit : units) {
        capacities.push_back(unit.capacity_mw);
        for (const auto& state : unit.derated_states) capacities.push_back(state.capacity_mw);
    }
    return choose_step(capacities);
}

}  // namespace meritsweep
