#include "calendar/series.hpp"

namespace meritsweep {

const std::vector<double>* Series::find(std::string_view name) const {
    for (std::size_t i = 0; i < names.size(); ++i) {
        if (names[i] == name) return &columns[i];
    }
    return nullptr;
}

std::vector<double> Series::total() const {
    std::vector<double> sum(timeline.hours);
    for (const auto& column : columns) {
        for (std::size_t hour = 0; hour < sum.size(); ++hour) sum[hour] += column[hour];
    }
    return sum;
}

}  // namespace meritsweep
