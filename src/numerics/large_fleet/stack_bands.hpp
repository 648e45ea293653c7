#pragma once

#include <vector>

#include "numerics/large_fleet/stack_chances.hpp"

namespace meritsweep {

/// What adds up over units, in steps, and tells where their capacity lies.
struct Extent {
    double mean = 0;
    double variance = 0;
    double least = 0;
    double most = 0;
    double low = 0;  ///< Chernoff's bounds, but for a constant.
    double high = 0;

    void add(const Extent& other, double sign = 1);
};

/// Finds which stacks are in doubt for which loads, and takes their values as they are computed.
class StackBands {
public:
    /// The problem must outlive the object.
    explicit StackBands(const StackProblem& problem);

    const StackProblem& problem() const { return problem_; }
    const Extent& extent_of(Kind kind) const { return extents_[kind]; }

    /// The capacity is below `lowest`, or above `highest`, with a probability under 1e-10, and far under the
    /// tolerance.
    double lowest(const Extent& extent) const { return std::max(extent.least, extent.low - low_margin_); }
    double highest(const Extent& extent) const { return std::min(extent.most, extent.high + high_margin_); }

    /// No stack that is in doubt, nor any part of one, spreads over more levels.
    double widest() const { return widest_; }

    /// Of any load.
    double highest_level() const { return highest_level_; }

    const StackChances& of(std::size_t order) const { return chances_[order]; }
    /// By rank, the highest level that falls short.
    std::span<const double> levels(std::size_t order) const { return levels_[order]; }

    /// For the loads of a stack from rank `first` on: the probability of a capacity up to their level, and
    /// the expected shortfall in steps at half a step above it. Each load is recorded once.
    void record(std::size_t order, std::size_t stack, std::size_t first,
                std::span<const double> probabilities, std::span<const double> unmet_steps);

    std::vector<StackChances> chances() && { return std::move(chances_); }

private:
    void measure_kinds();
    void plan(const StackOrder& order, StackChances& chances, std::vector<double>& levels);

    const StackProblem& problem_;
    std::vector<Extent> extents_;
    double low_margin_ = 0;
    double high_margin_ = 0;
    double widest_ = 0;
    double highest_level_ = 0;
    std::vector<StackChances> chances_;
    std::vector<std::vector<double>> levels_;
};

}  // namespace meritsweep
