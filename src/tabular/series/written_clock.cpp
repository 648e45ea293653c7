#include "tabular/series/written_clock.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "calendar/time_text.hpp"
#include "core/text.hpp"
#include "tabular/inputs.hpp"
#include "tabular/series/time_header.hpp"
#include "tabular/series/written_time.hpp"
#include "tabular/table/encoding.hpp"

namespace meritsweep {
namespace {

/// Whether the times, taken as UTC, show on `local` what the column of local times has.
bool is_utc_beside_local(const InputTable& table, const TimeColumns& columns, const Clock& local) {
    if (!columns.stamp || !columns.local_stamp) return false;
    bool differ = false;
    for (std::size_t row = 0; row < table.rows(); ++row) {
        const auto plain = parse_time_or_day_count(table.text(row, columns.stamp));
        const auto shown = parse_time_or_day_count(table.text(row, columns.local_stamp));
        if (!plain || !shown) return false;
        const auto fits = [&](bool day_first) {
            const auto day = plain->midnight(day_first), local_day = shown->midnight(day_first);
            if (!day || !local_day) return false;
            const std::int64_t utc_s = *day + plain->seconds.value_or(0);
            return utc_s + local.offset_at(utc_s) == *local_day + shown->seconds.value_or(0);
        };
        if (!fits(false) && !fits(true)) return false;
        differ = differ || plain->seconds != shown->seconds;
    }
    return differ;
}

/// Whether times that name no zone differ from the local ones, and not as a start from an end.
bool differs_from_local(const InputTable& table, const TimeColumns& columns) {
    if (!columns.stamp || !columns.local_stamp) return false;
    const auto plain = parse_written_time(table.text(0, columns.stamp));
    const auto shown = parse_written_time(table.text(0, columns.local_stamp));
    const auto is_ending = [&](std::size_t column) {
        return read_time_header(table.headers()[column]).says_ending == true;
    };
    return plain && shown && !plain->utc_offset_s && plain->zone.empty() && shown->seconds &&
           plain->seconds != shown->seconds && is_ending(*columns.stamp) == is_ending(*columns.local_stamp);
}

}  // namespace

Clock clock_named(const std::string& name, const Location& where) {
    if (auto clock = Clock::named(name)) return std::move(*clock);
    throw InputError(
        where, fmt::format("the time zone {} is not known. Use a name such as Europe/Berlin or "
                           "America/Chicago, which needs the package tzdata, or an offset such as UTC+10.",
                           in_quotes(name)));
}

std::optional<Clock> changing_clock(const std::string& cell) {
    if (cell.empty() || parse_utc_offset(cell) || Clock().offset_named(lower_case(cell))) return {};
    if (auto clock = Clock::named(cell)) return clock;
    const std::string zone = read_time_header(cell).zone;
    return zone.empty() ? std::nullopt : Clock::named(zone);
}

Clock written_clock(const InputTable& table, const TimeColumns& columns, const Clock& chosen,
                    Inputs& inputs) {
    const Location header = table.header_location();
    if (auto clock = changing_clock(std::string(table.text(0, columns.zone)))) return std::move(*clock);
    // CST is China's time to one who names that zone.
    if (const auto offset = chosen.offset_named(columns.zone_abbreviation))
        return clock_named(utc_offset_text(*offset), header);
    // PT is Portugal, and MT Malta, to one who names their zones.
    if ((chosen.name() == "Europe/Lisbon" && columns.written_zone == "America/Los_Angeles") ||
        (chosen.name() == "Europe/Malta" && columns.written_zone == "America/Denver")) {
        inputs.warn(header,
                    fmt::format("the times were read in {}, as the key `time_zone` says, though their "
                                "header may mean {}.",
                                chosen.name(), columns.written_zone));
        return chosen;
    }
    if (!columns.written_zone.empty()) return clock_named(columns.written_zone, header);
    const auto column = columns.stamp ? columns.stamp : columns.hour;
    if (!column) return chosen;
    const std::string& name = table.headers()[*column];
    if (const std::string zone = zone_in_titles(table.titles(), name); !zone.empty()) {
        Clock titled = clock_named(zone, header);
        if (titled.is_utc() || !chosen.is_known()) {
            inputs.note(header,
                        fmt::format("{} is in {}, as the lines above the header say.", name, titled.name()));
            return titled;
        }
        // Titles say EST of a clock that changes, too.
        if (titled.name() != chosen.name() && parse_utc_offset(zone) != parse_utc_offset(chosen.name())) {
            inputs.warn(header,
                        fmt::format("the lines above the header say that the times are in {}, but they were "
                                    "read in {}, as the key `time_zone` says.",
                                    titled.name(), chosen.name()));
        }
    }
    if (!is_utc_beside_local(table, columns, chosen)) {
        if (chosen.is_known() && !columns.zone && hints_at_a_zone(name)) {
            inputs.warn(header,
                        fmt::format("{} seems to name a time zone that is not known. It was read in {}, as "
                                    "the key `time_zone` says.",
                                    name, chosen.name()));
        }
        if (chosen.is_known() && !chosen.is_utc() && differs_from_local(table, columns)) {
            inputs.warn(header,
                        fmt::format("{} was read in {}, though {} shows another time of day. Choose with the "
                                    "key `time_column`.",
                                    name, chosen.name(), table.headers()[columns.local_stamp.value_or(0)]));
        }
        return chosen;
    }
    inputs.note(header, fmt::format("{} is in UTC, since {} shows the same moments in {}.", name,
                                    table.headers()[columns.local_stamp.value_or(0)], chosen.name()));
    return clock_named("UTC", header);
}

}  // namespace meritsweep
