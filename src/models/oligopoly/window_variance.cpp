#include "models/oligopoly/window_variance.hpp"

#include <algorithm>
#include <cmath>

#include "models/oligopoly/expansion_fit.hpp"
#include "models/oligopoly/marginal_unit.hpp"
#include "models/oligopoly/risk.hpp"
#include "numerics/statistics.hpp"
#include "numerics/two_hour_kernels.hpp"

namespace meritsweep::oligopoly {
namespace {

/// Within one hour, J > m and J > l both hold if the later one does.
void add_own_covariances(double weight, std::span<const double> survival, PaddedMatrix& sum) {
    for (std::size_t m = 0; m < survival.size(); ++m) {
        const double factor = weight * (1 - survival[m]);
        if (factor == 0) continue;
        const auto row = sum[m];
        row[m] += factor * survival[m];
        for (std::size_t l = m + 1; l < survival.size(); ++l) row[l] += 2 * factor * survival[l];
    }
}

/// Whether a sum over every two units is cheap. Bands save little on a fleet of about a hundred.
bool is_small(std::size_t units, double pairs) {
    return units <= 1000 && pairs * static_cast<double>(units * units) <= (units <= 128 ? 2.5e8 : 2e7);
}

}  // namespace

std::vector<double> steps_of(const PriceCurve& prices) {
    std::vector<double> steps(prices.size() - 1);
    std::transform(prices.begin() + 1, prices.end(), prices.begin(), steps.begin(), std::minus<>());
    return steps;
}

WindowVariance::WindowVariance(const Market& market, const Solver& solver, HourRange hours,
                               const PaddedMatrix& survival)
    : market_(market),
      solver_(solver),
      hours_(hours),
      survival_(survival),
      weights_(market.load_weights(hours)) {
    for_dependent_pairs(market, hours,
                        [&](AlikePairs pairs) { pairs_ += static_cast<double>(pairs.size()); });
    if (has_one_stack(market, hours, survival)) stack_.emplace(market, market.ladder_at(hours.begin));
}

Variances WindowVariance::of(const HourlyCurves& curves) {
    const bool is_pooled = curves.sets.size() == 1;
    std::optional<Plan>& plan = is_pooled ? pooled_ : separate_;
    if (!plan && is_pooled)
        plan = plan_for([&](const auto& visit) { for_dependent_pairs(market_, hours_, visit); });
    if (!plan) plan = plan_for([&](const auto& visit) { for_single_pairs(visit); });

    Variances variances{.basis = plan->basis};
    if (plan->dense && is_pooled) {
        for (std::size_t b = 0; b < bidding_names.size(); ++b) {
            const std::vector<double> steps = steps_of(curves.sets.front()[b]);
            variances.by_bidding[b] = bilinear_form(steps, pooled_covariances(*plan), steps);
        }
        return variances;
    }
    variances.by_bidding = own_variances(curves);
    if (pairs_ == 0) return variances;
    if (plan->dense) {
        add_pair_by_pair(*plan, curves, variances.by_bidding);
    } else if (plan->basis.method == Method::monte_carlo) {
        variances.basis.is_doubtful = !scale_by_simulation(curves, variances.by_bidding);
    } else {
        if (!plan->banded)
            plan->banded.emplace(market_, hours_, plan->basis.is_of_scores ? &survival_ : nullptr);
        variances.basis.is_unsettled = !plan->banded->add(curves, variances.by_bidding);
    }
    return variances;
}

WindowVariance::Plan WindowVariance::plan_for(const PairWalk& walk) {
    if (stack_) {
        CovarianceChoice choice = choose_covariances(*stack_, solver_, hours_, survival_, walk);
        const Basis basis = choice.basis;
        if (!basis.is_doubtful || !is_long_with_changing_costs()) {
            if (!choice.table && !is_small(market_.units.size(), pairs_)) return {basis};
            return {basis, pair_covariances(*stack_, hours_, survival_, std::move(choice))};
        }
    }
    if (pairs_ == 0) return {{.method = solver_.method}};
    if (!scores_fit(market_, hours_, survival_)) return {{.method = Method::monte_carlo}};
    return {{.method = Method::edgeworth, .is_of_scores = true}};
}

/// Where the thesis's expansion does not fit such hours, they count as having changing stacks, though the
/// order of the units stays.
bool WindowVariance::is_long_with_changing_costs() const {
    constexpr std::size_t most_events = 55'000;
    if (hours_.size() * market_.backstop() <= most_events) return false;
    for (std::size_t hour = hours_.begin; hour < hours_.end; ++hour) {
        if (market_.ladder_of(hour) != market_.ladder_of(hours_.begin)) return true;
    }
    return false;
}

void WindowVariance::for_single_pairs(const std::function<void(AlikePairs)>& visit) const {
    for_dependent_pairs(market_, hours_, [&](AlikePairs pairs) {
        for (const HourPair& pair : pairs) visit({&pair, 1});
    });
}

/// The covariances of the events J(r) > m and J(t) > l, weighted and summed over all hours r and t. The
/// variance of the average is this matrix's form in the price curve's steps.
const PaddedMatrix& WindowVariance::pooled_covariances(Plan& plan) {
    if (!plan.kept.empty()) return plan.kept.front();
    PaddedMatrix sum(market_.backstop(), market_.backstop());
    for_dependent_pairs(market_, hours_, [&](AlikePairs pairs) { plan.dense->add(pairs, sum); });
    for (std::size_t i = 0; i < hours_.size(); ++i)
        add_own_covariances(weights_[i] * weights_[i], survival_[i], sum);
    return plan.kept.emplace_back(std::move(sum));
}

/// What the variances would be if the hours were independent.
ByBidding<double> WindowVariance::own_variances(const HourlyCurves& curves) const {
    ByBidding<double> variances{};
    for (std::size_t i = 0; i < hours_.size(); ++i) {
        const std::vector<double> probabilities = position_probabilities(survival_[i]);
        for (std::size_t b = 0; b < variances.size(); ++b)
            variances[b] +=
                weights_[i] * weights_[i] * moments_of(curves[i][b], probabilities).variance.value_or(0);
    }
    return variances;
}

void WindowVariance::add_pair_by_pair(Plan& plan, const HourlyCurves& curves, ByBidding<double>& variances) {
    constexpr double most_kept = 2e7;
    const std::size_t size = market_.backstop();
    const bool keeps = pairs_ * static_cast<double>(size * size + widest_vector) <= most_kept;
    std::size_t visited = 0;
    for_single_pairs([&](AlikePairs pair) {
        if (!keeps) plan.kept.clear();
        const std::size_t place = keeps ? visited++ : 0;
        if (place == plan.kept.size()) plan.dense->add(pair, plan.kept.emplace_back(size, size));
        for (std::size_t b = 0; b < variances.size(); ++b) {
            variances[b] +=
                bilinear_form(steps_of(curves[pair.front().first - hours_.begin][b]), plan.kept[place],
                              steps_of(curves[pair.front().second - hours_.begin][b]));
        }
    });
}

/// Multiplies the hours' own variances by what their dependence multiplies them by in a simulation. That
/// ratio settles much sooner than the simulated variance itself, which turns on a few dear hours. False if
/// those are so rare that the simulation misjudges the own variances: they need not depend on each other as
/// others do.
bool WindowVariance::scale_by_simulation(const HourlyCurves& curves, ByBidding<double>& variances) {
    if (!simulation_) simulation_.emplace(market_, solver_, hours_);
    ByBidding<RunningMoments> averages;
    std::vector<ByBidding<RunningMoments>> hourly(hours_.size());
    simulation_->for_each_path([&](Path path) {
        const ByBidding<double> sums = average_along(path, weights_, curves);
        for (std::size_t b = 0; b < sums.size(); ++b) {
            averages[b].add(sums[b]);
            for (std::size_t i = 0; i < path.size(); ++i) hourly[i][b].add(curves[i][b][path[i]]);
        }
    });
    constexpr double most_misjudged = 0.2;
    const double trifling = std::max(1e-3 * std::ranges::max(variances), 1e-8);
    bool is_sound = true;
    for (std::size_t b = 0; b < variances.size(); ++b) {
        double own = 0;
        for (std::size_t i = 0; i < hours_.size(); ++i)
            own += weights_[i] * weights_[i] * hourly[i][b].variance();
        is_sound =
            is_sound && std::abs(own - variances[b]) <= std::max(most_misjudged * variances[b], trifling);
        if (!averages[b].is_constant() && own > 0) variances[b] *= averages[b].variance() / own;
    }
    return is_sound;
}

}  // namespace meritsweep::oligopoly
