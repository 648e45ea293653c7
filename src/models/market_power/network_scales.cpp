#include "models/market_power/network_scales.hpp"

#include <algorithm>
#include <cmath>

namespace meritsweep::market_power::network {

double typical_cost(const clearing::Market& market) {
    std::vector<double> sizes;
    for (const clearing::Block& block : market.blocks) {
        if (block.cost_per_mwh.front() != 0) sizes.push_back(std::abs(block.cost_per_mwh.front()));
    }
    std::ranges::sort(sizes);
    return sizes.empty() ? 1 : sizes[(sizes.size() - 1) / 2];
}

double typical_mw(const clearing::Market& market) {
    double sum_mw = 0;
    for (std::size_t place = 0; place < market.zones.size(); ++place) {
        const clearing::Inflexible own(market, place);
        sum_mw += std::max(std::ranges::max(own.demand_mw), std::ranges::max(own.curtailable_mw()));
    }
    return sum_mw > 0 ? sum_mw : 1;
}

}  // namespace meritsweep::market_power::network
