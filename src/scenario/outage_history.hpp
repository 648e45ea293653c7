#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <map>
#include <span>
#include <utility>
#include <vector>

#include "calendar/hour_range.hpp"
#include "numerics/random.hpp"
#include "scenario/outages.hpp"
#include "system/unit.hpp"

namespace meritsweep {

/// The hours of a simulated year. Slot 0 is its last hour, run once beforehand to tell whether a
/// shortfall is already under way; slot i + 1 is hour i. Time runs from 0, in hours.
class SlotCalendar {
public:
    /// `days` count from `first_hour` of the whole load, and cover the year.
    SlotCalendar(std::size_t first_hour, const std::vector<HourRange>& days);

    /// Slot 0 alone, and then the slots of each day.
    const std::vector<HourRange>& blocks() const { return blocks_; }
    std::uint32_t block_of(std::size_t slot) const { return block_of_slot_[slot]; }
    std::size_t slots() const { return block_of_slot_.size(); }

    /// The hour that a slot is: among those studied, and in the whole load.
    std::size_t studied_hour(std::size_t slot) const { return (slot == 0 ? slots() - 1 : slot) - 1; }
    std::size_t hour_of(std::size_t slot) const { return first_hour_ + studied_hour(slot); }

private:
    std::size_t first_hour_;
    std::vector<HourRange> blocks_{{0, 1}};
    std::vector<std::uint32_t> block_of_slot_{0};
};

/// Anything that can be out, as a unit whose `zone` is the account that its outages are booked to.
struct Component {
    Unit unit;
    Random random;
};

/// The outages of one simulated year, read block by block. Each component jumps from one state to the next,
/// so the work goes with the number of failures, not of hours.
class OutageHistory {
public:
    struct Outage {
        double from_h;
        double to_h;
        double mw;  ///< Before the unit's availability.
        std::uint32_t account;
        std::uint32_t component;

        std::size_t first_slot() const { return static_cast<std::size_t>(static_cast<std::int64_t>(from_h)); }
        std::size_t end_slot() const {
            const auto whole_h = static_cast<std::int64_t>(to_h);
            return static_cast<std::size_t>(whole_h + (static_cast<double>(whole_h) < to_h ? 1 : 0));
        }
    };

    OutageHistory(std::vector<Component> components, std::size_t accounts);

    /// Replaces the history with that of `year`. Components start in their long-run distribution.
    void draw(std::uint64_t year, const SlotCalendar& calendar);

    /// The same outages, in no order, for a caller that does not read them by block. Those of one component
    /// do not overlap.
    std::span<const Outage> draw_unsorted(std::uint64_t year, const SlotCalendar& calendar);

    /// By account: the outages that first touch a block, less those that last touched the one before. Their
    /// running sum is the most that is out at any time in a block.
    std::span<const double> steps_mw(std::size_t block) const {
        return std::span(steps_mw_).subspan(block * accounts_, accounts_);
    }

    /// The outages that touch a block. Blocks must be asked for in rising order.
    std::span<const Outage> touching(std::size_t block);

    /// What an outage takes away in an hour of the whole load: only what the unit's availability had left.
    double lost_mw(const Outage& outage, std::size_t hour) const {
        const std::span<const double> shares = availability_[outage.component];
        return outage.mw * shares[std::min(hour, shares.size() - 1)];
    }

private:
    /// What depends on which hours the year has.
    struct Layout {
        std::vector<std::vector<HourRange>> planned_slots;  ///< By component, in order.
        std::vector<Outage> planned;
        std::vector<HourlyOutageProcess> hourly;
    };

    struct Chain {
        OutageProcess process;
        Random random;
        double capacity_mw;
        std::uint32_t account;
        std::optional<std::size_t> hourly;  ///< In a layout, in place of `process`.
    };

    /// A component that only fails and is repaired, as nearly all do.
    struct Alternating {
        double out_mw;
        std::uint32_t account;
        std::uint32_t component;
        bool has_planned;
    };

    const Layout& layout_of(const SlotCalendar& calendar);
    void add(std::uint32_t component, double from_h, double to_h, double mw);
    void add_around(std::span<const HourRange> planned, std::uint32_t component, double from_h, double to_h,
                    double mw);
    void draw_steady(std::uint32_t component, Random random, std::span<const HourRange> planned);
    void draw_hourly(std::uint32_t component, const HourlyOutageProcess& process, Random random,
                     std::span<const HourRange> planned);
    void draw_alternating(std::uint64_t year, const Layout& layout);
    void sort_by_block();

    std::vector<Component> components_;
    std::size_t accounts_;
    std::vector<Chain> chains_;
    std::vector<Alternating> alternating_;  ///< Those that change least often first.
    Alternations alternations_;
    bool has_planned_ = false;  ///< Any of those.
    std::vector<std::uint32_t> others_;
    std::vector<std::span<const double>> availability_;  ///< By component; a single 1 if it has no series.
    std::vector<std::size_t> hourly_examples_;           ///< A component for each hourly process.
    std::map<std::pair<std::size_t, std::size_t>, Layout> layouts_;

    const SlotCalendar* calendar_ = nullptr;
    double end_h_ = 0;
    std::vector<Outage> outages_;  ///< Only the first `count_`; the rest is kept from earlier years.
    std::size_t count_ = 0;
    std::vector<double> steps_mw_;
    std::vector<std::uint32_t> first_blocks_;  ///< By outage.
    std::vector<std::uint32_t> block_ends_;    ///< In `by_block_`.
    std::vector<std::uint32_t> by_block_;      ///< The outages by their first block.
    std::size_t unread_ = 0;                   ///< The first there that `touching` has not seen.
    std::vector<Outage> touching_;
    std::size_t touching_count_ = 0;
};

}  // namespace meritsweep
