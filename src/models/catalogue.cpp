#include "models/catalogue.hpp"

#include "models/adequacy/model.hpp"
#include "models/load_fit/model.hpp"
#include "models/market_power/model.hpp"
#include "models/oligopoly/model.hpp"
#include "models/pool/model.hpp"
#include "models/production_cost/model.hpp"
#include "models/two_settlement/model.hpp"
#include "models/zonal/model.hpp"

namespace meritsweep {

const std::vector<ModelDefinition>& all_models() {
    static const std::vector<ModelDefinition> models{
        oligopoly_model(),        //
        adequacy_model(),         //
        pool_model(),             //
        production_cost_model(),  //
        zonal_model(),            //
        two_settlement_model(),   //
        load_fit_model(),         //
        market_power_model(),     //
    };
    return models;
}

}  // namespace meritsweep
