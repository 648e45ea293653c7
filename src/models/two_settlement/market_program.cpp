#include "models/two_settlement/market_program.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "models/two_settlement/trajectories.hpp"

namespace meritsweep::two_settlement {
namespace {

double dot(const std::vector<double>& first, const std::vector<double>& second) {
    return std::inner_product(first.begin(), first.end(), second.begin(), 0.0);
}

void append(LinearProgram::Terms& terms, const LinearProgram::Terms& more, double factor = 1) {
    for (const auto& term : more) terms.push_back({term.variable, factor * term.factor});
}

double most_mw(const Operation& unit) {
    return unit.is_forced_off() ? 0 : std::min(unit.max_mw, unit.ceiling_mw);
}

/// Of a unit that needs no commitment.
double least_mw(const Operation& unit) {
    return unit.is_forced_on() ? std::max(unit.min_mw, unit.floor_mw) : 0;
}

}  // namespace

MarketProgram::MarketProgram(const Grid& grid, const Market& market) : grid_(grid), market_(market) {
    for (std::size_t i = 0; i < grid.units.size(); ++i) {
        if (needs_commitment(grid, market, i)) {
            committed_units_[i] = add_unit(program_, grid, market, i);
        } else {
            free_units_.push_back(i);
        }
    }
    for (std::size_t t = 0; t < market.hours.size(); ++t) add_hour(t);
    add_counts_of_like_units();
}

void MarketProgram::add_hour(std::size_t t) {
    const MarketHour& offered = market_.hours[t];
    Hour& hour = hours_.emplace_back(Hour{.buses = std::vector<BusHour>(grid_.buses)});
    add_units(t);
    for (std::size_t i = 0; i < grid_.plant_buses.size(); ++i) {
        for (const auto& segment : offered.offers[i])
            hour.buses[grid_.plant_buses[i]].plants.offer(i, segment.width_mw, segment.price);
    }
    Terms all;
    for (std::size_t i = 0; i < grid_.buses; ++i) {
        BusHour& bus = hour.buses[i];
        bus.plants.add_to(program_);
        bus.shed = program_.add({.upper = std::max(offered.load_mw[i], 0.0), .cost = grid_.shed_price});
        program_.variable(bus.surplus).upper += std::max(-offered.load_mw[i], 0.0);
        bus.injection = {{bus.shed, 1}, {bus.surplus, -1}};
        append(bus.injection, bus.unit_output);
        append(bus.injection, bus.plants.terms());
        append(all, bus.injection);
    }
    const double load_mw = std::accumulate(offered.load_mw.begin(), offered.load_mw.end(), 0.0);
    hour.balance_row = program_.add(all, {load_mw, load_mw, true});
    add_reserve(t);
}

/// With room for all their output as surplus.
void MarketProgram::add_units(std::size_t t) {
    std::vector<BusHour>& buses = hours_[t].buses;
    for (const auto& [i, hours] : committed_units_) {
        Terms& output = buses[grid_.units[i].bus].unit_output;
        output.push_back({hours[t].on, operation(i, t).min_mw});
        append(output, hours[t].above_min);
    }
    std::vector<std::vector<double>> must_run_mw(grid_.buses);
    std::vector<double> must_run_costs;
    for (const std::size_t i : free_units_) {
        const Operation& unit = operation(i, t);
        if (unit.is_forced_off()) continue;
        must_run_mw[grid_.units[i].bus].push_back(least_mw(unit));
        must_run_costs.push_back(unit.cost({.on = true}, true, least_mw(unit)));
        for (const SegmentRange& range : segment_ranges(unit))
            buses[grid_.units[i].bus].free_units.offer(i, range.most_mw - range.least_mw, range.price);
    }
    program_.add({.lower = 1, .upper = 1, .cost = steady_sum(std::move(must_run_costs))});

    std::vector<std::vector<double>> capacities_mw(grid_.buses);
    for (std::size_t i = 0; i < grid_.units.size(); ++i)
        capacities_mw[grid_.units[i].bus].push_back(most_mw(operation(i, t)));
    for (std::size_t i = 0; i < grid_.buses; ++i) {
        BusHour& bus = buses[i];
        if (const double fixed_mw = steady_sum(std::move(must_run_mw[i])); fixed_mw > 0)
            bus.unit_output.push_back({program_.add({fixed_mw, fixed_mw}), 1});
        bus.free_units.add_to(program_);
        append(bus.unit_output, bus.free_units.terms());
        bus.surplus =
            program_.add({.upper = steady_sum(std::move(capacities_mw[i])), .cost = grid_.shed_price});
    }
}

/// A unit that needs no commitment holds all that it does not sell.
void MarketProgram::add_reserve(std::size_t t) {
    hours_[t].missing_reserve = program_.add({.upper = 0});
    double wanted_mw = market_.hours[t].reserve_mw;
    if (wanted_mw <= 0) return;
    Terms reserves{{hours_[t].missing_reserve, 1}};
    for (const auto& [i, hours] : committed_units_) {
        if (const auto reserve = hours[t].reserve) reserves.push_back({*reserve, 1});
    }
    for (const BusHour& bus : hours_[t].buses) {
        append(reserves, bus.free_units.terms(), -1);
        for (const auto& term : bus.free_units.terms())
            wanted_mw -= program_.variables()[term.variable].upper;
    }
    program_.add(reserves, {.lower = wanted_mw});
}

/// Branching on one of many like units only moves the fraction to its neighbour. Branching on how
/// many of them are on settles it.
void MarketProgram::add_counts_of_like_units() {
    std::map<std::pair<double, double>, std::vector<std::size_t>> by_size;
    for (const auto& [i, hours] : committed_units_) {
        if (market_.fixed[i].empty()) by_size[{operation(i, 0).min_mw, operation(i, 0).max_mw}].push_back(i);
    }
    for (const auto& [size, like] : by_size) {
        for (std::size_t t = 0; like.size() > 1 && t < hours_.size(); ++t) {
            const auto most = static_cast<double>(like.size());
            Terms count{{program_.add({.upper = most, .whole = true, .branch_first = true}), -1}};
            for (const std::size_t i : like) count.push_back({committed_units_[i][t].on, 1});
            program_.add(count, {0, 0});
        }
    }
}

/// The units that are on must cover the load and the reserve that nothing else can. The other rows imply as
/// much, but the solver finds its cuts by rounding single rows.
void MarketProgram::add_cover(std::size_t t, LinearProgram& program) const {
    const MarketHour& offered = market_.hours[t];
    double needed_mw =
        std::accumulate(offered.load_mw.begin(), offered.load_mw.end(), std::max(offered.reserve_mw, 0.0));
    std::vector<double> others_mw;
    for (const std::size_t i : free_units_) others_mw.push_back(most_mw(operation(i, t)));
    needed_mw -= steady_sum(std::move(others_mw));
    Terms cover;
    for (const BusHour& bus : hours_[t].buses) {
        cover.push_back({bus.shed, 1});
        for (const auto& term : bus.plants.terms()) needed_mw -= program.variables()[term.variable].upper;
    }
    if (needed_mw <= 0) return;
    for (const auto& [i, hours] : committed_units_) {
        const Operation& unit = operation(i, t);
        const double of_use_mw = std::min(most_mw(unit), needed_mw);
        const auto lost_mw = [&](double limit_mw) {
            return std::max(of_use_mw - std::max(limit_mw, unit.min_mw), 0.0);
        };
        cover.push_back({hours[t].on, of_use_mw});
        cover.push_back({hours[t].start, -lost_mw(unit.most_at_start_mw())});
        if (unit.min_up_h > 1 && t + 1 < hours.size())
            cover.push_back({hours[t + 1].stop, -lost_mw(operation(i, t + 1).most_before_stop_mw())});
    }
    program.add(cover, {.lower = needed_mw});
}

Tightened MarketProgram::tightened() const {
    Tightened tight{.program = program_};
    for (const auto& [i, hours] : committed_units_) {
        if (!market_.fixed[i].empty()) continue;
        add_trajectories(tight.program, grid_, market_, i, hours);
        std::vector<std::size_t>& chain = tight.chains.emplace_back();
        for (const UnitVariables& unit : hours) {
            chain.push_back(unit.on);
            tight.program.variable(unit.start).whole = tight.program.variable(unit.stop).whole = true;
        }
    }
    for (std::size_t t = 0; t < hours_.size(); ++t) add_cover(t, tight.program);
    return tight;
}

bool MarketProgram::add_near_limits(const ProgramSolution& solution) {
    constexpr double busy_share = 0.95;
    bool reached = false;
    for (std::size_t t = 0; t < hours_.size(); ++t) {
        reached = limit_surplus(t, solution) || reached;
        const std::vector<double> flow_mw = flows(t, solution);
        for (std::size_t line = 0; line < flow_mw.size(); ++line) {
            const double capacity_mw = grid_.lines[line].capacity_mw;
            if (std::abs(flow_mw[line]) < busy_share * capacity_mw || hours_[t].line_rows.contains(line))
                continue;
            reached = reached || std::abs(flow_mw[line]) > capacity_mw - 1e-6;
            limit_line(t, line);
        }
    }
    return reached;
}

/// Equations 4 and 5.
void MarketProgram::limit_line(std::size_t t, std::size_t line) {
    const std::vector<double>& factors = grid_.shift_factors[line];
    Terms flow;
    for (std::size_t bus = 0; bus < grid_.buses; ++bus)
        append(flow, hours_[t].buses[bus].injection, factors[bus]);
    const double of_load_mw = dot(factors, market_.hours[t].load_mw);
    const double capacity_mw = grid_.lines[line].capacity_mw;
    hours_[t].line_rows[line] =
        program_.add(flow, {of_load_mw - capacity_mw, of_load_mw + capacity_mw, true});
}

/// Surplus is left where it is made: no bus may draw power only to relieve a line.
bool MarketProgram::limit_surplus(std::size_t t, const ProgramSolution& solution) {
    std::vector<BusHour>& buses = hours_[t].buses;
    if (std::ranges::none_of(buses, [&](const BusHour& bus) {
            return !bus.limits_surplus && solution.values[bus.surplus] > 0;
        }))
        return false;
    for (std::size_t i = 0; i < grid_.buses; ++i) {
        Terms excess{{buses[i].surplus, 1}};
        append(excess, buses[i].unit_output, -1);
        program_.add(excess, {.upper = std::max(-market_.hours[t].load_mw[i], 0.0)});
        buses[i].limits_surplus = true;
    }
    return true;
}

bool MarketProgram::is_needed(const Jump& jump, const ProgramSolution& solution) const {
    double change_mw = 0;
    for (const auto& [variable, factor] : program_.terms(jump.ramp_row)) {
        if (variable != jump.variable) change_mw += factor * solution.values[variable];
    }
    return change_mw > program_.rows()[jump.ramp_row].upper + 1e-5;
}

bool MarketProgram::is_whole(const ProgramSolution& solution) const {
    return std::ranges::all_of(committed_units_, [&](const auto& entry) {
        return std::ranges::all_of(entry.second, [&](const UnitVariables& unit) {
            return std::abs(solution.values[unit.on] - std::round(solution.values[unit.on])) < 1e-9 &&
                   std::ranges::all_of(unit.jumps, [&](const Jump& jump) {
                       return !is_needed(jump, solution) || solution.values[jump.variable] > 1 - 1e-9;
                   });
        });
    });
}

ProgramSolution MarketProgram::dispatch(const ProgramSolution& committed) const {
    LinearProgram fixed = program_;
    for (const auto& [i, hours] : committed_units_) {
        for (const auto& unit : hours) {
            for (const std::size_t variable : {unit.on, unit.start, unit.stop})
                fixed.fix(variable, std::round(committed.values[variable]));
            for (const Jump& jump : unit.jumps) fixed.fix(jump.variable, is_needed(jump, committed) ? 1 : 0);
        }
    }
    return solve_relaxation(fixed, tie_rules(committed));
}

/// At equal cost, shed load and surplus are used least, then units, then plants, each in proportion to its
/// range. Lines have the lowest prices that they can, and then the buses' mean price is the nearest to the
/// hour's cheapest offer.
TieRules MarketProgram::tie_rules(const ProgramSolution& committed) const {
    std::vector<Distance> last_resorts, units, plants, line_prices, mean_prices;
    const auto use_least = [&](std::vector<Distance>& group, std::size_t index) {
        const LinearProgram::Variable& variable = program_.variables()[index];
        if (variable.upper <= variable.lower) return false;
        group.push_back({{{index, 1}}, variable.lower, variable.upper - variable.lower});
        return true;
    };
    for (std::size_t t = 0; t < hours_.size(); ++t) {
        std::optional<double> cheapest;
        const auto offer = [&](std::vector<Distance>& group, const Terms& terms) {
            for (const auto& term : terms) {
                const double price = program_.variables()[term.variable].cost;
                if (use_least(group, term.variable)) cheapest = std::min(cheapest.value_or(price), price);
            }
        };
        for (const auto& [i, hours] : committed_units_) {
            if (committed.values[hours[t].on] > 0.5) offer(units, hours[t].above_min);
        }
        for (const BusHour& bus : hours_[t].buses) {
            offer(units, bus.free_units.terms());
            offer(plants, bus.plants.terms());
            use_least(last_resorts, bus.shed);
            use_least(last_resorts, bus.surplus);
        }
        Distance& mean_price =
            mean_prices.emplace_back(Distance{{{hours_[t].balance_row, 1}}, cheapest.value_or(0)});
        for (const auto& [line, row] : hours_[t].line_rows) {
            const std::vector<double>& factors = grid_.shift_factors[line];
            line_prices.push_back({{{row, 1}}});
            const double mean =
                std::accumulate(factors.begin(), factors.end(), 0.0) / static_cast<double>(grid_.buses);
            if (std::abs(mean) > 1e-9) mean_price.terms.push_back({row, mean});
        }
    }
    return {.values = {std::move(last_resorts), std::move(units), std::move(plants)},
            .duals = {std::move(line_prices), std::move(mean_prices)}};
}

std::vector<double> MarketProgram::flows(std::size_t t, const ProgramSolution& solution) const {
    std::vector<double> injection_mw;
    for (std::size_t bus = 0; bus < grid_.buses; ++bus) {
        injection_mw.push_back(value_of(hours_[t].buses[bus].injection, solution.values) -
                               market_.hours[t].load_mw[bus]);
    }
    std::vector<double> flow_mw(grid_.lines.size());
    std::ranges::transform(grid_.shift_factors, flow_mw.begin(),
                           [&](const auto& factors) { return dot(factors, injection_mw); });
    return flow_mw;
}

void MarketProgram::set_outputs(std::size_t t, const ProgramSolution& solution, ClearedHour& hour) const {
    hour.on.resize(grid_.units.size());
    hour.unit_mw.resize(grid_.units.size());
    hour.plant_mw.resize(grid_.plant_buses.size());
    for (const auto& [i, hours] : committed_units_) {
        hour.on[i] = solution.values[hours[t].on] > 0.5;
        if (hour.on[i])
            hour.unit_mw[i] = operation(i, t).min_mw + value_of(hours[t].above_min, solution.values);
    }
    for (const std::size_t i : free_units_) {
        hour.on[i] = !operation(i, t).is_forced_off();
        hour.unit_mw[i] = least_mw(operation(i, t));
    }
    for (const BusHour& bus : hours_[t].buses) {
        bus.free_units.share_out(program_, solution, hour.unit_mw);
        bus.plants.share_out(program_, solution, hour.plant_mw);
    }
}

/// A bus's surplus falls on its units, and on a load below 0, in proportion to what they put in.
void MarketProgram::set_shed_and_surplus(std::size_t t, const ProgramSolution& solution,
                                         ClearedHour& hour) const {
    std::vector<double> lost_shares;
    for (std::size_t i = 0; i < grid_.buses; ++i) {
        const BusHour& bus = hours_[t].buses[i];
        const double load_mw = market_.hours[t].load_mw[i];
        const double fed_in_mw = std::max(-load_mw, 0.0);
        const double made_mw = value_of(bus.unit_output, solution.values) + fed_in_mw;
        hour.shed_mw.push_back(solution.values[bus.shed]);
        hour.surplus_mw.push_back(solution.values[bus.surplus]);
        lost_shares.push_back(made_mw > 0 ? hour.surplus_mw[i] / made_mw : 0);
        hour.served_mw.push_back(load_mw - hour.shed_mw[i] + lost_shares[i] * fed_in_mw);
    }
    for (std::size_t i = 0; i < grid_.units.size(); ++i)
        hour.unit_surplus_mw.push_back(lost_shares[grid_.units[i].bus] * hour.unit_mw[i]);
}

void MarketProgram::set_prices(std::size_t t, const ProgramSolution& priced, ClearedHour& hour) const {
    hour.price.assign(grid_.buses, priced.duals[hours_[t].balance_row]);
    hour.line_price.assign(grid_.lines.size(), 0);
    for (const auto& [line, row] : hours_[t].line_rows) {
        if (row >= priced.duals.size()) continue;  // Added since, and slack.
        hour.line_price[line] -= priced.duals[row];
        for (std::size_t bus = 0; bus < grid_.buses; ++bus) {
            hour.price[bus] += priced.duals[row] * grid_.shift_factors[line][bus];
        }
    }
    // So that a price of 0 is not written as 1e-15.
    const double largest =
        std::abs(std::ranges::max(hour.price, {}, [](double price) { return std::abs(price); }));
    const double steps = largest >= 1 ? 1e9 : 1e13;
    for (double& price : hour.price) price = std::round(price * steps) / steps + 0.0;
}

std::vector<ClearedHour> MarketProgram::cleared_hours(const ProgramSolution& priced) const {
    std::vector<ClearedHour> hours(hours_.size());
    std::vector<CommitmentState> states = market_.initial;
    for (std::size_t t = 0; t < hours.size(); ++t) {
        ClearedHour& hour = hours[t];
        set_outputs(t, priced, hour);
        for (std::size_t i = 0; i < grid_.units.size(); ++i)
            hour.unit_cost.push_back(operation(i, t).cost(states[i], hour.on[i], hour.unit_mw[i]));
        advance(states, hour);
        set_shed_and_surplus(t, priced, hour);
        hour.flow_mw = flows(t, priced);
        set_prices(t, priced, hour);
        hour.holds_reserve = market_.hours[t].reserve_mw > 0;
    }
    return hours;
}

LinearProgram MarketProgram::for_most_reserve() const {
    LinearProgram eased = program_;
    for (std::size_t i = 0; i < eased.variables().size(); ++i) eased.variable(i).cost = 0;
    for (std::size_t t = 0; t < hours_.size(); ++t)
        eased.variable(hours_[t].missing_reserve) = {.cost = static_cast<double>(hours_.size() - t)};
    return eased;
}

std::vector<double> MarketProgram::reserves_mw(std::size_t t, const ProgramSolution& solution) const {
    ClearedHour hour;
    set_outputs(t, solution, hour);
    std::vector<double> held_mw(grid_.units.size());
    for (const auto& [i, hours] : committed_units_) {
        if (const auto reserve = hours[t].reserve) held_mw[i] = solution.values[*reserve];
    }
    for (const std::size_t i : free_units_) held_mw[i] = most_mw(operation(i, t)) - hour.unit_mw[i];
    return held_mw;
}

}  // namespace meritsweep::two_settlement
