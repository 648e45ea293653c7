#include "models/oligopoly/solver.hpp"

#include <algorithm>
#include <array>
#include <cmath>

#include "models/oligopoly/marginal_unit.hpp"
#include "models/oligopoly/risk.hpp"

namespace meritsweep::oligopoly {
namespace {

constexpr std::array<std::string_view, 3> method_names{"exact", "edgeworth", "monte_carlo"};

/// What the hours' own variances add to that of the window's Bertrand price.
double own_variance(const Market& market, HourRange window, const PaddedMatrix& survival) {
    const std::vector<double> weights = market.load_weights(window);
    double variance = 0;
    for (std::size_t i = 0; i < weights.size(); ++i) {
        variance += weights[i] * weights[i] *
                    moments_of(market.costs, position_probabilities(survival[i])).variance.value_or(0);
    }
    return variance;
}

/// Leaving out covariances below ε moves a variance by less than ε times the square of the prices' range.
/// This ε keeps that within 0.01% of the hours' own share of the Bertrand variance.
double negligible_covariance(const Market& market, HourRange window, const PaddedMatrix& survival) {
    double range = 0;
    for (std::size_t j = 2; j < market.costs.size(); ++j)
        range += std::abs(market.costs[j] - market.costs[j - 1]);
    const double share = range > 0 ? own_variance(market, window, survival) / (range * range) : 1;
    return std::clamp(1e-4 * share, 1e-18, 1e-7);
}

/// Whether the expansion gets the single hours right, which is the best sign that it gets pairs right too.
bool expansion_fits(const Market& market, HourRange window, const PaddedMatrix& exact) {
    const PaddedMatrix expanded = survival_by_edgeworth(market, window);
    for (std::size_t i = 0; i < exact.rows(); ++i) {
        for (std::size_t j = 0; j < exact.columns(); ++j) {
            if (std::abs(expanded[i][j] - exact[i][j]) > 0.002) return false;
        }
    }
    const double variance = own_variance(market, window, exact);
    return std::abs(own_variance(market, window, expanded) - variance) <= 0.005 * variance;
}

/// Stands in for a two-hour distribution where no two hours depend on each other.
class NoCovariances final : public PairCovariances {
public:
    void add(AlikePairs /*pairs*/, PaddedMatrix& /*sum*/) const override {}
};

}  // namespace

std::string_view to_text(Method method) {
    return method_names.at(static_cast<std::size_t>(method));
}

Solver::Solver(const Parameters& parameters)
    : method(static_cast<Method>(std::ranges::find(method_names, parameters.text("method")) -
                                 method_names.begin())),
      samples(method == Method::monte_carlo ? static_cast<std::size_t>(parameters.whole("samples")) : 0),
      seed(static_cast<std::uint64_t>(parameters.whole("seed"))) {
    if (parameters.has("exact_work")) most_exact_work = parameters.number("exact_work") * 1e6;
}

CovarianceSource choose_covariances(const Market& market, const Solver& solver, HourRange window,
                                    const PaddedMatrix& survival, const PairWalk& walk) {
    if (solver.method == Method::exact) {
        std::optional<TwoHourTable> table = ExactCovariances::plan(market, window);
        bool any_pairs = false;
        double work = 0;
        walk([&](AlikePairs pairs) {
            any_pairs = true;
            if (table) work += ExactCovariances::work(market, *table, pairs);
        });
        if (!any_pairs) return {std::make_unique<NoCovariances>(), Method::exact};
        const double most_work =
            solver.most_exact_work.value_or(expansion_fits(market, window, survival) ? 1e8 : 1e10);
        if (table && work <= most_work) {
            return {std::make_unique<ExactCovariances>(market, window, std::move(*table)), Method::exact};
        }
    }
    return {std::make_unique<ExpandedCovariances>(market, window,
                                                  negligible_covariance(market, window, survival)),
            Method::edgeworth};
}

}  // namespace meritsweep::oligopoly
