#include "models/oligopoly/solver.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "models/oligopoly/marginal_unit.hpp"
#include "models/oligopoly/risk.hpp"

namespace meritsweep::oligopoly {
namespace {

/// What each hour's own variance adds to that of the window's Bertrand price.
std::vector<double> own_variances(const Stack& stack, HourRange window, const PaddedMatrix& survival) {
    std::vector<double> variances = stack.market.load_weights(window);
    for (std::size_t i = 0; i < variances.size(); ++i) {
        const double weight = variances[i];
        variances[i] =
            weight * weight *
            moments_of(stack.ladder.costs, position_probabilities(survival[i])).variance.value_or(0);
    }
    return variances;
}

/// Leaving out covariances below ε moves a variance by less than ε times the square of the prices' range.
/// This ε keeps that within 0.1% of the hours' own share of the Bertrand variance.
double negligible_covariance(const Stack& stack, HourRange window, const PaddedMatrix& survival) {
    double range = 0;
    for (std::size_t j = 2; j < stack.ladder.costs.size(); ++j)
        range += std::abs(stack.ladder.costs[j] - stack.ladder.costs[j - 1]);
    const std::vector<double> own = own_variances(stack, window, survival);
    const double share = range > 0 ? std::accumulate(own.begin(), own.end(), 0.0) / (range * range) : 1;
    return std::clamp(1e-3 * share, 1e-18, 1e-6);
}

/// Whether the hours' own variances are off by at most this share in all. Errors of opposite sign add up.
bool variances_agree(const std::vector<double>& exact, const std::vector<double>& expanded, double share) {
    double slack = 0;
    for (std::size_t i = 0; i < exact.size(); ++i)
        slack += share * exact[i] - std::abs(expanded[i] - exact[i]);
    return slack >= 0;
}

/// Whether the expansion gets the single hours right, which is the best sign that it gets pairs right too.
bool expansion_fits(const Stack& stack, HourRange window, const PaddedMatrix& exact) {
    // A wide load hides a few units in single hours, but not the outages that link the hours.
    constexpr std::size_t fewest_units = 20;
    if (stack.units.size() < fewest_units) return false;
    const PaddedMatrix expanded = survival_by_edgeworth(stack.market, window, Terms::all);
    for (std::size_t i = 0; i < exact.rows(); ++i) {
        for (std::size_t j = 0; j < exact.columns(); ++j) {
            if (std::abs(expanded[i][j] - exact[i][j]) > 0.002) return false;
        }
    }
    const std::vector<double> variances = own_variances(stack, window, exact);
    if (!variances_agree(variances, own_variances(stack, window, expanded), 0.005)) return false;
    // The pairs have fewer terms, which matters where a dear backstop puts the variance in the far tail.
    const PaddedMatrix margins = survival_by_edgeworth(stack.market, window, Terms::to_skewness);
    return variances_agree(variances, own_variances(stack, window, margins), 0.01);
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
    return basis.step_mw > 0 ? std::string_view("rounded") : shared::method.name_of(basis.method);
}

Solver::Solver(const Scenario& scenario)
    : method(scenario[shared::method]),
      samples(static_cast<std::size_t>(scenario[shared::samples])),
      seed(static_cast<std::uint64_t>(scenario[shared::seed])) {
    if (const auto millions = scenario[exact_work]) most_exact_work = *millions * 1e6;
}

CovarianceSource choose_covariances(const Stack& stack, const Solver& solver, HourRange window,
                                    const PaddedMatrix& survival, const PairWalk& walk) {
    const auto expansion = [&](bool is_doubtful) -> CovarianceSource {
        return {std::make_unique<ExpandedCovariances>(stack, window,
                                                      negligible_covariance(stack, window, survival)),
                {.method = Method::edgeworth, .is_doubtful = is_doubtful}};
    };
    if (solver.method != Method::exact) return expansion(false);
    bool any_pairs = false;
    walk([&](AlikePairs /*pairs*/) { any_pairs = true; });
    if (!any_pairs) return {std::make_unique<NoCovariances>()};

    const bool fits = expansion_fits(stack, window, survival);
    const double most_work = solver.most_exact_work.value_or(fits ? 1e8 : 3e9);
    for (const double step_mw : fits ? std::vector<double>{0} : steps_to_try(stack)) {
        std::optional<TwoHourTable> table = ExactCovariances::plan(stack, window, step_mw);
        if (!table) continue;
        double work = 0;
        walk([&](AlikePairs pairs) { work += ExactCovariances::work(stack, *table, pairs); });
        if (work > most_work) continue;
        return {std::make_unique<ExactCovariances>(stack, window, std::move(*table)), {.step_mw = step_mw}};
    }
    return expansion(!fits);
}

}  // namespace meritsweep::oligopoly
