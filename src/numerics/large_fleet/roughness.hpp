#pragma once

#include <optional>

#include "numerics/large_fleet/unit_kinds.hpp"

namespace meritsweep {

/// How many of the lowest frequencies of an odd `period` give the distribution function of the units'
/// capacity within `tolerance`; nothing if that cannot be proven for `most`. The proof covers every higher
/// frequency, so it finds the comb that capacities in round numbers leave in a table of finer steps.
std::optional<std::size_t> frequencies_needed(const UnitMix& mix, std::size_t period, double tolerance,
                                              std::size_t most);

}  // namespace meritsweep
