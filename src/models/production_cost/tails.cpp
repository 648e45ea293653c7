#include "models/production_cost/tails.hpp"

#include <algorithm>
#include <cmath>

namespace meritsweep::production {
namespace {

/// The load less the available capacity, with each outcome weighted by exp(tilt × its value).
struct TiltedDeficit {
    double log_bound = 0;  ///< Of Chernoff's bound on the probability that it is positive.
    double mean_mw = 0;
    double variance = 0;
    double third_cumulant = 0;
};

TiltedDeficit tilted_deficit(const Market& market, std::size_t hour, double tilt) {
    const double variance = market.load.sd_mw[hour] * market.load.sd_mw[hour];
    const double mean_mw = market.load.net_mw[hour] - total_capacity_mw(market.units);
    TiltedDeficit deficit{tilt * (mean_mw + tilt * variance / 2), mean_mw + tilt * variance, variance};
    for (const auto& unit : market.units) {
        double total = unit.full_probability();
        double first = 0;
        double second = 0;
        double third = 0;
        const auto add = [&](double lost_mw, double probability) {
            if (probability == 0) return;
            const double weight = probability * std::exp(tilt * lost_mw);
            total += weight;
            first += weight * lost_mw;
            second += weight * lost_mw * lost_mw;
            third += weight * lost_mw * lost_mw * lost_mw;
        };
        add(unit.capacity_mw, unit.outage_rate);
        for (const auto& state : unit.derated_states)
            add(unit.capacity_mw - state.capacity_mw, state.probability);
        const double lost_mw = first / total;
        deficit.log_bound += std::log(total);
        deficit.mean_mw += lost_mw;
        deficit.variance += second / total - lost_mw * lost_mw;
        deficit.third_cumulant += (third - 3 * lost_mw * second) / total + 2 * lost_mw * lost_mw * lost_mw;
    }
    return deficit;
}

}  // namespace

double guess_loss_probability(const Market& market) {
    const auto& loads_mw = market.load.net_mw;
    const auto peak = static_cast<std::size_t>(std::ranges::max_element(loads_mw) - loads_mw.begin());
    double log_bound = 0;
    double tilt = 0;
    for (int step = 0; step < 6; ++step) {
        const TiltedDeficit deficit = tilted_deficit(market, peak, tilt);
        if (deficit.log_bound < log_bound) log_bound = deficit.log_bound;
        const double spread_mw = std::sqrt(deficit.variance);
        // The bound is near its least once the tilted deficit is near 0. An overflow ends the search too.
        if (!(spread_mw > 0 && deficit.mean_mw < -spread_mw)) break;
        // The step that would be exact for a Poisson variable with these cumulants.
        const double jump_mw = std::max(deficit.third_cumulant / deficit.variance, 1e-3 * spread_mw);
        tilt += std::log1p(-jump_mw * deficit.mean_mw / deficit.variance) / jump_mw;
    }
    // The bound usually overshoots by about this factor.
    return std::exp(log_bound) / 20;
}

TableLimits tail_limits(const Market& market, double loss_hours) {
    const double levels = std::ranges::max(market.steps, {}, &CapacityStep::levels).levels + 1;
    const double low = std::min(1e-8 * loss_hours / static_cast<double>(market.load.hours.size()), 1e-11);
    return {.low_tail = std::max(low / levels, smallest_probability), .high_tail = 1e-11 / levels};
}

}  // namespace meritsweep::production
