#include "tabular/series/read_series.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <set>

#include "calendar/time_text.hpp"
#include "core/text.hpp"
#include "tabular/inputs.hpp"
#include "tabular/series/header_levels.hpp"
#include "tabular/series/hours_across.hpp"
#include "tabular/series/row_index.hpp"
#include "tabular/series/series_reading.hpp"
#include "tabular/series/time_header.hpp"
#include "tabular/series/value_columns.hpp"
#include "tabular/series/value_sums.hpp"
#include "tabular/table/cells.hpp"
#include "tabular/yaml/node.hpp"

namespace meritsweep {
namespace {

constexpr std::size_t most_series_hours = 2'000'000;
constexpr std::size_t most_series_values = 50'000'000;

struct Span {
    std::int64_t start_s = INT64_MAX;
    std::int64_t end_s = INT64_MIN;
    std::int64_t last_start_s = INT64_MIN;
};

Span span_of(const std::vector<Intervals>& groups) {
    Span span;
    for (const auto& [rows, intervals] : groups) {
        if (intervals.empty()) continue;
        span = {std::min(span.start_s, intervals.front().start_s),
                std::max(span.end_s, intervals.back().end_s),
                std::max(span.last_start_s, intervals.back().start_s)};
    }
    return span;
}

/// Whether the columns are as many as the hours of a day, or more, and numbered.
bool may_be_hours_across(const InputTable& table, const ValueColumns& values) {
    return !values.chosen &&
           std::ranges::count_if(values.columns, [&](std::size_t column) {
               return table.headers()[column].find_first_of("0123456789") != std::string::npos;
           }) >= 23;
}

/// Whether values last until the next row. Rows that come about every hour must come every hour.
bool is_held(const InputTable& table, const RowTimes& times, const ValueColumns& values,
             const SeriesRequest& request, const Node& options, Inputs& inputs) {
    const Node* fill = options.find("fill");
    if (times.whole_days && !request.holds_until_next && request.adds_up &&
        may_be_hours_across(table, values)) {
        const std::string cause =
            "the rows are days, and the numbered columns are not known as their hours. If they are, call "
            "them "
            "HE 1, HE 2 and so on. If they are zones or plants, list them under the key `column`.";
        if (fill == nullptr || fill->text() != "previous") throw InputError(table.header_location(), cause);
        inputs.warn(table.header_location(), cause + " They are read as series of their own.");
    }
    if (times.whole_days && !request.holds_until_next && (fill == nullptr || fill->text() != "previous")) {
        throw InputError(
            table.header_location(),
            "the rows are days or longer, but this series must be hourly. Name the columns of the date "
            "and the hour with the key `time_column` or, to hold each value until the next, set the key "
            "`fill` to previous.");
    }
    if (times.whole_days || !request.holds_until_next) return times.whole_days;
    const auto [first, last] = std::ranges::minmax(times.start_s);
    const auto rows = static_cast<std::int64_t>(table.rows() / values.groups.size());
    return first == last || (first && last && *last - *first > 2 * rows * hour_s) || times.step_s > hour_s;
}

/// The whole hours that the rows cover, within the keys `from` and `to`.
HourGrid own_grid(const InputTable& table, const RowTimes& times, Span span, bool held, const Node& options,
                  Inputs& inputs) {
    if (held) span.end_s = span.last_start_s + times.step_s;
    const Node* from = options.find("from");
    const Node* to = options.find("to");
    for (const Node* limit : {from, to}) {
        if (limit != nullptr && !times.dated)
            limit->fail(fmt::format("{} needs a table with times, or the key `start`.", limit->key));
    }
    if (from != nullptr) span.start_s = read_moment(*from, times.clock);
    if (to != nullptr) span.end_s = read_moment(*to, times.clock, true);
    HourGrid grid{.start_s = span.start_s};
    if (times.step_s < hour_s) {
        const std::int64_t wall_s = span.start_s + (times.dated ? times.clock.offset_at(span.start_s) : 0);
        grid.start_s += (hour_s - wall_s % hour_s) % hour_s;
    }
    if (span.end_s < grid.start_s + hour_s)
        throw InputError(table.header_location(), "the series does not cover one whole hour.");
    grid.hours = static_cast<std::size_t>((span.end_s - grid.start_s) / hour_s);
    if (grid.start_s != span.start_s || grid.end_s() != span.end_s) {
        inputs.warn(
            {table.header_location().file},
            fmt::format("the rows cover only part of the hour from {}, which is left out.",
                        times.text(grid.start_s != span.start_s ? grid.start_s - hour_s : grid.end_s())));
    }
    if (!times.dated && grid.start_s > 0) {
        inputs.warn({table.header_location().file},
                    fmt::format("the rows begin at {}, which counts as hour 1.", times.text(grid.start_s)));
    }
    return grid;
}

HourGrid aligned_grid(const InputTable& table, const RowTimes& times, const Span& span, bool held,
                      const Timeline& load, const Node& options, Inputs& inputs) {
    const Location file{table.header_location().file};
    if (times.dated && load.start_utc_s) {
        for (const char* key : {"from", "to"}) {
            if (const Node* limit = options.find(key))
                limit->fail(fmt::format("{} has no use here: this series takes the load's hours.", key));
        }
        const HourGrid grid{*load.start_utc_s, load.hours};
        if (span.start_s < grid.end_s() && span.end_s > grid.start_s) return grid;
        throw InputError(table.where(0), fmt::format("its rows run from {} to {}, and so miss the load's {}.",
                                                     times.text(span.start_s), times.text(span.last_start_s),
                                                     period_text(load)));
    }
    if (held && !times.dated) return {0, load.hours};
    const HourGrid grid = own_grid(table, times, span, held, options, inputs);
    if (held) {
        inputs.warn(file, fmt::format("the load has no times, so its first hour was taken to be {}.",
                                      times.text(grid.start_s)));
        return {grid.start_s, load.hours};
    }
    if (grid.hours == load.hours) return grid;
    throw InputError(
        table.where(table.rows() - 1),
        fmt::format("{} has {}, but the load has {}. Unless both have times, they must be equally long.",
                    options.key.empty() ? "this series" : options.key, counted(grid.hours, "hour"),
                    with_commas(load.hours)));
}

void warn_of_long_holds(const InputTable& table, const Intervals& rows, const RowTimes& times,
                        const HourGrid& grid, Inputs& inputs) {
    for (std::size_t i = 0; times.whole_days && i + 1 < rows.intervals.size(); ++i) {
        const Interval& interval = rows.intervals[i];
        const std::int64_t length_s = interval.end_s - interval.start_s;
        if (length_s <= std::max(7 * day_s, times.step_s * 3 / 2) || interval.end_s <= grid.start_s ||
            interval.start_s >= grid.end_s())
            continue;
        inputs.warn(table.where(rows.rows[interval.first]),
                    fmt::format("the value of {} holds for {} days, until the next row.",
                                times.text(interval.start_s), length_s / day_s));
        return;
    }
}

/// Where no column has times, the rows are the hours, and those that are empty or deleted are gaps. Gives the
/// advice for a user who meant no gap.
std::string count_rows_as_hours(InputTable& table, TimeColumns& times, const Node& options) {
    if (times.has_times_of_day || times.stamp || times.month || times.week || times.day) return "";
    if (times.all.empty() && options.find("where") == nullptr && options.find("time_column") == nullptr)
        times.hour = index_with_gaps(table);
    if (times.hour) {
        times.all = {*times.hour};
        times.has_times_of_day = true;
        return " The first column numbers the hours: if the rows follow each other all the same, delete it.";
    }
    const std::size_t rows = table.rows();
    table = table.with_empty_rows();
    return table.rows() > rows ? " An empty row counts as an hour: if it only sets rows apart, delete it."
                               : "";
}

void take_ending_from_titles(const InputTable& table, TimeColumns& times, const Node& options,
                             Inputs& inputs) {
    if (times.says_ending || !times.has_times_of_day || times.hour || times.period ||
        options.find("stamps") != nullptr)
        return;
    times.says_ending = ending_in_titles(table.titles());
    if (times.says_ending == true)
        inputs.note(table.header_location(),
                    "the times end their intervals, as the lines above the header say.");
}

template <class Test>
std::vector<bool> rows_with_any(const InputTable& table, const ValueColumns& values, const Test& test) {
    std::vector<bool> found(table.rows());
    for (std::size_t row = 0; row < table.rows(); ++row) {
        found[row] = std::ranges::any_of(values.columns, [&](std::size_t column) {
            const auto cell = table.text(row, column);
            return !marks_a_gap(cell) && test(cell);
        });
    }
    return found;
}

}  // namespace

std::vector<std::string> series_keys() {
    return {"column",       "by",    "time_column", "time_zone", "date_order", "stamps",
            "step_minutes", "start", "from",        "to",        "aggregate",  "duplicates",
            "fill",         "valid", "dip_below",   "scale",     "unit",       "skipped_hour"};
}

SeriesRequest power_request(const std::string& subject, double callers_scale) {
    return {
        .usual_column = subject + "_mw", .unit = "MW", .callers_scale = callers_scale, .subject = subject};
}

Series read_series(const Node& reference, Inputs& inputs, const SeriesRequest& request) {
    auto keys = series_keys();
    keys.insert(keys.end(), request.other_keys.begin(), request.other_keys.end());
    InputTable table = read_table(reference, inputs, keys);
    Node options = reading_options(reference, request.other_keys);
    if (table.rows() == 0) throw InputError(table.header_location(), "there are no rows below this header.");
    auto [levelled, header_groups] = with_header_levels(table);
    if (levelled.rows() == 0)
        throw InputError(table.header_location(), "there are no rows below this header.");
    warn_of_unit_in_titles(levelled, request, options, inputs);
    if (auto down = with_hours_down(table, options, request.usual_column, inputs)) {
        if (const Node* second_table = options.find("join"))
            second_table->fail(
                "join needs a row for each time, but this table has its hours across the columns.");
        table = std::move(down->table);
        options = std::move(down->options);
        header_groups.assign(table.headers().size(), "");
    } else {
        table = std::move(levelled);
    }
    TimeColumns time_columns = find_time_columns(table, options);
    take_ending_from_titles(table, time_columns, options, inputs);
    if (const auto rival = time_columns.rival_stamp) {
        inputs.warn(table.header_location(),
                    fmt::format("the times are taken from {}, though {} has other dates. Choose with the key "
                                "`time_column`.",
                                table.headers()[time_columns.stamp.value_or(0)], table.headers()[*rival]));
    }
    const std::string gap_advice = count_rows_as_hours(table, time_columns, options);
    const ValueColumns values =
        find_value_columns(table, header_groups, time_columns, options, request, inputs);
    const auto has_value = rows_with_any(table, values, [](std::string_view) { return true; });
    const auto is_nonzero = rows_with_any(table, values, [](std::string_view cell) {
        return cell.find_first_not_of("0.,") != std::string_view::npos;
    });
    if (std::ranges::count(has_value, true) == 0 && options.find("fill") == nullptr) {
        throw InputError(table.header_location(),
                         fmt::format("the column {} holds no values.", table.headers()[values.columns[0]]));
    }
    RowTimes times = read_row_times(
        table, {time_columns, values.groups, has_value, is_nonzero, request.align_to}, options, inputs);
    times.gap_advice = gap_advice;
    const bool held = is_held(table, times, values, request, options, inputs);
    std::vector<Intervals> groups;
    groups.reserve(values.groups.size());
    for (const auto& group : values.groups) groups.push_back(intervals_of(group, times, held));
    const Span span = span_of(groups);
    if (span.start_s > span.end_s)
        throw InputError(table.header_location(), "no row has a time that exists.");
    const HourGrid grid = request.align_to != nullptr
                              ? aligned_grid(table, times, span, held, *request.align_to, options, inputs)
                              : own_grid(table, times, span, held, options, inputs);
    if (grid.hours > most_series_hours ||
        grid.hours * groups.size() * values.columns.size() > most_series_values) {
        throw InputError(
            {table.header_location().file},
            fmt::format(
                "the rows run from {} to {}, which is over the limit of {} hours or {} hourly values.",
                times.text(grid.start_s), times.text(grid.end_s() - hour_s), with_commas(most_series_hours),
                with_commas(most_series_values)));
    }

    Series series{.timeline = {.hours = grid.hours}};
    if (request.align_to != nullptr) {
        series.timeline = *request.align_to;
    } else if (times.dated) {
        series.timeline = times.clock.timeline(grid.start_s, grid.hours);
    }
    std::set<std::string> names;
    SeriesReading reading(table, times, grid, request, options);
    for (std::size_t i = 0; i < groups.size(); ++i) {
        if (held) warn_of_long_holds(table, groups[i], times, grid, inputs);
        for (const std::size_t column : values.columns) {
            ValueUnits units(table, column, values.groups[i], times, request, options, inputs);
            series.columns.push_back(reading.read(groups[i], column, units));
            series.names.push_back(units.name());
            if (!names.insert(units.name()).second)
                throw InputError(table.header_location(),
                                 fmt::format("the column {} comes twice.", units.name()));
        }
    }
    reading.warn(inputs);
    if (!values.chosen && request.adds_up) {
        leave_out_total(series, request, table.header_location(), inputs);
        check_for_twins(series, request, table.header_location(), inputs);
    }
    return series;
}

}  // namespace meritsweep
