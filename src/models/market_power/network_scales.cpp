#include "models/market_power/network_scales.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "clearing/placeholders.hpp"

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

clearing::Dispatch cleared_in_scale(clearing::Market& market,
                                    const std::function<clearing::Dispatch(clearing::Market&)>& clear) {
    std::string reached;
    // Demand that responds can be far above the load, by which the cut is measured.
    for (const double multiple : {4.0, 400.0, 4e4, 4e6}) {
        clearing::Market trial = market;
        clearing::PlaceholderCut cut(trial, multiple);
        clearing::Dispatch dispatch = clear(trial);
        if (reached = cut.reached_by(dispatch); !reached.empty()) continue;
        cut.restore(dispatch);
        market = std::move(trial);
        return dispatch;
    }
    throw EvaluationError(fmt::format(
        "the equilibrium uses {} at millions of times the load. Give it its true size.", reached));
}

}  // namespace meritsweep::market_power::network
