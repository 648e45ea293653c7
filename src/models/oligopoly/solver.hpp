#pragma once

#include <cstddef>
#include <cstdint>
#include <functional>
#include <memory>
#include <optional>
#include <string_view>

#include "models/oligopoly/hour_pairs.hpp"
#include "models/oligopoly/market.hpp"

namespace meritsweep::oligopoly {

enum class Method { exact, edgeworth, monte_carlo };

std::string_view to_text(Method method);

/// The parameters that say how the marginal unit's distribution is found.
struct Solver {
    explicit Solver(const Parameters& parameters);

    Method method;
    std::size_t samples;  ///< 0 unless the method is monte_carlo.
    std::uint64_t seed;
    std::optional<double> most_exact_work;  ///< In multiply-adds.
};

struct CovarianceSource {
    std::unique_ptr<PairCovariances> covariances;
    Method method;
};

/// Hands a visitor the pairs of hours that a computation needs.
using PairWalk = std::function<void(const std::function<void(AlikePairs)>&)>;

/// The exact two-hour distribution if the solver asks for it and can afford it for these pairs, and otherwise
/// the expansion. `survival` is that of the window's hours, by the solver's method.
CovarianceSource choose_covariances(const Market& market, const Solver& solver, HourRange window,
                                    const PaddedMatrix& survival, const PairWalk& walk);

}  // namespace meritsweep::oligopoly
