#include "system/load.hpp"

#include <cmath>

#include "system/load_model.hpp"

namespace meritsweep {

bool Load::follows_temperature() const {
    return fitted && fitted->model.kind != LoadModelKind::historical;
}

double LoadCorrelation::between(std::size_t first, std::size_t second) const {
    if (!matrix.empty()) return matrix[first][second];
    return std::pow(per_hour, std::abs(static_cast<double>(first) - static_cast<double>(second)));
}

}  // namespace meritsweep
