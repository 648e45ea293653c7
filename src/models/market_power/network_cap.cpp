#include "models/market_power/network_cap.hpp"

#include <algorithm>
#include <functional>

#include "clearing/placeholders.hpp"
#include "clearing/program.hpp"
#include "clearing/ties.hpp"
#include "models/market_power/network_scales.hpp"

namespace meritsweep::market_power::network {
namespace {

/// Clears what is only noise, and says whether anything is left.
bool keep_true_losses(std::vector<Hourly>& lost_load_mw, double noise_mw) {
    bool any = false;
    for (Hourly& lost_mw : lost_load_mw) {
        for (double& mw : lost_mw) {
            if (mw <= noise_mw) mw = 0;
            any = any || mw > 0;
        }
    }
    return any;
}

/// The market as the equilibrium leaves it: its demand is the load, and its output must run. If need be, all
/// costs are lifted above 0, so that nothing more runs for its own sake.
clearing::Market market_of_last_resort(clearing::Market market, const Demand& demand,
                                       const Equilibrium& equilibrium) {
    for (std::size_t place = 0; place < market.zones.size(); ++place)
        market.zones[place].load_mw = demand.at_cap_mw[place];
    for (std::size_t i = 0; i < demand.responses.size(); ++i) {
        Hourly& load_mw = market.zones[demand.responses[i].place].load_mw;
        std::ranges::transform(load_mw, equilibrium.response_mw[i], load_mw.begin(), std::plus());
    }
    const double small = 1e-3 * typical_cost(market);
    double least = small;
    double most = small;
    for (const clearing::Block& block : market.blocks) {
        least = std::min(least, std::ranges::min(block.cost_per_mwh));
        most = std::max(most, std::ranges::max(block.cost_per_mwh));
    }
    const double lift = small - least;
    for (std::size_t i = 0; i < market.blocks.size(); ++i) {
        market.blocks[i].must_run_mw = equilibrium.dispatch.output_mw[i];
        for (double& cost : market.blocks[i].cost_per_mwh) cost += lift;
    }
    market.curtailment_cost = 2 * (most + lift);
    // So output moves if under a hundredth of it reaches the load.
    market.lost_load_cost = 200 * market.curtailment_cost;
    return market;
}

Hourly difference(Hourly more, const Hourly& less) {
    std::ranges::transform(more, less, more.begin(), [](double a, double b) { return std::max(0.0, a - b); });
    return more;
}

/// Adds to the program of the last resort a variable for each block that makes less than in the equilibrium,
/// and then one for each place that curtails less. Under loop flows that can make way for other output.
void allow_making_way(const clearing::Market& market, const clearing::Market& last_resort,
                      const clearing::Dispatch& dispatch, StagedProgram& program) {
    const Hourly none(market.hours.size());
    const Hourly dearest(none.size(), last_resort.curtailment_cost);
    for (std::size_t i = 0; i < market.blocks.size(); ++i) {
        program.variables.push_back({.terms = {{market.blocks[i].zone, -1}},
                                     .lower = none,
                                     .upper = difference(dispatch.output_mw[i], market.blocks[i].must_run_mw),
                                     .cost = difference(dearest, last_resort.blocks[i].cost_per_mwh),
                                     .curvature = none});
    }
    for (std::size_t place = 0; place < market.zones.size(); ++place) {
        const Hourly& curtailed_mw = dispatch.curtailed_mw[place];
        auto& curtailment = program.variables[clearing::curtailment_variable(place)];
        curtailment.lower = curtailed_mw;
        curtailment.upper = clearing::Inflexible(market, place).curtailable_mw();
        program.variables.push_back({.terms = {{place, 1}},
                                     .lower = none,
                                     .upper = curtailed_mw,
                                     .cost = Hourly(none.size(), typical_cost(market) / 2),
                                     .curvature = none});
    }
}

}  // namespace

void serve_before_shedding(const clearing::Market& market, const Demand& demand, Equilibrium& equilibrium,
                           int iteration_limit) {
    clearing::Dispatch& dispatch = equilibrium.dispatch;
    const double noise_mw = 1e-8 * typical_mw(market);
    if (!keep_true_losses(dispatch.lost_load_mw, noise_mw)) return;

    clearing::Market last_resort = market_of_last_resort(market, demand, equilibrium);
    std::vector<Hourly> less_mw;
    clearing::Dispatch served =
        clearing::cleared_in_scale(last_resort, widest_cut, [&](const clearing::Market& cut) {
            StagedProgram program = clearing::formulate(cut);
            const auto own = static_cast<std::ptrdiff_t>(program.variables.size());
            allow_making_way(market, cut, dispatch, program);
            program.least_usual_cost = cut.lost_load_cost;
            program.aimed_pair = 1e-15;
            StagedSolution solution = clearing::solved(program, iteration_limit);
            less_mw.assign(solution.values.begin() + own, solution.values.end());
            return clearing::dispatch_of(cut, std::move(solution));
        });
    const std::size_t blocks = market.blocks.size();
    for (std::size_t place = 0; place < market.zones.size(); ++place)
        dispatch.curtailed_mw[place] = difference(served.curtailed_mw[place], less_mw[blocks + place]);
    clearing::settle_ties(last_resort, served, iteration_limit);
    for (std::size_t i = 0; i < blocks; ++i)
        dispatch.output_mw[i] = difference(served.output_mw[i], less_mw[i]);
    dispatch.lost_load_mw = std::move(served.lost_load_mw);
    keep_true_losses(dispatch.lost_load_mw, noise_mw);
}

}  // namespace meritsweep::market_power::network
