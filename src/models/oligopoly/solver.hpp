#pragma once

#include <cstddef>
#include <cstdint>
#include <functional>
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
    double step_mw = 0;        ///< Above 0 if the two-hour distribution is that of rounded capacities.
    bool is_doubtful = false;  ///< The expansion stands in for a fleet whose single hours it gets wrong.
};

/// The method's name, or "rounded".
std::string_view to_text(const Basis& basis);

struct CovarianceSource {
    std::unique_ptr<PairCovariances> covariances;
    Basis basis;
};

/// Hands a visitor the pairs of hours that a computation needs.
using PairWalk = std::function<void(const std::function<void(AlikePairs)>&)>;

/// Under method exact, the first of these that the solver can afford for the pairs: the exact two-hour
/// distribution; the expansion, if it fits the single hours; the distribution for rounded capacities; the
/// expansion all the same. `survival` is that of the window's hours, by the solver's method.
CovarianceSource choose_covariances(const Stack& stack, const Solver& solver, HourRange window,
                                    const PaddedMatrix& survival, const PairWalk& walk);

}  // namespace meritsweep::oligopoly
