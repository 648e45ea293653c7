#include "models/oligopoly/window.hpp"

#include <algorithm>
#include <map>
#include <numeric>

#include "models/oligopoly/marginal_unit.hpp"
#include "numerics/statistics.hpp"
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

ByBidding<double> average_along(Path path, const std::vector<double>& weights, const HourlyCurves& curves) {
    ByBidding<double> sums{};
    for (std::size_t i = 0; i < path.size(); ++i) {
        for (std::size_t b = 0; b < sums.size(); ++b) sums[b] += weights[i] * curves[i][b][path[i]];
    }
    return sums;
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
    : market_(&market), solver_(solver), hours_(hours), weights_(market.load_weights(hours)) {
    std::map<std::size_t, std::size_t> places;
    for (std::size_t hour = hours.begin; hour < hours.end; ++hour) {
        ladder_of_hour_.push_back(places.try_emplace(market.ladder_of(hour), places.size()).first->second);
        if (places.size() > ladders_.size()) ladders_.push_back(&market.ladder_at(hour));
    }
}

/// Where it only stands in for the covariances, it is kept to a few seconds.
const Simulation& Window::simulation() {
    if (simulation_) return *simulation_;
    const std::size_t affordable =
        std::min(25'000'000 / hours_.size(), 2'000'000'000 / (hours_.size() * market_->backstop()));
    const std::size_t samples = solver_.method == Method::monte_carlo
                                    ? solver_.samples
                                    : std::min(solver_.samples, std::max<std::size_t>(affordable, 1000));
    return simulation_.emplace(*market_, hours_, samples, solver_.seed);
}

const Stack& Window::stack() {
    return stack_ ? *stack_ : stack_.emplace(*market_, *ladders_.front());
}

/// Whether the thesis's covariances hold: every hour has the same units in the same order, and any must-run
/// output is of units that surely run in full.
bool Window::has_one_stack() {
    if (has_one_stack_) return *has_one_stack_;
    const Ladder& first = *ladders_.front();
    bool is_one = std::ranges::all_of(ladders_, [&](const Ladder* ladder) {
        return ladder->units == first.units && std::ranges::all_of(first.units, [&](const Unit* unit) {
                   return unit->share_at(ladder->hour) == unit->share_at(first.hour);
               });
    });
    for (std::size_t i = 0; is_one && i < hours_.size(); ++i) {
        const std::size_t last = ladders_[ladder_of_hour_[i]]->last_must_run;
        is_one = last == 0 || market_->is_idle(hours_.begin + i) || survival()[i][last - 1] > 1 - 1e-12;
    }
    return has_one_stack_.emplace(is_one);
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

const StepError& Window::step_error() {
    if (step_error_) return *step_error_;
    const PaddedMatrix coarser = survival_by_convolution(*market_, hours_, Steps::coarser);
    StepError error;
    for (std::size_t i = 0; i < hours_.size(); ++i) {
        const PriceCurve& costs = ladders_[ladder_of_hour_[i]]->costs;
        error.add(moments_of(costs, position_probabilities(survival()[i])).mean,
                  moments_of(costs, position_probabilities(coarser[i])).mean);
    }
    return step_error_.emplace(error);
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

/// For each ladder, the weighted sum over its hours.
const PaddedMatrix& Window::mean_survival() {
    if (mean_survival_) return *mean_survival_;
    const PaddedMatrix& hourly = survival();
    PaddedMatrix& sums = mean_survival_.emplace(ladders_.size(), hourly.columns());
    for (std::size_t i = 0; i < hourly.rows(); ++i) {
        const auto sum = sums[ladder_of_hour_[i]];
        for (std::size_t j = 0; j < hourly.columns(); ++j) sum[j] += weights_[i] * hourly[i][j];
    }
    return sums;
}

/// The covariances of the events J(r) > m and J(t) > l, weighted and summed over all hours r and t. If every
/// hour has the same price curve, the variance of the average is this matrix's form in the curve's steps.
const UnitMatrix& Window::pooled_covariances() {
    if (pooled_) return *pooled_;
    const PairWalk walk = [&](const auto& visit) { for_dependent_pairs(stack(), hours_, visit); };
    const CovarianceSource source = choose_covariances(stack(), solver_, hours_, survival(), walk);
    PaddedMatrix sum(market_->backstop(), market_->backstop());
    walk([&](AlikePairs pairs) { source.covariances->add(pairs, sum); });
    for (std::size_t i = 0; i < hours_.size(); ++i)
        add_own_covariances(weights_[i] * weights_[i], survival()[i], sum);
    return pooled_.emplace(UnitMatrix{std::move(sum), source.basis});
}

void Window::for_single_pairs(const std::function<void(AlikePairs)>& visit) {
    for_dependent_pairs(stack(), hours_, [&](AlikePairs pairs) {
        for (const HourPair& pair : pairs) visit({&pair, 1});
    });
}

const Window::Separate& Window::separate_covariances() {
    if (separate_) return *separate_;
    constexpr std::size_t most_kept = 20'000'000;
    const PairWalk walk = [&](const auto& visit) { for_single_pairs(visit); };
    Separate separate{choose_covariances(stack(), solver_, hours_, survival(), walk)};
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
    AveragePrice average = moments_of_average(curves, with_variance);
    if (with_variance) set_ranges(curves, average);
    return average;
}

/// The averages of each hour's lowest and highest prices, among the positions that it can reach.
void Window::set_ranges(const HourlyCurves& curves, AveragePrice& average) {
    if (reached_.empty()) {
        for (std::size_t i = 0; i < hours_.size(); ++i) {
            const std::vector<double> chances = position_probabilities(survival()[i]);
            const auto is_possible = [](double chance) { return chance > 0; };
            reached_.emplace_back(
                std::ranges::find_if(chances, is_possible) - chances.begin(),
                std::find_if(chances.rbegin(), chances.rend(), is_possible).base() - chances.begin());
        }
    }
    for (std::size_t i = 0; i < hours_.size(); ++i) {
        const auto [first, end] = reached_[i];
        for (std::size_t b = 0; b < bidding_names.size(); ++b) {
            // Prices rise along the units. Only position 0 and the backstop can be out of line.
            const PriceCurve& prices = curves[i][b];
            const auto [lowest, highest] =
                std::minmax({prices[first], prices[std::min(first + 1, end - 1)],
                             prices[std::max(first + 2, end) - 2], prices[end - 1]});
            average.by_bidding[b].lowest += weights_[i] * lowest;
            average.by_bidding[b].highest += weights_[i] * highest;
        }
    }
}

AveragePrice Window::moments_of_average(const HourlyCurves& curves, bool with_variance) {
    AveragePrice average;
    const bool is_pooled = with_variance && curves.sets.size() == 1 && has_one_stack();
    if (is_pooled) average.basis = pooled_covariances().basis;
    if (is_pooled || (curves.are_by_ladder() && !with_variance)) {
        for (std::size_t set = 0; set < curves.sets.size(); ++set) {
            for (std::size_t b = 0; b < bidding_names.size(); ++b) {
                const std::vector<double> steps = steps_of(curves.sets[set][b]);
                average.by_bidding[b].mean +=
                    std::transform_reduce(steps.begin(), steps.end(), mean_survival()[set].begin(), 0.0);
                if (is_pooled)
                    average.by_bidding[b].set_variance(
                        bilinear_form(steps, pooled_covariances().values, steps));
            }
        }
        return average;
    }

    ByBidding<double> variances = own_variances(curves, average);
    if (!with_variance) return average;
    constexpr double most_pair_work = 3e9;
    const bool is_affordable =
        ladders_.size() == 1 ||
        std::pow(static_cast<double>(hours_.size() * market_->backstop()), 2) <= most_pair_work;
    average.basis = has_one_stack() && is_affordable ? add_pair_covariances(curves, variances)
                                                     : scale_by_simulation(curves, variances);
    for (std::size_t b = 0; b < variances.size(); ++b) average.by_bidding[b].set_variance(variances[b]);
    return average;
}

/// Sets the means, and gives what the variances would be if the hours were independent.
ByBidding<double> Window::own_variances(const HourlyCurves& curves, AveragePrice& average) {
    ByBidding<double> variances{};
    for (std::size_t i = 0; i < hours_.size(); ++i) {
        const std::vector<double> probabilities = position_probabilities(survival()[i]);
        for (std::size_t b = 0; b < variances.size(); ++b) {
            const PriceDistribution price = moments_of(curves[i][b], probabilities);
            average.by_bidding[b].mean += weights_[i] * price.mean;
            variances[b] += weights_[i] * weights_[i] * price.variance.value_or(0);
        }
    }
    return variances;
}

/// Multiplies the hours' own variances by what their dependence multiplies them by in a simulation. That
/// ratio settles much sooner than the simulated variance itself, which turns on a few dear hours.
Basis Window::scale_by_simulation(const HourlyCurves& curves, ByBidding<double>& variances) {
    bool any_pairs = false;
    for_dependent_pairs(stack(), hours_, [&](AlikePairs /*pairs*/) { any_pairs = true; });
    if (!any_pairs) return {.method = solver_.method};

    ByBidding<RunningMoments> averages;
    std::vector<std::vector<double>> counts(hours_.size(), std::vector<double>(market_->backstop() + 1));
    const double weight = 1 / static_cast<double>(simulation().samples());
    simulation().for_each_path([&](Path path) {
        const ByBidding<double> sums = average_along(path, weights_, curves);
        for (std::size_t b = 0; b < sums.size(); ++b) averages[b].add(sums[b]);
        for (std::size_t i = 0; i < path.size(); ++i) counts[i][path[i]] += weight;
    });
    for (std::size_t b = 0; b < variances.size(); ++b) {
        double own = 0;
        for (std::size_t i = 0; i < hours_.size(); ++i)
            own += weights_[i] * weights_[i] * moments_of(curves[i][b], counts[i]).variance.value_or(0);
        if (!averages[b].is_constant() && own > 0) variances[b] *= averages[b].variance() / own;
    }
    return {.method = Method::monte_carlo};
}

Basis Window::add_pair_covariances(const HourlyCurves& curves, ByBidding<double>& variances) {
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
    return separate.source.basis;
}

AveragePrice Window::simulated_average(const HourlyCurves& curves, bool with_variance) {
    ByBidding<std::vector<double>> samples;
    for (auto& prices : samples) prices.reserve(solver_.samples);
    simulation().for_each_path([&](Path path) {
        const ByBidding<double> sums = average_along(path, weights_, curves);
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
    const HourPair pair{hours_.begin, hours_.end - 1};
    const bool is_dependent = hours_.size() > 1 && are_dependent(stack(), pair);
    if (solver_.method == Method::monte_carlo || (is_dependent && !has_one_stack())) {
        simulation().for_each_path([&](Path path) {
            joint[path.front()][path.back()] += 1 / static_cast<double>(simulation().samples());
        });
        return {std::move(joint), {.method = Method::monte_carlo}};
    }
    const std::vector<double> first = position_probabilities(survival()[0]);
    if (hours_.size() == 1) {
        for (std::size_t j = 0; j < positions; ++j) joint[j][j] = first[j];
        return {std::move(joint), {.method = solver_.method}};
    }
    const PairWalk walk = [&](const auto& visit) {
        if (is_dependent) visit({&pair, 1});
    };
    const CovarianceSource source = choose_covariances(stack(), solver_, hours_, survival(), walk);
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
