#include "scenario/features.hpp"

#include <algorithm>
#include <utility>

#include "core/fields.hpp"

namespace meritsweep {
namespace {

using Keys = std::function<Texts(const System&)>;

/// `key`, for a system that passes the test.
Keys key_if(const char* key, const std::function<bool(const System&)>& test) {
    return [=](const System& system) { return test(system) ? Texts{key} : Texts{}; };
}

/// For a system whose list is not empty, or has an item that passes the test.
template <class Item, class Test = bool (*)(const Item&)>
Keys key_if_any(
    const char* key, std::vector<Item> System::*items, Test test = [](const Item&) { return true; }) {
    return key_if(key, [=](const System& system) { return std::ranges::any_of(system.*items, test); });
}

Keys of_units(const char* key, bool (*test)(const Unit&)) {
    return key_if_any(key, &System::units, test);
}

Keys both(const Keys& first, const Keys& second) {
    return [=](const System& system) { return joined({first(system), second(system)}); };
}

bool has_spread(const Load& load) {
    return !load.sd_mw.empty() && std::ranges::max(load.sd_mw) > 0;
}

Texts forecast_error_keys(const System& system) {
    if (system.scenario_count > 0) return {"network.scenarios"};
    const auto of_load = [](const Zone& zone) { return !zone.load_uncertainty.error_mw.empty(); };
    const auto of_plant = [](const Plant& plant) { return !plant.uncertainty.error_mw.empty(); };
    const bool has_errors =
        std::ranges::any_of(system.zones, of_load) || std::ranges::any_of(system.plants, of_plant);
    return has_errors ? Texts{"network.actual"} : Texts{};
}

Texts observed_price_keys(const System& system) {
    if (system.observed_price.empty()) return {};
    return {system.observed_by_zone ? "zone_prices" : "observed_price"};
}

}  // namespace

const std::vector<FeatureSpec>& all_features() {
    using namespace market;
    constexpr Stage costly = Stage::costly;  // These leave the fleet as it is.
    static const std::vector<FeatureSpec> features{
        {"load, renewables and capacity",
         key_if_any("units", &System::units),
         {load_scale.at(costly), wind_scale.at(costly), solar_scale.at(costly), temperature_shift, load_case,
          hours, capacity_scale, retire, added_firm_mw, added_unit_mw, added_wind_mw.at(costly),
          wind_capacity_mw.at(costly), added_solar_mw.at(costly), solar_capacity_mw.at(costly),
          added_load_mw.at(costly), added_zone}},
        {"a profile's spread, `sd_mw`", key_if_any("sd_mw", &System::loads, has_spread)},
        {"`weather_years`", key_if_any("weather_years", &System::weather_years)},
        {"forecast errors and scenarios", forecast_error_keys},
        {"costs", key_if_any("cost_per_mwh", &System::units), {cost_scale, firm_cost_per_mwh}},
        {"hourly `fuel_prices`",
         of_units("fuel_prices", [](auto& unit) { return !unit.fuel.empty(); }),
         {fuel_price, fuel_price_scale}},
        {"hourly `co2_price`",
         of_units("co2_t_per_mwh", [](auto& unit) { return unit.co2_t_per_mwh != 0; }),
         {co2_price, co2_scale}},
        {"forced outages and `unit_states`",
         of_units("forced_outage_rate", [](auto& unit) { return unit.full_probability() < 1; }),
         {outage_scale, added_unit_outage_rate}},
        {"hourly `outage_rates`",
         of_units("outage_rates", [](auto& unit) { return unit.outage_rates != nullptr; })},
        {"repair times, `mttr_h`",
         of_units("mttr_h", [](auto& unit) { return unit.mttr_h > 0; }),
         {added_unit_mttr_h}},
        {"`planned_outages`",
         of_units("planned_outages", [](auto& unit) { return !unit.planned_outages.empty(); })},
        {"`availability`", of_units("availability", [](auto& unit) { return unit.availability != nullptr; })},
        {"must-run output", both(of_units("must_run_mw", [](auto& unit) { return unit.must_run_mw > 0; }),
                                 of_units("must_run", [](auto& unit) { return unit.must_run != nullptr; }))},
        {"start costs, ramps, minimum output and `cost_curves`", &System::operation_keys},
        {"`owner`", of_units("owner", [](auto& unit) { return !unit.owner.empty(); }), {merge}},
        {"`flexible`", of_units("flexible", [](auto& unit) { return !unit.flexible; })},
        {"`storage`",
         key_if_any("storage", &System::storage),
         {storage_scale.at(costly), storage_energy_scale.at(costly), added_battery_mw.at(costly),
          added_battery_h.at(costly), added_battery_efficiency.at(costly)}},
        {"`inflow`",
         key_if_any("inflow", &System::storage, [](auto& store) { return !store.inflow_mwh.empty(); }),
         {inflow_scale}},
        {"forced outages of stores",
         key_if_any("storage.forced_outage_rate", &System::storage,
                    [](auto& store) { return store.failures.rate > 0; }),
         {},
         Feature::storage},
        {"`links`",
         key_if_any("links", &System::links,
                    [](auto& link) { return !link.is_of_lines || link.has_capacity_series; }),
         {link_scale}},
        {"the `loss` of links",
         key_if_any("links.loss", &System::links, [](auto& link) { return link.loss > 0; }),
         {},
         Feature::links},
        {"forced outages of links",
         key_if_any("links.forced_outage_rate", &System::links,
                    [](auto& link) { return link.failures.rate > 0; }),
         {},
         Feature::links},
        {"DC power flow on `lines`", key_if_any("network.lines", &System::lines)},
        {"spinning `reserve`", key_if_any("network.reserve", &System::reserve_mw)},
        {"`scarcity_curve`", key_if_any("scarcity_curve", &System::scarcity_curve), {scarcity_scale}},
        {"the backstop's `capacity_mw`",
         key_if("backstop.capacity_mw", [](auto& system) { return system.backstop.capacity_mw > 0; })},
        {"`observed_price` and `zone_prices`", observed_price_keys},
        {"`observed_generation`", key_if_any("observed_generation", &System::observed_generation)}};
    return features;
}

const Condition* FeatureUse::condition(Feature feature) const {
    static const Condition always;
    if (std::ranges::count(read, feature) > 0) return &always;
    const auto found = read_if.find(feature);
    return found == read_if.end() ? nullptr : &found->second;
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
    transmission.default_value = market::transmission.name_of(use.usual_transmission);
    for (const auto& [feature, name] : {std::pair{Feature::links, "links"}, {Feature::lines, "lines"}}) {
        if (!use.reads(feature)) transmission.unable.emplace_back(name);
    }
    take(transmission);
    return own;
}

}  // namespace meritsweep
