#include "models/two_settlement/spec.hpp"

#include "models/shared_parameters.hpp"

namespace meritsweep::two_settlement {
namespace {

ParameterSpec whole(const char* name, const char* label, const char* unit, Range range, double usual,
                    const char* help, Stage stage = Stage::costly) {
    return {.name = name,
            .kind = ParameterKind::whole,
            .label = label,
            .unit = unit,
            .range = range,
            .default_value = usual,
            .help = help,
            .stage = stage};
}

std::vector<ParameterSpec> parameters() {
    return with_scenario_parameters({
        {.name = "strategy",
         .kind = ParameterKind::choice,
         .label = "Wind offers",
         .choices = {"percentile", "cvar", "forecast"},
         .default_value = "percentile",
         .help = "What wind farms offer a day ahead: a percentile of their scenarios or the forecast, at "
                 "price 0, "
                 "or the curve with the best CVaR of profit.",
         .stage = Stage::moderate},
        {.name = "percentile",
         .label = "Percentile of wind offered",
         .range = at_least(0).up_to(100),
         .default_value = 50.0,
         .help = "Of each hour's wind scenarios, under strategy percentile.",
         .stage = Stage::cheap},
        beta_parameter(Stage::cheap),
        {.name = "start",
         .kind = ParameterKind::text,
         .label = "First day",
         .default_meaning = "the first day",
         .help = "The first day simulated: a date such as 2020-07-17, or a day's number in the load.",
         .stage = Stage::costly},
        whole("days", "Days", "", at_least(1), 2, "Number of days simulated."),
        whole("horizon_h", "Day-ahead horizon", "h", at_least(24).up_to(168), 26,
              "Hours in a day-ahead market. Those past the day are planned, but not settled."),
        whole("real_time_horizon_h", "Real-time horizon", "h", at_least(1).up_to(24), 3,
              "Hours in a real-time market. Only the first is settled."),
        whole("scenarios", "Scenarios", "", at_least(0).up_to(1000), 10,
              "Number of load and wind scenarios; 0 clears only the day-ahead market."),
        seed_parameter(Stage::costly),
        whole("price_samples", "Price samples", "", at_least(1).up_to(200), 10,
              "Price draws that meet every wind scenario in an hour's CVaR offer.", Stage::moderate),
        whole("offer_segments", "Offer segments", "", at_least(1).up_to(200), 20,
              "Equal steps into which the market cuts a CVaR offer.", Stage::moderate),
        {.name = "spinning_reserve",
         .label = "Spinning reserve",
         .range = at_least(0).up_to(1),
         .default_value = 0.0,
         .help = "Share of the load that running units must be able to add, in the day-ahead market.",
         .stage = Stage::costly},
        {.name = "start_costs",
         .kind = ParameterKind::choice,
         .label = "Start costs",
         .choices = {"cold", "by_downtime"},
         .default_value = "cold",
         .help = "Whether every start costs as much as a cold one, or hot and warm starts cost less.",
         .stage = Stage::costly},
        {.name = "mip_gap",
         .label = "Gap allowed",
         .range = at_least(0).up_to(0.5),
         .default_value = 0.001,
         .help = "A commitment is accepted once its cost is proven within this share of the optimum.",
         .stage = Stage::costly},
        whole("max_nodes", "Node limit", "", at_least(0).up_to(1e9), 1000,
              "Branch-and-bound nodes after which a solve stops, and reports its gap."),
    });
}

std::vector<Column> headlines() {
    return {{"day_ahead_cost", "Cost of the day-ahead schedule", "$"},
            {"day_ahead_mean_price", "Day-ahead price, weighted by load", "$/MWh"},
            {"real_time_cost", "Mean cost in real time", "$"},
            {"real_time_shed_mwh", "Mean load shed in real time", "MWh"},
            {"settlement_payments", "Mean payments to generators", "$"},
            {"settlement_payments_sd", "Standard deviation of payments to generators", "$"},
            {"wind_redispatch_mwh", "Mean redispatch of wind", "MWh"},
            {"wind_profit_mean", "Mean profit of wind", "$"},
            {"wind_profit_sd", "Standard deviation of wind's profit", "$"},
            {"wind_profit_cvar", "CVaR of wind's profit", "$"},
            {"settlement_gap", "Largest gap of any solve"}};
}

std::vector<Column> joined(std::initializer_list<std::vector<Column>> parts) {
    std::vector<Column> columns;
    for (const auto& part : parts) columns.insert(columns.end(), part.begin(), part.end());
    return columns;
}

std::vector<TableSpec> tables() {
    const Column day{"day", "Day"};
    const Column date{"date", "Date"};
    const Column scenario{"scenario", "Scenario"};
    const Column offers{"offers", "Wind offers"};
    const Column farm{"farm", "Wind farm"};
    const Column technology{"technology", "Technology"};
    const std::vector<Column> when{{"hour", "Hour"}, {"time", "Start of the hour"}};
    const std::vector<Column> money{{"shed_mwh", "Load shed", "MWh"},
                                    {"load_payment", "Paid by load", "$"},
                                    {"generator_payment", "Paid to generators", "$"},
                                    {"congestion_rent", "Congestion rent", "$"}};
    const auto schedule =
        joined({{{"unit", "Unit"}, technology}, when, {{"on", "Committed"}, {"output_mw", "Output", "MW"}}});
    const auto price =
        joined({{{"bus", "Bus"}}, when, {{"price", "Nodal price", "$/MWh"}, {"shed_mw", "Load shed", "MW"}}});
    const auto flow =
        joined({{{"line", "Line"}},
                when,
                {{"flow_mw", "Flow", "MW"}, {"shadow_price", "Worth of one more MW of capacity", "$/MWh"}}});
    return {
        {"day_ahead",
         "Each day-ahead market. The cost is of the day's own hours, with shed load; the gap is of the "
         "objective, "
         "which has the whole horizon and wind at its offer prices.",
         joined({{day,
                  {"cost", "Cost", "$"},
                  {"gap", "Gap"},
                  date,
                  {"objective", "Objective", "$"},
                  {"lower_bound", "Proven lower bound", "$"}},
                 money})},
        {"day_ahead_schedule", "Commitment and dispatch of every unit and plant.", schedule},
        {"day_ahead_price", "Day-ahead nodal prices.", price},
        {"day_ahead_flow", "Day-ahead flows, positive from a line's first bus to its second.", flow},
        {"real_time",
         "Each scenario's days: the cost of what was run, the largest gap, and both markets' payments.",
         joined({{scenario, day, {"cost", "Cost", "$"}, {"gap", "Largest gap"}, date}, money})},
        {"real_time_schedule", "Commitment and dispatch in each scenario.", joined({{scenario}, schedule}),
         true},
        {"real_time_price", "Nodal prices in each scenario.", joined({{scenario}, price})},
        {"real_time_flow", "Flows in each scenario.", joined({{scenario}, flow}), true},
        {"settlement",
         "Redispatch and payments by technology, and in total, over the scenarios (Shen and Ilic, Tables II "
         "to IV).",
         {offers,
          technology,
          {"day_ahead_mwh", "Sold a day ahead", "MWh"},
          {"redispatch_mwh", "Mean redispatch", "MWh"},
          {"payment_mean", "Mean payments", "$"},
          {"payment_sd", "Standard deviation of payments", "$"},
          {"profit_mean", "Mean profit", "$"}}},
        {"wind_profit",
         "The spread of each wind farm's profit over the scenarios, and of their total.",
         {offers,
          farm,
          {"mean", "Mean profit", "$"},
          {"sd", "Standard deviation of profit", "$"},
          {"cvar", "Mean of the lowest 1 − β share of profits", "$"},
          {"lowest", "Lowest profit", "$"},
          {"highest", "Highest profit", "$"}}},
        {"wind_offer",
         "Each day-ahead offer: the cost curve aq² + bq, or empty a and b for a quantity at price 0.",
         joined({{offers, farm},
                 when,
                 {{"a", "Quadratic coefficient", "$/MW²h"},
                  {"b", "Linear coefficient", "$/MWh"},
                  {"offered_mw", "Most offered", "MW"},
                  {"sold_mw", "Sold", "MW"},
                  {"price", "Day-ahead price", "$/MWh"}}})},
        {"wind_offer_curve",
         "The corners of each offer's curve of marginal prices. It ends by rising to the price of shed load.",
         joined({{offers, farm},
                 when,
                 {{"quantity_mw", "Quantity offered", "MW"}, {"price", "Offer price", "$/MWh"}}})},
        {"wind_scenario", "What each wind farm could make in each scenario.",
         joined({{farm},
                 when,
                 {scenario, {"available_mw", "Wind available", "MW"}, {"forecast_mw", "Forecast", "MW"}}})},
    };
}

}  // namespace

ModelSpec spec() {
    return {
        .name = "two_settlement",
        .help = "Day-ahead and real-time markets on a network, with risk-aware wind offers (Shen and Ilic).",
        .parameters = parameters(),
        .headlines = headlines(),
        .leading = {"day_ahead_cost", "settlement_payments", "wind_profit_mean", "wind_profit_sd"},
        .tables = tables()};
}

}  // namespace meritsweep::two_settlement
