#include <cmath>

#include "core/text.hpp"
#include "tabular/series/subject_words.hpp"
#include "tabular/series/time_columns.hpp"
#include "tabular/series/time_header.hpp"
#include "tabular/series/written_time.hpp"
#include "tabular/table/conversion.hpp"
#include "tabular/table/written_number.hpp"
#include "target.hpp"

using namespace meritsweep;

/// One cell, as a number, a time and a header.
int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
    const auto text = fuzz::as_text(data, size);
    const WrittenNumber number = read_written_number(text);
    fuzz::require(std::isfinite(number.with_decimal_comma.value_or(0)));
    if (const auto plain = parse_number(text); plain && number.with_decimal_point) {
        fuzz::require(plain == number.with_decimal_point);
    }
    if (const auto time = parse_written_time(text)) {
        fuzz::require(time->has_date() || time->seconds);
        fuzz::require(time->seconds.value_or(0) >= 0 && time->seconds.value_or(0) <= 86400);
        fuzz::require(time->midnight(true).value_or(0) % 86400 == 0);
    }
    fuzz::require(parse_numbered_hour(text).value_or(NumberedHour()).number >= 0);
    if (!is_utf8(text)) return 0;
    if (const auto unit = measure_in(text, {std::string(text), "load_E"})) {
        fuzz::require(!unit->written.empty() && is_utf8(unit->written) && is_utf8(unit->stem));
        const double factor = factor_for(*unit, {}).value_or(Factor()).applied_to(1);
        fuzz::require(std::isfinite(factor) && factor > 0);
    }
    fuzz::require(is_utf8(read_time_header(text).name) &&
                  is_utf8(zone_in_titles({std::string(text)}, "time")));
    names_no_power(text);
    return 0;
}
