#include "analysis/sample_results.hpp"

#include <algorithm>
#include <cmath>

#include "core/text.hpp"
#include "numerics/sampling/design.hpp"

namespace meritsweep {
namespace {

Finding cause_of_gap(std::string_view status) {
    if (status == to_text(Status::failed)) return Finding::failed_points;
    return status == to_text(Status::no_equilibrium) ? Finding::no_equilibrium : Finding::empty_cells;
}

}  // namespace

SampleResults::SampleResults(const Sample& sample, std::size_t headlines,
                             const std::vector<MeanAndVariance>& prices)
    : sample_(&sample),
      block_size_(design_size(sample) / sample.count),
      row_(headlines),
      results_(headlines) {
    for (auto& result : results_) {
        if (sample.design == SampleDesign::saltelli)
            result.sobol.emplace(sample.parameters.size(), sample.count);
        if (sample.design == SampleDesign::morris)
            result.morris.emplace(sample.parameters.size(), sample.count);
    }
    for (const auto& price : prices) prices_.push_back({price});
}

void SampleResults::add(const Row& row, std::size_t status) {
    for (std::size_t i = 0; i < row_.size(); ++i) {
        SampledResult& result = results_[i];
        const double value = row.number(status + 1 + i);
        row_[i] = std::isnan(value) ? std::nullopt : std::optional(value);
        if (row_[i]) {
            result.everywhere.add(*row_[i]);
            result.block.push_back(*row_[i]);
        } else {
            result.gaps =
                std::min(result.gaps.value_or(Finding::empty_cells), cause_of_gap(row.text(status)));
        }
    }
    const bool opens_block = points_ % block_size_ == 0;
    const bool closes_block = (points_ + 1) % block_size_ == 0;
    if (sample_->design != SampleDesign::morris && (opens_block || closes_block)) add_draw();
    if (closes_block) close_block();
    ++points_;
}

void SampleResults::add_draw() {
    for (std::size_t i = 0; i < row_.size(); ++i) {
        if (row_[i]) {
            results_[i].moments.add(*row_[i]);
            results_[i].values.add(*row_[i]);
        } else {
            ++results_[i].missing;
        }
    }
    for (auto& price : prices_) {
        const auto& mean = row_[price.headlines.mean];
        const auto& variance = row_[price.headlines.variance];
        if (!mean || !variance) continue;
        price.means.add(*mean);
        price.variances.add(*variance);
    }
}

void SampleResults::close_block() {
    Trajectory trajectory;
    if (sample_->design == SampleDesign::morris)
        trajectory = morris_trajectory(*sample_, points_ / block_size_);
    for (auto& result : results_) {
        if (result.block.size() == block_size_) {
            if (result.sobol) result.sobol->add(result.block);
            if (result.morris) result.morris->add(trajectory, result.block);
            ++result.complete_blocks;
        }
        result.block.clear();
    }
}

}  // namespace meritsweep
