#pragma once

#include <algorithm>
#include <cstddef>
#include <span>
#include <vector>

#include "numerics/capacity_step.hpp"
#include "numerics/level_kernels.hpp"
#include "numerics/level_list.hpp"
#include "numerics/level_window.hpp"

namespace meritsweep {

/// The distribution of the available capacity of independent units, built one unit at a time. Nothing is
/// ever subtracted, so small probabilities keep their relative accuracy. With a step of 0, its levels are a
/// list.
class CapacityTable {
public:
    explicit CapacityTable(double step_mw, const TableLimits& limits = {}) { reset(step_mw, limits); }

    /// Starts again from any `weights` on the lowest levels, keeping the memory. A list can start from one.
    void reset(double step_mw, std::span<const double> weights, const TableLimits& limits = {});
    /// The same, from a capacity that is surely 0.
    void reset(double step_mw, const TableLimits& limits = {});

    void add(std::span<const CapacityState> states);

    /// Adds `weight` times each of the other table's probabilities to this one's.
    void mix_in(const CapacityTable& other, double weight);

    double step_mw() const { return step_mw_; }

    bool is_listed() const { return step_mw_ == 0; }

    /// `probabilities()[i]` is that of `level_mw(i)`, which rises with i; other levels have none.
    std::span<const double> probabilities() const { return is_listed() ? list_.values() : window_.values(); }
    double level_mw(std::size_t i) const {
        return is_listed() ? list_.mw()[i] : static_cast<double>(window_.first() + i) * step_mw_;
    }

    /// Those levels: in steps from this one, or else in this list.
    std::size_t first_level() const { return window_.first(); }
    std::span<const double> listed_mw() const { return list_.mw(); }

private:
    friend class FusedConvolution;

    void apply(std::span<const Tap> taps, CapacityTable* mixture);
    void add_to_list(std::span<const CapacityState> states);
    void set_own_taps(std::vector<Tap>& taps, std::span<const CapacityState> states);

    /// Once the highest levels are cut off, all that is left may be the low tail.
    void keep_high_end() { limits_.high_tail = std::min(limits_.high_tail, limits_.low_tail); }

    double step_mw_ = 1;
    TableLimits limits_;
    LevelWindow window_;
    LevelList list_;
};

/// Replaces `taps` by the states within the limits, in whole steps. One between two steps is split so as to
/// keep its mean.
void set_taps(std::vector<Tap>& taps, std::span<const CapacityState> states, double step_mw,
              const TableLimits& limits = {});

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
    /// The same for any weights on the levels from `first_level` on. The step is above 0.
    void assign(double step_mw, std::size_t first_level, std::span<const double> weights);

    /// Pr[available capacity < load].
    double probability(double load_mw) const { return sums_[levels_below(load_mw)].probability; }

    /// E[max(load - available capacity, 0)].
    double expected_mw(double load_mw) const {
        const std::size_t levels = levels_below(load_mw);
        if (levels == 0) return 0;
        const Sums& sums = sums_[levels];
        if (step_mw_ == 0) return sums.unmet + sums.probability * (load_mw - listed_mw_[levels - 1]);
        return sums.unmet * step_mw_ +
               sums.probability * (load_mw - first_mw_ - (static_cast<double>(levels) - 1) * step_mw_);
    }

private:
    /// Over the lowest levels; the unmet load is that at the last of them.
    struct Sums {
        double probability = 0;
        double unmet = 0;  ///< In steps, or for a list in MW.
    };

    std::size_t listed_below(double load_mw) const;
    std::size_t levels_below(double load_mw) const {
        if (step_mw_ == 0) return listed_below(load_mw);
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
    std::vector<double> listed_mw_;
};

}  // namespace meritsweep
