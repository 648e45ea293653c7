#pragma once

#include "models/market_power/game.hpp"
#include "models/price_errors.hpp"
#include "scenario/demand_slopes.hpp"

namespace meritsweep::market_power {

inline const OptionalParameter reference_price("reference_price", "Reference price", per_mwh,
                                               at_least(-1e6).up_to(1e6), "none",
                                               "The price at which demand equals the load; at any other, it "
                                               "follows demand_slope. With none, it does not respond.");
inline const OptionalParameter strategic_firms = [] {
    OptionalParameter count("strategic_firms", "Strategic firms", "", at_least(0), "all",
                            "Only this many of the largest firms, by installed capacity, are strategic. The "
                            "others bid their cost.");
    count.kind = ParameterKind::whole;
    return count;
}();
inline const RealParameter forward_capacity_share(
    "forward_capacity_share", "Capacity sold forward", "", at_least(0).up_to(1), 0.0,
    "The share of its installed capacity that each firm has sold forward. That stays when units fail.");
inline const OptionalParameter forward_mw = [] {
    OptionalParameter quantity(
        "forward_mw", "Sold forward", "MW", at_least(0).up_to(1e7), "by forward_capacity_share",
        "What one firm has sold forward in every hour, in place of its forward_capacity_share.", "firm");
    quantity.members_only = true;
    return quantity;
}();
inline const Parameter<PerceivedMarket> perceived_market(
    "perceived_market", "Perceived market", Texts{"whole", "zone"},
    "On a network: a firm expects its output to move all prices alike, or only that of its own zone.");
inline const Parameter<Method> simulating_method = [] {
    Parameter<Method> method = shared::method_or_derated;
    method.default_value = method.name_of(Method::monte_carlo);
    method.help =
        "Chronological outages, or derated capacities. exact and edgeworth are taken as monte_carlo.";
    return method;
}();
inline const OptionalParameter runs = [] {
    OptionalParameter samples(shared::samples.name, shared::samples.label, "", shared::samples.range,
                              "as many as make 2,000,000 hours, or 50,000 on a network",
                              "Number of simulated runs through the hours.");
    samples.kind = ParameterKind::whole;
    return samples;
}();

inline constexpr const char* headline_prefix = "market_";
inline const Condition if_merged{"merge"};

struct PriceFigures {
    Number mean_price{"mean_price", "Cournot equilibrium price", per_mwh};
    Number mean_price_se{"mean_price_se", "Cournot equilibrium price, standard error", per_mwh};
    Number competitive_price{"competitive_price", "Competitive price", per_mwh};
    Number competitive_price_se{"competitive_price_se", "Competitive price, standard error", per_mwh};
    Number average_price{"average_price", "Load-weighted equilibrium price", per_mwh};
    Number average_price_se{"average_price_se", "Load-weighted equilibrium price, standard error", per_mwh};
    Number variance{"price_variance", "Variance of the equilibrium price", "($/MWh)²"};
    Number variance_se{"price_variance_se", "Variance of the equilibrium price, standard error", "($/MWh)²"};
    Number value_at_risk{"price_value_at_risk", "VaR of the equilibrium price", per_mwh};
    Number value_at_risk_se{"price_value_at_risk_se", "VaR of the equilibrium price, standard error",
                            per_mwh};
    Number cvar{"price_cvar", "CVaR of the equilibrium price", per_mwh};
    Number cvar_se{"price_cvar_se", "CVaR of the equilibrium price, standard error", per_mwh};
};

struct ScreenFigures {
    Number hhi{"hhi", "HHI of installed capacity"};
    Number output_hhi{"output_hhi", "HHI of output"};
    Number lerner{"lerner", "Lerner index"};
    Number rsi{"rsi", "Residual supply index of the largest supplier"};
    Number pivotal_h{"pivotal_h", "Hours with a pivotal firm", "h"};
    Number pivotal_h_se{"pivotal_h_se", "Hours with a pivotal firm, standard error", "h"};
};

struct WelfareFigures {
    Number lole_h{"lole_h", "LOLE in the equilibrium", "h"};
    Number lole_h_se{"lole_h_se", "LOLE in the equilibrium, standard error", "h"};
    Number eens_mwh{"eens_mwh", "EENS in the equilibrium", "MWh"};
    Number eens_mwh_se{"eens_mwh_se", "EENS in the equilibrium, standard error", "MWh"};
    Number consumer_cost{"consumer_cost", "Consumers' cost", "$"};
    Number consumer_cost_se{"consumer_cost_se", "Consumers' cost, standard error", "$"};
    Number profit{"profit", "Profit of all units", "$"};
    Number profit_se{"profit_se", "Profit of all units, standard error", "$"};
    Number deadweight_loss{"deadweight_loss", "Deadweight loss", "$"};
    Number deadweight_loss_se{"deadweight_loss_se", "Deadweight loss, standard error", "$"};
    Whole samples{"samples", "Simulated runs"};
};

/// Against `merge: none`, on the same draws.
struct MergerFigures {
    Number price{"price_change", "Merger's effect on the price", per_mwh, &if_merged};
    Number price_se{"price_change_se", "Merger's effect on the price, standard error", per_mwh, &if_merged};
    Number variance{"variance_change", "Merger's effect on the variance", "($/MWh)²", &if_merged};
    Number variance_se{"variance_change_se", "Merger's effect on the variance, standard error", "($/MWh)²",
                       &if_merged};
    Number cvar{"cvar_change", "Merger's effect on the CVaR", per_mwh, &if_merged};
    Number cvar_se{"cvar_change_se", "Merger's effect on the CVaR, standard error", per_mwh, &if_merged};
    Number hhi{"hhi_change", "Merger's effect on the HHI of installed capacity", "", &if_merged};
    Number output_hhi{"output_hhi_change", "Merger's effect on the HHI of output", "", &if_merged};
    Number output_hhi_se{"output_hhi_change_se", "Merger's effect on the HHI of output, standard error", "",
                         &if_merged};
    Number profit{"profit_change", "Merger's effect on its members' profit", "$", &if_merged};
    Number profit_se{"profit_change_se", "Merger's effect on its members' profit, standard error", "$",
                     &if_merged};
    Number consumer_cost{"consumer_cost_change", "Merger's effect on consumers' cost", "$", &if_merged};
    Number consumer_cost_se{"consumer_cost_change_se", "Merger's effect on consumers' cost, standard error",
                            "$", &if_merged};
    Number deadweight_loss{"deadweight_loss_change", "Merger's effect on the deadweight loss", "$",
                           &if_merged};
    Number deadweight_loss_se{"deadweight_loss_change_se",
                              "Merger's effect on the deadweight loss, standard error", "$", &if_merged};
};

struct PriceRow {
    static constexpr TableHeading heading{"market_price",
                                          "Each hour's equilibrium price, over the simulated runs. Under "
                                          "transmission: lines, zone holds the bus."};
    TextKey zone{"zone", "Zone"};
    WholeKey hour = hour_column;
    Number price{"price", "Cournot equilibrium price", per_mwh};
    Number competitive_price{"competitive_price", "Competitive price", per_mwh};
    Number price_se{"price_se", "Cournot equilibrium price, standard error", per_mwh};
    Number variance{"variance", "Variance of the price", "($/MWh)²"};
    Number load_mw{"load_mw", "Load", "MW"};
    Number observed{"observed", "Observed price", per_mwh, &if_observed};
    Text time = time_column;
};

struct FirmRow {
    static constexpr TableHeading heading{"market_firms",
                                          "Each firm's expected totals over the hours, the largest first. "
                                          "Profit is at spot prices, before fixed costs."};
    TextKey firm{"firm", "Firm"};
    Number energy_mwh{"energy_mwh", "Output", "MWh"};
    Number profit{"profit", "Profit", "$"};
    Number pivotal_h{"pivotal_h", "Pivotal hours", "h"};
    Number energy_mwh_se{"energy_mwh_se", "Output, standard error", "MWh"};
    Number profit_se{"profit_se", "Profit, standard error", "$"};
    Number pivotal_h_se{"pivotal_h_se", "Pivotal hours, standard error", "h"};
    Number revenue{"revenue", "Revenue", "$"};
    Number rsi{"rsi", "Residual supply index"};
    Number capacity_mw{"capacity_mw", "Installed capacity", "MW"};
    Number forward_mw{"forward_mw", "Sold forward", "MW"};
    Whole strategic{"strategic", "1 if it is strategic"};
    Number profit_change{"profit_change", "Merger's effect on profit", "$", &if_merged};
    Number profit_change_se{"profit_change_se", "Merger's effect on profit, standard error", "$", &if_merged};
};

}  // namespace meritsweep::market_power
