#include "models/adequacy/arc_limits.hpp"

#include <algorithm>

namespace meritsweep::adequacy {

ArcLimits::ArcLimits(const std::vector<Link>& links, const LinkFlows& flows,
                     std::span<const std::optional<std::size_t>> account_of)
    : steady_mw_(flows.arcs()) {
    for (std::size_t i = 0; i < links.size(); ++i) {
        const std::span capacity_mw(links[i].capacity_mw);
        const bool stays = std::ranges::min(capacity_mw) == std::ranges::max(capacity_mw);
        if (stays && !account_of[i]) {
            steady_mw_[flows.arc_of(i)] += capacity_mw.front();
        } else {
            changing_.push_back({flows.arc_of(i), stays ? capacity_mw.first(1) : capacity_mw, account_of[i]});
        }
    }
}

std::span<const double> ArcLimits::least_in(HourRange hours, std::span<const double> margin_mw) {
    if (changing_.empty()) return steady_mw_;
    limit_mw_ = steady_mw_;
    for (const auto& [arc, capacity_mw, account] : changing_) {
        if (account && margin_mw[*account] < 1) continue;
        const std::size_t first = std::min(hours.begin, capacity_mw.size() - 1);
        const std::size_t end = std::min(hours.end, capacity_mw.size());
        limit_mw_[arc] += std::ranges::min(capacity_mw.subspan(first, end - first));
    }
    return limit_mw_;
}

}  // namespace meritsweep::adequacy
