#include "numerics/sampling/elementary_effects.hpp"

#include <cmath>

namespace meritsweep {
namespace {

bool mean_absolute_effects(std::span<const double> sums, std::span<double> means) {
    if (sums.back() == 0) return false;
    for (std::size_t i = 0; i < means.size(); ++i) means[i] = sums[i] / sums.back();
    return true;
}

}  // namespace

ElementaryEffects::ElementaryEffects(std::size_t parameters, std::uint64_t trajectories)
    : effects_(parameters), bootstrap_(trajectories, parameters + 1) {}

void ElementaryEffects::add(const Trajectory& trajectory, std::span<const double> results) {
    const auto sums = bootstrap_.sums_of(effects_.front().count);
    sums.back() += 1;
    for (std::size_t step = 0; step < effects_.size(); ++step) {
        const std::size_t moved = trajectory.order[step];
        const double effect = (results[step + 1] - results[step]) / trajectory.step(moved);
        effects_[moved].add(effect);
        sums[moved] += std::abs(effect);
    }
}

std::optional<std::vector<MorrisMeasures>> ElementaryEffects::estimate(std::size_t resamples,
                                                                       const Random& random) const {
    const auto trajectories = static_cast<double>(effects_.front().count);
    if (trajectories < 2) return {};
    const auto mu_star = bootstrap_.estimate(effects_.size(), mean_absolute_effects, resamples, random);
    if (!mu_star) return {};
    std::vector<MorrisMeasures> measures(effects_.size());
    for (std::size_t i = 0; i < measures.size(); ++i) {
        measures[i] = {(*mu_star)[i], effects_[i].mean,
                       std::sqrt(effects_[i].squared_deviations / (trajectories - 1))};
        if (!std::isfinite(measures[i].sigma)) return {};
    }
    return measures;
}

}  // namespace meritsweep
