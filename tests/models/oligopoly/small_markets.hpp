#pragma once

#include <algorithm>
#include <string>
#include <vector>

#include "numerics/random.hpp"
#include "support/evaluate.hpp"

namespace meritsweep::test {

inline const std::vector<std::string> biddings{"bertrand", "cournot", "sfe"};

inline bool has_note(const Result& result, const std::string& words) {
    return std::ranges::any_of(
        result.notes(), [&](const std::string& note) { return note.find(words) != std::string::npos; });
}

inline Unit unit_of(const std::string& name, double capacity_mw, double cost, double outage_rate,
                    double mttr_h) {
    return {.name = name,
            .capacity_mw = capacity_mw,
            .cost_per_mwh = cost,
            .outage_rate = outage_rate,
            .mttr_h = mttr_h};
}

/// A known load, or a normal one if `sd_mw` is given.
inline System market_of(std::vector<Unit> units, const std::vector<double>& load_mw,
                        std::vector<double> sd_mw = {}, double correlation = 0) {
    return {.units = std::move(units),
            .loads = {{.timeline = {.hours = load_mw.size()},
                       .mean_mw = load_mw,
                       .sd_mw = std::move(sd_mw),
                       .correlation = {.per_hour = correlation}}},
            .backstop = {.price = 120, .capacity_mw = 300}};
}

/// Synthetic units in merit order with capacities in tenths of a MW, some with a derated state or a planned
/// outage, against a load of about half their capacity.
inline System random_market(Random random, std::size_t units, std::size_t hours, bool normal_load) {
    std::vector<Unit> fleet;
    for (std::size_t i = 0; i < units; ++i) {
        const double cost =
            (fleet.empty() ? 5 : fleet.back().cost_per_mwh) + 5 * static_cast<double>(random.index(4));
        const double tenths = 500 + static_cast<double>(random.index(2500));
        const double rate = random.index(6) == 0 ? 0 : random.uniform(0.02, 0.25);
        const double mttr_h = random.index(5) == 0 ? 0 : random.uniform(2, 60);
        Unit& unit = fleet.emplace_back(unit_of("u" + std::to_string(i), tenths / 10, cost, rate, mttr_h));
        unit.owner = std::to_string(random.index(3));
        if (random.index(4) == 0) unit.derated_states = {{40, 0.1}};
        if (random.index(5) == 0) unit.planned_outages = {{1, 2}};
    }
    std::vector<double> load_mw;
    std::vector<double> sd_mw;
    for (std::size_t hour = 0; hour < hours; ++hour) {
        load_mw.push_back(random.uniform(0.35, 0.85) * total_capacity_mw(fleet));
        if (normal_load) sd_mw.push_back(random.uniform(0.05, 0.12) * load_mw.back());
    }
    return market_of(fleet, load_mw, sd_mw, random.uniform(-0.5, 0.98));
}

}  // namespace meritsweep::test
