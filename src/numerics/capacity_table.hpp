#pragma once

#include <cstddef>
#include <limits>
#include <span>
#include <vector>

#include "numerics/level_kernels.hpp"
#include "numerics/level_window.hpp"

namespace meritsweep {

struct CapacityState {
    double capacity_mw = 0;
    double probability = 0;
};

/// A load within this many MW of a capacity counts as met by it, so rounding cannot move a tie.
inline constexpr double tie_tolerance_mw = 1e-7;

struct CapacityStep {
    double mw = 1;
    bool exact = true;  ///< False if some capacity is split between two steps, keeping its mean.
};

/// The largest step that holds every one of the capacities exactly, or else a mean-preserving one.
CapacityStep choose_step(std::span<const double> capacities_mw);

/// Whether each capacity is a whole number of steps.
bool fit_step(std::span<const double> capacities_mw, double step_mw);

/// What a table may leave out. By default, only what a double cannot hold.
struct TableLimits {
    std::size_t levels = std::numeric_limits<std::size_t>::max();  ///< Higher ones are dropped.
    double low_tail = smallest_probability;  ///< Levels at the low end with less than this are dropped.
    double high_tail = smallest_probability;
};

/// The distribution of the available capacity of independent units, built one unit at a time. Nothing is
/// ever subtracted, so small probabilities keep their relative accuracy.
class CapacityTable {
public:
    explicit CapacityTable(double step_mw) { reset(step_mw); }

    /// Starts again from any `weights` on the lowest levels, keeping the memory.
    void reset(double step_mw, std::span<const double> weights, const TableLimits& limits = {});
    /// The same, from a capacity that is surely 0.
    void reset(double step_mw, const TableLimits& limits = {});

    void add(std::span<const CapacityState> states);

    /// Adds `weight` times each of the other table's probabilities to this one's.
    void mix_in(const CapacityTable& other, double weight);

    double step_mw() const { return step_mw_; }

    /// `probabilities()[i]` is the probability of `first_level() + i` steps; other levels have none.
    std::size_t first_level() const { return window_.first(); }
    std::span<const double> probabilities() const { return window_.values(); }

private:
    friend class FusedConvolution;

    void apply(std::span<const Tap> taps, CapacityTable* mixture);

    double step_mw_ = 1;
    TableLimits limits_;
    LevelWindow window_;
};

/// Replaces `taps` by the states in whole steps. One between two steps is split so as to keep its mean.
void set_taps(std::vector<Tap>& taps, std::span<const CapacityState> states, double step_mw);

/// Runs of `table.add` and `mixture.mix_in(table, ...)`, done several at a time in one pass over memory.
/// The two tables are up to date after `flush`.
class FusedConvolution {
public:
    FusedConvolution(CapacityTable& table, CapacityTable& mixture) : table_(table), mixture_(mixture) {}

    void add(std::span<const CapacityState> states);
    void mix(double weight);
    void flush();

private:
    CapacityTable& table_;
    CapacityTable& mixture_;
    std::vector<Tap> waiting_{{0, 1, 0}};
    std::vector<Tap> unit_;
    std::vector<Tap> joined_;
};

/// A capacity table summed up, to answer for any known load at once.
class Shortfall {
public:
    Shortfall() = default;
    explicit Shortfall(const CapacityTable& table) { assign(table); }

    /// Answers for this table from now on, keeping the memory.
    void assign(const CapacityTable& table);

    /// Pr[available capacity < load].
    double probability(double load_mw) const { return sums_[levels_below(load_mw)].probability; }

    /// E[max(load - available capacity, 0)].
    double expected_mw(double load_mw) const {
        const std::size_t levels = levels_below(load_mw);
        const double above_last_mw = load_mw - first_mw_ - (static_cast<double>(levels) - 1) * step_mw_;
        return levels == 0 ? 0
                           : sums_[levels].unmet_steps * step_mw_ + sums_[levels].probability * above_last_mw;
    }

private:
    /// Over the lowest levels; the unmet load is that at the last of them.
    struct Sums {
        double probability = 0;
        double unmet_steps = 0;
    };

    std::size_t levels_below(double load_mw) const {
        const double steps = (load_mw - tie_tolerance_mw - first_mw_) / step_mw_;
        if (!(steps > 0)) return 0;
        if (steps >= static_cast<double>(levels_)) return levels_;
        const auto whole = static_cast<std::size_t>(steps);
        return static_cast<double>(whole) < steps ? whole + 1 : whole;
    }

    double step_mw_ = 1;
    double first_mw_ = 0;
    std::size_t levels_ = 0;
    std::vector<Sums> sums_{{}};
};

}  // namespace meritsweep
