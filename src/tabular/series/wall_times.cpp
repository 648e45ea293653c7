#include "tabular/series/wall_times.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <map>
#include <set>

#include "core/text.hpp"
#include "tabular/series/time_header.hpp"
#include "tabular/series/written_clock.hpp"
#include "tabular/series/written_time.hpp"
#include "tabular/table/cell_format.hpp"
#include "tabular/table/encoding.hpp"
#include "tabular/yaml/node.hpp"

namespace meritsweep {
namespace {

using Order = WrittenTime::Order;

[[noreturn]] void refuse_cell(const InputTable& table, std::size_t row, std::size_t column,
                              const std::string& why) {
    const auto cell = table.text(row, column);
    table.fail(row, fmt::format("{} is {}, {}.", table.headers()[column],
                                cell.empty() ? "empty" : in_quotes(cell), why));
}

std::vector<WrittenTime> written_times(const InputTable& table, std::size_t column, bool with_date) {
    std::vector<WrittenTime> times;
    for (std::size_t row = 0; row < table.rows(); ++row) {
        auto time = parse_time_or_day_count(table.text(row, column));
        if (!time || time->has_date() != with_date) {
            refuse_cell(table, row, column,
                        with_date ? "but it must be a date or a time such as 2022-12-31 23:00"
                                  : "but it must be a time of day such as 23:00");
        }
        times.push_back(std::move(*time));
    }
    return times;
}

std::vector<int> ordinals(const InputTable& table, std::size_t column) {
    std::vector<int> numbers;
    for (std::size_t row = 0; row < table.rows(); ++row) {
        const auto number = parse_numbered_hour(table.text(row, column));
        if (!number) refuse_cell(table, row, column, "but it must be a whole number from 0 or 1");
        numbers.push_back(number->number);
    }
    return numbers;
}

/// A number above 12 settles the order, and so do days that follow each other in only one reading.
bool is_day_first(const InputTable& table, std::size_t column, const std::vector<WrittenTime>& dates,
                  bool whole_days, const Node& options) {
    if (const Node* given = options.find("date_order"))
        return given->choice({"day_first", "month_first"}) == "day_first";
    std::optional<std::size_t> first_open;
    for (std::size_t row = 0; row < dates.size(); ++row) {
        const WrittenTime& date = dates[row];
        if (date.order == Order::settled || date.month == date.day) continue;
        if (date.month > 12 || date.day > 12) return date.month > 12;
        if (!first_open) first_open = row;
    }
    if (!first_open || dates[*first_open].order == Order::day_first_likely) return true;
    const auto runs_day_by_day = [&](bool day_first) {
        std::set<std::int64_t> days;
        for (const auto& date : dates) days.insert(date.midnight(day_first).value_or(0) / day_s);
        // The first days of January are also the first of each month.
        const bool all_january =
            std::ranges::all_of(dates, [&](auto& date) { return (day_first ? date.day : date.month) == 1; });
        return *days.rbegin() - *days.begin() + 1 == std::ssize(days) && !(whole_days && all_january);
    };
    const bool day_first = runs_day_by_day(true);
    if (day_first != runs_day_by_day(false)) return day_first;
    refuse_cell(
        table, *first_open, column,
        "which is ambiguous: nothing in the file shows whether the day or the month comes first. Set the "
        "key `date_order` to day_first or month_first");
}

/// Whether each day runs on from 23:00 to a 0:00 of the same date, which then stands for 24:00. `rows` hold
/// the dates, and `of_day` the times in units of which an hour has `hour`.
bool closes_days_with_zero(const std::vector<WallTime>& rows, const std::vector<int>& of_day, int hour) {
    for (std::size_t row = 0; row < rows.size(); ++row) {
        if (of_day[row] == 0 &&
            (row == 0 || of_day[row - 1] < 23 * hour || rows[row - 1].wall_s != rows[row].wall_s))
            return false;
    }
    return true;
}

void add_time_of_day(const InputTable& table, std::size_t column, const std::vector<WrittenTime>& written,
                     const Clock& clock, WallTimes& times) {
    for (std::size_t row = 0; row < written.size(); ++row) {
        const WrittenTime& cell = written[row];
        WallTime& time = times.rows[row];
        time.wall_s += cell.seconds.value_or(0);
        time.is_repeat = cell.is_repeat;
        time.utc_offset_s = cell.zone.empty() ? cell.utc_offset_s : clock.offset_named(cell.zone);
        if (!cell.zone.empty() && !time.utc_offset_s) {
            refuse_cell(table, row, column,
                        "but that time zone is not known. Name the zone with the key `time_zone`");
        }
        if (cell.is_range) times.ending = false;
        if (cell.seconds == day_s && !times.ending) times.ending = true;
        if (cell.seconds.value_or(0) != 0) times.whole_days = false;
    }
}

/// Takes a clock that runs on past 24:00, as [h]:mm shows it, if all rows count from one midnight. Like
/// numbered hours, it gives the ends of its intervals if it starts one step in.
bool add_running_clock(const InputTable& table, std::size_t column, WallTimes& times) {
    std::vector<std::int64_t> seconds;
    for (std::size_t row = 0; row < table.rows(); ++row) {
        const auto days = days_of_iso_time(table.text(row, column));
        if (!days || times.rows[row].wall_s != times.rows[0].wall_s) return false;
        seconds.push_back(std::llround(*days * day_s));
    }
    if (seconds.empty() || std::ranges::max(seconds) <= day_s) return false;
    for (std::size_t row = 0; row < seconds.size(); ++row) times.rows[row].elapsed_s = seconds[row];
    const std::set distinct(seconds.begin(), seconds.end());
    if (!times.ending) times.ending = distinct.size() > 1 && *++distinct.begin() == 2 * *distinct.begin();
    times.whole_days = false;
    return true;
}

void add_times_beside_dates(const InputTable& table, std::size_t column, std::vector<WrittenTime> written,
                            const Clock& clock, WallTimes& times) {
    std::vector<int> seconds(written.size());
    std::ranges::transform(written, seconds.begin(),
                           [](const WrittenTime& time) { return time.seconds.value_or(0); });
    if (times.ending != false && closes_days_with_zero(times.rows, seconds, 3600)) {
        for (auto& time : written) {
            if (time.seconds == 0 && !time.is_range) time.seconds = 86400;
        }
    }
    add_time_of_day(table, column, written, clock, times);
}

void add_stamps(const InputTable& table, std::size_t column, const Clock& clock, const Node& options,
                WallTimes& times) {
    const auto written = written_times(table, column, true);
    add_time_of_day(table, column, written, clock, times);
    const bool day_first = is_day_first(table, column, written, times.whole_days, options);
    for (std::size_t row = 0; row < written.size(); ++row) {
        const auto midnight = written[row].midnight(day_first);
        if (!midnight) {
            const char* order = day_first ? ", with the day first" : ", with the month first";
            refuse_cell(table, row, column,
                        fmt::format("but there is no such date from {} to {}{}", first_year, last_year,
                                    written[row].order == Order::settled ? "" : order));
        }
        times.rows[row].wall_s += *midnight;
    }
    // Midnights stand for days only if there are several.
    const auto [first, last] = std::ranges::minmax(times.rows, {}, &WallTime::wall_s);
    if (written[0].seconds && first.wall_s == last.wall_s) times.whole_days = false;
}

/// Dates such as "31.12." only put the rows in order.
void add_days_of_any_year(const InputTable& table, std::size_t column, WallTimes& times) {
    std::vector<WrittenTime> written;
    for (std::size_t row = 0; row < table.rows(); ++row) {
        auto time = parse_day_of_any_year(table.text(row, column));
        if (!time)
            refuse_cell(table, row, column, "but it must be a date without a year, as in the first row");
        written.push_back(std::move(*time));
    }
    const bool leap =
        std::ranges::any_of(written, [](const auto& time) { return time.month == 2 && time.day == 29; });
    add_time_of_day(table, column, written, Clock(), times);
    for (std::size_t row = 0; row < written.size(); ++row) {
        if (!leap) written[row].year = 1970;
        times.rows[row].wall_s += written[row].midnight().value_or(0) - (leap ? 730 * day_s : 0);
    }
    times.dated = false;
}

/// Without a column of years, the dates only put the rows in order.
void add_split_dates(const InputTable& table, TimeColumns::Column year, std::size_t month,
                     TimeColumns::Column day, WallTimes& times) {
    const auto months = ordinals(table, month);
    const auto days = day ? ordinals(table, *day) : std::vector<int>(months.size(), 1);
    bool leap = false;
    for (std::size_t row = 0; row < months.size(); ++row)
        leap = leap || (months[row] == 2 && days[row] == 29);
    const auto years = year ? ordinals(table, *year) : std::vector<int>(months.size(), leap ? 1972 : 1970);
    times.dated = year.has_value();
    for (std::size_t row = 0; row < months.size(); ++row) {
        const auto midnight = WrittenTime{Order::settled, years[row], months[row], days[row]}.midnight();
        if (!midnight)
            table.fail(row, fmt::format("there is no date {}-{}-{}.", years[row], months[row], days[row]));
        times.rows[row].wall_s = *midnight - (!year && leap ? 730 * day_s : 0);
    }
}

/// Hours, days or weeks that count from 1, or from 0 if there is a 0.
void add_count(const std::vector<int>& numbers, std::int64_t step_s, WallTimes& times) {
    const int first = std::min(std::ranges::min(numbers), 1);
    for (std::size_t row = 0; row < numbers.size(); ++row)
        times.rows[row].wall_s += (numbers[row] - first) * step_s;
    times.step_s = step_s;
}

std::int64_t day_length_s(const Clock& clock, std::int64_t midnight) {
    return clock.moments(midnight + day_s).first_utc_s - clock.moments(midnight).first_utc_s;
}

[[noreturn]] void refuse_past_day(const InputTable& table, std::size_t row, std::size_t column,
                                  const Clock& clock) {
    refuse_cell(
        table, row, column,
        clock.is_known()
            ? fmt::format("which is outside its day in {}. Check the date, the zone, and whether the file "
                          "counts from 0 or 1",
                          clock.name())
            : "which is outside its day. If the clocks change on that day, name their zone with the key "
              "`time_zone`");
}

/// Tables with a place for every hour of the longest day fill the spare ones with 0. On spring's day, the
/// spare one may as well be the skipped hour, so the last counts as spare only if no other hour is 0.
void mark_padding(const InputTable& table, std::size_t column, const std::vector<int>& hours, int first,
                  const Clock& clock, const std::vector<bool>& is_nonzero, WallTimes& times) {
    std::set<std::int64_t> days_with_zeros;
    for (std::size_t row = 0; row < hours.size(); ++row) {
        if (!is_nonzero[row] && hours[row] - first < 23) days_with_zeros.insert(times.rows[row].wall_s);
    }
    for (std::size_t row = 0; row < hours.size(); ++row) {
        if (is_nonzero[row]) continue;
        WallTime& time = times.rows[row];
        const std::int64_t length_s = day_length_s(clock, time.wall_s),
                           elapsed_s = (hours[row] - first) * hour_s;
        const bool is_repeat =
            parse_numbered_hour(table.text(row, column)).value_or(NumberedHour()).is_repeat;
        time.is_padding = (is_repeat && length_s <= day_s && clock.is_known()) ||
                          (elapsed_s >= length_s && elapsed_s <= day_s &&
                           (elapsed_s == day_s || !days_with_zeros.contains(time.wall_s)));
    }
}

/// Hours 1 to 24 end at that time on the clock. On a day of 23 or 25 hours they may simply be counted.
void add_hours_of_day(const InputTable& table, std::size_t column, const Clock& clock,
                      const std::vector<bool>& is_nonzero, WallTimes& times) {
    auto hours = ordinals(table, column);
    if (times.ending != false && closes_days_with_zero(times.rows, hours, 1))
        std::ranges::replace(hours, 0, 24);
    const int first = times.ending.value_or(std::ranges::min(hours) > 0) ? 1 : 0;
    times.numbered_by_ends = first == 1;
    if (times.dated) mark_padding(table, column, hours, first, clock, is_nonzero, times);
    std::map<std::int64_t, int> last_of_day;
    for (std::size_t row = 0; row < hours.size(); ++row) {
        if (times.rows[row].is_padding) continue;
        int& last = last_of_day[times.rows[row].wall_s];
        last = std::max(last, hours[row]);
    }
    for (std::size_t row = 0; row < hours.size(); ++row) {
        WallTime& time = times.rows[row];
        if (time.is_padding) continue;
        const bool counted =
            (last_of_day[time.wall_s] - first + 1) * hour_s == day_length_s(clock, time.wall_s);
        if (!counted && hours[row] - first >= 24) refuse_past_day(table, row, column, clock);
        time.is_repeat = parse_numbered_hour(table.text(row, column)).value_or(NumberedHour()).is_repeat;
        (counted ? time.elapsed_s : time.wall_s) += (hours[row] - first) * hour_s;
    }
}

std::int64_t period_length_s(int last_period, bool within_hour, const std::string& header) {
    if (within_hour) return hour_s / (last_period <= 2 ? 2 : last_period <= 4 ? 4 : 12);
    // A part of a day does not show how many periods the whole has.
    const TimeHeader name = read_time_header(header);
    if (last_period <= 100 && name.is({"ptu", "isp"})) return 900;
    if (last_period <= 25 && !name.mentions({"settlement", "code", "コード", "halfhour"})) return hour_s;
    return last_period <= 50 ? 1800 : last_period <= 100 ? 900 : last_period <= 150 ? 600 : 300;
}

void add_periods(const InputTable& table, std::size_t column, bool within_hour, const Clock& clock,
                 const std::vector<bool>& is_nonzero, WallTimes& times) {
    const auto periods = ordinals(table, column);
    const int first = std::min(std::ranges::min(periods), 1);
    if (times.step_s == 0)
        times.step_s = period_length_s(std::ranges::max(periods), within_hour, table.headers()[column]);
    for (std::size_t row = 0; row < periods.size(); ++row) {
        WallTime& time = times.rows[row];
        const std::int64_t elapsed_s = (periods[row] - first) * times.step_s;
        if (elapsed_s >= (within_hour ? hour_s : day_length_s(clock, time.wall_s))) {
            time.is_padding = times.dated && !within_hour && !is_nonzero[row] && elapsed_s < day_s + hour_s;
            if (!time.is_padding) refuse_past_day(table, row, column, clock);
        }
        time.elapsed_s += elapsed_s;
    }
}

void add_numbered_times(const InputTable& table, const TimeColumns& columns, const Clock& clock,
                        const std::vector<bool>& is_nonzero, WallTimes& times) {
    if (columns.hour) add_hours_of_day(table, *columns.hour, clock, is_nonzero, times);
    if (columns.period) {
        add_periods(table, *columns.period, columns.hour.has_value(), clock, is_nonzero, times);
    } else if (columns.minute) {
        const auto minutes = ordinals(table, *columns.minute);
        for (std::size_t row = 0; row < minutes.size(); ++row)
            times.rows[row].elapsed_s += std::int64_t{60} * minutes[row];
    }
    times.whole_days = false;
    times.ending = false;
}

void add_unix_times(const InputTable& table, std::size_t column, WallTimes& times) {
    for (std::size_t row = 0; row < table.rows(); ++row) {
        const double number = table.number(row, column, at_least(0).up_to(7e12));
        times.rows[row] = {.wall_s = static_cast<std::int64_t>(number > 7e9 ? number / 1000 : number),
                           .utc_offset_s = 0};
    }
    times.whole_days = false;
}

void add_marks(const InputTable& table, const TimeColumns& columns, const Clock& clock, WallTimes& times) {
    for (std::size_t row = 0; row < table.rows(); ++row) {
        WallTime& time = times.rows[row];
        time.is_repeat = time.is_repeat || table.optional_flag(row, columns.repeated).value_or(false);
        const std::string zone = lower_case(table.text(row, columns.zone));
        if (zone.empty() || time.utc_offset_s || !columns.zone) continue;
        time.utc_offset_s = parse_utc_offset(zone.find_first_of("0123456789") == 0 ? "+" + zone : zone);
        if (!time.utc_offset_s) time.utc_offset_s = clock.offset_named(zone);
        if (time.utc_offset_s) continue;
        const auto [named, is_new] = times.clocks.try_emplace(zone);
        auto& own = named->second;
        if (is_new) own = changing_clock(zone);
        if (!own) {
            refuse_cell(
                table, row, *columns.zone,
                "but that time zone is not known. Use a name such as America/New_York, or an offset such as "
                "UTC-5. To pass this column over, give the key `time_column` and the key `time_zone`");
        }
        time.clock = &*own;
    }
}

/// Whether what stands as the hour beside a date numbers shorter steps, of which a day has over 25.
bool numbers_short_steps(const InputTable& table, const TimeColumns& columns, std::int64_t step_s) {
    const auto day = columns.stamp ? columns.stamp : columns.day;
    if (!columns.hour || !day || columns.period || columns.minute) return false;
    std::set<int> of_first_day;
    const auto numbers = ordinals(table, *columns.hour);
    for (std::size_t row = 0; row < table.rows(); ++row) {
        if (table.text(row, day) == table.text(0, day) &&
            table.text(row, columns.month) == table.text(0, columns.month) &&
            table.text(row, columns.year) == table.text(0, columns.year))
            of_first_day.insert(numbers[row]);
    }
    return std::ranges::max(numbers) <= 300 && (of_first_day.size() > 25 || (step_s != 0 && step_s < hour_s));
}

/// The times of day, if what stands as the hour beside a date is a clock without its colon: 100, 130, 2400.
std::vector<WrittenTime> clock_digits(const InputTable& table, const TimeColumns& columns) {
    if (!columns.hour || (!columns.stamp && !columns.day) || columns.minute || columns.period) return {};
    const auto numbers = ordinals(table, *columns.hour);
    std::vector<WrittenTime> times;
    for (const int number : numbers) {
        if (number > 2400 || number % 100 >= 60 || number % 5 != 0) return {};
        times.push_back({.seconds = 3600 * (number / 100) + 60 * (number % 100)});
    }
    return std::ranges::max(numbers) >= 100 ? times : std::vector<WrittenTime>();
}

}  // namespace

WallTimes read_wall_times(const InputTable& table, TimeColumns columns, const Clock& clock,
                          const std::vector<bool>& is_nonzero, const Node& options) {
    WallTimes times{
        .rows = std::vector<WallTime>(table.rows()), .whole_days = true, .ending = columns.says_ending};
    const Node* stamps = options.find("stamps");
    if (stamps != nullptr) times.ending = stamps->choice({"beginning", "ending"}) == "ending";
    if (const Node* step = options.find("step_minutes"))
        times.step_s = 60 * step->whole(at_least(1).up_to(60));

    const auto in_digits = clock_digits(table, columns);
    if (!in_digits.empty()) std::swap(columns.hour, columns.time_of_day);
    if (numbers_short_steps(table, columns, times.step_s)) std::swap(columns.hour, columns.period);
    const auto counter = columns.hour ? columns.hour : columns.period;
    const bool has_days = columns.stamp || (columns.month && (columns.day || !counter)) || columns.day;
    const bool counts_through =
        counter && (!has_days || (columns.hour && std::ranges::max(ordinals(table, *counter)) > 48));
    if (columns.unix_time) {
        add_unix_times(table, *columns.unix_time, times);
    } else if (counts_through || (!has_days && !columns.week && !columns.time_of_day)) {
        std::vector<int> numbers(table.rows());
        std::ranges::generate(numbers, [next = 0]() mutable { return ++next; });
        add_count(counter ? ordinals(table, *counter) : numbers, times.step_s != 0 ? times.step_s : hour_s,
                  times);
        times.dated = times.whole_days = false;
        times.ending = false;
    } else {
        times.whole_days = !counter && !columns.time_of_day;
        times.dated = columns.stamp.has_value();
        if (columns.stamp && !columns.year && parse_day_of_any_year(table.text(0, columns.stamp)) &&
            (!times.whole_days ||
             table.text(0, columns.stamp).find_first_of(".:") != std::string_view::npos)) {
            add_days_of_any_year(table, *columns.stamp, times);
        } else if (columns.stamp) {
            add_stamps(table, *columns.stamp, clock, options, times);
        } else if (columns.month && has_days) {
            add_split_dates(table, columns.year, *columns.month, columns.day, times);
        } else if (const auto count = columns.day ? columns.day : columns.week) {
            const std::int64_t given_step_s = times.step_s;
            add_count(ordinals(table, *count), columns.day ? day_s : 7 * day_s, times);
            times.step_s = given_step_s;
        }
        if (columns.time_of_day && add_running_clock(table, *columns.time_of_day, times))
            columns.time_of_day.reset();
        const Clock& own = times.dated ? clock : Clock();
        if (columns.time_of_day) {
            add_times_beside_dates(
                table, *columns.time_of_day,
                in_digits.empty() ? written_times(table, *columns.time_of_day, false) : in_digits, own,
                times);
        } else if (counter) {
            add_numbered_times(table, columns, own, is_nonzero, times);
        }
    }
    if (times.whole_days) times.ending = false;
    if (times.dated) add_marks(table, columns, clock, times);
    return times;
}

}  // namespace meritsweep
