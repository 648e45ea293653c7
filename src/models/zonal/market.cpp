#include "models/zonal/market.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <map>

#include "core/text.hpp"
#include "models/scenario_load.hpp"
#include "models/scenario_units.hpp"

namespace meritsweep::zonal {
namespace {

/// The chosen hours of a series, times `scale`; `otherwise` in every hour if there is no series.
Hourly part_of(const std::vector<double>& series, HourRange hours, double scale, double otherwise = 0) {
    Hourly part(hours.size(), otherwise);
    if (series.empty()) return part;
    for (std::size_t t = 0; t < part.size(); ++t) part[t] = series[hours.begin + t] * scale;
    return part;
}

/// The family's own factor, times that of each member that is among `names`.
double scale_for(const Parameters& parameters, const std::string& family,
                 const std::vector<std::string>& names) {
    double scale = parameters.number(family);
    for (const auto& member : parameters.members(family)) {
        if (std::ranges::count(names, member.name) > 0) scale *= std::get<double>(member.value);
    }
    return scale;
}

std::vector<std::string> link_names(const ZonalMarket& data, const Link& link) {
    return {link.name, data.zones[link.from].name, data.zones[link.to].name};
}

std::vector<std::string> store_names(const System& system, std::size_t store) {
    const auto& data = system.zonal->stores[store];
    return {system.storage[store].name, data.technology, system.zonal->zones[data.zone].name};
}

void check_name(const std::string& parameter, const std::string& name, std::vector<std::string> known,
                const std::string& subject) {
    if (std::ranges::count(known, name) > 0) return;
    std::ranges::sort(known);
    known.erase(std::unique(known.begin(), known.end()), known.end());
    throw ParameterError(parameter, fmt::format("{} names {}, but the system has no such {}.{}", parameter,
                                                name, subject, suggestion(name, known)));
}

void check_members(const Parameters& parameters, const std::string& family,
                   const std::vector<std::string>& known, const std::string& subject) {
    for (const auto& member : parameters.members(family)) {
        check_name(family + "." + member.name, member.name, known, subject);
    }
}

std::vector<Zone> scenario_zones(const System& system, const Parameters& parameters, HourRange hours) {
    const Load& load = chosen_load(system, parameters);
    const bool single = system.zonal->zones.size() == 1;
    std::vector<Zone> zones;
    for (const auto& data : system.zonal->zones) {
        Zone& zone = zones.emplace_back(Zone{.name = data.name});
        zone.load_mw = part_of(single ? load.mean_mw : *load.by_zone.find(zone.name), hours,
                               parameters.number("load_scale"));
        zone.observed_price = part_of(data.observed_price, hours, 1, std::nan(""));
        zone.observed_daily_price = part_of(data.observed_daily_price, hours, 1, std::nan(""));
        const auto add = [&](const char* technology, const Series& series, double scale) {
            if (single ? series.empty() : series.find(zone.name) == nullptr) return;
            zone.renewables.push_back(
                {technology, part_of(single ? series.total() : *series.find(zone.name), hours, scale)});
        };
        add(wind_technology, system.wind, parameters.number("wind_scale"));
        add(solar_technology, system.solar, parameters.number("solar_scale"));
        add(other_renewables_technology, system.other_renewables, 1);
    }
    return zones;
}

Hourly hourly_cost(const System& system, const Unit& unit, const Hourly& co2_price, HourRange hours) {
    const auto& row = system.zonal->unit_rows[unit.row];
    const bool burns_fuel = !unit.fuel.empty();
    Hourly cost = burns_fuel ? part_of(*system.fuel_prices.find(unit.fuel), hours, unit.heat_rate)
                             : Hourly(hours.size());
    for (std::size_t t = 0; t < cost.size(); ++t) {
        cost[t] += (burns_fuel ? unit.vom_per_mwh : unit.cost_per_mwh) +
                   row.co2_t_per_mwh * (co2_price[t] + system.zonal->zones[row.zone].co2_surcharge);
    }
    return cost;
}

void add_blocks(const System& system, const Parameters& parameters, Market& market) {
    const HourRange hours = market.hours;
    Hourly co2_price = parameters.has("co2_price") ? Hourly(hours.size(), parameters.number("co2_price"))
                                                   : part_of(system.zonal->co2_price, hours, 1);
    for (double& price : co2_price) price *= parameters.number("co2_scale");
    std::map<std::size_t, std::size_t> block_of_row;
    for (const Unit& unit : scenario_units(system, parameters)) {
        const auto& row = system.zonal->unit_rows[unit.row];
        const auto [place, is_first_copy] = block_of_row.try_emplace(unit.row, market.blocks.size());
        if (is_first_copy) {
            market.blocks.push_back({.technology = unit.technology.empty() ? unit.name : unit.technology,
                                     .zone = row.zone,
                                     .co2_t_per_mwh = row.co2_t_per_mwh,
                                     .must_run_mw = Hourly(hours.size()),
                                     .available_mw = Hourly(hours.size()),
                                     .cost_per_mwh = hourly_cost(system, unit, co2_price, hours)});
        }
        Block& block = market.blocks[place->second];
        block.installed_mw += unit.capacity_mw;
        const double offered_mw = unit.expected_capacity_mw();
        const Hourly available = part_of(row.availability, hours, offered_mw, offered_mw);
        const Hourly must_run =
            part_of(row.must_run_mw, hours, technology_scale(parameters, "capacity_scale", unit.technology),
                    unit.must_run_mw);
        for (std::size_t t = 0; t < hours.size(); ++t) {
            if (unit.is_planned_out(hours.begin + t)) continue;
            block.available_mw[t] += available[t];
            block.must_run_mw[t] += std::min(must_run[t], available[t]);
            if (must_run[t] > available[t] * (1 + 1e-9)) market.must_run_was_cut = true;
        }
    }
}

Store scenario_store(const System& system, const Parameters& parameters, std::size_t index, HourRange hours) {
    const auto& data = system.zonal->stores[index];
    const auto names = store_names(system, index);
    Store store{system.storage[index], data.technology, data.zone,
                part_of(data.inflow_mwh, hours, scale_for(parameters, "inflow_scale", names))};
    const double power_scale = scale_for(parameters, "storage_scale", names);
    const double energy_scale = power_scale * scale_for(parameters, "storage_energy_scale", names);
    store.plant.turbine_mw *= power_scale;
    store.plant.pump_mw *= power_scale;
    store.plant.energy_mwh *= energy_scale;
    store.plant.initial_mwh *= energy_scale;
    return store;
}

}  // namespace

Hourly Zone::net_demand_mw() const {
    Hourly net = load_mw;
    for (const Infeed& infeed : renewables) {
        for (std::size_t t = 0; t < net.size(); ++t) net[t] -= infeed.mw[t];
    }
    return net;
}

void check_market(const System& system, const Parameters& parameters) {
    const ZonalMarket& data = *system.zonal;
    if (data.misfit) throw InputError(*data.misfit);
    check_load_parameters(system, parameters);
    check_unit_parameters(system, parameters);

    std::vector<std::string> names;
    for (const Link& link : data.links) std::ranges::move(link_names(data, link), std::back_inserter(names));
    check_members(parameters, "link_scale", names, "link, or zone with a link");
    names.clear();
    for (std::size_t store = 0; store < data.stores.size(); ++store) {
        std::ranges::move(store_names(system, store), std::back_inserter(names));
    }
    for (const char* family : {"storage_scale", "storage_energy_scale", "inflow_scale"}) {
        check_members(parameters, family, names, "store, kind of store, or zone with a store");
    }
    if (!parameters.has("detail_zones")) return;
    names.clear();
    for (const auto& zone : data.zones) names.push_back(zone.name);
    for (const auto& name : parameters.list("detail_zones")) check_name("detail_zones", name, names, "zone");
}

Market scenario_market(const System& system, const Parameters& parameters) {
    check_market(system, parameters);
    const HourRange hours = chosen_hours(system, parameters);
    Market market{.hours = hours,
                  .zones = scenario_zones(system, parameters, hours),
                  .links = system.zonal->links,
                  .bid_spread = parameters.number("bid_spread"),
                  .curtailment_cost = parameters.number("curtailment_cost"),
                  .lost_load_cost = system.backstop.price};
    add_blocks(system, parameters, market);
    for (std::size_t store = 0; store < system.storage.size(); ++store) {
        market.stores.push_back(scenario_store(system, parameters, store, hours));
    }
    for (Link& link : market.links) {
        link.capacity_mw = part_of(link.capacity_mw, hours,
                                   scale_for(parameters, "link_scale", link_names(*system.zonal, link)));
    }
    return market;
}

}  // namespace meritsweep::zonal
