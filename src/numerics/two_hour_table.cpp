#include "numerics/two_hour_table.hpp"

#include <algorithm>
#include <cmath>

#include "numerics/normal.hpp"
#include "numerics/two_hour_expansion.hpp"
#include "numerics/two_hour_kernels.hpp"

namespace meritsweep {
namespace {

/// Sums of capacities this close are one level that rounding has split.
constexpr double same_level_mw = tie_tolerance_mw / 100;

std::vector<double> levels_before(const std::vector<double>& after, const std::vector<CapacityState>& states,
                                  double highest_load_mw) {
    std::vector<double> levels{0};
    for (const auto& state : states) {
        for (const double level : after) {
            if (level + state.capacity_mw < highest_load_mw) levels.push_back(level + state.capacity_mw);
        }
    }
    std::ranges::sort(levels);
    const auto repeats = std::unique(levels.begin(), levels.end(),
                                     [](double a, double b) { return std::abs(b - a) < same_level_mw; });
    levels.erase(repeats, levels.end());
    return levels;
}

void add_shifted(double weight, std::span<const double> before, std::span<const std::uint32_t> shift,
                 std::span<double> after) {
    if (weight == 0) return;
    for (std::size_t i = 0; i < shift.size(); ++i) after[i] += weight * before[shift[i]];
}

Exceedances above_levels(HourLoad load, const std::vector<double>& levels_mw) {
    std::vector<Exceedance> events;
    events.reserve(levels_mw.size());
    for (const double level : levels_mw)
        events.push_back({.z = (level - load.mean_mw) / load.sd_mw, .inverse_sd = 1});
    return Exceedances(events);
}

/// Loads that move as one have no joint density; the tail of both follows from the tail of each.
void add_in_lockstep(const LoadPair& pair, const std::vector<double>& first,
                     const std::vector<double>& second, PaddedMatrix& sum) {
    for (std::size_t u = 0; u < first.size(); ++u) {
        for (std::size_t v = 0; v < second.size(); ++v) {
            sum[u][v] += pair.weight * (pair.correlation > 0 ? std::min(first[u], second[v])
                                                             : std::max(first[u] + second[v] - 1, 0.0));
        }
    }
}

}  // namespace

std::optional<TwoHourTable> TwoHourTable::plan(std::vector<std::vector<CapacityState>> units,
                                               double highest_load_mw, std::size_t most_levels,
                                               double most_work) {
    TwoHourTable table;
    table.steps_.resize(units.size());
    std::vector<double> after{0};
    for (std::size_t j = units.size(); j-- > 0;) {
        std::vector<double> before = levels_before(after, units[j], highest_load_mw);
        if (before.size() > most_levels) return std::nullopt;
        Step& step = table.steps_[j] = {.states = std::move(units[j]), .levels_after = after.size()};
        double shifted = 0;
        for (const auto& state : step.states) {
            Shift& shift = step.shifts.emplace_back();
            std::uint32_t position = 0;
            for (const double level : after) {
                const double raised = level + state.capacity_mw;
                if (raised >= highest_load_mw) break;
                while (position + 1 < before.size() && before[position + 1] <= raised) ++position;
                shift.push_back(position);
            }
            shifted += static_cast<double>(shift.size());
        }
        table.work_per_call_ += shifted * (shifted + 2 * static_cast<double>(j));
        if (table.work_per_call_ > most_work) return std::nullopt;
        after = std::move(before);
    }
    table.first_levels_mw_ = std::move(after);
    return table;
}

double TwoHourTable::work_per_pair(bool correlated_loads) const {
    const auto levels = static_cast<double>(first_levels_mw_.size());
    return levels * levels * (correlated_loads ? 4 : 0.25);
}

double TwoHourTable::Step::probability(std::size_t state, bool serves) const {
    if (serves) return states[state].probability;
    return state == 0 ? 1 : 0;
}

std::vector<double> TwoHourTable::Step::apply(std::span<const double> before, bool serves) const {
    std::vector<double> after(levels_after);
    for (std::size_t s = 0; s < states.size(); ++s)
        add_shifted(probability(s, serves), before, shifts[s], after);
    return after;
}

void TwoHourTable::Step::apply(const PaddedMatrix& before, const UnitLink& link, PaddedMatrix& after) const {
    const double kept = link.serves_first && link.serves_second ? link.correlation : 0;
    after.reset(levels_after, levels_after);
    for (std::size_t u = 0; u < levels_after; ++u) {
        for (std::size_t s = 0; s < states.size(); ++s) {
            if (u >= shifts[s].size()) continue;
            for (std::size_t t = 0; t < states.size(); ++t) {
                const double then = (1 - kept) * probability(t, link.serves_second) + (s == t ? kept : 0);
                add_shifted(probability(s, link.serves_first) * then, before[shifts[s][u]], shifts[t],
                            after[u]);
            }
        }
    }
}

std::vector<double> TwoHourTable::load_tail(HourLoad load) const {
    std::vector<double> tail;
    tail.reserve(first_levels_mw_.size());
    for (const double level : first_levels_mw_) {
        const double above_mw = load.mean_mw - level;
        if (load.sd_mw == 0) {
            tail.push_back(above_mw > tie_tolerance_mw ? 1 : 0);
        } else {
            // Tails this small count for nothing, and their products would be slow subnormal numbers.
            tail.push_back(above_mw > -12 * load.sd_mw ? normal_cdf(above_mw / load.sd_mw) : 0);
        }
    }
    return tail;
}

void TwoHourTable::set_load_tails(std::span<const LoadPair> loads) {
    constexpr double negligible = 1e-13;
    const std::size_t levels = first_levels_mw_.size();
    const CrossCumulants none(levels);
    tails_.reset(levels, levels);
    for (const LoadPair& pair : loads) {
        const bool correlated = pair.first.sd_mw > 0 && pair.second.sd_mw > 0 && pair.correlation != 0;
        if (correlated && std::abs(pair.correlation) > highest_correlation) {
            add_in_lockstep(pair, load_tail(pair.first), load_tail(pair.second), tails_);
            continue;
        }
        add_outer_product(pair.weight, load_tail(pair.first), load_tail(pair.second), tails_);
        if (!correlated) continue;
        // With no skewness the expansion is the bivariate normal distribution itself.
        add_expanded_covariances(
            {above_levels(pair.first, first_levels_mw_), above_levels(pair.second, first_levels_mw_), none,
             pair.correlation, pair.weight},
            negligible, tails_);
    }
}

std::vector<double> TwoHourTable::survival(HourLoad load, const std::vector<bool>& serves) const {
    std::vector<double> result(steps_.size() + 1);
    std::vector<double> tail = load_tail(load);
    for (std::size_t j = 1; j <= steps_.size(); ++j) {
        tail = steps_[j - 1].apply(tail, serves[j - 1]);
        result[j] = tail[0];
    }
    return result;
}

void TwoHourTable::add_joint(std::span<const UnitLink> links, std::span<const LoadPair> loads,
                             PaddedMatrix& sum) {
    set_load_tails(loads);
    // Once one hour has stopped at unit m, the later units act on the other hour alone.
    std::vector<std::vector<double>> first_stopped;
    std::vector<std::vector<double>> second_stopped;
    for (std::size_t j = 1; j <= steps_.size(); ++j) {
        const Step& step = steps_[j - 1];
        const UnitLink& link = links[j - 1];
        for (std::size_t m = 1; m < j; ++m) {
            first_stopped[m - 1] = step.apply(first_stopped[m - 1], link.serves_second);
            second_stopped[m - 1] = step.apply(second_stopped[m - 1], link.serves_first);
            sum[m][j] += first_stopped[m - 1][0];
            sum[j][m] += second_stopped[m - 1][0];
        }
        step.apply(tails_, link, next_tails_);
        std::swap(tails_, next_tails_);
        sum[j][j] += tails_[0][0];
        first_stopped.emplace_back(tails_[0].begin(), tails_[0].end());
        std::vector<double>& column = second_stopped.emplace_back(tails_.rows());
        for (std::size_t u = 0; u < column.size(); ++u) column[u] = tails_[u][0];
    }
}

}  // namespace meritsweep
