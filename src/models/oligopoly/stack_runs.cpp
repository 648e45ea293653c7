#include "models/oligopoly/stack_runs.hpp"

#include <algorithm>
#include <cmath>
#include <limits>

#include "models/oligopoly/marginal_unit.hpp"

namespace meritsweep::oligopoly {

std::vector<HourRange> runs_of(const Market& market, HourRange hours) {
    std::vector<HourRange> runs;
    for (const HourRange period : maintenance_periods(market.units, hours)) {
        for (std::size_t hour = period.begin; hour < period.end; ++hour) {
            if (hour == period.begin || market.ladder_of(hour) != market.ladder_of(hour - 1))
                runs.push_back({hour, hour});
            ++runs.back().end;
        }
    }
    return runs;
}

std::vector<Service> services_in(const Market& market, std::size_t hour) {
    std::vector<Service> services;
    services.reserve(market.units.size());
    for (const Unit& unit : market.units)
        services.push_back({unit.is_planned_out(hour) ? 0 : unit.share_at(hour), unit.must_run_at(hour)});
    return services;
}

Exceedance StackRun::event(std::size_t m, HourLoad load) const {
    const EdgeworthShortfall unmet(stacks[m], load.mean_mw, load.sd_mw);
    if (unmet.spread_mw > 0) return {unmet.z, 1 / unmet.spread_mw, unmet.skewness};
    constexpr double far = std::numeric_limits<double>::infinity();
    return {.z = unmet.probability() > 0 ? -far : far};
}

std::vector<StackRun> stack_runs(const Market& market, HourRange hours) {
    std::vector<StackRun> runs;
    std::optional<Stack> stack;
    for (const HourRange run : runs_of(market, hours)) {
        const Ladder& ladder = market.ladder_at(run.begin);
        if (!stack || &stack->ladder != &ladder) stack.emplace(market, ladder);
        runs.push_back({run, &ladder, services_in(market, run.begin),
                        stacked_cumulants(*stack, stack->in_service(run.begin))});
    }
    return runs;
}

std::vector<UnitOutages> outages_of(const Market& market) {
    std::vector<UnitOutages> outages;
    outages.reserve(market.units.size());
    for (const Unit& unit : market.units)
        outages.push_back({unit.states(), cumulants_of(unit.states()), unit.state_correlation(1)});
    return outages;
}

SharedOutages::SharedOutages(const Market& market, std::span<const UnitOutages> outages,
                             const ChosenStacks& first, const ChosenStacks& second, std::size_t first_lag)
    : rows_(first.end - first.begin), columns_(second.end - second.begin) {
    const auto place = [](const ChosenStacks& stacks, std::size_t unit) {
        return std::max<std::size_t>(stacks.first_with[unit], stacks.begin) - stacks.begin;
    };
    // In merit order, neighbours mostly join at the same cell, and so make one term.
    for (const Unit* member : first.run.ladder->units) {
        const auto i = static_cast<std::size_t>(member - market.units.data());
        const UnitOutages& unit = outages[i];
        const Service a = first.run.services[i];
        const Service b = second.run.services[i];
        if (a.must_run_mw > 0 || b.must_run_mw > 0) {
            add_with_must_run(place(first, i), place(second, i), unit, a, b);
            continue;
        }
        const double both = a.share * b.share;
        const double third = -both * unit.cumulants.third;
        add(place(first, i), place(second, i), unit.decay,
            {both * unit.cumulants.variance, a.share * third, b.share * third});
    }
    double decay = 0;
    double left = 0;
    for (Term& term : terms_) {
        if (term.decay != decay) left = std::pow(term.decay, static_cast<double>(first_lag));
        decay = term.decay;
        for (double& moment : term.moments) moment *= left;
    }
}

void SharedOutages::add(std::size_t row, std::size_t column, double decay, const Moments& moments) {
    if (row >= rows_ || column >= columns_ || decay == 0) return;
    const std::size_t cell = row * columns_ + column;
    if (terms_.empty() || terms_.back().cell != cell || terms_.back().decay != decay)
        return terms_.push_back({cell, decay, moments});
    for (std::size_t k = 0; k < moments.size(); ++k) terms_.back().moments[k] += moments[k];
}

/// Every stack has the unit's must-run part, and those from `row` or `column` on have the rest too.
void SharedOutages::add_with_must_run(std::size_t row, std::size_t column, const UnitOutages& unit,
                                      Service first, Service second) {
    const auto given_mw = [](const CapacityState& state, Service service, bool is_whole) {
        const double available_mw = service.share * state.capacity_mw;
        return is_whole ? available_mw : std::min(available_mw, service.must_run_mw);
    };
    const auto moments_with = [&](bool first_whole, bool second_whole) {
        double first_mean = 0;
        double second_mean = 0;
        for (const CapacityState& state : unit.states) {
            first_mean += state.probability * given_mw(state, first, first_whole);
            second_mean += state.probability * given_mw(state, second, second_whole);
        }
        Moments moments{};
        for (const CapacityState& state : unit.states) {
            const double a = first_mean - given_mw(state, first, first_whole);
            const double b = second_mean - given_mw(state, second, second_whole);
            const double both = state.probability * a * b;
            moments = {moments[0] + both, moments[1] + both * a, moments[2] + both * b};
        }
        return moments;
    };
    const auto less = [](const Moments& a, const Moments& b) {
        return Moments{a[0] - b[0], a[1] - b[1], a[2] - b[2]};
    };
    const Moments neither = moments_with(false, false);
    const Moments only_first = moments_with(true, false);
    const Moments from_column = less(moments_with(false, true), neither);
    add(0, 0, unit.decay, neither);
    add(row, 0, unit.decay, less(only_first, neither));
    add(0, column, unit.decay, from_column);
    add(row, column, unit.decay, less(less(moments_with(true, true), only_first), from_column));
}

void SharedOutages::next(CrossTable& table) {
    constexpr double forgotten_mw2 = 1e-20;  // Less would end in slow subnormal numbers.
    table.reset(rows_, columns_);
    for (Term& term : terms_) {
        if (std::abs(term.moments[0]) < forgotten_mw2) continue;
        table.second[term.cell] += static_cast<float>(term.moments[0]);
        table.first_twice[term.cell] += static_cast<float>(term.moments[1]);
        table.second_twice[term.cell] += static_cast<float>(term.moments[2]);
        for (double& moment : term.moments) moment *= term.decay;
    }
    table.accumulate();
}

}  // namespace meritsweep::oligopoly
