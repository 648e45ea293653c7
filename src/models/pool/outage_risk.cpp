#include "models/pool/outage_risk.hpp"

#include <algorithm>
#include <numeric>

namespace meritsweep::pool {
namespace {

/// Pr[more than i steps], for i below `levels`. Summed from the far end, so small tails stay accurate.
/// `sum` is the probability beyond the table.
std::vector<double> upper_tail(const CapacityTable& table, std::size_t levels, double sum = 0) {
    const auto probabilities = table.probabilities();
    std::vector<double> beyond(levels);
    for (std::size_t level = table.first_level() + probabilities.size(); level-- > 0;) {
        if (level < levels) beyond[level] = std::min(sum, 1.0);
        if (level >= table.first_level()) sum += probabilities[level - table.first_level()];
    }
    return beyond;
}

/// A table of what is out, not of what is left: then the state with nothing out, which a clearing
/// often meets exactly, stays exact on a coarse step too.
std::vector<CapacityState> outage_states(const Unit& unit) {
    auto states = unit.states();
    for (auto& state : states) state.capacity_mw = unit.capacity_mw - state.capacity_mw;
    std::ranges::reverse(states);
    return states;
}

}  // namespace

OutageRisk::OutageRisk(const OfferCurve& offers) : step_(capacity_step(offers.units())) {
    CapacityTable outages(step_.mw);
    for (const auto& unit : offers.units()) {
        outages.add(outage_states(unit));
        if (selections_.size() < offers.units().size())
            selections_.push_back(
                {offers.capacity_mw(selections_.size()), upper_tail(outages, levels_in(unit.capacity_mw))});
    }
    all_ = std::make_shared<const Selection>(
        Selection{offers.capacity_mw(), upper_tail(outages, levels_in(offers.capacity_mw()))});
}

OutageRisk::OutageRisk(const OfferCurve& offers, const OutageRisk& same_fleet)
    : step_(same_fleet.step_), all_(same_fleet.all_) {
    std::size_t levels = 1;
    for (const auto& unit : offers.units()) levels = std::max(levels, levels_in(unit.capacity_mw));
    CapacityTable outages(step_.mw);
    outages.reset(step_.mw, {.levels = levels, .low_tail = 1e-30});
    double overflow = 0;
    std::vector<Tap> taps;
    for (std::size_t count = 1; count < offers.units().size(); ++count) {
        const auto states = outage_states(offers.units()[count - 1]);
        set_taps(taps, states, step_.mw);
        for (const Tap& tap : taps) {
            const auto held = outages.probabilities();
            const std::size_t staying = levels - std::min(levels, tap.shift + outages.first_level());
            if (staying < held.size())
                overflow +=
                    tap.weight * std::reduce(held.begin() + static_cast<std::ptrdiff_t>(staying), held.end());
        }
        outages.add(states);
        selections_.push_back({offers.capacity_mw(count)});
        if (!outages.probabilities().empty())
            selections_.back().beyond =
                upper_tail(outages, levels_in(offers.units()[count - 1].capacity_mw), overflow);
    }
}

double OutageRisk::probability(const Selection& selection, double quantity_mw) const {
    if (quantity_mw <= tie_tolerance_mw) return 0;
    if (selection.beyond.empty()) return 1;
    const double spare_mw = selection.capacity_mw - quantity_mw + tie_tolerance_mw;
    return selection.beyond.at(static_cast<std::size_t>(spare_mw / step_.mw));
}

double OutageRisk::of_selected(const Clearing& clearing) const {
    return probability(clearing.selected < selections_.size() ? selections_[clearing.selected] : *all_,
                       clearing.quantity_mw);
}

double OutageRisk::of_all(const Clearing& clearing) const {
    return probability(*all_, clearing.quantity_mw);
}

}  // namespace meritsweep::pool
