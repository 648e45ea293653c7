#include "tabular/table/cell_format.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <chrono>
#include <cmath>

#include "core/text.hpp"

namespace meritsweep {
namespace {

/// The code without its quoted text, escapes, colours and locales. "[h]", elapsed hours, stays.
std::string format_letters(std::string_view code) {
    std::string letters;
    for (std::size_t at = 0; at < code.size(); ++at) {
        const char c = code[at];
        if (c == '\\' || c == '_' || c == '*') {
            ++at;
        } else if (c == '"' || (c == '[' && code.substr(at, 3) != "[h]" && code.substr(at, 4) != "[hh]")) {
            at = std::min(code.find(c == '"' ? '"' : ']', at + 1), code.size());
        } else {
            letters += c;
        }
    }
    return letters;
}

std::string percentage_text(double share) {
    const std::string short_form = fmt::format("{:.15g}", 100 * share);
    if (parse_number(short_form + "e-2") == share) return short_form + "%";
    const std::string full = fmt::format("{:.16e}", share);
    const std::size_t e = full.find('e');
    return fmt::format("{}e{}%", full.substr(0, e), std::stoi(full.substr(e + 1)) + 2);
}

}  // namespace

CellFormat cell_format(unsigned id, std::string_view code) {
    if (code.empty()) {  // ECMA-376 part 1, section 18.8.30.
        if (id == 9 || id == 10) return CellFormat::percentage;
        if (id == 22) return CellFormat::date_and_time;
        if ((id >= 18 && id <= 21) || id == 32 || id == 33 || (id >= 45 && id <= 47)) return CellFormat::time;
        const bool is_date = (id >= 14 && id <= 17) || (id >= 27 && id <= 36) || (id >= 50 && id <= 58);
        return is_date ? CellFormat::date : CellFormat::number;
    }
    const std::string letters = format_letters(lower_case(code));
    const auto has = [&](const char* any) { return letters.find_first_of(any) != std::string::npos; };
    if (has("dy")) return has("hs") ? CellFormat::date_and_time : CellFormat::date;
    if (has("hs")) return CellFormat::time;
    return has("%") ? CellFormat::percentage : CellFormat::number;
}

std::string cell_text(double number, CellFormat format, bool counts_from_1904) {
    namespace chrono = std::chrono;
    constexpr double last_day = 2'958'465;  // 31 December 9999.
    if (format == CellFormat::percentage) return percentage_text(number);
    if (format == CellFormat::number || number < 0 || number > last_day) return format_number(number);
    // Times that were made by adding 1/24 again and again drift by a fraction of a second.
    const long long seconds = std::llround(number * 86400);
    const auto clock = [](long long s) {
        return fmt::format("{:02}:{:02}:{:02}", s / 3600, s / 60 % 60, s % 60);
    };
    if (format == CellFormat::time && number < 2) return clock(seconds);
    const chrono::sys_days day_zero =
        counts_from_1904 ? chrono::year(1904) / 1 / 1 : chrono::year(1899) / 12 / 30;
    const chrono::year_month_day day(day_zero + chrono::days(seconds / 86400));
    std::string text = fmt::format("{}-{:02}-{:02}", static_cast<int>(day.year()),
                                   static_cast<unsigned>(day.month()), static_cast<unsigned>(day.day()));
    if (format != CellFormat::date || seconds % 86400 != 0) text += " " + clock(seconds % 86400);
    return text;
}

}  // namespace meritsweep
