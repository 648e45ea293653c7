#pragma once

#include <cstdint>
#include <memory>
#include <span>
#include <vector>

#include "numerics/linear_program.hpp"
#include "system/system.hpp"

namespace meritsweep::two_settlement {

/// What stays the same from one market to the next. Hours count from the first one simulated.
struct Grid {
    std::size_t buses = 1;
    std::vector<Line> lines;
    std::vector<std::vector<double>> shift_factors;  ///< By line and bus.
    std::vector<Unit> units;
    std::vector<std::size_t> plant_buses;
    double shed_price = 0;         ///< And that of surplus.
    std::size_t first_number = 1;  ///< Of hour 0, as the tables count.
    /// By hour, then unit. Alike hours share theirs.
    std::vector<std::shared_ptr<const std::vector<Operation>>> operations;

    const Operation& operation(std::size_t unit, std::size_t hour) const { return (*operations[hour])[unit]; }

    /// The units' states before the first market.
    std::vector<CommitmentState> initial_states() const;
};

struct MarketHour {
    std::vector<double> load_mw;                    ///< By bus.
    std::vector<std::vector<OfferSegment>> offers;  ///< By plant.
    double reserve_mw = 0;
};

/// A unit's commitment hour by hour, 1 for on.
using Commitment = std::vector<std::uint8_t>;

/// One unit commitment: a day ahead, or a few hours in real time.
struct Market {
    std::size_t first_hour = 0;
    std::vector<MarketHour> hours;
    std::vector<CommitmentState> initial;  ///< By unit.
    /// By unit: the commitment that it must follow, or nothing if it is free. It may run past the
    /// market's last hour; the unit then ends low enough to make its next stop.
    std::vector<std::span<const std::uint8_t>> fixed;
};

struct ClearedHour {
    std::vector<bool> on;                 ///< By unit.
    std::vector<double> unit_mw;          ///< By unit.
    std::vector<double> unit_surplus_mw;  ///< By unit: the part of its output that nobody takes or pays for.
    std::vector<double> unit_cost;        ///< By unit, with starts and stops.
    std::vector<double> plant_mw;         ///< By plant.
    std::vector<double> served_mw;        ///< By bus: the load that is paid for.
    std::vector<double> shed_mw;          ///< By bus.
    std::vector<double> surplus_mw;       ///< By bus: that of its units, and of a load below 0.
    std::vector<double> price;            ///< By bus.
    std::vector<double> flow_mw;          ///< By line, positive from its first bus to its second.
    std::vector<double> line_price;  ///< By line: the worth of one more MW of capacity, signed as the flow.
    bool holds_reserve = false;

    double sold_mw(std::size_t unit) const { return unit_mw[unit] - unit_surplus_mw[unit]; }
};

struct Clearing {
    std::vector<ClearedHour> hours;
    double objective = 0;  ///< Of equation 1: the offered cost of all hours.
    double bound = 0;      ///< No commitment costs less.

    double gap() const;
};

/// Solves equations 1 to 5 of Shen and Ilic, and then prices the buses with the commitment fixed.
/// Throws EvaluationError if it finds no schedule, with the hour and the units at fault.
Clearing clear(const Grid& grid, const Market& market, const SearchLimits& limits);

/// Moves the units' states on by one hour.
void advance(std::vector<CommitmentState>& states, const ClearedHour& hour);

}  // namespace meritsweep::two_settlement
