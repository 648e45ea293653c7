#include "clearing/routes.hpp"

#include <algorithm>
#include <numeric>
#include <set>

namespace meritsweep::clearing {
namespace {

bool has_lossless_mesh(const Market& market) {
    std::set<std::pair<std::size_t, std::size_t>> borders;
    std::vector<std::size_t> group(market.zones.size());
    std::iota(group.begin(), group.end(), 0);
    for (const Link& link : market.links) {
        if (link.loss > 0 || !borders.insert(std::minmax(link.from, link.to)).second) continue;
        if (group[link.from] == group[link.to]) return true;
        std::ranges::replace(group, std::size_t{group[link.from]}, std::size_t{group[link.to]});
    }
    return false;
}

}  // namespace

bool take_shortest_routes(const Market& market, Dispatch& dispatch, int iteration_limit) {
    if (!has_lossless_mesh(market)) return true;
    const std::size_t hours = market.hours.size();
    StagedProgram program{hours, std::vector<Hourly>(market.zones.size(), Hourly(hours))};
    std::vector<std::size_t> lossless;
    for (std::size_t i = 0; i < market.links.size(); ++i) {
        if (market.links[i].loss > 0) continue;
        lossless.push_back(i);
        for (std::size_t t = 0; t < hours; ++t) {
            program.right_sides[market.links[i].from][t] -= dispatch.flow_mw[i][t];
            program.right_sides[market.links[i].to][t] += dispatch.flow_mw[i][t];
        }
    }
    for (const std::size_t i : lossless) {
        const Link& link = market.links[i];
        StagedProgram::Variable& flow =
            program.variables.emplace_back(StagedProgram::Variable{.terms = {{link.from, -1}, {link.to, 1}},
                                                                   .lower = Hourly(hours),
                                                                   .upper = link.capacity_mw,
                                                                   .cost = Hourly(hours, 1)});
        // So slight that no route of fewer than twenty links is left for a longer one.
        for (const double mw : link.capacity_mw) flow.curvature.push_back(mw > 0 ? 0.05 / mw : 0);
    }
    StagedSolution solution = solve(program, iteration_limit);
    if (!solution.converged) return false;
    for (std::size_t k = 0; k < lossless.size(); ++k)
        dispatch.flow_mw[lossless[k]] = std::move(solution.values[k]);
    return true;
}

}  // namespace meritsweep::clearing
