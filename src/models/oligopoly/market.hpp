#pragma once

#include <algorithm>
#include <memory>
#include <set>
#include <vector>

#include "numerics/two_hour_table.hpp"
#include "scenario/merit_order.hpp"
#include "scenario/node_view.hpp"

namespace meritsweep::oligopoly {

// Positions in a merit order count as in the thesis: 1 to N are the units and N + 1 is the backstop.
// Position 0 has no cost, and is marginal when renewables and must-run output meet the load. Hours count
// from 0 in the whole load.

/// The merit order of the hours that have the same costs, availability and must-run output. A unit keeps its
/// position through a planned outage. Many ladders differ only in their costs, so the market holds the rest.
struct Ladder {
    std::size_t hour = 0;                   ///< One of those hours.
    const std::vector<const Unit*>& units;  ///< `units[j - 1]` has position j.
    std::vector<double> costs;              ///< d_j, by position.
    const std::vector<double>&
        cumulative_mw;              ///< C_j, by position, with the must-run output of the dearer units.
    std::size_t last_must_run = 0;  ///< The last position with any must-run output.
    CapacityStep step;

    std::size_t backstop() const { return units.size() + 1; }
    double capacity_mw(std::size_t i) const { return units[i]->capacity_mw * units[i]->share_at(hour); }
    double must_run_mw(std::size_t i) const { return std::min(units[i]->must_run_at(hour), capacity_mw(i)); }
};

/// How far above its mean a normal load is followed.
inline constexpr double load_reach_sd = 10;

/// Of the tables: the ladders' own, or those to compare with for an estimate of the error.
enum class Steps { own, coarser };

class MarginalBands;

/// The fleet and the load, and each hour's merit order.
struct Market {
    explicit Market(const Scenario& scenario);
    Market(const Market&) = delete;
    ~Market();

    std::size_t backstop() const { return units.size() + 1; }
    std::size_t ladder_of(std::size_t hour) const { return ladder_by_hour[hour - load.hours.begin]; }
    const Ladder& ladder_at(std::size_t hour) const { return ladders[ladder_of(hour)]; }

    HourLoad net_load(std::size_t hour) const;
    /// Whether the net load is known to be 0 or less.
    bool is_idle(std::size_t hour) const;

    /// Whether position 0 can be marginal. If not, the first unit is so even in the negative tail of a normal
    /// load.
    bool has_position_zero(std::size_t hour) const {
        return is_idle(hour) || ladder_at(hour).last_must_run > 0;
    }

    /// Each hour's share of the window's expected load; equal shares if there is none (eq. 6.1).
    std::vector<double> load_weights(HourRange window) const;

    /// Made when it is first asked for. The market must be large.
    const MarginalBands& bands() const;

    std::vector<Unit> units;  ///< In the file's order.
    NodeLoad load;
    std::vector<Ladder> ladders;
    std::vector<std::size_t> ladder_by_hour;
    bool is_large = false;  ///< Whether `LargeFleet` takes the place of a convolution for each ladder.

private:
    Ladder ladder_in(const std::vector<Offer>& by_cost, std::size_t hour, const Backstop& backstop);

    std::set<std::vector<const Unit*>> orders_;
    std::set<std::vector<double>> cumulative_mw_;
    mutable std::unique_ptr<const MarginalBands> bands_;
};

/// One ladder with all that a sum over outages needs. The market must outlive it.
struct Stack {
    Stack(const Market& whole, const Ladder& order);

    std::size_t backstop() const { return ladder.backstop(); }
    /// For each unit, whether it is outside its planned outages.
    std::vector<bool> in_service(std::size_t hour) const;

    const Market& market;
    const Ladder& ladder;
    std::vector<Unit> units;  ///< By position, with the ladder's capacities.
    /// The states that each unit can be in. If it has planned outages, the first has no capacity.
    std::vector<std::vector<CapacityState>> states;
};

}  // namespace meritsweep::oligopoly
