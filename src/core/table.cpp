#include "core/table.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <charconv>
#include <cmath>
#include <utility>

#include "core/error.hpp"
#include "core/text.hpp"

namespace meritsweep {
namespace {

std::size_t token_length(std::string_view text) {
    std::size_t end = 0;
    if (text.starts_with('"')) {
        for (end = 1; end < text.size() && text[end] != '"'; ++end) end += text[end] == '\\' ? 1U : 0U;
    }
    while (end < text.size() && text[end] != ',' && text[end] != ']') ++end;
    if (end >= text.size()) throw std::runtime_error("a stored row is damaged");
    return end;
}

}  // namespace

void Table::add(std::span<const Cell> row) {
    std::vector<const Cell*> places(row.size());
    std::ranges::transform(row, places.begin(), [](const Cell& cell) { return &cell; });
    add(places);
}

void Table::add(std::span<const Cell* const> row) {
    if (row.size() != spec_->columns.size()) {
        throw std::logic_error(fmt::format("a row of {} has {} cells for {} columns", spec_->name, row.size(),
                                           spec_->columns.size()));
    }
    json_.pop_back();
    // Appending to a string takes about as long as writing a number, so short cells are gathered first.
    std::array<char, 8 * longest_number> gathered;
    char* end = gathered.data();
    const auto flush = [&] {
        json_.append(gathered.data(),
                     static_cast<std::size_t>(std::exchange(end, gathered.data()) - gathered.data()));
    };
    if (json_.size() > 1) *end++ = ',';
    *end++ = '[';
    for (std::size_t i = 0; i < row.size(); ++i) {
        if (end > gathered.data() + 6 * longest_number) flush();
        if (i > 0) *end++ = ',';
        if (const auto* number = std::get_if<double>(&row[i]->content)) {
            if (!std::isfinite(*number)) {
                throw EvaluationError(
                    fmt::format("{} in {} is not a finite number", spec_->columns[i].name, spec_->name));
            }
            end = write_number(end, *number);
        } else if (const auto* text = std::get_if<std::string_view>(&row[i]->content)) {
            flush();
            append_json_string(json_, *text);
        } else {
            end = std::copy_n("null", 4, end);
        }
    }
    end = std::copy_n("]]", 2, end);
    flush();
}

std::vector<std::vector<Value>> Table::rows() const {
    std::vector<std::vector<Value>> decoded;
    std::vector<std::string_view> cells;
    for (EncodedRows encoded(json_); encoded.next(cells);) {
        auto& row = decoded.emplace_back();
        for (const auto cell : cells) row.push_back(decode_cell(cell));
    }
    return decoded;
}

bool EncodedRows::next(std::vector<std::string_view>& cells) {
    cells.clear();
    if (rest_.starts_with(',')) rest_.remove_prefix(1);
    if (!rest_.starts_with('[')) return false;
    while (rest_.front() != ']') {
        rest_.remove_prefix(1);
        cells.push_back(rest_.substr(0, token_length(rest_)));
        rest_.remove_prefix(cells.back().size());
    }
    rest_.remove_prefix(1);
    return true;
}

Value decode_cell(std::string_view token) {
    if (!token.starts_with('"')) {
        if (const auto number = parse_number(token)) return *number;
        return {};
    }
    std::string text;
    for (std::size_t i = 1; i + 1 < token.size(); ++i) {
        if (token[i] != '\\' || token[++i] != 'u') {
            text += token[i];
        } else {
            const auto digits = token.substr(i + 1, 4);
            unsigned char code = 0;
            if (std::from_chars(digits.data(), digits.data() + digits.size(), code, 16).ec != std::errc{}) {
                throw std::runtime_error("a stored row is damaged");
            }
            text += static_cast<char>(code);
            i += 4;
        }
    }
    return text;
}

std::vector<std::string> Condition::values() const {
    return value.empty() ? std::vector<std::string>(1) : split(value, '|');
}

bool Condition::accepts(const Value& given) const {
    return value.empty() || std::ranges::count(values(), to_text(given)) > 0;
}

std::string to_text(const Condition& condition) {
    return condition.parameter + (condition.value.empty() ? "" : "=") + join(condition.values(), " or ");
}

void put_late_last(std::vector<Column>& columns) {
    std::ranges::stable_sort(
        columns, {}, [](const Column& column) { return std::pair(column.is_late, column.late_rank); });
}

}  // namespace meritsweep
