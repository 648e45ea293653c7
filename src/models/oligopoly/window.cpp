#include "models/oligopoly/window.hpp"

#include <algorithm>
#include <numeric>

#include "models/oligopoly/marginal_unit.hpp"
#include "numerics/two_hour_kernels.hpp"

namespace meritsweep::oligopoly {
namespace {

/// The price is the sum of these steps over all j for which J > j.
std::vector<double> steps_of(const PriceCurve& prices) {
    std::vector<double> steps(prices.size() - 1);
    std::transform(prices.begin() + 1, prices.end(), prices.begin(), steps.begin(), std::minus<>());
    return steps;
}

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

PaddedMatrix survival_of(const Simulation& simulation, std::size_t hours, std::size_t backstop,
                         std::size_t samples) {
    PaddedMatrix survival(hours, backstop);
    simulation.for_each_path([&](Path path) {
        for (std::size_t i = 0; i < hours; ++i) {
            if (path[i] > 0) ++survival[i][path[i] - 1];
        }
    });
    for (std::size_t i = 0; i < hours; ++i) {
        const auto row = survival[i];
        std::partial_sum(row.rbegin(), row.rend(), row.rbegin());
        for (double& count : row) count /= static_cast<double>(samples);
    }
    return survival;
}

}  // namespace

Window::Window(const Market& market, const Solver& solver, HourRange hours)
    : market_(&market), solver_(solver), hours_(hours), weights_(market.load_weights(hours)) {}

const Simulation& Window::simulation() {
    if (!simulation_) simulation_.emplace(*market_, hours_, solver_.samples, solver_.seed);
    return *simulation_;
}

const PaddedMatrix& Window::survival() {
    if (survival_) return *survival_;
    if (solver_.method == Method::exact) return survival_.emplace(survival_by_convolution(*market_, hours_));
    if (solver_.method == Method::edgeworth)
        return survival_.emplace(survival_by_edgeworth(*market_, hours_, Terms::all));
    return survival_.emplace(survival_of(simulation(), hours_.size(), market_->backstop(), solver_.samples));
}

const PaddedMatrix& Window::mean_equivalent_mw() {
    if (!mean_equivalent_mw_) mean_equivalent_mw_ = mean_equivalent_load(*market_, hours_);
    return *mean_equivalent_mw_;
}

bool Window::has_negative_probabilities() {
    if (solver_.method != Method::edgeworth) return false;
    if (has_negative_probabilities_) return *has_negative_probabilities_;
    for (std::size_t i = 0; i < hours_.size(); ++i) {
        double negative = 0;
        for (const double probability : position_probabilities(survival()[i]))
            negative += std::min(probability, 0.0);
        if (negative < -1e-6) return has_negative_probabilities_.emplace(true);
    }
    return has_negative_probabilities_.emplace(false);
}

const std::vector<double>& Window::mean_survival() {
    if (!mean_survival_.empty()) return mean_survival_;
    const PaddedMatrix& hourly = survival();
    mean_survival_.resize(hourly.columns());
    for (std::size_t i = 0; i < hourly.rows(); ++i) {
        for (std::size_t j = 0; j < hourly.columns(); ++j) mean_survival_[j] += weights_[i] * hourly[i][j];
    }
    return mean_survival_;
}

/// The covariances of the events J(r) > m and J(t) > l, weighted and summed over all hours r and t. If every
/// hour has the same price curve, the variance of the average is this matrix's form in the curve's steps.
const UnitMatrix& Window::pooled_covariances() {
    if (pooled_) return *pooled_;
    const PairWalk walk = [&](const auto& visit) { for_dependent_pairs(*market_, hours_, visit); };
    const CovarianceSource source = choose_covariances(*market_, solver_, hours_, survival(), walk);
    PaddedMatrix sum(market_->backstop(), market_->backstop());
    walk([&](AlikePairs pairs) { source.covariances->add(pairs, sum); });
    for (std::size_t i = 0; i < hours_.size(); ++i)
        add_own_covariances(weights_[i] * weights_[i], survival()[i], sum);
    return pooled_.emplace(UnitMatrix{std::move(sum), source.basis});
}

void Window::for_single_pairs(const std::function<void(AlikePairs)>& visit) const {
    for_dependent_pairs(*market_, hours_, [&](AlikePairs pairs) {
        for (const HourPair& pair : pairs) visit({&pair, 1});
    });
}

const Window::Separate& Window::separate_covariances() {
    if (separate_) return *separate_;
    constexpr std::size_t most_kept = 20'000'000;
    const PairWalk walk = [&](const auto& visit) { for_single_pairs(visit); };
    Separate separate{choose_covariances(*market_, solver_, hours_, survival(), walk)};
    const std::size_t size = market_->backstop();
    if (hours_.size() * hours_.size() / 2 * (size * size + widest_vector) <= most_kept) {
        walk([&](AlikePairs pair) {
            separate.source.covariances->add(pair, separate.kept.emplace_back(size, size));
        });
    }
    return separate_.emplace(std::move(separate));
}

AveragePrice Window::average_price(const HourlyCurves& curves, bool with_variance) {
    if (solver_.method == Method::monte_carlo) return simulated_average(curves, with_variance);
    return curves.are_shared() ? average_of_shared(curves[0], with_variance)
                               : average_of_separate(curves, with_variance);
}

AveragePrice Window::average_of_shared(const ByBidding<PriceCurve>& curves, bool with_variance) {
    AveragePrice average;
    if (with_variance) average.basis = pooled_covariances().basis;
    for (std::size_t b = 0; b < curves.size(); ++b) {
        const std::vector<double> steps = steps_of(curves[b]);
        average.by_bidding[b].mean =
            std::transform_reduce(steps.begin(), steps.end(), mean_survival().begin(), 0.0);
        if (with_variance)
            average.by_bidding[b].set_variance(bilinear_form(steps, pooled_covariances().values, steps));
    }
    return average;
}

AveragePrice Window::average_of_separate(const HourlyCurves& curves, bool with_variance) {
    AveragePrice average;
    ByBidding<double> variances{};
    for (std::size_t i = 0; i < hours_.size(); ++i) {
        const std::vector<double> probabilities = position_probabilities(survival()[i]);
        for (std::size_t b = 0; b < variances.size(); ++b) {
            const PriceDistribution price = moments_of(curves[i][b], probabilities);
            average.by_bidding[b].mean += weights_[i] * price.mean;
            variances[b] += weights_[i] * weights_[i] * price.variance.value_or(0);
        }
    }
    if (!with_variance) return average;
    const Separate& separate = separate_covariances();
    const auto add = [&](const HourPair& pair, const PaddedMatrix& covariances) {
        for (std::size_t b = 0; b < variances.size(); ++b) {
            variances[b] += bilinear_form(steps_of(curves[pair.first - hours_.begin][b]), covariances,
                                          steps_of(curves[pair.second - hours_.begin][b]));
        }
    };
    std::size_t visited = 0;
    for_single_pairs([&](AlikePairs pair) {
        if (!separate.kept.empty()) return add(pair.front(), separate.kept[visited++]);
        PaddedMatrix covariances(market_->backstop(), market_->backstop());
        separate.source.covariances->add(pair, covariances);
        add(pair.front(), covariances);
    });
    for (std::size_t b = 0; b < variances.size(); ++b) average.by_bidding[b].set_variance(variances[b]);
    average.basis = separate.source.basis;
    return average;
}

AveragePrice Window::simulated_average(const HourlyCurves& curves, bool with_variance) {
    ByBidding<std::vector<double>> samples;
    for (auto& prices : samples) prices.reserve(solver_.samples);
    simulation().for_each_path([&](Path path) {
        ByBidding<double> sums{};
        for (std::size_t i = 0; i < path.size(); ++i) {
            for (std::size_t b = 0; b < sums.size(); ++b) sums[b] += weights_[i] * curves[i][b][path[i]];
        }
        for (std::size_t b = 0; b < sums.size(); ++b) samples[b].push_back(sums[b]);
    });
    AveragePrice average;
    if (with_variance) average.basis = {.method = Method::monte_carlo};
    for (std::size_t b = 0; b < samples.size(); ++b) {
        average.by_bidding[b] = sampled_price(std::move(samples[b]));
        if (!with_variance) average.by_bidding[b].variance.reset();
    }
    return average;
}

UnitMatrix Window::joint_units() {
    const std::size_t positions = market_->backstop() + 1;
    PaddedMatrix joint(positions, positions);
    if (solver_.method == Method::monte_carlo) {
        simulation().for_each_path(
            [&](Path path) { joint[path.front()][path.back()] += 1 / static_cast<double>(solver_.samples); });
        return {std::move(joint), {.method = solver_.method}};
    }
    const std::vector<double> first = position_probabilities(survival()[0]);
    if (hours_.size() == 1) {
        for (std::size_t j = 0; j < positions; ++j) joint[j][j] = first[j];
        return {std::move(joint), {.method = solver_.method}};
    }
    const HourPair pair{hours_.begin, hours_.end - 1};
    const PairWalk walk = [&](const auto& visit) {
        if (are_dependent(*market_, pair)) visit({&pair, 1});
    };
    const CovarianceSource source = choose_covariances(*market_, solver_, hours_, survival(), walk);
    PaddedMatrix covariances(positions - 1, positions - 1);
    walk([&](AlikePairs only) { source.covariances->add(only, covariances); });
    add_outer_product(1, first, position_probabilities(survival()[hours_.size() - 1]), joint);
    for (std::size_t m = 0; m + 1 < positions; ++m) {
        for (std::size_t l = 0; l + 1 < positions; ++l) {
            joint[m][l] += covariances[m][l];
            joint[m + 1][l] -= covariances[m][l];
            joint[m][l + 1] -= covariances[m][l];
            joint[m + 1][l + 1] += covariances[m][l];
        }
    }
    return {std::move(joint), source.basis};
}

}  // namespace meritsweep::oligopoly
