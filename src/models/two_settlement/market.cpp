#include "models/two_settlement/market.hpp"

#include <algorithm>
#include <cmath>
#include <map>
#include <numeric>

#include "core/error.hpp"
#include "models/two_settlement/unit_constraints.hpp"

namespace meritsweep::two_settlement {
namespace {

using Terms = LinearProgram::Terms;

double value_of(const Terms& terms, const ProgramSolution& solution) {
    double sum = 0;
    for (const auto& term : terms) sum += term.factor * solution.values[term.variable];
    return sum;
}

double dot(const std::vector<double>& first, const std::vector<double>& second) {
    return std::inner_product(first.begin(), first.end(), second.begin(), 0.0);
}

ProgramSolution required(ProgramSolution solution) {
    if (solution.solved()) return solution;
    throw EvaluationError(
        solution.status == ProgramSolution::Status::infeasible
            ? "no schedule is feasible. Load can be shed, so either the units that must stay "
              "on make more than the load or the lines can take, or the reserve cannot be met"
            : "no schedule was found within max_nodes; raise it");
}

/// A market as a program. Few lines ever bind, so a line's limit enters only once a solution has come near
/// it.
class MarketProgram {
public:
    MarketProgram(const Grid& grid, const Market& market) : grid_(grid), market_(market) {
        for (std::size_t i = 0; i < grid.units.size(); ++i)
            units_.push_back(add_unit(program_, grid, market, i));
        for (std::size_t t = 0; t < market.hours.size(); ++t) add_hour(t);
        add_counts_of_like_units();
    }

    const LinearProgram& program() const { return program_; }

    bool is_whole(const ProgramSolution& solution) const {
        return std::ranges::all_of(units_, [&](const auto& hours) {
            return std::ranges::all_of(hours, [&](const UnitVariables& unit) {
                return std::abs(solution.values[unit.on] - std::round(solution.values[unit.on])) < 1e-7 &&
                       std::ranges::all_of(unit.jumps, [&](const Jump& jump) {
                           return !is_needed(jump, solution) || solution.values[jump.variable] > 1 - 1e-7;
                       });
            });
        });
    }

    LinearProgram with_commitment_of(const ProgramSolution& solution) const {
        LinearProgram fixed = program_;
        for (const auto& hours : units_) {
            for (const auto& unit : hours) {
                for (const std::size_t variable : {unit.on, unit.start, unit.stop}) {
                    fixed.fix(variable, std::round(solution.values[variable]));
                }
                for (const Jump& jump : unit.jumps)
                    fixed.fix(jump.variable, is_needed(jump, solution) ? 1 : 0);
            }
        }
        return fixed;
    }

    /// Equations 4 and 5, for the lines that `solution` loads heavily. True if it overloads any of them.
    bool limit_busy_lines(const ProgramSolution& solution) {
        constexpr double busy_share = 0.95;
        bool overloaded = false;
        for (std::size_t t = 0; t < hours_.size(); ++t) {
            const std::vector<double> flow_mw = flows(t, solution);
            for (std::size_t line = 0; line < flow_mw.size(); ++line) {
                const double capacity_mw = grid_.lines[line].capacity_mw;
                if (std::abs(flow_mw[line]) < busy_share * capacity_mw || hours_[t].line_rows.contains(line))
                    continue;
                overloaded = overloaded || std::abs(flow_mw[line]) > capacity_mw + 1e-6;
                limit_line(t, line);
            }
        }
        return overloaded;
    }

    Clearing clearing(const ProgramSolution& priced, double bound) const {
        Clearing cleared{.objective = priced.objective, .bound = std::min(bound, priced.objective)};
        std::vector<CommitmentState> states = market_.initial;
        for (std::size_t t = 0; t < hours_.size(); ++t) {
            ClearedHour& hour = cleared.hours.emplace_back();
            for (std::size_t i = 0; i < units_.size(); ++i) {
                const bool on = priced.values[units_[i][t].on] > 0.5;
                hour.on.push_back(on);
                hour.unit_mw.push_back(on ? grid_.operation(i, market_.first_hour).min_mw +
                                                value_of(units_[i][t].above_min, priced)
                                          : 0);
                hour.unit_cost.push_back(
                    grid_.operation(i, market_.first_hour + t).cost(states[i], on, hour.unit_mw.back()));
            }
            advance(states, hour);
            for (const auto& offer : hours_[t].plants) hour.plant_mw.push_back(value_of(offer, priced));
            for (std::size_t bus = 0; bus < grid_.buses; ++bus) {
                hour.shed_mw.push_back(priced.values[hours_[t].shed[bus]]);
                hour.served_mw.push_back(market_.hours[t].load_mw[bus] - hour.shed_mw.back());
            }
            hour.flow_mw = flows(t, priced);
            set_prices(t, priced, hour);
        }
        return cleared;
    }

private:
    struct Hour {
        std::vector<Terms> supply;  ///< By bus, with shed load.
        std::vector<Terms> plants;
        std::vector<std::size_t> shed;
        std::size_t balance_row = 0;
        std::map<std::size_t, std::size_t> line_rows;
    };

    bool is_needed(const Jump& jump, const ProgramSolution& solution) const {
        const auto terms = program_.terms(jump.ramp_row);
        return value_of({terms.begin(), terms.end() - 1}, solution) >
               program_.rows()[jump.ramp_row].upper + 1e-5;
    }

