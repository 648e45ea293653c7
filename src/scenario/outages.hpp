#pragma once

#include <cmath>
#include <optional>
#include <vector>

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

/// How often a unit's state is drawn afresh. None if that happens once as each hour begins.
std::optional<double> redraws_per_h(const Unit& unit);

/// A stream for each unit that depends on its name, not its place: adding a unit leaves the draws of
/// the others as they were. Units of one name are told apart by their order.
std::vector<Random> unit_streams(const std::vector<Unit>& units, const Random& parent);

}  // namespace meritsweep
