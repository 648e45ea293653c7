#include "models/adequacy/link_flows.hpp"

#include <algorithm>
#include <map>
#include <utility>

namespace meritsweep::adequacy {

LinkFlows::LinkFlows(std::size_t zones, const std::vector<Link>& links, double tolerance_mw)
    : tolerance_mw_(tolerance_mw),
      dust_mw_(tolerance_mw / 100),
      arcs_into_(zones),
      spare_mw_(zones),
      group_(zones),
      reached_(zones),
      onward_(zones),
      seen_by_(zones) {
    std::map<std::pair<std::size_t, std::size_t>, std::size_t> numbers;
    for (const Link& link : links) numbers[std::minmax(link.from, link.to)];
    for (auto& [ends, number] : numbers) {
        number = arcs_.size();
        for (const auto& [from, to] : {ends, {ends.second, ends.first}}) {
            arcs_into_[to].push_back(static_cast<std::uint32_t>(arcs_.size()));
            arcs_.push_back({static_cast<std::uint32_t>(from), static_cast<std::uint32_t>(to)});
        }
    }
    for (const Link& link : links)
        arc_of_link_.push_back(numbers[std::minmax(link.from, link.to)] + (link.from < link.to ? 0 : 1));
    room_mw_.resize(arcs_.size());
}

void LinkFlows::start(std::span<const double> margin_mw, std::span<const double> limit_mw) {
    std::copy_n(margin_mw.begin(), spare_mw_.size(), spare_mw_.begin());
    std::ranges::copy(limit_mw, room_mw_.begin());
    limit_mw_ = limit_mw;
}

void LinkFlows::send(std::uint32_t from, std::uint32_t to) {
    double mw = std::min(spare_mw_[from], -spare_mw_[to]);
    for (std::uint32_t zone = from; zone != to; zone = arcs_[onward_[zone]].to)
        mw = std::min(mw, room_mw_[onward_[zone]]);
    for (std::uint32_t zone = from; zone != to; zone = arcs_[onward_[zone]].to) {
        room_mw_[onward_[zone]] -= mw;
        room_mw_[onward_[zone] ^ 1U] += mw;
    }
    spare_mw_[from] -= mw;
    spare_mw_[to] += mw;
}

/// Searches outward from a zone, and sends it what is found. True if another search might find more.
bool LinkFlows::search_from(std::uint32_t zone) {
    const Group group = group_[zone];
    bool came_from_afar = false;
    seen_by_[zone] = ++searches_;
    reached_[0] = zone;
    reached_count_ = 1;
    for (std::size_t next = 0; next < reached_count_; ++next) {
        for (const std::uint32_t arc : arcs_into_[reached_[next]]) {
            const std::uint32_t other = arcs_[arc].from;
            if (room_mw_[arc] <= dust_mw_ || seen_by_[other] == searches_ || group_[other] != group) continue;
            onward_[other] = arc;
            if (spare_mw_[other] > dust_mw_) {
                send(other, zone);
                if (spare_mw_[zone] >= -dust_mw_) return false;
                // Help straight from a neighbour changes no path that this search has taken.
                came_from_afar = came_from_afar || next > 0;
                if (room_mw_[arc] <= dust_mw_) continue;
                // The way is full nearer the zone, so all that lies behind it is out of reach.
                if (spare_mw_[other] > dust_mw_) return true;
            }
            seen_by_[other] = searches_;
            reached_[reached_count_++] = other;
        }
    }
    return came_from_afar;
}

/// Brings a zone what it lacks. If that fails, `reached_` holds the zones that could have helped.
bool LinkFlows::fetch(std::uint32_t zone) {
    for (bool may_find_more = true; may_find_more;) may_find_more = search_from(zone);
    return spare_mw_[zone] >= -tolerance_mw_;
}

bool LinkFlows::can_serve_all() {
    std::ranges::fill(group_, 0);
    for (std::uint32_t zone = 0; zone < spare_mw_.size(); ++zone) {
        if (spare_mw_[zone] < -tolerance_mw_ && !fetch(zone)) return false;
    }
    return true;
}

/// Moves the zones that still lack power, and those that could help them, to `left_short`. Gives their
/// number.
std::size_t LinkFlows::route_within(Group group, Group left_short) {
    std::size_t moved = 0;
    for (std::uint32_t zone = 0; zone < spare_mw_.size(); ++zone) {
        if (spare_mw_[zone] >= -tolerance_mw_ || group_[zone] != group || fetch(zone)) continue;
        for (std::size_t i = 0; i < reached_count_; ++i) group_[reached_[i]] = left_short;
        moved += reached_count_;
    }
    return moved;
}

bool LinkFlows::route() {
    std::ranges::fill(group_, 0);
    last_group_ = short_side;
    return route_within(0, short_side) == 0;
}

// NOLINTNEXTLINE(misc-no-recursion): each call has fewer zones than its caller.
void LinkFlows::share(Group group, std::span<Offer> offers) {
    stack_.clear();
    for (Offer& offer : offers) {
        if (group_[offer.zone] != group || offer.most_mw <= 0) continue;
        stack_.add(offer);
        spare_mw_[offer.zone] -= offer.taken_mw;
    }
    if (stack_.empty()) return;
    double wanted_mw = 0;
    std::size_t zones = 0;
    for (std::size_t zone = 0; zone < group_.size(); ++zone) {
        wanted_mw -= group_[zone] == group ? spare_mw_[zone] : 0;
        zones += group_[zone] == group ? 1U : 0U;
    }
    stack_.take(wanted_mw);
    for (const Offer* offer : stack_.offers()) spare_mw_[offer->zone] += offer->taken_mw;
    if (zones == 1) return;
    const Group left_short = ++last_group_;
    if (const std::size_t moved = route_within(group, left_short); moved == 0 || moved == zones) return;
    share(left_short, offers);
    share(group, offers);
}

bool LinkFlows::neighbours_suffice(std::span<const double> margin_mw, std::span<const double> limit_mw) {
    for (std::size_t zone = 0; zone < spare_mw_.size(); ++zone)
        spare_mw_[zone] = std::max(margin_mw[zone], 0.0);
    for (std::size_t zone = 0; zone < spare_mw_.size(); ++zone) {
        double lack_mw = -margin_mw[zone];
        if (lack_mw <= 0) continue;
        for (const std::uint32_t arc : arcs_into_[zone]) {
            double& spare_mw = spare_mw_[arcs_[arc].from];
            const double sent_mw = std::min(std::min(spare_mw, limit_mw[arc]), lack_mw);
            spare_mw -= sent_mw;
            lack_mw -= sent_mw;
        }
        if (lack_mw > 0) return false;
    }
    return true;
}

bool LinkFlows::is_bottleneck(std::size_t arc) {
    if (room_mw_[arc] > tolerance_mw_ || limit_mw_[arc] <= tolerance_mw_) return false;
    reached_[0] = arcs_[arc].to;
    seen_by_[reached_[0]] = ++searches_;
    reached_count_ = 1;
    for (std::size_t next = 0; next < reached_count_; ++next) {
        for (const std::uint32_t into : arcs_into_[reached_[next]]) {
            const std::uint32_t other = arcs_[into].from;
            if (room_mw_[into] <= tolerance_mw_ || seen_by_[other] == searches_) continue;
            if (other == arcs_[arc].from) return false;
            seen_by_[other] = searches_;
            reached_[reached_count_++] = other;
        }
    }
    return true;
}

}  // namespace meritsweep::adequacy
