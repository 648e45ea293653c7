#include "models/pool/outage_risk.hpp"

#include <algorithm>
#include <numeric>

namespace meritsweep::pool {
namespace {

/// A unit, less any states that cover every quantity alone. Tables hold what is out, not what is left: then
/// the state with nothing out, which a clearing often meets exactly, stays exact on a coarse step too.
struct Outages {
    Outages(const Unit& unit, double reach_mw) : states(unit.states()) {
        std::erase_if(states, [&](const CapacityState& state) { return state.capacity_mw > reach_mw; });
        capacity_mw = std::ranges::max(states, {}, &CapacityState::capacity_mw).capacity_mw;
        if (capacity_mw < unit.capacity_mw) {
            probability = 0;
            for (const auto& state : states) probability += state.probability;
        }
        for (auto& state : states) state.capacity_mw = capacity_mw - state.capacity_mw;
        std::ranges::reverse(states);
    }

    std::vector<CapacityState> states;
    double capacity_mw = 0;
    double probability = 1;
};

CapacityStep step_for(const OfferCurve& offers, double reach_mw, std::size_t curves) {
    FleetStates fleet;
    for (const Offer& offer : offers.offers()) fleet.push_back(Outages(*offer.unit, reach_mw).states);
    return choose_step(fleet, {.additions = static_cast<double>(fleet.size() * curves)});
}

}  // namespace

OutageRisk::OutageRisk(const OfferCurve& offers, double reach_mw, std::size_t curves)
    : OutageRisk(step_for(offers, reach_mw, curves), reach_mw) {
    tabulate(offers);
    if (step_.exact) return;
    OutageRisk other(step_.coarser(), reach_mw);
    other.tabulate(offers);
    coarser_ = std::make_shared<const OutageRisk>(std::move(other));
}

OutageRisk::OutageRisk(const OfferCurve& offers, const OutageRisk& same_fleet)
    : OutageRisk(same_fleet.step_, same_fleet.reach_mw_) {
    step_.is_listed() ? tabulate(offers) : reorder(offers, same_fleet);
    if (same_fleet.coarser_) coarser_ = std::make_shared<const OutageRisk>(offers, *same_fleet.coarser_);
}

/// Summed from the far end, so small tails stay accurate. `overflow` is the probability beyond the table.
void OutageRisk::set_tail(Selection& selection, const CapacityTable& outages, double most_mw,
                          double overflow) const {
    const auto probabilities = outages.probabilities();
    if (probabilities.empty()) return;
    if (step_.is_listed()) {
        const auto all_mw = outages.listed_mw();
        selection.level_mw.assign(all_mw.begin(),
                                  std::ranges::upper_bound(all_mw, most_mw + 2 * tie_tolerance_mw));
    }
    selection.beyond.resize(step_.is_listed() ? selection.level_mw.size() : levels_in(most_mw));
    double sum = overflow;
    for (std::size_t level = std::max(outages.first_level() + probabilities.size(), selection.beyond.size());
         level-- > 0;) {
        if (level < selection.beyond.size()) selection.beyond[level] = std::min(sum, 1.0);
        if (level >= outages.first_level() && level - outages.first_level() < probabilities.size())
            sum += probabilities[level - outages.first_level()];
    }
}

void OutageRisk::tabulate(const OfferCurve& offers) {
    CapacityTable table(step_.mw);
    Selection all;
    for (const Offer& offer : offers.offers()) {
        const Outages outages(*offer.unit, reach_mw_);
        table.add(outages.states);
        all = {all.capacity_mw + outages.capacity_mw, all.probability * outages.probability};
        if (selections_.size() < offers.offers().size())
            set_tail(selections_.emplace_back(all), table, outages.capacity_mw);
    }
    set_tail(all, table, all.capacity_mw);
    all_ = std::make_shared<const Selection>(std::move(all));
}

void OutageRisk::reorder(const OfferCurve& offers, const OutageRisk& same_fleet) {
    all_ = same_fleet.all_;
    std::vector<Outages> units;
    std::size_t levels = 1;
    for (const Offer& offer : offers.offers())
        levels = std::max(levels, levels_in(units.emplace_back(*offer.unit, reach_mw_).capacity_mw));
    CapacityTable table(step_.mw, {.levels = levels, .low_tail = 1e-30});
    double overflow = 0;
    std::vector<Tap> taps;
    for (std::size_t count = 1; count < units.size(); ++count) {
        const Outages& outages = units[count - 1];
        overflow *= outages.probability;
        set_taps(taps, outages.states, step_.mw);
        for (const Tap& tap : taps) {
            const auto held = table.probabilities();
            const std::size_t staying = levels - std::min(levels, tap.shift + table.first_level());
            if (staying < held.size())
                overflow +=
                    tap.weight * std::reduce(held.begin() + static_cast<std::ptrdiff_t>(staying), held.end());
        }
        table.add(outages.states);
        selections_.push_back({selections_.back().capacity_mw + outages.capacity_mw,
                               selections_.back().probability * outages.probability});
        set_tail(selections_.back(), table, outages.capacity_mw, overflow);
    }
}

double OutageRisk::probability(const Selection& selection, double quantity_mw) const {
    if (quantity_mw <= tie_tolerance_mw) return 0;
    const double spare_mw = selection.capacity_mw - quantity_mw + tie_tolerance_mw;
    if (selection.beyond.empty() || spare_mw < 0) return selection.probability;
    if (!step_.is_listed()) return selection.beyond.at(static_cast<std::size_t>(spare_mw / step_.mw));
    const auto within = static_cast<std::size_t>(std::ranges::upper_bound(selection.level_mw, spare_mw) -
                                                 selection.level_mw.begin());
    return within == 0 ? selection.probability : selection.beyond[within - 1];
}

double OutageRisk::of_selected(const Clearing& clearing) const {
    return probability(clearing.selected < selections_.size() ? selections_[clearing.selected] : *all_,
                       clearing.quantity_mw);
}

double OutageRisk::of_all(const Clearing& clearing) const {
    return probability(*all_, clearing.quantity_mw);
}

}  // namespace meritsweep::pool
