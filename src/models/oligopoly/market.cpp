#include "models/oligopoly/market.hpp"

#include <algorithm>

#include "models/scenario_units.hpp"
#include "models/unit_streams.hpp"

namespace meritsweep::oligopoly {
namespace {

std::vector<Unit> split_each(std::vector<Unit> units, std::size_t parts) {
    if (parts == 1) return units;
    std::vector<Unit> split;
    for (Unit& unit : units) {
        unit.capacity_mw /= static_cast<double>(parts);
        for (auto& state : unit.derated_states) state.capacity_mw /= static_cast<double>(parts);
        split.insert(split.end(), parts, unit);
    }
    return split;
}

std::vector<CapacityState> possible_states(const Unit& unit) {
    std::vector<CapacityState> states = unit.states();
    std::erase_if(states, [&](const CapacityState& state) {
        return state.probability == 0 && (state.capacity_mw > 0 || unit.planned_outages.empty());
    });
    return states;
}

std::vector<std::string> market_notes(const System& system, const std::vector<Unit>& units) {
    std::vector<std::string> notes;
    if (std::ranges::any_of(units, [](const Unit& unit) { return !unit.fuel.empty(); })) {
        notes.emplace_back(
            "oligopoly keeps one merit order: a unit with a fuel has its mean cost in every hour.");
    }
    if (std::ranges::any_of(units, [](const Unit& unit) { return unit.must_run_mw > 0; })) {
        notes.emplace_back(
            "oligopoly leaves out must-run output: a unit offers all its capacity in merit order.");
    }
    if (!system.storage.empty()) notes.emplace_back("oligopoly leaves out storage.");
    if (!units.empty() && units.back().cost_per_mwh > system.backstop.price) {
        notes.emplace_back(
            "Warning: some units cost more than the backstop. oligopoly still calls on the backstop last, so "
            "a shortage lowers the price.");
    }
    return notes;
}

}  // namespace

Market::Market(const System& system, const Parameters& parameters)
    : units(split_each(in_merit_order(with_capacity(scenario_units(system, parameters))),
                       static_cast<std::size_t>(parameters.whole("unit_split")))),
      costs{0},
      cumulative_mw{0},
      load(scenario_load(system, parameters)),
      notes(market_notes(system, units)) {
    for (const Unit& unit : units) {
        states.push_back(possible_states(unit));
        costs.push_back(unit.cost_per_mwh);
        cumulative_mw.push_back(cumulative_mw.back() + unit.capacity_mw);
    }
    costs.push_back(system.backstop.price);
    cumulative_mw.push_back(cumulative_mw.back() + system.backstop.capacity_mw);
}

HourLoad Market::net_load(std::size_t hour) const {
    return {load.net_mw[hour - load.hours.begin], load.sd_mw[hour - load.hours.begin]};
}

bool Market::is_idle(std::size_t hour) const {
    const HourLoad net = net_load(hour);
    return net.sd_mw == 0 && net.mean_mw <= tie_tolerance_mw;
}

std::vector<bool> Market::in_service(std::size_t hour) const {
    std::vector<bool> serves(units.size());
    for (std::size_t i = 0; i < units.size(); ++i) serves[i] = !units[i].is_planned_out(hour);
    return serves;
}

std::vector<double> Market::load_weights(HourRange window) const {
    std::vector<double> weights;
    double total_mw = 0;
    for (std::size_t hour = window.begin; hour < window.end; ++hour) {
        weights.push_back(std::max(load.mean_mw[hour - load.hours.begin], 0.0));
        total_mw += weights.back();
    }
    for (double& weight : weights)
        weight = total_mw > 0 ? weight / total_mw : 1 / static_cast<double>(window.size());
    return weights;
}

}  // namespace meritsweep::oligopoly
