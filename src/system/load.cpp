#include "system/load.hpp"

#include <cmath>

namespace meritsweep {

double LoadCorrelation::between(std::size_t first, std::size_t second) const {
    if (!matrix.empty()) return matrix[first][second];
    return std::pow(per_hour, std::abs(static_cast<double>(first) - static_cast<double>(second)));
}

}  // namespace meritsweep
