#include "tabular/table/cell_format.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <chrono>
#include <cmath>

#include "core/text.hpp"

namespace meritsweep {
namespace {

bool is_elapsed_unit(std::string_view bracketed) {
    return !bracketed.empty() && std::string_view("hms").find(bracketed[0]) != std::string_view::npos &&
           bracketed.find_first_not_of(bracketed[0]) == std::string_view::npos;
}

/// The code without quoted text, escapes, colours, conditions and locales. "[" stands for an elapsed unit.
std::string format_letters(std::string_view code) {
    std::string letters;
    for (std::size_t at = 0; at < code.size(); ++at) {
        const char c = code[at];
        if (c == '\\' || c == '_' || c == '*') {
            ++at;
        } else if (c == '"' || c == '[') {
            const std::size_t end = std::min(code.find(c == '"' ? '"' : ']', at + 1), code.size());
            if (c == '[' && is_elapsed_unit(code.substr(at + 1, end - at - 1))) letters += "[s";
            at = end;
        } else if (c == '.' && letters.ends_with('s')) {  // Fractions of a second.
            at = std::min(code.find_first_not_of('0', at + 1), code.size()) - 1;
        } else {
            letters += c;
        }
    }
    return letters;
}

/// ECMA-376 part 1, section 18.8.30. From 27 to 36 and from 50 to 58 they are East Asian, and from 59 Thai.
CellFormat built_in_format(unsigned id) {
    const auto within = [id](unsigned first, unsigned last) { return id >= first && id <= last; };
    if (within(9, 10) || within(67, 68)) return CellFormat::percentage;
    if (id == 22 || id == 77) return CellFormat::date_and_time;
    if (id == 46 || id == 79) return CellFormat::elapsed;
    if (within(18, 21) || within(32, 33) || within(45, 47) || within(75, 80)) return CellFormat::time;
    // 34, 35, 52, 53, 55 and 56 are times in some languages, which `cell_text` sees from the number.
    const bool is_date = within(14, 17) || within(27, 36) || within(50, 58) || within(71, 74) || id == 81;
    return is_date ? CellFormat::date : CellFormat::number;
}

/// "P1DT12H30M".
std::optional<double> days_of_duration(std::string_view text) {
    double seconds = 0;
    bool in_time = false;
    for (text.remove_prefix(1); !text.empty();) {
        if (!in_time && text.starts_with('T')) {
            in_time = true;
            text.remove_prefix(1);
        }
        const std::size_t end = text.find_first_of(in_time ? "HMS" : "D");
        const auto count = parse_number(text.substr(0, end));
        if (end == std::string_view::npos || !count || *count < 0 || *count > 1e12) return {};
        seconds += *count * (text[end] == 'D' ? 86400 : text[end] == 'H' ? 3600 : text[end] == 'M' ? 60 : 1);
        text.remove_prefix(end + 1);
    }
    return seconds / 86400;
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
    if (code.empty()) return built_in_format(id);
    const std::string all = format_letters(lower_case(code));
    const std::string letters = all.substr(0, all.find(';'));  // The section for positive numbers.
    const auto has = [&](std::initializer_list<std::string_view> any) {
        return std::ranges::any_of(any, [&](auto piece) { return letters.find(piece) != std::string::npos; });
    };
    if (has({"%"})) return CellFormat::percentage;
    if (code.substr(0, code.find(';')).find('%') != std::string_view::npos &&
        code.find("_%") == std::string_view::npos)
        return CellFormat::in_percent;
    // Beside digits, letters are a unit that its writer did not quote: 0.0 MWh.
    if (has({"0", "#", "?", "general", "standard"})) return CellFormat::number;
    if (has({"["})) return CellFormat::elapsed;
    const bool has_time = has({"h", "s", "ช", "ท"});  // Thai has letters of its own.
    if (has({"d", "y", "mmm", "ว", "ด", "ป"})) return has_time ? CellFormat::date_and_time : CellFormat::date;
    if (has_time) return CellFormat::time;
    return has({"m"}) ? CellFormat::date : CellFormat::number;
}

std::string cell_text(double number, CellFormat format, bool counts_from_1904) {
    namespace chrono = std::chrono;
    constexpr double last_day = 2'958'465;  // 31 December 9999.
    if (format == CellFormat::percentage && std::isfinite(100 * number)) return percentage_text(number);
    if (format == CellFormat::in_percent) return format_number(number) + "%";
    if (format == CellFormat::number || number < 0 || number > last_day) return format_number(number);
    // Times that were made by adding 1/24 again and again drift by a fraction of a second.
    const long long seconds = std::llround(number * 86400);
    const auto clock = [](long long s) {
        return fmt::format("{:02}:{:02}:{:02}", s / 3600, s / 60 % 60, s % 60);
    };
    constexpr double longest_elapsed = 10'000;  // More days than that are a date in the wrong format.
    if (number < (format == CellFormat::elapsed ? longest_elapsed : format == CellFormat::time ? 2 : 1))
        return clock(seconds);
    // Day 60 is 29 February 1900, which never was.
    const chrono::sys_days day_zero =
        counts_from_1904 ? chrono::year(1904) / 1 / 1 : chrono::year(1899) / 12 / (number < 60 ? 31 : 30);
    const chrono::year_month_day day(day_zero + chrono::days(seconds / 86400));
    std::string text = fmt::format("{}-{:02}-{:02}", static_cast<int>(day.year()),
                                   static_cast<unsigned>(day.month()), static_cast<unsigned>(day.day()));
    if (format != CellFormat::date || seconds % 86400 != 0) text += " " + clock(seconds % 86400);
    return text;
}

std::optional<double> days_of_iso_time(std::string_view text) {
    if (text.size() > 1 && text.starts_with('P')) return days_of_duration(text);
    for (const std::string_view no_date : {"1899-12-30T", "1899-12-31T", "T"}) {
        if (text.starts_with(no_date)) text.remove_prefix(no_date.size());
    }
    if (text.ends_with('Z')) text.remove_suffix(1);
    const auto parts = split(text, ':');
    if (parts.size() < 2 || parts.size() > 3) return {};
    return days_of_duration(
        fmt::format("PT{}H{}M{}S", parts[0], parts[1], parts.size() > 2 ? parts[2] : "0"));
}

}  // namespace meritsweep
