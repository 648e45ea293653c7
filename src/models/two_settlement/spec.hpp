#pragma once

#include "models/price_errors.hpp"

namespace meritsweep::two_settlement {

enum class Strategy { percentile, cvar, forecast };
enum class StartCosts { cold, by_downtime };

inline const Parameter<Strategy> strategy(
    "strategy", "Wind offers", Texts{"percentile", "cvar", "forecast"},
    "What wind farms offer a day ahead: a percentile of their scenarios or the forecast, at price 0, or the "
    "curve with the best CVaR of profit.");
inline const RealParameter offered_percentile("percentile", "Percentile of wind offered", "",
                                              at_least(0).up_to(100), 50.0,
                                              "Of each hour's wind scenarios, under strategy percentile.");
inline const TextParameter start_day(
    "start", "First day", "the first day",
    "The first day simulated: a date such as 2020-07-17, or a day's number in the load.");
inline const WholeParameter day_count("days", "Days", "", at_least(1), 2.0,
                                      "Number of days simulated; at most those in hours.");
inline const WholeParameter horizon_h(
    "horizon_h", "Day-ahead horizon", "h", at_least(24).up_to(168), 26.0,
    "Hours in a day-ahead market. Those past the day are planned, but not settled.");
inline const WholeParameter real_time_horizon_h("real_time_horizon_h", "Real-time horizon", "h",
                                                at_least(1).up_to(24), 3.0,
                                                "Hours in a real-time market. Only the first is settled.");
inline const WholeParameter scenario_count(
    "scenarios", "Scenarios", "", at_least(0).up_to(1000), 10.0,
    "Number of load and wind scenarios; 0 clears only the day-ahead market.");
inline const WholeParameter price_samples(
    "price_samples", "Price samples", "", at_least(1).up_to(200), 10.0,
    "Price draws that meet every wind scenario in an hour's CVaR offer.");
inline const WholeParameter offer_segments("offer_segments", "Offer segments", "", at_least(1).up_to(200),
                                           20.0, "Equal steps into which the market cuts a CVaR offer.");
inline const RealParameter spinning_reserve(
    "spinning_reserve", "Spinning reserve", "", at_least(0).up_to(1), 0.0,
    "Share of the load that running units must be able to add, in the day-ahead market.");
inline const Parameter<StartCosts> start_costs(
    "start_costs", "Start costs", Texts{"cold", "by_downtime"},
    "Whether every start costs as much as a cold one, or hot and warm starts cost less.");
inline const RealParameter mip_gap(
    "mip_gap", "Gap allowed", "", at_least(0).up_to(0.5), 0.001,
    "A commitment is accepted once its cost is proven within this share of the optimum.");
inline const WholeParameter max_nodes(
    "max_nodes", "Node limit", "", at_least(0).up_to(1e9), 1000.0,
    "Branch-and-bound nodes after which a solve stops, and reports its gap. It also stops after 200 simplex "
    "iterations for each, or 200,000 if that is more.");

inline constexpr const char* error_prefix = "day_ahead_";
inline constexpr WholeKey day_column{"day", "Day"};
inline constexpr WholeKey scenario_column{"scenario", "Scenario"};
inline constexpr TextKey offers_column{"offers", "Wind offers"};
inline constexpr TextKey farm_column{"farm", "Wind farm"};
inline constexpr Text date_column{"date", "Date"};

struct Figures {
    Number day_ahead_cost{"day_ahead_cost", "Cost of the day-ahead schedule", "$"};
    Number day_ahead_price{"day_ahead_mean_price", "Day-ahead price, weighted by load", per_mwh};
    Number real_time_cost{"real_time_cost", "Mean cost in real time", "$"};
    Number real_time_shed_mwh{"real_time_shed_mwh", "Mean load shed in real time", "MWh"};
    Number payments{"settlement_payments", "Mean payments to generators", "$"};
    Number payments_sd{"settlement_payments_sd", "Standard deviation of payments to generators", "$"};
    Number wind_redispatch_mwh{"wind_redispatch_mwh", "Mean redispatch of wind", "MWh"};
    Number wind_profit_mean{"wind_profit_mean", "Mean profit of wind", "$"};
    Number wind_profit_sd{"wind_profit_sd", "Standard deviation of wind's profit", "$"};
    Number wind_profit_cvar{"wind_profit_cvar", "CVaR of wind's profit", "$"};
    Number gap{"settlement_gap", "Largest gap of any solve"};
};

struct LateFigures {
    Number real_time_surplus_mwh{"real_time_surplus_mwh", "Mean surplus in real time", "MWh"};
};

struct When {
    WholeKey hour = hour_column;
    Text time{"time", "Start of the hour"};
};

struct Money {
    Number shed_mwh{"shed_mwh", "Load shed", "MWh"};
    Number load_payment{"load_payment", "Paid by load", "$"};
    Number generator_payment{"generator_payment", "Paid to generators", "$"};
    Number congestion_rent{"congestion_rent", "Congestion rent", "$"};
    Number surplus_mwh{"surplus_mwh", "Surplus: output that no load takes", "MWh"};
};

struct DayAheadRow {
    static constexpr TableHeading heading{
        "day_ahead",
        "Each day-ahead market. The cost is of the day's own hours, with shed load and surplus; the gap is "
        "of the objective, which has the whole horizon and wind at its offer prices."};
    WholeKey day = day_column;
    Number cost{"cost", "Cost", "$"};
    Number gap{"gap", "Gap"};
    Text date = date_column;
    Number objective{"objective", "Objective", "$"};
    Number lower_bound{"lower_bound", "Proven lower bound", "$"};
    Money money;
};

struct ScheduleRow {
    static constexpr TableHeading heading{"day_ahead_schedule",
                                          "Commitment and dispatch of every unit and plant."};
    static constexpr TableHeading in_real_time{"real_time_schedule",
                                               "Commitment and dispatch in each scenario.", true};
    TextKey unit{"unit", "Unit"};
    Text technology{"technology", "Technology"};
    When when;
    Whole on{"on", "Committed"};
    Number output_mw{"output_mw", "Output", "MW"};
    Number surplus_mw{"surplus_mw", "Surplus in that output", "MW"};
    Text utc = time_column;
};

struct PriceRow {
    static constexpr TableHeading heading{"day_ahead_price", "Day-ahead nodal prices."};
    static constexpr TableHeading in_real_time{"real_time_price", "Nodal prices in each scenario."};
    TextKey bus{"bus", "Bus"};
    When when;
    Number price{"price", "Nodal price", per_mwh};
    Number shed_mw{"shed_mw", "Load shed", "MW"};
    Number surplus_mw{"surplus_mw", "Surplus", "MW"};
    Text utc = time_column;
};

struct FlowRow {
    static constexpr TableHeading heading{"day_ahead_flow",
                                          "Day-ahead flows, positive from a line's first bus to its second."};
    static constexpr TableHeading in_real_time{"real_time_flow", "Flows in each scenario.", true};
    TextKey line{"line", "Line"};
    When when;
    Number flow_mw{"flow_mw", "Flow", "MW"};
    Number shadow_price{"shadow_price", "Worth of one more MW of capacity", per_mwh};
    Text utc = time_column;
};

template <class Row>
struct InRealTime {
    static constexpr TableHeading heading = Row::in_real_time;
    WholeKey scenario = scenario_column;
    Row row;
};

struct RealTimeRow {
    static constexpr TableHeading heading{
        "real_time",
        "Each scenario's days: the cost of what was run, the largest gap, and both markets' payments."};
    WholeKey scenario = scenario_column;
    WholeKey day = day_column;
    Number cost{"cost", "Cost", "$"};
    Number gap{"gap", "Largest gap"};
    Text date = date_column;
    Money money;
};

struct SettlementRow {
    static constexpr TableHeading heading{"settlement",
                                          "Redispatch and payments by technology, and in total, over the "
                                          "scenarios (Shen and Ilic, Tables II to IV)."};
    TextKey offers = offers_column;
    TextKey technology{"technology", "Technology"};
    Number day_ahead_mwh{"day_ahead_mwh", "Scheduled a day ahead", "MWh"};
    Number redispatch_mwh{"redispatch_mwh", "Mean redispatch", "MWh"};
    Number payment_mean{"payment_mean", "Mean payments", "$"};
    Number payment_sd{"payment_sd", "Standard deviation of payments", "$"};
    Number profit_mean{"profit_mean", "Mean profit", "$"};
};

struct ProfitRow {
    static constexpr TableHeading heading{
        "wind_profit", "The spread of each wind farm's profit over the scenarios, and of their total."};
    TextKey offers = offers_column;
    TextKey farm = farm_column;
    Number mean{"mean", "Mean profit", "$"};
    Number sd{"sd", "Standard deviation of profit", "$"};
    Number cvar{"cvar", "Mean of the lowest 1 − β share of profits", "$"};
    Number lowest{"lowest", "Lowest profit", "$"};
    Number highest{"highest", "Highest profit", "$"};
};

struct OfferRow {
    static constexpr TableHeading heading{
        "wind_offer",
        "Each day-ahead offer: the cost curve aq² + bq, or empty a and b for a quantity at price 0."};
    TextKey offers = offers_column;
    TextKey farm = farm_column;
    When when;
    Number a{"a", "Quadratic coefficient", "$/MW²h"};
    Number b{"b", "Linear coefficient", per_mwh};
    Number offered_mw{"offered_mw", "Most offered", "MW"};
    Number sold_mw{"sold_mw", "Sold", "MW"};
    Number price{"price", "Day-ahead price", per_mwh};
    Text utc = time_column;
};

struct CornerRow {
    static constexpr TableHeading heading{
        "wind_offer_curve",
        "The corners of each offer's curve of marginal prices. It ends by rising to the price of shed load."};
    TextKey offers = offers_column;
    TextKey farm = farm_column;
    When when;
    Number quantity_mw{"quantity_mw", "Quantity offered", "MW"};
    Number price{"price", "Offer price", per_mwh};
    Text utc = time_column;
};

struct WindRow {
    static constexpr TableHeading heading{"wind_scenario",
                                          "What each wind farm could make in each scenario."};
    TextKey farm = farm_column;
    When when;
    WholeKey scenario = scenario_column;
    Number available_mw{"available_mw", "Wind available", "MW"};
    Number forecast_mw{"forecast_mw", "Forecast", "MW"};
    Text utc = time_column;
};

}  // namespace meritsweep::two_settlement
