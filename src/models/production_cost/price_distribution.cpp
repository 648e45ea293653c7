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

double PriceDistribution::quantile(double probability) const {
    // Rounding must neither move a tie nor count as a price that occurs.
    constexpr double rounding = 1e-9;
    const double most_above = (1 - probability) * total_ * (1 + rounding);
    double above = 0;
    double lowest = 0;
    for (const auto& [price, weight] : weights_) {
        if (above > most_above) break;
        if (weight > rounding * above) lowest = price;
        above += weight;
    }
    return lowest;
}

PriceRisk PriceDistribution::risk(double beta) const {
    PriceRisk risk{.median = quantile(0.5), .value_at_risk = quantile(beta)};
    double excess = 0;
    for (const auto& [price, weight] : weights_) {
        if (price <= risk.value_at_risk) break;
        excess += weight * (price - risk.value_at_risk);
    }
    risk.cvar = risk.value_at_risk + excess / ((1 - beta) * total_);
    return risk;
}

}  // namespace meritsweep::production
