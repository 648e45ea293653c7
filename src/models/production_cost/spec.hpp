#pragma once

#include <string>

#include "models/price_errors.hpp"

namespace meritsweep::production {

inline const Parameter<Method>& method = shared::method_or_derated;
/// The price's distribution takes three times as long as its mean. So that a job pays for it in `summary`
/// only by asking, a `beta` that is not set stays empty here.
inline const OptionalParameter asked_beta(shared::beta.name, shared::beta.label, "", shared::beta.range,
                                          shared::beta.default_value, shared::beta.help);
inline const OptionalParameter capacity_step_mw(
    "capacity_step_mw", "Capacity step", "MW", above(0).up_to(1e6), "the exact one",
    "A coarser, mean-preserving step for the convolution, whose time is in inverse proportion.");

inline RealParameter yearly_cost(const std::string& kind) {
    return {kind + "_cost_per_mw_year",
            "Yearly cost of added " + kind + " capacity",
            "$/MW",
            at_least(0),
            0.0,
            "What each MW of added_" + kind + "_mw costs a year, for the total cost."};
}

inline const RealParameter firm_cost_per_mw_year = yearly_cost("firm");
inline const RealParameter wind_cost_per_mw_year = yearly_cost("wind");
inline const RealParameter solar_cost_per_mw_year = yearly_cost("solar");

inline const Condition if_beta{"beta"};

inline constexpr Number expected_price_column{"price", "Expected price", per_mwh};
inline constexpr Number load_price_column{"load_price", "Load-weighted price", per_mwh};
inline constexpr Number observed_column{"observed", "Observed price", per_mwh, &if_observed};
inline constexpr Text technology_column{"technology", "Technology"};

struct WeightedPrices {
    Number load = load_price_column;
    Number wind{"wind_price", "Price captured by wind", per_mwh};
    Number solar{"solar_price", "Price captured by solar", per_mwh};
};

struct Figures {
    Number mean_price{"mean_price", "Mean price", per_mwh};
    Number mean_price_se{"mean_price_se", "Standard error of the mean price", per_mwh, &if_simulated};
    WeightedPrices weighted;
    Number operating_cost{"operating_cost", "Cost of operation and lost load", "$"};
    Number total_cost{"total_cost", "Total cost, with added capacity", "$"};
    Number unserved_mwh{"unserved_mwh", "Unserved energy", "MWh"};
    Number value_at_risk{"value_at_risk", "Value at risk of an hour's price", per_mwh, &if_beta};
    Number cvar{"cvar", "CVaR of an hour's price", per_mwh, &if_beta};
};

inline constexpr const char* headline_prefix = "production_";

struct TotalRow {
    static constexpr TableHeading heading{"production_cost",
                                          "Totals over the hours. The cost includes the backstop's."};
    Number price{"price", "Mean price", per_mwh};
    Number cost{"cost", "Cost", "$"};
    Number unserved_mwh{"unserved_mwh", "Unserved energy", "MWh"};
    Number loss_of_load_h{"loss_of_load_h", "Expected hours with unserved load", "h"};
    WeightedPrices weighted;
    Number fleet_cost{"fleet_cost", "Cost of running the units", "$"};
    Number backstop_cost{"backstop_cost", "Cost of lost load", "$"};
    Number added_capacity_cost{"added_capacity_cost", "Cost of added capacity", "$"};
    Number total_cost{"total_cost", "Total cost", "$"};
    Number price_se{"price_se", "Standard error of the price", per_mwh, &if_simulated};
    Number cost_se{"cost_se", "Standard error of the cost", "$", &if_simulated};
    Number unserved_mwh_se{"unserved_mwh_se", "Standard error of unserved energy", "MWh", &if_simulated};
    Number surplus_mwh{"surplus_mwh", "Renewable and must-run output beyond the load", "MWh"};
};

struct PriceRow {
    static constexpr TableHeading heading{"production_price", "The expected price of each hour."};
    WholeKey hour = hour_column;
    Number price = expected_price_column;
    Number observed = observed_column;
    Text time = time_column;
};

struct UnitFigures {
    TextKey unit{"unit", "Unit"};
    Number energy_mwh{"energy_mwh", "Energy", "MWh"};
    Number cost{"cost", "Cost", "$"};
};

struct OutputRow {
    static constexpr TableHeading heading{
        "unit_output", "Expected output of each row of the table of units, its copies together."};
    UnitFigures figures;
    Number capacity_factor{"capacity_factor", "Capacity factor"};
    Text technology = technology_column;
};

struct RevenueRow {
    static constexpr TableHeading heading{
        "unit_revenue",
        "What each row earns: the mean of price times output, and the scarcity adder on its spare capacity.",
        true};
    UnitFigures figures;
    Number revenue{"revenue", "Revenue", "$"};
    Number profit{"profit", "Revenue less cost", "$"};
    Number profit_per_mw{"profit_per_mw", "Revenue less cost, per MW", "$/MW"};
    Text technology = technology_column;
};

struct MonthRow {
    static constexpr TableHeading heading{"production_monthly",
                                          "Mean prices of each month on the system's clock. The error is "
                                          "over the hours with an observed price."};
    WholeKey year{"year", "Year"};
    WholeKey month{"month", "Month"};
    Number price = expected_price_column;
    Number load_price = load_price_column;
    Number observed = observed_column;
    Number error{"error", "Modelled less observed price", per_mwh, &if_observed};
};

struct DurationRow {
    static constexpr TableHeading heading{
        "production_duration",
        "The price duration curve: expected and observed hourly prices, each from highest to lowest."};
    WholeKey duration_h{"duration_h", "Hours at or above the price", "h"};
    Number price = expected_price_column;
    Number observed = observed_column;
};

struct RiskRow {
    static constexpr TableHeading heading{
        "production_risk", "The distribution of the price over all outage states and hours together."};
    Number median{"median", "Median price", per_mwh};
    Number value_at_risk{"value_at_risk", "Value at risk", per_mwh};
    Number cvar{"cvar", "CVaR", per_mwh};
};

struct QuantileRow {
    static constexpr TableHeading heading{"production_quantiles", "Quantiles of the same distribution."};
    NumberKey probability{"probability", "Probability of no higher price"};
    Number price{"price", "Price", per_mwh};
};

struct HourlyRiskRow {
    static constexpr TableHeading heading{
        "production_hourly_risk", "The distribution of each hour's price over the outage states.", true};
    WholeKey hour = hour_column;
    Number price = expected_price_column;
    RiskRow risk;
    Text time = time_column;
};

}  // namespace meritsweep::production
