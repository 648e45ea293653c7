#include "models/production_cost/spec.hpp"

#include <utility>

#include "models/added_renewables.hpp"
#include "models/scenario_units.hpp"
#include "models/shared_parameters.hpp"

namespace meritsweep::production {
namespace {

constexpr const char* per_mwh = "$/MWh";
constexpr const char* observed = "system:observed_price";
constexpr const char* simulated = "method=monte_carlo";

ParameterSpec yearly_cost(const std::string& kind) {
    return {.name = kind + "_cost_per_mw_year",
            .label = "Yearly cost of added " + kind + " capacity",
            .unit = "$/MW",
            .range = at_least(0),
            .default_value = 0.0,
            .help = "What each MW of added_" + kind + "_mw costs a year, for the total cost.",
            .stage = Stage::cheap};
}

/// The price's distribution takes three times as long as its mean. So that a job pays for it in `summary`
/// only by asking, a `beta` that is not set stays empty here.
ParameterSpec optional_beta() {
    ParameterSpec beta = beta_parameter(Stage::cheap);
    beta.default_meaning = to_text(std::exchange(beta.default_value, {}));
    return beta;
}

std::vector<ParameterSpec> parameters() {
    std::vector<ParameterSpec> own{
        method_parameter(Stage::costly, {"derated"}),
        samples_parameter(Stage::costly),
        seed_parameter(Stage::costly),
        optional_beta(),
        scale_parameter("scarcity_scale", "Scarcity scale", "Multiplies the adders of the scarcity curve."),
        added_firm_parameter(Stage::costly),
        {.name = "firm_cost_per_mwh",
         .label = "Running cost of added firm capacity",
         .unit = per_mwh,
         .default_meaning = "that of the dearest unit",
         .help = "The marginal cost of added_firm_mw.",
         .stage = Stage::costly},
        yearly_cost("firm"),
        {.name = "capacity_step_mw",
         .label = "Capacity step",
         .unit = "MW",
         .range = above(0).up_to(1e6),
         .default_meaning = "the exact one",
         .help = "A coarser, mean-preserving step for the convolution, whose time is in inverse proportion.",
         .stage = Stage::costly}};
    for (const std::string kind : {"wind", "solar"}) {
        for (auto& added : added_renewable_parameters(kind, Stage::costly)) own.push_back(std::move(added));
        own.push_back(yearly_cost(kind));
    }
    return with_scenario_parameters(std::move(own));
}

std::vector<Column> headlines() {
    return {{"production_mean_price", "Mean price", per_mwh},
            {"production_mean_price_se", "Standard error of the mean price", per_mwh, simulated},
            {"production_load_price", "Load-weighted price", per_mwh},
            {"production_wind_price", "Price captured by wind", per_mwh},
            {"production_solar_price", "Price captured by solar", per_mwh},
            {"production_operating_cost", "Cost of operation and lost load", "$"},
            {"production_total_cost", "Total cost, with added capacity", "$"},
            {"production_unserved_mwh", "Unserved energy", "MWh"},
            {"production_value_at_risk", "Value at risk of an hour's price", per_mwh, "beta"},
            {"production_cvar", "CVaR of an hour's price", per_mwh, "beta"},
            {"production_bias", "Mean price less the observed one", per_mwh, observed},
            {"production_hourly_mae", "Mean absolute error of hourly prices", per_mwh, observed},
            {"production_monthly_mae", "Mean absolute error of monthly prices", per_mwh, observed},
            {"production_odd_months_mae", "Error in the odd months", per_mwh, observed},
            {"production_even_months_mae", "Error in the even months", per_mwh, observed}};
}

std::vector<Column> risk_columns(std::vector<Column> columns) {
    columns.insert(columns.end(), {{"median", "Median price", per_mwh},
                                   {"value_at_risk", "Value at risk", per_mwh},
                                   {"cvar", "CVaR", per_mwh}});
    return columns;
}

std::vector<TableSpec> tables() {
    const Column price{"price", "Expected price", per_mwh};
    const Column observed_price{"observed", "Observed price", per_mwh, observed};
    const Column hour{"hour", "Hour"};
    const Column unit{"unit", "Unit"};
    const Column energy{"energy_mwh", "Energy", "MWh"};
    const Column cost{"cost", "Cost", "$"};
    const Column technology{"technology", "Technology"};
    return {
        {"production_cost",
         "Totals over the hours. The cost includes the backstop's.",
         {{"price", "Mean price", per_mwh},
          cost,
          {"unserved_mwh", "Unserved energy", "MWh"},
          {"loss_of_load_h", "Expected hours with unserved load", "h"},
          {"load_price", "Load-weighted price", per_mwh},
          {"wind_price", "Price captured by wind", per_mwh},
          {"solar_price", "Price captured by solar", per_mwh},
          {"fleet_cost", "Cost of running the units", "$"},
          {"backstop_cost", "Cost of lost load", "$"},
          {"added_capacity_cost", "Cost of added capacity", "$"},
          {"total_cost", "Total cost", "$"},
          {"price_se", "Standard error of the price", per_mwh, simulated},
          {"cost_se", "Standard error of the cost", "$", simulated},
          {"unserved_mwh_se", "Standard error of unserved energy", "MWh", simulated}}},
        {"production_price", "The expected price of each hour.", {hour, price, observed_price}},
        {"unit_output",
         "Expected output of each row of the table of units, its copies together.",
         {unit, energy, cost, {"capacity_factor", "Capacity factor"}, technology}},
        {"unit_revenue",
         "What each row earns: the mean of price times output, and the scarcity adder on its spare capacity.",
         {unit,
          energy,
          cost,
          {"revenue", "Revenue", "$"},
          {"profit", "Revenue less cost", "$"},
          {"profit_per_mw", "Revenue less cost, per MW", "$/MW"},
          technology},
         true},
        {"production_monthly",
         "Mean prices of each month on the system's clock. The error is over the hours with an observed "
         "price.",
         {{"year", "Year"},
          {"month", "Month"},
          price,
          {"load_price", "Load-weighted price", per_mwh},
          observed_price,
          {"error", "Modelled less observed price", per_mwh, observed}}},
        {"production_duration",
         "The price duration curve: expected and observed hourly prices, each from highest to lowest.",
         {{"duration_h", "Hours at or above the price", "h"}, price, observed_price}},
        {"production_risk", "The distribution of the price over all outage states and hours together.",
         risk_columns({})},
        {"production_quantiles",
         "Quantiles of the same distribution.",
         {{"probability", "Probability of no higher price"}, {"price", "Price", per_mwh}}},
        {"production_hourly_risk", "The distribution of each hour's price over the outage states.",
         risk_columns({hour, price}), true}};
}

}  // namespace

double beta_of(const Parameters& parameters) {
    static const double usual = std::get<double>(beta_parameter(Stage::cheap).default_value);
    return parameters.has("beta") ? parameters.number("beta") : usual;
}

ModelSpec spec() {
    return {
        .name = "production_cost",
        .help = "Expected prices, costs and outputs of a fleet over all its outage states (Llarens 2025).",
        .parameters = parameters(),
        .headlines = headlines(),
        .leading = {"production_mean_price", "production_total_cost", "production_unserved_mwh"},
        .tables = tables()};
}

}  // namespace meritsweep::production
