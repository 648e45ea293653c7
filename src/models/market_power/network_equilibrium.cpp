#include "models/market_power/network_equilibrium.hpp"

#include <algorithm>
#include <cmath>
#include <functional>

#include "clearing/placeholders.hpp"
#include "clearing/program.hpp"
#include "clearing/ties.hpp"
#include "models/market_power/network_scales.hpp"

namespace meritsweep::market_power::network {
namespace {

using clearing::Block;
using clearing::Dispatch;
using clearing::Market;
using Variable = StagedProgram::Variable;

/// Takes the duals nearest to `floor` on the balances of places and stores, in place of those nearest to 0.
/// That is the same choice in a program whose duals are counted from there.
void choose_duals_from(double floor, const Market& market, StagedProgram program, StagedSolution& solution) {
    const std::size_t rows = market.zones.size() + market.stores.size();
    const auto raise_duals = [&](double step) {
        for (std::size_t row = 0; row < rows; ++row) {
            for (double& dual : solution.duals[row]) dual += step;
        }
    };
    for (Variable& variable : program.variables) {
        double sum = 0;
        for (const auto& term : variable.terms) sum += term.row < rows ? term.coefficient : 0;
        // A stock returns to its row in every period but the last.
        const std::size_t first = variable.is_stock ? program.periods - 1 : 0;
        for (std::size_t t = first; t < program.periods; ++t) variable.cost[t] -= floor * sum;
    }
    raise_duals(-floor);
    clearing::choose_duals(market, program, solution);
    raise_duals(floor);
}

class Cournot {
public:
    Cournot(const Market& market, const Demand& demand, const std::vector<Bidder>& bidders,
            int iteration_limit)
        : market_(market),
          demand_(demand),
          bidders_(bidders),
          iteration_limit_(iteration_limit),
          hours_(market.hours.size()),
          typical_cost_(typical_cost(market)),
          program_(clearing::formulate(market)),
          first_response_(program_.variables.size()) {
        const double supply_mw = most_supply_mw();
        add_responses(2 * supply_mw);
        program_.aimed_pair = 1e-17;
        program_.least_objective = 1e-2 * typical_cost_ * supply_mw * static_cast<double>(hours_);
    }

    Equilibrium run() {
        solve();
        clearing::choose_duals(market_, offers_, solution_);
        const std::vector<bool> hours = hours_of_offers_below_zero();
        if (std::ranges::count(hours, true) > 0) solve_with_inflexible_output_first(hours);
        Equilibrium equilibrium;
        for (std::size_t i = 0; i < demand_.responses.size(); ++i)
            equilibrium.response_mw.push_back(solution_.values[first_response_ + i]);
        equilibrium.dispatch = clearing::dispatch_of(market_, std::move(solution_));
        return equilibrium;
    }

private:
    struct Spot {
        std::size_t place = 0;
        std::size_t t = 0;
    };

    std::size_t output(std::size_t block) const { return clearing::output_variable(market_, block); }

    double most_supply_mw() const {
        double sum_mw = typical_mw(market_);
        for (const Block& block : market_.blocks) sum_mw += std::ranges::max(block.available_mw);
        for (const Storage& store : market_.stores) sum_mw += store.turbine_mw;
        return sum_mw;
    }

    void add_responses(double ample_mw) {
        for (const Response& response : demand_.responses) {
            Variable bought{.terms = {{response.place, -1}},
                            .lower = Hourly(hours_),
                            .upper = Hourly(hours_, ample_mw),
                            .curvature = Hourly(hours_, 1 / response.mw_per_price)};
            for (const double price : response.first_price) bought.cost.push_back(-price);
            program_.variables.push_back(std::move(bought));
        }
    }

    /// A row that sums the bidder's output. Its dual is the markup.
    void add_bidder(const Bidder& bidder, StagedProgram& program) const {
        const std::size_t row = program.right_sides.size();
        program.right_sides.emplace_back(hours_);
        double most_mw = 0;
        for (const std::size_t pool : bidder.pools) {
            program.variables[output(pool)].terms.push_back({row, -1});
            most_mw += std::ranges::max(market_.blocks[pool].available_mw);
        }
        // At a bound the dual would have a range, so the bounds lie beyond what the pools can make.
        const double margin_mw = most_mw > 0 ? most_mw / 2 : 1;
        program.variables.push_back({.terms = {{row, 1}},
                                     .lower = Hourly(hours_, -margin_mw),
                                     .upper = Hourly(hours_, most_mw + margin_mw),
                                     .cost = Hourly(hours_, -bidder.markup_per_mw * bidder.forward_mw),
                                     .curvature = Hourly(hours_, bidder.markup_per_mw)});
    }

