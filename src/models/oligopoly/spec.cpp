#include "models/oligopoly/spec.hpp"

#include <fmt/core.h>

#include "models/oligopoly/bidding.hpp"
#include "models/ownership.hpp"
#include "models/shared_parameters.hpp"

namespace meritsweep::oligopoly {
namespace {

constexpr const char* if_simulated = "method=monte_carlo";

std::vector<ParameterSpec> own_parameters() {
    return {
        firms_parameter(Stage::moderate),
        {.name = "demand_slope",
         .label = "Demand slope",
         .unit = "MW per $/MWh",
         .range = below(0),
         .default_value = -200.0,
         .help = "How demand responds to the price, for Cournot firms. Nearer 0 is less elastic.",
         .stage = Stage::moderate},
        {.name = "pdfcr",
         .label = "Anticipated peak over capacity",
         .range = above(0).up_to(1),
         .default_value = 0.8,
         .help = "Anticipated peak demand over the fleet's full capacity, for supply functions.",
         .stage = Stage::moderate},
        beta_parameter(Stage::cheap),
        ownership_parameter(Stage::moderate),
        {.name = "equivalent_load",
         .kind = ParameterKind::choice,
         .label = "Equivalent load",
         .choices = {"upper", "lower", "exact"},
         .default_value = "upper",
         .help = "The load at which a marginal unit is priced: the capacity up to and with it, the capacity "
                 "before it, or the mean load plus outages given that it is marginal.",
         .stage = Stage::moderate},
        {.name = "windows",
         .kind = ParameterKind::list,
         .label = "Windows",
         .default_meaning = "the whole load",
         .help = "Hour ranges such as \"13-16\" for the load-weighted average price. The first is in the "
                 "summary.",
         .stage = Stage::costly},
        method_parameter(Stage::costly),
        samples_parameter(Stage::costly),
        seed_parameter(Stage::costly),
        {.name = "exact_work",
         .label = "Work on the exact two-hour distribution",
         .unit = "million multiply-adds",
         .range = at_least(0),
         .default_meaning = "100 where the expansion fits the single hours, or else 3000",
         .help = "The most that method exact spends on a window's covariances before it rounds the "
                 "capacities or turns to the Edgeworth expansion.",
         .stage = Stage::costly},
        {.name = "joint_hours",
         .kind = ParameterKind::list,
         .label = "Joint hours",
         .default_meaning = "the first window's first and last",
         .help = "The two hours of table oligopoly_joint_units, such as [7, 12].",
         .stage = Stage::costly},
        {.name = "strike_price",
         .label = "Strike price",
         .unit = "$/MWh",
         .default_meaning = "no contract",
         .help = "The price of a forward contract that is settled against each window's average price.",
         .stage = Stage::cheap},
        {.name = "contract_mwh",
         .label = "Contract size",
         .unit = "MWh",
         .range = above(0),
         .default_value = 1.0,
         .help = "The energy sold under the forward contract.",
         .stage = Stage::cheap},
        {.name = "unit_split",
         .kind = ParameterKind::whole,
         .label = "Parts of each unit",
         .range = at_least(1).up_to(100),
         .default_value = 1.0,
         .help = "Splits each unit into this many equal ones that fail independently: more units, the same "
                 "capacity."},
    };
}

std::vector<Column> joined(std::vector<Column> first, const std::vector<Column>& second) {
    first.insert(first.end(), second.begin(), second.end());
    return first;
}

Column error_column(const Column& column) {
    return {column.name + "_se", column.label + ", standard error", column.unit, if_simulated};
}

std::vector<Column> with_errors(const std::vector<Column>& columns) {
    std::vector<Column> all = columns;
    for (const Column& column : columns) all.push_back(error_column(column));
    return all;
}

/// `of` is "price", or "Cournot price" and its like.
std::vector<Column> statistic_columns(const std::string& prefix, std::string_view of) {
    return with_errors({{prefix + "mean", fmt::format("Expected {}", of), "$/MWh"},
                        {prefix + "variance", fmt::format("Variance of {}", of), "($/MWh)²"},
                        {prefix + "value_at_risk", fmt::format("VaR of {}", of), "$/MWh"},
                        {prefix + "cvar", fmt::format("CVaR of {}", of), "$/MWh"}});
}

std::vector<TableSpec> tables() {
    const Column bidding{"bidding", "Bidding"};
    const Column hour{"hour", "Hour"};
    const Column window{"window", "Hours"};
    const Column unit{"unit", "Marginal unit"};
    const Column name{"name", "Unit name"};
    const Column probability{"probability", "Probability"};
    return {
        {"hourly_price", "Each hour's price. VaR and CVaR come from its own distribution.",
         joined({bidding, hour}, statistic_columns("", "price"))},
        {"average_price",
         "Each window's load-weighted average price. VaR and CVaR take it as normal, unless it is simulated.",
         joined(joined({bidding, window}, statistic_columns("", "average price")),
                {{"covariances", "Method behind the covariances between hours"}})},
        {"oligopoly_forward",
         "What the seller of a forward contract at strike_price gains on each window's price. A loss is "
         "negative.",
         joined({bidding, window}, with_errors({{"mean", "Expected gain", "$"},
                                                {"value_at_risk", "VaR of gain", "$"},
                                                {"cvar", "CVaR of gain", "$"}}))},
        {"oligopoly_supply",
         "The price when each unit is marginal. Units count from 1 in merit order, and the backstop is last.",
         {bidding, unit, name, {"load_mw", "Equivalent load", "MW"}, {"price", "Price", "$/MWh"}},
         true},
        {"oligopoly_load",
         "Each hour's load, after all scales.",
         {hour,
          {"mean_mw", "Expected load", "MW"},
          {"variance_mw2", "Variance of load", "MW²"},
          {"sd_mw", "Standard deviation of load", "MW"},
          {"net_mw", "Expected load less renewables", "MW"}},
         true},
        {"oligopoly_marginal_unit",
         "The distribution of each hour's marginal unit. Unit 0 stands for an hour with no net load.",
         {hour, unit, name, probability},
         true},
        {"oligopoly_joint_units",
         "The joint distribution of the marginal units in the two joint_hours.",
         {{"first_hour", "First hour"},
          {"second_hour", "Second hour"},
          {"first_unit", "Marginal unit in the first hour"},
          {"second_unit", "Marginal unit in the second hour"},
          probability},
         true},
        {"oligopoly_equivalent_load",
         "The mean and variance of each window's price under each equivalent_load (the thesis's Table A1).",
         {window,
          bidding,
          {"statistic", "Statistic"},
          {"upper", "At the upper equivalent load"},
          {"lower", "At the lower equivalent load"},
          {"exact", "At the exact equivalent load"},
          {"difference", "Upper less lower"},
          {"percent", "Difference over upper", "%"}},
         true},
        {"oligopoly_normal_risk",
         "How far the VaR and CVaR of a normal price lie from its mean at beta (the thesis's Table 3.1).",
         {{"confidence_percent", "Confidence level", "%"},
          {"value_at_risk", "VaR less the mean", "standard deviations"},
          {"cvar", "CVaR less the mean", "standard deviations"}},
         true},
    };
}

}  // namespace

std::vector<Column> headline_columns() {
    constexpr ByBidding<std::string_view> prices{"Bertrand price", "Cournot price", "supply-function price"};
    std::vector<Column> columns;
    for (std::size_t b = 0; b < prices.size(); ++b) {
        columns =
            joined(std::move(columns), statistic_columns(fmt::format("{}_", bidding_names[b]), prices[b]));
    }
    return columns;
}

ModelSpec spec() {
    return {.name = "oligopoly",
            .help =
                "Mean, variance and risk of Bertrand, Cournot and supply-function prices under random "
                "outages and load (Ruibal 2006).",
            .parameters = with_scenario_parameters(own_parameters()),
            .headlines = headline_columns(),
            .leading = {"bertrand_mean", "cournot_mean", "sfe_mean", "cournot_variance", "cournot_cvar"},
            .tables = tables()};
}

}  // namespace meritsweep::oligopoly
