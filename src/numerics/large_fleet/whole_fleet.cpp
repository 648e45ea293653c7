#include "numerics/large_fleet/whole_fleet.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <numbers>

#include "numerics/large_fleet/fleet_tables.hpp"
#include "numerics/large_fleet/recent.hpp"
#include "numerics/large_fleet/roughness.hpp"

// With the tilt θ, Pr[A <= m] is Chernoff's bound at m times the sum over a <= m of the tilted probability of
// a times exp(-θ (m - a)). That sum is the tilted distribution passed through the filter 1 / (1 - exp(-s)),
// with s = θ + it, and it dies away on both sides of the range, so it can be taken as periodic.

namespace meritsweep {
namespace {

constexpr double tail_rarity = 30;
/// What the frequencies that are left out, the period and rounding may add to such a sum.
constexpr double series_error = 1e-11;
constexpr double most_relative_error = 2e-7;
constexpr std::size_t most_series_terms = 1024;

/// Multiplies by `factor` to the power `count`. `square` is scratch.
void multiply_often(Spectrum& spectrum, const Spectrum& factor, std::size_t count, Spectrum& square) {
    if (count % 2 == 1) multiply(spectrum, factor);
    if (count > 1) square = factor;
    while ((count /= 2) > 0) {
        multiply(square, square);
        if (count % 2 == 1) multiply(spectrum, square);
    }
}

/// The spectrum of the probabilities and, if `falls` has any size, that of the falls' weights. Only one unit
/// moves at a time, so those combine by the product rule.
void multiply_out(const UnitMix& mix, std::size_t period, Spectrum& all, Spectrum& falls) {
    Spectrum unit(all.size(), 0);
    Spectrum moving(falls.size(), 0);
    Spectrum square;
    for (const auto& [taps, count] : mix) {
        set_spectrum(unit, taps, &Tap::weight, period);
        if (falls.size() == 0) {
            multiply_often(all, unit, count, square);
            continue;
        }
        set_spectrum(moving, taps, &Tap::mixed_weight, period);
        multiply_often(all, unit, count - 1, square);
        multiply_often(falls, unit, count, square);
        add_product(falls, static_cast<double>(count), all, moving);
        multiply(all, unit);
    }
}

/// 1 / (1 - exp(-tilt - i frequency)), without the rounding of a difference near 0.
std::complex<double> running_sum_filter(double tilt, double frequency) {
    const double decay = std::exp(-tilt);
    const double half = std::sin(frequency / 2);
    const std::complex divisor(2 * decay * half * half - std::expm1(-tilt), decay * std::sin(frequency));
    return std::conj(divisor) / std::norm(divisor);
}

}  // namespace

WholeFleet::WholeFleet(UnitMix mix, double step_mw)
    : mix_(std::move(mix)), step_mw_(step_mw), plain_(tilted(mix_, 0)) {
    for (const auto& [taps, count] : mix_) {
        least_ += static_cast<double>(count * taps.front().shift);
        sure_ += static_cast<double>(count * taps.back().shift);
    }
    has_all_ranges_ = plain_.variance < 1;
    if (has_all_ranges_) return;
    sure_ = std::min(sure_, far_level(mix_, plain_, Side::above, tail_rarity).level);
    // A long tail makes even one standard deviation too large a tilt.
    Tilted first = tilted(mix_, 1 / std::sqrt(plain_.variance));
    while (first.log_bound(plain_.mean) > 1) first = tilted(mix_, first.tilt / 2);
    ranges_.push_back({first, sure_});
}

std::shared_ptr<WholeFleet> WholeFleet::shared(UnitMix mix, double step_mw) {
    thread_local Recent<std::pair<double, UnitMix>, std::shared_ptr<WholeFleet>> recent;
    std::pair key(step_mw, std::move(mix));
    if (const auto* known = recent.find(key)) return *known;
    recent.make_room();
    auto fleet = std::make_shared<WholeFleet>(key.second, step_mw);
    // In case it comes to a convolution.
    recent.add(std::move(key), fleet, static_cast<std::size_t>(16 * 20 * std::sqrt(fleet->plain_.variance)));
    return fleet;
}

/// Tilts lie about six standard deviations apart, and a level goes to the one whose bound is least.
bool WholeFleet::has_range(std::size_t index) {
    constexpr double widest_gap = 6;
    while (index >= ranges_.size() && !has_all_ranges_) {
        const Tilted& last = ranges_.back().tilted;
        has_all_ranges_ = last.variance < 1 || ranges_.size() == 64;
        if (has_all_ranges_) break;
        double gap = widest_gap / std::sqrt(last.variance);
        Tilted next = tilted(mix_, last.tilt + gap);
        while (gap * (last.mean - next.mean) > widest_gap * widest_gap)
            next = tilted(mix_, last.tilt + (gap *= 0.8));
        ranges_.push_back({next, (last.log_mass - next.log_mass) / gap});
    }
    return index < ranges_.size();
}

/// Or an earlier one whose bound is already below the negligible. There must be a range.
std::size_t WholeFleet::range_of(double level, double log_negligible) {
    std::size_t index = 0;
    while (ranges_[index].tilted.log_bound(level) >= log_negligible && has_range(index + 1) &&
           level <= ranges_[index + 1].highest)
        ++index;
    return index;
}

double WholeFleet::negligible_beside(double load_mw) {
    // The bound may be ten thousand times too high, and a sum may have many times as many terms. But the
    // terms that are left out are overstated by their bounds too.
    constexpr double share = 1e-15;
    const double level = std::max(level_short_of(load_mw, step_mw_), least_);
    if (ranges_.empty()) return 0;
    const double log_bound = ranges_[range_of(level, std::log(smallest_probability))].tilted.log_bound(level);
    return share * std::exp(std::min(log_bound, 0.0));
}

WholeFleet::Series WholeFleet::make_series(std::size_t index, bool of_falls) {
    if (!has_range(index + 1)) return {};
    const Tilted& own = ranges_[index].tilted;
    const double lowest = ranges_[index + 1].highest;
    const double to_left = ranges_[index].highest - far_level(mix_, own, Side::below, tail_rarity).level;
    const double to_right = (tail_rarity - own.log_bound(lowest)) / own.tilt;
    // The sum at a level m is at most 1 / bound(m), and at most bound'(m) / bound(m) for any other tilt's.
    double length = to_right;
    if (index > 0) {
        const Tilted& less = ranges_[index - 1].tilted;
        length = std::min(
            length, (tail_rarity + less.log_bound(lowest) - own.log_bound(lowest)) / (own.tilt - less.tilt));
    }
    length = std::max(length, to_left);
    if (!(length < 1e9)) return {};
    const std::size_t period = static_cast<std::size_t>(length) / 2 * 2 + 3;
    thread_local UnitMix mix;  // For its memory alone.
    mix = mix_;
    apply_tilt(mix, own.tilt);
    const auto terms =
        frequencies_needed(mix, period, 0.9 * series_error * std::exp(-own.tilt / 2), most_series_terms);
    if (!terms) return {};

    Series series{period, Spectrum(*terms, 1), Spectrum(of_falls ? *terms : 0, 0)};
    multiply_out(mix, period, series.probability, series.second);
    series.probability.trim(1e-16);
    if (!of_falls) series.second = series.probability;
    series.second.shorten(series.probability.size());

    // The unmet load at level m + 1 is the running sum of the running sum at m.
    const double share = 1 / static_cast<double>(period);
    Spectrum once(series.probability.size(), 0);
    Spectrum twice = once;
    for (std::size_t j = 0; j < std::min(*terms, once.size()); ++j) {
        const auto filter =
            running_sum_filter(own.tilt, 2 * std::numbers::pi * static_cast<double>(j + 1) * share);
        once.set(j, 2 * share * filter);
        twice.set(j, 2 * share * filter * filter);
    }
    multiply(series.probability, once);
    multiply(series.second, of_falls ? once : twice);
    const double filter = running_sum_filter(own.tilt, 0).real();
    series.probability_constant = share * filter;
    double second = of_falls ? 0 : filter;
    for (const auto& [taps, count] : mix) {
        for (const Tap& tap : taps) second += of_falls ? static_cast<double>(count) * tap.mixed_weight : 0;
    }
    series.second_constant = share * filter * second;
    return series;
}

/// Calls `record(i, level, probability, second)` for each load that may fall short, but not surely.
template <class Record>
bool WholeFleet::sum_series(std::span<const double> loads_mw, double negligible, bool of_falls,
                            const Record& record) {
    if (ranges_.empty()) return false;
    negligible = std::max(negligible, smallest_probability);
    const double log_negligible = std::log(negligible);
    struct Asked {
        std::vector<std::size_t> places;
        std::vector<double> levels;
    };
    std::vector<Asked> by_range;
    double skipped = least_ - 1;  // The highest level that is known to be negligible.
    for (std::size_t i = 0; i < loads_mw.size(); ++i) {
        if (loads_mw[i] <= skipped * step_mw_) continue;
        const double level = level_short_of(loads_mw[i], step_mw_);
        if (level < least_ || level >= sure_) continue;
        const std::size_t index = range_of(level, log_negligible);
        if (ranges_[index].tilted.log_bound(level) < log_negligible) {
            skipped = std::max(skipped, level);
            continue;
        }
        if (index >= by_range.size()) by_range.resize(index + 1);
        by_range[index].places.push_back(i);
        by_range[index].levels.push_back(level);
    }

    Waves waves;
    for (std::size_t index = 0; index < by_range.size(); ++index) {
        const auto& [places, levels] = by_range[index];
        if (places.empty()) continue;
        auto& kept = of_falls ? ranges_[index].falls : ranges_[index].unmet;
        const Series& series = kept ? *kept : kept.emplace(make_series(index, of_falls));
        if (series.period == 0) return false;
        for (std::size_t first = 0; first < levels.size(); first += Waves::most_positions) {
            const auto some =
                std::span(levels).subspan(first, std::min(Waves::most_positions, levels.size() - first));
            waves.assign(some, series.period, series.probability.size());
            const Waves::Sums sums = waves.sums(series.probability, series.second, 0, some.size());
            for (std::size_t i = 0; i < some.size(); ++i) {
                const double bound = std::exp(ranges_[index].tilted.log_bound(some[i]));
                const double probability = bound * (series.probability_constant + sums.first[i]);
                if (!(bound * series_error <= most_relative_error * probability + negligible)) return false;
                record(places[first + i], some[i], std::clamp(probability, 0.0, 1.0),
                       std::max(bound * (series.second_constant + sums.second[i]), 0.0));
            }
        }
    }
    return true;
}

std::optional<std::vector<Unmet>> WholeFleet::smooth_unmet(std::span<const double> loads_mw,
                                                           double negligible) {
    std::vector<Unmet> all(loads_mw.size());
    for (std::size_t i = 0; i < loads_mw.size(); ++i) {
        if (loads_mw[i] > sure_ * step_mw_ && level_short_of(loads_mw[i], step_mw_) >= sure_)
            all[i] = {1, loads_mw[i] - plain_.mean * step_mw_};
    }
    const auto record = [&](std::size_t i, double level, double probability, double unmet_steps) {
        const double over_mw = (level + 1) * step_mw_ - loads_mw[i];
        all[i] = {probability, std::max(unmet_steps * step_mw_ - probability * over_mw, 0.0)};
    };
    if (!sum_series(loads_mw, negligible, false, record)) return std::nullopt;
    return all;
}

const Shortfall& WholeFleet::convolved(double negligible, bool of_falls) {
    // In coarse steps, so that one table serves many loads.
    const double cut =
        std::max(std::pow(1e4, std::floor(std::log10(negligible / (sure_ + 1)) / 4)), smallest_probability);
    if (table_made_for_ == std::pair(cut, of_falls)) return table_;
    table_ = of_falls ? convolved_falls(mix_, step_mw_, cut) : convolved_shortfall(mix_, step_mw_, cut);
    table_made_for_ = {cut, of_falls};
    return table_;
}

std::vector<Unmet> WholeFleet::unmet(std::span<const double> loads_mw, double negligible) {
    if (auto smooth = smooth_unmet(loads_mw, negligible)) return std::move(*smooth);
    const Shortfall& table = convolved(negligible, false);
    std::vector<Unmet> all(loads_mw.size());
    std::ranges::transform(loads_mw, all.begin(), [&](double load_mw) {
        return Unmet{std::min(table.probability(load_mw), 1.0), table.expected_mw(load_mw)};
    });
    return all;
}

std::vector<double> WholeFleet::falls_per_h(std::span<const double> loads_mw, double negligible) {
    std::vector<double> all(loads_mw.size());
    const auto record = [&](std::size_t i, double /*level*/, double /*probability*/, double falls) {
        all[i] = falls;
    };
    if (sum_series(loads_mw, negligible, true, record)) return all;
    const Shortfall& table = convolved(negligible, true);
    std::ranges::transform(loads_mw, all.begin(), [&](double load_mw) {
        return level_short_of(load_mw, step_mw_) < sure_ ? std::max(table.probability(load_mw), 0.0) : 0;
    });
    return all;
}

}  // namespace meritsweep
