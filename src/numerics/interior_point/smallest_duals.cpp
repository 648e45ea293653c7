#include <algorithm>
#include <cmath>
#include <cstdint>
#include <queue>
#include <span>
#include <tuple>

#include "numerics/interior_point/staged_program.hpp"

namespace meritsweep {
namespace {

/// A variable's place in a row. A stock's second place is one period late.
struct End {
    std::size_t row = 0;
    double coefficient = 0;
    std::size_t lag = 0;
};

/// A variable, seen from one of its rows. `to.coefficient` is 0 if it is in no other.
struct Arc {
    std::size_t variable = 0;
    End from;
    End to;
};

std::vector<std::vector<Arc>> arcs_by_row(const StagedProgram& program, std::size_t network_rows) {
    std::vector<std::vector<Arc>> arcs(network_rows);
    for (std::size_t j = 0; j < program.variables.size(); ++j) {
        const auto& terms = program.variables[j].terms;
        if (terms.front().row >= network_rows) continue;
        const End first{terms.front().row, terms.front().coefficient};
        End second{first.row};
        if (terms.size() > 1 && terms[1].row < network_rows) second = {terms[1].row, terms[1].coefficient};
        if (program.variables[j].is_stock) second = {first.row, 1, 1};
        arcs[first.row].push_back({j, first, second});
        if (second.coefficient != 0) arcs[second.row].push_back({j, second, first});
    }
    return arcs;
}

/// Sets the duals of one sign to 0, then pushes each out again only as far as complementary slackness
/// demands, and never past where it was. In a network each such push only calls for others of its kind,
/// so this is a longest-path problem.
class Shrinking {
public:
    Shrinking(const StagedProgram& program, StagedSolution& solution, std::size_t network_rows, double sign)
        : program_(program),
          values_(solution.values),
          duals_(solution.duals),
          found_(solution.duals),
          pushes_(duals_.size(), std::vector<std::uint8_t>(program.periods)),
          network_rows_(network_rows),
          sign_(sign) {}

    void run(const std::vector<std::vector<Arc>>& arcs) {
        for (auto& row : std::span(duals_).first(network_rows_))
            std::ranges::replace_if(
                row, [&](double y) { return sign_ * y > 0; }, 0.0);
        for (std::size_t row = 0; row < arcs.size(); ++row) {
            for (std::size_t t = 0; t < program_.periods; ++t) {
                if (sign_ * found_[row][t] <= 0) continue;
                double needed = 0;
                for (const Arc& arc : arcs[row]) {
                    if (t >= arc.from.lag) needed = std::max(needed, bound(arc, t - arc.from.lag));
                }
                push(row, t, needed);
            }
        }
        while (!pushed_.empty()) {
            const auto [size, row, t] = pushed_.top();
            pushed_.pop();
            if (size != sign_ * duals_[row][t]) continue;
            for (const Arc& arc : arcs[row]) {
                if (arc.to.coefficient == 0 || t < arc.from.lag) continue;
                const std::size_t period = t - arc.from.lag;
                if (period + arc.to.lag == program_.periods) continue;
                push(arc.to.row, period + arc.to.lag, bound({arc.variable, arc.to, arc.from}, period));
            }
        }
    }

private:
    /// What the variable earns in the rows outside the network. Noise would differ round a loop, and push
    /// duals that could all fall together back to where they were, so it counts as 0.
    double paid_outside(const Arc& arc, std::size_t period) const {
        double paid = 0;
        for (const auto& [row, coefficient] : program_.variables[arc.variable].terms) {
            if (row >= network_rows_) paid += coefficient * found_[row][period];
        }
        const double size = std::abs(found_[arc.from.row][period]) + std::abs(found_[arc.to.row][period]);
        return std::abs(paid) > 1e-8 * size ? paid : 0;
    }

    /// The least size that the variable, in that period, allows the dual of the arc's own row.
    double bound(const Arc& arc, std::size_t period) const {
        const auto& variable = program_.variables[arc.variable];
        const double x = values_[arc.variable][period];
        const double room =
            sign_ * arc.from.coefficient > 0 ? x - variable.lower[period] : variable.upper[period] - x;
        if (room <= 0) return 0;
        const double slope =
            variable.cost[period] + variable.curvature[period] * x - paid_outside(arc, period);
        const auto size_given = [&](const std::vector<std::vector<double>>& duals) {
            const double other =
                period + arc.to.lag < program_.periods ? duals[arc.to.row][period + arc.to.lag] : 0;
            return sign_ * (slope - arc.to.coefficient * other) / arc.from.coefficient;
        };
        // An interior point stops just short of its bounds. If the duals found miss this demand by a
        // larger share than that, the variable is really at its bound, and demands nothing. To grant a demand
        // that
        // they all but meet does no harm, whereas a wide variable may be in use at a tiny share of its width.
        const double demanded = size_given(found_);
        const double missed = demanded - sign_ * found_[arc.from.row][period + arc.from.lag];
        const double width = variable.upper[period] - variable.lower[period];
        const bool is_at_bound = room < 1e-4 * width && missed > std::max(room / width, 1e-3) * demanded;
        return is_at_bound ? 0 : size_given(duals_);
    }

    void push(std::size_t row, std::size_t t, double size) {
        const double limit = sign_ * found_[row][t];
        if (limit <= 0 || std::min(size, limit) <= sign_ * duals_[row][t] * (1 + 1e-12)) return;
        // Rounding can close a loop that pushes for ever, a little each time.
        constexpr int most_pushes = 30;
        size = ++pushes_[row][t] < most_pushes ? std::min(size, limit) : limit;
        duals_[row][t] = sign_ * size;
        pushed_.emplace(size, row, t);
    }

    const StagedProgram& program_;
    const std::vector<std::vector<double>>& values_;
    std::vector<std::vector<double>>& duals_;
    std::vector<std::vector<double>> found_;
    std::vector<std::vector<std::uint8_t>> pushes_;
    std::size_t network_rows_;
    double sign_;
    std::priority_queue<std::tuple<double, std::size_t, std::size_t>> pushed_;
};

}  // namespace

void choose_smallest_duals(const StagedProgram& program, StagedSolution& solution, std::size_t network_rows) {
    const auto arcs = arcs_by_row(program, network_rows);
    for (const double sign : {-1.0, 1.0}) Shrinking(program, solution, network_rows, sign).run(arcs);
}

}  // namespace meritsweep
