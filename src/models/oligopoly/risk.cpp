#include "models/oligopoly/risk.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "numerics/normal.hpp"

namespace meritsweep::oligopoly {
namespace {

template <class Function>
double mean_of(Chances outcomes, const Function& function) {
    double mean = 0;
    for (const auto& [price, probability] : outcomes) mean += probability * function(price);
    return mean;
}

template <class Function>
double variance_of(Chances outcomes, const Function& function) {
    const double mean = mean_of(outcomes, function);
    return mean_of(outcomes,
                   [&](double price) { return (function(price) - mean) * (function(price) - mean); });
}

double unbiased(double variance, std::size_t samples) {
    return variance * static_cast<double>(samples) / static_cast<double>(samples - 1);
}

}  // namespace

void PriceDistribution::set_variance(double value) {
    constexpr double rounding = 1e-9;
    variance = std::max(value, 0.0) + 0.0;
    was_negative = value < -rounding * (1 + mean * mean);
}

PriceDistribution moments_of(std::span<const double> prices, std::span<const double> probabilities) {
    const double mean = std::transform_reduce(prices.begin(), prices.end(), probabilities.begin(), 0.0);
    double variance = 0;
    for (std::size_t j = 0; j < prices.size(); ++j)
        variance += probabilities[j] * (prices[j] - mean) * (prices[j] - mean);
    return {.mean = mean, .variance = variance};
}

PriceDistribution discrete_price(std::span<const double> prices, std::span<const double> probabilities,
                                 std::size_t samples) {
    PriceDistribution price = moments_of(prices, probabilities);
    price.samples = samples;
    const double variance = price.variance.value_or(0);
    price.set_variance(samples > 0 ? unbiased(variance, samples) : variance);
    double owed = 0;
    double total = 0;
    price.outcomes.resize(prices.size());
    auto next = price.outcomes.begin();
    for (std::size_t j = 0; j < prices.size(); ++j) {
        const double net = probabilities[j] - owed;
        if (net <= 0) {
            owed = -net;
            continue;
        }
        owed = 0;
        next->value = prices[j];
        next++->probability = net;
        total += net;
    }
    price.outcomes.erase(next, price.outcomes.end());
    if (owed > 0) {
        for (Chance& outcome : price.outcomes) outcome.probability /= total;
    }
    if (!std::ranges::is_sorted(price.outcomes, {}, &Chance::value)) {
        std::ranges::stable_sort(price.outcomes, {}, &Chance::value);
    }
    return price;
}

PriceDistribution sampled_price(std::vector<double> prices) {
    PriceDistribution price{.samples = prices.size()};
    price.outcomes = equally_likely(std::move(prices));
    const auto itself = [](double value) { return value; };
    price.mean = mean_of(price.outcomes, itself);
    price.variance = unbiased(variance_of(price.outcomes, itself), price.samples);
    return price;
}

Risk standard_normal_risk(double beta) {
    if (beta == 0) return {.cvar = 0};
    const double z = normal_quantile(beta) + 0.0;
    return {z, normal_pdf(z) / (1 - beta)};
}

Risk risk_of(const PriceDistribution& price, double beta) {
    if (!price.variance) return {};
    if (price.outcomes.empty()) {
        Risk risk = standard_normal_risk(beta);
        for (std::optional<double>* value : {&risk.value_at_risk, &risk.cvar}) {
            if (*value) **value = price.mean + **value * std::sqrt(*price.variance);
        }
        return risk;
    }
    const TailRisk tail = tail_risk(price.outcomes, beta, price.tie_share);
    return {tail.value_at_risk, beta == 0 ? price.mean : tail.cvar};
}

StandardErrors standard_errors(const PriceDistribution& price, double beta) {
    if (price.samples == 0) return {};
    const auto count = static_cast<double>(price.samples);
    const auto error_of = [&](const auto& function) {
        return std::sqrt(variance_of(price.outcomes, function) / (count - 1));
    };
    StandardErrors errors{.mean = error_of([](double value) { return value; })};
    if (!price.variance) return errors;
    errors.variance = error_of([&](double value) { return (value - price.mean) * (value - price.mean); });
    errors.risk = {quantile_standard_error(price.outcomes, beta, count),
                   cvar_standard_error(price.outcomes, beta, count)};
    return errors;
}

}  // namespace meritsweep::oligopoly
