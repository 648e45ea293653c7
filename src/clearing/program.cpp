#include "clearing/program.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "clearing/loop_prices.hpp"
#include "core/text.hpp"
#include "numerics/network_graph.hpp"

namespace meritsweep::clearing {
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

Variable output(const Block& block, double bid_spread) {
    Variable variable = quantity({{block.zone, 1}}, block.available_mw);
    variable.lower = block.must_run_mw;
    for (std::size_t t = 0; t < variable.cost.size(); ++t) {
        const Bid bid = bid_of(block, t, bid_spread);
        variable.cost[t] = bid.price;
        variable.curvature[t] = bid.slope;
    }
    return variable;
}

/// Equations 5 to 8, as a new row and the variables turbine, pump, spill and level.
void add_store(const Storage& store, StagedProgram& program) {
    const std::size_t row = program.right_sides.size();
    const auto always = [&](double value) { return Hourly(program.periods, value); };
    Hourly& side = program.right_sides.emplace_back(store.inflow_mwh);
    for (double& inflow : side) inflow = -inflow;
    side.front() -= store.initial_mwh;

    program.variables.push_back(quantity({{store.zone, 1}, {row, -1}}, always(store.turbine_mw)));
    program.variables.push_back(quantity({{store.zone, -1}, {row, store.efficiency}}, always(store.pump_mw)));
    // Only inflow can be let go: otherwise a full battery would earn a negative price for ever.
    program.variables.push_back(quantity({{row, -1}}, store.inflow_mwh));
    Variable& level = program.variables.emplace_back(quantity({{row, -1}}, always(store.energy_mwh)));
    level.is_stock = true;
    level.lower.back() = store.initial_mwh;
}

/// More than any line can carry. Flows run from high angles to low, so none exceeds all that is fed in.
double beyond_any_flow_mw(const Market& market) {
    double sum_mw = 0;
    for (const ZoneHours& zone : market.zones) {
        const auto [least, most] = std::ranges::minmax(zone.net_demand_mw());
        sum_mw += std::max(-least, most);
        for (const Infeed& infeed : zone.renewables) sum_mw += std::max(0.0, std::ranges::max(infeed.mw));
    }
    for (const Block& block : market.blocks) sum_mw += std::ranges::max(block.available_mw);
    for (const Storage& store : market.stores) sum_mw += store.turbine_mw;
    for (const Link& link : market.links) sum_mw += std::ranges::max(link.capacity_mw);
    return sum_mw > 0 ? 2 * sum_mw : 1;
}

}  // namespace

void add_lines(const Market& market, const std::vector<double>& limits_mw, StagedProgram& program) {
    const std::size_t first = program.variables.size();
    std::vector<Branch> branches = branches_of(market.lines);
    for (std::size_t i = 0; i < branches.size(); ++i) {
        const double limit_mw = limits_mw[i];
        // Without a flow its reactance has no effect, and must not set the scale of a row.
        if (limit_mw == 0) branches[i].reactance = 0;
        Variable& flow = program.variables.emplace_back(
            quantity({{branches[i].from, -1}, {branches[i].to, 1}}, Hourly(program.periods, limit_mw)));
        std::ranges::fill(flow.lower, -limit_mw);
    }
    for (const auto& cycle : voltage_cycles(market.zones.size(), branches)) {
        for (const auto& [line, coefficient] : cycle)
            program.variables[first + line].terms.push_back({program.right_sides.size(), coefficient});
        program.right_sides.emplace_back(program.periods);
    }
}

StagedProgram formulate(const Market& market) {
    StagedProgram program{.periods = market.hours.size()};

    for (std::size_t zone = 0; zone < market.zones.size(); ++zone) {
        program.right_sides.push_back(market.zones[zone].net_demand_mw());
        const Inflexible own(market, zone);
        program.variables.push_back(quantity({{zone, -1}}, own.curtailable_mw(), market.curtailment_cost));
        program.variables.push_back(quantity({{zone, 1}}, own.demand_mw, market.lost_load_cost));
    }
    for (const Block& block : market.blocks) program.variables.push_back(output(block, market.bid_spread));
    for (const Link& link : market.links) {
        program.variables.push_back(quantity({{link.from, -1}, {link.to, 1 - link.loss}}, link.capacity_mw));
    }
    for (const Storage& store : market.stores) add_store(store, program);
    if (market.lines.empty()) return program;
    std::vector<double> limits_mw(market.lines.size(), beyond_any_flow_mw(market));
    for (std::size_t i = 0; i < limits_mw.size(); ++i)
        limits_mw[i] = std::min(limits_mw[i], market.lines[i].capacity_mw);
    add_lines(market, limits_mw, program);
    return program;
}

std::size_t output_variable(const Market& market, std::size_t block) {
    return 2 * market.zones.size() + block;
}

std::size_t curtailment_variable(std::size_t zone) {
    return 2 * zone;
}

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
    for (std::size_t i = 0; i < market.lines.size(); ++i) dispatch.line_flow_mw.push_back(*value++);
    return dispatch;
}

StagedSolution solved(const StagedProgram& program, int iteration_limit) {
    StagedSolution solution = solve(program, iteration_limit);
    if (!solution.converged) {
        throw EvaluationError(
            fmt::format("the market did not clear in {}: relative residuals are {:.1e} (primal), {:.1e} "
                        "(dual) and {:.1e} (gap). "
                        "Raise iteration_limit, or look for costs or sizes that are far out of scale.",
                        counted(static_cast<std::uint64_t>(solution.iterations), "iteration"),
                        solution.residuals.primal, solution.residuals.dual, solution.residuals.gap));
    }
    return solution;
}

void choose_duals(const Market& market, const StagedProgram& program, StagedSolution& solution) {
    if (!market.lines.empty()) lower_prices_round_loops(market, program, solution);
    choose_smallest_duals(program, solution, market.zones.size() + market.stores.size());
}

void cap_prices(const Market& market, std::vector<Hourly>& prices) {
    for (Hourly& hourly : prices) {
        for (double& price : hourly) price = std::min(price, market.lost_load_cost);
    }
}

}  // namespace meritsweep::clearing
