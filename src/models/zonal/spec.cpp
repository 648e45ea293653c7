#include "models/zonal/spec.hpp"

#include "models/shared_parameters.hpp"

namespace meritsweep::zonal {
namespace {

constexpr const char* price_unit = "$/MWh";
constexpr const char* with_prices = "system:zone_prices";
constexpr const char* with_generation = "system:observed_generation";

ParameterSpec scale_family(std::string name, std::string label, std::string help, std::string member) {
    ParameterSpec spec = scale_parameter(std::move(name), std::move(label), std::move(help));
    spec.member = std::move(member);
    return spec;
}

std::vector<ParameterSpec> parameters() {
    const std::string stores = "store, technology or zone";
    return with_scenario_parameters(
        {{.name = "bid_spread",
          .label = "Bid spread δ",
          .range = at_least(0).up_to(1),
          .default_value = 0.0,
          .help = "Bids rise from 1 − δ to 1 + δ times the cost over a unit's installed capacity; 0 is the "
                  "linear model.",
          .stage = Stage::costly},
         {.name = "adjustment",
          .kind = ParameterKind::choice,
          .label = "Price adjustment",
          .choices = {"given", "none", "fitted", "fitted_odd_months"},
          .default_value = "given",
          .help = "Where the adjustment's slope and intercept come from: the two parameters, nowhere, or a "
                  "fit to "
                  "zone_prices in all hours or in the odd months.",
          .stage = Stage::cheap},
         {.name = "adjustment_slope",
          .label = "Adjustment slope",
          .unit = price_unit,
          .default_value = 0.0,
          .help =
              "Added to the price for each standard deviation by which a zone's net demand exceeds its mean.",
          .stage = Stage::cheap},
         {.name = "adjustment_intercept",
          .label = "Adjustment intercept",
          .unit = price_unit,
          .default_value = 0.0,
          .help = "Added to every price.",
          .stage = Stage::cheap},
         {.name = "curtailment_cost",
          .label = "Curtailment cost",
          .unit = price_unit,
          .range = at_least(0),
          .default_value = 0.0,
          .help = "Paid for renewable or must-run output that is thrown away.",
          .stage = Stage::costly},
         {.name = "co2_price",
          .label = "CO₂ price",
          .unit = "$/t",
          .range = at_least(0),
          .default_meaning = "the system's",
          .help = "One CO₂ price for all hours, in place of the system's."},
         scale_parameter("co2_scale", "CO₂ price scale", "Multiplies the CO₂ price."),
         scale_family("link_scale", "Link capacity scale", "Multiplies every link's capacity.",
                      "link or zone"),
         scale_family("storage_scale", "Storage scale",
                      "Multiplies every store's turbine, pump, size and first level.", stores),
         scale_family("storage_energy_scale", "Storage size scale",
                      "Multiplies only every store's size and first level.", stores),
         scale_family("inflow_scale", "Inflow scale", "Multiplies every store's inflow.", stores),
         {.name = "detail_zones",
          .kind = ParameterKind::list,
          .label = "Zones in detail",
          .default_meaning = "all",
          .help = "The zones whose rows the hourly and daily tables hold.",
          .stage = Stage::cheap},
         {.name = "iteration_limit",
          .kind = ParameterKind::whole,
          .label = "Iteration limit",
          .range = at_least(1).up_to(10000),
          .default_value = 300.0,
          .help = "A solve that needs more interior-point iterations is a failed point.",
          .stage = Stage::costly}});
}

std::vector<Column> headlines() {
    return {
        {"zonal_cost", "Total cost", "$"},
        {"zonal_mean_price", "Load-weighted price", price_unit},
        {"zonal_price_sd", "Standard deviation of the price, mean of zones", price_unit},
        {"zonal_daily_spread", "Daily price spread, mean of zones", price_unit},
        {"zonal_volatility", "Price volatility, mean of zones", price_unit},
        {"zonal_arbitrage_earnings", "Storage arbitrage earnings", "$"},
        {"zonal_congestion_rent", "Congestion rent", "$"},
        {"zonal_wind_capture_price", "Wind capture price", price_unit},
        {"zonal_solar_capture_price", "Solar capture price", price_unit},
        {"zonal_curtailed_mwh", "Curtailment", "MWh"},
        {"zonal_lost_load_mwh", "Lost load", "MWh"},
        {"zonal_co2_t", "CO₂ emissions", "t"},
        {"zonal_adjustment_slope", "Adjustment slope used", price_unit, with_prices},
        {"zonal_adjustment_intercept", "Adjustment intercept used", price_unit, with_prices},
        {"zonal_mae", "Mean absolute hourly price error", price_unit, with_prices},
        {"zonal_even_month_mae", "Mean absolute hourly price error in even months", price_unit, with_prices},
        {"zonal_daily_mae", "Mean absolute daily price error", price_unit, with_prices},
        {"zonal_generation_mae_mwh", "Mean absolute generation error by zone and technology", "MWh",
         with_generation}};
}

std::vector<TableSpec> price_tables() {
    const Column zone{"zone", "Zone"};
    const Column hour{"hour", "Hour"};
    const Column price{"price", "Price", price_unit};
    const Column observed{"observed_price", "Observed price", price_unit, with_prices};
    const Column observed_spread{"observed_daily_spread", "Observed daily spread", price_unit, with_prices};
    const Column spread{"daily_spread", "Daily spread", price_unit};
    return {{"zonal_price", "Each zone's hourly price, with the adjustment.", {zone, hour, price, observed}},
            {"zonal_price_statistics",
             "Each zone's price level, its spread (a day's highest price less its lowest, averaged), its "
             "volatility "
             "(the standard deviation of hourly changes), and its errors.",
             {zone,
              {"mean", "Mean price", price_unit},
              {"load_weighted", "Load-weighted price", price_unit},
              {"lowest", "Lowest price", price_unit},
              {"highest", "Highest price", price_unit},
              {"sd", "Standard deviation", price_unit},
              spread,
              {"volatility", "Volatility", price_unit},
              {"observed_mean", "Observed mean price", price_unit, with_prices},
              {"observed_sd", "Observed standard deviation", price_unit, with_prices},
              observed_spread,
              {"observed_volatility", "Observed volatility", price_unit, with_prices},
              {"mae", "Mean absolute hourly error", price_unit, with_prices},
              {"even_month_mae", "Mean absolute error in even months", price_unit, with_prices},
              {"daily_mae", "Mean absolute daily error", price_unit, with_prices}}},
            {"zonal_monthly_price",
             "Mean prices by month.",
             {zone, {"year", "Year"}, {"month", "Month"}, price, observed}},
            {"zonal_daily_price",
             "Each day's mean price, and its highest price less its lowest.",
             {zone, {"day", "Day"}, price, spread, observed, observed_spread}},
            {"zonal_daily_shape",
             "Mean prices by hour of the day; hour 1 starts at midnight.",
             {zone, {"hour_of_day", "Hour of the day"}, price, observed}},
            {"zonal_error_by_demand",
             "Observed less unadjusted prices, in bins of standardised net demand.",
             {zone,
              {"net_demand", "Net demand above its mean", "standard deviations"},
              {"observations", "Hours in the bin"},
              {"error", "Observed less cleared price", price_unit},
              {"added", "Adjustment", price_unit}}}};
}

std::vector<TableSpec> energy_tables() {
    const Column zone{"zone", "Zone"};
    const Column hour{"hour", "Hour"};
    const Column technology{"technology", "Technology"};
    const Column link{"link", "Link"};
    const Column from{"from", "From"};
    const Column to{"to", "To"};
    const Column store{"store", "Store"};
    const Column pumped{"pumped_mwh", "Pumping", "MWh"};
    const Column pump{"pump_mw", "Pumping", "MW"};
    const Column spilled{"spill_mwh", "Spill", "MWh"};
    const Column curtailed{"curtailed_mwh", "Curtailment", "MWh"};
    const Column lost{"lost_load_mwh", "Lost load", "MWh"};
    const Column co2{"co2_t", "CO₂ emissions", "t"};
    return {{"zonal",
             "The cost that is minimised (bids, curtailment and lost load), totals, and the solver's record.",
             {{"cost", "Total cost", "$"},
              {"operating_cost", "Units' cost without the bid spread", "$"},
              curtailed,
              lost,
              co2,
              {"iterations", "Iterations"},
              {"residual", "Largest relative residual"}}},
            {"zonal_energy",
             "Each zone's totals.",
             {zone,
              {"load_mwh", "Load", "MWh"},
              pumped,
              {"net_import_mwh", "Net imports", "MWh"},
              curtailed,
              lost,
              co2}},
            {"zonal_generation",
             "Output after curtailment by zone and technology, and the price that it captures.",
             {zone,
              technology,
              {"energy_mwh", "Generation", "MWh"},
              {"revenue", "Revenue", "$"},
              {"capture_price", "Capture price", price_unit},
              {"capture_rate", "Capture price over the zone's mean price"},
              {"energy_twh", "Generation", "TWh"},
              {"observed_mwh", "Observed generation", "MWh", with_generation},
              {"observed_twh", "Observed generation", "TWh", with_generation}}},
            {"zonal_link",
             "Each link's use, and what it earns by buying at one end and selling at the other.",
             {link,
              from,
              to,
              {"energy_mwh", "Energy sent", "MWh"},
              {"congested_h", "Hours in which more capacity would pay", "h"},
              {"price_spread", "Mean absolute price difference", price_unit},
              {"congestion_rent", "Congestion rent", "$"}}},
            {"zonal_store",
             "Each store's use. Earnings are sales less purchases; arbitrage leaves out the inflow's value "
             "at the mean price.",
             {store,
              zone,
              {"generated_mwh", "Generation", "MWh"},
              pumped,
              {"inflow_mwh", "Inflow", "MWh"},
              spilled,
              {"earnings", "Earnings", "$"},
              {"arbitrage_earnings", "Arbitrage earnings", "$"}}},
            {"zonal_balance",
             "Each zone's hourly load, trade, curtailment and lost load.",
             {zone,
              hour,
              {"load_mw", "Load", "MW"},
              pump,
              {"net_import_mw", "Net imports", "MW"},
              {"curtailed_mw", "Curtailment", "MW"},
              {"lost_load_mw", "Lost load", "MW"}}},
            {"zonal_flow",
             "Hourly flows, at the sending end.",
             {link, from, to, hour, {"flow_mw", "Flow", "MW"}}},
            {"zonal_storage",
             "Each store's hourly use, and its level at the end of the hour.",
             {store,
              hour,
              {"level_mwh", "Storage level", "MWh"},
              {"turbine_mw", "Generation", "MW"},
              pump,
              spilled,
              {"water_value", "Value of stored energy", price_unit}}},
            {"zonal_dispatch",
             "Hourly output by zone and technology.",
             {zone, technology, hour, {"output_mw", "Output", "MW"}},
             true}};
}

}  // namespace

ModelSpec declaration() {
    ModelSpec spec{.name = "zonal",
                   .help =
                       "Prices, trade and storage in linked zones, cleared over all hours at once (Mendes, "
                       "Staffell and Green).",
                   .parameters = parameters(),
                   .headlines = headlines(),
                   .leading = {"zonal_mean_price", "zonal_daily_spread", "zonal_cost"},
                   .tables = energy_tables()};
    const auto prices = price_tables();
    spec.tables.insert(spec.tables.begin() + 1, prices.begin(), prices.end());
    return spec;
}

}  // namespace meritsweep::zonal
