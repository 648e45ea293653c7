#include "numerics/crossing_table.hpp"

#include <algorithm>
#include <functional>
#include <vector>

namespace meritsweep {

CrossingTable::CrossingTable(double step_mw, const TableLimits& limits)
    : capacity_(step_mw, limits), weighted_(step_mw) {
    weighted_.reset(step_mw, std::span<const double>(), limits);
}

void CrossingTable::add(std::span<const CapacityState> states, double redraws_per_h) {
    // Alone, the unit falls through a level at the rate r × Pr[above it] × Pr[below it]. Across a state
    // that rate steps by r × p × (Pr[above] - Pr[below]), and the offset brings the top state's step to 0.
    std::vector<CapacityState> steps(states.begin(), states.end());
    std::ranges::stable_sort(steps, std::greater(), &CapacityState::capacity_mw);
    const double top = steps.front().probability;
    double above = 0;
    for (auto& step : steps) {
        const double probability = step.probability;
        step.probability *= redraws_per_h * (2 * above + probability - top);
        above += probability;
    }
    offset_per_h_ += redraws_per_h * (1 - top);

    // Only one unit moves at a time, so rates combine by the product rule.
    weighted_.add(states);
    std::erase_if(steps, [](const CapacityState& step) { return step.probability == 0; });
    if (steps.size() == 1 && steps.front().capacity_mw == 0) {
        weighted_.mix_in(capacity_, steps.front().probability);
    } else if (!steps.empty()) {
        CapacityTable moved = capacity_;
        moved.add(steps);
        weighted_.mix_in(moved, 1);
    }
    capacity_.add(states);
}

}  // namespace meritsweep
