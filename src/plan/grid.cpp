#include "plan/grid.hpp"

#include <limits>

namespace meritsweep {

Grid::Grid(const Study& study) : study_(&study) {
    for (const auto& axis : study.axes) {
        if (axis.name == system_axis) system_dimension_ = dimensions_.size();
        dimensions_.push_back({{axis.name}, axis.values.size()});
    }
    if (!study.sample) return;
    design_ = make_design(*study.sample);
    Dimension& sampled = dimensions_.emplace_back(Dimension{{}, design_->size()});
    for (const auto& parameter : study.sample->parameters) sampled.parameters.push_back(parameter.name);
}

std::uint64_t Grid::size() const {
    std::uint64_t points = 1;
    for (const auto& dimension : dimensions_) {
        if (__builtin_mul_overflow(points, dimension.size, &points))
            return std::numeric_limits<std::uint64_t>::max();
    }
    return points;
}

void Grid::values(std::size_t dimension, std::uint64_t place, std::vector<Value>& out) const {
    if (dimension < study_->axes.size()) {
        out.assign(1, study_->axes[dimension].values[place]);
    } else {
        out = design_->point(place);
    }
}

bool Grid::advance(Coordinates& point, const std::vector<std::size_t>& dimensions) const {
    for (std::size_t i = dimensions.size(); i-- > 0;) {
        if (++point[dimensions[i]] < dimensions_[dimensions[i]].size) return true;
        point[dimensions[i]] = 0;
    }
    return false;
}

}  // namespace meritsweep
