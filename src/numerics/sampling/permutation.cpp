#include "numerics/sampling/permutation.hpp"

#include <algorithm>
#include <bit>

namespace meritsweep {

std::uint64_t permuted(std::uint64_t index, std::uint64_t count, const Random& key) {
    const auto half_bits = std::max<std::uint64_t>(2, (std::bit_width(count - 1) + 1) / 2);
    const std::uint64_t mask = (std::uint64_t{1} << half_bits) - 1;
    do {
        for (std::uint64_t round = 0; round < 6; ++round) {
            const std::uint64_t right = index & mask;
            index = right << half_bits | ((index >> half_bits ^ key.of(right * 8 + round)()) & mask);
        }
    } while (index >= count);
    return index;
}

}  // namespace meritsweep
