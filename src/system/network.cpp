#include "system/network.hpp"

#include <algorithm>

namespace meritsweep {

std::optional<std::size_t> isolated_bus(const Network& network) {
    std::vector<bool> reached(network.buses.size());
    reached.front() = true;
    for (bool grew = true; grew;) {
        grew = false;
        for (const auto& line : network.lines) {
            if (reached[line.branch.from] == reached[line.branch.to]) continue;
            reached[line.branch.from] = reached[line.branch.to] = grew = true;
        }
    }
    const auto first = std::find(reached.begin(), reached.end(), false);
    if (first == reached.end()) return std::nullopt;
    return first - reached.begin();
}

}  // namespace meritsweep
