#pragma once

#include <cstdint>

#include "numerics/random.hpp"

namespace meritsweep {

/// A random permutation of 0 to `count` - 1 that needs no table: a Feistel cipher on the next power of
/// four, applied until the result is in range (Black and Rogaway 2002).
std::uint64_t permuted(std::uint64_t index, std::uint64_t count, const Random& key);

}  // namespace meritsweep
