#pragma once

#include <string>
#include <variant>

namespace meritsweep {

/// A parameter's value or a table's cell: nothing, a finite number, or text.
using Value = std::variant<std::monostate, double, std::string>;

inline bool is_empty(const Value& value) {
    return std::holds_alternative<std::monostate>(value);
}

/// As a user would type it; empty for nothing.
std::string to_text(const Value& value);

void append_json(std::string& out, const Value& value);

}  // namespace meritsweep
