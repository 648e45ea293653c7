#include "numerics/large_fleet/smooth_sums.hpp"

#include <algorithm>
#include <array>
#include <bit>
#include <cmath>
#include <numbers>

#include "numerics/large_fleet/fourier.hpp"
#include "numerics/large_fleet/smoothness.hpp"

// One period covers all the stacks and loads. The series of smooth_stacks.cpp are linear in a stack's
// spectrum and in a load's waves, so the stacks are summed before they meet a load, and the loads before they
// meet a stack.

namespace meritsweep {
namespace {

/// Equally spaced knots over one period, between which anything of low frequency is a polynomial.
class Knots {
public:
    static constexpr std::size_t used = 6;

    Knots(std::size_t period, std::size_t frequencies)
        : count_(std::bit_ceil(10 * frequencies)),
          per_level_(static_cast<double>(count_) / static_cast<double>(period)) {}

    std::size_t count() const { return count_; }

    /// Calls `visit(knot, weight)` with Lagrange's weights for a position of at least 0.
    template <class Visit>
    void around(double position, const Visit& visit) const {
        const double place = position * per_level_;
        const auto below = static_cast<std::int64_t>(place);
        const double x = place - static_cast<double>(below);
        const double inner = x * (x - 1);
        const double middle = inner - 2;
        const double outer = inner - 6;
        const double for_inner = middle * outer * (1.0 / 12);
        const double for_middle = inner * outer * (1.0 / 24);
        const double for_outer = inner * middle * (1.0 / 120);
        const std::array<double, used> weights{for_outer * (3 - x),   for_middle * (x - 2),
                                               for_inner * (1 - x),   for_inner * x,
                                               for_middle * (-1 - x), for_outer * (x + 2)};
#pragma GCC unroll 6
        for (std::size_t i = 0; i < used; ++i)
            visit((static_cast<std::size_t>(below) + i - 2) & (count_ - 1), weights[i]);
    }

private:
    std::size_t count_;
    double per_level_;
};

/// All the loads above 0 together, each at half a step above the highest level that falls short of it.
struct SummedLoads {
    SummedLoads(std::span<const double> loads_mw, double step_mw, const Knots& knots,
                const SmoothStacks& smooth)
        : for_probability(smooth.empty()), for_unmet(smooth.empty()) {
        std::vector<std::complex<double>> spread(knots.count());  // Of the ones, and of what is over.
        positions.resize(loads_mw.size());
        origin =
            level_short_of(*std::ranges::find_if(loads_mw, [](double mw) { return mw > tie_tolerance_mw; }),
                           step_mw) +
            0.5;
        Sums own;
        for (std::size_t i = 0; i < loads_mw.size(); ++i) {
            const double position = positions[i] = level_short_of(loads_mw[i], step_mw) + 0.5;
            if (position < 0) continue;
            const double offset = position - origin;
            const double over = loads_mw[i] / step_mw - position;
            own = {own.count + 1, own.offsets + offset, own.squares + offset * offset, own.overs + over,
                   own.products + over * offset};
            knots.around(position, [&](std::size_t knot, double weight) {
                spread[knot] += std::complex(weight, weight * over);
            });
        }
        sums = own;
        std::vector<double> ones(spread.size());
        std::vector<double> overs(spread.size());
        for (std::size_t knot = 0; knot < spread.size(); ++knot) {
            ones[knot] = spread[knot].real();
            overs[knot] = spread[knot].imag();
        }
        const auto of_ones = fourier_transform(ones);
        const auto of_overs = fourier_transform(overs);
        for (std::size_t j = 0; j < for_unmet.size(); ++j) {
            const std::complex<double> filter = smooth.probability_filter().at(j);
            for_probability.set(j, filter * std::conj(of_ones[j + 1]));
            for_unmet.set(j, smooth.unmet_filter().at(j) * std::conj(of_ones[j + 1]) +
                                 filter * std::conj(of_overs[j + 1]));
        }
    }

    double short_hours(const Spectrum& stack, const Extent& extent, double period) const {
        return sums.count / 2 + excess(extent) / period + real_product(stack, for_probability);
    }

    double unmet_steps(const Spectrum& stack, const Extent& extent, double period) const {
        const double shift = origin - extent.mean;
        const double second = sums.squares + shift * (2 * sums.offsets + sums.count * shift) +
                              sums.count * (extent.variance + 1.0 / 12);
        return (excess(extent) + sums.overs) / 2 +
               (second / 2 + sums.products + shift * sums.overs) / period + sums.count * period / 12 +
               real_product(stack, for_unmet);
    }

    double excess(const Extent& extent) const { return sums.offsets + sums.count * (origin - extent.mean); }

    static double real_product(const Spectrum& one, const Spectrum& other) {
        return dot_levels(one.real, other.real) - dot_levels(one.imaginary, other.imaginary);
    }

