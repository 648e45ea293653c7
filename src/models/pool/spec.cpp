#include "models/pool/spec.hpp"

#include "models/ownership.hpp"
#include "models/shared_parameters.hpp"

namespace meritsweep::pool {
namespace {

std::vector<ParameterSpec> parameters() {
    return with_scenario_parameters(
        {{.name = "elasticity",
          .label = "Price elasticity of demand",
          .range = above(0),
          .default_value = 0.3,
          .help = "E_d: the MW that demand falls per unit of price, and the divisor of the Lerner index.",
          .stage = Stage::moderate},
         firms_parameter(Stage::cheap),
         ownership_parameter(Stage::costly),
         {.name = "hhi",
          .label = "Concentration (HHI)",
          .range = at_least(0).up_to(1),
          .default_meaning = "from ownership",
          .help = "Sets the Herfindahl-Hirschman index directly, as a share (0.18, not 1,800).",
          .stage = Stage::cheap},
         {.name = "periods",
          .kind = ParameterKind::choice,
          .label = "Periods",
          .choices = {"hourly", "daily_peak"},
          .default_value = "hourly",
          .help = "Whether the market clears each hour or each day's peak; for a profile, at the mean load.",
          .stage = Stage::costly},
         method_parameter(Stage::moderate),
         samples_parameter(Stage::moderate),
         seed_parameter(Stage::moderate)});
}

}  // namespace

ModelSpec spec() {
    const std::string simulated = "method=monte_carlo";
    std::vector<Column> columns{
        {"hhi", "Concentration (HHI)"},
        {"lerner", "Lerner index"},
        {"price", "Pool price", "$/MWh"},
        {"lole_selected", "LOLE of the selected units", "periods"},
        {"lole_all", "LOLE of all units", "periods"},
        {"price_se", "Standard error of the pool price", "$/MWh", simulated},
        {"lole_selected_se", "Standard error of the selected units' LOLE", "periods", simulated},
        {"lole_all_se", "Standard error of all units' LOLE", "periods", simulated}};
    std::vector<Column> headlines = columns;
    for (auto& headline : headlines) headline.name = "pool_" + headline.name;
    columns.insert(columns.begin(), {"status", "Status"});
    return {.name = "pool",
            .help =
                "Price and reliability in a pool with elastic demand and market power (Haroonabadi and "
                "Haghifam).",
            .parameters = parameters(),
            .headlines = headlines,
            .leading = {"pool_price", "pool_lole_all"},
            .tables = {{"pool", "Concentration, markup, price and loss-of-load expectation.", columns},
                       {"pool_price_weights",
                        "The weight of each firm's marginal cost in the price (equation 7). The price is the "
                        "sum of weight × marginal_cost.",
                        {{"firm", "Firm"},
                         {"capacity_share", "Share of the fleet's capacity"},
                         {"weight", "Price weight"},
                         {"marginal_cost", "Marginal cost of its selected units", "$/MWh"}},
                        true}}};
}

}  // namespace meritsweep::pool