    /// Sets `solution_`, and `offers_` to a program without bidders that it solves too.
    void solve() {
        const std::size_t rows = program_.right_sides.size();
        offers_ = program_;
        for (const Bidder& bidder : bidders_) add_bidder(bidder, offers_);
        solution_ = clearing::solved(offers_, iteration_limit_);
        for (std::size_t i = 0; i < bidders_.size(); ++i) {
            for (const std::size_t pool : bidders_[i].pools) {
                Variable& offer = offers_.variables[output(pool)];
                offer.terms.pop_back();
                std::ranges::transform(offer.cost, solution_.duals[rows + i], offer.cost.begin(),
                                       std::plus());
            }
        }
        offers_.right_sides.resize(rows);
        solution_.duals.resize(rows);
        offers_.variables.resize(program_.variables.size());
        solution_.values.resize(program_.variables.size());
    }

    /// Well below any offer.
    double price_floor() const {
        double lowest_cost = 0;
        for (const Block& block : market_.blocks)
            lowest_cost = std::min(lowest_cost, std::ranges::min(block.cost_per_mwh));
        double lowest_markup = 0;
        for (const Bidder& bidder : bidders_)
            lowest_markup = std::min(lowest_markup, -bidder.markup_per_mw * bidder.forward_mw);
        return 10 * (lowest_cost + lowest_markup) - typical_cost_;
    }

    void choose_lowest_prices(double floor) {
        StagedSolution lowest = solution_;
        choose_duals_from(floor, market_, offers_, lowest);
        clearing::choose_duals(market_, offers_, solution_);
        // Where nothing is traded any low price clears, and the one nearest 0 stays.
        for (std::size_t place = 0; place < market_.zones.size(); ++place) {
            for (std::size_t t = 0; t < hours_; ++t) {
                if (const double price = lowest.duals[place][t]; price > 0.99 * floor)
                    solution_.duals[place][t] = price;
            }
        }
    }

    double price_noise() const { return 1e-6 * typical_cost_; }

    /// Those in which a unit may have displaced renewables or must-run output: its offer at its must-run
    /// output is below 0, and it makes more at a price of 0 or less. Stores make one of all hours.
    std::vector<bool> hours_of_offers_below_zero() const {
        std::vector<Hourly> markups(market_.blocks.size(), Hourly(hours_));
        for (const Bidder& bidder : bidders_) {
            Hourly markup(hours_, -bidder.markup_per_mw * bidder.forward_mw);
            for (const std::size_t pool : bidder.pools) {
                for (std::size_t t = 0; t < hours_; ++t)
                    markup[t] += bidder.markup_per_mw * market_.blocks[pool].must_run_mw[t];
            }
            for (const std::size_t pool : bidder.pools) markups[pool] = markup;
        }
        std::vector<bool> hours(hours_);
        for (std::size_t i = 0; i < market_.blocks.size(); ++i) {
            const Block& block = market_.blocks[i];
            for (std::size_t t = 0; t < hours_; ++t) {
                if (block.cost_per_mwh[t] + markups[i][t] < 0 &&
                    solution_.duals[block.zone][t] < price_noise() &&
                    solution_.values[output(i)][t] > block.must_run_mw[t])
                    hours[t] = true;
            }
        }
        if (!market_.stores.empty() && std::ranges::count(hours, true) > 0) hours.assign(hours_, true);
        return hours;
    }

    /// The clearing were every offer, and all demand that is worth anything, at least `lift` above 0. It
    /// curtails only what the network cannot use, and has a price of 0 only where it does.
    StagedSolution cleared_above_zero(double lift) const {
        StagedProgram program = offers_;
        for (std::size_t block = 0; block < market_.blocks.size(); ++block) {
            for (double& offer : program.variables[output(block)].cost) offer = std::max(offer, 0.0) + lift;
        }
        for (std::size_t i = 0; i < demand_.responses.size(); ++i) {
            Variable& bought = program.variables[first_response_ + i];
            for (std::size_t t = 0; t < hours_; ++t) {
                bought.cost[t] -= lift;
                bought.upper[t] = std::min(bought.upper[t], demand_.responses[i].mw_at(0, t));
            }
        }
        StagedSolution solution = clearing::solved(program, iteration_limit_);
        clearing::choose_duals(market_, program, solution);
        return solution;
    }

    /// Splits each place's curtailment in these hours: what is needed stays free, and the rest, a new
    /// variable, is paid for at the floor. To forbid it would leave the solver no interior.
    void limit_curtailment(const std::vector<bool>& hours, const StagedSolution& needed, double floor) {
        for (std::size_t place = 0; place < market_.zones.size(); ++place) {
            const std::size_t curtailment = clearing::curtailment_variable(place);
            Variable& free = program_.variables[curtailment];
            Variable paid = free;
            for (std::size_t t = 0; t < hours_; ++t) {
                if (hours[t]) free.upper[t] = needed.values[curtailment][t];
                paid.upper[t] -= free.upper[t];
                paid.cost[t] = -floor;
            }
            program_.variables.push_back(std::move(paid));
        }
    }

    void hold_units(Spot spot, bool at_must_run) {
        for (std::size_t i = 0; i < market_.blocks.size(); ++i) {
            const Block& block = market_.blocks[i];
            if (block.zone != spot.place) continue;
            program_.variables[output(i)].upper[spot.t] =
                (at_must_run ? block.must_run_mw : block.available_mw)[spot.t];
        }
    }

