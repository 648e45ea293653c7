#include <fmt/format.h>

#include <algorithm>
#include <functional>
#include <map>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "core/fields.hpp"
#include "core/names.hpp"
#include "scenario/bus_view.hpp"
#include "scenario/merit_order.hpp"
#include "scenario/scales.hpp"
#include "scenario/scenario.hpp"

namespace meritsweep {

// The part of Scenario that makes the units.
namespace {

SharedSeries times(const SharedSeries& series, double scale) {
    if (!series || scale == 1) return series;
    std::vector<double> values = *series;
    for (double& value : values) value *= scale;
    return shared_series(std::move(values));
}

bool is_none(const std::optional<std::string>& text) {
    return !text || same_name(*text, "none");
}

void retire_units(const std::optional<std::string>& text, std::vector<Unit>& units) {
    if (is_none(text)) return;
    const Texts known = joined({names_among(units, &Unit::technology), names_among(units, &Unit::name)});
    for (const auto& name :
         joined_names(market::retire.name, text.value_or(""), known, "unit or technology")) {
        std::erase_if(units, [&](const Unit& unit) { return unit.name == name || unit.technology == name; });
    }
}

void merge_owners(const std::optional<std::string>& text, std::vector<Unit>& units) {
    const Texts known = names_among(units, &Unit::owner);
    std::map<std::string, std::string> firms;
    for (const auto& group : split(text.value_or(""), ';')) {
        if (trimmed(group).empty()) continue;
        const Texts owners = joined_names(market::merge.name, group, known, "owner");
        for (const auto& owner : owners) {
            if (firms.emplace(owner, join(owners, "+")).second) continue;
            throw ParameterError(
                market::merge.name,
                fmt::format("merge names {} twice, but an owner can join only one firm.", owner));
        }
    }
    for (Unit& unit : units) {
        if (const auto firm = firms.find(unit.owner); firm != firms.end()) unit.owner = firm->second;
    }
}

/// By the fuel's name in the system. A price that holds for all hours is a series of one value.
std::map<std::string, SharedSeries> fuel_prices(const System& system, const Parameters& parameters) {
    const Scales scales(parameters, market::fuel_price_scale);
    std::map<std::string, SharedSeries> prices;
    for (const auto& [name, own] : system.fuels) {
        SharedSeries price = own;
        for (const auto& [fuel, given] : parameters.members(market::fuel_price)) {
            if (same_name(fuel, name)) price = shared_series({given});
        }
        prices[name] = times(price, scales.of({name}));
    }
    return prices;
}

void check_outage_scale(const Scales& outages, const Unit& unit) {
    const double outage = outages.of({unit.technology});
    const double rate =
        unit.outage_rates ? std::ranges::max(*unit.outage_rates) : 1 - unit.full_probability();
    if (rate * outage <= 1 + 1e-12) return;
    const std::string name =
        market::outage_scale.name + (outage == outages.of({}) ? "" : "." + unit.technology);
    throw ParameterError(
        name, fmt::format("{} multiplies the {}outage rate of {} ({:.4g}) by {:.6g}, "
                          "which takes it past 1. The most it can bear is {:.6g}.",
                          name, unit.outage_rates ? "highest " : "", unit.name, rate, outage, 1 / rate));
}

/// Units that share a series before a change share one after it.
void shift_outage_temperatures(double shift, std::vector<Unit>& units) {
    std::map<const OutageCurve*, SharedSeries> shifted;
    for (Unit& unit : units) {
        if (shift == 0 || !unit.outage_curve) continue;
        SharedSeries& rates = shifted[unit.outage_curve.get()];
        if (!rates) rates = unit.outage_curve->hourly_rates(shift);
        unit.outage_rates = rates;
    }
}

void scale_outages(const Parameters& parameters, std::vector<Unit>& units) {
    const Scales outages(parameters, market::outage_scale);
    std::map<std::pair<SharedSeries, double>, SharedSeries> scaled_series;
    for (auto& unit : units) {
        const double outage = outages.of({unit.technology});
        if (outage == 1) continue;
        if (unit.outage_rates && outage > 0) {
            // Its own rates now only give the proportions of its states, so they stay.
            SharedSeries& rates = scaled_series[{unit.outage_rates, outage}];
            if (!rates) {
                check_outage_scale(outages, unit);
                std::vector<double> values = *unit.outage_rates;
                for (double& rate : values) rate = std::min(1.0, rate * outage);
                rates = shared_series(std::move(values));
            }
            unit.outage_rates = rates;
            continue;
        }
        check_outage_scale(outages, unit);
        unit.outage_rates = nullptr;
        unit.outage_rate = std::min(1.0, unit.outage_rate * outage);
        for (auto& state : unit.derated_states) state.probability *= outage;
    }
}

/// A rate that is the same in every hour is just the unit's own, for which there is an exact frequency.
void fix_steady_outage_rates(std::vector<Unit>& units) {
    std::map<SharedSeries, bool> is_steady;
    for (Unit& unit : units) {
        if (!unit.outage_rates) continue;
        const std::vector<double>& rates = *unit.outage_rates;
        const auto [known, is_new] = is_steady.try_emplace(unit.outage_rates);
        if (is_new) known->second = std::ranges::adjacent_find(rates, std::not_equal_to()) == rates.end();
        if (known->second) unit.fix_outage_rate(rates.front());
    }
}

void scale_units(const Parameters& parameters, std::vector<Unit>& units) {
    const Scales costs(parameters, market::cost_scale);
    const Scales capacities(parameters, market::capacity_scale);
    for (auto& unit : units) {
        const double cost = costs.of({unit.technology});
        const double capacity = capacities.of({unit.technology});
        unit.cost_per_mwh *= cost;
        unit.heat_rate *= cost;
        unit.capacity_mw *= capacity;
        unit.must_run_mw *= capacity;
        unit.must_run = times(unit.must_run, capacity);
        for (auto& state : unit.derated_states) state.capacity_mw *= capacity;
        if (unit.operation)
            unit.operation = std::make_shared<const Operation>(scaled(*unit.operation, capacity, cost));
    }
}

void withhold_unread(const FeatureUse& use, std::vector<Unit>& units) {
    const auto unless = [&](Feature feature, const auto& clear) {
        if (!use.reads(feature)) std::ranges::for_each(units, clear);
    };
    unless(Feature::fuel_prices, [](Unit& unit) { unit.fuel_price = nullptr; });
    unless(Feature::co2, [](Unit& unit) { unit.co2_price = nullptr; });
    unless(Feature::planned_outages, [](Unit& unit) { unit.planned_outages.clear(); });
    unless(Feature::availability, [](Unit& unit) { unit.availability = nullptr; });
    unless(Feature::outage_rates, [](Unit& unit) {
        unit.outage_rates = nullptr;
        unit.outage_curve = nullptr;
    });
    unless(Feature::commitment, [](Unit& unit) { unit.operation = nullptr; });
    unless(Feature::must_run, [](Unit& unit) {
        unit.must_run = nullptr;
        unit.must_run_mw = 0;
    });
}

/// In each hour, the cost of the dearest unit or of the top of any cost curve, and at least 0.
SharedSeries dearest_costs(const std::vector<Unit>& units, std::size_t hours) {
    std::vector<double> costs(hours);
    for (const Period& period : alike_hours(units, {0, hours})) {
        double dearest = 0;
        for (const Unit& unit : units) {
            if (unit.capacity_mw == 0) continue;
            dearest = std::max(dearest, unit.cost_at(period.front()));
            if (unit.operation && unit.operation->has_curve && !unit.operation->segments.empty())
                dearest = std::max(dearest, operation_in(unit, period.front()).segments.back().price);
        }
        for (const std::size_t hour : period) costs[hour] = dearest;
    }
    if (std::ranges::min(costs) == std::ranges::max(costs)) costs.resize(1);
    return shared_series(std::move(costs));
}

}  // namespace

bool Scenario::has_merger() const {
    return !is_before_merger_ && !is_none(value(market::merge));
}

Scenario Scenario::before_merger() const {
    Scenario before = *this;
    before.is_before_merger_ = true;
    return before;
}

void Scenario::check_units() const {
    const auto technologies = [&] { return names_among(system_->units, &Unit::technology); };
    const auto fuels = [&] { return names_of(system_->fuels); };
    for (const auto* family : {&market::cost_scale, &market::capacity_scale, &market::outage_scale})
        check_members(*parameters_, *family, technologies, "technology");
    check_members(*parameters_, market::fuel_price, fuels, "fuel");
    check_members(*parameters_, market::fuel_price_scale, fuels, "fuel");
    const Scales outages(*parameters_, market::outage_scale);
    const bool may_pass_one =
        outages.may_exceed_one() && std::ranges::any_of(system_->units, [&](const Unit& unit) {
            return (unit.outage_rates ? 1 : 1 - unit.full_probability()) * outages.of({unit.technology}) > 1;
        });
    const bool lacks_a_price =
        std::ranges::any_of(system_->fuels, [](const Fuel& fuel) { return !fuel.price; });
    if (may_pass_one || lacks_a_price || value(market::retire) || value(market::merge)) units_but_firm();
    for (const Scenario& year : weather_years()) {
        if (year.has_own_outages() && outages.may_exceed_one()) year.units_but_firm();
    }
}

std::vector<Unit> Scenario::units_but_firm() const {
    std::vector<Unit> units;
    units.reserve(system_->units.size() + 2);
    units.assign(system_->units.begin(), system_->units.end());
    for (std::size_t i = 0; has_own_outages() && i < units.size(); ++i) {
        units[i].outage_rates = year_->outages[i].outage_rates;
        units[i].outage_curve = year_->outages[i].outage_curve;
    }
    if (has_merger()) merge_owners(value(market::merge), units);
    retire_units(value(market::retire), units);
    const auto fuels = fuel_prices(*system_, *parameters_);
    const auto given_co2 = value(market::co2_price);
    const SharedSeries co2 =
        times(given_co2 ? shared_series({*given_co2}) : system_->co2_price, value(market::co2_scale));
    for (Unit& unit : units) {
        if (unit.co2_t_per_mwh != 0) unit.co2_price = co2;
        if (unit.fuel.empty() || !use_->reads(Feature::fuel_prices)) continue;
        unit.fuel_price = fuels.at(unit.fuel);
        if (!unit.fuel_price)
            throw InputError(system_->where, fmt::format("{} burns {}, but fuel_prices has no price for it.",
                                                         unit.name, unit.fuel));
    }
    withhold_unread(*use_, units);
    scale_units(*parameters_, units);
    shift_outage_temperatures(value(market::temperature_shift), units);
    scale_outages(*parameters_, units);
    fix_steady_outage_rates(units);

    add_unit({.name = added_name,
              .capacity_mw = value(market::added_unit_mw),
              .outage_rate = value(market::added_unit_outage_rate),
              .mttr_h = value(market::added_unit_mttr_h)},
             units);
    if (!without_.empty())
        std::erase_if(units,
                      [&](const Unit& unit) { return unit.name == without_ || unit.technology == without_; });
    return units;
}

std::vector<Unit> Scenario::units() const {
    std::vector<Unit> units = units_but_firm();
    add_unit({.name = "Added firm capacity", .capacity_mw = firm_mw()}, units);
    return units;
}

void Scenario::add_unit(Unit unit, std::vector<Unit>& units) const {
    if (unit.capacity_mw == 0) return;
    unit.is_added = true;
    unit.row = units.empty() ? 0 : units.back().row + 1;
    if (const auto cost = value(market::firm_cost_per_mwh)) {
        unit.cost_per_mwh = *cost;
    } else if (use_->reads(Feature::costs)) {
        unit.runs_last = true;
        unit.heat_rate = 1;
        unit.fuel_price = dearest_costs(units, timeline().hours);
    }
    units.push_back(std::move(unit));
}

}  // namespace meritsweep
