#pragma once

#include <cstddef>
#include <cstdint>
#include <memory>
#include <optional>
#include <string_view>

#include "models/oligopoly/hour_pairs.hpp"
#include "models/oligopoly/market.hpp"
#include "models/oligopoly/spec.hpp"

namespace meritsweep::oligopoly {

/// The parameters that say how the marginal unit's distribution is found.
struct Solver {
    explicit Solver(const Scenario& scenario);

    Method method;
    std::size_t samples;
    std::uint64_t seed;
    std::optional<double> most_exact_work;  ///< In multiply-adds.
};

/// What the covariances between hours rest on.
struct Basis {
    Method method = Method::exact;
    double step_mw = 0;         ///< Above 0 if the two-hour distribution is that of rounded capacities.
    bool is_of_scores = false;  ///< The expansion is that of the normal scores, for changing stacks.
    bool is_doubtful = false;  ///< The expansion or simulation stands in for single hours that it gets wrong.
    bool is_unsettled = false;  ///< The narrowest bands still moved the sum.
};

/// The method's name, "rounded" or "normal_scores".
std::string_view to_text(const Basis& basis);

struct CovarianceChoice {
    Basis basis;
    std::optional<TwoHourTable> table;  ///< Under method exact, unless no two hours depend on each other.
};

/// For hours that have one stack. Under method exact, the first of these that the solver can afford for the
/// pairs: the exact two-hour distribution; the expansion, if it fits the single hours; the distribution for
/// rounded capacities; the expansion all the same. `survival` is that of the window's hours, by the solver's
/// method.
CovarianceChoice choose_covariances(const Stack& stack, const Solver& solver, HourRange window,
                                    const PaddedMatrix& survival, const PairWalk& walk);

/// What was chosen, for every two units.
std::unique_ptr<PairCovariances> pair_covariances(const Stack& stack, HourRange window,
                                                  const PaddedMatrix& survival, CovarianceChoice choice);

}  // namespace meritsweep::oligopoly
