#include "calendar/series.hpp"

#include "core/names.hpp"

namespace meritsweep {

const std::vector<double>* Series::find(std::string_view name) const {
    const auto position = find_name(names, name);
    return position ? &columns[*position] : nullptr;
}

std::vector<double> Series::total() const {
    std::vector<double> sum(timeline.hours);
    for (const auto& column : columns) {
        for (std::size_t hour = 0; hour < sum.size(); ++hour) sum[hour] += column[hour];
    }
    return sum;
}

}  // namespace meritsweep
