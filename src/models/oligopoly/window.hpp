#pragma once

#include <optional>
#include <vector>

#include "models/oligopoly/bidding.hpp"
#include "models/oligopoly/joint_units.hpp"
#include "models/oligopoly/market.hpp"
#include "models/oligopoly/risk.hpp"
#include "models/oligopoly/simulation.hpp"
#include "models/oligopoly/solver.hpp"
#include "models/oligopoly/window_variance.hpp"
#include "models/step_error.hpp"

namespace meritsweep::oligopoly {

/// A window's load-weighted average price.
struct AveragePrice {
    ByBidding<PriceDistribution> by_bidding;
    std::optional<Basis> basis;  ///< Empty if only the mean was wanted.
};

/// Consecutive hours, with all about them that depends on no price. Each part is computed when it is first
/// needed, and then kept. The market must outlive the object.
class Window {
public:
    Window(const Market& market, const Solver& solver, HourRange hours);
    Window(const Window&) = delete;

    HourRange hours() const { return hours_; }

    /// The ladders of these hours, and which of them each hour has.
    const std::vector<const Ladder*>& ladders() const { return ladders_; }
    std::span<const std::size_t> ladder_of_hour() const { return ladder_of_hour_; }

    /// See marginal_unit.hpp.
    const PaddedMatrix& survival();
    const PaddedMatrix& mean_equivalent_mw();

    /// Of the hours' Bertrand means, for a convolution whose steps are not exact.
    const StepError& step_error();

    /// Whether the Edgeworth expansion gives some hour more than a trace of negative probability.
    bool has_negative_probabilities();

    /// Eq. 6.2, and eq. 6.3 if `with_variance`.
    AveragePrice average_price(const HourlyCurves& curves, bool with_variance);

    /// Pr[J(r) = m, J(t) = l] for the first hour r and the last hour t (eq. 6.8).
    UnitMatrix joint_units();

private:
    Simulation& simulation();
    const PaddedMatrix& mean_survival();
    void set_means(const HourlyCurves& curves, AveragePrice& average);
    void set_ranges(const HourlyCurves& curves, AveragePrice& average);
    AveragePrice simulated_average(const HourlyCurves& curves, bool with_variance);

    const Market* market_;
    Solver solver_;
    HourRange hours_;
    std::vector<double> weights_;
    std::vector<const Ladder*> ladders_;
    std::vector<std::size_t> ladder_of_hour_;
    std::optional<Simulation> simulation_;
    std::optional<PaddedMatrix> survival_;
    std::optional<PaddedMatrix> mean_equivalent_mw_;
    std::optional<StepError> step_error_;
    std::vector<std::pair<std::size_t, std::size_t>>
        reached_;  ///< Each hour's first position, and one past its last.
    std::optional<bool> has_negative_probabilities_;
    std::optional<PaddedMatrix> mean_survival_;
    std::optional<WindowVariance> variance_;
};

}  // namespace meritsweep::oligopoly
