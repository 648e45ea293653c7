#pragma once

#include <cstddef>
#include <span>
#include <vector>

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

/// The distribution of the available capacity of independent units, built one unit at a time.
class CapacityTable {
public:
    explicit CapacityTable(double step_mw) : step_mw_(step_mw) {}

    void add(std::span<const CapacityState> states);

    double step_mw() const { return step_mw_; }

    /// `probabilities()[i]` is the probability of `first_level() + i` steps; other levels have none.
    std::size_t first_level() const { return first_level_; }
    std::span<const double> probabilities() const { return probabilities_; }

private:
    double step_mw_;
    std::size_t first_level_ = 0;
    std::vector<double> probabilities_{1.0};
};

/// A capacity table summed up, to answer for any known load at once.
class Shortfall {
public:
    explicit Shortfall(const CapacityTable& table);

    /// Pr[available capacity < load].
    double probability(double load_mw) const { return below_[levels_below(load_mw)]; }

    /// E[max(load - available capacity, 0)].
    double expected_mw(double load_mw) const;

private:
    std::size_t levels_below(double load_mw) const;

    double step_mw_;
    double first_mw_;
    std::vector<double> below_;
    std::vector<double> unmet_at_level_mw_;
};

}  // namespace meritsweep
