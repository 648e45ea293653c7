#include "numerics/linear/ties.hpp"

#include <algorithm>
#include <cmath>
#include <map>
#include <numeric>
#include <set>
#include <utility>

#include "core/error.hpp"

// By complementary slackness, one optimum describes them all: its duals say which variables and rows no
// optimum can move, and its values say which duals no optimum can use.

namespace meritsweep::linear {
namespace {

using Terms = LinearProgram::Terms;
constexpr double unlimited = LinearProgram::unlimited;

/// Costs closer than this, in the solver's unit, are equal.
constexpr double equal_costs = 1e-8;

/// In multiples of a vast unit, such as a range of 1e9 MW, a distance and its duals are too small for the
/// solver to tell from 0. A part with one has its units scaled down, so that the largest is `scaled_unit`.
constexpr double vast_unit = 16384;
constexpr double scaled_unit = 1024;

/// Sets of variables that have nothing to do with each other: in a market, mostly its hours.
class Parts {
public:
    explicit Parts(std::size_t variables) : parent_(variables) {
        std::iota(parent_.begin(), parent_.end(), 0);
    }

    std::size_t of(std::size_t variable) {
        while (parent_[variable] != variable) variable = parent_[variable] = parent_[parent_[variable]];
        return variable;
    }

    void join(std::span<const LinearProgram::Term> terms) {
        for (const auto& term : terms) parent_[of(term.variable)] = of(terms.front().variable);
    }

private:
    std::vector<std::size_t> parent_;
};

/// A set of optima, as the solutions of a program without costs, and one of them.
class Optima {
public:
    /// The rows are widened by whatever rounding keeps `point` outside them.
    Optima(LinearProgram program, std::vector<double> point)
        : program_(std::move(program)), point_(std::move(point)) {
        widen_to_point();
    }

    /// Narrows the set, until it has one value for each of the distances.
    void shorten(std::vector<Distance> distances) {
        while (!distances.empty()) {
            const auto reduced = reduce(program_, program_.variables());
            if (!reduced) fail();
            distances = settle_longest(*reduced, std::move(distances));
        }
    }

    const std::vector<double>& point() const { return point_; }

private:
    /// A distance that can still change, as two rows that hold it below its part's longest.
    struct Open {
        Distance whole;
        Terms terms;
        double origin = 0;
        std::size_t part = 0;
        double unit = 1;  ///< The whole distance's, in the scale of its part's longest.
        std::size_t longest = 0;
        std::size_t first_row = 0;

        bool is_vast() const { return whole.unit > vast_unit; }
    };

    [[noreturn]] static void fail() { throw EvaluationError("Clp could not choose among equal optima"); }

    void widen_to_point() {
        for (std::size_t i = 0; i < program_.rows().size(); ++i) {
            const double level = value_of(program_.terms(i), point_);
            LinearProgram::Row& row = program_.row(i);
            row = row.lower == row.upper
                      ? LinearProgram::Row{level, level}
                      : LinearProgram::Row{std::min(row.lower, level), std::max(row.upper, level)};
        }
    }

    /// Makes the longest distance of each part as short as it can be, and holds those that cannot be shorter
    /// than that. Gives the others.
    std::vector<Distance> settle_longest(const Reduced& reduced, std::vector<Distance> distances) {
        std::vector<Open> open;
        Terms terms;
        for (Distance& distance : distances) {
            const double origin = distance.origin - reduced.split(distance.terms, terms);
            if (!terms.empty()) open.push_back({std::move(distance), terms, origin});
        }
        if (open.empty()) return {};

        Parts parts(reduced.program.variables().size());
        for (std::size_t i = 0; i < reduced.program.rows().size(); ++i) parts.join(reduced.program.terms(i));
        for (const Open& distance : open) parts.join(distance.terms);
        for (Open& distance : open) distance.part = parts.of(distance.terms.front().variable);

        std::vector<Distance> unsettled = take_short_vast(reduced, parts, open);
        const std::size_t all = unsettled.size() + open.size();
        const ProgramSolution solution = solve_round(reduced, parts, open);
        for (std::size_t i = 0; i < reduced.kept_variables.size(); ++i) {
            const std::size_t variable = reduced.kept_variables[i];
            point_[variable] = within_bounds(program_.variables()[variable], solution.values[i]);
        }
        widen_to_point();

        for (Open& distance : open) {
            // Its share in what keeps the longest from being shorter. A part's shares add up to 1.
            const double share =
                distance.unit * (solution.duals[distance.first_row + 1] - solution.duals[distance.first_row]);
            if (share > 1e-6 || solution.values[distance.longest] == 0) {
                const double level = value_of(distance.whole.terms, point_);
                program_.add(distance.whole.terms, {level, level});
            } else {
                unsettled.push_back(std::move(distance.whole));
            }
        }
        if (unsettled.size() == all) fail();
        return unsettled;
    }

