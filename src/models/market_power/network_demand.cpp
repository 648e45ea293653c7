#include "models/market_power/network_demand.hpp"

namespace meritsweep::market_power::network {

Demand demand_of(const Game& game, const clearing::Market& market) {
    Demand demand;
    for (std::size_t place = 0; place < market.zones.size(); ++place) {
        Hourly& demand_mw = demand.at_cap_mw.emplace_back(market.zones[place].load_mw);
        const double slope = game.demand_slopes[place];
        if (!game.reference_price || slope == 0) continue;
        const double reference = *game.reference_price;
        Response& response = demand.responses.emplace_back(Response{.place = place, .mw_per_price = -slope});
        for (double& mw : demand_mw) {
            // A load below 0 is output, which a high price neither stops nor raises.
            const double least_mw = std::min(mw, 0.0);
            response.first_price.push_back(std::min(game.price_cap, reference - (mw - least_mw) / slope));
            mw = std::max(least_mw, mw + slope * (game.price_cap - reference));
        }
    }
    return demand;
}

}  // namespace meritsweep::market_power::network
