#include <algorithm>

#include "models/production_cost/methods.hpp"
#include "models/production_cost/stacks.hpp"
#include "scenario/large_fleet.hpp"

namespace meritsweep::production {
namespace {

/// What the whole fleet leaves unmet in each hour: of the load, and then of the load and each step's reserve.
using FleetUnmet = std::vector<std::vector<Unmet>>;

FleetUnmet fleet_unmet(const Market& market, const LargeFleet& fleet) {
    std::vector<std::vector<double>> raised;
    for (const ScarcityStep& step : market.scarcity_curve) {
        auto& loads_mw = raised.emplace_back(market.load.net_mw);
        for (std::size_t hour = 0; hour < loads_mw.size(); ++hour)
            loads_mw[hour] = market.has_load(hour) ? loads_mw[hour] + step.reserve_mw : 0;
    }
    std::vector<LoadSeries> series{market.load.net_mw};
    series.insert(series.end(), raised.begin(), raised.end());
    return fleet.unmet(series);
}

/// One period's part of the expectations.
struct PeriodSums {
    const Market& market;
    const Period& period;
    const MeritOrder& order;
    const StackChances& chances;
    const FleetUnmet& unmet;

    void add_prices_and_costs(Expectations& totals) const {
        const std::size_t stacks = std::min(order.size(), chances.end_stack());
        std::vector<double> prices(stacks + 1);
        double cost = must_run_cost(order) * static_cast<double>(period.size());
        for (std::size_t stack = 0; stack < stacks; ++stack) {
            prices[stack + 1] = order.price(stack + 1);
            cost += (prices[stack + 1] - prices[stack]) * chances.unmet_mwh[stack];
        }
        const std::vector<double> means = chances.mean_prices(prices, stacks);
        const double last_rise = order.rise(order.size());
        std::vector<double> scarce(market.scarcity_curve.size());
        for (std::size_t i = 0; i < period.size(); ++i) {
            const Unmet& lost = unmet.front()[period[i]];
            for (std::size_t step = 0; step < scarce.size(); ++step)
                scarce[step] = unmet[step + 1][period[i]].probability;
            totals.price[period[i]] = means[i] + last_rise * lost.probability +
                                      expected_adder(market.scarcity_curve, scarce, lost.probability);
            cost += last_rise * lost.expected_mw;
            totals.unserved_mwh += lost.expected_mw;
            totals.lole_h += lost.probability;
        }
        totals.cost += cost;
    }

    void add_unit_energies(Expectations& totals) const {
        std::vector<double> unmet_mwh = chances.unmet_mwh;
        unmet_mwh.resize(order.size() + 1);
        add_energies(order, static_cast<double>(period.size()), unmet_mwh, totals.units);
    }

    /// `of_stack` gives the sum of a stack's probabilities over the `hours`.
    template <class OfStack>
    ShortHours short_hours(std::span<const std::size_t> hours, const OfStack& of_stack) const {
        const auto sum_of = [&](const std::vector<Unmet>& series) {
            double sum = 0;
            for (const std::size_t hour : hours) sum += series[hour].probability;
            return sum;
        };
        ShortHours sums{static_cast<double>(hours.size()),
                        std::vector<double>(order.size() + 1, sum_of(unmet.front()))};
        for (std::size_t stack = 0; stack < std::min(order.size(), chances.end_stack()); ++stack)
            sums.of_stack[stack] = std::max(of_stack(stack), sums.of_stack.back());
        for (std::size_t step = 1; step < unmet.size(); ++step)
            sums.of_reserve.push_back(sum_of(unmet[step]));
        return sums;
    }

    void add_distribution(Expectations& totals) const {
        totals.distribution.add(order, market.scarcity_curve, short_hours(period, [&](std::size_t stack) {
                                    return chances.short_hours(stack);
                                }));
    }

    void set_hourly_risks(double beta, Expectations& totals) const {
        for (std::size_t rank = 0; rank < period.size(); ++rank) {
            const auto hour = std::span(period).subspan(chances.places[rank], 1);
            PriceDistribution prices;
            prices.add(order, market.scarcity_curve, short_hours(hour, [&](std::size_t stack) {
                           return chances.probability(stack, rank);
                       }));
            totals.hourly_risk[hour.front()] = price_risk(prices.chances(), beta);
        }
    }
};

}  // namespace

Expectations of_large_fleet(const Market& market, const Request& request) {
    const LargeFleet fleet(market.units, market.load.hours.begin, market.periods, market.steps);
    const LargeFleet::Stacks stacks = fleet.stacks(market.load.net_mw);
    const FleetUnmet unmet = fleet_unmet(market, fleet);
    Expectations totals = no_expectations(market, request);
    if (market.rough_step_mw > 0) totals.unserved = unmet.front();
    MeritOrders orders(market.units, market.backstop_price);
    for (std::size_t p = 0; p < market.periods.size(); ++p) {
        const Period& period = market.periods[p];
        const PeriodSums sums{market, period, orders.in(market.load.hours.begin + period.front()), *stacks[p],
                              unmet};
        sums.add_prices_and_costs(totals);
        totals.surplus_mwh +=
            surplus_mwh({market, period, sums.order, market.steps[p].mw, market.steps[p].limits()});
        if (request.energy) sums.add_unit_energies(totals);
        if (request.distribution) sums.add_distribution(totals);
        if (request.hourly_beta) sums.set_hourly_risks(*request.hourly_beta, totals);
    }
    return totals;
}

}  // namespace meritsweep::production
