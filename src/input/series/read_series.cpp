#include "input/series/read_series.hpp"

#include <fmt/core.h>

#include "input/table/input_table.hpp"
#include "input/yaml/node.hpp"

namespace meritsweep {

Series read_series(const Node& reference, Inputs& inputs, const SeriesRequest& request) {
    auto keys = request.other_keys;
    keys.emplace_back("column");
    const InputTable table = read_table(reference, inputs, keys);
    std::vector<std::size_t> columns;
    if (const Node* named = reference.is_map() ? reference.find("column") : nullptr) {
        columns = {table.require(named->text())};
    } else if (const auto usual = table.find(request.usual_column)) {
        columns = {*usual};
    } else {
        for (std::size_t i = 1; i < table.headers().size(); ++i) columns.push_back(i);
    }
    Series series{.timeline = {.hours = table.rows()}};
    for (const std::size_t column : columns) {
        series.names.push_back(table.headers()[column]);
        auto& values = series.columns.emplace_back();
        for (std::size_t row = 0; row < table.rows(); ++row)
            values.push_back(table.number(row, column, request.range));
    }
    if (request.align_to != nullptr && request.align_to->hours != table.rows()) {
        reference.fail(fmt::format("{} has {} hours, but the load has {}.", reference.key, table.rows(),
                                   request.align_to->hours));
    }
    return series;
}

}  // namespace meritsweep
