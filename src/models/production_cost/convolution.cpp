#include <algorithm>
#include <limits>

#include "models/production_cost/methods.hpp"
#include "models/production_cost/revenue.hpp"
#include "models/production_cost/stacks.hpp"
#include "models/production_cost/tails.hpp"

// With A(k) the capacity of stack k, the expected price at the load L is the sum over k of
// rise(k) × Pr[A(k) < L], and the expected cost is its integral over L. So one table, the sum of the
// stacks' distributions weighted by their rises, gives both for every hour.

namespace meritsweep::production {
namespace {

/// The loads of a period that can occur, to the precision of a double.
struct LoadSpan {
    double low_mw = std::numeric_limits<double>::max();
    double high_mw = 0;
};

LoadSpan load_span(const Market& market, const Period& period) {
    LoadSpan span;
    for (const std::size_t hour : period) {
        if (!market.has_load(hour)) continue;
        const double mean_mw = market.load.net_mw[hour];
        const double sd_mw = market.load.sd_mw[hour];
        if (const double low_mw = mean_mw - surely_below_sd * sd_mw; low_mw < span.low_mw)
            span.low_mw = low_mw;
        if (const double high_mw = mean_mw + never_above_sd * sd_mw; high_mw > span.high_mw)
            span.high_mw = high_mw;
    }
    return span;
}

/// The first stacks, which fall short of every load even with all their units up.
struct BaseLoad {
    std::size_t stacks = 0;
    double price = 0;
    double saving = 0;  ///< An hour of them costs price × load - saving.
};

BaseLoad base_load(const MeritOrder& order, double lowest_load_mw) {
    double most_mw = 0;
    double mean_mw = 0;
    for (const Offer& offer : order.offers) {
        most_mw += offer.unit->must_run_mw;
        mean_mw += offer.unit->expected_must_run_mw();
    }
    BaseLoad base;
    for (; base.stacks < order.size() && most_mw < lowest_load_mw - 2 * tie_tolerance_mw; ++base.stacks) {
        const Unit& unit = *order.offers[base.stacks].unit;
        base.saving += order.rise(base.stacks) * mean_mw;
        most_mw += unit.capacity_mw - unit.must_run_mw;
        mean_mw += unit.expected_capacity_mw() - unit.expected_must_run_mw();
    }
    base.price = order.price(base.stacks);
    return base;
}

/// Leaves the whole fleet's table, and the weighted sum of the stacks between the base and the whole.
void convolve(const MeritOrder& order, std::size_t base_units, CapacityTable& fleet,
              CapacityTable& price_steps) {
    FusedConvolution convolution(fleet, price_steps);
    // Their order is free, and the table stays narrow for longest with the small ones first.
    std::vector<Offer> base(order.offers.begin(),
                            order.offers.begin() + static_cast<std::ptrdiff_t>(base_units));
    std::ranges::stable_sort(base, {}, [](const Offer& offer) { return offer.unit->capacity_mw; });
    for (const Offer& offer : base) convolution.add(offer.unit->states());

    for (std::size_t stack = base_units; stack < order.size(); ++stack) {
        const Unit& unit = *order.offers[stack].unit;
        convolution.mix(order.rise(stack));
        if (unit.must_run_mw > 0) {
            convolution.flush();
            price_steps.add(unit.must_run_states());
        }
        convolution.add(unit.states());
    }
    convolution.flush();
}

void tabulate(const MeritOrder& order, std::size_t base_units, double step_mw, const TableLimits& limits,
              ConvolutionMemory& memory) {
    // Only unserved energy needs a very deep tail, and that is found sooner in a pass of its own, by size.
    const bool is_deep = limits.low_tail < 1e-8 * limits.high_tail;
    TableLimits shallow = limits;
    if (is_deep) shallow.low_tail = limits.high_tail;
    memory.fleet.reset(step_mw, shallow);
    memory.price_steps.reset(step_mw, std::span<const double>(),
                             {.levels = limits.levels, .highest_mw = limits.highest_mw});
    convolve(order, base_units, memory.fleet, memory.price_steps);
    if (is_deep) {
        memory.fleet.reset(step_mw, limits);
        convolve(order, order.size(), memory.fleet, memory.price_steps);
    }
    memory.unserved.assign(memory.fleet);
    memory.price_curve.assign(memory.price_steps);
}

/// Adds a period's prices and totals, and gives the hours in which the reserve is below each step.
std::vector<double> add_prices(const Market& market, const Period& period, const MeritOrder& order,
                               const BaseLoad& base, ConvolutionMemory& memory, Expectations& totals) {
    const auto& curve = market.scarcity_curve;
    std::vector<double> scarce(curve.size());
    std::vector<double> scarce_hours(curve.size());
    const double last_rise = order.rise(order.size());
    double cost = must_run_cost(order) * static_cast<double>(period.size());
    Unmet unserved;
    for (const std::size_t hour : period) {
        if (!market.has_load(hour)) continue;
        const double mean_mw = market.load.net_mw[hour];
        const double sd_mw = market.load.sd_mw[hour];
        const Unmet lost = memory.unserved.at(mean_mw, sd_mw);
        const Unmet stepped = memory.price_curve.at(mean_mw, sd_mw);
        double price = base.price + stepped.probability + last_rise * lost.probability;
        if (!curve.empty()) {
            for (std::size_t i = 0; i < curve.size(); ++i) {
                scarce[i] = memory.unserved.at(mean_mw + curve[i].reserve_mw, sd_mw).probability;
                scarce_hours[i] += scarce[i];
            }
            price += expected_adder(curve, scarce, lost.probability);
        }
        totals.price[hour] = price;
        if (!totals.unserved.empty()) totals.unserved[hour] = lost;
        cost += base.price * mean_mw - base.saving + stepped.expected_mw;
        unserved = {unserved.probability + lost.probability, unserved.expected_mw + lost.expected_mw};
    }
    totals.cost += cost + last_rise * unserved.expected_mw;
    totals.unserved_mwh += unserved.expected_mw;
    totals.lole_h += unserved.probability;
    return scarce_hours;
}

Expectations with_tails(const Market& market, const Request& request, const TableLimits& tails,
                        ConvolutionMemory& memory) {
    Expectations totals = no_expectations(market, request);
    if (market.rough_step_mw > 0) totals.unserved.resize(totals.price.size());
    for (std::size_t p = 0; p < market.periods.size(); ++p) {
        const Period& period = market.periods[p];
        const double step_mw = market.steps[p].mw;
        const MeritOrder order = market.order_in(period);
        const LoadSpan loads = load_span(market, period);
        TableLimits limits = market.steps[p].limits(loads.high_mw + market.scarce_below_mw());
        limits.low_tail = tails.low_tail;
        limits.high_tail = tails.high_tail;

        const BaseLoad base = base_load(order, loads.low_mw);
        tabulate(order, base.stacks, step_mw, limits, memory);
        auto scarce_hours = add_prices(market, period, order, base, memory, totals);

        const Stacks stacks{market, period, order, step_mw, limits};
        totals.surplus_mwh += surplus_mwh(stacks);
        if (request.energy || request.distribution) {
            StackTotals sums = stack_totals(stacks, request);
            sums.short_hours.of_reserve = std::move(scarce_hours);
            if (request.energy) add_energies(order, sums.short_hours.hours, sums.unmet_mwh, totals.units);
            if (request.distribution) totals.distribution.add(order, market.scarcity_curve, sums.short_hours);
        }
        if (request.revenue) add_revenues(stacks, totals.units);
        if (request.hourly_beta) set_hourly_risk(stacks, *request.hourly_beta, totals.hourly_risk);
    }
    return totals;
}

}  // namespace

Expectations by_convolution(const Market& market, const Request& request, ConvolutionMemory& memory) {
    const double guess = guess_loss_probability(market);
    Expectations totals = with_tails(market, request, tail_limits(market, guess), memory);
    if (totals.lole_h >= guess / 20) return totals;
    // The guess was too high to keep the tail's relative accuracy. Dropped tails only lower the result.
    return with_tails(market, request, tail_limits(market, totals.lole_h), memory);
}

}  // namespace meritsweep::production
