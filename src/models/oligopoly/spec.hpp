#pragma once

#include "models/oligopoly/bidding.hpp"
#include "models/price_errors.hpp"
#include "scenario/demand_slopes.hpp"

namespace meritsweep::oligopoly {

enum class EquivalentLoad { upper, lower, exact };

inline const RealParameter pdfcr(
    "pdfcr", "Anticipated peak over capacity", "", above(0).up_to(1), 0.8,
    "Anticipated peak demand over the fleet's full capacity, for supply functions.");
inline const Parameter<EquivalentLoad> equivalent_load(
    "equivalent_load", "Equivalent load", Texts{"upper", "lower", "exact"},
    "The load at which a marginal unit is priced: the capacity up to and with it, the capacity before it, or "
    "the mean load plus outages given that it is marginal.");
inline const ListParameter price_windows("windows", "Windows", "the whole load",
                                         "Hour ranges such as \"13-16\", or dates such as \"2022-07-11\", "
                                         "for the load-weighted average price. The first is in the summary.");
inline const OptionalParameter exact_work(
    "exact_work", "Work on the exact two-hour distribution", "million multiply-adds", at_least(0),
    "100 where the expansion fits the single hours, or else 3000",
    "The most that method exact spends on a window's covariances before it rounds the capacities or turns to "
    "the Edgeworth expansion.");
inline const ListParameter joint_hours("joint_hours", "Joint hours", "the first window's first and last",
                                       "The two hours of table oligopoly_joint_units, such as [7, 12].");
inline const OptionalParameter strike_price(
    "strike_price", "Strike price", per_mwh, {}, "no contract",
    "The price of a forward contract that is settled against each window's average price.");
inline const RealParameter contract_mwh("contract_mwh", "Contract size", "MWh", above(0), 1.0,
                                        "The energy sold under the forward contract.");
inline const WholeParameter unit_split(
    "unit_split", "Parts of each unit", "", at_least(1).up_to(100), 1.0,
    "Splits each unit into this many equal ones that fail independently: more units, the same capacity.");

inline constexpr TextKey bidding_column{"bidding", "Bidding", bidding_names};
inline constexpr TextKey window_column{"window", "Hours"};
inline constexpr WholeKey unit_column{"unit", "Marginal unit"};
inline constexpr Text name_column{"name", "Unit name"};
inline constexpr Text risk_column{"risk", "What VaR and CVaR rest on"};
inline constexpr Number probability_column{"probability", "Probability"};

/// In `summary`, those of the first window stand behind each way of bidding.
struct Statistics {
    Number mean{"mean", "Expected {}", per_mwh};
    Number variance{"variance", "Variance of {}", "($/MWh)²"};
    Number value_at_risk{"value_at_risk", "VaR of {}", per_mwh};
    Number cvar{"cvar", "CVaR of {}", per_mwh};
    Number mean_se{"mean_se", "Expected {}, standard error", per_mwh, &if_simulated};
    Number variance_se{"variance_se", "Variance of {}, standard error", "($/MWh)²", &if_simulated};
    Number value_at_risk_se{"value_at_risk_se", "VaR of {}, standard error", per_mwh, &if_simulated};
    Number cvar_se{"cvar_se", "CVaR of {}, standard error", per_mwh, &if_simulated};
};

struct HourlyRow {
    static constexpr TableHeading heading{
        "hourly_price", "Each hour's price. VaR and CVaR come from its own distribution.", false, "price"};
    TextKey bidding = bidding_column;
    WholeKey hour = hour_column;
    Statistics statistics;
    Text time = time_column;
};

struct AverageRow {
    static constexpr TableHeading heading{"average_price",
                                          "Each window's load-weighted average price. VaR and CVaR take it "
                                          "as normal, except under method monte_carlo.",
                                          false, "average price"};
    TextKey bidding = bidding_column;
    TextKey window = window_column;
    Statistics statistics;
    Text covariances{"covariances", "Method behind the covariances between hours"};
    Text risk = risk_column;
};

struct ForwardRow {
    static constexpr TableHeading heading{"oligopoly_forward",
                                          "What the seller of a forward contract at strike_price gains on "
                                          "each window's price. A loss is negative."};
    TextKey bidding = bidding_column;
    TextKey window = window_column;
    Number mean{"mean", "Expected gain", "$"};
    Number value_at_risk{"value_at_risk", "VaR of gain", "$"};
    Number cvar{"cvar", "CVaR of gain", "$"};
    Number mean_se{"mean_se", "Expected gain, standard error", "$", &if_simulated};
    Number value_at_risk_se{"value_at_risk_se", "VaR of gain, standard error", "$", &if_simulated};
    Number cvar_se{"cvar_se", "CVaR of gain, standard error", "$", &if_simulated};
    Text risk = risk_column;
};

struct SupplyRow {
    static constexpr TableHeading heading{"oligopoly_supply",
                                          "The price when each unit is marginal, in the first hour studied. "
                                          "Units count from 1 in merit order, and the backstop is last.",
                                          true};
    TextKey bidding = bidding_column;
    WholeKey unit = unit_column;
    Text name = name_column;
    Number load_mw{"load_mw", "Equivalent load", "MW"};
    Number price{"price", "Price", per_mwh};
};

struct LoadRow {
    static constexpr TableHeading heading{"oligopoly_load", "Each hour's load, after all scales.", true};
    WholeKey hour = hour_column;
    Number mean_mw{"mean_mw", "Expected load", "MW"};
    Number variance_mw2{"variance_mw2", "Variance of load", "MW²"};
    Number sd_mw{"sd_mw", "Standard deviation of load", "MW"};
    Number net_mw{"net_mw", "Expected load less renewables", "MW"};
    Text time = time_column;
};

struct MarginalRow {
    static constexpr TableHeading heading{"oligopoly_marginal_unit",
                                          "The distribution of each hour's marginal unit. Unit 0 stands for "
                                          "no load beyond renewables and must-run output.",
                                          true};
    WholeKey hour = hour_column;
    WholeKey unit = unit_column;
    Text name = name_column;
    Number probability = probability_column;
    Text time = time_column;
};

struct JointRow {
    static constexpr TableHeading heading{
        "oligopoly_joint_units", "The joint distribution of the marginal units in the two joint_hours.",
        true};
    WholeKey first_hour{"first_hour", "First hour"};
    WholeKey second_hour{"second_hour", "Second hour"};
    WholeKey first_unit{"first_unit", "Marginal unit in the first hour"};
    WholeKey second_unit{"second_unit", "Marginal unit in the second hour"};
    Number probability = probability_column;
};

inline constexpr std::array<std::string_view, 2> statistic_names{"mean", "variance"};

struct EquivalentRow {
    static constexpr TableHeading heading{
        "oligopoly_equivalent_load",
        "The mean and variance of each window's price under each equivalent_load (the thesis's Table A1).",
        true};
    TextKey window = window_column;
    TextKey bidding = bidding_column;
    TextKey statistic{"statistic", "Statistic", statistic_names};
    Number upper{"upper", "At the upper equivalent load"};
    Number lower{"lower", "At the lower equivalent load"};
    Number exact{"exact", "At the exact equivalent load"};
    Number difference{"difference", "Upper less lower"};
    Number percent{"percent", "Difference over upper", "%"};
};

struct NormalRiskRow {
    static constexpr TableHeading heading{
        "oligopoly_normal_risk",
        "How far the VaR and CVaR of a normal price lie from its mean at beta (the thesis's Table 3.1).",
        true};
    Number confidence_percent{"confidence_percent", "Confidence level", "%"};
    Number value_at_risk{"value_at_risk", "VaR less the mean", "standard deviations"};
    Number cvar{"cvar", "CVaR less the mean", "standard deviations"};
};

}  // namespace meritsweep::oligopoly
