#include "scenario/prerequisites.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "core/names.hpp"
#include "scenario/parameters.hpp"

namespace meritsweep {
namespace {

/// A unit that passes the test, among those that the parameter's member names by this column.
Prerequisite needs_unit(Texts parameters, std::string Unit::*column, bool (*test)(const Unit&),
                        const char* what) {
    return {std::move(parameters), [=](const Circumstances& known) -> std::string {
                const auto fits = [&](const Unit& unit) {
                    return (known.member.empty() || same_name(unit.*column, known.member)) && test(unit);
                };
                if (std::ranges::any_of(known.system.units, fits)) return "";
                if (known.member.empty()) return fmt::format("the system has no unit with {}", what);
                if (column == &Unit::fuel) return fmt::format("no unit burns {}", folded(known.member));
                return fmt::format("no unit of {} has {}", known.member, what);
            }};
}

Prerequisite needs_plants(const ParameterSpec& scale, PlantKind kind) {
    const auto has_output = [kind](const std::vector<Plant>& plants) {
        return std::ranges::any_of(total_output_mw(plants, kind), [](double mw) { return mw != 0; });
    };
    return needs(
        {scale.name},
        [=](const Circumstances& known) {
            return has_output(known.system.plants) ||
                   std::ranges::any_of(known.system.weather_years, has_output, &WeatherYear::plants);
        },
        fmt::format("the system has no {} output under renewables", names_of_kind(kind).key));
}

bool has_inflow(const Circumstances& known) {
    return std::ranges::any_of(known.system.storage, [&](const Storage& store) {
        const Texts names{store.name, store.technology, known.system.zones[store.zone].name};
        return !store.inflow_mwh.empty() && (known.member.empty() || find_name(names, known.member));
    });
}

bool studies_temperature(const Circumstances& known) {
    const auto& loads = known.system.loads;
    return std::ranges::any_of(known.values(market::load_case), [&](const Value& name) {
        const auto chosen = is_empty(name) ? 0 : find_name(names_of(loads), to_text(name));
        return !chosen || loads[*chosen].follows_temperature();
    });
}

}  // namespace

bool Circumstances::may_be(const ParameterSpec& choice, std::string_view name) const {
    return std::ranges::any_of(values(choice),
                               [&](const Value& value) { return is_empty(value) || to_text(value) == name; });
}

bool Circumstances::may_be_above_zero(const ParameterSpec& number) const {
    return std::ranges::any_of(
        values(number), [](const Value& value) { return is_empty(value) || std::get<double>(value) > 0; });
}

Prerequisite needs(Texts parameters, std::function<bool(const Circumstances&)> is_met, std::string reason) {
    return {std::move(parameters),
            [is_met = std::move(is_met), reason = std::move(reason)](const Circumstances& known) {
                return is_met(known) ? std::string() : reason;
            }};
}

Prerequisite needs(Texts parameters, const ParameterSpec& other) {
    return needs(
        std::move(parameters), [other](const Circumstances& known) { return known.is_set(other); },
        fmt::format("it needs {}", other.name));
}

Prerequisite needs(Texts parameters, const ParameterSpec& other, const std::string& value) {
    return needs(
        std::move(parameters), [=](const Circumstances& known) { return known.may_be(other, value); },
        fmt::format("it needs {}: {}", other.name, value));
}

const std::vector<Prerequisite>& market_prerequisites() {
    using namespace market;
    using Known = const Circumstances&;
    // A capacity value's share is of the capacity behind the series.
    const auto needs_added = [](const ParameterSpec& capacity, const ParameterSpec& added) {
        return needs(
            {capacity.name},
            [added](Known known) { return known.is_set(added) || known.is_set({.name = "elcc_of"}); },
            "it needs " + added.name);
    };
    static const std::vector<Prerequisite> all{
        needs_plants(wind_scale, PlantKind::wind),
        needs_plants(solar_scale, PlantKind::solar),
        needs_added(wind_capacity_mw, added_wind_mw),
        needs_added(solar_capacity_mw, added_solar_mw),
        needs(
            {temperature_shift.name}, studies_temperature,
            "the load that is studied does not follow the temperature. Choose one that does with load_case"),
        needs_unit(
            {cost_scale.name}, &Unit::technology,
            [](const Unit& unit) { return unit.cost_per_mwh != 0 || unit.heat_rate != 0 || unit.operation; },
            "a cost"),
        needs_unit(
            {outage_scale.name}, &Unit::technology,
            [](const Unit& unit) { return unit.full_probability() < 1; }, "forced outages"),
        needs_unit(
            {capacity_scale.name}, &Unit::technology, [](const Unit& unit) { return unit.capacity_mw > 0; },
            "any capacity"),
        needs_unit(
            {fuel_price.name, fuel_price_scale.name}, &Unit::fuel,
            [](const Unit& unit) { return !unit.fuel.empty(); }, "a fuel"),
        needs_unit(
            {co2_price.name, co2_scale.name}, &Unit::technology,
            [](const Unit& unit) { return unit.co2_t_per_mwh != 0; }, "a co2_t_per_mwh"),
        needs(
            {co2_scale.name}, [](Known known) { return known.system.co2_price || known.is_set(co2_price); },
            "the system has no CO₂ price"),
        needs({added_unit_outage_rate.name, added_unit_mttr_h.name}, added_unit_mw),
        needs(
            {firm_cost_per_mwh.name},
            [](Known known) { return known.is_set(added_firm_mw) || known.is_set(added_unit_mw); },
            "it needs added_firm_mw or added_unit_mw"),
        needs(
            {storage_scale.name, storage_energy_scale.name},
            [](Known known) { return !known.system.storage.empty(); }, "the system has no storage"),
        needs({inflow_scale.name}, has_inflow, "the system has no inflow for it"),
        needs({added_battery_h.name, added_battery_efficiency.name}, added_battery_mw),
        needs(
            {link_scale.name}, [](Known known) { return !known.system.links.empty(); },
            "the system has no links"),
        needs(
            {transmission.name},
            [](Known known) { return known.system.zones.size() > 1 || !known.system.lines.empty(); },
            "the system is one node")};
    return all;
}

}  // namespace meritsweep
