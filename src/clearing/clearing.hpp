#pragma once

#include <vector>

#include "clearing/market.hpp"
#include "numerics/interior_point/staged_program.hpp"

namespace meritsweep::clearing {

struct StoreDispatch {
    Hourly turbine_mw;
    Hourly pump_mw;
    Hourly spill_mwh;
    Hourly level_mwh;    ///< At the end of the hour.
    Hourly water_value;  ///< What one more MWh in store would save.
};

/// The least-cost use of a market. The vectors follow the market's own.
struct Dispatch {
    double cost = 0;
    int iterations = 0;
    Residuals residuals;
    bool shares_between_zones = true;  ///< False if the rule for ties could be kept only within each zone.
    std::vector<Hourly> price;         ///< By zone, as are the next two.
    std::vector<Hourly> curtailed_mw;
    std::vector<Hourly> lost_load_mw;
    std::vector<Hourly> output_mw;  ///< By block.
    std::vector<Hourly> flow_mw;    ///< By link, at the sending end.
    std::vector<StoreDispatch> stores;
    std::vector<Hourly> line_flow_mw;  ///< By line; below 0 if it runs from `to` to `from`.
};

/// Equations 1 to 10 of Mendes, Staffell and Green, over all hours at once. Throws EvaluationError, with
/// the residuals, if the solver does not converge.
Dispatch clear_market(const Market& market, int iteration_limit);

}  // namespace meritsweep::clearing
