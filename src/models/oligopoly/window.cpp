#include "models/oligopoly/window.hpp"

#include <algorithm>
#include <map>
#include <numeric>

#include "models/oligopoly/marginal_unit.hpp"

namespace meritsweep::oligopoly {
namespace {

PaddedMatrix survival_of(Simulation& simulation, std::size_t hours, std::size_t backstop,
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

Simulation& Window::simulation() {
    return simulation_ ? *simulation_ : simulation_.emplace(*market_, solver_, hours_);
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

AveragePrice Window::average_price(const HourlyCurves& curves, bool with_variance) {
    if (solver_.method == Method::monte_carlo) return simulated_average(curves, with_variance);
    AveragePrice average;
    set_means(curves, average);
    if (!with_variance) return average;
    if (!variance_) variance_.emplace(*market_, solver_, hours_, survival());
    const Variances variances = variance_->of(curves);
    for (std::size_t b = 0; b < bidding_names.size(); ++b)
        average.by_bidding[b].set_variance(variances.by_bidding[b]);
    average.basis = variances.basis;
    set_ranges(curves, average);
    return average;
}

void Window::set_means(const HourlyCurves& curves, AveragePrice& average) {
    for (std::size_t set = 0; set < curves.sets.size(); ++set) {
        const auto chances = curves.are_by_ladder() ? mean_survival()[set] : survival()[set];
        const double weight = curves.are_by_ladder() ? 1 : weights_[set];
        for (std::size_t b = 0; b < bidding_names.size(); ++b) {
            const std::vector<double> steps = steps_of(curves.sets[set][b]);
            average.by_bidding[b].mean +=
                weight * std::transform_reduce(steps.begin(), steps.end(), chances.begin(), 0.0);
        }
    }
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
    return oligopoly::joint_units(*market_, solver_, hours_, survival(), simulation());
}

}  // namespace meritsweep::oligopoly
