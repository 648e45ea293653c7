#include "clearing/clearing.hpp"

#include <fmt/format.h>

#include "clearing/placeholders.hpp"
#include "clearing/pooling.hpp"
#include "clearing/program.hpp"
#include "clearing/routes.hpp"
#include "clearing/ties.hpp"

namespace meritsweep::clearing {
namespace {

Dispatch least_cost_dispatch(const Market& market, int iteration_limit) {
    const StagedProgram program = formulate(market);
    StagedSolution solution = solved(program, iteration_limit);
    // With loop flows, a price that is capped no longer tells what is tied.
    (market.lines.empty() ? choose_prices : choose_duals)(market, program, solution);
    return dispatch_of(market, std::move(solution));
}

}  // namespace

Dispatch clear_market(const Market& market, int iteration_limit) {
    std::string reached;
    for (const double multiple : {4.0, 400.0, 40000.0}) {
        PooledMarket pooled(market);
        PlaceholderCut cut(pooled.market(), multiple);
        Dispatch dispatch = least_cost_dispatch(pooled.market(), iteration_limit);
        if (reached = cut.reached_by(dispatch); !reached.empty()) continue;
        cut.restore(dispatch);
        settle_ties(pooled.market(), dispatch, iteration_limit);
        dispatch.shares_between_zones &= take_shortest_routes(pooled.market(), dispatch, iteration_limit);
        cap_prices(market, dispatch.price);
        for (StoreDispatch& use : dispatch.stores) {
            for (double& value : use.water_value) value = std::min(value, market.lost_load_cost);
        }
        return pooled.by_row(std::move(dispatch));
    }
    throw EvaluationError(
        fmt::format("at a negative price it pays to waste energy in losses, and the size of {} sets no limit "
                    "to that. Give it its true size.",
                    reached));
}

}  // namespace meritsweep::clearing
