#include "scenario/bus_view.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <functional>
#include <limits>

#include "numerics/network_graph.hpp"
#include "scenario/zone_view.hpp"

namespace meritsweep {
namespace {

Operation free_operation(const Unit& unit) {
    Operation operation{.min_mw = unit.must_run_mw,
                        .max_mw = unit.capacity_mw,
                        .ramp_mw_per_h = unit.capacity_mw,
                        .must_run = unit.must_run_mw > 0};
    set_usual_flexibility(operation);
    operation.initial.on = operation.must_run;
    return operation;
}

/// A curve follows the price of its fuel as far as the fuel behind it is known.
void reprice_curve(const Unit& unit, std::size_t hour, Operation& operation) {
    const double dearer = unit.fuel_price ? value_at(unit.fuel_price, hour) - operation.fuel_price : 0;
    operation.cost_at_min_per_h +=
        dearer * operation.fuel_at_min_per_h + unit.co2_cost_at(hour) * operation.min_mw;
    for (auto& segment : operation.segments)
        segment.price += dearer * segment.heat_rate + unit.co2_cost_at(hour);
    for (auto& start : operation.start_costs) start.cost += dearer * start.fuel;
}

std::vector<Bus> buses_of(const System& system) {
    const std::size_t zones = system.zones_with_load();
    std::vector<Bus> buses = system.buses;
    for (std::size_t zone = 0; system.buses.empty() && zone < zones; ++zone)
        buses.push_back({zones == 1 ? "system" : system.zones[zone].name, zone, 1});
    for (Bus& bus : buses) {
        if (bus.zone >= zones) bus.zone = 0;  // It has no load.
    }
    return buses;
}

/// One bus's share of the wind or solar that goes to `added_zone`.
struct AddedPlant {
    PlantKind kind;
    std::size_t bus;
    double share;
};

std::vector<AddedPlant> added_plants(const Scenario& scenario) {
    const auto zone = scenario.added_zone();
    if (!zone || scenario.system().zones_with_load() == 1) return {};
    const std::vector<Bus> buses = buses_of(scenario.system());
    std::vector<AddedPlant> plants;
    for (const PlantKind kind : {PlantKind::wind, PlantKind::solar}) {
        for (std::size_t bus = 0; scenario.added_mw(kind) > 0 && bus < buses.size(); ++bus) {
            if (buses[bus].zone == zone && buses[bus].load_share > 0)
                plants.push_back({kind, bus, buses[bus].load_share});
        }
    }
    return plants;
}

}  // namespace

void check_buses(const Scenario& scenario) {
    if (const auto& fault = scenario.system().operation_fault) throw InputError(*fault);
    check_loads_have_zones(scenario.system());
    const auto& buses = scenario.system().buses;
    const auto islands = islands_of(buses.size(), branches_of(scenario.system().lines));
    for (std::size_t bus = 0; bus < buses.size(); ++bus) {
        if (islands[bus] == 0) continue;
        throw InputError(
            scenario.system().where,
            fmt::format("no path of lines joins bus {} to bus {}, and a unit commitment cannot clear "
                        "islands. Add a line, leave the bus out, or use the model zonal.",
                        buses[bus].name, buses.front().name));
    }
    for (const Plant& plant : scenario.plants()) {
        if (std::ranges::min(plant.forecast_mw) >= 0) continue;
        throw InputError(
            scenario.system().where,
            fmt::format(
                "the {} series {} falls below 0, but a plant on a network cannot. Set those hours to 0.",
                names_of_kind(plant.kind).key, plant.column));
    }
}

std::vector<double> added_bus_shares(const Scenario& scenario) {
    const std::vector<double> zone_shares = added_shares(scenario);
    std::vector<double> shares;
    for (const Bus& bus : buses_of(scenario.system()))
        shares.push_back(bus.load_share * zone_shares[bus.zone]);
    return shares;
}

BusView bus_view(const Scenario& scenario) {
    constexpr double unlimited = std::numeric_limits<double>::infinity();
    const System& system = scenario.system();
    const std::size_t zones = system.zones_with_load();
    BusView view{buses_of(system), system.lines, scenario.units()};
    for (std::size_t zone = 1; system.buses.empty() && zone < zones; ++zone)
        view.lines.push_back({system.zones[zone].name, {0, zone}, unlimited});
    for (Line& line : view.lines) {
        if (scenario.is_one_node()) line.capacity_mw = unlimited;
    }
    const auto bus_of = [&](const auto& member) {
        return !system.buses.empty() ? member.bus : member.zone < zones ? member.zone : 0;
    };
    for (const Plant& plant : scenario.plants()) {
        view.plants.push_back({.name = plant.name, .technology = plant.technology, .kind = plant.kind});
        view.plant_buses.push_back(bus_of(plant));
    }
    for (const auto& [kind, bus, share] : added_plants(scenario)) {
        const char* key = names_of_kind(kind).key;
        view.plants.push_back({.name = fmt::format("{} {} at {}", added_name, key, view.buses[bus].name),
                               .technology = key,
                               .kind = kind});
        view.plant_buses.push_back(bus);
    }
    for (std::size_t i = 0; i < view.units.size(); ++i) {
        view.units[i].bus = bus_of(view.units[i]);
        view.units[i].name = name_of_copy(view.units, i);
    }

    const std::vector<double> shares = added_bus_shares(scenario);
    spread_added(view.units, shares, [&](Unit& unit, std::size_t bus) {
        unit.bus = bus;
        unit.capacity_mw *= shares[bus];
        if (shares[bus] < 1) unit.name += " at " + view.buses[bus].name;
    });
    return view;
}

Operation operation_in(const Unit& unit, std::size_t hour) {
    Operation operation = unit.operation ? *unit.operation : free_operation(unit);
    if (unit.capacity_varies() || !unit.planned_outages.empty()) {
        if (!operation.has_curve) operation.min_mw = operation.own_min_mw;
        operation.must_run = false;
        operation.ceiling_mw = unit.is_planned_out(hour) ? 0 : unit.share_at(hour) * operation.max_mw;
        operation.floor_mw = std::min(unit.must_run_at(hour), operation.ceiling_mw);
    }
    if (operation.has_curve) {
        reprice_curve(unit, hour, operation);
    } else {
        const double width_mw = operation.max_mw - operation.min_mw;
        operation.cost_at_min_per_h += operation.min_mw * unit.cost_at(hour);
        if (width_mw > 0) operation.segments = {{width_mw, unit.cost_at(hour)}};
    }
    return operation;
}

std::size_t days_of_errors(const System& system) {
    return std::max<std::size_t>(system.timeline().hours / 24, 1);
}

Outlook outlook(const Scenario& scenario, HourRange hours, const std::optional<ErrorDraw>& draw) {
    const System& system = scenario.system();
    const std::size_t cycle_h = 24 * days_of_errors(system);
    // Errors and a user's scenarios are those of `first_mw`, the forecast in the files.
    const auto series = [&](const std::vector<double>& forecast_mw, const std::vector<double>& first_mw,
                            const Uncertainty& uncertainty, double most_mw, double scale) {
        std::vector<double> values_mw;
        for (std::size_t hour = hours.begin; hour < hours.end; ++hour) {
            double value_mw = forecast_mw[hour];
            if (draw && !uncertainty.scenarios_mw.empty() && hour < system.scenario_hours.end) {
                const double given_mw =
                    uncertainty.scenarios_mw[draw->scenario][hour - system.scenario_hours.begin];
                value_mw =
                    std::max(given_mw + (value_mw - first_mw[hour]), std::min({given_mw, value_mw, 0.0}));
            } else if (draw && system.scenario_count == 0 && !uncertainty.error_mw.empty()) {
                const std::size_t source =
                    (hour + 24 * draw->shift_days) % cycle_h % uncertainty.error_mw.size();
                value_mw = std::clamp(value_mw + uncertainty.error_mw[source], std::min(value_mw, 0.0),
                                      std::max(value_mw, most_mw));
            }
            values_mw.push_back(value_mw * scale);
        }
        return values_mw;
    };

    Outlook result;
    const Load& first = system.loads.front();
    for (std::size_t zone = 0; zone < system.zones_with_load(); ++zone) {
        result.load_mw.push_back(series(scenario.unscaled_load_mw(zone),
                                        first.by_zone.empty() ? first.mean_mw : first.by_zone.columns[zone],
                                        system.zones[zone].load_uncertainty,
                                        std::numeric_limits<double>::max(), scenario.load_scale()));
        const double added_mw = scenario.added_load_mw(zone);
        for (double& mw : result.load_mw.back()) mw += added_mw;
    }
    const std::vector<Plant>& plants = scenario.plants();
    const auto output_mw = [&](std::size_t p, double scale) {
        return series(plants[p].forecast_mw, plants[p].forecast_mw, plants[p].uncertainty,
                      plants[p].capacity_mw, scale);
    };
    const std::vector<AddedPlant> added = added_plants(scenario);
    const std::vector<double> scales = scenario.plant_scales();
    const std::vector<double> own = added.empty() ? scales : scenario.without(added_name).plant_scales();
    for (std::size_t p = 0; p < plants.size(); ++p) result.plant_mw.push_back(output_mw(p, own[p]));
    for (const AddedPlant& plant : added) {
        std::vector<double>& sum_mw = result.plant_mw.emplace_back(hours.size());
        for (std::size_t p = 0; p < plants.size(); ++p) {
            if (plants[p].kind == plant.kind)
                std::ranges::transform(sum_mw, output_mw(p, plant.share * (scales[p] - own[p])),
                                       sum_mw.begin(), std::plus());
        }
    }
    return result;
}

}  // namespace meritsweep
