#include "numerics/crossing_table.hpp"

#include <algorithm>
#include <cmath>

namespace meritsweep {
namespace {

/// One unit's own table, at one level.
struct Term {
    std::size_t level;
    double probability;
    double increment_per_h;
};

std::vector<Term> terms_of(std::span<const CapacityState> states, double redraws_per_h, double step_mw) {
    std::vector<CapacityState> rising(states.begin(), states.end());
    std::ranges::stable_sort(rising, {}, &CapacityState::capacity_mw);
    std::vector<Term> terms;
    double below = 0;
    double above = 1;
    for (const auto& [capacity_mw, probability] : rising) {
        // The unit falls through a level at the rate r × Pr[above it] × Pr[below it].
        above -= probability;
        const double increment = redraws_per_h * probability * (above - below);
        below += probability;
        const double level = std::floor((capacity_mw + tie_tolerance_mw) / step_mw);
        const double left_mw = capacity_mw - level * step_mw;
        const double upper = left_mw > tie_tolerance_mw ? left_mw / step_mw : 0;
        const auto lower_level = static_cast<std::size_t>(level);
        terms.push_back({lower_level, probability * (1 - upper), increment * (1 - upper)});
        terms.push_back({lower_level + 1, probability * upper, increment * upper});
    }
    std::erase_if(terms, [](const Term& term) { return term.probability == 0; });
    return terms;
}

}  // namespace

void CrossingTable::add(std::span<const CapacityState> states, double redraws_per_h) {
    const std::vector<Term> terms = terms_of(states, redraws_per_h, step_mw_);
    const std::size_t size = probabilities_.size();
    std::vector<double> probabilities(size + std::ranges::max(terms, {}, &Term::level).level);
    std::vector<double> increments(probabilities.size());
    // Only one unit moves at a time, so rates combine by the product rule.
    for (const auto [level, probability, increment_per_h] : terms) {
        for (std::size_t i = 0; i < size; ++i) {
            probabilities[level + i] += probability * probabilities_[i];
            increments[level + i] += probability * increments_per_h_[i] + increment_per_h * probabilities_[i];
        }
    }
    constexpr double negligible = 1e-120;
    const auto unlikely =
        std::ranges::find_if(probabilities, [](double p) { return p > negligible; }) - probabilities.begin();
    first_level_ += static_cast<std::size_t>(unlikely);
    probabilities.erase(probabilities.begin(), probabilities.begin() + unlikely);
    increments.erase(increments.begin(), increments.begin() + unlikely);
    probabilities_ = std::move(probabilities);
    increments_per_h_ = std::move(increments);
}

}  // namespace meritsweep
