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

StackSums sums_of(const StackChances& chances, const MeritOrder& order, bool with_short_hours) {
    StackSums sums{chances.mean_prices(order.stack_prices(), order.size()), {}, chances.unmet_mwh};
    for (std::size_t stack = 0; with_short_hours && stack < chances.end_stack(); ++stack)
        sums.short_hours.push_back(chances.short_hours(stack));
    return sums;
}

/// One period's part of the expectations.
struct LargePeriod {
    const Market& market;
    const Period& period;
    const MeritOrder& order;
    const FleetUnmet& unmet;

    void add(StackSums sums, const Request& request, Expectations& totals) const {
        sums.unmet_mwh.resize(order.size() + 1);
        add_prices_and_costs(sums, totals);
        if (request.energy)
            add_energies(order, static_cast<double>(period.size()), sums.unmet_mwh, totals.units);
        if (request.distribution)
            totals.distribution.add(order, market.scarcity_curve,
                                    short_hours(period, std::move(sums.short_hours)));
    }

    void add_prices_and_costs(const StackSums& sums, Expectations& totals) const {
        double cost = must_run_cost(order) * static_cast<double>(period.size());
        for (std::size_t stack = 0; stack < order.size(); ++stack)
            cost += order.rise(stack) * sums.unmet_mwh[stack];
        const double last_rise = order.rise(order.size());
        std::vector<double> scarce(market.scarcity_curve.size());
        Unmet unserved;
        for (std::size_t i = 0; i < period.size(); ++i) {
            const Unmet& lost = unmet.front()[period[i]];
            double price = sums.mean_prices[i] + last_rise * lost.probability;
            for (std::size_t step = 0; step < scarce.size(); ++step)
                scarce[step] = unmet[step + 1][period[i]].probability;
            if (!scarce.empty()) price += expected_adder(market.scarcity_curve, scarce, lost.probability);
            totals.price[period[i]] = price;
            unserved = {unserved.probability + lost.probability, unserved.expected_mw + lost.expected_mw};
        }
        totals.cost += cost + last_rise * unserved.expected_mw;
        totals.unserved_mwh += unserved.expected_mw;
        totals.lole_h += unserved.probability;
    }

    /// The whole fleet's figure takes the place of the last stack's, since that is right as a share too.
    ShortHours short_hours(std::span<const std::size_t> hours, std::vector<double> of_stack) const {
        const auto sum_of = [&](const std::vector<Unmet>& series) {
            double sum = 0;
            for (const std::size_t hour : hours) sum += series[hour].probability;
            return sum;
        };
        const double lost = sum_of(unmet.front());
        ShortHours sums{static_cast<double>(hours.size()), std::move(of_stack)};
        sums.of_stack.resize(order.size() + 1);
        for (double& sum : sums.of_stack) sum = std::max(std::min(sum, sums.hours), lost);
        sums.of_stack.back() = lost;
        for (std::size_t step = 1; step < unmet.size(); ++step)
            sums.of_reserve.push_back(sum_of(unmet[step]));
        return sums;
    }

    void set_hourly_risks(const StackChances& chances, double beta, Expectations& totals) const {
        for (std::size_t rank = 0; rank < period.size(); ++rank) {
            const auto hour = std::span(period).subspan(chances.places[rank], 1);
            std::vector<double> of_stack(chances.end_stack());
            for (std::size_t stack = 0; stack < of_stack.size(); ++stack)
                of_stack[stack] = chances.probability(stack, rank);
            PriceDistribution prices;
            prices.add(order, market.scarcity_curve, short_hours(hour, std::move(of_stack)));
            totals.hourly_risk[hour.front()] = price_risk(prices.chances(), beta, large_fleet_tie_share);
        }
    }
};

/// `StackChances` pairs stacks with hours, which a convolution of few levels need not do.
bool is_convolution_quicker(const Market& market) {
    double levels = 0;
    for (const CapacityStep& step : market.steps) levels += step.levels;
    return levels < 20 * static_cast<double>(market.load.hours.size());
}

}  // namespace

std::optional<Expectations> of_large_fleet(const Market& market, const Request& request) {
    constexpr std::size_t many_hours = 1000;
    const LargeFleet fleet(market.units, market.load.hours.begin, market.periods, market.steps);
    MeritOrders orders(market.units, market.backstop_price);
    std::optional<StackSums> smooth;
    if (market.periods.size() == 1 && market.load.hours.size() >= many_hours)
        smooth = fleet.sums_if_smooth(orders.in(market.load.hours.begin), market.load.net_mw);
    if (!smooth && is_convolution_quicker(market)) return std::nullopt;
    const LargeFleet::Stacks stacks =
        !smooth || request.hourly_beta ? fleet.stacks(market.load.net_mw) : LargeFleet::Stacks();
    const FleetUnmet unmet = fleet_unmet(market, fleet);

    Expectations totals = no_expectations(market, request);
    totals.has_revenues = false;
    if (market.rough_step_mw > 0) totals.unserved = unmet.front();
    for (std::size_t p = 0; p < market.periods.size(); ++p) {
        const Period& period = market.periods[p];
        const LargePeriod own{market, period, orders.in(market.load.hours.begin + period.front()), unmet};
        own.add(smooth ? std::move(*smooth) : sums_of(*stacks[p], own.order, request.distribution), request,
                totals);
        TableLimits limits = market.steps[p].limits();
        limits.low_tail = limits.high_tail = 1e-18;
        totals.surplus_mwh += surplus_mwh({market, period, own.order, market.steps[p].mw, limits});
        if (request.hourly_beta) own.set_hourly_risks(*stacks[p], *request.hourly_beta, totals);
    }
    return totals;
}

}  // namespace meritsweep::production
