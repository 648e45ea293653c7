#pragma once

#include "calendar/time_text.hpp"
#include "core/fields.hpp"
#include "core/parameter.hpp"

namespace meritsweep {

// Parameters and columns that several models have. Each model says at which of its stages a parameter
// matters.

enum class Method { exact, edgeworth, monte_carlo, derated };

namespace shared {

inline const WholeParameter firms("firms", "Number of firms", "", at_least(1), 6.0, "Number of equal firms.");

inline const RealParameter forward_share(
    "forward_share", "Share sold forward", "", at_least(0).up_to(1), 0.0,
    "The share of its output that each Cournot firm has sold forward. At 1 it bids its cost.");
inline const RealParameter beta("beta", "CVaR level β", "", at_least(0).below(1), 0.95,
                                "Level of VaR and CVaR: the CVaR is the mean of the worst 1 − β share.");
inline const WholeParameter samples("samples", "Samples", "", at_least(2).up_to(1e9), 100000.0,
                                    "Number of draws under method monte_carlo.");
inline const WholeParameter seed("seed", "Seed", "", at_least(0), 1.0, "Seed of all random draws.");
inline const Parameter<Method> method("method", "Method", Texts{"exact", "edgeworth", "monte_carlo"},
                                      "How outages are summed over; exact is by convolution.");

inline const Parameter<Method> method_or_derated(method.name, method.label,
                                                 joined<std::string>({method.choices, {"derated"}}),
                                                 method.help);
inline const WholeParameter iteration_limit(
    "iteration_limit", "Iteration limit", "", at_least(1).up_to(10000), 300.0,
    "A solve that needs more interior-point iterations is a failed point.");

}  // namespace shared

/// With fewer runs that lose load, a simulation's standard errors are not to be trusted.
inline constexpr std::uint64_t enough_years_with_loss = 30;

inline const Condition if_simulated{"method", "monte_carlo"};
inline const Condition if_observed{.system_has = "observed_price"};
inline const Condition if_timed{.system_has = "times"};

inline constexpr const char* per_mwh = "$/MWh";
inline constexpr WholeKey hour_column{"hour", "Hour"};
/// The last column of every hourly table, which `utc_text` fills.
inline constexpr Text time_column{"time_utc", "Start of the hour in UTC", "", &if_timed};

}  // namespace meritsweep
