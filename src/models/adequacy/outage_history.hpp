#pragma once

#include <cstddef>
#include <cstdint>
#include <span>
#include <vector>

#include "calendar/hour_range.hpp"
#include "numerics/random.hpp"
#include "scenario/outages.hpp"
#include "system/unit.hpp"

namespace meritsweep::adequacy {

/// The hours of a simulated year. Slot 0 is its last hour, run once beforehand to tell whether a
/// shortfall is already under way; slot i + 1 is hour i. Time runs from 0, in hours.
class Calendar {
public:
    /// `days` count from `first_hour` of the whole load, and cover the year.
    Calendar(std::size_t first_hour, const std::vector<HourRange>& days, const std::vector<Unit>& units);

    /// Slot 0 alone, and then the slots of each day.
    const std::vector<HourRange>& blocks() const { return blocks_; }
    std::size_t block_of(std::size_t slot) const { return block_of_slot_[slot]; }
    std::size_t slots() const { return block_of_slot_.size(); }

    /// The slots of a unit's planned outages, in order.
    const std::vector<HourRange>& planned_slots(std::size_t unit) const { return planned_slots_[unit]; }

    /// The hour of the whole load that a slot is.
    std::size_t hour_of(std::size_t slot) const { return first_hour_ + (slot == 0 ? slots() - 1 : slot) - 1; }

private:
    std::size_t first_hour_;
    std::vector<HourRange> blocks_{{0, 1}};
    std::vector<std::uint32_t> block_of_slot_{0};
    std::vector<std::vector<HourRange>> planned_slots_;
};

/// The capacity on outage through one simulated year, as its changes. Each unit jumps from one state
/// to the next, so the work goes with the number of failures, not of hours.
class OutageHistory {
public:
    struct Change {
        double time_h;
        double out_mw;
    };

    /// The changes of one block, added up. A day that they cannot make short need not be looked into.
    struct BlockTotals {
        double net_mw = 0;
        double failures_mw = 0;
    };

    OutageHistory(const std::vector<Unit>& units, const Random& random);

    /// Replaces the history with that of `year`. Units start in their long-run distribution.
    void draw(std::uint64_t year, const Calendar& calendar);

    const BlockTotals& totals(std::size_t block) const { return totals_[block]; }
    double change_at_start_mw(std::size_t slot) const { return at_start_mw_[slot]; }

    /// The changes inside the hours of a block, in order. Valid until the next call.
    std::span<const Change> changes_within(std::size_t block);

private:
    struct Chain {
        Unit unit;
        OutageProcess process;
        Random random;
    };

    struct ListedChange {
        Change change;
        std::size_t previous;  ///< In the same block; 0 ends the list.
    };

    void draw_unit(const Chain& chain, Random random, std::span<const HourRange> planned);
    void add_outage(const Unit& unit, double from_h, double to_h, double out_mw);
    void add_change(double time_h, double out_mw);

    std::vector<Chain> chains_;
    const Calendar* calendar_ = nullptr;
    double end_h_ = 0;
    std::vector<BlockTotals> totals_;
    std::vector<double> at_start_mw_;
    std::vector<ListedChange> listed_;
    std::vector<std::size_t> last_listed_;
    std::vector<Change> sorted_;
};

}  // namespace meritsweep::adequacy
