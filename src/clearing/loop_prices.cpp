#include "clearing/loop_prices.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "numerics/statistics.hpp"

namespace meritsweep::clearing {
namespace {

/// The cheapest way to serve one MW less of the load, in some hours, from where a solution stands. Each of
/// its duals supports that solution too, unless a variable has to move further than it may.
class Retreat {
public:
    Retreat(const Market& market, const StagedProgram& program, const StagedSolution& solution)
        : buses_(market.zones.size()),
          first_cycle_(buses_ + market.stores.size()),
          rows_(program.right_sides.size() - market.stores.size()) {
        find_hours(program, solution);
        program_ = {.periods = hours_.size(),
                    .right_sides = std::vector<Hourly>(rows_, Hourly(hours_.size()))};
        if (hours_.empty()) return;
        for (std::size_t j = 0; j < program.variables.size(); ++j)
            add_move(program.variables[j], solution.values[j], solution);
        weigh_buses(program, solution);
    }

    void improve(StagedSolution& solution) const {
        constexpr int most_iterations = 60;
        if (hours_.empty()) return;
        const StagedSolution retreat = solve(program_, most_iterations);
        for (std::size_t i = 0; i < hours_.size() && retreat.converged; ++i) {
            double saving = 0;
            double size = 1;
            for (std::size_t bus = 0; bus < buses_; ++bus) {
                saving -=
                    program_.right_sides[bus][i] * (solution.duals[bus][hours_[i]] - retreat.duals[bus][i]);
                size -= program_.right_sides[bus][i] * std::abs(retreat.duals[bus][i]);
            }
            if (saving <= 1e-6 * size || !supports(retreat, i, 1e-6 * size)) continue;
            for (std::size_t row = 0; row < rows_; ++row)
                solution.duals[row < buses_ ? row : row - buses_ + first_cycle_][hours_[i]] =
                    retreat.duals[row][i];
        }
    }

private:
    static constexpr double furthest_mw = 1000;

    /// Those in which a line of some loop is full.
    void find_hours(const StagedProgram& program, const StagedSolution& solution) {
        std::vector<bool> is_full(program.periods);
        for (std::size_t j = 0; j < program.variables.size(); ++j) {
            const auto& flow = program.variables[j];
            if (flow.terms.back().row < first_cycle_) continue;
            for (std::size_t t = 0; t < program.periods; ++t) {
                if (solution.values[j][t] <= flow.lower[t] || solution.values[j][t] >= flow.upper[t])
                    is_full[t] = true;
            }
        }
        for (std::size_t t = 0; t < program.periods; ++t) {
            if (is_full[t]) hours_.push_back(t);
        }
    }

    void add_move(const StagedProgram::Variable& variable, const Hourly& values,
                  const StagedSolution& solution) {
        StagedProgram::Variable move{.curvature = Hourly(hours_.size())};
        for (const std::size_t t : hours_) {
            move.lower.push_back(values[t] > variable.lower[t] ? -furthest_mw : 0);
            move.upper.push_back(values[t] < variable.upper[t] ? furthest_mw : 0);
            move.cost.push_back(variable.cost[t] + variable.curvature[t] * values[t]);
        }
        for (const auto [row, coefficient] : variable.terms) {
            if (row < buses_ || row >= first_cycle_) {
                move.terms.push_back({row < buses_ ? row : row - first_cycle_ + buses_, coefficient});
                continue;
            }
            for (std::size_t i = 0; i < hours_.size(); ++i)
                move.cost[i] -= coefficient * solution.duals[row][hours_[i]];
        }
        if (!move.terms.empty() && move.lower != move.upper) program_.variables.push_back(std::move(move));
    }

    /// By what each takes out: its net load, and whatever is bought there.
    void weigh_buses(const StagedProgram& program, const StagedSolution& solution) {
        for (std::size_t i = 0; i < hours_.size(); ++i) {
            std::vector<double> taken_mw(buses_);
            for (std::size_t bus = 0; bus < buses_; ++bus)
                taken_mw[bus] = program.right_sides[bus][hours_[i]];
            for (std::size_t j = 0; j < program.variables.size(); ++j) {
                const auto& terms = program.variables[j].terms;
                if (terms.size() == 1 && terms[0].row < buses_ && terms[0].coefficient < 0)
                    taken_mw[terms[0].row] += solution.values[j][hours_[i]];
            }
            for (double& mw : taken_mw) mw = std::max(mw, 0.0);
            const std::vector<double> less_mw = shared_out(std::ranges::max(taken_mw) > 0 ? -1 : 0, taken_mw);
            for (std::size_t bus = 0; bus < buses_; ++bus) program_.right_sides[bus][i] = less_mw[bus];
        }
    }

    /// Whether at those duals no variable would gain by moving.
    bool supports(const StagedSolution& retreat, std::size_t i, double tolerance) const {
        return std::ranges::all_of(program_.variables, [&](const StagedProgram::Variable& move) {
            double gain = -move.cost[i];
            for (const auto [row, coefficient] : move.terms) gain += coefficient * retreat.duals[row][i];
            return (move.upper[i] == 0 || gain <= tolerance) && (move.lower[i] == 0 || gain >= -tolerance);
        });
    }

    std::size_t buses_;
    std::size_t first_cycle_;  ///< Among the market's rows. Here there are none for stores.
    std::size_t rows_;
    std::vector<std::size_t> hours_;
    StagedProgram program_;
};

}  // namespace

void lower_prices_round_loops(const Market& market, const StagedProgram& program, StagedSolution& solution) {
    Retreat(market, program, solution).improve(solution);
}

}  // namespace meritsweep::clearing
