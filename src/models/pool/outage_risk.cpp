#include "models/pool/outage_risk.hpp"

#include <algorithm>

namespace meritsweep::pool {
namespace {

/// Pr[more than i steps], for i below `levels`. Summed from the far end, so small tails stay accurate.
std::vector<double> upper_tail(const CapacityTable& table, std::size_t levels) {
    const auto probabilities = table.probabilities();
    std::vector<double> beyond(levels);
    double sum = 0;
    for (std::size_t level = table.first_level() + probabilities.size(); level-- > 0;) {
        if (level < levels) beyond[level] = std::min(sum, 1.0);
        if (level >= table.first_level()) sum += probabilities[level - table.first_level()];
    }
    return beyond;
}

}  // namespace

OutageRisk::OutageRisk(const OfferCurve& offers) : step_(capacity_step(offers.units())) {
    // A table of what is out, not of what is left: then the state with nothing out, which a clearing
    // often meets exactly, stays exact on a coarse step too.
    CapacityTable outages(step_.mw);
    for (const auto& unit : offers.units()) {
        auto states = unit.states();
        for (auto& state : states) state.capacity_mw = unit.capacity_mw - state.capacity_mw;
        std::ranges::reverse(states);
        outages.add(states);
        const std::size_t count = selections_.size();
        const double most_spare_mw = count == offers.units().size() ? offers.capacity_mw() : unit.capacity_mw;
        const auto levels = static_cast<std::size_t>(most_spare_mw / step_.mw) + 2;
        selections_.push_back({offers.capacity_mw(count), upper_tail(outages, levels)});
    }
}

double OutageRisk::probability(const Selection& selection, double quantity_mw) const {
    if (quantity_mw <= tie_tolerance_mw) return 0;
    const double spare_mw = selection.capacity_mw - quantity_mw + tie_tolerance_mw;
    return selection.beyond.at(static_cast<std::size_t>(spare_mw / step_.mw));
}

double OutageRisk::of_selected(const Clearing& clearing) const {
    return probability(selections_[clearing.selected], clearing.quantity_mw);
}

double OutageRisk::of_all(const Clearing& clearing) const {
    return probability(selections_.back(), clearing.quantity_mw);
}

}  // namespace meritsweep::pool
