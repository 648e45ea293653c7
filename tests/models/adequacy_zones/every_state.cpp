#include "models/adequacy_zones/every_state.hpp"

#include <algorithm>
#include <array>
#include <functional>
#include <map>
#include <numeric>
#include <set>

namespace meritsweep::test {
namespace {

struct Outcome {
    double probability;
    std::function<void(GridState&)> apply;
};

/// The outcomes of one thing that can fail.
using Outcomes = std::vector<Outcome>;

Outcomes outcomes_of(const Unit& unit, std::size_t hour) {
    const double share = unit.is_planned_out(hour) ? 0 : value_at(unit.availability, hour, 1);
    std::vector<CapacityState> states = unit.derated_states;
    states.push_back({0, value_at(unit.outage_rates, hour, unit.outage_rate)});
    double full = 1;
    for (const CapacityState& state : states) full -= state.probability;
    states.push_back({unit.capacity_mw, full});
    Outcomes outcomes;
    for (const CapacityState& state : states) {
        outcomes.push_back({state.probability, [&unit, mw = state.capacity_mw * share](GridState& grid) {
                                grid.margin_mw[unit.zone] += mw;
                            }});
    }
    return outcomes;
}

Outcomes either(double probability, std::function<void(GridState&)> apply) {
    return {{probability, std::move(apply)}, {1 - probability, [](GridState& /*unchanged*/) {}}};
}

Outcomes outcomes_of_added_unit(const System& system, const GridParameters& parameters) {
    std::vector<double> peak_mw;
    for (const auto& load_mw : system.loads.front().by_zone.columns)
        peak_mw.push_back(std::ranges::max(load_mw));
    const double per_mw = parameters.added_unit_mw / std::accumulate(peak_mw.begin(), peak_mw.end(), 0.0);
    return either(1 - parameters.added_unit_outage_rate, [=](GridState& grid) {
        for (std::size_t zone = 0; zone < peak_mw.size(); ++zone)
            grid.margin_mw[zone] += per_mw * peak_mw[zone];
    });
}

std::vector<Outcomes> all_outcomes(const System& system, const GridParameters& parameters, std::size_t hour) {
    std::vector<Outcomes> all;
    all.reserve(system.units.size() + system.links.size() + system.storage.size() + 1);
    for (const Unit& unit : system.units) all.push_back(outcomes_of(unit, hour));
    if (parameters.added_unit_mw > 0) all.push_back(outcomes_of_added_unit(system, parameters));
    std::set<std::string> lines;
    for (const Link& link : system.links) {
        if (!lines.insert(link.line).second) continue;
        all.push_back(either(link.failures.rate, [&](GridState& grid) {
            for (std::size_t i = 0; i < system.links.size(); ++i) {
                if (system.links[i].line == link.line) grid.link_works[i] = false;
            }
        }));
    }
    for (std::size_t i = 0; i < system.storage.size(); ++i)
        all.push_back(
            either(system.storage[i].failures.rate, [i](GridState& grid) { grid.store_works[i] = false; }));
    return all;
}

void for_each_state(std::span<const Outcomes> undecided, const GridState& state, double probability,
                    const std::function<void(const GridState&, double)>& visit) {
    if (undecided.empty()) return visit(state, probability);
    for (const Outcome& outcome : undecided.front()) {
        if (outcome.probability == 0) continue;
        GridState next = state;
        outcome.apply(next);
        for_each_state(undecided.subspan(1), next, probability * outcome.probability, visit);
    }
}

bool is_daily_peak(const std::vector<double>& load_mw, std::size_t hour) {
    const auto day = std::span(load_mw).subspan(hour / 24 * 24);
    return &*std::ranges::max_element(day.first(std::min<std::size_t>(24, day.size()))) == &load_mw[hour];
}

/// A state's place in the sums over a year.
struct Term {
    double probability;
    double hours;

    void add(ExpectedSum& sum, double value) const {
        sum.mean += probability * value;
        sum.most_square += probability * hours * value * value;
    }
    void add(ExpectedLoss& loss, double shed_mw, bool is_peak) const {
        if (shed_mw == 0) return;
        add(loss.lole_h, 1);
        add(loss.eens_mwh, shed_mw);
        if (is_peak) add(loss.lole_days, 1);
    }
};

void add_year(const System& system, const GridParameters& parameters, const Load& load, double load_factor,
              double probability, GridExpectation& sums) {
    std::vector<double> initial_mwh(system.storage.size());
    std::ranges::transform(system.storage, initial_mwh.begin(), &Storage::initial_mwh);
    std::map<std::vector<double>, double> levels{{initial_mwh, probability}};
    sums.hourly_unserved_mwh.resize(std::max(sums.hourly_unserved_mwh.size(), load.timeline.hours));
    for (std::size_t hour = 0; hour < load.timeline.hours; ++hour) {
        std::map<std::vector<double>, double> next_levels;
        const auto add_state = [&](const GridState& state, double of_state) {
            const ServedHour served = serve_by_cuts(system, state);
            next_levels[served.level_mwh] += of_state;
            const Term term{of_state, static_cast<double>(load.timeline.hours)};
            const double shed_mw = std::accumulate(served.shed_mw.begin(), served.shed_mw.end(), 0.0);
            sums.hourly_unserved_mwh[hour] += of_state * shed_mw;
            term.add(sums.whole, shed_mw, is_daily_peak(load.mean_mw, hour));
            for (std::size_t zone = 0; zone < sums.zones.size(); ++zone)
                term.add(sums.zones[zone], served.shed_mw[zone],
                         is_daily_peak(load.by_zone.columns[zone], hour));
            for (std::size_t i = 0; i < sums.links.size(); ++i) {
                if (served.link_binds[i])
                    term.add(state.link_works[i] ? sums.links[i].full_h : sums.links[i].out_h, 1);
            }
        };
        GridState state{.hour = hour,
                        .link_works = std::vector(system.links.size(), true),
                        .store_works = std::vector(system.storage.size(), true)};
        for (const auto& load_mw : load.by_zone.columns)
            state.margin_mw.push_back(-load_mw[hour] * load_factor);
        const std::vector<Outcomes> outcomes = all_outcomes(system, parameters, hour);
        for (const auto& [level_mwh, of_levels] : levels) {
            state.level_mwh = level_mwh;
            for_each_state(outcomes, state, of_levels, add_state);
        }
        levels = std::move(next_levels);
    }
}

}  // namespace

GridExpectation enumerate_grid(const System& system, const GridParameters& parameters) {
    GridExpectation sums;
    sums.zones.resize(system.zones.size());
    if (system.storage.empty()) sums.links.resize(system.links.size());
    const std::vector<WeatherYear> years =
        system.weather_years.empty() ? std::vector<WeatherYear>(1) : system.weather_years;
    for (const WeatherYear& year : years) {
        const Load& load = year.load ? *year.load : system.loads.front();
        if (parameters.load_uncertainty == 0) {
            add_year(system, parameters, load, 1, year.weight, sums);
            continue;
        }
        double sigmas = -3;
        for (const double step : {0.006, 0.061, 0.242, 0.382, 0.242, 0.061, 0.006})
            add_year(system, parameters, load, 1 + parameters.load_uncertainty * sigmas++, year.weight * step,
                     sums);
    }
    return sums;
}

}  // namespace meritsweep::test
