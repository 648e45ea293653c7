#include "tabular/series/time_columns.hpp"

#include <algorithm>
#include <cmath>

#include "core/text.hpp"
#include "tabular/series/clock.hpp"
#include "tabular/series/time_header.hpp"
#include "tabular/series/written_time.hpp"
#include "tabular/table/header.hpp"
#include "tabular/table/written_number.hpp"
#include "tabular/yaml/node.hpp"

namespace meritsweep {
namespace {

/// A column's header and first value.
struct Candidate : TimeHeader {
    std::size_t column = 0;
    std::string_view first;
    std::optional<WrittenTime> time;
};

Candidate look_at(const InputTable& table, std::size_t column) {
    Candidate candidate{read_time_header(table.headers()[column]), column};
    for (std::size_t row = 0; row < table.rows() && candidate.first.empty(); ++row) {
        candidate.first = table.text(row, column);
    }
    if (!parse_number(candidate.first) || candidate.mentions({"date", "datum"})) {
        candidate.time = parse_written_time(candidate.first);
    }
    // Numbered hours can be as large as a count of days, but not at both ends of the table.
    const bool may_count_days = parse_number(candidate.first).value_or(0) < 1e8 &&
                                candidate.is({"date", "datum", "time", "datetime", "timestamp"}) &&
                                parse_time_or_day_count(table.text(table.rows() - 1, column));
    if (!candidate.time && may_count_days) candidate.time = parse_time_or_day_count(candidate.first);
    // Names such as "2 A" or "5-6" are no times.
    if (candidate.time && !candidate.time->zone.empty() && !candidate.time->has_date() &&
        !Clock().offset_named(candidate.time->zone)) {
        candidate.time.reset();
    }
    const bool is_bare_range = candidate.time && candidate.time->is_range && candidate.first.size() <= 5;
    if (is_bare_range && table.rows() > 1 && table.text(1, column) == candidate.first &&
        !candidate.mentions({"hour", "time", "period", "interval", "stunde", "heure", "hora"}))
        candidate.time.reset();
    return candidate;
}

/// Spreadsheets write midnight after a plain date, and ISO leaves it out of a column of times.
bool has_times_of_day(const InputTable& table, std::size_t column) {
    for (std::size_t row = 0; row < table.rows(); ++row) {
        const auto time = parse_time_or_day_count(table.text(row, column));
        if (time && time->seconds.value_or(0) != 0) return true;
    }
    return false;
}

/// The best column of dates fixes the moment by itself, shows the local clock too, and starts its interval.
int merit(const InputTable& table, const Candidate& stamp) {
    const bool has_offset = stamp.time && (stamp.time->utc_offset_s || !stamp.time->zone.empty());
    const bool is_local = has_offset && stamp.time->utc_offset_s != 0;
    const bool is_absolute = has_offset || stamp.zone == "Z";
    const bool is_remark = stamp.mentions({"publish", "creat", "updat", "modif", "revis"});
    return (is_remark ? 0 : 32) + (has_times_of_day(table, stamp.column) ? 16 : 0) + (is_absolute ? 8 : 0) +
           (stamp.says_ending != true ? 4 : 0) + (is_local ? 2 : 0) + (stamp.zone.empty() ? 0 : 1);
}

/// The role of a column that holds neither dates nor times of day.
TimeColumns::Column* role_by_name(TimeColumns& columns, const Candidate& candidate,
                                  const std::string& header) {
    if (candidate.is({"timezone", "tz", "tzname", "tzid", "zeitzone"}) ||
        (candidate.is({"offset"}) && candidate.zone == "Z"))
        return &columns.zone;
    if (candidate.is({"repeatedhourflag", "dstflag"})) return &columns.repeated;
    if (candidate.is({"hour", "hours", "hourofday", "hourofyear", "hournumber", "deliveryhour", "stunde",
                      "heure", "hora"}))
        return &columns.hour;
    const bool is_time =
        candidate.is({"time", "timestamp", "datetime", "date", "unixtime", "epoch", "timestep", "snapshot"});
    if (is_time && parse_number(candidate.first).value_or(0) >= 1e8) return &columns.unix_time;
    if (!parse_ordinal(candidate.first)) return is_time ? &columns.stamp : nullptr;
    if (candidate.is({"timeindex", "hourindex", "timeid", "hourid", "hourno", "localhour", "hourlocal",
                      "markethour", "operatinghour", "tradinghour", "oprhr", "oprhour", "deliveryhr",
                      "heures", "ora"}) ||
        (candidate.is({"hr", "h"}) && (candidate.says_ending || !candidate.zone.empty())) ||
        (candidate.is({"he", "hb"}) && !candidate.zone.empty()) || candidate.is({"hourhe", "hourhb"})) {
        return &columns.hour;
    }
    // HR is also Croatia, and single letters may be zones.
    if (is_time || (candidate.column <= 3 && (header == "hr" || header == "Hr" || header == "HE" ||
                                              header == "he" || header == "h" || header == "t"))) {
        return &columns.hour;
    }
    if (candidate.is({"year", "jahr"})) return &columns.year;
    if (candidate.is({"month", "monat"})) return &columns.month;
    if (candidate.is({"week"})) return &columns.week;
    if (candidate.is({"day", "dayofyear", "tag"})) return &columns.day;
    if (candidate.is({"minute"})) return &columns.minute;
    if (candidate.is({"period", "settlementperiod", "tradingperiod", "periodid", "interval",
                      "deliveryinterval", "periodo", "timecode", "時刻コード"})) {
        return &columns.period;
    }
    return nullptr;
}

void take_header(TimeColumns& columns, const Candidate& candidate) {
    if (candidate.says_ending) columns.says_ending = candidate.says_ending;
    // Australia's market stamps each interval with its end.
    if (candidate.is({"settlementdate", "intervaldatetime"}) && !columns.says_ending)
        columns.says_ending = true;
    if (candidate.zone.empty()) return;
    columns.written_zone = candidate.zone;
    columns.zone_abbreviation = candidate.abbreviation;
}

}  // namespace

TimeColumns find_time_columns(const InputTable& table, const Node& options) {
    const Node* chosen = options.find("time_column");
    const bool has_users_zone = options.find("time_zone") != nullptr;
    std::vector<std::size_t> named;
    for (const auto& name : chosen != nullptr ? chosen->texts() : std::vector<std::string>{}) {
        named.push_back(table.require(name));
    }
    TimeColumns columns, unused;
    std::optional<Candidate> stamp, time_of_day, hour;
    int best_merit = -1;
    for (std::size_t column = 0; column < table.headers().size(); ++column) {
        const Candidate candidate = look_at(table, column);
        const bool is_named = std::ranges::count(named, column) > 0;
        const bool counts = chosen == nullptr || is_named;
        auto* role = candidate.time
                         ? nullptr
                         : role_by_name(counts ? columns : unused, candidate, table.headers()[column]);
        if (!candidate.time && role == nullptr && is_named) {
            role = parse_ordinal(candidate.first) ? &columns.hour : &columns.stamp;
        }
        if (!candidate.time && role == nullptr) continue;
        if (candidate.time && candidate.time->has_date() && candidate.mentions({"local"}))
            columns.local_stamp = column;
        columns.all.push_back(column);
        if (candidate.time && candidate.zone == "Z" && candidate.says_ending == true)
            columns.utc_end = column;
        if (candidate.time && candidate.zone != "Z" && columns.local_zone.empty())
            columns.local_zone = candidate.zone;
        if (role != nullptr && !*role) {
            *role = column;
            if (role == &columns.hour) hour = candidate;
        } else if (counts && candidate.time && candidate.time->has_date()) {
            if (const int own = merit(table, candidate); own > best_merit) {
                stamp = candidate;
                best_merit = own;
            }
        } else if (counts && candidate.time && (!time_of_day || time_of_day->says_ending == true)) {
            time_of_day = candidate;
        }
    }
    const bool stamp_is_whole = stamp && has_times_of_day(table, stamp->column);
    if (stamp) {
        columns.stamp = stamp->column;
        take_header(columns, *stamp);
        columns.year = columns.month = columns.week = columns.day = {};
    }
    if (stamp_is_whole || (columns.unix_time && !stamp)) {
        columns.hour = columns.minute = columns.period = {};
    } else if (time_of_day) {
        columns.time_of_day = time_of_day->column;
        columns.hour = columns.minute = columns.period = {};
        columns.says_ending.reset();
        take_header(columns, *time_of_day);
    } else if (hour) {
        take_header(columns, *hour);
    }
    if (stamp) columns.unix_time.reset();
    // Marks belong to whichever times are chosen, unless those are in UTC or the user names their zone too.
    if (!columns.repeated) columns.repeated = unused.repeated;
    if (!columns.zone && !has_users_zone) columns.zone = unused.zone;
    if (columns.written_zone == "Z") columns.zone.reset();
    columns.has_times_of_day =
        stamp_is_whole || columns.unix_time || columns.time_of_day || columns.hour || columns.period;
    return columns;
}

std::optional<int> parse_ordinal(std::string_view text) {
    const std::size_t digit = text.find_first_of("0123456789");
    if (digit > 2 || text.substr(0, digit).find_first_not_of("HEhtwd") != std::string_view::npos) return {};
    auto number = parse_number(text.substr(digit));
    const auto is_whole = [](std::optional<double> x) { return x && *x == std::trunc(*x); };
    if (!is_whole(number) || (text.size() >= 5 && text[text.size() - 4] == '.')) {
        const auto written = read_written_number(text);  // "1,000", "1.000" and "1 000" are a thousand.
        const auto whole = [&](std::optional<double> x) { return is_whole(x) ? x.value_or(-1) : -1; };
        number = std::max(whole(written.with_decimal_point), whole(written.with_decimal_comma));
    }
    if (!number || *number < 0 || *number > 1e8) return {};
    return static_cast<int>(*number);
}

std::optional<NumberedHour> parse_numbered_hour(std::string_view text) {
    if (const auto number = parse_ordinal(text)) return NumberedHour{*number};
    const std::size_t end = text.find_last_of("0123456789") + 1;
    const std::string mark = join(header_words(text.substr(end)), "");
    const auto number = parse_ordinal(text.substr(0, end));
    const bool is_repeat = text.ends_with('*') || mark == "x" || mark == "b" || mark == "r" || mark == "dst";
    if (!number || *number > 4 || (!is_repeat && mark != "a")) return {};
    return NumberedHour{*number, is_repeat};
}

}  // namespace meritsweep
