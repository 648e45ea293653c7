#include "models/adequacy/zone_capacity.hpp"

#include <algorithm>
#include <array>
#include <cmath>

namespace meritsweep::adequacy {

void ZoneCapacity::assign(const CapacityTable& table, bool is_cut) {
    step_mw_ = table.step_mw();
    probabilities_.assign(table.probabilities().begin(), table.probabilities().end());
    const std::size_t count = probabilities_.size();
    mw_.resize(count);
    lowest_.resize(count + 1);
    block_probabilities_.assign(count / block + 1, 0);
    Unmet running;
    for (std::size_t i = 0; i < count; ++i) {
        mw_[i] = table.level_mw(i);
        if (i > 0) running.expected_mw += running.probability * (mw_[i] - mw_[i - 1]);
        running.probability += probabilities_[i];
        lowest_[i + 1] = running;
        block_probabilities_[i / block] += probabilities_[i];
    }
    at_least_.resize(count + 1);
    at_least_[count] = is_cut ? std::max(1 - running.probability, 0.0) : 0;
    for (std::size_t i = count; i > 0; --i) at_least_[i - 1] = at_least_[i] + probabilities_[i - 1];
}

std::size_t ZoneCapacity::levels_below(double load_mw) const {
    const double met_mw = load_mw - tie_tolerance_mw;
    if (mw_.empty() || met_mw <= mw_.front()) return 0;
    if (met_mw > mw_.back()) return levels();
    if (step_mw_ == 0) return static_cast<std::size_t>(std::ranges::lower_bound(mw_, met_mw) - mw_.begin());
    return std::min(static_cast<std::size_t>(std::ceil((met_mw - mw_.front()) / step_mw_)), levels());
}

Unmet ZoneCapacity::unmet(double load_mw, std::size_t below) const {
    if (below == 0) return {};
    const Unmet& sums = lowest_[below];
    return {sums.probability, sums.expected_mw + sums.probability * (load_mw - mw_[below - 1])};
}

Unmet ZoneCapacity::unmet_beside(const ZoneCapacity& neighbour, std::size_t begin, std::size_t end,
                                 double joint_load_mw) const {
    const auto next_block = [](std::size_t level) { return (level / block + 1) * block; };
    const auto unmet_at = [&](std::size_t level) { return unmet(joint_load_mw - neighbour.mw_[level]); };
    // Most is unmet at a block's first level. That bounds the block from above, and the sum from below.
    Unmet least;
    for (std::size_t level = begin; level < end; level = next_block(level))
        add_weighted(least, neighbour.probabilities_[level], unmet_at(level));
    constexpr double negligible = 1e-18;
    Unmet sum;
    for (std::size_t level = begin; level < end; level = next_block(level)) {
        Unmet most;
        add_weighted(most, neighbour.block_probabilities_[level / block], unmet_at(level));
        if (most.probability > negligible * least.probability ||
            most.expected_mw > negligible * least.expected_mw) {
            add_weighted(
                sum, 1,
                unmet_beside_block(neighbour, level, std::min(next_block(level), end), joint_load_mw));
        }
    }
    return sum;
}

Unmet ZoneCapacity::unmet_beside_block(const ZoneCapacity& neighbour, std::size_t begin, std::size_t end,
                                       double joint_load_mw) const {
    const double first_load_mw = joint_load_mw - neighbour.mw_[begin];
    std::size_t below = levels_below(first_load_mw);
    Unmet sum;
    if (step_mw_ > 0 && step_mw_ == neighbour.step_mw_ && below > 0 && below < levels()) {
        // A level more there is a level less here, and the load stays as far above the last one.
        const std::size_t count = std::min(end - begin, below);
        const double* const weights = &neighbour.probabilities_[begin];
        std::array<Unmet, 4> lanes;
        std::size_t i = 0;
        for (; i + lanes.size() <= count; i += lanes.size()) {
            for (std::size_t lane = 0; lane < lanes.size(); ++lane)
                add_weighted(lanes[lane], weights[i + lane], lowest_[below - i - lane]);
        }
        for (; i < count; ++i) add_weighted(sum, weights[i], lowest_[below - i]);
        for (const Unmet& lane : lanes) add_weighted(sum, 1, lane);
        sum.expected_mw += sum.probability * (first_load_mw - mw_[below - 1]);
        return sum;
    }
    for (std::size_t level = begin; level < end; ++level) {
        const double load_mw = joint_load_mw - neighbour.mw_[level];
        if (step_mw_ > 0) {
            below = levels_below(load_mw);
        } else {
            while (below > 0 && mw_[below - 1] >= load_mw - tie_tolerance_mw) --below;
        }
        add_weighted(sum, neighbour.probabilities_[level], unmet(load_mw, below));
    }
    return sum;
}

}  // namespace meritsweep::adequacy
