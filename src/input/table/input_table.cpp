#include "input/table/input_table.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "core/text.hpp"
#include "input/inputs.hpp"
#include "input/yaml/node.hpp"

namespace meritsweep {

struct InputTable::Content {
    std::string file;
    std::vector<std::string> headers;
    std::vector<std::vector<std::string>> cells;
    std::vector<int> lines;
    std::vector<std::string> sought;
};

std::size_t InputTable::rows() const {
    return content_->cells.size();
}

const std::vector<std::string>& InputTable::headers() const {
    return content_->headers;
}

Location InputTable::where(std::size_t row) const {
    return {content_->file, content_->lines[row]};
}

Location InputTable::header_location() const {
    return {content_->file, 1};
}

std::optional<std::size_t> InputTable::find(std::string_view name) const {
    content_->sought.emplace_back(name);
    for (std::size_t i = 0; i < headers().size(); ++i) {
        if (lower_case(headers()[i]) == lower_case(name)) return i;
    }
    return {};
}

std::size_t InputTable::require(std::string_view name) const {
    if (const auto column = find(name)) return *column;
    throw InputError(header_location(),
                     fmt::format("there is no column {}. The header has {}.", name, join(headers(), ", ")));
}

std::string_view InputTable::text(std::size_t row, std::optional<std::size_t> column) const {
    if (!column || *column >= content_->cells[row].size()) return {};
    return trimmed(content_->cells[row][*column]);
}

double InputTable::number(std::size_t row, std::size_t column, const Range& range) const {
    if (const auto value = optional_number(row, column, range)) return *value;
    fail(row, fmt::format("{} is empty, but it must be {}.", headers()[column], describe(range)));
}

std::optional<double> InputTable::optional_number(std::size_t row, std::optional<std::size_t> column,
                                                  const Range& range) const {
    const auto cell = text(row, column);
    if (cell.empty()) return {};
    const auto value = parse_number(cell);
    if (!value)
        fail(row, fmt::format("{} is \"{}\", but it must be {}.", headers()[*column], cell, describe(range)));
    if (!range.contains(*value)) fail(row, out_of_range(headers()[*column], *value, range));
    return value;
}

std::optional<bool> InputTable::optional_flag(std::size_t row, std::optional<std::size_t> column) const {
    const auto cell = text(row, column);
    if (cell.empty()) return {};
    const auto value = parse_flag(cell);
    if (!value)
        fail(row, fmt::format("{} is \"{}\", but it must be true or false.", headers()[*column], cell));
    return value;
}

void InputTable::warn_of_misspelt_columns(Inputs& inputs) const {
    for (const auto& header : headers()) {
        const auto near = nearest(header, content_->sought);
        if (!near || lower_case(*near) == lower_case(header)) continue;
        inputs.warn(header_location(),
                    fmt::format("the column {} is not read. Did you mean {}?", header, *near));
    }
}

void InputTable::fail(std::size_t row, const std::string& cause) const {
    throw InputError(where(row), cause);
}

InputTable read_table(const Node& reference, Inputs& inputs, const std::vector<std::string>& other_keys) {
    if (reference.is_map()) {
        auto keys = other_keys;
        keys.emplace_back("file");
        reference.allow_keys(keys);
    }
    const Node& file = reference.is_map() ? reference.at("file") : reference;
    return read_table(inputs.resolve(file.text(), file.where), file.where, inputs);
}

InputTable read_table(const std::string& path, const Location& asked_by, Inputs& inputs) {
    auto content = std::make_shared<InputTable::Content>();
    content->file = path;
    int line = 0;
    for (const auto& text : split(inputs.read(path, asked_by), '\n')) {
        ++line;
        if (trimmed(text).empty()) continue;
        if (content->headers.empty()) {
            content->headers = split(trimmed(text), ',');
            continue;
        }
        content->cells.push_back(split(text, ','));
        content->lines.push_back(line);
    }
    return InputTable(content);
}

}  // namespace meritsweep
