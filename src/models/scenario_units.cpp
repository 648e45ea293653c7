#include "models/scenario_units.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "core/text.hpp"
#include "models/shared_parameters.hpp"

namespace meritsweep {
namespace {

/// One family of scales, looked up once for a whole fleet.
class TechnologyScales {
public:
    TechnologyScales(const Parameters& parameters, const std::string& family)
        : common_(parameters.number(family)), members_(parameters.members(family)) {}

    double of(const std::string& technology) const {
        const auto member = std::ranges::find(members_, technology, &Setting::name);
        return member == members_.end() ? common_ : common_ * std::get<double>(member->value);
    }

    bool singles_out(const std::string& technology) const {
        return std::ranges::count(members_, technology, &Setting::name) > 0;
    }

private:
    double common_;
    std::vector<Setting> members_;
};

void check_technology(const System& system, const std::string& family, const std::string& technology) {
    if (std::ranges::find(system.units, technology, &Unit::technology) != system.units.end()) return;
    std::vector<std::string> known;
    for (const auto& unit : system.units) {
        if (!unit.technology.empty() && std::ranges::count(known, unit.technology) == 0) {
            known.push_back(unit.technology);
        }
    }
    const std::string name = fmt::format("{}.{}", family, technology);
    throw ParameterError(
        name,
        fmt::format("{} is set, but no unit has the technology {}.{}", name, technology,
                    known.empty() ? " Give the units a technology column." : suggestion(technology, known)));
}

}  // namespace

std::vector<ParameterSpec> unit_parameters() {
    std::vector<ParameterSpec> specs{
        scale_parameter("cost_scale", "Cost scale", "Multiplies every unit's cost."),
        scale_parameter("capacity_scale", "Capacity scale", "Multiplies every unit's capacity."),
        scale_parameter("outage_scale", "Outage scale", "Multiplies every outage rate; repair times stay.")};
    for (auto& spec : specs) spec.member = "technology";
    std::ranges::find(specs, "capacity_scale", &ParameterSpec::name)->range.high = 1e6;
    return specs;
}

ParameterSpec added_firm_parameter(Stage stage) {
    return {.name = "added_firm_mw",
            .label = "Added firm capacity",
            .unit = "MW",
            .range = at_least(0).up_to(1e7),
            .default_value = 0.0,
            .help = "Reserve capacity added to the fleet. It never fails.",
            .stage = stage};
}

double technology_scale(const Parameters& parameters, const std::string& family,
                        const std::string& technology) {
    return TechnologyScales(parameters, family).of(technology);
}

void check_unit_parameters(const System& system, const Parameters& parameters) {
    for (const std::string family : {"cost_scale", "capacity_scale", "outage_scale"}) {
        for (const auto& member : parameters.members(family)) check_technology(system, family, member.name);
    }
    const TechnologyScales outages(parameters, "outage_scale");
    for (const auto& unit : system.units) {
        const double scale = outages.of(unit.technology);
        const double rate = 1 - unit.full_probability();
        if (rate * scale <= 1 + 1e-12) continue;
        const std::string name =
            outages.singles_out(unit.technology) ? "outage_scale." + unit.technology : "outage_scale";
        throw ParameterError(name,
                             fmt::format("{} multiplies the outage rate of {} ({:.4g}) by {:.6g}, which "
                                         "takes it past 1. The most it can bear is {:.6g}.",
                                         name, unit.name, rate, scale, 1 / rate));
    }
}

std::vector<Unit> scenario_units(const System& system, const Parameters& parameters) {
    check_unit_parameters(system, parameters);
    const TechnologyScales costs(parameters, "cost_scale");
    const TechnologyScales capacities(parameters, "capacity_scale");
    const TechnologyScales outages(parameters, "outage_scale");
    std::vector<Unit> units = system.units;
    for (auto& unit : units) {
        const double cost = costs.of(unit.technology);
        const double capacity = capacities.of(unit.technology);
        const double outage = outages.of(unit.technology);
        unit.cost_per_mwh *= cost;
        unit.heat_rate *= cost;
        unit.vom_per_mwh *= cost;
        unit.capacity_mw *= capacity;
        unit.must_run_mw *= capacity;
        unit.outage_rate = std::min(1.0, unit.outage_rate * outage);
        for (auto& state : unit.derated_states) {
            state = {state.capacity_mw * capacity, state.probability * outage};
        }
    }
    return units;
}

}  // namespace meritsweep
