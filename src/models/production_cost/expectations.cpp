#include "models/production_cost/expectations.hpp"

#include <algorithm>
#include <cmath>

namespace meritsweep::production {

Expectations no_expectations(const Market& market, const Request& request) {
    const std::size_t hours = market.load.hours.size();
    return {.price = std::vector<double>(hours),
            .units = std::vector<UnitAccount>(request.energy ? market.units.size() : 0),
            .hourly_risk = std::vector<PriceRisk>(request.hourly_beta ? hours : 0)};
}

double expected_adder(const std::vector<ScarcityStep>& curve, const std::vector<double>& below_step,
                      double below_zero) {
    double adder = 0;
    for (std::size_t i = 0; i < curve.size(); ++i) {
        adder += curve[i].adder * (below_step[i] - (i + 1 < curve.size() ? below_step[i + 1] : below_zero));
    }
    return adder;
}

void add_energies(const MeritOrder& order, double hours, const std::vector<double>& unmet_by_stack_mwh,
                  std::vector<UnitAccount>& accounts) {
    for (std::size_t i = 0; i < order.size(); ++i) {
        const Offer& offer = order.offers[i];
        const double dispatched_mwh = std::max(unmet_by_stack_mwh[i] - unmet_by_stack_mwh[i + 1], 0.0);
        const double energy_mwh = hours * offer.unit->expected_must_run_mw() + dispatched_mwh;
        UnitAccount& account = accounts[offer.index];
        account.energy_mwh += energy_mwh;
        account.cost += energy_mwh * offer.cost_per_mwh;
        account.revenue += dispatched_mwh * offer.cost_per_mwh;
    }
}

double expected_surplus_mw(double must_run_mw, double net_mw, const Unmet& unmet) {
    // What is left of a difference of large numbers is rounding.
    const double surplus_mw = must_run_mw - net_mw + unmet.expected_mw;
    return surplus_mw > 1e-12 * std::abs(net_mw) ? surplus_mw : 0;
}

double must_run_cost(const MeritOrder& order) {
    double cost = 0;
    for (const Offer& offer : order.offers) cost += offer.cost_per_mwh * offer.unit->expected_must_run_mw();
    return cost;
}

}  // namespace meritsweep::production
