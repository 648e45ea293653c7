#pragma once

#include <cstddef>
#include <cstdint>
#include <span>
#include <vector>

#include "models/adequacy/offers.hpp"
#include "system/system.hpp"

namespace meritsweep::adequacy {

/// Moves power from the zones that have some to spare to those that lack it, at one instant.
///
/// It is a maximum flow by shortest paths, sought from the zones that lack power, so that its work goes with
/// their number and not with the size of the grid. Offers are then taken by Fujishige's (1980) decomposition:
/// all zones that are short try one mark; those that the links cannot supply at it need a higher one, and the
/// others a lower. What each offer gives is unique, though the flows are not.
class LinkFlows {
public:
    /// A zone that lacks no more than `tolerance_mw` lacks nothing.
    LinkFlows(std::size_t zones, const std::vector<Link>& links, double tolerance_mw);

    /// All the links from one zone to another are one arc.
    std::size_t arcs() const { return arcs_.size(); }
    std::size_t arc_of(std::size_t link) const { return arc_of_link_[link]; }

    /// Starts again with no flows: from each zone's capacity less its load, and each arc's limit. The limits
    /// must stay where they are.
    void start(std::span<const double> margin_mw, std::span<const double> limit_mw);

    /// What a zone has to spare after the flows; negative if it lacks power.
    double spare_mw(std::size_t zone) const { return spare_mw_[zone]; }
    void add(std::size_t zone, double mw) { spare_mw_[zone] += mw; }

    /// Sends all the help that the links allow. True if no zone then lacks power.
    bool route();

    /// The same answer, but it gives up at the first zone that stays short.
    bool can_serve_all();

    /// After `route`: whether more power in this zone could reach one that lacks it.
    bool is_on_short_side(std::size_t zone) const { return group_[zone] == short_side; }

    /// After a `route` that failed: takes no more of the offers than helps. The short side is then unknown,
    /// until the next `route`.
    void take(std::span<Offer> offers) { share(short_side, offers); }

    /// A quick test that may miss a way: whether each zone's neighbours can make up its margin. It starts no
    /// flows.
    bool neighbours_suffice(std::span<const double> margin_mw, std::span<const double> limit_mw);

    /// Whether an arc carries power, and no more could flow between its ends, along it or by a detour.
    bool is_bottleneck(std::size_t arc);

private:
    using Group = std::uint32_t;
    static constexpr Group short_side = 1;

    /// An arc and its opposite differ in the last bit of their numbers.
    struct Arc {
        std::uint32_t from;
        std::uint32_t to;
    };

    bool search_from(std::uint32_t zone);
    bool fetch(std::uint32_t zone);
    void send(std::uint32_t from, std::uint32_t to);
    std::size_t route_within(Group group, Group left_short);
    void share(Group group, std::span<Offer> offers);

    double tolerance_mw_;
    double dust_mw_;  ///< Less than this is not worth sending.
    std::vector<Arc> arcs_;
    std::vector<std::size_t> arc_of_link_;
    std::vector<std::vector<std::uint32_t>> arcs_into_;

    std::span<const double> limit_mw_;
    std::vector<double> spare_mw_;
    std::vector<double> room_mw_;  ///< By arc: its limit less its flow, plus the opposite flow.
    std::vector<Group> group_;     ///< By zone. Power moves only within a group.
    Group last_group_ = short_side;
    OfferStack stack_;

    // The last search: the zones that it reached in order, and for each the arc toward where it began.
    std::vector<std::uint32_t> reached_;
    std::size_t reached_count_ = 0;
    std::vector<std::uint32_t> onward_;
    std::vector<std::uint64_t> seen_by_;
    std::uint64_t searches_ = 0;
};

}  // namespace meritsweep::adequacy
