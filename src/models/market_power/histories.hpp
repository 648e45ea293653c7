#pragma once

#include <cstdint>
#include <optional>
#include <span>
#include <vector>

#include "models/market_power/auction.hpp"
#include "scenario/outage_history.hpp"

namespace meritsweep::market_power {

/// What the units have in one hour after another, as the changes that an Auction is told. A unit keeps for
/// the whole hour the state that it has as the hour begins.
class Histories {
public:
    /// Without `random`, there is one history, in which each unit has its expected capacity. The units must
    /// outlive the object.
    Histories(const std::vector<Unit>& units, HourRange hours, const std::optional<Random>& random);

    void draw(std::uint64_t run);

    /// Hours count from the first one studied, and must be asked for in order. Valid until the next call.
    std::span<const UnitState> changes_in(std::size_t hour);

private:
    /// From now on this much is out, before the unit's availability.
    struct Event {
        double out_mw;
        std::uint32_t unit;
    };

    /// Only what each change needs, so that a large fleet stays in the cache.
    struct Sizes {
        double capacity_mw = 0;
        double out_mw = 0;
        double share = 1;
        double must_run_mw = 0;
    };

    std::uint32_t kind_of(Event event);
    void derate();
    UnitState state_of(std::uint32_t unit) const;

    const std::vector<Unit>* units_;
    HourRange hours_;
    SlotCalendar calendar_;
    std::optional<OutageHistory> outages_;
    std::vector<std::uint32_t> varying_;  ///< The units with an hourly availability or must-run output.
    std::vector<Sizes> sizes_;

    /// For each unit its repair, then for each its outage in full, and then any others of this history.
    std::vector<Event> kinds_;
    std::vector<std::uint32_t>
        events_;  ///< Positions in `kinds_`, which are quicker to sort than the events.
    /// Where each hour's repairs end in `events_`, and then its failures; after a first 0.
    std::vector<std::size_t> ends_;
    std::vector<UnitState> changes_;
};

}  // namespace meritsweep::market_power
