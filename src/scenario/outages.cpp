#include "scenario/outages.hpp"

#include <algorithm>
#include <cstdint>
#include <limits>
#include <map>
#include <string_view>

namespace meritsweep {

OutageProcess::OutageProcess(const Unit& unit) : is_hourly_(!redraws_per_h(unit)) {
    for (const auto& [capacity_mw, probability] : unit.states()) {
        if (probability > 0) states_.push_back({capacity_mw, probability});
    }
    const auto redraws = redraws_per_h(unit);
    for (auto& state : states_) {
        for (const auto& other : states_) state.leaving += &other == &state ? 0 : other.probability;
        const double leaves_per_h =
            redraws ? *redraws * state.leaving : -std::log1p(-std::min(state.leaving, 1.0));
        state.mean_stay_h = leaves_per_h > 0 ? 1 / leaves_per_h : std::numeric_limits<double>::infinity();
        state.log_same = std::log1p(-(1 - unit.state_correlation(1)) * std::min(state.leaving, 1.0));
    }
}

std::optional<double> redraws_per_h(const Unit& unit) {
    const double correlation = unit.state_correlation(1);
    if (correlation <= 0) return std::nullopt;
    return -std::log(correlation);
}

std::vector<Random> unit_streams(const std::vector<Unit>& units, const Random& parent) {
    std::map<std::string_view, std::uint64_t> seen;
    std::vector<Random> streams;
    streams.reserve(units.size());
    for (const auto& unit : units) streams.push_back(parent.of(unit.name).of(seen[unit.name]++));
    return streams;
}

}  // namespace meritsweep