    void add_hour(std::size_t t) {
        const MarketHour& offered = market_.hours[t];
        Hour& hour = hours_.emplace_back(Hour{.supply = std::vector<Terms>(grid_.buses)});
        const auto supply = [&](std::size_t bus, const Terms& terms) {
            hour.supply[bus].insert(hour.supply[bus].end(), terms.begin(), terms.end());
        };
        Terms reserves;
        for (std::size_t i = 0; i < units_.size(); ++i) {
            const UnitVariables& unit = units_[i][t];
            supply(grid_.units[i].bus, {{unit.on, grid_.operation(i, market_.first_hour).min_mw}});
            supply(grid_.units[i].bus, unit.above_min);
            if (unit.reserve) reserves.push_back({*unit.reserve, 1});
        }
        for (std::size_t i = 0; i < grid_.plant_buses.size(); ++i) {
            Terms& offer = hour.plants.emplace_back();
            for (const auto& segment : offered.offers[i]) {
                offer.push_back({program_.add({.upper = segment.width_mw, .cost = segment.price}), 1});
            }
            supply(grid_.plant_buses[i], offer);
        }
        Terms all;
        double load_mw = 0;
        for (std::size_t bus = 0; bus < grid_.buses; ++bus) {
            hour.shed.push_back(
                program_.add({.upper = std::max(offered.load_mw[bus], 0.0), .cost = grid_.shed_price}));
            supply(bus, {{hour.shed.back(), 1}});
            all.insert(all.end(), hour.supply[bus].begin(), hour.supply[bus].end());
            load_mw += offered.load_mw[bus];
        }
        hour.balance_row = program_.add(all, {load_mw, load_mw, true});
        program_.add(reserves, {.lower = offered.reserve_mw});
    }

    /// Branching on one of many like units only moves the fraction to its neighbour. Branching on how
    /// many of them are on settles it.
    void add_counts_of_like_units() {
        std::map<std::pair<double, double>, std::vector<std::size_t>> by_size;
        for (std::size_t i = 0; i < units_.size(); ++i) {
            if (market_.fixed[i].empty())
                by_size[{grid_.operation(i, market_.first_hour).min_mw,
                         grid_.operation(i, market_.first_hour).max_mw}]
                    .push_back(i);
        }
        for (const auto& [size, like] : by_size) {
            for (std::size_t t = 0; like.size() > 1 && t < hours_.size(); ++t) {
                const auto most = static_cast<double>(like.size());
                Terms count{{program_.add({.upper = most, .whole = true, .branch_first = true}), -1}};
                for (const std::size_t i : like) count.push_back({units_[i][t].on, 1});
                program_.add(count, {0, 0});
            }
        }
    }

    void limit_line(std::size_t t, std::size_t line) {
        const std::vector<double>& factors = grid_.shift_factors[line];
        Terms flow;
        for (std::size_t bus = 0; bus < grid_.buses; ++bus) {
            for (const auto& term : hours_[t].supply[bus])
                flow.push_back({term.variable, term.factor * factors[bus]});
        }
        const double of_load_mw = dot(factors, market_.hours[t].load_mw);
        const double capacity_mw = grid_.lines[line].capacity_mw;
        hours_[t].line_rows[line] =
            program_.add(flow, {of_load_mw - capacity_mw, of_load_mw + capacity_mw, true});
    }

    std::vector<double> flows(std::size_t t, const ProgramSolution& solution) const {
        std::vector<double> injection_mw;
        for (std::size_t bus = 0; bus < grid_.buses; ++bus) {
            injection_mw.push_back(value_of(hours_[t].supply[bus], solution) - market_.hours[t].load_mw[bus]);
        }
        std::vector<double> flow_mw(grid_.lines.size());
        std::ranges::transform(grid_.shift_factors, flow_mw.begin(),
                               [&](const auto& factors) { return dot(factors, injection_mw); });
        return flow_mw;
    }

    void set_prices(std::size_t t, const ProgramSolution& priced, ClearedHour& hour) const {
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
        for (double& price : hour.price) price = std::round(price * 1e9) / 1e9 + 0.0;
    }

    const Grid& grid_;
    const Market& market_;
    LinearProgram program_;
    std::vector<std::vector<UnitVariables>> units_;  ///< By unit and hour.
    std::vector<Hour> hours_;
};

}  // namespace

std::vector<CommitmentState> Grid::initial_states() const {
    std::vector<CommitmentState> states(units.size());
    std::ranges::transform(*operations.front(), states.begin(), &Operation::initial);
    return states;
}

double Clearing::gap() const {
    const double distance = objective - bound;
    const double size = std::max(std::abs(objective), std::abs(bound));
    return distance > 1e-9 * size ? distance / size : 0;
}

Clearing clear(const Grid& grid, const Market& market, const SearchLimits& limits) {
    MarketProgram problem(grid, market);
    ProgramSolution committed = required(solve_relaxation(problem.program()));
    while (problem.limit_busy_lines(committed)) committed = required(solve_relaxation(problem.program()));
    if (!problem.is_whole(committed)) committed = required(solve_mixed_integer(problem.program(), limits));
    ProgramSolution priced = required(solve_relaxation(problem.with_commitment_of(committed)));
    while (problem.limit_busy_lines(priced)) {
        // More limits leave the bound valid, so a commitment that is still within the gap can stay.
        const double allowed = committed.bound + limits.relative_gap * std::abs(committed.bound);
        priced = solve_relaxation(problem.with_commitment_of(committed));
        if (priced.solved() && priced.objective <= allowed) continue;
        committed = required(solve_mixed_integer(problem.program(), limits));
        priced = required(solve_relaxation(problem.with_commitment_of(committed)));
    }
    return problem.clearing(priced, committed.bound);
}

void advance(std::vector<CommitmentState>& states, const ClearedHour& hour) {
    for (std::size_t i = 0; i < states.size(); ++i) states[i] = states[i].after(hour.on[i], hour.unit_mw[i]);
}

}  // namespace meritsweep::two_settlement
