#pragma once

#include <optional>
#include <string>

namespace meritsweep {

/// Reads the whole of a folder's store. If it is damaged, puts a new one in its place with every evaluation
/// that can still be read whole, keeps the damaged file under another name, and gives sentences that say so.
/// No other process may be writing to it.
std::optional<std::string> salvage_if_damaged(const std::string& folder);

}  // namespace meritsweep
