#pragma once

#include "core/parameter.hpp"

namespace meritsweep {

enum class Transmission { none, links, lines };

/// The parameters that change the market. Only a Scenario applies them.
namespace market {

inline constexpr Range added_mw = at_least(0).up_to(1e7);
inline constexpr const char* any_store = "store, technology or zone";

inline const RealParameter load_scale("load_scale", "Load scale", "", at_least(0), 1.0,
                                      "Multiplies the load, after the system's own scale.");
inline const RealParameter added_load_mw(
    "added_load_mw", "Added load", "MW", at_least(-1e7).up_to(1e7), 0.0,
    "Constant load added to every zone, after load_scale. That of one zone comes on top.", "zone");
inline const RealParameter temperature_shift("temperature_shift", "Temperature shift", "°",
                                             at_least(-100).up_to(100), 0.0,
                                             "Added to the temperature forecast of a load that is fitted to "
                                             "a history, and to the temperature that outage_rates follow.");
inline const TextParameter load_case("load_case", "Load case", "the first",
                                     "Which of the system's named loads to use.");
inline const TextParameter hours("hours", "Hours", "all",
                                 "A range such as \"4369-8736\", counted from 1 with both ends included; or "
                                 "local dates, such as \"2022-07-11\" or \"2022-07-11..2022-07-17\".");

inline const RealParameter wind_scale("wind_scale", "Wind scale", "", at_least(0), 1.0,
                                      "Multiplies the wind series.");
inline const RealParameter solar_scale("solar_scale", "Solar scale", "", at_least(0), 1.0,
                                       "Multiplies the solar series.");
inline const RealParameter added_wind_mw("added_wind_mw", "Added wind capacity", "MW", added_mw, 0.0,
                                         "Capacity added with the shape of the system's wind series.");
inline const RealParameter added_solar_mw("added_solar_mw", "Added solar capacity", "MW", added_mw, 0.0,
                                          "Capacity added with the shape of the system's solar series.");
inline const OptionalParameter wind_capacity_mw(
    "wind_capacity_mw", "Capacity behind the wind series", "MW", above(0), "the series' peak",
    "The installed capacity that gave the wind series, which sets the output of an added MW.");
inline const OptionalParameter solar_capacity_mw(
    "solar_capacity_mw", "Capacity behind the solar series", "MW", above(0), "the series' peak",
    "The installed capacity that gave the solar series, which sets the output of an added MW.");

inline const RealParameter cost_scale("cost_scale", "Cost scale", "", at_least(0), 1.0,
                                      "Multiplies every unit's cost, but for that of CO₂.", "technology");
inline const RealParameter capacity_scale("capacity_scale", "Capacity scale", "", at_least(0).up_to(1e6), 1.0,
                                          "Multiplies every unit's capacity.", "technology");
inline const RealParameter outage_scale("outage_scale", "Outage scale", "", at_least(0), 1.0,
                                        "Multiplies every unit's outage rate; repair times stay.",
                                        "technology");
inline const TextParameter retire(
    "retire", "Retired", "none",
    "Units or technologies that are left out, joined by +, such as \"Coal 1+oil\"; or none.");
inline const TextParameter merge(
    "merge", "Merger", "none",
    "Owners that act as one firm, joined by +, with ; between groups, such as \"Alder+Birch\"; or none.");

inline const OptionalParameter fuel_price = [] {
    OptionalParameter price{"fuel_price",
                            "Fuel price",
                            "$/unit of fuel",
                            at_least(-1e9).up_to(1e9),
                            "the system's",
                            "One price for all hours, in place of the system's.",
                            "fuel"};
    price.members_only = true;
    return price;
}();
inline const RealParameter fuel_price_scale("fuel_price_scale", "Fuel price scale", "", at_least(0), 1.0,
                                            "Multiplies every fuel's price; O&M stays.", "fuel");
inline const OptionalParameter co2_price("co2_price", "CO₂ price", "$/t", at_least(0), "the system's",
                                         "One CO₂ price for all hours, in place of the system's.");
inline const RealParameter co2_scale("co2_scale", "CO₂ price scale", "", at_least(0), 1.0,
                                     "Multiplies the CO₂ price.");
inline const RealParameter scarcity_scale("scarcity_scale", "Scarcity scale", "", at_least(0), 1.0,
                                          "Multiplies the adders of the scarcity curve.");

inline const TextParameter added_zone("added_zone", "Zone of added capacity", "spread over the zones",
                                      "The zone of the added unit, firm capacity, battery, wind and solar.");
inline const RealParameter added_firm_mw("added_firm_mw", "Added firm capacity", "MW", added_mw, 0.0,
                                         "Reserve capacity added to the fleet. It never fails.");
inline const RealParameter added_unit_mw("added_unit_mw", "Added unit", "MW", added_mw, 0.0,
                                         "The capacity of one more unit, which may fail.");
inline const RealParameter added_unit_outage_rate("added_unit_outage_rate", "Added unit's outage rate", "",
                                                  at_least(0).up_to(1), 0.05,
                                                  "The added unit's forced outage rate.");
inline const RealParameter added_unit_mttr_h(
    "added_unit_mttr_h", "Added unit's repair time", "h", at_least(0), 50.0,
    "The added unit's mean time to repair; 0 if its hours fail independently.");
inline const OptionalParameter firm_cost_per_mwh("firm_cost_per_mwh", "Running cost of added capacity",
                                                 "$/MWh", {}, "that of each hour's dearest unit",
                                                 "The marginal cost of added_firm_mw and added_unit_mw.");

inline const RealParameter storage_scale("storage_scale", "Storage scale", "", at_least(0), 1.0,
                                         "Multiplies every store's turbine, pump, size and first level.",
                                         any_store);
inline const RealParameter storage_energy_scale("storage_energy_scale", "Storage size scale", "", at_least(0),
                                                1.0, "Multiplies only every store's size and first level.",
                                                any_store);
inline const RealParameter inflow_scale("inflow_scale", "Inflow scale", "", at_least(0), 1.0,
                                        "Multiplies every store's inflow.", any_store);
inline const RealParameter added_battery_mw("added_battery_mw", "Battery power", "MW", added_mw, 0.0,
                                            "The power of one more store, which starts full.");
inline const RealParameter added_battery_h("added_battery_h", "Battery duration", "h", at_least(0).up_to(1e6),
                                           4.0, "How long the added battery lasts at full power.");
inline const RealParameter added_battery_efficiency(
    "added_battery_efficiency", "Battery efficiency", "", above(0).up_to(1), 0.85,
    "The added battery's round-trip efficiency, taken on charging.");

inline const RealParameter link_scale("link_scale", "Link capacity scale", "", at_least(0), 1.0,
                                      "Multiplies every link's capacity.", "link or zone");
inline const Parameter<Transmission> transmission(
    "transmission", "Transmission", Texts{"none", "links", "lines"},
    "One node, transfer limits between zones, or DC power flow between buses.");

}  // namespace market

}  // namespace meritsweep
