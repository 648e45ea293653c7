#include "models/oligopoly/tails.hpp"

#include <algorithm>
#include <cmath>

#include "numerics/normal.hpp"

namespace meritsweep::oligopoly {

Tails::Tails(const Market& market, const StackRun& run, std::size_t hour) {
    if (market.is_idle(hour)) return;
    const HourLoad load = market.net_load(hour);
    const auto z_of = [&](std::size_t m) { return run.event(m, load).z; };
    const auto shell = [&](std::size_t edge, std::size_t first_beyond, double z) {
        const double skewness = run.event(std::min(first_beyond, run.stacks.size() - 1), load).skewness;
        return Shell{static_cast<std::uint32_t>(edge),
                     static_cast<float>(normal_pdf(z) * (1 / z + std::abs(skewness) / 6 * (z * z - 1)))};
    };
    // Without must-run output, the first unit is also marginal in the negative tail of a normal load.
    std::size_t begin = market.has_position_zero(hour) ? 0 : 1;
    std::size_t end = run.stacks.size();
    for (std::size_t reach = below_.size(); reach-- > 0;) {
        const auto z = static_cast<double>(Reach::least_sd + reach);
        while (begin < end && z_of(begin) < -z) ++begin;
        while (begin < end && z_of(end - 1) > z) --end;
        below_[reach] = shell(begin, std::max<std::size_t>(begin, 1) - 1, z);
        above_[reach] = shell(end, end, z);
    }
    for (median_ = begin; median_ < end && run.stacks[median_].mean < load.mean_mw;) ++median_;
}

Tails::Tails(std::span<const double> survival) {
    std::uint32_t begin = 0;
    auto end = static_cast<std::uint32_t>(survival.size());
    for (std::size_t reach = below_.size(); reach-- > 0;) {
        const double mass = normal_cdf(-static_cast<double>(Reach::least_sd + reach));
        while (begin < end && 1 - survival[begin] < mass) ++begin;
        while (begin < end && survival[end - 1] < mass) --end;
        below_[reach] = {begin, static_cast<float>(mass)};
        above_[reach] = {end, static_cast<float>(mass)};
    }
    for (median_ = begin; median_ < end && survival[median_] > 0.5;) ++median_;
}

double Tails::stake(const Shell& inner, const Shell& outer, std::span<const double> prices) const {
    if (inner.edge == outer.edge) return 0;
    // Prices rise along the units. Only position 0 and the backstop can be out of line.
    const std::size_t next = outer.edge < inner.edge ? outer.edge + 1 : outer.edge - 1;
    const double distance =
        std::max(std::abs(prices[outer.edge] - prices[median_]), std::abs(prices[next] - prices[median_]));
    return inner.mass * distance * distance;
}

double Tails::stake_below(std::size_t reach, std::span<const double> prices) const {
    return stake(below_[reach], below_[reach + 1], prices);
}

double Tails::stake_above(std::size_t reach, std::span<const double> prices) const {
    return stake(above_[reach], above_[reach + 1], prices);
}

}  // namespace meritsweep::oligopoly
