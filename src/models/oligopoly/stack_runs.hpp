#pragma once

#include <array>
#include <cstdint>
#include <vector>

#include "models/oligopoly/market.hpp"
#include "numerics/edgeworth.hpp"
#include "numerics/two_hour_expansion.hpp"

namespace meritsweep::oligopoly {

// Stack m is what the first m units have available, with the must-run output of the others. Event m is that
// it falls short of the load: J > m.

/// Consecutive hours with one ladder and the same units in service.
std::vector<HourRange> runs_of(const Market& market, HourRange hours);

/// What a unit can give in some hour.
struct Service {
    double share = 0;  ///< Of each state's capacity; 0 in a planned outage.
    double must_run_mw = 0;
};

/// For each unit, in the fleet's order.
std::vector<Service> services_in(const Market& market, std::size_t hour);

/// The stacks of one run.
struct StackRun {
    HourRange hours;
    const Ladder* ladder = nullptr;
    std::vector<Service> services;
    std::vector<Cumulants> stacks;

    Exceedance event(std::size_t m, HourLoad load) const;
};

std::vector<StackRun> stack_runs(const Market& market, HourRange hours);

/// A unit's forced outages, at its whole capacity.
struct UnitOutages {
    std::vector<CapacityState> states;
    Cumulants cumulants;
    double decay = 0;  ///< The correlation from one hour to the next.
};

/// For each unit, in the fleet's order.
std::vector<UnitOutages> outages_of(const Market& market);

/// Some of a run's stacks: those from `begin` to before `end` in a rising list.
struct ChosenStacks {
    const StackRun& run;
    std::span<const std::uint32_t> first_with;  ///< For each unit, the first in the list that has all of it.
    std::size_t begin;
    std::size_t end;
};

/// The cross cumulants of the load less one run's stacks with the load less a later run's, at one lag after
/// another. Each is a sum over the units, or their must-run parts, that are in both stacks. For one order of
/// units this is Ruibal (2006), eq. 6.18 and 6.19.
class SharedOutages {
public:
    SharedOutages(const Market& market, std::span<const UnitOutages> outages, const ChosenStacks& first,
                  const ChosenStacks& second, std::size_t first_lag);

    /// For the first lag, and at each further call for one hour more.
    void next(CrossTable& table);

private:
    using Moments = std::array<double, 3>;  ///< In the order of `CrossTable`.

    /// What joins the sums at one cell of the table.
    struct Term {
        std::size_t cell;
        double decay;
        Moments moments;
    };

    void add(std::size_t row, std::size_t column, double decay, const Moments& moments);
    void add_with_must_run(std::size_t row, std::size_t column, const UnitOutages& unit, Service first,
                           Service second);

    std::size_t rows_;
    std::size_t columns_;
    std::vector<Term> terms_;
};

}  // namespace meritsweep::oligopoly
