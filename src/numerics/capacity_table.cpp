#include "numerics/capacity_table.hpp"

#include <algorithm>
#include <array>
#include <cmath>

namespace meritsweep {
namespace {

inline void add_tap(std::vector<Tap>& taps, const Tap& tap) {
    if (tap.weight == 0 && tap.mixed_weight == 0) return;
    const auto same = std::ranges::find(taps, tap.shift, &Tap::shift);
    if (same == taps.end()) return taps.push_back(tap);
    same->weight += tap.weight;
    same->mixed_weight += tap.mixed_weight;
}

}  // namespace

void set_taps(std::vector<Tap>& taps, std::span<const CapacityState> states, double step_mw,
              const TableLimits& limits) {
    taps.clear();
    for (const auto& state : states) {
        const double steps = steps_in(state.capacity_mw, step_mw);
        if (state.capacity_mw > limits.highest_mw || steps >= static_cast<double>(limits.levels)) continue;
        const auto lower = static_cast<std::size_t>(steps);
        const double fraction = steps - static_cast<double>(lower);
        add_tap(taps, {lower, state.probability * (1 - fraction)});
        add_tap(taps, {lower + 1, state.probability * fraction});
    }
}

void CapacityTable::reset(double step_mw, std::span<const double> weights, const TableLimits& limits) {
    step_mw_ = step_mw;
    limits_ = limits;
    window_.narrow(0, 0);
    list_.clear();
    if (is_listed()) {
        if (!weights.empty()) list_.append(0, weights.front());
        return;
    }
    std::ranges::copy(weights, window_.open(0, weights.size()).begin());
    window_.narrow(0, std::min(weights.size(), limits_.levels));
}

void CapacityTable::reset(double step_mw, const TableLimits& limits) {
    reset(step_mw, std::array{1.0}, limits);
}

void CapacityTable::set_own_taps(std::vector<Tap>& taps, std::span<const CapacityState> states) {
    set_taps(taps, states, step_mw_, limits_);
    const double most_mw = std::min(limits_.highest_mw, static_cast<double>(limits_.levels - 1) * step_mw_);
    if (std::ranges::any_of(states, [&](const CapacityState& state) { return state.capacity_mw > most_mw; }))
        keep_high_end();
}

void CapacityTable::add(std::span<const CapacityState> states) {
    if (is_listed()) return add_to_list(states);
    std::vector<Tap> taps;
    set_own_taps(taps, states);
    apply(taps, nullptr);
}

void CapacityTable::add_to_list(std::span<const CapacityState> states) {
    LevelList sum;
    LevelList next;
    for (const auto& [capacity_mw, probability] : states) {
        if (probability == 0) continue;
        next.assign_sum(sum, list_, capacity_mw, probability, limits_.highest_mw);
        std::swap(sum, next);
    }
    list_ = std::move(sum);
    // A list has no more levels than it needs, and what is left below its limit may all be low tail.
    const double cut = std::min(limits_.low_tail, limits_.high_tail);
    list_.trim(negligible_at_start(list_.values(), cut), negligible_at_end(list_.values(), cut));
}

void CapacityTable::mix_in(const CapacityTable& other, double weight) {
    const auto values = other.probabilities();
    if (values.empty() || weight == 0) return;
    if (is_listed()) {
        LevelList sum;
        sum.assign_sum(list_, other.list_, 0, weight, limits_.highest_mw);
        list_ = std::move(sum);
        return;
    }
    const std::size_t first = other.first_level();
    double* const own = window_.open(first, first + values.size()).data() + first % levels_per_block;
    for (std::size_t i = 0; i < values.size(); ++i) own[i] += weight * values[i];
    window_.narrow(0, limits_.levels);
}

void CapacityTable::apply(std::span<const Tap> taps, CapacityTable* mixture) {
    if (window_.first() == window_.end()) return;
    std::size_t reach = 0;
    for (const Tap& tap : taps) reach = std::max(reach, tap.shift);
    const std::size_t first = window_.first();
    const std::size_t end = std::min(window_.end() + reach, limits_.levels);
    convolve_levels(window_.open(first, end, reach),
                    mixture != nullptr ? mixture->window_.open(first, end).data() : nullptr, taps);
    if (mixture != nullptr) mixture->window_.narrow(0, limits_.levels);
    window_.narrow(first, end);
    if (end == limits_.levels) keep_high_end();
    const auto values = window_.values();
    window_.narrow(first + negligible_at_start(values, limits_.low_tail),
                   end - negligible_at_end(values, limits_.high_tail));
}

void FusedConvolution::add(std::span<const CapacityState> states) {
    // With more taps than this, reading the table once for each costs more than a second pass.
    constexpr std::size_t most_taps = 4;
    if (table_.is_listed()) return table_.add(states);
    table_.set_own_taps(unit_, states);
    joined_.clear();
    for (const Tap& earlier : waiting_) {
        add_tap(joined_, {earlier.shift, 0, earlier.mixed_weight});
        for (const Tap& tap : unit_)
            add_tap(joined_, {earlier.shift + tap.shift, earlier.weight * tap.weight});
    }
    if (joined_.size() > most_taps && waiting_.size() > 1) {
        flush();
        std::swap(waiting_, unit_);
    } else {
        std::swap(waiting_, joined_);
    }
}

void FusedConvolution::mix(double weight) {
    if (table_.is_listed()) return mixture_.mix_in(table_, weight);
    for (Tap& tap : waiting_) tap.mixed_weight += weight * tap.weight;
}

void FusedConvolution::flush() {
    if (table_.is_listed()) return;
    const bool mixes = std::ranges::any_of(waiting_, [](const Tap& tap) { return tap.mixed_weight != 0; });
    table_.apply(waiting_, mixes ? &mixture_ : nullptr);
    waiting_.assign(1, {0, 1, 0});
}

void Shortfall::assign(const CapacityTable& table) {
    const auto probabilities = table.probabilities();
    if (!table.is_listed()) return assign(table.step_mw(), table.first_level(), probabilities);
    step_mw_ = first_mw_ = 0;
    levels_ = probabilities.size();
    if (sums_.size() <= levels_) sums_.resize(levels_ + 1);
    listed_mw_.assign(table.listed_mw().begin(), table.listed_mw().end());
    Sums running;
    for (std::size_t i = 0; i < levels_; ++i) {
        if (i > 0) running.unmet += running.probability * (listed_mw_[i] - listed_mw_[i - 1]);
        running.probability += probabilities[i];
        sums_[i + 1] = running;
    }
}

void Shortfall::assign(double step_mw, std::size_t first_level, std::span<const double> weights) {
    step_mw_ = step_mw;
    first_mw_ = static_cast<double>(first_level) * step_mw_;
    levels_ = weights.size();
    if (sums_.size() <= levels_) sums_.resize(levels_ + 1);
    Sums running;
    Sums* next = sums_.data();
    for (const double probability : weights) {
        running.unmet += running.probability;
        running.probability += probability;
        *++next = running;
    }
}

std::size_t Shortfall::listed_below(double load_mw) const {
    return static_cast<std::size_t>(std::ranges::lower_bound(listed_mw_, load_mw - tie_tolerance_mw) -
                                    listed_mw_.begin());
}

}  // namespace meritsweep
