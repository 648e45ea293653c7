#include "results/row_text.hpp"

#include <algorithm>
#include <limits>

#include "results/csv.hpp"

namespace meritsweep {

RowPrefix::RowPrefix(const Grid& grid, const std::vector<std::string>& names) : grid_(&grid) {
    for (std::size_t dimension = 0; dimension < grid.dimensions().size(); ++dimension) {
        Part part{dimension, {}, std::numeric_limits<std::uint64_t>::max(), {}};
        const auto& parameters = grid.dimensions()[dimension].parameters;
        for (std::size_t i = 0; i < parameters.size(); ++i) {
            if (std::ranges::count(names, parameters[i]) > 0) part.shown.push_back(i);
        }
        if (!part.shown.empty()) parts_.push_back(std::move(part));
    }
}

void RowPrefix::append(const Coordinates& point, std::string& line) {
    for (auto& part : parts_) {
        if (part.place != point[part.dimension]) {
            part.place = point[part.dimension];
            grid_->values(part.dimension, part.place, values_);
            part.text.clear();
            for (const std::size_t i : part.shown) {
                append_csv(part.text, values_[i]);
                part.text += ',';
            }
        }
        line += part.text;
    }
}

RowCells::RowCells(const std::vector<Column>& columns, const Study& study,
                   const std::vector<std::string>& in_prefix) {
    for (std::size_t i = 0; i < columns.size(); ++i) {
        if (is_written(columns[i], study) && std::ranges::count(in_prefix, columns[i].name) == 0)
            kept_.push_back(i);
    }
}

void RowCells::append(const std::vector<std::string_view>& tokens, std::string& line) const {
    for (const std::size_t i : kept_) {
        const std::string_view token = i < tokens.size() ? tokens[i] : "null";
        if (token.starts_with('"')) {
            append_csv(line, decode_cell(token));
        } else if (token != "null") {
            line += token;
        }
        line += ',';
    }
}

}  // namespace meritsweep
