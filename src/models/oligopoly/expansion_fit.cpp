#include "models/oligopoly/expansion_fit.hpp"

#include <algorithm>
#include <cmath>
#include <complex>
#include <map>
#include <numbers>

#include "models/oligopoly/marginal_unit.hpp"
#include "models/oligopoly/risk.hpp"
#include "models/oligopoly/stack_runs.hpp"
#include "numerics/statistics.hpp"

namespace meritsweep::oligopoly {
namespace {

/// A wide load hides a few units in single hours, but not the outages that link the hours.
constexpr std::size_t fewest_units_to_expand = 20;

struct Misfit {
    double probability = 0;  ///< The largest error in any Pr[J(t) > j].
    double variance = 0;  ///< In the hours' Bertrand variances, as a share. Errors of opposite sign add up.
};

Misfit misfit_of(const Market& market, HourRange window, const PaddedMatrix& survival, Terms terms) {
    constexpr std::size_t hours_at_once = 168;
    const std::vector<double> weights = market.load_weights(window);
    Misfit misfit;
    double total = 0;
    for (std::size_t first = window.begin; first < window.end; first += hours_at_once) {
        const HourRange some{first, std::min(first + hours_at_once, window.end)};
        const PaddedMatrix rows = survival_by_edgeworth(market, some, terms);
        for (std::size_t hour = some.begin; hour < some.end; ++hour) {
            const auto exact = survival[hour - window.begin];
            const auto expanded = rows[hour - first];
            for (std::size_t j = 0; j < exact.size(); ++j) {
                misfit.probability = std::max(misfit.probability, std::abs(expanded[j] - exact[j]));
            }
            const double weight = std::pow(weights[hour - window.begin], 2);
            const double variance = bertrand_variance(market, hour, exact);
            total += weight * variance;
            misfit.variance += weight * std::abs(bertrand_variance(market, hour, expanded) - variance);
        }
    }
    if (misfit.variance > 0) misfit.variance /= std::abs(total);
    return misfit;
}

/// Whether the units' sizes are so alike that their sum keeps to multiples of one of them. That shows in its
/// characteristic function at that spacing, and in no cumulant.
bool keeps_to_multiples(const std::vector<Unit>& units) {
    constexpr double least_effect = 0.3;
    constexpr std::size_t sizes_tried = 8;
    std::map<double, double> variance_by_size;
    for (const Unit& unit : units) variance_by_size[unit.capacity_mw] += cumulants_of(unit.states()).variance;
    std::vector<std::pair<double, double>> sizes(variance_by_size.begin(), variance_by_size.end());
    std::ranges::sort(sizes, std::greater(), &std::pair<double, double>::second);
    double variance = 0;
    for (const auto& size : sizes) variance += size.second;
    sizes.resize(std::min(sizes.size(), sizes_tried));
    return std::ranges::any_of(sizes, [&](const auto& size) {
        const double spacing_mw = size.first;
        // As the spacing's share of the spread, a ripple's effect on a covariance.
        double effect = spacing_mw / std::sqrt(variance);
        for (std::size_t i = 0; i < units.size() && effect >= least_effect; ++i) {
            std::complex<double> wave;
            for (const auto& [capacity_mw, probability] : units[i].states())
                wave += std::polar(probability, 2 * std::numbers::pi * capacity_mw / spacing_mw);
            effect *= std::abs(wave);
        }
        return effect >= least_effect;
    });
}

}  // namespace

bool expansion_fits(const Market& market, HourRange window, const PaddedMatrix& survival) {
    if (market.units.size() < fewest_units_to_expand) return false;
    const Misfit whole = misfit_of(market, window, survival, Terms::all);
    // The pairs have fewer terms, which matters where a dear backstop puts the variance in the far tail.
    return whole.probability <= 0.002 && whole.variance <= 0.005 &&
           misfit_of(market, window, survival, Terms::to_skewness).variance <= 0.01;
}

bool scores_fit(const Market& market, HourRange window, const PaddedMatrix& survival) {
    if (market.units.size() < fewest_units_to_expand || keeps_to_multiples(market.units)) return false;
    const std::vector<double> weights = market.load_weights(window);
    Average by_chance;
    Average by_variance;
    for (const StackRun& run : stack_runs(market, window)) {
        std::vector<double> lumpiness;
        for (const Cumulants& stack : run.stacks) {
            const EdgeworthShortfall unmet(stack, 0, 0);
            lumpiness.push_back(std::max(unmet.skewness * unmet.skewness, std::abs(unmet.excess_kurtosis)));
        }
        lumpiness.push_back(lumpiness.back());  // The backstop's.
        const std::vector<double>& costs = run.ladder->costs;
        for (std::size_t hour = run.hours.begin; hour < run.hours.end; ++hour) {
            const std::vector<double> chances = position_probabilities(survival[hour - window.begin]);
            const double mean = moments_of(costs, chances).mean;
            for (std::size_t j = 0; j < chances.size(); ++j) {
                const double weight = std::pow(weights[hour - window.begin], 2) * std::abs(chances[j]);
                by_chance.add(lumpiness[j], weight);
                by_variance.add(lumpiness[j], weight * (costs[j] - mean) * (costs[j] - mean));
            }
        }
    }
    constexpr double most_lumpiness = 0.5;
    return std::max(by_chance.mean().value_or(0), by_variance.mean().value_or(0)) <= most_lumpiness;
}

double bertrand_variance(const Market& market, std::size_t hour, std::span<const double> survival) {
    return moments_of(market.ladder_at(hour).costs, position_probabilities(survival)).variance.value_or(0);
}

}  // namespace meritsweep::oligopoly
