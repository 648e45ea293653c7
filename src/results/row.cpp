#include "results/row.hpp"

#include <algorithm>
#include <cmath>
#include <memory>
#include <stdexcept>
#include <variant>

#include "core/text.hpp"

namespace meritsweep {

void Row::advance() {
    numbers_.resize(tokens.size());
    if (!unescaped_.empty()) unescaped_.clear();
    ++count_;
}

std::vector<Value> Row::values() const {
    std::vector<Value> all(tokens.size());
    std::ranges::transform(tokens, all.begin(), decode_cell);
    return all;
}

double Row::number(std::size_t column) const {
    auto& [read_in, number] = numbers_[column];
    if (read_in != count_) {
        read_in = count_;
        number = parse_number(tokens[column]).value_or(std::nan(""));
    }
    return number;
}

std::string_view Row::text(std::size_t column) const {
    const std::string_view token = tokens[column];
    if (!token.starts_with('"')) return token == "null" ? std::string_view() : token;
    if (token.find('\\') == std::string_view::npos) return token.substr(1, token.size() - 2);
    return unescaped_.emplace_back(to_text(value(column)));
}

RowSource rows_in(std::string json) {
    return [held = std::make_shared<const std::string>(std::move(json))] {
        return [held, rows = EncodedRows(*held)](Row& row) mutable {
            if (!rows.next(row.tokens)) return false;
            row.advance();
            return true;
        };
    };
}

void append_row(std::string& json, const std::vector<Value>& row) {
    json.pop_back();
    json += json.size() > 1 ? ",[" : "[";
    for (const Value& cell : row) {
        const auto* number = std::get_if<double>(&cell);
        if (number != nullptr && !std::isfinite(*number))
            throw std::logic_error("a table was given a number that is not finite");
        append_json(json, cell);
        json += ',';
    }
    json.back() = ']';
    json += ']';
}

}  // namespace meritsweep
