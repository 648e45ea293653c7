#include "calendar/timeline.hpp"
#include "target.hpp"

using namespace meritsweep;

/// Any text is refused, or gives hours among those studied, which read back from their own text.
int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
    static const Timeline year_2022{.hours = 8760, .start_utc_s = 1'640'995'200};
    const HourRange within{24, 8760};
    try {
        const HourRange range = parse_hours("hours", fuzz::as_text(data, size), year_2022, within);
        fuzz::require(within.begin <= range.begin && range.begin < range.end && range.end <= within.end);
        fuzz::require(parse_hours("hours", to_text(range), year_2022, within) == range);
    } catch (const ParameterError& error) {
        fuzz::require(error.parameter() == "hours");
    }
    return 0;
}
