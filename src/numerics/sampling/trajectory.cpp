#include "numerics/sampling/trajectory.hpp"

#include <utility>

#include "numerics/random.hpp"

namespace meritsweep {

Trajectory morris_trajectory(const Sample& sample, std::uint64_t index) {
    Random random = Random(sample.seed).of("morris").of(index);
    Trajectory trajectory;
    for (std::size_t i = 0; i < sample.parameters.size(); ++i) {
        const auto level = static_cast<double>(random.index(sample.levels));
        trajectory.start.push_back((level + 0.5) / static_cast<double>(sample.levels));
        trajectory.order.push_back(i);
        std::swap(trajectory.order[i], trajectory.order[random.index(i + 1)]);
    }
    return trajectory;
}

}  // namespace meritsweep
