#include "models/adequacy/import_states.hpp"

#include <algorithm>
#include <utility>

#include "core/error.hpp"
#include "models/adequacy/spec.hpp"

namespace meritsweep::adequacy {
namespace {

std::vector<CapacityState> with_line(const std::vector<CapacityState>& states,
                                     const ImportStates::Line& line) {
    std::vector<CapacityState> all;
    all.reserve(2 * states.size());
    for (const auto& [mw, probability] : states) {
        all.push_back({mw, probability * line.outage_rate});
        all.push_back({mw + line.capacity_mw, probability * (1 - line.outage_rate)});
    }
    std::ranges::stable_sort(all, {}, &CapacityState::capacity_mw);
    std::vector<CapacityState> distinct;
    for (const CapacityState& state : all) {
        if (state.probability == 0) continue;
        // Sums of the same capacities in another order may differ by rounding.
        if (distinct.empty() || state.capacity_mw > distinct.back().capacity_mw * (1 + 1e-14))
            distinct.push_back({state.capacity_mw, 0});
        distinct.back().probability += state.probability;
    }
    return distinct;
}

}  // namespace

ImportStates::ImportStates(const std::vector<Link>& links, std::size_t zone) : links_(&links) {
    for (std::size_t row = 0; row < links.size(); ++row) {
        if (links[row].to != zone || links[row].from == zone) continue;
        const auto same = std::ranges::find_if(
            lines_, [&](const Line& line) { return links[line.rows.front()].line == links[row].line; });
        Line& line = same == lines_.end() ? lines_.emplace_back() : *same;
        line.rows.push_back(row);
        line.outage_rate = links[row].failures.rate;
    }
}

void ImportStates::set_hour(std::size_t hour) {
    bool has_changed = false;
    for (Line& line : lines_) {
        double capacity_mw = 0;
        for (const std::size_t row : line.rows) {
            const std::vector<double>& hourly_mw = (*links_)[row].capacity_mw;
            capacity_mw += hourly_mw[std::min(hour, hourly_mw.size() - 1)];
        }
        if (std::exchange(line.capacity_mw, capacity_mw) != capacity_mw) has_changed = true;
    }
    if (!has_changed) return;
    states_ = states_without(nullptr);
    for (Line& line : lines_) line.others = states_without(&line);
}

std::vector<CapacityState> ImportStates::states_without(const Line* left_out) const {
    // Each state is looked up for each line in each hour, so this many take about a minute for a year.
    constexpr std::size_t most_states = 1 << 14;
    std::vector<CapacityState> states{{0, 1}};
    for (const Line& line : lines_) {
        if (&line != left_out) states = with_line(states, line);
        if (states.size() > most_states) {
            throw ParameterError(
                shared::method.name,
                "The lines between the two zones can fail in too many ways for method exact. "
                "Set adequacy.method: monte_carlo.");
        }
    }
    return states;
}

}  // namespace meritsweep::adequacy
