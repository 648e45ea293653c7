
#include "models/production_cost/methods.hpp"
#include "models/production_cost/revenue.hpp"

namespace meritsweep::production {
namespace {

std::vector<double> stack_capacities_mw(const MeritOrder& order) {
    std::vector<double> stacks_mw{0};
    for (const Offer& offer : order.offers) stacks_mw.front() += offer.unit->expected_must_run_mw();
    for (const Offer& offer : order.offers) {
        stacks_mw.push_back(stacks_mw.back() + offer.unit->expected_capacity_mw() -
                            offer.unit->expected_must_run_mw());
    }
    return stacks_mw;
}

void add_period(const Market& market, const Period& period, const Request& request, Expectations& totals) {
    const MeritOrder order = market.order_in(period);
    const auto& curve = market.scarcity_curve;
    const auto stacks_mw = stack_capacities_mw(order);
    ShortHours all{static_cast<double>(period.size()), std::vector<double>(stacks_mw.size()),
                   std::vector<double>(curve.size())};
    std::vector<double> unmet_mwh(stacks_mw.size());
    for (const std::size_t hour : period) {
        const double mean_mw = market.load.net_mw[hour];
        const double sd_mw = market.load.sd_mw[hour];
        ShortHours own{1, std::vector<double>(stacks_mw.size()), std::vector<double>(curve.size())};
        totals.surplus_mwh +=
            expected_surplus_mw(stacks_mw.front(), mean_mw, unmet_by(stacks_mw.front(), mean_mw, sd_mw));
        double price = 0;
        double reached = 1;
        for (std::size_t stack = 0; stack < stacks_mw.size() && reached > 0; ++stack) {
            const Unmet unmet = unmet_by(stacks_mw[stack], mean_mw, sd_mw);
            price += order.price(stack) * (reached - unmet.probability);
            reached = own.of_stack[stack] = unmet.probability;
            all.of_stack[stack] += unmet.probability;
            unmet_mwh[stack] += unmet.expected_mw;
        }
        for (std::size_t i = 0; i < curve.size() && market.has_load(hour); ++i) {
            own.of_reserve[i] = unmet_by(stacks_mw.back() - curve[i].reserve_mw, mean_mw, sd_mw).probability;
            all.of_reserve[i] += own.of_reserve[i];
        }
        totals.price[hour] =
            price + order.backstop_price * reached + expected_adder(curve, own.of_reserve, reached);
        if (request.hourly_beta) {
            PriceDistribution prices;
            prices.add(order, curve, own, PriceDistribution::Pairing::by_stack);
            totals.hourly_risk[hour] = price_risk(prices.chances(), *request.hourly_beta);
        }
    }
    totals.cost += must_run_cost(order) * all.hours;
    for (std::size_t stack = 0; stack < stacks_mw.size(); ++stack)
        totals.cost += order.rise(stack) * unmet_mwh[stack];
    totals.unserved_mwh += unmet_mwh.back();
    totals.lole_h += all.of_stack.back();
    if (request.energy) add_energies(order, all.hours, unmet_mwh, totals.units);
    if (request.revenue) {
        const std::vector<Earning> earnings = earnings_per_mw(order, curve, all);
        for (std::size_t i = 0; i < order.size(); ++i) {
            const Unit& unit = *order.offers[i].unit;
            totals.units[order.offers[i].index].revenue +=
                unit.expected_must_run_mw() * earnings[i].of_must_run +
                unit.expected_capacity_mw() * earnings[i].of_capacity;
        }
    }
    if (request.distribution)
        totals.distribution.add(order, curve, all, PriceDistribution::Pairing::by_stack);
}

}  // namespace

Expectations by_derating(const Market& market, const Request& request) {
    Expectations totals = no_expectations(market, request);
    for (const Period& period : market.periods) add_period(market, period, request, totals);
    return totals;
}

}  // namespace meritsweep::production