    /// A zone in surplus has the price 0 and the demand of that price, and exports what it can even to a zone
    /// whose price is lower.
    void solve_with_surplus_in_zones(const std::vector<Spot>& in_surplus, double floor) {
        for (const auto& [place, t] : in_surplus) {
            for (std::size_t i = 0; i < demand_.responses.size(); ++i) {
                Variable& bought = program_.variables[first_response_ + i];
                if (demand_.responses[i].place == place)
                    bought.lower[t] = bought.upper[t] = demand_.responses[i].mw_at(0, t);
            }
        }
        solve();
        choose_lowest_prices(floor);
        for (const auto& [place, t] : in_surplus) solution_.duals[place][t] = 0;
    }

    /// Loop flows tie the prices of buses together, so none can be set to 0 alone. A bus in surplus curtails
    /// freely, which gives it that price. If it has another all the same, its units bid as usual.
    void solve_with_surplus_at_buses(std::vector<Spot> in_surplus, std::size_t first_paid, double floor) {
        for (const auto& [place, t] : in_surplus) program_.variables[first_paid + place].cost[t] = 0;
        const auto release = [&](Spot spot) {
            if (std::abs(solution_.duals[spot.place][spot.t]) < price_noise()) return false;
            hold_units(spot, false);
            return true;
        };
        do {
            solve();
            choose_lowest_prices(floor);
        } while (std::erase_if(in_surplus, release) > 0);
    }

    void solve_with_inflexible_output_first(const std::vector<bool>& hours) {
        const double lift = 1e-2 * typical_cost_;
        const double floor = price_floor();
        const StagedSolution needed = cleared_above_zero(lift);
        const std::size_t first_paid = program_.variables.size();
        limit_curtailment(hours, needed, floor);
        std::vector<Spot> in_surplus;
        for (std::size_t place = 0; place < market_.zones.size(); ++place) {
            for (std::size_t t = 0; t < hours_; ++t) {
                if (hours[t] && std::abs(needed.duals[place][t]) < 1e-3 * lift)
                    in_surplus.push_back({place, t});
            }
        }
        for (const Spot spot : in_surplus) hold_units(spot, true);
        if (market_.lines.empty()) {
            solve_with_surplus_in_zones(in_surplus, floor);
        } else {
            solve_with_surplus_at_buses(in_surplus, first_paid, floor);
        }
        for (std::size_t place = 0; place < market_.zones.size(); ++place) {
            Hourly& curtailed_mw = solution_.values[clearing::curtailment_variable(place)];
            std::ranges::transform(curtailed_mw, solution_.values[first_paid + place], curtailed_mw.begin(),
                                   std::plus());
        }
    }

    const Market& market_;
    const Demand& demand_;
    const std::vector<Bidder>& bidders_;
    int iteration_limit_;
    std::size_t hours_;
    double typical_cost_;
    StagedProgram program_;  ///< At the units' costs, and without the bidders.
    std::size_t first_response_;
    StagedProgram offers_;
    StagedSolution solution_;
};

/// A price taker whose cost is just the cap takes its turn among what was withheld.
void hold_back_offers_at_cap(const std::vector<Bidder>& bidders, Market& market) {
    std::vector<bool> is_strategic(market.blocks.size());
    for (const Bidder& bidder : bidders) {
        for (const std::size_t pool : bidder.pools) is_strategic[pool] = true;
    }
    for (std::size_t i = 0; i < market.blocks.size(); ++i) {
        Block& block = market.blocks[i];
        for (std::size_t t = 0; t < market.hours.size() && !is_strategic[i]; ++t) {
            if (block.cost_per_mwh[t] == market.lost_load_cost) block.available_mw[t] = block.must_run_mw[t];
        }
    }
}

}  // namespace

Equilibrium equilibrium_of(Market market, const Demand& demand, const std::vector<Bidder>& bidders,
                           int iteration_limit) {
    hold_back_offers_at_cap(bidders, market);
    Equilibrium equilibrium;
    equilibrium.dispatch = clearing::cleared_in_scale(market, widest_cut, [&](Market& cut) {
        for (std::size_t place = 0; place < cut.zones.size(); ++place)
            cut.zones[place].load_mw = demand.at_cap_mw[place];
        Equilibrium found = Cournot(cut, demand, bidders, iteration_limit).run();
        equilibrium.response_mw = std::move(found.response_mw);
        return std::move(found.dispatch);
    });

    // The strategic firms' totals are unique, so only those who take the price can be tied.
    for (const Bidder& bidder : bidders) {
        for (const std::size_t pool : bidder.pools)
            market.blocks[pool].available_mw = market.blocks[pool].must_run_mw;
    }
    clearing::settle_ties(market, equilibrium.dispatch, iteration_limit);
    clearing::cap_prices(market, equilibrium.dispatch.price);
    return equilibrium;
}

}  // namespace meritsweep::market_power::network
