#include "support/reliability.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "support/evaluate.hpp"

namespace meritsweep::test {

System system_with_load(std::vector<Unit> units, const std::vector<double>& load_mw) {
    return {.units = std::move(units),
            .loads = {{.timeline = {.hours = load_mw.size()}, .mean_mw = load_mw}}};
}

std::vector<Unit> assorted_units(Random& random) {
    std::vector<Unit> units(2 + random.index(4));
    for (std::size_t row = 0; row < units.size(); ++row) {
        Unit& unit = units[row];
        unit = {.name = fmt::format("unit {}", row), .row = row};
        unit.capacity_mw = 10 * static_cast<double>(1 + random.index(9)) + (random.index(4) == 0 ? 0.3 : 0);
        unit.cost_per_mwh = 10 * static_cast<double>(random.index(6));
        unit.outage_rate = random.index(8) == 0 ? 0 : random.uniform(0.02, 0.3);
        if (random.index(3) == 0) unit.derated_states = {{unit.capacity_mw - 5, random.uniform(0.05, 0.2)}};
        if (random.index(4) != 0) unit.mttr_h = random.uniform(1, 20);
        unit.flexible = random.index(4) != 0;
        unit.owner = fmt::format("owner {}", random.index(3));
        unit.technology = fmt::format("kind {}", random.index(2));
    }
    return units;
}

std::vector<double> assorted_loads(Random& random, std::size_t hours, double capacity_mw) {
    std::vector<double> loads(hours);
    for (double& load : loads) {
        load = random.uniform(-0.05, 1.05) * capacity_mw;
        if (random.index(2) == 0) load = 10 * std::round(load / 10);
    }
    return loads;
}

std::vector<FleetState> every_fleet_state(const std::vector<Unit>& units) {
    std::vector<FleetState> all(1);
    for (const auto& unit : units) {
        std::vector<FleetState> longer;
        for (const auto& so_far : all) {
            for (const auto& state : unit.states()) {
                FleetState& next = longer.emplace_back(so_far);
                next.units.push_back(state);
                next.probability *= state.probability;
            }
        }
        all = std::move(longer);
    }
    return all;
}

double figure(const Result& result, const std::string& headline) {
    const auto value = test::headline(result, headline);
    if (!value) throw std::logic_error(headline + " is empty");
    return *value;
}

std::string as_printed(double value, const std::string& printed) {
    const auto point = printed.find('.');
    return fmt::format("{:.{}f}", value, point == std::string::npos ? 0 : printed.size() - point - 1);
}

bool has_note(const Result& result, const std::string& words) {
    return std::ranges::any_of(
        result.notes(), [&](const std::string& note) { return note.find(words) != std::string::npos; });
}

}  // namespace meritsweep::test
