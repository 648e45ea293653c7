#include "clearing/clearing.hpp"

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
    choose_duals(market, program, solution);
    // With loop flows, a price that is capped no longer tells what is tied.
    if (market.lines.empty()) cap_prices(market, solution.duals);
    return dispatch_of(market, std::move(solution));
}

}  // namespace

Dispatch clear_market(const Market& market, int iteration_limit) {
    PooledMarket pooled(market);
    Dispatch dispatch = cleared_in_scale(
        pooled.market(), 4e4, [&](const Market& cut) { return least_cost_dispatch(cut, iteration_limit); });
    settle_ties(pooled.market(), dispatch, iteration_limit);
    dispatch.shares_between_zones &= take_shortest_routes(pooled.market(), dispatch, iteration_limit);
    cap_prices(market, dispatch.price);
    for (StoreDispatch& use : dispatch.stores) {
        for (double& value : use.water_value) value = std::min(value, market.lost_load_cost);
    }
    return pooled.by_row(std::move(dispatch));
}

}  // namespace meritsweep::clearing
