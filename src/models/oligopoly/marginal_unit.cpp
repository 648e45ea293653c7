#include "models/oligopoly/marginal_unit.hpp"

#include <algorithm>
#include <numeric>

#include "models/oligopoly/marginal_bands.hpp"
#include "numerics/normal.hpp"
#include "numerics/normal_shortfall.hpp"

namespace meritsweep::oligopoly {
namespace {

/// Of the unmet load X_j(t) = L(t) - the available capacity of units 1 to j: Pr[X > 0], or E[max(X, 0)].
enum class Measure { probability, expected_mw };

/// Up to this many levels, it pays to work out what a normal load leaves unmet at each of them.
constexpr double most_levels_by_load = 2.6e5;

bool is_by_level(const Market& market, const CapacityStep& step) {
    return !market.load.is_known() && !step.is_listed() && step.levels <= most_levels_by_load;
}

/// That measure for a normal load, at each level of available capacity up to where it vanishes.
std::vector<double> unmet_by_level(HourLoad load, const CapacityStep& step, Measure measure) {
    const double step_mw = step.mw;
    std::vector<double> values(step.limits(load.mean_mw + load_reach_sd * load.sd_mw).levels);
    for (std::size_t level = 0; level < values.size(); ++level) {
        const Unmet unmet = unmet_by(static_cast<double>(level) * step_mw, load.mean_mw, load.sd_mw);
        values[level] = measure == Measure::probability ? unmet.probability : unmet.expected_mw;
    }
    return values;
}

double mean_over(const CapacityTable& table, std::span<const double> by_level) {
    if (table.first_level() >= by_level.size()) return 0;
    by_level = by_level.subspan(table.first_level());
    const auto probabilities =
        table.probabilities().first(std::min(table.probabilities().size(), by_level.size()));
    return std::transform_reduce(probabilities.begin(), probabilities.end(), by_level.begin(), 0.0);
}

/// Visits each period of `hours` with its stack, and the first of its hours in the whole load.
template <class Visit>
void for_each_period(const Market& market, HourRange hours, const Visit& visit) {
    std::optional<Stack> stack;
    for (const Period& period : periods_of(market.units, hours)) {
        const std::size_t hour = hours.begin + period.front();
        if (!stack || &stack->ladder != &market.ladder_at(hour))
            stack.emplace(market, market.ladder_at(hour));
        visit(*stack, std::span(period), stack->in_service(hour));
    }
}

/// Fills some rows of one period. Row 0 of `means` is `first_hour`.
void convolve(const Stack& stack, const CapacityStep& step, const std::vector<bool>& in_service,
              std::span<const std::size_t> rows, Measure measure, std::size_t first_hour,
              PaddedMatrix& means) {
    const Market& market = stack.market;
    std::vector<std::vector<double>> by_level(rows.size());
    double lowest_mw = std::numeric_limits<double>::max();
    double highest_mw = 0;
    for (std::size_t i = 0; i < rows.size(); ++i) {
        const HourLoad load = market.net_load(first_hour + rows[i]);
        if (load.sd_mw > 0 && is_by_level(market, step)) by_level[i] = unmet_by_level(load, step, measure);
        lowest_mw = std::min(lowest_mw, load.mean_mw - load_reach_sd * load.sd_mw);
        highest_mw = std::max(highest_mw, load.mean_mw + load_reach_sd * load.sd_mw);
    }
    const bool needs_sums = std::ranges::any_of(by_level, [](const auto& values) { return values.empty(); });
    std::vector<const Unit*> units(stack.units.size());
    for (std::size_t i = 0; i < units.size(); ++i) units[i] = in_service[i] ? &stack.units[i] : nullptr;

    // With a convolution for each of many merit orders, it pays to drop the tails that no price can show.
    TableLimits limits = step.limits(highest_mw);
    if (market.ladders.size() > 1) limits.low_tail = limits.high_tail = 1e-20;
    // A capacity that is split between two steps can add a step to the table.
    const double slack_mw = step.mw * static_cast<double>(units.size() + 1) + 2 * tie_tolerance_mw;
    NormalShortfall shortfall;
    visit_stacks(units, step.mw, limits, [&](std::size_t j, const CapacityTable& table) {
        const bool falls_short =
            measure == Measure::probability && stack.ladder.cumulative_mw[j] + slack_mw < lowest_mw;
        if (needs_sums && !falls_short) shortfall.assign(table);
        bool any_unmet = false;
        for (std::size_t i = 0; i < rows.size(); ++i) {
            double& mean = means[rows[i]][j];
            if (falls_short) {
                mean = 1;
            } else if (!by_level[i].empty()) {
                mean = mean_over(table, by_level[i]);
            } else {
                const HourLoad load = market.net_load(first_hour + rows[i]);
                const Unmet unmet = shortfall.at(load.mean_mw, load.sd_mw);
                mean = measure == Measure::probability ? unmet.probability : unmet.expected_mw;
            }
            any_unmet = any_unmet || mean > 0;
        }
        return any_unmet;
    });
}

PaddedMatrix mean_unmet(const Market& market, HourRange hours, Measure measure, Steps steps = Steps::own) {
    if (market.is_large) {
        if (measure == Measure::expected_mw) return MarginalBands(market, steps, true).unmet_mw(hours);
        return steps == Steps::own ? market.bands().survival(hours)
                                   : MarginalBands(market, steps).survival(hours);
    }
    constexpr double most_values_held = 1.6e7;
    PaddedMatrix means(hours.size(), market.backstop());
    for_each_period(
        market, hours,
        [&](const Stack& stack, std::span<const std::size_t> rows, const std::vector<bool>& in_service) {
            const CapacityStep step = steps == Steps::own ? stack.ladder.step : stack.ladder.step.coarser();
            const std::size_t batch = is_by_level(market, step)
                                          ? 1 + static_cast<std::size_t>(most_values_held / (step.levels + 1))
                                          : rows.size();
            for (std::size_t first = 0; first < rows.size(); first += batch) {
                convolve(stack, step, in_service, rows.subspan(first, std::min(batch, rows.size() - first)),
                         measure, hours.begin, means);
            }
        });
    return means;
}

double probability_to_skewness(const EdgeworthShortfall& unmet) {
    if (unmet.spread_mw == 0) return unmet.probability();
    return normal_cdf(-unmet.z) + normal_pdf(unmet.z) * unmet.skewness / 6 * (unmet.z * unmet.z - 1);
}

}  // namespace

PaddedMatrix survival_by_convolution(const Market& market, HourRange hours, Steps steps) {
    PaddedMatrix survival = mean_unmet(market, hours, Measure::probability, steps);
    for (std::size_t i = 0; i < hours.size(); ++i) {
        // Without must-run output, the first unit is also marginal in the negative tail of a normal load.
        const auto row = survival[i];
        const bool has_must_run = market.ladder_at(hours.begin + i).last_must_run > 0;
        row[0] = market.is_idle(hours.begin + i) ? 0 : has_must_run && row[0] <= 1 - 1e-13 ? row[0] : 1;
        // Rounding must not make a probability negative, nor give a chance to units that cannot meet the
        // load.
        for (std::size_t j = 1; j < row.size(); ++j)
            row[j] = row[j] > 1 - 1e-13 ? row[j - 1] : std::min(row[j], row[j - 1]);
    }
    return survival;
}

PaddedMatrix survival_by_edgeworth(const Market& market, HourRange hours, Terms terms) {
    PaddedMatrix survival(hours.size(), market.backstop());
    for_each_period(
        market, hours,
        [&](const Stack& stack, std::span<const std::size_t> rows, const std::vector<bool>& in_service) {
            const std::vector<Cumulants> capacity = stacked_cumulants(stack, in_service);
            for (const std::size_t i : rows) {
                if (market.is_idle(hours.begin + i)) continue;
                const HourLoad load = market.net_load(hours.begin + i);
                const auto row = survival[i];
                row[0] = 1;
                for (std::size_t j = stack.ladder.last_must_run > 0 ? 0 : 1; j < row.size(); ++j) {
                    const EdgeworthShortfall unmet(capacity[j], load.mean_mw, load.sd_mw);
                    row[j] = terms == Terms::all ? unmet.probability() : probability_to_skewness(unmet);
                }
            }
        });
    return survival;
}

std::vector<double> position_probabilities(std::span<const double> survival) {
    std::vector<double> probabilities(survival.size() + 1);
    double before = 1;
    for (std::size_t j = 0; j < survival.size(); ++j) {
        probabilities[j] = before - survival[j];
        before = survival[j];
    }
    probabilities.back() = before;
    return probabilities;
}

PaddedMatrix mean_equivalent_load(const Market& market, HourRange hours) {
    const PaddedMatrix survival = mean_unmet(market, hours, Measure::probability);
    const PaddedMatrix unmet_mw = mean_unmet(market, hours, Measure::expected_mw);
    const std::size_t last = market.units.size();
    PaddedMatrix means(hours.size(), last + 2);
    for_each_period(
        market, hours,
        [&](const Stack& stack, std::span<const std::size_t> rows, const std::vector<bool>& in_service) {
            const auto& capacity = stack.ladder.cumulative_mw;
            for (const std::size_t i : rows) {
                const auto set = [&](std::size_t j, double base_mw, double partial_mw, double probability) {
                    // Where J = j is too rare to tell from rounding, any load in its range will do.
                    const double mean_mw = probability > 1e-9 * survival[i][j - 1]
                                               ? base_mw + partial_mw / probability
                                               : (capacity[j - 1] + capacity[j]) / 2;
                    means[i][j] = std::clamp(mean_mw, capacity[j - 1], capacity[j]);
                };
                // The equivalent load is C_j + X_j, and J = j means X_j <= 0 < X_j-1. Unit j's state is
                // independent of X_j-1, unless it has must-run output.
                for (std::size_t j = 1; j <= last; ++j) {
                    const double offered_mw = in_service[j - 1]
                                                  ? stack.units[j - 1].expected_capacity_mw() -
                                                        stack.units[j - 1].expected_must_run_mw()
                                                  : 0;
                    set(j, capacity[j], unmet_mw[i][j - 1] - offered_mw * survival[i][j - 1] - unmet_mw[i][j],
                        survival[i][j - 1] - survival[i][j]);
                }
                set(last + 1, capacity[last], unmet_mw[i][last], survival[i][last]);

                // Where the first unit also stands for a net load below 0, that load counts as none.
                if (!market.has_position_zero(hours.begin + i) && last > 0 && survival[i][0] < 1 - 1e-13) {
                    const double with_load = survival[i][0] - survival[i][1];
                    means[i][1] = with_load > 1e-9 * survival[i][0]
                                      ? means[i][1] * with_load / (1 - survival[i][1])
                                      : 0;
                }
            }
        });
    return means;
}

std::vector<Cumulants> stacked_cumulants(const Stack& stack, const std::vector<bool>& in_service) {
    std::vector<Cumulants> stacked(stack.backstop());
    for (std::size_t j = 1; j < stacked.size(); ++j) {
        stacked[j] = stacked[j - 1];
        if (in_service[j - 1]) stacked[j] += cumulants_of(stack.states[j - 1]);
    }
    Cumulants dearer;
    for (std::size_t j = stack.ladder.last_must_run; j-- > 0;) {
        if (in_service[j]) dearer += cumulants_of(stack.units[j].must_run_states());
        stacked[j] += dearer;
    }
    return stacked;
}

}  // namespace meritsweep::oligopoly
