#include "models/scenario_units.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "core/text.hpp"
#include "models/shared_parameters.hpp"

namespace meritsweep {

std::vector<ParameterSpec> unit_parameters() {
    std::vector<ParameterSpec> specs{
        scale_parameter("cost_scale", "Cost scale", "Multiplies every unit's cost."),
        scale_parameter("capacity_scale", "Capacity scale", "Multiplies every unit's capacity."),
        scale_parameter("outage_scale", "Outage scale", "Multiplies every outage rate; repair times stay.")};
    for (auto& spec : specs) spec.member = "technology";
    return specs;
}

double technology_scale(const Parameters& parameters, const std::string& family,
                        const std::string& technology) {
    double scale = parameters.number(family);
    for (const auto& member : parameters.members(family)) {
        if (member.name == technology) scale *= std::get<double>(member.value);
    }
    return scale;
}

void check_unit_parameters(const System& system, const Parameters& parameters) {
    for (const std::string family : {"cost_scale", "capacity_scale", "outage_scale"}) {
        for (const auto& member : parameters.members(family)) {
            if (std::ranges::count(system.units, member.name, &Unit::technology) > 0) continue;
            std::vector<std::string> known;
            for (const auto& unit : system.units) {
                if (!unit.technology.empty() && std::ranges::count(known, unit.technology) == 0) {
                    known.push_back(unit.technology);
                }
            }
            throw ParameterError(
                fmt::format("{}.{}", family, member.name),
                fmt::format("no unit has the technology {}.{}", member.name, suggestion(member.name, known)));
        }
    }
    for (const auto& unit : system.units) {
        const double scale = technology_scale(parameters, "outage_scale", unit.technology);
        double rate = unit.outage_rate;
        for (const auto& state : unit.derated_states) rate += state.probability;
        if (rate * scale > 1 + 1e-12) {
            throw ParameterError(
                "outage_scale",
                fmt::format("outage_scale is {}, which takes the outage rate of {} ({:.4g}) past 1.", scale,
                            unit.name, rate));
        }
    }
}

std::vector<Unit> scenario_units(const System& system, const Parameters& parameters) {
    check_unit_parameters(system, parameters);
    std::vector<Unit> units = system.units;
    for (auto& unit : units) {
        const double cost = technology_scale(parameters, "cost_scale", unit.technology);
        const double capacity = technology_scale(parameters, "capacity_scale", unit.technology);
        const double outage = technology_scale(parameters, "outage_scale", unit.technology);
        unit.cost_per_mwh *= cost;
        unit.heat_rate *= cost;
        unit.vom_per_mwh *= cost;
        unit.capacity_mw *= capacity;
        unit.must_run_mw *= capacity;
        unit.outage_rate = std::min(1.0, unit.outage_rate * outage);
        for (auto& state : unit.derated_states)
            state = {state.capacity_mw * capacity, state.probability * outage};
    }
    return units;
}

}  // namespace meritsweep
