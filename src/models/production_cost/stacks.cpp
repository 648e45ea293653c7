#include "models/production_cost/stacks.hpp"

#include <algorithm>
#include <cmath>

#include "numerics/normal_shortfall.hpp"

namespace meritsweep::production {
namespace {

template <class Visit>
void visit_stacks(const Stacks& stacks, const Visit& visit) {
    std::vector<const Unit*> units(stacks.order.size());
    std::ranges::transform(stacks.order.offers, units.begin(), &Offer::unit);
    meritsweep::visit_stacks(units, stacks.step_mw, stacks.limits,
                             [&](std::size_t stack, const CapacityTable& table) {
                                 visit(stack, table);
                                 return true;
                             });
}

}  // namespace

LoadLevels load_levels(const Stacks& stacks, std::size_t levels, double raised_mw) {
    const Market& market = stacks.market;
    const double step_mw = stacks.step_mw;
    const auto level_below = [&](double mw) {
        const double level = std::ceil((mw - tie_tolerance_mw) / step_mw) - 1;
        return static_cast<std::size_t>(std::clamp(level, 0.0, static_cast<double>(levels - 1)));
    };
    LoadLevels loads{std::vector<double>(levels), std::vector<double>(levels)};
    for (const std::size_t hour : stacks.period) {
        if (!market.has_load(hour)) continue;
        const double mean_mw = market.load.net_mw[hour] + raised_mw;
        const double sd_mw = market.load.sd_mw[hour];
        const std::size_t lowest = level_below(mean_mw - surely_below_sd * sd_mw);
        Unmet above;
        for (std::size_t level = level_below(mean_mw + surely_below_sd * sd_mw) + 1; level-- > lowest;) {
            const Unmet here = unmet_by(static_cast<double>(level) * step_mw, mean_mw, sd_mw);
            loads.hours[level] += here.probability - above.probability;
            loads.excess_mwh[level] += here.expected_mw - above.expected_mw - above.probability * step_mw;
            above = here;
        }
    }
    return loads;
}

StackTotals totals_by_hour(const Stacks& stacks) {
    const Market& market = stacks.market;
    const std::size_t count = stacks.order.size() + 1;
    StackTotals totals{{static_cast<double>(stacks.period.size()), std::vector<double>(count),
                        std::vector<double>(market.scarcity_curve.size())},
                       std::vector<double>(count)};
    NormalShortfall shortfall;
    visit_stacks(stacks, [&](std::size_t stack, const CapacityTable& table) {
        shortfall.assign(table);
        for (const std::size_t hour : stacks.period) {
            if (!market.has_load(hour)) continue;
            const auto below = [&](double reserve_mw) {
                return shortfall.at(market.load.net_mw[hour] + reserve_mw, market.load.sd_mw[hour]);
            };
            const Unmet unmet = below(0);
            totals.short_hours.of_stack[stack] += unmet.probability;
            totals.unmet_mwh[stack] += unmet.expected_mw;
            for (std::size_t step = 0; stack + 1 == count && step < market.scarcity_curve.size(); ++step)
                totals.short_hours.of_reserve[step] +=
                    below(market.scarcity_curve[step].reserve_mw).probability;
        }
    });
    return totals;
}

StackTotals stack_totals(const Stacks& stacks, const Request& request) {
    if (stacks.step_mw == 0) return totals_by_hour(stacks);
    LoadLevels above = load_levels(stacks, stacks.limits.levels, 0);
    for (std::size_t level = stacks.limits.levels - 1; level > 0; --level) {
        above.excess_mwh[level - 1] += above.excess_mwh[level] + above.hours[level] * stacks.step_mw;
        above.hours[level - 1] += above.hours[level];
    }
    const std::size_t count = stacks.order.size() + 1;
    StackTotals totals{{static_cast<double>(stacks.period.size()), std::vector<double>(count)},
                       std::vector<double>(count)};
    visit_stacks(stacks, [&](std::size_t stack, const CapacityTable& table) {
        if (table.probabilities().empty()) return;
        const auto sum_over = [&](std::span<const double> values) {
            return dot_levels(table.probabilities(), values.subspan(table.first_level()));
        };
        if (request.distribution) totals.short_hours.of_stack[stack] = sum_over(above.hours);
        if (request.energy) totals.unmet_mwh[stack] = sum_over(above.excess_mwh);
    });
    return totals;
}

double surplus_mwh(const Stacks& stacks) {
    const NodeLoad& load = stacks.market.load;
    std::vector<const Unit*> running;
    double most_mw = 0;
    double mean_mw = 0;
    for (const Offer& offer : stacks.order.offers) {
        if (offer.unit->must_run_mw == 0) continue;
        running.push_back(offer.unit);
        most_mw += offer.unit->must_run_mw;
        mean_mw += offer.unit->expected_must_run_mw();
    }
    const auto may_be_covered = [&](std::size_t hour) {
        return most_mw > load.net_mw[hour] - surely_below_sd * load.sd_mw[hour];
    };
    if (std::ranges::none_of(stacks.period, may_be_covered)) return 0;
    CapacityTable must_run(stacks.step_mw, stacks.limits);
    if (std::ranges::any_of(stacks.period, [&](std::size_t hour) {
            return stacks.market.has_load(hour) && may_be_covered(hour);
        })) {
        for (const Unit* unit : running) must_run.add(unit->must_run_states());
    }
    NormalShortfall shortfall;
    shortfall.assign(must_run);
    double sum = 0;
    for (const std::size_t hour : stacks.period) {
        if (may_be_covered(hour))
            sum += expected_surplus_mw(mean_mw, load.net_mw[hour],
                                       shortfall.at(load.net_mw[hour], load.sd_mw[hour]));
    }
    return sum;
}

void set_hourly_risk(const Stacks& stacks, double beta, std::vector<PriceRisk>& risks) {
    // Hours are taken in batches whose probabilities fit in 32 MB.
    const std::size_t count = stacks.order.size() + 1;
    const std::size_t batch_size = (std::size_t{1} << 22U) / count;
    const Market& market = stacks.market;
    NormalShortfall shortfall;
    for (std::span<const std::size_t> rest = stacks.period; !rest.empty();) {
        const auto batch = rest.first(std::min(batch_size, rest.size()));
        rest = rest.subspan(batch.size());
        std::vector<ShortHours> hours(
            batch.size(), {1, std::vector<double>(count), std::vector<double>(market.scarcity_curve.size())});
        visit_stacks(stacks, [&](std::size_t stack, const CapacityTable& table) {
            shortfall.assign(table);
            for (std::size_t i = 0; i < batch.size(); ++i) {
                if (!market.has_load(batch[i])) continue;
                const auto below = [&](double reserve_mw) {
                    return shortfall.at(market.load.net_mw[batch[i]] + reserve_mw,
                                        market.load.sd_mw[batch[i]]);
                };
                hours[i].of_stack[stack] = below(0).probability;
                for (std::size_t step = 0; stack + 1 == count && step < market.scarcity_curve.size();
                     ++step) {
                    hours[i].of_reserve[step] = below(market.scarcity_curve[step].reserve_mw).probability;
                }
            }
        });
        for (std::size_t i = 0; i < batch.size(); ++i) {
            PriceDistribution prices;
            prices.add(stacks.order, market.scarcity_curve, hours[i]);
            risks[batch[i]] = price_risk(prices.chances(), beta);
        }
    }
}

}  // namespace meritsweep::production