    std::vector<double> positions;  ///< Below 0 for a load that is left out.
    double origin = 0;
    /// Of the positions' offsets from the origin, and of what the loads have over their positions.
    struct Sums {
        double count = 0;
        double offsets = 0;
        double squares = 0;
        double overs = 0;
        double products = 0;
    } sums;
    Spectrum for_probability;
    Spectrum for_unmet;
};

/// The periodic part of a mixture of stacks at each knot.
std::vector<double> at_knots(const Spectrum& mixture, const Knots& knots) {
    std::vector<std::complex<double>> half(knots.count() / 2 + 1);
    for (std::size_t j = 0; j < mixture.size(); ++j)
        half[j + 1] = mixture.at(j) * (static_cast<double>(knots.count()) / 2);
    return inverse_fourier_transform(half);
}

/// The spectrum of these units, if it is smooth. The table stays narrow for longest with the small ones
/// first.
std::optional<Spectrum> smooth_spectrum(std::vector<Kind> units, const StackBands& bands,
                                        SmoothStacks& smooth) {
    std::ranges::sort(units, {}, [&](Kind kind) { return std::pair(bands.extent_of(kind).most, kind); });
    UnmetTable table;
    Spectrum spectrum = smooth.empty();
    for (const Kind kind : units) {
        table.add(kind, bands);
        smooth.add_once(kind, spectrum);
    }
    if (!is_smooth(table, spectrum, smooth)) return std::nullopt;
    return spectrum;
}

}  // namespace

std::optional<StackSums> smooth_sums(StackProblem problem, std::span<const double> prices) {
    constexpr std::size_t fewest_base_units = 64;
    constexpr double most_terms = 1024;
    constexpr double knots_error = 1e-7;
    StackOrder& order = problem.orders.front();
    const double step_mw = problem.step_mw;
    const std::vector<double> loads_mw = std::exchange(order.loads_mw, {any_capacity_mw, 0});
    for (const double load_mw : loads_mw) {
        if (load_mw > tie_tolerance_mw && load_mw < order.loads_mw[0]) order.loads_mw[0] = load_mw;
        if (load_mw > order.loads_mw[1]) order.loads_mw[1] = load_mw;
    }
    if (!order.must_run.empty() || problem.tolerance < knots_error || order.loads_mw[1] <= tie_tolerance_mw)
        return std::nullopt;
    StackBands bands(problem);
    const std::size_t first = bands.of(0).first_stack;
    const std::size_t end = bands.of(0).end_stack();
    if (first >= end || order.always.size() + first < fewest_base_units) return std::nullopt;

    std::vector<Extent> extents(1);
    for (const Kind kind : order.always) extents.front().add(bands.extent_of(kind));
    for (std::size_t stack = 1; stack < end; ++stack)
        extents.emplace_back(extents.back()).add(bands.extent_of(order.offers[stack - 1]));
    const double width = std::max({bands.widest(), bands.highest(extents.back()) - bands.levels(0).front(),
                                   bands.levels(0).back() - bands.lowest(extents[first])});
    // Up to where the spectrum of a normal capacity would be below 1e-14.
    const double terms = 8 * width / std::sqrt(extents[first].variance) / (2 * std::numbers::pi);
    if (!(terms < most_terms)) return std::nullopt;
    SmoothStacks smooth(bands, width, static_cast<std::size_t>(terms) + 1);
    std::vector<Kind> base = order.always;
    base.insert(base.end(), order.offers.begin(), order.offers.begin() + static_cast<std::ptrdiff_t>(first));
    std::optional<Spectrum> spectrum = smooth_spectrum(std::move(base), bands, smooth);
    if (!spectrum) return std::nullopt;

    const Knots knots(smooth.period(), spectrum->size());
    const SummedLoads loads(loads_mw, step_mw, knots, smooth);
    const auto period = static_cast<double>(smooth.period());
    StackSums sums;
    Spectrum mixture(spectrum->size(), 0);
    double price_at_origin = prices[first];
    double price_per_level = 0;
    for (std::size_t stack = 0; stack < end; ++stack) {
        const Extent& extent = extents[stack];
        sums.short_hours.push_back(stack < first ? loads.sums.count
                                                 : loads.short_hours(*spectrum, extent, period));
        sums.unmet_mwh.push_back(step_mw * (stack < first ? loads.excess(extent) + loads.sums.overs
                                                          : loads.unmet_steps(*spectrum, extent, period)));
        if (stack < first || stack == order.offers.size()) continue;
        const double rise = prices[stack + 1] - prices[stack];
        price_at_origin += rise * (0.5 + (loads.origin - extent.mean) / period);
        price_per_level += rise / period;
        add_product(mixture, rise, *spectrum, smooth.probability_filter());
        smooth.add_once(order.offers[stack], *spectrum);
    }
    const std::vector<double> periodic = at_knots(mixture, knots);
    sums.mean_prices.resize(loads_mw.size());
    for (std::size_t i = 0; i < loads_mw.size(); ++i) {
        const double position = loads.positions[i];
        double price = price_at_origin + price_per_level * (position - loads.origin);
        if (position > 0)
            knots.around(position,
                         [&](std::size_t knot, double weight) { price += weight * periodic[knot]; });
        sums.mean_prices[i] = position > 0 ? price : prices[0];
    }
    return sums;
}

}  // namespace meritsweep
