#include "core/error.hpp"

#include <fmt/format.h>

namespace meritsweep {

std::string located(const Location& where, const std::string& text) {
    if (where.file.empty()) return text;
    if (where.line == 0) return fmt::format("{}: {}", where.file, text);
    return fmt::format("{}:{}: {}", where.file, where.line, text);
}

}  // namespace meritsweep
