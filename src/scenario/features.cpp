#include "scenario/features.hpp"

#include <algorithm>
#include <utility>

namespace meritsweep {
namespace {

Texts key_if(bool is_present, const char* key) {
    return is_present ? Texts{key} : Texts{};
}

template <class Items, class Test>
Texts key_if_any(const Items& items, const Test& test, const char* key) {
    return key_if(std::ranges::any_of(items, test), key);
}

bool may_fail(const Unit& unit) {
    return unit.full_probability() < 1;
}

Texts forecast_error_keys(const System& system) {
    if (system.scenario_count > 0) return {"network.scenarios"};
    const bool of_load = std::ranges::any_of(
        system.zones, [](const Zone& zone) { return !zone.load_uncertainty.error_mw.empty(); });
    return key_if(
        of_load || std::ranges::any_of(
                       system.plants, [](const Plant& plant) { return !plant.uncertainty.error_mw.empty(); }),
        "network.actual");
}

Texts must_run_keys(const System& system) {
    Texts keys = key_if_any(
        system.units, [](const Unit& unit) { return unit.must_run_mw > 0; }, "must_run_mw");
    if (std::ranges::any_of(system.units, [](const Unit& unit) { return unit.must_run != nullptr; }))
        keys.emplace_back("must_run");
    return keys;
}

}  // namespace

const std::vector<FeatureSpec>& all_features() {
    using namespace market;
    constexpr Stage costly = Stage::costly;  // These leave the fleet as it is.
    static const std::vector<FeatureSpec> features{
        {"load, renewables and capacity",
         [](const System&) { return Texts{"units"}; },
         {load_scale.at(costly), wind_scale.at(costly), solar_scale.at(costly), temperature_shift, load_case,
          hours, capacity_scale, retire, added_firm_mw, added_unit_mw, added_wind_mw.at(costly),
          wind_capacity_mw.at(costly), added_solar_mw.at(costly), solar_capacity_mw.at(costly)}},
        {"a profile's spread, `sd_mw`",
         [](const System& s) {
             return key_if_any(
                 s.loads,
                 [](const Load& load) { return !load.sd_mw.empty() && std::ranges::max(load.sd_mw) > 0; },
                 "sd_mw");
         }},
        {"`weather_years`",
         [](const System& s) { return key_if(!s.weather_years.empty(), "weather_years"); }},
        {"forecast errors and scenarios", forecast_error_keys},
        {"costs", [](const System&) { return Texts{"cost_per_mwh"}; }, {cost_scale, firm_cost_per_mwh}},
        {"hourly `fuel_prices`",
         [](const System& s) {
             return key_if_any(
                 s.units, [](const Unit& unit) { return !unit.fuel.empty(); }, "fuel_prices");
         },
         {fuel_price, fuel_price_scale}},
        {"hourly `co2_price`",
         [](const System& s) {
             return key_if_any(
                 s.units, [](const Unit& unit) { return unit.co2_t_per_mwh != 0; }, "co2_t_per_mwh");
         },
         {co2_price, co2_scale}},
        {"forced outages and `unit_states`",
         [](const System& s) { return key_if_any(s.units, may_fail, "forced_outage_rate"); },
         {outage_scale, added_unit_outage_rate}},
        {"repair times, `mttr_h`",
         [](const System& s) {
             return key_if_any(
                 s.units, [](const Unit& unit) { return unit.mttr_h > 0; }, "mttr_h");
         },
         {added_unit_mttr_h}},
        {"`planned_outages`",
         [](const System& s) {
             return key_if_any(
                 s.units, [](const Unit& unit) { return !unit.planned_outages.empty(); }, "planned_outages");
         }},
        {"`availability`",
         [](const System& s) {
             return key_if_any(
                 s.units, [](const Unit& unit) { return unit.availability != nullptr; }, "availability");
         }},
        {"must-run output", must_run_keys},
        {"start costs, ramps, minimum output and `cost_curves`",
         [](const System& s) { return s.operation_keys; }},
        {"`owner`",
         [](const System& s) {
             return key_if_any(
                 s.units, [](const Unit& unit) { return !unit.owner.empty(); }, "owner");
         },
         {merge}},
        {"`flexible`",
         [](const System& s) {
             return key_if_any(
                 s.units, [](const Unit& unit) { return !unit.flexible; }, "flexible");
         }},
        {"`storage`",
         [](const System& s) { return key_if(!s.storage.empty(), "storage"); },
         {storage_scale.at(costly), storage_energy_scale.at(costly), added_battery_mw.at(costly),
          added_battery_h.at(costly), added_battery_efficiency.at(costly)}},
        {"`inflow`",
         [](const System& s) {
             return key_if_any(
                 s.storage, [](const Storage& store) { return !store.inflow_mwh.empty(); }, "inflow");
         },
         {inflow_scale}},
        {"`links`",
         [](const System& s) {
             return key_if_any(
                 s.links, [](const Link& link) { return !link.is_of_lines; }, "links");
         },
         {link_scale}},
        {"DC power flow on `lines`",
         [](const System& s) { return key_if(!s.lines.empty(), "network.lines"); }},
        {"spinning `reserve`",
         [](const System& s) { return key_if(!s.reserve_mw.empty(), "network.reserve"); }},
        {"`scarcity_curve`",
         [](const System& s) { return key_if(!s.scarcity_curve.empty(), "scarcity_curve"); },
         {scarcity_scale}},
        {"the backstop's `capacity_mw`",
         [](const System& s) { return key_if(s.backstop.capacity_mw > 0, "backstop.capacity_mw"); }},
        {"`observed_price` and `zone_prices`",
         [](const System& s) {
             return key_if(!s.observed_price.empty(), s.observed_by_zone ? "zone_prices" : "observed_price");
         }},
        {"`observed_generation`",
         [](const System& s) { return key_if(!s.observed_generation.empty(), "observed_generation"); }}};
    return features;
}

const Condition* FeatureUse::condition(Feature feature) const {
    const auto found = std::ranges::find(read, feature, &Reading::feature);
    return found == read.end() ? nullptr : &found->only_with;
}

bool FeatureUse::leaves_out(Feature feature) const {
    return !reads(feature) && std::ranges::count(unaffected_by, feature) == 0;
}

std::vector<ParameterSpec> with_market_parameters(std::vector<ParameterSpec> own, const FeatureUse& use) {
    const auto take = [&](const ParameterSpec& spec) {
        if (find_parameter(own, spec.name) == nullptr) own.push_back(spec);
    };
    for (std::size_t feature = 0; feature < all_features().size(); ++feature) {
        if (use.reads(static_cast<Feature>(feature)))
            std::ranges::for_each(all_features()[feature].parameters, take);
    }
    // Every model's tables have a column for these two, if they are swept.
    take(market::cost_scale);
    take(market::outage_scale);

    ParameterSpec transmission = market::transmission;
    for (const auto& [feature, name] : {std::pair{Feature::links, "links"}, {Feature::lines, "lines"}}) {
        if (use.reads(feature)) {
            transmission.default_value = name;
        } else {
            transmission.unable.emplace_back(name);
        }
    }
    take(transmission);
    return own;
}

}  // namespace meritsweep
