#include <array>
#include <cmath>

#include "tabular/inputs.hpp"
#include "tabular/series/read_series.hpp"
#include "tabular/yaml/parse.hpp"
#include "target.hpp"

using namespace meritsweep;

/// The first byte chooses keys and request; the rest is the table.
int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
    static const std::array options{
        parse_yaml("{file: f}", ""), parse_yaml("{file: f, time_zone: Europe/London, duplicates: mean}", ""),
        parse_yaml("{file: f, time_zone: UTC+05:30, fill: interpolate, aggregate: sum, stamps: ending}", ""),
        parse_yaml("{file: f, start: 2022-10-30, fill: previous, dip_below: 0.5, step_minutes: 7}", "")};
    static const std::array<Timeline, 2> loads{Timeline{.hours = 3},
                                               Timeline{.hours = 30, .start_utc_s = 1667088000}};
    if (size == 0) return 0;
    const unsigned choice = data[0];
    Node reference = options[choice % 4];
    reference.children[0].scalar = fuzz::file_with(fuzz::as_text(data + 1, size - 1));
    static const std::array requests{SeriesRequest{.usual_column = "load_mw"}, power_request("load"),
                                     power_request("wind", 80), SeriesRequest{.unit = "$/MWh"}};
    SeriesRequest request = requests[choice / 32 % 4];
    request.align_to = (choice & 4U) != 0 ? &loads[choice / 8 % 2] : nullptr;
    request.holds_until_next = (choice & 16U) != 0;
    if (choice >= 128) reference.children.push_back(scalar_node("by", "name"));
    fuzz::may_refuse([&] {
        Inputs inputs;
        const Series series = read_series(reference, inputs, request);
        fuzz::require(!series.empty() && series.timeline.hours > 0);
        fuzz::require(series.names.size() == series.columns.size());
        for (const auto& warning : inputs.warnings()) fuzz::require(is_utf8(warning));
        for (const auto& note : inputs.notes()) fuzz::require(is_utf8(note));
        for (const auto& column : series.columns) {
            fuzz::require(column.size() == series.timeline.hours);
            for (const double value : column) fuzz::require(std::isfinite(value));
        }
    });
    return 0;
}
