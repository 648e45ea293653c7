#pragma once

#include <cstddef>
#include <cstdint>
#include <optional>
#include <span>
#include <vector>

#include "numerics/capacity_table.hpp"
#include "numerics/padded_matrix.hpp"

namespace meritsweep {

/// A normal load, or a known one if `sd_mw` is 0.
struct HourLoad {
    double mean_mw = 0;
    double sd_mw = 0;
};

struct LoadPair {
    HourLoad first;
    HourLoad second;
    double correlation = 0;
    double weight = 1;
};

/// A unit keeps its state from one hour to the other with probability `correlation`, or else draws it afresh.
/// Out of service, it is in its first state.
struct UnitLink {
    double correlation = 0;
    bool serves_first = true;
    bool serves_second = true;
};

/// The exact distribution, in two hours at once, of X_j: the load less the available capacity of the first j
/// units.
///
/// Pr[X_j > u in one hour, X_j > v in the other] is a mixture of the same for j - 1 at shifted levels, and
/// only u = v = 0 is wanted in the end. So stage j needs just the levels that the later units can add up to.
/// These are few on a small fleet whatever its capacities, and on a large one whose capacities share a large
/// divisor.
class TwoHourTable {
public:
    /// Nothing if a stage would have more than `most_levels`, or `work_per_call` would be more than
    /// `most_work`. No load may exceed `highest_load_mw`.
    static std::optional<TwoHourTable> plan(std::vector<std::vector<CapacityState>> units,
                                            double highest_load_mw, std::size_t most_levels,
                                            double most_work);

    /// The multiply-adds, or their equivalent in time, of a call of `add_joint`, and of each load pair in it.
    double work_per_call() const { return work_per_call_; }
    double work_per_pair(bool correlated_loads) const;

    /// Pr[X_j > 0] for j = 1, 2, ..., at index j.
    std::vector<double> survival(HourLoad load, const std::vector<bool>& serves) const;

    /// Adds to sum[m][l], for m and l from 1, the weighted sum of Pr[X_m > 0 in the first hour, X_l > 0 in
    /// the second] over the load pairs. The recursion is linear, so it runs once for all of them.
    void add_joint(std::span<const UnitLink> links, std::span<const LoadPair> loads, PaddedMatrix& sum);

private:
    /// Where each level after a unit, raised by one state's capacity, stands among the levels before it.
    /// It ends at the first level that is raised past every load.
    using Shift = std::vector<std::uint32_t>;

    struct Step {
        std::vector<CapacityState> states;
        std::vector<Shift> shifts;
        std::size_t levels_after = 0;

        double probability(std::size_t state, bool serves) const;
        std::vector<double> apply(std::span<const double> before, bool serves) const;
        void apply(const PaddedMatrix& before, const UnitLink& link, PaddedMatrix& after) const;
    };

    std::vector<double> load_tail(HourLoad load) const;
    void set_load_tails(std::span<const LoadPair> loads);

    std::vector<double> first_levels_mw_;
    std::vector<Step> steps_;
    double work_per_call_ = 0;
    // Two stages of the recursion. They are kept because fresh pages cost more than the arithmetic.
    PaddedMatrix tails_{0, 0};
    PaddedMatrix next_tails_{0, 0};
};

}  // namespace meritsweep
