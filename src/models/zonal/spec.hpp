#pragma once

#include "models/price_errors.hpp"

namespace meritsweep::zonal {

enum class AdjustmentSource { given, none, fitted, fitted_odd_months };

inline const RealParameter bid_spread(
    "bid_spread", "Bid spread δ", "", at_least(0).up_to(1), 0.0,
    "Bids rise from 1 − δ to 1 + δ times the cost over a unit's installed capacity; 0 is the linear model.");
inline const Parameter<AdjustmentSource> adjustment_source(
    "adjustment", "Price adjustment", Texts{"given", "none", "fitted", "fitted_odd_months"},
    "Where the adjustment's slope and intercept come from: the two parameters, nowhere, or a fit to "
    "zone_prices in all hours or in the odd months.");
inline const RealParameter adjustment_slope(
    "adjustment_slope", "Adjustment slope", per_mwh, {}, 0.0,
    "Added to the price for each standard deviation by which a zone's net demand exceeds its mean.");
inline const RealParameter adjustment_intercept("adjustment_intercept", "Adjustment intercept", per_mwh, {},
                                                0.0, "Added to every price.");
inline const RealParameter curtailment_cost("curtailment_cost", "Curtailment cost", per_mwh, at_least(0), 0.0,
                                            "Paid for renewable or must-run output that is thrown away.");
inline const ListParameter detail_zones(
    "detail_zones", "Zones in detail", "all",
    "The zones, or under transmission: lines also buses, whose rows the hourly and daily tables hold.");

inline const Condition if_zone_prices{.system_has = "zone_prices"};
inline const Condition if_generation{.system_has = "observed_generation"};

inline const Condition if_lines{"transmission", "lines"};

inline constexpr const char* headline_prefix = "zonal_";
inline constexpr TextKey zone_column{"zone", "Zone"};
inline constexpr TextKey technology_column{"technology", "Technology"};
inline constexpr TextKey store_column{"store", "Store"};
inline constexpr Number price_column{"price", "Price", per_mwh};
inline constexpr Number observed_column{"observed_price", "Observed price", per_mwh, &if_zone_prices};
inline constexpr Number spread_column{"daily_spread", "Daily spread", per_mwh};
inline constexpr Number observed_spread_column{"observed_daily_spread", "Observed daily spread", per_mwh,
                                               &if_zone_prices};
inline constexpr Number pumped_column{"pumped_mwh", "Pumping", "MWh"};
inline constexpr Number pump_column{"pump_mw", "Pumping", "MW"};
inline constexpr Number spill_column{"spill_mwh", "Spill", "MWh"};
inline constexpr Number price_spread_column{"price_spread", "Mean absolute price difference", per_mwh};
inline constexpr Number rent_column{"congestion_rent", "Congestion rent", "$"};

struct Losses {
    Number curtailed_mwh{"curtailed_mwh", "Curtailment", "MWh"};
    Number lost_load_mwh{"lost_load_mwh", "Lost load", "MWh"};
    Number co2_t{"co2_t", "CO₂ emissions", "t"};
};

struct Figures {
    Number cost{"cost", "Total cost", "$"};
    Number mean_price{"mean_price", "Load-weighted price", per_mwh};
    Number price_sd{"price_sd", "Standard deviation of the price, mean of zones", per_mwh};
    Number daily_spread{"daily_spread", "Daily price spread, mean of zones", per_mwh};
    Number volatility{"volatility", "Price volatility, mean of zones", per_mwh};
    Number arbitrage_earnings{"arbitrage_earnings", "Storage arbitrage earnings", "$"};
    Number congestion_rent{"congestion_rent", "Congestion rent", "$"};
    Number wind_capture_price{"wind_capture_price", "Wind capture price", per_mwh};
    Number solar_capture_price{"solar_capture_price", "Solar capture price", per_mwh};
    Losses losses;
    Number slope{"adjustment_slope", "Adjustment slope used", per_mwh, &if_zone_prices};
    Number intercept{"adjustment_intercept", "Adjustment intercept used", per_mwh, &if_zone_prices};
    Number mae{"mae", "Mean absolute hourly price error", per_mwh, &if_zone_prices};
    Number even_month_mae{"even_month_mae", "Mean absolute hourly price error in even months", per_mwh,
                          &if_zone_prices};
    Number daily_mae{"daily_mae", "Mean absolute daily price error", per_mwh, &if_zone_prices};
    Number generation_mae_mwh{"generation_mae_mwh", "Mean absolute generation error by zone and technology",
                              "MWh", &if_generation};
};

struct TotalRow {
    static constexpr TableHeading heading{
        "zonal",
        "The cost that is minimised (bids, curtailment and lost load), totals, and the solver's record."};
    Number cost{"cost", "Total cost", "$"};
    Number operating_cost{"operating_cost", "Units' cost without the bid spread", "$"};
    Losses losses;
    Whole iterations{"iterations", "Iterations"};
    Number residual{"residual", "Largest relative residual"};
};

struct PriceRow {
    static constexpr TableHeading heading{
        "zonal_price",
        "Each zone's hourly price, with the adjustment; under transmission: lines, each bus's."};
    TextKey zone = zone_column;
    WholeKey hour = hour_column;
    Number price = price_column;
    Number observed = observed_column;
    Text time = time_column;
};

struct StatisticsRow {
    static constexpr TableHeading heading{
        "zonal_price_statistics",
        "Each zone's price level, its spread (a day's highest price less its lowest, averaged), its "
        "volatility (the standard deviation of hourly changes), and its errors."};
    TextKey zone = zone_column;
    Number mean{"mean", "Mean price", per_mwh};
    Number load_weighted{"load_weighted", "Load-weighted price", per_mwh};
    Number lowest{"lowest", "Lowest price", per_mwh};
    Number highest{"highest", "Highest price", per_mwh};
    Number sd{"sd", "Standard deviation", per_mwh};
    Number spread = spread_column;
    Number volatility{"volatility", "Volatility", per_mwh};
    Number observed_mean{"observed_mean", "Observed mean price", per_mwh, &if_zone_prices};
    Number observed_sd{"observed_sd", "Observed standard deviation", per_mwh, &if_zone_prices};
    Number observed_spread = observed_spread_column;
    Number observed_volatility{"observed_volatility", "Observed volatility", per_mwh, &if_zone_prices};
    Number mae{"mae", "Mean absolute hourly error", per_mwh, &if_zone_prices};
    Number even_month_mae{"even_month_mae", "Mean absolute error in even months", per_mwh, &if_zone_prices};
    Number daily_mae{"daily_mae", "Mean absolute daily error", per_mwh, &if_zone_prices};
};

struct MonthRow {
    static constexpr TableHeading heading{"zonal_monthly_price", "Mean prices by month."};
    TextKey zone = zone_column;
    WholeKey year{"year", "Year"};
    WholeKey month{"month", "Month"};
    Number price = price_column;
    Number observed = observed_column;
};

struct DayRow {
    static constexpr TableHeading heading{"zonal_daily_price",
                                          "Each day's mean price, and its highest price less its lowest."};
    TextKey zone = zone_column;
    WholeKey day{"day", "Day"};
    Number price = price_column;
    Number spread = spread_column;
    Number observed = observed_column;
    Number observed_spread = observed_spread_column;
};

struct ShapeRow {
    static constexpr TableHeading heading{"zonal_daily_shape",
                                          "Mean prices by hour of the day; hour 1 starts at midnight."};
    TextKey zone = zone_column;
    WholeKey hour_of_day{"hour_of_day", "Hour of the day"};
    Number price = price_column;
    Number observed = observed_column;
};

struct DemandErrorRow {
    static constexpr TableHeading heading{
        "zonal_error_by_demand", "Observed less unadjusted prices, in bins of standardised net demand."};
    TextKey zone = zone_column;
    NumberKey net_demand{"net_demand", "Net demand above its mean", "standard deviations"};
    Whole observations{"observations", "Hours in the bin"};
    Number error{"error", "Observed less cleared price", per_mwh};
    Number added{"added", "Adjustment", per_mwh};
};

struct EnergyRow {
    static constexpr TableHeading heading{"zonal_energy",
                                          "Each zone's totals; under transmission: lines, each bus's."};
    TextKey zone = zone_column;
    Number load_mwh{"load_mwh", "Load", "MWh"};
    Number pumped_mwh = pumped_column;
    Number net_import_mwh{"net_import_mwh", "Net imports", "MWh"};
    Losses losses;
};

struct GenerationRow {
    static constexpr TableHeading heading{
        "zonal_generation",
        "Output after curtailment by zone and technology, and the price that it captures."};
    TextKey zone = zone_column;
    TextKey technology = technology_column;
    Number energy_mwh{"energy_mwh", "Generation", "MWh"};
    Number revenue{"revenue", "Revenue", "$"};
    Number capture_price{"capture_price", "Capture price", per_mwh};
    Number capture_rate{"capture_rate", "Capture price over the zone's mean price"};
    Number energy_twh{"energy_twh", "Generation", "TWh"};
    Number observed_mwh{"observed_mwh", "Observed generation", "MWh", &if_generation};
    Number observed_twh{"observed_twh", "Observed generation", "TWh", &if_generation};
};

struct LinkNames {
    TextKey link{"link", "Link"};
    Text from{"from", "From"};
    Text to{"to", "To"};
};

struct LinkRow {
    static constexpr TableHeading heading{
        "zonal_link", "Each link's use, and what it earns by buying at one end and selling at the other."};
    LinkNames names;
    Number energy_mwh{"energy_mwh", "Energy sent", "MWh"};
    Whole congested_h{"congested_h", "Hours in which more capacity would pay", "h"};
    Number price_spread = price_spread_column;
    Number congestion_rent = rent_column;
};

struct StoreRow {
    static constexpr TableHeading heading{"zonal_store",
                                          "Each store's use. Earnings are sales less purchases; arbitrage "
                                          "leaves out the inflow's value at the mean price."};
    TextKey store = store_column;
    Text zone{"zone", "Zone"};
    Number generated_mwh{"generated_mwh", "Generation", "MWh"};
    Number pumped_mwh = pumped_column;
    Number inflow_mwh{"inflow_mwh", "Inflow", "MWh"};
    Number spill_mwh = spill_column;
    Number earnings{"earnings", "Earnings", "$"};
    Number arbitrage_earnings{"arbitrage_earnings", "Arbitrage earnings", "$"};
};

struct BalanceRow {
    static constexpr TableHeading heading{"zonal_balance",
                                          "Each zone's hourly load, trade, curtailment and lost load."};
    TextKey zone = zone_column;
    WholeKey hour = hour_column;
    Number load_mw{"load_mw", "Load", "MW"};
    Number pump_mw = pump_column;
    Number net_import_mw{"net_import_mw", "Net imports", "MW"};
    Number curtailed_mw{"curtailed_mw", "Curtailment", "MW"};
    Number lost_load_mw{"lost_load_mw", "Lost load", "MW"};
    Text time = time_column;
};

struct FlowRow {
    static constexpr TableHeading heading{"zonal_flow", "Hourly flows, at the sending end."};
    LinkNames names;
    WholeKey hour = hour_column;
    Number flow_mw{"flow_mw", "Flow", "MW"};
    Text time = time_column;
};

struct LevelRow {
    static constexpr TableHeading heading{"zonal_storage",
                                          "Each store's hourly use, and its level at the end of the hour."};
    TextKey store = store_column;
    WholeKey hour = hour_column;
    Number level_mwh{"level_mwh", "Storage level", "MWh"};
    Number turbine_mw{"turbine_mw", "Generation", "MW"};
    Number pump_mw = pump_column;
    Number spill_mwh = spill_column;
    Number water_value{"water_value", "Value of stored energy", per_mwh};
    Text time = time_column;
};

struct DispatchRow {
    static constexpr TableHeading heading{"zonal_dispatch", "Hourly output by zone and technology.", true};
    TextKey zone = zone_column;
    TextKey technology = technology_column;
    WholeKey hour = hour_column;
    Number output_mw{"output_mw", "Output", "MW"};
    Text time = time_column;
};

struct BusRow {
    static constexpr TableHeading heading{"zonal_bus", "Each bus's zone and nodal price.", true, "",
                                          &if_lines};
    TextKey bus{"bus", "Bus"};
    Text zone{"zone", "Zone"};
    Number mean{"mean", "Mean price", per_mwh};
    Number lowest{"lowest", "Lowest price", per_mwh};
    Number highest{"highest", "Highest price", per_mwh};
    Number sd{"sd", "Standard deviation", per_mwh};
};

struct LineNames {
    TextKey line{"line", "Line"};
    Text from{"from", "From"};
    Text to{"to", "To"};
};

struct LineRow {
    static constexpr TableHeading heading{
        "zonal_line", "Each line's use, and its flow times the difference of its buses' prices.", true, "",
        &if_lines};
    LineNames names;
    Number energy_mwh{"energy_mwh", "Energy carried, both ways", "MWh"};
    Number net_energy_mwh{"net_energy_mwh", "Energy carried, less that carried back", "MWh"};
    Whole congested_h{"congested_h", "Hours at the limit", "h"};
    Number price_spread = price_spread_column;
    Number congestion_rent = rent_column;
};

struct LineFlowRow {
    static constexpr TableHeading heading{
        "zonal_line_flow", "Hourly flows on lines; below 0 if they run back.", true, "", &if_lines};
    LineNames names;
    WholeKey hour = hour_column;
    Number flow_mw{"flow_mw", "Flow", "MW"};
    Text time = time_column;
};

}  // namespace meritsweep::zonal
