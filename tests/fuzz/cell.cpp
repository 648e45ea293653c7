#include <cmath>

#include "core/text.hpp"
#include "tabular/series/written_time.hpp"
#include "tabular/table/written_number.hpp"
#include "target.hpp"

using namespace meritsweep;

/// One cell, as a number and as a time.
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
    return 0;
}
