#pragma once

#include <cmath>
#include <optional>
#include <span>
#include <vector>

#include "numerics/alternations.hpp"
#include "numerics/random.hpp"
#include "system/unit.hpp"

namespace meritsweep {

/// A unit's forced outages, for every model that draws them. Its state is drawn afresh at the rate
/// 1/MTTF + 1/MTTR or, if it has no repair time, as each hour begins. For two states that is the usual
/// Markov chain of failures and repairs.
class OutageProcess {
public:
    explicit OutageProcess(const Unit& unit);

    std::size_t states() const { return states_.size(); }
    double capacity_mw(std::size_t state) const { return states_[state].capacity_mw; }

    /// A state by the long-run probabilities.
    std::size_t first_state(Random& random) const { return drawn(states(), random.uniform()); }
    /// Any other than `left`, in proportion to its probability.
    std::size_t next_state(std::size_t left, Random& random) const {
        return drawn(left, random.uniform() * states_[left].leaving);
    }

    /// The time until the state is left; whole hours for a unit with no repair time.
    double stay_h(std::size_t state, Random& random) const {
        const double time_h = states_[state].mean_stay_h * random.exponential();
        return is_hourly_ ? std::floor(time_h) + 1 : time_h;
    }

    /// If it has just two states, of which the second is the full capacity and lasts for a finite time.
    std::optional<Alternations::Rhythm> rhythm(double full_mw) const;

    /// The logarithm of the probability that the state is the same an hour later, whatever came between.
    double log_same_after_an_hour(std::size_t state) const { return states_[state].log_same; }

private:
    struct State {
        double capacity_mw = 0;
        double probability = 0;
        double leaving = 0;  ///< The probability of all other states.
        double mean_stay_h = 0;
        double log_same = 0;
    };

    std::size_t drawn(std::size_t excluded, double rest) const {
        std::size_t chosen = 0;
        for (std::size_t state = 0; state < states() && rest >= 0; ++state) {
            if (state == excluded) continue;
            chosen = state;
            rest -= states_[state].probability;
        }
        return chosen;
    }

    std::vector<State> states_;  ///< Those that occur.
    bool is_hourly_;
};

/// The forced outages of a unit with `outage_rates`. At every instant it is out with just that hour's rate:
/// as an hour begins, a rising rate fails running units and a falling one repairs others, and within the hour
/// units fail and are repaired as usual. With no repair time, each hour is drawn afresh. An outage keeps its
/// depth until it ends.
///
/// It holds four numbers for each hour, and so gives capacities as shares: one object serves all units that
/// `shares_hourly_process`. Checked against the rates and the expected number of failures.
class HourlyOutageProcess {
public:
    /// Time i to i + 1 is hour `hours[i]` of the whole load. There is at least one.
    HourlyOutageProcess(const Unit& unit, std::span<const std::size_t> hours);

    /// The last is the full capacity.
    std::size_t states() const { return outages_.size() + 1; }
    /// Of the unit's capacity, what is available.
    double share(std::size_t state) const { return is_out(state) ? outages_[state].share : 1; }

    /// The state at time 0.
    std::size_t first_state(Random& random) const;
    std::size_t next_state(std::size_t left, Random& random) const;

    /// When the state that the unit has at `time_h` ends; infinity if it outlasts the hours. A change as an
    /// hour begins comes at exactly that whole time, and is past for a `time_h` equal to it.
    double leaves_at_h(std::size_t state, double time_h, Random& random) const;

private:
    struct Outage {
        double share = 0;
        double probability = 0;  ///< Given that the unit is out.
    };

    bool is_out(std::size_t state) const { return state < outages_.size(); }
    std::size_t drawn_outage(Random& random) const;

    std::vector<Outage> outages_;
    double first_rate_;
    /// The cumulative hazards of a failure and of a repair: element 2i just after time i, and 2i + 1 just
    /// before time i + 1.
    std::vector<double> failing_;
    std::vector<double> repairing_;
};

/// Whether one `HourlyOutageProcess` serves both units, whatever their capacities.
bool shares_hourly_process(const Unit& one, const Unit& other);

/// How often a unit's state is drawn afresh. None if that happens once as each hour begins.
std::optional<double> redraws_per_h(const Unit& unit);

/// A stream for each unit that depends on its name, not its place: adding a unit leaves the draws of
/// the others as they were. Units of one name are told apart by their order.
std::vector<Random> unit_streams(const std::vector<Unit>& units, const Random& parent);

}  // namespace meritsweep
