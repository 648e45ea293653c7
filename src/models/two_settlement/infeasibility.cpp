#include "models/two_settlement/infeasibility.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <numeric>
#include <optional>

#include "core/text.hpp"
#include "models/two_settlement/market_program.hpp"

namespace meritsweep::two_settlement {
namespace {

constexpr SearchLimits short_search{.nodes = 1000};

/// Through the market's first `hours`. Only the whole market must leave room for a later stop.
bool can_run_alone(const Grid& grid, Market market, std::size_t unit, std::size_t hours) {
    if (hours < market.hours.size() && !market.fixed[unit].empty())
        market.fixed[unit] = market.fixed[unit].first(hours);
    market.hours.resize(hours);
    LinearProgram program;
    add_unit(program, grid, market, unit);
    return solve_mixed_integer(program, short_search).status != ProgramSolution::Status::infeasible;
}

std::optional<std::string> fault_of_unit(const Grid& grid, const Market& market, std::size_t unit) {
    if (can_run_alone(grid, market, unit, market.hours.size())) return std::nullopt;
    std::size_t t = 0;
    while (can_run_alone(grid, market, unit, t + 1)) ++t;
    const Operation& own = grid.operation(unit, market.first_hour + t);
    const CommitmentState& initial = market.initial[unit];
    return fmt::format(
        "In hour {}, {} cannot keep its limits{}. It {}, moves by at most {:.6g} MW an hour, and stops from "
        "at most {:.6g} MW.",
        grid.first_number + market.first_hour + t, grid.units[unit].name,
        market.fixed[unit].empty() ? "" : " and its day-ahead commitment",
        !initial.on         ? "was off before this market"
        : initial.output_mw ? fmt::format("made {:.6g} MW before this market", *initial.output_mw)
                            : "was on before this market",
        std::min(own.ramp_mw_per_h, own.max_mw), std::min(own.stop_limit_mw, own.max_mw));
}

/// "coal 30 MW, gas 18 MW", the largest first.
std::string holders(const Grid& grid, const std::vector<double>& held_mw) {
    constexpr std::size_t most_named = 8;
    std::vector<std::size_t> order(held_mw.size());
    std::iota(order.begin(), order.end(), 0);
    std::ranges::stable_sort(order, std::greater<>(), [&](std::size_t i) { return held_mw[i]; });
    std::vector<std::string> parts;
    for (std::size_t i = 0; i < std::min(order.size(), most_named); ++i)
        parts.push_back(fmt::format("{} {:.6g} MW", grid.units[order[i]].name, held_mw[order[i]]));
    if (order.size() > most_named) parts.push_back(fmt::format("and {} more", order.size() - most_named));
    return join(parts, ", ");
}

std::optional<std::string> lack_of_reserve(const Grid& grid, const Market& market) {
    const MarketProgram problem(grid, market);
    const ProgramSolution best = solve_mixed_integer(problem.for_most_reserve(), short_search);
    for (std::size_t t = 0; best.solved() && t < market.hours.size(); ++t) {
        const std::vector<double> held_mw = problem.reserves_mw(t, best);
        const double wanted_mw = market.hours[t].reserve_mw;
        const double missing_mw = wanted_mw - std::accumulate(held_mw.begin(), held_mw.end(), 0.0);
        if (missing_mw < 1e-7) continue;
        return fmt::format(
            "In hour {}, the units are {:.6g} MW short of the spinning reserve of {:.6g} MW, even if all "
            "load is shed. They can hold: {}. Lower spinning_reserve or the reserve series.",
            grid.first_number + market.first_hour + t, missing_mw, wanted_mw, holders(grid, held_mw));
    }
    return std::nullopt;
}

}  // namespace

std::string why_infeasible(const Grid& grid, const Market& market) {
    for (std::size_t unit = 0; unit < grid.units.size(); ++unit) {
        if (const auto fault = fault_of_unit(grid, market, unit)) return *fault;
    }
    return lack_of_reserve(grid, market)
        .value_or(
            "Neither a unit nor the reserve is the cause, so look for costs or capacities of very different "
            "sizes.");
}

}  // namespace meritsweep::two_settlement
