#include "numerics/sampling/sobol_indices.hpp"

namespace meritsweep {
namespace {

// The sums: three of A and B, then three for each parameter of d, the change when it is taken from B.
enum BaseSum : std::size_t { rows, results, squares, base_sums };
enum ChangeSum : std::size_t { changes, changes_times_b, squared_changes, change_sums };

/// Each parameter's first-order index, then its total.
bool indices_from(std::span<const double> sums, std::span<double> indices) {
    const double mean = sums[results] / (2 * sums[rows]);
    const double mean_square = sums[squares] / (2 * sums[rows]);
    const double variance = mean_square - mean * mean;
    if (!(variance > 1e-12 * mean_square)) return false;
    for (std::size_t i = 0; 2 * i < indices.size(); ++i) {
        const auto own = sums.subspan(base_sums + change_sums * i);
        indices[2 * i] = (own[changes_times_b] - mean * own[changes]) / sums[rows] / variance;
        indices[2 * i + 1] = own[squared_changes] / (2 * sums[rows]) / variance;
    }
    return true;
}

}  // namespace

SobolIndices::SobolIndices(std::size_t parameters, std::uint64_t base_rows)
    : parameters_(parameters), bootstrap_(base_rows, base_sums + change_sums * parameters) {}

void SobolIndices::add(std::span<const double> row) {
    if (rows_ == 0) origin_ = row.front();
    const double a = row.front() - origin_;
    const double b = row.back() - origin_;
    const auto sums = bootstrap_.sums_of(rows_++);
    sums[rows] += 1;
    sums[results] += a + b;
    sums[squares] += a * a + b * b;
    for (std::size_t i = 0; i < parameters_; ++i) {
        const double change = row[i + 1] - row.front();
        const auto own = sums.subspan(base_sums + change_sums * i);
        own[changes] += change;
        own[changes_times_b] += change * b;
        own[squared_changes] += change * change;
    }
}

std::optional<std::vector<SobolIndex>> SobolIndices::estimate(std::size_t resamples,
                                                              const Random& random) const {
    const auto estimates = bootstrap_.estimate(2 * parameters_, indices_from, resamples, random);
    if (!estimates) return {};
    std::vector<SobolIndex> indices(parameters_);
    for (std::size_t i = 0; i < parameters_; ++i) indices[i] = {(*estimates)[2 * i], (*estimates)[2 * i + 1]};
    return indices;
}

}  // namespace meritsweep
