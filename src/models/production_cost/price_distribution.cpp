#include "models/production_cost/price_distribution.hpp"

#include <algorithm>

namespace meritsweep::production {

void PriceDistribution::add(double price, double weight) {
    if (weight <= 0) return;
    weights_[price] += weight;
    total_ += weight;
}

void PriceDistribution::add(const MeritOrder& order, const std::vector<ScarcityStep>& curve,
                            const ShortHours& short_hours) {
    double placed = 0;
    const auto place_until = [&](double hours, double price) {
        add(price, hours - placed);
        placed = std::max(placed, hours);
    };
    place_until(short_hours.of_stack.back(), order.backstop_price);
    std::size_t steps = curve.size();
    for (std::size_t stack = order.size() + 1; stack-- > 0;) {
        const double until = stack > 0 ? short_hours.of_stack[stack - 1] : short_hours.hours;
        for (; steps > 0 && short_hours.of_reserve[steps - 1] < until; --steps) {
            place_until(short_hours.of_reserve[steps - 1], order.price(stack) + curve[steps - 1].adder);
        }
        place_until(until, order.price(stack) + (steps > 0 ? curve[steps - 1].adder : 0));
    }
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

PriceRisk price_risk(Chances prices, double beta) {
    return {quantile(prices, 0.5), tail_risk(prices, beta)};
}

}  // namespace meritsweep::production
