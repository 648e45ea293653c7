#pragma once

#include <optional>
#include <vector>

#include "models/production_cost/market.hpp"
#include "models/production_cost/price_distribution.hpp"
#include "numerics/normal_shortfall.hpp"

namespace meritsweep::production {

/// What is wanted beyond hourly prices and totals, which it never changes.
struct Request {
    bool energy = false;
    bool revenue = false;  ///< Needs `energy`.
    bool distribution = false;
    std::optional<double> hourly_beta;

    bool operator==(const Request&) const = default;
};

struct UnitAccount {
    double energy_mwh = 0;
    double cost = 0;
    double revenue = 0;
};

struct StandardErrors {
    double price = 0;
    double cost = 0;
    double unserved_mwh = 0;
};

/// What every method gives: means over the outage states, added up over the periods.
struct Expectations {
    std::vector<double> price;  ///< For each hour.
    double cost = 0;
    double unserved_mwh = 0;
    double lole_h = 0;
    double surplus_mwh = 0;  ///< Of renewable and must-run output, beyond the load.
    std::optional<StandardErrors> errors;
    std::vector<Unmet> unserved;  ///< For each hour; only by convolution on steps that are not exact.

    // Empty unless requested.
    std::vector<UnitAccount> units;  ///< For each of `Market::units`.
    bool has_revenues = true;        ///< False if the method cannot give those.
    PriceDistribution distribution;  ///< Over all hours together.
    std::vector<PriceRisk> hourly_risk;
};

/// All zeros, with room for what is requested.
Expectations no_expectations(const Market& market, const Request& request);

/// The mean scarcity adder, from the probabilities that the reserve is below each step and below 0.
double expected_adder(const std::vector<ScarcityStep>& curve, const std::vector<double>& below_step,
                      double below_zero);

/// A unit's energy is its must-run output and what it takes off the unmet load (Llarens 2025, step 8).
/// Its revenue starts with the cost of the second part, to which a method adds the rest.
void add_energies(const MeritOrder& order, double hours, const std::vector<double>& unmet_by_stack_mwh,
                  std::vector<UnitAccount>& accounts);

/// E[max(must-run output - net load, 0)] in an hour, from the mean of that output and the load that it leaves
/// unmet.
double expected_surplus_mw(double must_run_mw, double net_mw, const Unmet& unmet);

/// The cost of an hour of must-run output.
double must_run_cost(const MeritOrder& order);

}  // namespace meritsweep::production
