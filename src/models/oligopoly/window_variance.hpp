#pragma once

#include <memory>
#include <optional>
#include <vector>

#include "models/oligopoly/banded_covariances.hpp"
#include "models/oligopoly/simulation.hpp"
#include "models/oligopoly/solver.hpp"

namespace meritsweep::oligopoly {

/// The price is the sum of these steps over all j for which J > j.
std::vector<double> steps_of(const PriceCurve& prices);

struct Variances {
    ByBidding<double> by_bidding{};
    Basis basis;
};

/// The variance of a window's average price (Ruibal 2006, eq. 6.3), under method exact or edgeworth. It
/// chooses how to find the covariances between hours, and keeps what depends on no price. The market and
/// `survival`, which is that of the hours, must outlive the object.
class WindowVariance {
public:
    WindowVariance(const Market& market, const Solver& solver, HourRange hours, const PaddedMatrix& survival);
    WindowVariance(const WindowVariance&) = delete;

    Variances of(const HourlyCurves& curves);

private:
    /// One way to the covariances. With `dense`, they are matrices over every two units, and may be `kept`.
    struct Plan {
        Basis basis;
        std::unique_ptr<PairCovariances> dense;
        std::vector<PaddedMatrix> kept;
        std::optional<BandedCovariances> banded;
    };

    Plan plan_for(const PairWalk& walk);
    bool is_long_with_changing_costs() const;
    void for_single_pairs(const std::function<void(AlikePairs)>& visit) const;
    const PaddedMatrix& pooled_covariances(Plan& plan);
    ByBidding<double> own_variances(const HourlyCurves& curves) const;
    void add_pair_by_pair(Plan& plan, const HourlyCurves& curves, ByBidding<double>& variances);
    bool scale_by_simulation(const HourlyCurves& curves, ByBidding<double>& variances);

    const Market& market_;
    Solver solver_;
    HourRange hours_;
    const PaddedMatrix& survival_;
    std::vector<double> weights_;
    double pairs_ = 0;            ///< Of hours that depend on each other.
    std::optional<Stack> stack_;  ///< If the hours have only one.
    std::optional<Plan> pooled_;  ///< For prices that are the same in every hour.
    std::optional<Plan> separate_;
    std::optional<Simulation> simulation_;
};

}  // namespace meritsweep::oligopoly
