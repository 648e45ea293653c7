#include "models/two_settlement/trajectories.hpp"

#include <algorithm>

namespace meritsweep::two_settlement {

void add_trajectories(LinearProgram& program, const Grid& grid, const Market& market, std::size_t unit,
                      const std::vector<UnitVariables>& hours) {
    const auto at = [&](std::size_t t) -> const Operation& {
        return grid.operation(unit, market.first_hour + t);
    };
    // An hourly limit can override the ramp and the minimum up time, on which all of this rests.
    for (std::size_t t = 0; t < hours.size(); ++t) {
        if (!hours[t].jumps.empty() || at(t).is_forced_off()) return;
    }
    for (std::size_t t = 0; t < hours.size(); ++t) {
        for (const Band& band : hours[t].bands) {
            const auto own = program.terms(band.row);
            LinearProgram::Terms terms(own.begin(), own.end());
            const std::size_t known = terms.size();
            // The cuts add up as long as no run is short enough to have two of these starts and stops.
            int room = at(0).min_up_h - 2;
            const auto cut = [&](std::size_t event, double limit_mw, std::size_t hours_away) {
                const double reach_mw =
                    std::max(limit_mw, at(0).min_mw) + static_cast<double>(hours_away) * at(0).ramp_mw_per_h;
                const double cut_mw = std::min(band.floor_mw + band.width_mw - reach_mw, band.width_mw);
                if (room <= 0 || cut_mw <= 1e-6 * band.width_mw) return false;
                terms.push_back({event, cut_mw});
                --room;
                return true;
            };
            // The reserve need not ramp down.
            bool rises = true;
            bool falls = !band.has_reserve;
            for (std::size_t k = 1; rises || falls; ++k) {
                rises = rises && k <= t && cut(hours[t - k].start, at(t - k).most_at_start_mw(), k);
                falls = falls && t + 1 + k < hours.size() &&
                        cut(hours[t + 1 + k].stop, at(t + 1 + k).most_before_stop_mw(), k);
            }
            if (terms.size() == known) continue;
            program.row(band.row) = {};
            program.add(terms, {.upper = 0});
        }
    }
}

}  // namespace meritsweep::two_settlement
