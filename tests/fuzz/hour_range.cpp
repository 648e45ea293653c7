#include "calendar/hour_range.hpp"

#include "target.hpp"

using namespace meritsweep;

int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
    const HourRange within{24, 8760};
    try {
        const HourRange range = parse_hour_range("hours", fuzz::as_text(data, size), within);
        fuzz::require(within.begin <= range.begin && range.begin < range.end && range.end <= within.end);
        fuzz::require(parse_hour_range("hours", to_text(range), within) == range);
    } catch (const ParameterError& error) {
        fuzz::require(error.parameter() == "hours");
    }
    return 0;
}
