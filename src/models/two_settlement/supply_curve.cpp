#include "models/two_settlement/supply_curve.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

namespace meritsweep::two_settlement {
namespace {

double to_twelve_digits(double value) {
    if (std::abs(value) < 1e-100) return 0;
    const double scale = std::pow(10.0, std::max(11 - std::floor(std::log10(std::abs(value))), 0.0));
    return std::round(value * scale) / scale;
}

}  // namespace

double steady_sum(std::vector<double> parts) {
    std::ranges::sort(parts);
    return to_twelve_digits(std::accumulate(parts.begin(), parts.end(), 0.0));
}

void SupplyCurve::offer(std::size_t seller, double width_mw, double price) {
    if (width_mw > 0) by_price_[to_twelve_digits(price)].emplace_back(width_mw, seller);
}

void SupplyCurve::add_to(LinearProgram& program) {
    for (const auto& [price, parts] : by_price_) {
        std::vector<double> widths_mw(parts.size());
        std::ranges::transform(parts, widths_mw.begin(), &Part::first);
        terms_.push_back({program.add({.upper = steady_sum(std::move(widths_mw)), .cost = price}), 1});
    }
}

void SupplyCurve::share_out(const LinearProgram& program, const ProgramSolution& solution,
                            std::vector<double>& output_mw) const {
    auto term = terms_.begin();
    for (const auto& [price, parts] : by_price_) {
        const std::size_t variable = (term++)->variable;
        const double sold_mw = solution.values[variable];
        const double offered_mw = program.variables()[variable].upper;
        for (const auto& [width_mw, seller] : parts)
            output_mw[seller] += sold_mw == offered_mw ? width_mw : sold_mw * (width_mw / offered_mw);
    }
}

}  // namespace meritsweep::two_settlement