    /// Takes a part's distances with vast units out of `open`, if they are short enough without being asked.
    /// The longest is then another, whose scaled unit would be too small for the solver to pivot on.
    std::vector<Distance> take_short_vast(const Reduced& reduced, Parts& parts,
                                          std::vector<Open>& open) const {
        std::vector<Open> others;
        if (std::ranges::any_of(open, &Open::is_vast))
            std::ranges::remove_copy_if(open, std::back_inserter(others), &Open::is_vast);
        if (others.empty()) return {};

        const ProgramSolution solution = solve_round(reduced, parts, others);
        std::map<std::size_t, double> longest_of_part;
        for (const Open& distance : others)
            longest_of_part[distance.part] = solution.values[distance.longest];
        std::set<std::size_t> led_by_vast;
        for (const Open& distance : open) {
            const double length = std::abs(value_of(distance.terms, solution.values) - distance.origin);
            if (distance.is_vast() && length >= longest_of_part[distance.part] * distance.whole.unit)
                led_by_vast.insert(distance.part);
        }
        std::vector<Distance> taken;
        for (Open& distance : std::exchange(open, {})) {
            if (distance.is_vast() && !led_by_vast.contains(distance.part)) {
                taken.push_back(std::move(distance.whole));
            } else {
                open.push_back(std::move(distance));
            }
        }
        return taken;
    }

    /// Minimises each part's longest distance. Parts without one stay where they are.
    ProgramSolution solve_round(const Reduced& reduced, Parts& parts, std::vector<Open>& open) const {
        std::map<std::size_t, double> scale_of_part;
        for (const Open& distance : open) {
            double& scale = scale_of_part[distance.part];
            scale = std::max(scale, distance.is_vast() ? distance.whole.unit / scaled_unit : 1);
        }

        LinearProgram round = reduced.program;
        std::map<std::size_t, std::size_t> longest_of_part;
        for (Open& distance : open) {
            const auto [longest, is_new] = longest_of_part.try_emplace(distance.part);
            if (is_new) longest->second = round.add({.cost = 1});
            distance.longest = longest->second;
            distance.unit = distance.whole.unit / scale_of_part[distance.part];
            distance.terms.push_back({distance.longest, -distance.unit});
            distance.first_row = round.add(distance.terms, {-unlimited, distance.origin, true});
            distance.terms.back().factor = distance.unit;
            round.add(distance.terms, {distance.origin, unlimited, true});
        }
        for (std::size_t i = 0; i < reduced.kept_variables.size(); ++i) {
            if (!longest_of_part.contains(parts.of(i))) round.fix(i, point_[reduced.kept_variables[i]]);
        }
        ProgramSolution solution = solve_relaxation(round);
        if (!solution.solved()) fail();
        return solution;
    }

    LinearProgram program_;
    std::vector<double> point_;
};

bool lies_on(double value, double limit) {
    return std::abs(value - limit) <= bound_tolerance;
}

}  // namespace

void break_ties_of_values(const Reduced& reduced, const TieRule& rule, Vertex& vertex) {
    LinearProgram optimal = reduced.program;
    for (std::size_t i = 0; i < optimal.variables().size(); ++i) {
        optimal.variable(i).cost = 0;
        optimal.variable(i).whole = false;
        if (std::abs(vertex.reduced_costs[i]) > equal_costs) optimal.fix(i, vertex.values[i]);
    }
    for (std::size_t i = 0; i < optimal.rows().size(); ++i) {
        const double level = value_of(optimal.terms(i), vertex.values);
        if (std::abs(vertex.duals[i]) > equal_costs) optimal.row(i) = {level, level};
    }
    Optima optima(std::move(optimal), vertex.values);
    Terms open;
    for (const auto& group : rule) {
        std::vector<Distance> distances;
        for (const Distance& distance : group) {
            const double origin = distance.origin - reduced.split(distance.terms, open);
            if (!open.empty()) distances.push_back({open, origin, distance.unit});
        }
        optima.shorten(std::move(distances));
    }
    vertex.values = optima.point();
}

void break_ties_of_duals(const Reduced& reduced, const TieRule& rule, Vertex& vertex) {
    const LinearProgram& program = reduced.program;
    LinearProgram optimal;  // With a variable for each row, and a row for each variable.
    std::vector<Terms> columns(program.variables().size());
    for (std::size_t i = 0; i < program.rows().size(); ++i) {
        const double level = value_of(program.terms(i), vertex.values);
        const LinearProgram::Row& row = program.rows()[i];
        const bool is_equation = row.lower == row.upper;
        Variable dual{-unlimited, unlimited};
        if (!is_equation && !lies_on(level, row.upper)) dual.lower = std::min(vertex.duals[i], 0.0);
        if (!is_equation && !lies_on(level, row.lower)) dual.upper = std::max(vertex.duals[i], 0.0);
        optimal.add(dual);
        for (const auto& [variable, factor] : program.terms(i)) columns[variable].push_back({i, factor});
    }
    for (std::size_t i = 0; i < columns.size(); ++i) {
        const Variable& variable = program.variables()[i];
        const double cost = variable.cost / vertex.cost_unit;
        LinearProgram::Row worth;
        if (!lies_on(vertex.values[i], variable.lower)) worth.lower = cost;
        if (!lies_on(vertex.values[i], variable.upper)) worth.upper = cost;
        optimal.add(columns[i], worth);
    }
    Optima optima(std::move(optimal), vertex.duals);
    for (std::vector<Distance> distances : rule) {
        for (Distance& distance : distances) {
            distance.origin /= vertex.cost_unit;
            for (auto& term : distance.terms) {
                term.variable = static_cast<std::size_t>(
                    std::ranges::lower_bound(reduced.kept_rows, term.variable) - reduced.kept_rows.begin());
            }
        }
        optima.shorten(std::move(distances));
    }
    vertex.duals = optima.point();
}

}  // namespace meritsweep::linear
