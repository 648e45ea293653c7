#include "numerics/capacity_table.hpp"

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <numeric>

namespace meritsweep {

CapacityStep choose_step(std::span<const double> capacities_mw) {
    constexpr double most_levels = 2e6;
    std::int64_t divisor_kw = 0;
    double total_mw = 0;
    bool on_grid = true;
    for (const double capacity : capacities_mw) {
        const double kw = std::round(capacity * 1000);
        on_grid = on_grid && std::abs(capacity - kw / 1000) < 1e-9;
        divisor_kw = std::gcd(divisor_kw, static_cast<std::int64_t>(kw));
        total_mw += capacity;
    }
    if (total_mw == 0) return {};
    const double step_mw = static_cast<double>(divisor_kw) / 1000;
    if (on_grid && total_mw <= most_levels * step_mw) return {step_mw, true};
    return {std::max(0.1, std::ceil(total_mw / most_levels * 10) / 10), false};
}

void CapacityTable::add(std::span<const CapacityState> states) {
    std::vector<double> next;
    const auto shift = [&](double levels, double weight) {
        if (weight == 0) return;
        const auto offset = static_cast<std::size_t>(levels);
        next.resize(std::max(next.size(), offset + probabilities_.size()));
        for (std::size_t i = 0; i < probabilities_.size(); ++i)
            next[offset + i] += weight * probabilities_[i];
    };
    for (const auto& state : states) {
        double levels = state.capacity_mw / step_mw_;
        if (std::abs(levels - std::round(levels)) * step_mw_ < 1e-9) levels = std::round(levels);
        const double lower = std::floor(levels);
        shift(lower, state.probability * (1 - (levels - lower)));
        shift(lower + 1, state.probability * (levels - lower));
    }
    probabilities_ = std::move(next);
}

Shortfall::Shortfall(const CapacityTable& table)
    : step_mw_(table.step_mw()),
      first_mw_(static_cast<double>(table.first_level()) * step_mw_),
      below_{0.0},
      unmet_at_level_mw_{0.0} {
    for (const double probability : table.probabilities()) {
        below_.push_back(below_.back() + probability);
        unmet_at_level_mw_.push_back(unmet_at_level_mw_.back() + below_.back() * step_mw_);
    }
}

std::size_t Shortfall::levels_below(double load_mw) const {
    const double levels = std::ceil((load_mw - tie_tolerance_mw - first_mw_) / step_mw_);
    return static_cast<std::size_t>(std::clamp(levels, 0.0, static_cast<double>(below_.size() - 1)));
}

double Shortfall::expected_mw(double load_mw) const {
    const std::size_t levels = levels_below(load_mw);
    if (levels == 0) return 0;
    const double above_last_mw = load_mw - first_mw_ - static_cast<double>(levels - 1) * step_mw_;
    return unmet_at_level_mw_[levels - 1] + below_[levels] * above_last_mw;
}

}  // namespace meritsweep
