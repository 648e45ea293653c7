#include "models/zonal/clearing.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "core/text.hpp"

namespace meritsweep::zonal {
namespace {

using Variable = StagedProgram::Variable;

/// A variable from 0 to `upper`, with the same cost in every hour.
Variable quantity(std::vector<StagedProgram::Term> terms, const Hourly& upper, double cost = 0) {
    const std::size_t hours = upper.size();
    return {.terms = std::move(terms),
            .lower = Hourly(hours),
            .upper = upper,
            .cost = Hourly(hours, cost),
            .curvature = Hourly(hours)};
}

/// Equations 3 and 10: bids rise from (1 − δ) to (1 + δ) times the cost over the installed capacity.
/// A negative cost is spread by its size, so that bids still rise.
Variable output(const Block& block, double bid_spread) {
    Variable variable = quantity({{block.zone, 1}}, block.available_mw);
    variable.lower = block.must_run_mw;
    for (std::size_t t = 0; t < variable.cost.size(); ++t) {
        const double spread = bid_spread * std::abs(block.cost_per_mwh[t]);
        variable.cost[t] = block.cost_per_mwh[t] + (block.runs_last ? spread : -spread);
        if (block.installed_mw > 0 && !block.runs_last)
            variable.curvature[t] = 2 * spread / block.installed_mw;
    }
    return variable;
}

/// What a zone takes (sign -1) or is given (sign 1), whatever the price.
Hourly inflexible_mw(const Market& market, std::size_t zone, double sign) {
    Hourly total(market.hours.size());
    const auto add = [&](const Hourly& series, double direction) {
        for (std::size_t t = 0; t < total.size(); ++t) total[t] += std::max(0.0, direction * series[t]);
    };
    add(market.zones[zone].load_mw, -sign);
    for (const Infeed& infeed : market.zones[zone].renewables) add(infeed.mw, sign);
    for (const Block& block : market.blocks) {
        if (block.zone == zone) add(block.must_run_mw, sign);
    }
    return total;
}

/// Equations 5 to 8, as a new row and the variables turbine, pump, spill and level.
void add_store(const Storage& store, bool waste_may_pay, StagedProgram& program) {
    const std::size_t row = program.right_sides.size();
    const auto always = [&](double value) { return Hourly(program.periods, value); };
    Hourly& side = program.right_sides.emplace_back(store.inflow_mwh);
    for (double& inflow : side) inflow = -inflow;
    side.front() -= store.initial_mwh;

    program.variables.push_back(quantity({{store.zone, 1}, {row, -1}}, always(store.turbine_mw)));
    program.variables.push_back(quantity({{store.zone, -1}, {row, store.efficiency}}, always(store.pump_mw)));
    // Water need never be let go before it is in the way, so this limit costs nothing.
    Hourly spill = store.inflow_mwh;
    if (waste_may_pay) {
        for (double& limit : spill) limit += store.efficiency * store.pump_mw;
    }
    program.variables.push_back(quantity({{row, -1}}, spill));
    Variable& level = program.variables.emplace_back(quantity({{row, -1}}, always(store.energy_mwh)));
    level.is_stock = true;
    level.lower.back() = store.initial_mwh;
}

/// The first rows are the zones' balances, equation 2.
StagedProgram formulate(const Market& market) {
    StagedProgram program{.periods = market.hours.size()};
    bool waste_may_pay = market.curtailment_cost > 0;
    for (std::size_t zone = 0; zone < market.zones.size(); ++zone) {
        program.right_sides.push_back(market.zones[zone].net_demand_mw());
        program.variables.push_back(
            quantity({{zone, -1}}, inflexible_mw(market, zone, 1), market.curtailment_cost));
        program.variables.push_back(
            quantity({{zone, 1}}, inflexible_mw(market, zone, -1), market.lost_load_cost));
    }
    for (const Block& block : market.blocks) {
        program.variables.push_back(output(block, market.bid_spread));
        waste_may_pay = waste_may_pay || std::ranges::min(block.cost_per_mwh) < 0;
    }
    for (const Link& link : market.links) {
        program.variables.push_back(quantity({{link.from, -1}, {link.to, 1 - link.loss}}, link.capacity_mw));
    }
    for (const Storage& store : market.stores) add_store(store, waste_may_pay, program);
    return program;
}

/// Takes the variables in the order in which `formulate` made them.
Dispatch dispatch_of(const Market& market, StagedSolution solution) {
    Dispatch dispatch{
        .cost = solution.objective, .iterations = solution.iterations, .residuals = solution.residuals};
    auto value = std::make_move_iterator(solution.values.begin());
    auto dual = std::make_move_iterator(solution.duals.begin());
    for (std::size_t zone = 0; zone < market.zones.size(); ++zone) {
        dispatch.price.push_back(*dual++);
        dispatch.curtailed_mw.push_back(*value++);
        dispatch.lost_load_mw.push_back(*value++);
    }
    for (std::size_t i = 0; i < market.blocks.size(); ++i) dispatch.output_mw.push_back(*value++);
    for (std::size_t i = 0; i < market.links.size(); ++i) dispatch.flow_mw.push_back(*value++);
    for (std::size_t i = 0; i < market.stores.size(); ++i) {
        dispatch.stores.push_back({*value++, *value++, *value++, *value++, *dual++});
    }
    return dispatch;
}

/// Where it costs nothing, the solver sends power both ways at once, and pumps while it generates or
/// spills. This nets those out, and counts the energy that they would have wasted as curtailed.
class Netting {
public:
    Netting(const Market& market, Dispatch& dispatch) : market_(market), dispatch_(dispatch) {
        for (std::size_t zone = 0; zone < market.zones.size(); ++zone) {
            curtailable_mw_.push_back(market.curtailment_cost == 0 ? inflexible_mw(market, zone, 1)
                                                                   : Hourly(market.hours.size()));
        }
    }

