#include "tabular/series/other_year.hpp"

#include <fmt/format.h>

#include <chrono>

#include "tabular/inputs.hpp"
#include "tabular/series/clock.hpp"
#include "tabular/table/input_table.hpp"
#include "tabular/yaml/node.hpp"

namespace meritsweep {
namespace {

/// The same date and time of day, on a clock `offset_s` from UTC.
std::int64_t years_later(std::int64_t utc_s, std::int32_t offset_s, int years) {
    namespace chrono = std::chrono;
    const auto day = chrono::floor<chrono::days>(chrono::sys_seconds(chrono::seconds(utc_s + offset_s)));
    auto date = chrono::year_month_day(day) + chrono::years(years);
    if (!date.ok()) date = date.year() / date.month() / chrono::last;
    return utc_s + day_s * (chrono::sys_days(date) - day).count();
}

/// Reads each stretch of hours that follow each other in both years.
Series read_by_date(const Node& reference, Inputs& inputs, SeriesRequest request, int years) {
    const Timeline& load = *request.align_to;
    const Clock clock = Clock::of(load);
    const std::int64_t start_s = load.start_utc_s.value_or(0);
    const auto moved = [&](std::size_t hour) {
        return years_later(start_s + hour_s * static_cast<std::int64_t>(hour), clock.offset_at(start_s),
                           years);
    };
    const Node whole = reference.is_map() ? reading_options(reference, {"from", "to"}) : reference;
    Series series{.timeline = load};
    std::string leap_day;
    for (std::size_t begin = 0, end = 1; begin < load.hours; begin = end++) {
        while (end < load.hours && moved(end) == moved(end - 1) + hour_s) ++end;
        if (end < load.hours)
            leap_day = moved(end) > moved(end - 1) ? " Its 29 February is left out."
                                                   : " Its 28 February also serves as the 29th.";
        const Timeline stretch = clock.timeline(moved(begin), end - begin);
        request.align_to = &stretch;
        const Series part = read_series(whole, inputs, request);
        series.names = part.names;
        series.columns.resize(part.columns.size());
        for (std::size_t i = 0; i < part.columns.size(); ++i)
            series.columns[i].insert(series.columns[i].end(), part.columns[i].begin(), part.columns[i].end());
    }
    inputs.note(reference.where,
                fmt::format("{} is of another year than the load, and is matched by date, from {}.{}",
                            reference.key, clock.text(moved(0)), leap_day));
    return series;
}

/// Rows without times are taken to.
bool covers_the_middle(const Timeline& own, const Timeline& load) {
    if (!own.start_utc_s || !load.start_utc_s) return true;
    const std::int64_t middle_s = *load.start_utc_s + hour_s * static_cast<std::int64_t>(load.hours / 2);
    return *own.start_utc_s <= middle_s &&
           middle_s < *own.start_utc_s + hour_s * static_cast<std::int64_t>(own.hours);
}

Series read_by_row(const Node& reference, Inputs& inputs, SeriesRequest request) {
    Timeline undated = *request.align_to;
    undated.start_utc_s.reset();
    request.align_to = &undated;
    Series series = read_series(reference, inputs, request);
    inputs.warn(reference.where,
                fmt::format("{} does not cover the dates of the system's load, so its first hour is "
                            "taken as the load's first.",
                            reference.key));
    return series;
}

}  // namespace

Series read_series_of_any_year(const Node& reference, Inputs& inputs, const SeriesRequest& request) {
    const Timeline& load = *request.align_to;
    // Under `fill`, one hour in common with the load would pass for a year of gaps.
    const bool fills = reference.is_map() && reference.find("fill") != nullptr;
    try {
        if (!fills || !load.start_utc_s) return read_series(reference, inputs, request);
    } catch (const InputError&) {
        if (!load.start_utc_s) throw;
    }
    SeriesRequest unaligned = request;
    unaligned.align_to = nullptr;
    unaligned.gaps_allowed = true;
    const Timeline own = read_series(reference, inputs, unaligned).timeline;
    const bool is_cut =
        reference.is_map() && (reference.find("from") != nullptr || reference.find("to") != nullptr);
    if (fills && !is_cut && covers_the_middle(own, load)) return read_series(reference, inputs, request);
    if (!own.start_utc_s || !load.start_utc_s) return read_by_row(reference, inputs, request);
    int years = own.local(0).year - load.local(0).year - 1;
    while (years_later(*load.start_utc_s, 0, years) < *own.start_utc_s - 2 * day_s) ++years;
    try {
        return read_by_date(reference, inputs, request, years);
    } catch (const InputError&) {
        if (own.hours != load.hours) throw;
    }
    return read_by_row(reference, inputs, request);
}

}  // namespace meritsweep
