#pragma once

#include <cstdint>
#include <optional>
#include <vector>

#include "models/pool/firms.hpp"
#include "models/pool/outage_risk.hpp"
#include "models/step_error.hpp"
#include "numerics/random.hpp"

namespace meritsweep::pool {

struct Estimate {
    double value = 0;
    std::optional<double> standard_error;  ///< Only of a simulation.
};

/// What the periods give together, before any markup.
struct PeriodTotals {
    // The mean cost of equation 5, over the periods in which it is above 0 and over the others, which get no
    // markup.
    Estimate mean_cost;
    Estimate negative_cost;
    double cost_covariance = 0;  ///< Of those two estimates.

    Estimate lole_selected;
    Estimate lole_all;
    StepError selected_error;
    StepError all_error;
    std::vector<double> selection_frequency;  ///< By the number of units selected; adds up to 1.
};

struct Market {
    const OfferCurve& offers;
    const Firms& firms;
    const std::vector<double>& loads_mw;  ///< Q_n of each period.
    double elasticity;
};

std::vector<Clearing> clear_each(const Market& market);

/// All but the LOLEs.
PeriodTotals cost_totals(const Market& market, const std::vector<Clearing>& clearings);

void set_risks(const OutageRisk& risk, const std::vector<Clearing>& clearings, PeriodTotals& totals);

/// The algorithm of the paper's section III: each draw is one period, and one state of every unit.
PeriodTotals simulated_totals(const Market& market, std::int64_t samples, const Random& random);

}  // namespace meritsweep::pool
