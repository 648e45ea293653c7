#include "models/production_cost/price_distribution.hpp"

#include <algorithm>

namespace meritsweep::production {

void PriceDistribution::add(double price, double weight) {
    if (weight <= 0) return;
    weights_[price] += weight;
    total_ += weight;
}

void PriceDistribution::add(const MeritOrder& order, const std::vector<ScarcityStep>& curve,
                            const ShortHours& short_hours, Pairing pairing) {
    double placed = 0;
    const auto place_until = [&](double hours, double price) {
        add(price, hours - placed);
        placed = std::max(placed, hours);
    };
    place_until(short_hours.of_stack.back(), order.backstop_price);
    // The price of stack 0 is 0, which is above that of any unit with a negative cost.
    std::size_t negative = 0;
    while (pairing == Pairing::by_price && negative < order.size() && order.price(negative + 1) < 0)
        ++negative;
    const double covered = short_hours.hours - short_hours.of_stack.front();

    std::size_t steps = curve.size();
    const auto place_with_adders = [&](double until, double price) {
        for (; steps > 0 && short_hours.of_reserve[steps - 1] < until; --steps)
            place_until(short_hours.of_reserve[steps - 1], price + curve[steps - 1].adder);
        place_until(until, price + (steps > 0 ? curve[steps - 1].adder : 0));
    };
    for (std::size_t stack = order.size(); stack > negative; --stack)
        place_with_adders(short_hours.of_stack[stack - 1], order.price(stack));
    place_with_adders(negative > 0 ? short_hours.of_stack[negative] + covered : short_hours.hours, 0);
    for (std::size_t stack = negative; stack > 0; --stack)
        place_with_adders(short_hours.of_stack[stack - 1] + covered, order.price(stack));
}

std::vector<Chance> PriceDistribution::chances() const {
    constexpr double rounding = 1e-9;
    std::vector<Chance> all;
    double above = 0;
    for (const auto& [price, weight] : weights_) {
        if (weight > rounding * above) all.push_back({price, 0});
        all.back().probability += weight / total_;
        above += weight;
    }
    std::ranges::reverse(all);
    return all;
}

PriceRisk price_risk(Chances prices, double beta, double tie_share) {
    return {quantile(prices, 0.5, tie_share), tail_risk(prices, beta, tie_share)};
}

}  // namespace meritsweep::production
