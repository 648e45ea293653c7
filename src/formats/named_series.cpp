#include "formats/named_series.hpp"

#include <fmt/format.h>

#include "core/names.hpp"
#include "core/text.hpp"

namespace meritsweep {

Series read_named_columns(const Node& node, const SystemReading& reading, Range range,
                          const std::string& unit, const std::vector<std::string>& known,
                          const std::string& subject) {
    Series series = reading.series(node, {.range = range, .unit = unit, .names = known});
    for (auto& name : series.names) {
        const auto found = find_series_name(known, name);
        if (!found)
            node.fail(fmt::format("{} has a column {}, but the system has no {} of that name.{}", node.key,
                                  name, subject, suggestion(name, known)));
        name = known[*found];
    }
    return series;
}

std::vector<double> only_column(Series series, const Node& reference) {
    if (series.columns.size() != 1) {
        reference.fail(
            fmt::format("{} needs one column, but the file has {}. Pick one: {{file: ..., column: ...}}.",
                        reference.key, join(series.names, ", ")));
    }
    return std::move(series.columns.front());
}

}  // namespace meritsweep
