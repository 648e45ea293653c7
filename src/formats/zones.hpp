#pragma once

#include <cstddef>
#include <optional>
#include <string>
#include <string_view>

#include "system/system.hpp"
#include "system/zonal_market.hpp"

namespace meritsweep {

inline constexpr const char* unnamed_zone = "all";

/// A market with a zone for each column of the load, and nothing else. A load that names no zone makes
/// one, called as the first unit's zone is, or else `unnamed_zone`.
ZonalMarket market_of_load_zones(const System& system);

std::optional<std::size_t> find_zone(const ZonalMarket& market, std::string_view name);

/// The same, but an unknown zone is refused at `where`. `subject` starts the message: "Unit coal is in".
/// With one zone, the name may be empty.
std::size_t require_zone(const ZonalMarket& market, std::string_view name, const Location& where,
                         const std::string& subject);

}  // namespace meritsweep
