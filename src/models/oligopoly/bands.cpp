#include "models/oligopoly/bands.hpp"

#include <algorithm>
#include <cmath>

namespace meritsweep::oligopoly {
namespace {

constexpr double widest_band_sd = 4;
constexpr double loosest_fit = 0.03;

/// Each stack's variance, with every unit weighted by the hours for which it remembers an outage.
std::vector<double> lasting_variances(const Market& market, const StackRun& run,
                                      std::span<const UnitOutages> outages) {
    constexpr double longest_memory_h = 100;
    std::vector<double> sums(run.stacks.size());
    for (std::size_t m = 1; m < sums.size(); ++m) {
        const double decay =
            outages[static_cast<std::size_t>(run.ladder->units[m - 1] - market.units.data())].decay;
        sums[m] = sums[m - 1] + (run.stacks[m].variance - run.stacks[m - 1].variance) * decay /
                                    (1 - decay + 1 / longest_memory_h);
    }
    return sums;
}

/// A row for each event of a band, of the functions that its covariances resemble. To first order, a
/// covariance is the stack's density at the load times the variance that it shares with the other stack. That
/// is either the same throughout the band, or grows with the stack's lasting variance.
PaddedMatrix likenesses(const StackRun& run, std::span<const double> lasting, EventRange band,
                        double load_sd_mw) {
    constexpr std::size_t loads = 12;
    constexpr double beyond_sd = 3;
    const Cumulants& last = run.stacks[band.end - 1];
    const double margin_mw = beyond_sd * std::sqrt(last.variance + load_sd_mw * load_sd_mw);
    const double lowest_mw = run.stacks[band.begin].mean - margin_mw;
    const double spacing_mw = (last.mean + margin_mw - lowest_mw) / (loads - 1);

    PaddedMatrix rows(band.end - band.begin, 2 * loads);
    std::array<double, loads> peaks{};
    for (std::size_t m = band.begin; m < band.end; ++m) {
        const Exceedance lowest = run.event(m, {lowest_mw, load_sd_mw});
        for (std::size_t k = 0; k < loads; ++k) {
            const double z = lowest.z - static_cast<double>(k) * spacing_mw * lowest.inverse_sd;
            const double normal = margin_mw * lowest.inverse_sd * std::exp(-z * z / 2);
            rows[m - band.begin][k] = normal * (1 + lowest.skewness / 6 * z * (z * z - 3));
            peaks[k] = std::max(peaks[k], normal);
        }
    }
    // A variance can lie in the tails, so loads far from the band count for more than their density.
    for (double& peak : peaks) peak = peak > 0 ? 1 / std::sqrt(peak) : 0;
    const double most_lasting = std::ranges::max(lasting.subspan(band.begin, band.end - band.begin));
    for (std::size_t m = band.begin; m < band.end; ++m) {
        const auto row = rows[m - band.begin];
        const double share = most_lasting > 0 ? lasting[m] / most_lasting : 0;
        for (std::size_t k = 0; k < loads; ++k) {
            row[k] *= peaks[k];
            row[loads + k] = share * row[k];
        }
    }
    return rows;
}

std::size_t largest_step(std::span<const double> prices, EventRange band) {
    const auto step = [&](std::size_t m) { return std::abs(prices[m + 1] - prices[m]); };
    std::size_t largest = band.begin;
    for (std::size_t m = band.begin; m < band.end; ++m) {
        if (step(m) > step(largest)) largest = m;
    }
    return largest;
}

}  // namespace

Bands::Bands(const Market& market, const StackRun& run, std::span<const UnitOutages> outages,
             EventRange events, std::size_t level)
    : first_with_(market.units.size()) {
    const double width_sd = widest_band_sd / std::pow(2, level);
    const double tolerance = loosest_fit / std::pow(4, level);
    double load_sd_mw = market.net_load(run.hours.begin).sd_mw;
    for (std::size_t hour = run.hours.begin; hour < run.hours.end; ++hour)
        load_sd_mw = std::min(load_sd_mw, market.net_load(hour).sd_mw);
    const std::vector<double> lasting = lasting_variances(market, run, outages);

    for (EventRange band{events.begin, events.begin}; band.begin < events.end; band.begin = band.end) {
        const double inverse_sd = run.event(band.begin, {0, load_sd_mw}).inverse_sd;
        const auto belongs = [&](std::size_t m) {
            return inverse_sd > 0 &&
                   (run.stacks[m].mean - run.stacks[band.begin].mean) * inverse_sd <= width_sd;
        };
        for (++band.end; band.end < events.end && belongs(band.end);) ++band.end;
        const Skeleton skeleton =
            band.end - band.begin == 1
                ? Skeleton{{0}, {1}}
                : skeleton_of(likenesses(run, lasting, band, load_sd_mw),
                              largest_step(run.ladder->costs, band) - band.begin, tolerance);
        bands_.push_back({band, {size(), size() + skeleton.rows.size()}, weights_.size()});
        for (const std::size_t row : skeleton.rows)
            nodes_.push_back(static_cast<std::uint32_t>(band.begin + row));
        weights_.insert(weights_.end(), skeleton.weights.begin(), skeleton.weights.end());
    }

    std::uint32_t node = 0;
    for (std::size_t m = 1; m < run.stacks.size(); ++m) {
        while (node < size() && nodes_[node] < m) ++node;
        first_with_[static_cast<std::size_t>(run.ladder->units[m - 1] - market.units.data())] = node;
    }
}

EventRange Bands::nodes_among(EventRange events) const {
    const auto first_from = [&](std::size_t m) {
        return static_cast<std::size_t>(std::ranges::lower_bound(nodes_, m) - nodes_.begin());
    };
    return {first_from(events.begin), first_from(events.end)};
}

void Bands::gather(std::span<const double> prices, std::span<double> steps) const {
    for (const Band& band : bands_) {
        const float* weight = weights_.data() + band.first_weight;
        for (std::size_t m = band.events.begin; m < band.events.end; ++m) {
            const double step = prices[m + 1] - prices[m];
            for (std::size_t node = band.nodes.begin; node < band.nodes.end; ++node)
                steps[node] += step * *weight++;
        }
    }
}

}  // namespace meritsweep::oligopoly
