#include "scenario/scenario.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <map>
#include <span>

#include "core/fields.hpp"
#include "core/names.hpp"
#include "scenario/scales.hpp"
#include "system/load_model.hpp"

namespace meritsweep {
namespace {

struct RenewableParameters {
    PlantKind kind;
    const RealParameter* scale;
    const RealParameter* added_mw;
    const OptionalParameter* capacity_mw;
};

/// By kind of plant. No parameter changes the others.
constexpr std::array<RenewableParameters, 2> renewable_parameters{
    {{PlantKind::wind, &market::wind_scale, &market::added_wind_mw, &market::wind_capacity_mw},
     {PlantKind::solar, &market::solar_scale, &market::added_solar_mw, &market::solar_capacity_mw}}};

const RenewableParameters& parameters_of(PlantKind kind) {
    return renewable_parameters.at(static_cast<std::size_t>(kind));
}

Texts load_zone_names(const System& system) {
    return names_of(std::span(system.zones).first(system.zones_with_load()));
}

double rated_mw_of_lines(const std::vector<Link>& links) {
    std::map<std::string, std::array<double, 2>> peaks_mw;
    for (const Link& link : links)
        peaks_mw[link.line].at(link.from < link.to ? 0 : 1) += std::ranges::max(link.capacity_mw);
    double sum_mw = 0;
    for (const auto& [line, each_way_mw] : peaks_mw) {
        if (const double mw = std::ranges::max(each_way_mw); std::isfinite(mw)) sum_mw += mw;
    }
    return sum_mw;
}

void remove_line(const std::string& name, std::vector<Link>& links) {
    auto named = std::ranges::find(links, name, &Link::line);
    if (named == links.end()) named = std::ranges::find(links, name, &Link::name);
    if (named == links.end()) return;
    std::erase_if(links, [line = named->line](const Link& link) { return link.line == line; });
}

}  // namespace

void Scenario::check() const {
    for (const Scenario& year : weather_years()) year.check_load();
    check_units();
    check_stores_and_links();
    check_members(
        *parameters_, market::added_load_mw, [&] { return load_zone_names(*system_); }, "zone");
    added_zone();
    for (const auto& [kind, scale, added, capacity] : renewable_parameters) {
        if (added_mw(kind) == 0 || peak_mw(kind) > 0) continue;
        throw ParameterError(added->name,
                             fmt::format("{0} is set, but the system has no {1} output to give it a shape. "
                                         "Add renewables: {{{1}: FILE}} to the system file.",
                                         added->name, names_of_kind(kind).key));
    }
    if (value(market::scarcity_scale) != 1 && system_->scarcity_curve.empty()) {
        throw ParameterError(
            market::scarcity_scale.name,
            "scarcity_scale is set, but the system has no scarcity_curve. Add one to its file.");
    }
}

void Scenario::check_load() const {
    const bool has_own_load = year_ != nullptr && year_->load;
    if (has_own_load && value(market::load_case)) {
        throw ParameterError(
            market::load_case.name,
            "load_case is set, but the loads come from weather_years. Leave one of the two out.");
    }
    try {
        hours();
    } catch (const ParameterError& error) {
        if (!has_own_load) throw;
        throw ParameterError(market::hours.name,
                             fmt::format("in the weather year {}, {}", year_->name, error.what()));
    }

    const auto has_curve = [](const Unit& unit) { return unit.outage_curve != nullptr; };
    if (value(market::temperature_shift) == 0 || std::ranges::any_of(system_->units, has_curve) ||
        (!has_own_load && std::ranges::any_of(system_->loads, &Load::follows_temperature)))
        return;
    throw ParameterError(market::temperature_shift.name,
                         "temperature_shift would change nothing: it needs a load with a fit whose model is "
                         "regression or arima, or outage_rates by_temperature.");
}

std::vector<Scenario> Scenario::weather_years() const {
    if (!has_weather_years()) return {*this};
    std::vector<Scenario> years(system_->weather_years.size(), *this);
    for (std::size_t i = 0; i < years.size(); ++i) years[i].year_ = &system_->weather_years[i];
    return years;
}

Scenario Scenario::in_no_weather_year() const {
    Scenario own = *this;
    own.year_ = nullptr;
    return own;
}

Scenario Scenario::without(std::string resource) const {
    Scenario rest = *this;
    rest.without_ = std::move(resource);
    return rest;
}

std::vector<std::string> Scenario::resource_names() const {
    Texts names = names_but_of_links();
    if (!system_->links.empty()) add_name(names, "links");
    for (const Link& link : system_->links) {
        add_name(names, link.line);
        // Its name would promise less than the line that it stands for.
        const auto runs_beside = [&](const Link& other) {
            return other.line == link.line && other.from == link.from;
        };
        if (std::ranges::count_if(system_->links, runs_beside) == 1) add_name(names, link.name);
    }
    return names;
}

Texts Scenario::names_but_of_links() const {
    Texts names{added_name, "storage"};
    for (const Scenario& year : weather_years()) {
        for (const Plant& plant : year.plants()) {
            add_name(names, names_of_kind(plant.kind).key);
            add_name(names, plant.column);
        }
    }
    return joined({names, names_of(system_->storage), names_among(system_->units, &Unit::technology),
                   names_among(system_->units, &Unit::name)});
}

double Scenario::rated_mw() const {
    double sum = total_capacity_mw(units());
    for (const auto& store : stores()) sum += store.turbine_mw;
    for (const auto& names : plant_kinds) {
        const auto given =
            names.kind == PlantKind::other ? std::nullopt : value(*parameters_of(names.kind).capacity_mw);
        sum += kind_scale(names.kind) *
               (given.value_or(peak_mw(names.kind)) - (without_.empty() ? 0 : peak_mw(names.kind, without_)));
    }
    return sum + rated_mw_of_lines(links());
}

const Load& Scenario::load() const {
    if (year_ != nullptr && year_->load) return *year_->load;
    const auto name = value(market::load_case);
    if (!name) return system_->loads.front();
    const auto known = names_of(system_->loads);
    if (const auto position = find_name(known, *name)) return system_->loads[*position];
    throw ParameterError(
        market::load_case.name,
        fmt::format("load_case is \"{}\", but the system has no load of that name.{}", *name,
                    known.front().empty() ? " Name its loads under `loads:`." : suggestion(*name, known)));
}

HourRange Scenario::hours() const {
    const HourRange all{0, timeline().hours};
    const auto text = value(market::hours);
    return text && !same_name(*text, "all") ? parse_hours(market::hours.name, *text, timeline(), all) : all;
}

std::vector<double> Scenario::unscaled_load_mw(std::optional<std::size_t> zone) const {
    const Load& own = load();
    if (zone && system_->zones_with_load() > 1) return *own.by_zone.find(system_->zones[*zone].name);
    if (!own.fitted) return own.mean_mw;
    std::vector<double> mean_mw;
    for (const double mw : own.fitted->mean_mw(value(market::temperature_shift)))
        mean_mw.push_back(own.fitted->scale * mw);
    return mean_mw;
}

double Scenario::added_load_mw(std::optional<std::size_t> zone) const {
    const double zones = zone ? 1 : static_cast<double>(system_->zones_with_load());
    double sum_mw = zones * value(market::added_load_mw);
    for (const auto& [name, mw] : parameters_->members(market::added_load_mw)) {
        if (!zone || same_name(name, system_->zones[*zone].name)) sum_mw += mw;
    }
    return sum_mw;
}

std::optional<std::size_t> Scenario::added_zone() const {
    const auto name = value(market::added_zone);
    if (!name) return std::nullopt;
    return require_name(market::added_zone.name, *name, load_zone_names(*system_), "zone");
}

double Scenario::added_mw(PlantKind kind) const {
    return without_ == added_name ? 0 : value(*parameters_of(kind).added_mw);
}

double Scenario::kind_scale(PlantKind kind) const {
    if (without_ == names_of_kind(kind).key) return 0;
    if (kind == PlantKind::other) return 1;
    const double scale = value(*parameters_of(kind).scale);
    return added_mw(kind) == 0
               ? scale
               : scale + added_mw(kind) / value(*parameters_of(kind).capacity_mw).value_or(peak_mw(kind));
}

std::vector<double> Scenario::plant_scales() const {
    std::map<PlantKind, double> by_kind;
    std::vector<double> scales;
    for (const Plant& plant : plants()) {
        if (!by_kind.contains(plant.kind)) by_kind[plant.kind] = kind_scale(plant.kind);
        scales.push_back(!without_.empty() && plant.column == without_ ? 0 : by_kind[plant.kind]);
    }
    return scales;
}

std::vector<double> Scenario::plant_scales_in(std::size_t zone) const {
    const auto chosen = added_zone();
    std::vector<double> scales = plant_scales();
    for (std::size_t p = 0; p < scales.size(); ++p) {
        const Plant& plant = plants()[p];
        const bool is_moved = chosen && scales[p] > 0 && plant.kind != PlantKind::other;
        const double own = is_moved ? value(*parameters_of(plant.kind).scale) : scales[p];
        scales[p] = (plant.zone == zone ? own : 0) + (chosen == zone ? scales[p] - own : 0);
    }
    return scales;
}

/// The highest output in any weather year, as it is in the files: of one column, or of all together.
double Scenario::peak_mw(PlantKind kind, const std::string& column) const {
    double peak = 0;
    for (const Scenario& year : weather_years()) {
        for (const double mw : total_output_mw(year.plants(), kind, column)) peak = std::max(peak, mw);
    }
    return peak;
}

std::vector<ScarcityStep> Scenario::scarcity_curve() const {
    const double scale = value(market::scarcity_scale);
    std::vector<ScarcityStep> curve = scale > 0 ? system_->scarcity_curve : std::vector<ScarcityStep>();
    for (auto& step : curve) step.adder *= scale;
    return curve;
}

void Scenario::check_stores_and_links() const {
    const auto& zones = system_->zones;
    const auto link_names = [&] {
        Texts names;
        for (const Link& link : system_->links)
            names.insert(names.end(), {link.name, zones[link.from].name, zones[link.to].name});
        return names;
    };
    const auto store_names = [&] {
        Texts names;
        for (const Storage& store : system_->storage)
            names.insert(names.end(), {store.name, store.technology, zones[store.zone].name});
        return names;
    };
    check_members(*parameters_, market::link_scale, link_names, "link, or zone with a link");
    for (const auto* family :
         {&market::storage_scale, &market::storage_energy_scale, &market::inflow_scale}) {
        check_members(*parameters_, *family, store_names, "store, kind of store, or zone with a store");
    }
}

std::vector<Storage> Scenario::stores() const {
    if (without_ == "storage" || !use_->reads(Feature::storage)) return {};
    const Scales powers(*parameters_, market::storage_scale);
    const Scales sizes(*parameters_, market::storage_energy_scale);
    const Scales inflows(*parameters_, market::inflow_scale);
    std::vector<Storage> all = system_->storage;
    for (Storage& store : all) {
        const auto scale = [&](const Scales& scales) {
            return scales.of({store.name, store.technology, system_->zones[store.zone].name});
        };
        store.turbine_mw *= scale(powers);
        store.pump_mw *= scale(powers);
        store.energy_mwh *= scale(powers) * scale(sizes);
        store.initial_mwh *= scale(powers) * scale(sizes);
        if (!use_->reads(Feature::inflow)) store.inflow_mwh.clear();
        if (!use_->reads(Feature::storage_outages)) store.failures = {};
        const double inflow_scale = scale(inflows);
        for (double& mwh : store.inflow_mwh) mwh *= inflow_scale;
    }
    if (const double power_mw = value(market::added_battery_mw); power_mw > 0) {
        const double energy_mwh = power_mw * value(market::added_battery_h);
        all.push_back({.name = added_name,
                       .turbine_mw = power_mw,
                       .pump_mw = power_mw,
                       .energy_mwh = energy_mwh,
                       .efficiency = value(market::added_battery_efficiency),
                       .initial_mwh = energy_mwh,
                       .is_added = true});
    }
    if (!without_.empty()) std::erase_if(all, [&](const Storage& store) { return store.name == without_; });
    return all;
}

std::vector<Link> Scenario::links() const {
    if (is_one_node()) return {};
    const Scales scales(*parameters_, market::link_scale);
    std::vector<Link> all = system_->links;
    std::erase_if(all,
                  [&](const Link& link) { return is_by_bus() ? link.is_of_lines : link.from == link.to; });
    for (Link& link : all) {
        const double scale =
            scales.of({link.name, system_->zones[link.from].name, system_->zones[link.to].name});
        for (double& capacity_mw : link.capacity_mw) capacity_mw = scale == 0 ? 0 : capacity_mw * scale;
        if (!use_->reads(Feature::link_losses)) link.loss = 0;
        if (!use_->reads(Feature::link_outages)) link.failures = {};
    }
    if (without_.empty() || std::ranges::count(names_but_of_links(), without_) > 0) return all;
    if (without_ == "links") return {};
    remove_line(without_, all);
    return all;
}

}  // namespace meritsweep
