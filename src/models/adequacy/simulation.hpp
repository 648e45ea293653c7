#pragma once

#include <cstdint>
#include <deque>
#include <optional>
#include <span>
#include <vector>

#include "models/adequacy/arc_limits.hpp"
#include "models/adequacy/margins.hpp"
#include "models/adequacy/store_dispatch.hpp"
#include "models/adequacy/year_log.hpp"

namespace meritsweep::adequacy {

/// Chronological simulation in continuous time, of one node or of linked zones. A year depends only on the
/// seed and its number, and two systems see the same load and the same outages of what they share.
///
/// Nearly all time is passed over. A day is calm if every zone would be served at its worst hour with all the
/// day's outages at once, and so is an hour. Only the other hours are cut at each failure and repair.
///
/// Margins are kept by account: first each zone's capacity less its load, then 1 for each store and each
/// failing line that works, and 0 for one that is out.
class Simulation {
public:
    /// `resources` must outlive the object.
    Simulation(const Resources& resources, std::uint64_t seed);
    Simulation(const Simulation&) = delete;

    /// With a constant load on top of each zone's own. Valid until the next call.
    const SimulatedYear& year(std::uint64_t number, std::span<const double> extra_load_mw);

private:
    struct Change {
        double time_h;
        double mw;
        std::size_t account;
    };

    using Outages = std::span<const OutageHistory::Outage>;

    void choose_load(std::uint64_t number);
    HourRange hours_of(HourRange slots) const;
    std::span<const double> of_stores(std::span<const double> margin_mw) const;
    bool is_calm(HourRange slots);
    void bound_hours(HourRange slots, Outages outages);
    void walk_block(std::size_t block);
    void walk_hour(std::size_t block, std::size_t slot, Outages outages);
    void look_ahead(const Span& span, std::span<const Change> coming);
    void balance(const Span& span, std::span<const Change> coming);
    bool is_harmless(const Change& change) const;
    void apply(const Change& change);
    void shed();
    void log_losses(const Span& span);
    void log_links_into(std::size_t zone, double span_h);

    const Resources& resources_;
    std::size_t zones_;
    double tolerance_mw_;
    Random random_;
    StoreDispatch stores_;
    std::vector<std::optional<std::size_t>> link_accounts_;
    std::vector<std::vector<std::size_t>> links_into_;  ///< By zone.
    std::size_t accounts_;
    std::vector<std::size_t> islands_;      ///< By account: the lowest zone that links join to its own.
    std::vector<OutageHistory> histories_;  ///< One, or one for each weather year.
    LinkFlows flows_;
    ArcLimits limits_;
    YearLog log_;

    std::deque<SlotCalendar> calendars_;  ///< By weather year, as is the next.
    std::deque<Margins::Weather> weather_;
    std::vector<Margins> margins_;  ///< By load year, as is the next.
    std::vector<double> cumulative_probability_;

    // The year at hand.
    const LoadYear* load_ = nullptr;
    const SlotCalendar* calendar_ = nullptr;
    OutageHistory* outages_ = nullptr;
    const Margins* own_margins_ = nullptr;
    std::vector<double> drawn_mw_;
    std::vector<double>
        base_mw_;  ///< By account: what the margin differs by from `own_margins_`, with nothing out.

    // The block at hand.
    std::vector<double> worst_mw_;    ///< By account: `base_mw_` with all its outages at once.
    std::vector<double> bound_mw_;    ///< By account: the least margin in the block, or in an hour of it.
    std::vector<std::size_t> tight_;  ///< The zones that may be short on their own.
    std::vector<double> hourly_bound_mw_;  ///< By zone and slot of the block, for those.
    std::uint64_t tight_slots_ = 0;        ///< A bit for each slot in which one may be.

    // The hour at hand.
    std::vector<double> margin_mw_;
    std::vector<Change> changes_;
    bool has_flows_ =
        false;  ///< Without stores, and while the links stay, a span starts from the flows of the last.
    std::vector<double>
        steady_h_;  ///< By zone: how long nothing changes on its island, from the span's start.
    std::vector<double> alone_mw_;                ///< By zone: the margin with its own stores.
    std::vector<Offer> shed_;                     ///< What each short zone goes without; empty if none is.
    std::vector<std::uint8_t> is_on_short_side_;  ///< By zone, before any load was shed.
};

}  // namespace meritsweep::adequacy
