#include "numerics/capacity_table.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <cstdint>
#include <numeric>

namespace meritsweep {
namespace {

/// A fleet of 200 GW in steps of 0.1 MW, or 16 MB a table.
constexpr double most_exact_levels = 2e6;
/// For steps that are not promised to be exact.
constexpr double most_other_levels = 2.5e5;

/// The nearest whole number of steps, if the capacity is that but for rounding; otherwise the fraction.
double steps_in(double capacity_mw, double step_mw) {
    const double steps = capacity_mw / step_mw;
    const double whole = std::nearbyint(steps);
    return std::abs(steps - whole) * step_mw < 1e-9 + 1e-14 * capacity_mw ? whole : steps;
}

/// Capacities that were scaled by one factor share a divisor of the smallest, however odd the factor.
double common_divisor(std::span<const double> capacities_mw, double finest_mw) {
    double smallest_mw = std::numeric_limits<double>::max();
    for (const double capacity_mw : capacities_mw) {
        if (capacity_mw > 0) smallest_mw = std::min(smallest_mw, capacity_mw);
    }
    for (int parts = 1; smallest_mw / parts >= finest_mw; ++parts) {
        if (fit_step(capacities_mw, smallest_mw / parts)) return smallest_mw / parts;
    }
    return 0;
}

/// The first of 0.1, 0.2, 0.5, 1, 2, ... that is at least `finest_mw`.
double round_step(double finest_mw) {
    for (double decade = 1;;) {
        for (const double tenths : {decade, 2 * decade, 5 * decade}) {
            if (tenths / 10 >= finest_mw) return tenths / 10;
        }
        decade *= 10;
    }
}

inline void add_tap(std::vector<Tap>& taps, const Tap& tap) {
    if (tap.weight == 0 && tap.mixed_weight == 0) return;
    const auto same = std::ranges::find(taps, tap.shift, &Tap::shift);
    if (same == taps.end()) return taps.push_back(tap);
    same->weight += tap.weight;
    same->mixed_weight += tap.mixed_weight;
}

}  // namespace

bool fit_step(std::span<const double> capacities_mw, double step_mw) {
    return std::ranges::all_of(capacities_mw, [step_mw](double capacity_mw) {
        const double steps = steps_in(capacity_mw, step_mw);
        return steps == std::nearbyint(steps);
    });
}

CapacityStep choose_step(std::span<const double> capacities_mw) {
    const double total_mw = std::accumulate(capacities_mw.begin(), capacities_mw.end(), 0.0);
    if (!(total_mw > 0) || !std::isfinite(total_mw)) return {};
    if (total_mw < 1e14 && fit_step(capacities_mw, 0.1)) {
        std::int64_t tenths = 0;
        for (const double capacity_mw : capacities_mw)
            tenths = std::gcd(tenths, std::llround(capacity_mw * 10));
        const double step_mw = static_cast<double>(tenths) / 10;
        if (total_mw <= most_exact_levels * step_mw) return {step_mw, true};
        return {round_step(total_mw / most_exact_levels), false};
    }
    const double finest_mw = total_mw / most_other_levels;
    if (const double divisor_mw = common_divisor(capacities_mw, finest_mw); divisor_mw > 0) {
        return {divisor_mw, true};
    }
    return {round_step(finest_mw), false};
}

void set_taps(std::vector<Tap>& taps, std::span<const CapacityState> states, double step_mw) {
    taps.clear();
    for (const auto& state : states) {
        const double steps = steps_in(state.capacity_mw, step_mw);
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
    std::ranges::copy(weights, window_.open(0, weights.size()).begin());
    window_.narrow(0, std::min(weights.size(), limits_.levels));
}

void CapacityTable::reset(double step_mw, const TableLimits& limits) {
    reset(step_mw, std::array{1.0}, limits);
}

void CapacityTable::add(std::span<const CapacityState> states) {
    std::vector<Tap> taps;
    set_taps(taps, states, step_mw_);
    apply(taps, nullptr);
}

void CapacityTable::mix_in(const CapacityTable& other, double weight) {
    const auto values = other.probabilities();
    if (values.empty() || weight == 0) return;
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
    // Once the highest levels are cut off, all that is left may be the low tail.
    if (end == limits_.levels) limits_.high_tail = std::min(limits_.high_tail, limits_.low_tail);
    const auto values = window_.values();
    window_.narrow(first + negligible_at_start(values, limits_.low_tail),
                   end - negligible_at_end(values, limits_.high_tail));
}

void FusedConvolution::add(std::span<const CapacityState> states) {
    // With more taps than this, reading the table once for each costs more than a second pass.
    constexpr std::size_t most_taps = 4;
    set_taps(unit_, states, table_.step_mw());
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
    for (Tap& tap : waiting_) tap.mixed_weight += weight * tap.weight;
}

void FusedConvolution::flush() {
    const bool mixes = std::ranges::any_of(waiting_, [](const Tap& tap) { return tap.mixed_weight != 0; });
    table_.apply(waiting_, mixes ? &mixture_ : nullptr);
    waiting_.assign(1, {0, 1, 0});
}

void Shortfall::assign(const CapacityTable& table) {
    const auto probabilities = table.probabilities();
    step_mw_ = table.step_mw();
    first_mw_ = static_cast<double>(table.first_level()) * step_mw_;
    levels_ = probabilities.size();
    if (sums_.size() <= levels_) sums_.resize(levels_ + 1);
    Sums running;
    Sums* next = sums_.data();
    for (const double probability : probabilities) {
        running.unmet_steps += running.probability;
        running.probability += probability;
        *++next = running;
    }
}

}  // namespace meritsweep
