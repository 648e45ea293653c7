#pragma once

#include <cstddef>
#include <optional>
#include <span>
#include <vector>

#include "calendar/hour_range.hpp"
#include "models/adequacy/link_flows.hpp"

namespace meritsweep::adequacy {

/// What the arcs of a `LinkFlows` can carry, from the links' capacities and the lines that work.
class ArcLimits {
public:
    /// `account_of` is by link; one that never fails has none. `links` must outlive the object.
    ArcLimits(const std::vector<Link>& links, const LinkFlows& flows,
              std::span<const std::optional<std::size_t>> account_of);

    /// The least in some hours of the whole load, where a link works if its account has a margin of 1. Valid
    /// until the next call.
    std::span<const double> least_in(HourRange hours, std::span<const double> margin_mw);

private:
    struct Changing {
        std::size_t arc;
        std::span<const double> capacity_mw;  ///< One value, if it stays the same.
        std::optional<std::size_t> account;
    };

    std::vector<double> steady_mw_;
    std::vector<Changing> changing_;
    std::vector<double> limit_mw_;
};

}  // namespace meritsweep::adequacy
