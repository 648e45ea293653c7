#include "scenario/prerequisites.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <span>

#include "core/names.hpp"
#include "scenario/parameters.hpp"
#include "scenario/scales.hpp"

namespace meritsweep {
namespace {

/// Whether one of the units is left at some point.
bool outlasts_retirement(const Circumstances& known, const std::vector<const Unit*>& units) {
    const std::vector<Unit>& all = known.system.units;
    return std::ranges::any_of(known.values(market::retire), [&](const Value& text) {
        if (is_empty(text) || same_name(to_text(text), "none")) return true;
        try {
            const Texts retired = joined_names(
                market::retire.name, to_text(text),
                joined({names_among(all, &Unit::technology), names_among(all, &Unit::name)}), "unit");
            return std::ranges::any_of(units, [&](const Unit* unit) {
                return std::ranges::count(retired, unit->name) +
                           std::ranges::count(retired, unit->technology) ==
                       0;
            });
        } catch (const ParameterError&) {
            return true;  // The check of the points reports it.
        }
    });
}

/// A unit that passes the test, among those that the parameter's member names by this column.
Prerequisite needs_unit(Texts parameters, std::string Unit::*column, bool (*test)(const Unit&),
                        const char* what) {
    return {std::move(parameters), [=](const Circumstances& known) -> std::string {
                const auto fits = [&](const Unit& unit) {
                    return (known.member.empty() || same_name(unit.*column, known.member)) && test(unit);
                };
                std::vector<const Unit*> units;
                for (const Unit& unit : known.system.units) {
                    if (fits(unit)) units.push_back(&unit);
                }
                if (!units.empty())
                    return outlasts_retirement(known, units) ? ""
                                                             : "every unit that it applies to is retired";
                if (known.member.empty()) return fmt::format("the system has no unit with {}", what);
                if (column == &Unit::fuel) return fmt::format("no unit burns {}", folded(known.member));
                return fmt::format("no unit of {} has {}", known.member, what);
            }};
}

/// The factor of `NAME.X` is multiplied by that of `NAME`.
Prerequisite needs_family(const ParameterSpec& family) {
    return needs(
        {family.name},
        [family](const Circumstances& known) {
            return known.member.empty() || known.may_be_above_zero(family);
        },
        family.name + " is 0");
}

bool is_all_zero(std::span<const double> values) {
    return std::ranges::all_of(values, [](double value) { return value == 0; });
}

Prerequisite needs_plants(const ParameterSpec& scale, PlantKind kind) {
    const auto has_output = [kind](const std::vector<Plant>& plants) {
        return std::ranges::any_of(plants, [&](const Plant& plant) {
            return plant.kind == kind &&
                   !(is_all_zero(plant.forecast_mw) && is_all_zero(plant.uncertainty.error_mw) &&
                     std::ranges::all_of(plant.uncertainty.scenarios_mw, is_all_zero));
        });
    };
    return needs(
        {scale.name},
        [=](const Circumstances& known) {
            return has_output(known.system.plants) ||
                   std::ranges::any_of(known.system.weather_years, has_output, &WeatherYear::plants);
        },
        fmt::format("the system has no {} output under renewables", names_of_kind(kind).key));
}

/// Whether plants of this kind may make anything in the hours that are studied.
bool runs_in_hours(const Circumstances& known, PlantKind kind) {
    const System& system = known.system;
    // A market with a horizon plans past the last hour, and a capacity value is a share of the series' peak.
    const ParameterSpec horizon{.name = "horizon_h"};
    if (known.is_set(horizon) || !is_empty(known.values(horizon).front()) ||
        known.is_set({.name = "elcc_of"}) || !system.weather_years.empty() || system.loads.size() > 1)
        return true;
    return std::ranges::any_of(known.values(market::hours), [&](const Value& text) {
        if (is_empty(text)) return true;
        try {
            const HourRange hours = parse_hours(market::hours.name, to_text(text), system.timeline(),
                                                {0, system.timeline().hours});
            return std::ranges::any_of(system.plants, [&](const Plant& plant) {
                return plant.kind == kind &&
                       !is_all_zero(std::span(plant.forecast_mw).subspan(hours.begin, hours.size()));
            });
        } catch (const ParameterError&) {
            return true;  // The check of the points reports it.
        }
    });
}

Prerequisite needs_output_in_hours(Texts parameters, PlantKind kind) {
    return needs(
        std::move(parameters), [kind](const Circumstances& known) { return runs_in_hours(known, kind); },
        fmt::format("there is no {} output in the hours that are studied", names_of_kind(kind).key));
}

bool has_co2_price(const Circumstances& known) {
    if (known.is_set(market::co2_price)) return known.may_be_above_zero(market::co2_price);
    return known.system.co2_price && !is_all_zero(*known.system.co2_price);
}

bool has_inflow(const Circumstances& known) {
    return std::ranges::any_of(known.system.storage, [&](const Storage& store) {
        const Texts names{store.name, store.technology, known.system.zones[store.zone].name};
        return !is_all_zero(store.inflow_mwh) && (known.member.empty() || find_name(names, known.member));
    });
}

bool studies_temperature(const Circumstances& known) {
    if (known.reads_outage_rates && std::ranges::any_of(known.system.units, [](const Unit& unit) {
            return unit.outage_curve != nullptr;
        }))
        return true;
    const auto& loads = known.system.loads;
    return std::ranges::any_of(known.values(market::load_case), [&](const Value& name) {
        const auto chosen = is_empty(name) ? 0 : find_name(names_of(loads), to_text(name));
        return !chosen || loads[*chosen].follows_temperature();
    });
}

bool has_links_in_use(const Circumstances& known) {
    return std::ranges::any_of(known.system.links, [&](const Link& link) {
        if (link.is_of_lines) return known.may_be(market::transmission, "links");
        return link.from != link.to || known.may_be(market::transmission, "lines");
    });
}

/// A search for firm capacity adds some, too.
bool adds_capacity(const Circumstances& known) {
    return std::ranges::any_of(
        Texts{market::added_firm_mw.name, market::added_unit_mw.name, market::added_battery_mw.name,
              market::added_wind_mw.name, market::added_solar_mw.name, "elcc_of", "target_lole_h",
              "target_lole_days"},
        [&](const std::string& name) { return known.is_set({.name = name}); });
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
        needs_output_in_hours({wind_scale.name, added_wind_mw.name}, PlantKind::wind),
        needs_output_in_hours({solar_scale.name, added_solar_mw.name}, PlantKind::solar),
        needs_family(cost_scale),
        needs_family(capacity_scale),
        needs_family(outage_scale),
        needs_family(fuel_price_scale),
        needs_family(storage_scale),
        needs_family(storage_energy_scale),
        needs_family(inflow_scale),
        needs_family(link_scale),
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
            [](const Unit& unit) { return unit.full_probability() < 1 || unit.outage_rates; },
            "forced outages"),
        needs_unit(
            {capacity_scale.name}, &Unit::technology, [](const Unit& unit) { return unit.capacity_mw > 0; },
            "any capacity"),
        needs_unit(
            {fuel_price.name, fuel_price_scale.name}, &Unit::fuel,
            [](const Unit& unit) { return !unit.fuel.empty(); }, "a fuel"),
        needs_unit(
            {co2_price.name, co2_scale.name}, &Unit::technology,
            [](const Unit& unit) { return unit.co2_t_per_mwh != 0; }, "a co2_t_per_mwh"),
        needs({co2_scale.name}, has_co2_price, "the system has no CO₂ price other than 0"),
        needs(
            {co2_price.name}, [](Known known) { return known.may_be_above_zero(co2_scale); },
            "co2_scale is 0"),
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
        needs({link_scale.name}, has_links_in_use,
              "no link is in use. Links that stand in for lines need transmission: links, and those within a "
              "zone need transmission: lines"),
        needs(
            {added_zone.name}, [](Known known) { return known.system.zones_with_load() > 1; },
            "the system has one zone"),
        needs({added_zone.name}, adds_capacity,
              "it needs added_firm_mw, added_unit_mw, added_battery_mw, added_wind_mw or added_solar_mw"),
        needs(
            {added_zone.name},
            [](Known known) {
                return known.may_be(transmission, "links") || known.may_be(transmission, "lines");
            },
            "the zones are one node, unless transmission says otherwise"),
        needs(
            {transmission.name},
            [](Known known) {
                const bool has_stores =
                    !known.system.storage.empty() || known.may_be_above_zero(added_battery_mw);
                return known.system.zones.size() > 1 || known.system.buses.size() > 1 ||
                       (has_stores && known.stores_need_transmission);
            },
            "the system is one node")};
    return all;
}

}  // namespace meritsweep
