#include "numerics/sampling/bootstrap.hpp"

#include <algorithm>
#include <cmath>

#include "numerics/risk.hpp"

namespace meritsweep {

Bootstrap::Bootstrap(std::uint64_t rows, std::size_t sums)
    : rows_(rows), runs_(std::min(rows, most_runs)), width_(sums), sums_(runs_ * sums) {}

std::span<double> Bootstrap::sums_of(std::uint64_t row) {
    return std::span(sums_).subspan(row * runs_ / rows_ * width_, width_);
}

std::optional<std::vector<IntervalEstimate>> Bootstrap::estimate(std::size_t count,
                                                                 const Statistics& statistics,
                                                                 std::size_t resamples, Random random) const {
    std::vector<double> total(width_);
    std::vector<double> values(count);
    const auto evaluate = [&](const auto& pick_run) {
        std::ranges::fill(total, 0.0);
        for (std::uint64_t draw = 0; draw < runs_; ++draw) {
            const double* run = &sums_[pick_run(draw) * width_];
            for (std::size_t i = 0; i < width_; ++i) total[i] += run[i];
        }
        return statistics(total, values) &&
               std::ranges::all_of(values, [](double x) { return std::isfinite(x); });
    };
    if (!evaluate([](std::uint64_t draw) { return draw; })) return {};

    std::vector<IntervalEstimate> estimates(count);
    std::vector<std::vector<double>> resampled(count);
    for (std::size_t i = 0; i < count; ++i) {
        estimates[i].value = values[i];
        resampled[i].push_back(values[i]);
    }
    for (std::size_t resample = 1; resample < resamples; ++resample) {
        if (!evaluate([&](std::uint64_t) { return random.index(runs_); })) continue;
        for (std::size_t i = 0; i < count; ++i) resampled[i].push_back(values[i]);
    }
    for (std::size_t i = 0; i < count; ++i) {
        estimates[i].low = sample_quantile(resampled[i], 0.025);
        estimates[i].high = sample_quantile(resampled[i], 0.975);
    }
    return estimates;
}

}  // namespace meritsweep
