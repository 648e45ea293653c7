#include "system/unit.hpp"

#include <algorithm>
#include <cmath>

namespace meritsweep {

std::vector<CapacityState> Unit::states() const {
    std::vector<CapacityState> all{{0, outage_rate}};
    double full = 1 - outage_rate;
    for (const auto& state : derated_states) {
        all.push_back(state);
        full -= state.probability;
    }
    all.push_back({capacity_mw, std::max(full, 0.0)});
    return all;
}

double Unit::state_correlation(double lag_h) const {
    if (lag_h == 0) return 1;
    // 1/MTTF + 1/MTTR = 1 / (MTTR × the share of time fully up).
    const double settling_h = mttr_h * states().back().probability;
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

CapacityStep capacity_step(const std::vector<Unit>& units) {
    std::vector<double> capacities;
    for (const auto& unit : units) {
        capacities.push_back(unit.capacity_mw);
        for (const auto& state : unit.derated_states) capacities.push_back(state.capacity_mw);
    }
    return choose_step(capacities);
}

}  // namespace meritsweep