    void net_links() {
        const auto& links = market_.links;
        for (std::size_t out = 0; out < links.size(); ++out) {
            for (std::size_t back = 0; back < links.size(); ++back) {
                if (links[out].from != links[back].to || links[out].to != links[back].from) continue;
                const double arriving = 1 - links[out].loss;
                cancel(links[out].from, dispatch_.flow_mw[out], dispatch_.flow_mw[back], arriving,
                       1 - arriving * (1 - links[back].loss));
            }
        }
    }

    void net_stores() {
        for (std::size_t i = 0; i < market_.stores.size(); ++i) {
            const Storage& store = market_.stores[i];
            StoreDispatch& use = dispatch_.stores[i];
            const double efficiency = store.efficiency;
            cancel(store.zone, use.pump_mw, use.turbine_mw, efficiency, 1 - efficiency);
            cancel(store.zone, use.pump_mw, use.spill_mwh, efficiency, 1);
        }
    }

private:
    /// Each MW less of `first` takes `ratio` off `second`, and leaves `freed` MW over in the zone.
    void cancel(std::size_t zone, Hourly& first, Hourly& second, double ratio, double freed) {
        for (std::size_t t = 0; t < first.size(); ++t) {
            double& curtailed = dispatch_.curtailed_mw[zone][t];
            double less = std::min(first[t], second[t] / ratio);
            if (freed > 0) {
                const bool is_free = std::abs(dispatch_.price[zone][t]) < 1e-6;
                less =
                    std::min(less, is_free ? std::max(0.0, curtailable_mw_[zone][t] - curtailed) / freed : 0);
            }
            first[t] -= less;
            second[t] = std::max(0.0, second[t] - less * ratio);
            curtailed += less * freed;
        }
    }

    const Market& market_;
    Dispatch& dispatch_;
    std::vector<Hourly> curtailable_mw_;
};

}  // namespace

Dispatch clear_market(const Market& market, int iteration_limit) {
    const StagedProgram program = formulate(market);
    StagedSolution solution = solve(program, iteration_limit);
    if (!solution.converged) {
        throw EvaluationError(
            fmt::format("the market did not clear in {}: relative residuals are {:.1e} (primal), {:.1e} "
                        "(dual) and {:.1e} (gap). "
                        "Raise iteration_limit, or look for costs or sizes that are far out of scale.",
                        counted(static_cast<std::uint64_t>(solution.iterations), "iteration"),
                        solution.residuals.primal, solution.residuals.dual, solution.residuals.gap));
    }
    choose_smallest_duals(program, solution);
    // Where a zone sheds all its load, the limit on lost load would allow any higher price.
    for (Hourly& duals : solution.duals) {
        for (double& dual : duals) dual = std::min(dual, market.lost_load_cost);
    }
    Dispatch dispatch = dispatch_of(market, std::move(solution));
    Netting netting(market, dispatch);
    netting.net_links();
    netting.net_stores();
    return dispatch;
}

}  // namespace meritsweep::zonal
