#pragma once

#include "models/shared.hpp"

namespace meritsweep::pool {

enum class Periods { hourly, daily_peak };

inline const RealParameter elasticity(
    "elasticity", "Price elasticity of demand", "", above(0), 0.3,
    "E_d: the MW that demand falls per unit of price, and the divisor of the Lerner index.");
inline const OptionalParameter given_hhi(
    "hhi", "Concentration (HHI)", "", at_least(0).up_to(1), "from ownership",
    "Sets the Herfindahl-Hirschman index directly, as a share (0.18, not 1,800).");
inline const Parameter<Periods> cleared_periods(
    "periods", "Periods", Texts{"hourly", "daily_peak"},
    "Whether the market clears each hour or each day's peak; for a profile, at the mean load.");

struct Figures {
    Number hhi{"hhi", "Concentration (HHI)"};
    Number lerner{"lerner", "Lerner index"};
    Number price{"price", "Pool price", per_mwh};
    Number lole_selected{"lole_selected", "LOLE of the selected units", "periods"};
    Number lole_all{"lole_all", "LOLE of all units", "periods"};
    Number price_se{"price_se", "Standard error of the pool price", per_mwh, &if_simulated};
    Number lole_selected_se{"lole_selected_se", "Standard error of the selected units' LOLE", "periods",
                            &if_simulated};
    Number lole_all_se{"lole_all_se", "Standard error of all units' LOLE", "periods", &if_simulated};
};

inline constexpr const char* headline_prefix = "pool_";

struct TotalRow {
    static constexpr TableHeading heading{"pool",
                                          "Concentration, markup, price and loss-of-load expectation."};
    Text status{"status", "Status", std::span(status_names).first<2>()};
    Figures figures;
};

struct WeightRow {
    static constexpr TableHeading heading{"pool_price_weights",
                                          "The weight of each firm's marginal cost in the price (equation "
                                          "7). The price is the sum of weight × marginal_cost.",
                                          true};
    TextKey firm{"firm", "Firm"};
    Number capacity_share{"capacity_share", "Share of the fleet's capacity"};
    Number weight{"weight", "Price weight"};
    Number marginal_cost{"marginal_cost", "Marginal cost of its selected units", per_mwh};
};

}  // namespace meritsweep::pool
