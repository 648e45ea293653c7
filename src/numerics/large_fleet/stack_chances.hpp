#pragma once

#include <cmath>
#include <cstdint>
#include <memory>
#include <span>
#include <vector>

#include "numerics/large_fleet/unit_kinds.hpp"

namespace meritsweep {

/// One merit order and the known loads that it meets. Stack k holds the units of `always`, the first k
/// `offers`, and the must-run output of the other offers.
struct StackOrder {
    struct MustRun {
        std::size_t offer = 0;
        Kind kind = UnitKinds::nothing;

        bool operator==(const MustRun&) const = default;
    };

    std::vector<Kind> always{UnitKinds::nothing};  ///< Never empty.
    std::vector<Kind> offers;
    std::vector<MustRun> must_run;  ///< In the offers' order.
    std::vector<double> loads_mw;

    bool operator==(const StackOrder&) const = default;
};

struct StackProblem {
    double step_mw = 1;
    std::vector<Taps> kinds;
    std::vector<StackOrder> orders;
    double tolerance = 1e-6;  ///< Of each probability, besides the rounding of a float.
    bool keeps_hourly_unmet = false;

    bool operator==(const StackProblem&) const = default;
};

/// In a float, with the digits of whichever is less: itself, or what it lacks of 1.
class Probability {
public:
    Probability() = default;
    /// Cut to between 0 and 1.
    explicit Probability(double value)
        : held_(static_cast<float>(std::copysign(std::max(std::min(value, 1 - value), 0.0), 0.5 - value))) {}

    double value() const { return static_cast<double>(held_) + static_cast<double>(std::signbit(held_)); }

private:
    float held_ = 0;
};

/// The probability that each stack of one order falls short of each load. Only a band of
/// stacks is in doubt for any load, and only that is stored. Loads are held by their rank, lowest first.
struct StackChances {
    /// The stack surely meets the loads before `first`, and surely falls short of those from `end` on.
    struct Row {
        std::uint32_t first = 0;
        std::uint32_t end = 0;
        std::size_t offset = 0;  ///< Of its values.
    };

    /// Those from `end_stack()` on meet every load, or do not exist.
    std::size_t end_stack() const { return first_stack + rows.size(); }
    Row row(std::size_t stack) const;
    double probability(std::size_t stack, std::size_t rank) const;
    /// The sum of that over the loads.
    double short_hours(std::size_t stack) const;
    /// E[max(load - capacity, 0)]. Only if the problem `keeps_hourly_unmet`.
    double unmet_mw(std::size_t stack, std::size_t rank) const;

    /// For each load, in the order given: `prices[0]`, and the rise to `prices[k + 1]` times the probability
    /// that stack k falls short, for every stack k before `stacks`.
    std::vector<double> mean_prices(std::span<const double> prices, std::size_t stacks) const;

    std::vector<std::uint32_t> places;  ///< Of each rank, among the loads as given.
    std::vector<double> loads_mw;       ///< By rank.
    std::uint32_t idle = 0;             ///< How many loads are 0 or less.
    std::size_t first_stack = 0;        ///< Those before it fall short of all the other loads.
    std::vector<Row> rows;
    std::vector<Probability> probabilities;
    std::vector<double> unmet_mwh;  ///< By stack, up to `end_stack()`, over all the loads.
    std::vector<double> hourly_unmet_mw;
    std::vector<double> mean_mw;  ///< By stack; only beside `hourly_unmet_mw`.
};

/// For each of the orders. They share convolutions while the stacks are few units, and go on by the
/// characteristic function once that is seen to give the same. A problem equal to a recent one is not solved
/// again.
std::shared_ptr<const std::vector<StackChances>> stack_chances(StackProblem problem);

}  // namespace meritsweep
