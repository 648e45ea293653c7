#include "models/oligopoly/solver.hpp"

#include <algorithm>
#include <cmath>

#include "models/oligopoly/expansion_fit.hpp"

namespace meritsweep::oligopoly {
namespace {

/// Leaving out covariances below ε moves a variance by less than ε times the square of the prices' range.
/// This ε keeps that within 0.1% of the hours' own share of the Bertrand variance.
double negligible_covariance(const Stack& stack, HourRange window, const PaddedMatrix& survival) {
    double range = 0;
    for (std::size_t j = 2; j < stack.ladder.costs.size(); ++j)
        range += std::abs(stack.ladder.costs[j] - stack.ladder.costs[j - 1]);
    const std::vector<double> weights = stack.market.load_weights(window);
    double own = 0;
    for (std::size_t i = 0; i < weights.size(); ++i)
        own += weights[i] * weights[i] * bertrand_variance(stack.market, window.begin + i, survival[i]);
    const double share = range > 0 ? own / (range * range) : 1;
    return std::clamp(1e-3 * share, 1e-18, 1e-6);
}

/// No rounding, and then round steps of up to a tenth of the size of the unit that a typical MW belongs to.
std::vector<double> steps_to_try(const Stack& stack) {
    // A unit that is larger than any load is never rounded to any effect.
    const double highest_mw = stack.market.load.highest_mw(load_reach_sd);
    double squares = 0;
    double total_mw = 0;
    for (const Unit& unit : stack.units) {
        if (unit.capacity_mw > highest_mw) continue;
        squares += unit.capacity_mw * unit.capacity_mw;
        total_mw += unit.capacity_mw;
    }
    std::vector<double> steps_mw{0};
    for (const double step_mw : {0.01, 0.02, 0.05, 0.1, 0.2, 0.5, 1.0, 2.0, 5.0, 10.0, 25.0, 50.0, 100.0}) {
        if (10 * step_mw * total_mw <= squares) steps_mw.push_back(step_mw);
    }
    return steps_mw;
}

/// Stands in for a two-hour distribution where no two hours depend on each other.
class NoCovariances final : public PairCovariances {
public:
    void add(AlikePairs /*pairs*/, PaddedMatrix& /*sum*/) override {}
};

}  // namespace

std::string_view to_text(const Basis& basis) {
    if (basis.is_of_scores) return "normal_scores";
    return basis.step_mw > 0 ? std::string_view("rounded") : shared::method.name_of(basis.method);
}

Solver::Solver(const Scenario& scenario)
    : method(scenario[shared::method]),
      samples(static_cast<std::size_t>(scenario[shared::samples])),
      seed(static_cast<std::uint64_t>(scenario[shared::seed])) {
    if (const auto millions = scenario[exact_work]) most_exact_work = *millions * 1e6;
}

CovarianceChoice choose_covariances(const Stack& stack, const Solver& solver, HourRange window,
                                    const PaddedMatrix& survival, const PairWalk& walk) {
    if (solver.method != Method::exact) return {{.method = Method::edgeworth}};
    double calls = 0;
    walk([&](AlikePairs /*pairs*/) { ++calls; });
    if (calls == 0) return {};

    const bool fits = expansion_fits(stack.market, window, survival);
    const double most_work = solver.most_exact_work.value_or(fits ? 1e8 : 3e9);
    for (const double step_mw : fits ? std::vector<double>{0} : steps_to_try(stack)) {
        std::optional<TwoHourTable> table = ExactCovariances::plan(stack, window, step_mw, most_work / calls);
        if (!table) continue;
        double work = 0;
        walk([&](AlikePairs pairs) { work += ExactCovariances::work(stack, *table, pairs); });
        if (work <= most_work) return {{.step_mw = step_mw}, std::move(table)};
    }
    return {{.method = Method::edgeworth, .is_doubtful = !fits}};
}

std::unique_ptr<PairCovariances> pair_covariances(const Stack& stack, HourRange window,
                                                  const PaddedMatrix& survival, CovarianceChoice choice) {
    if (choice.table) return std::make_unique<ExactCovariances>(stack, window, std::move(*choice.table));
    if (choice.basis.method == Method::exact) return std::make_unique<NoCovariances>();
    return std::make_unique<ExpandedCovariances>(stack, window,
                                                 negligible_covariance(stack, window, survival));
}

}  // namespace meritsweep::oligopoly
