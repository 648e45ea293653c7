#include "models/oligopoly/marginal_unit.hpp"

#include <algorithm>
#include <numeric>

#include "numerics/normal.hpp"
#include "numerics/normal_shortfall.hpp"

namespace meritsweep::oligopoly {
namespace {

/// Of the unmet load X_j(t) = L(t) - the available capacity of units 1 to j: Pr[X > 0], or E[max(X, 0)].
enum class Measure { probability, expected_mw };

/// That measure for a normal load, at each level of available capacity up to where it vanishes.
std::vector<double> unmet_by_level(HourLoad load, double step_mw, double fleet_mw, Measure measure) {
    constexpr double reach = 10;
    const double highest_mw = std::min(load.mean_mw + reach * load.sd_mw, fleet_mw);
    std::vector<double> values(static_cast<std::size_t>(std::max(highest_mw / step_mw + 2, 1.0)));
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

/// Fills the rows of hours that have the same units in service. Row 0 of `means` is `first_hour`.
void convolve(const Market& market, double step_mw, HourRange hours, Measure measure, std::size_t first_hour,
              PaddedMatrix& means) {
    // A capacity that is split between two steps can add a step to the table.
    const double fleet_mw =
        market.cumulative_mw[market.units.size()] + step_mw * static_cast<double>(market.units.size());
    std::vector<std::vector<double>> by_level(hours.size());
    for (std::size_t hour = hours.begin; hour < hours.end; ++hour) {
        const HourLoad load = market.net_load(hour);
        if (load.sd_mw > 0) by_level[hour - hours.begin] = unmet_by_level(load, step_mw, fleet_mw, measure);
    }
    const std::vector<bool> in_service = market.in_service(hours.begin);
    const bool any_known = std::ranges::any_of(by_level, [](const auto& values) { return values.empty(); });
    CapacityTable table(step_mw);
    Shortfall shortfall;
    for (std::size_t j = 0; j < market.backstop(); ++j) {
        if (j > 0 && in_service[j - 1]) table.add(market.states[j - 1]);
        if (any_known) shortfall.assign(table);
        bool any_unmet = false;
        for (std::size_t hour = hours.begin; hour < hours.end; ++hour) {
            const HourLoad load = market.net_load(hour);
            double& mean = means[hour - first_hour][j];
            if (load.sd_mw > 0) {
                mean = mean_over(table, by_level[hour - hours.begin]);
            } else {
                mean = measure == Measure::probability ? shortfall.probability(load.mean_mw)
                                                       : shortfall.expected_mw(load.mean_mw);
            }
            any_unmet = any_unmet || mean > 0;
        }
        if (!any_unmet) return;
    }
}

PaddedMatrix mean_unmet(const Market& market, HourRange hours, Measure measure) {
    constexpr double most_values_held = 1.6e7;
    const double step_mw = capacity_step(market.units).mw;
    const double levels = market.cumulative_mw[market.units.size()] / step_mw + 1;
    const std::size_t batch =
        market.load.is_known() ? hours.size() : 1 + static_cast<std::size_t>(most_values_held / levels);
    PaddedMatrix means(hours.size(), market.backstop());
    for (const HourRange period : maintenance_periods(market.units, hours)) {
        for (std::size_t begin = period.begin; begin < period.end; begin += batch) {
            convolve(market, step_mw, {begin, std::min(begin + batch, period.end)}, measure, hours.begin,
                     means);
        }
    }
    return means;
}

double probability_to_skewness(const EdgeworthShortfall& unmet) {
    if (unmet.spread_mw == 0) return unmet.probability();
    return normal_cdf(-unmet.z) + normal_pdf(unmet.z) * unmet.skewness / 6 * (unmet.z * unmet.z - 1);
}

}  // namespace

PaddedMatrix survival_by_convolution(const Market& market, HourRange hours) {
    PaddedMatrix survival = mean_unmet(market, hours, Measure::probability);
    for (std::size_t i = 0; i < hours.size(); ++i) {
        // The first unit is also marginal in the negative tail of a normal load.
        const auto row = survival[i];
        row[0] = market.is_idle(hours.begin + i) ? 0 : 1;
        // Rounding must not make a probability negative, nor give a chance to units that cannot meet the
        // load.
        for (std::size_t j = 1; j < row.size(); ++j)
            row[j] = row[j] > 1 - 1e-13 ? row[j - 1] : std::min(row[j], row[j - 1]);
    }
    return survival;
}

PaddedMatrix survival_by_edgeworth(const Market& market, HourRange hours, Terms terms) {
    PaddedMatrix survival(hours.size(), market.backstop());
    for (const HourRange period : maintenance_periods(market.units, hours)) {
        const std::vector<Cumulants> capacity = stacked_cumulants(market, market.in_service(period.begin));
        for (std::size_t hour = period.begin; hour < period.end; ++hour) {
            if (market.is_idle(hour)) continue;
            const HourLoad load = market.net_load(hour);
            const auto row = survival[hour - hours.begin];
            row[0] = 1;
            for (std::size_t j = 1; j < row.size(); ++j) {
                const EdgeworthShortfall unmet(capacity[j], load.mean_mw, load.sd_mw);
                row[j] = terms == Terms::all ? unmet.probability() : probability_to_skewness(unmet);
            }
        }
    }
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
    const auto& capacity = market.cumulative_mw;
    const std::size_t last = market.units.size();
    PaddedMatrix means(hours.size(), capacity.size());
    for (std::size_t i = 0; i < hours.size(); ++i) {
        const std::vector<bool> in_service = market.in_service(hours.begin + i);
        const auto set = [&](std::size_t j, double base_mw, double partial_mw, double probability) {
            // Where J = j is too rare to tell from rounding, any load in its range will do.
            const double mean_mw = probability > 1e-9 * survival[i][j - 1]
                                       ? base_mw + partial_mw / probability
                                       : (capacity[j - 1] + capacity[j]) / 2;
            means[i][j] = std::clamp(mean_mw, capacity[j - 1], capacity[j]);
        };
        // The equivalent load is C_j + X_j, and J = j means X_j <= 0 < X_j-1. Unit j's state is independent
        // of X_j-1.
        for (std::size_t j = 1; j <= last; ++j) {
            const double offered_mw = in_service[j - 1] ? market.units[j - 1].expected_capacity_mw() : 0;
            set(j, capacity[j], unmet_mw[i][j - 1] - offered_mw * survival[i][j - 1] - unmet_mw[i][j],
                survival[i][j - 1] - survival[i][j]);
        }
        set(last + 1, capacity[last], unmet_mw[i][last], survival[i][last]);
    }
    return means;
}

std::vector<Cumulants> stacked_cumulants(const Market& market, const std::vector<bool>& in_service) {
    std::vector<Cumulants> stacked(market.backstop());
    for (std::size_t j = 1; j < stacked.size(); ++j) {
        stacked[j] = stacked[j - 1];
        if (in_service[j - 1]) stacked[j] += cumulants_of(market.states[j - 1]);
    }
    return stacked;
}

}  // namespace meritsweep::oligopoly
