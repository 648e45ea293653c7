#include "core/value.hpp"

#include "core/text.hpp"

namespace meritsweep {

std::string to_text(const Value& value) {
    if (const auto* number = std::get_if<double>(&value)) return format_number(*number);
    if (const auto* text = std::get_if<std::string>(&value)) return *text;
    return {};
}

void append_json(std::string& out, const Value& value) {
    if (const auto* number = std::get_if<double>(&value)) {
        append_number(out, *number);
    } else if (const auto* text = std::get_if<std::string>(&value)) {
        append_json_string(out, *text);
    } else {
        out += "null";
    }
}

}  // namespace meritsweep
