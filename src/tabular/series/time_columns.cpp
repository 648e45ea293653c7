#include "tabular/series/time_columns.hpp"

#include <algorithm>
#include <cmath>
#include <set>

#include "core/text.hpp"
#include "tabular/series/clock.hpp"
#include "tabular/series/time_header.hpp"
#include "tabular/series/written_clock.hpp"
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

/// Whether every cell is a date such as 20221231, which a column of numbers never is by chance.
bool holds_compact_dates(const InputTable& table, std::size_t column) {
    for (std::size_t row = 0; row < table.rows(); ++row) {
        const auto cell = table.text(row, column);
        const auto time = cell.size() == 8 ? parse_written_time(cell) : std::nullopt;
        if (!time || !time->midnight()) return false;
    }
    return table.rows() > 1 && !table.stated_unit(0, column);
}

Candidate look_at(const InputTable& table, std::size_t column) {
    Candidate candidate{read_time_header(table.headers()[column]), column};
    if (const auto below = table.below_header(column); !below.empty()) {
        const TimeHeader both = read_time_header(table.headers()[column] + " " + std::string(below));
        candidate.zone = both.zone;
        candidate.abbreviation = both.abbreviation;
        candidate.says_ending = both.says_ending;
    }
    for (std::size_t row = 0; row < table.rows() && candidate.first.empty(); ++row) {
        candidate.first = table.text(row, column);
    }
    if (!parse_number(candidate.first) || candidate.mentions({"date", "datum"}) ||
        holds_compact_dates(table, column)) {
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

/// 0 for when the file was made, 1 for when a deal or a forecast was, and 2 for any other time.
int standing(const TimeHeader& header) {
    if (header.mentions({"publish", "publicat", "creat", "updat", "modif", "revis", "retriev", "download"}))
        return 0;
    const bool is_of_the_making = header.mentions({"issue", "evaluat", "trade", "auction", "vintage", "asof",
                                                   "runtime", "rundate", "inittime", "initiali", "submi",
                                                   "execut", "transaction", "generatedat", "handelstag"}) ||
                                  std::ranges::count(header.words, "run") > 0;
    return is_of_the_making ? 1 : 2;
}

bool names_the_delivery(const TimeHeader& header) {
    return header.mentions({"deliver", "valid", "target", "operat", "flow", "effective", "liefer"});
}

/// Whether two columns of dates are further apart than time zones and the ends of intervals would set them.
bool are_rivals(const InputTable& table, const Candidate& chosen, const Candidate& other) {
    if (!chosen.time || !other.time || standing(other) != standing(chosen) || other.says_ending == true ||
        (names_the_delivery(chosen) && !names_the_delivery(other)))
        return false;
    const bool has_hours = has_times_of_day(table, chosen.column);
    if (has_hours != has_times_of_day(table, other.column)) return false;
    const auto is_near = [&](bool day_first, bool others_day_first) {
        const auto own = chosen.time->midnight(day_first), others = other.time->midnight(others_day_first);
        return own && others &&
               std::abs(*own + chosen.time->seconds.value_or(0) - *others -
                        other.time->seconds.value_or(0)) <= 15 * hour_s;
    };
    return !is_near(false, false) && !is_near(true, true) && !is_near(false, true) && !is_near(true, false);
}

/// The best column of dates fixes the moment by itself, shows the local clock too, and starts its interval.
int merit(const InputTable& table, const Candidate& stamp) {
    const bool has_offset = stamp.time && (stamp.time->utc_offset_s || !stamp.time->zone.empty());
    const bool is_local = has_offset && stamp.time->utc_offset_s != 0;
    const bool is_absolute = has_offset || stamp.zone == "Z";
    return 64 * standing(stamp) + (has_times_of_day(table, stamp.column) ? 32 : 0) + (is_absolute ? 16 : 0) +
           (stamp.says_ending != true ? 8 : 0) + (is_local ? 4 : 0) + (stamp.zone.empty() ? 0 : 2) +
           (names_the_delivery(stamp) ? 1 : 0);
}

/// Whether the header has one of `nouns`, and beside it only such words as in "Settlement Hour (1-24)".
bool is_kind_of(const TimeHeader& header, std::initializer_list<std::string_view> nouns) {
    static const std::set<std::string_view> qualifiers{
        "local",   "market",     "operating", "opr", "trading", "delivery", "settlement", "time",
        "index",   "id",         "no",        "nr",  "num",     "number",   "of",         "the",
        "day",     "he",         "hb",        "et",  "ct",      "eastern",  "central",    "mountain",
        "pacific", "prevailing", "standard",  "pt",  "mt"};
    const auto is_noun = [&](const std::string& word) { return std::ranges::count(nouns, word) > 0; };
    // "Hour 1" is one of the hours across a table.
    const auto numbers = std::ranges::count_if(
        header.words, [](const std::string& word) { return parse_number(word).has_value(); });
    return numbers != 1 && std::ranges::any_of(header.words, is_noun) &&
           std::ranges::all_of(header.words, [&](const std::string& word) {
               return is_noun(word) || qualifiers.contains(word) || parse_number(word);
           });
}

bool holds_known_zones(const InputTable& table, std::size_t column) {
    std::set<std::string_view> known{""};
    for (std::size_t row = 0; row < table.rows(); ++row) {
        if (!known.insert(table.text(row, column)).second) continue;
        const std::string cell(table.text(row, column));
        if (!Clock::named(cell) && !changing_clock(cell)) return false;
    }
    return known.size() > 1;
}

/// Under a header that leaves it open, the cells must be zones. A market's zone may be called EST.
bool is_column_of_zones(const InputTable& table, const Candidate& candidate) {
    if (candidate.is({"timezone", "tz", "tzname", "tzid", "zeitzone"}) ||
        (candidate.is({"offset"}) && candidate.zone == "Z"))
        return true;
    const bool may_be = candidate.mentions({"timezone"}) || std::ranges::count(candidate.words, "tz") > 0 ||
                        (candidate.is({"zone"}) && candidate.first.find('/') != std::string_view::npos);
    return may_be && holds_known_zones(table, candidate.column);
}

/// The role of a column that holds neither dates nor times of day.
TimeColumns::Column* role_by_name(TimeColumns& columns, const Candidate& candidate, const InputTable& table) {
    const std::string& header = table.headers()[candidate.column];
    if (is_column_of_zones(table, candidate)) return &columns.zone;
    if (candidate.is({"repeatedhourflag", "dstflag"})) return &columns.repeated;
    if (candidate.is({"hour", "hours", "hourofday", "hourofyear", "hournumber", "deliveryhour", "stunde",
                      "heure", "hora"}))
        return &columns.hour;
    const bool is_time =
        candidate.is({"time", "timestamp", "datetime", "date", "unixtime", "epoch", "timestep", "snapshot"});
    if ((is_time || candidate.is({"ts"}) || candidate.mentions({"unix", "epoch", "timestamp"})) &&
        parse_number(candidate.first).value_or(0) >= 1e8)
        return &columns.unix_time;
    if (!parse_ordinal(candidate.first)) return is_time ? &columns.stamp : nullptr;
    // HR is also Croatia, HE Hesse, and single letters may be zones.
    const bool is_hour_ending = (header == "HE" || header == "he") &&
                                (candidate.column == 0 || parse_ordinal(candidate.first) <= 100);
    if (is_time || (candidate.column <= 3 &&
                    (header == "hr" || header == "Hr" || is_hour_ending || header == "h" || header == "t"))) {
        return &columns.hour;
    }
    if (candidate.is({"year", "jahr"})) return &columns.year;
    if (candidate.is({"month", "monat"})) return &columns.month;
    if (candidate.is({"week"})) return &columns.week;
    // DAY is also PJM's Dayton.
    if (candidate.is({"day", "dayofyear", "tag"}) &&
        (candidate.column == 0 || parse_ordinal(candidate.first) <= 366))
        return &columns.day;
    if (candidate.is({"minute"})) return &columns.minute;
    if (candidate.is({"period", "settlementperiod", "tradingperiod", "periodid", "interval",
                      "deliveryinterval", "periodo", "timecode", "時刻コード"})) {
        return &columns.period;
    }
    return nullptr;
}

bool may_number_hours(const Candidate& candidate) {
    return candidate.is({"timeindex", "timeid", "hourindex", "hourid", "hourno", "hod"}) ||
           is_kind_of(candidate, {"hour", "heure", "heures", "hora", "ora", "stunde", "uhr", "uur", "godzina",
                                  "timme"}) ||
           (is_kind_of(candidate, {"hr"}) && candidate.words.size() > 1) ||
           (candidate.is({"hr", "h"}) && (candidate.says_ending || !candidate.zone.empty())) ||
           (candidate.is({"he", "hb"}) && !candidate.zone.empty());
}

bool rises_throughout(const InputTable& table, std::size_t column) {
    for (std::size_t row = 1; row < table.rows(); ++row) {
        if (parse_ordinal(table.text(row, column)) <= parse_ordinal(table.text(row - 1, column)))
            return false;
    }
    return true;
}

/// Columns whose headers are less plain, and which count only where no other does.
struct LikelyCounters {
    std::optional<Candidate> hour, period;

    /// Whether it is one.
    bool offer(const Candidate& candidate, bool counts) {
        const auto first = parse_ordinal(candidate.first);
        if (!first || (*first > 300 && candidate.column > 0)) return false;
        const bool is_hour = may_number_hours(candidate);
        if (!is_hour && !is_kind_of(candidate, {"period", "interval", "ptu", "isp"}) &&
            !candidate.is({"halfhour"}))
            return false;
        auto& own = is_hour ? hour : period;
        if (counts && !own) own = candidate;
        return true;
    }
};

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
    const bool names_any = chosen != nullptr && !(chosen->is_list() && chosen->children.empty());
    std::vector<std::size_t> named;
    for (const auto& name : names_any ? chosen->texts() : std::vector<std::string>{}) {
        named.push_back(table.require(name));
    }
    TimeColumns columns, unused;
    LikelyCounters likely;
    std::optional<Candidate> stamp, time_of_day, counter;
    std::vector<Candidate> dates;
    int best_merit = -1;
    for (std::size_t column = 0; column < table.headers().size(); ++column) {
        const Candidate candidate = look_at(table, column);
        const bool is_named = std::ranges::count(named, column) > 0;
        const bool counts = chosen == nullptr || is_named;
        auto* role = candidate.time ? nullptr : role_by_name(counts ? columns : unused, candidate, table);
        if (!candidate.time && role == nullptr && is_named) {
            role = parse_ordinal(candidate.first) ? &columns.hour : &columns.stamp;
        }
        if (!candidate.time && role == nullptr) {
            if (likely.offer(candidate, counts)) columns.all.push_back(column);
            continue;
        }
        if (candidate.time && candidate.time->has_date() && candidate.mentions({"local"}))
            columns.local_stamp = column;
        columns.all.push_back(column);
        if (candidate.time && candidate.zone == "Z" && candidate.says_ending == true)
            columns.utc_end = column;
        if (candidate.time && candidate.zone != "Z" && columns.local_zone.empty())
            columns.local_zone = candidate.zone;
        if (role != nullptr && !*role) {
            *role = column;
            if (role == &columns.hour ||
                (!columns.hour && (role == &columns.period || role == &columns.unix_time)))
                counter = candidate;
        } else if (counts && candidate.time && candidate.time->has_date()) {
            dates.push_back(candidate);
            if (const int own = merit(table, candidate); own > best_merit) {
                stamp = candidate;
                best_merit = own;
            }
        } else if (counts && candidate.time &&
                   (!time_of_day || standing(candidate) > standing(*time_of_day) ||
                    (standing(candidate) == standing(*time_of_day) && time_of_day->says_ending == true))) {
            time_of_day = candidate;
        }
    }
    // The time at which a forecast was issued is not the hour of the day that it is for.
    if (stamp && time_of_day && standing(*time_of_day) < standing(*stamp) && chosen == nullptr &&
        (columns.hour || columns.period || likely.hour || likely.period))
        time_of_day.reset();
    for (const auto& other : dates) {
        if (stamp && other.column != stamp->column && are_rivals(table, *stamp, other))
            columns.rival_stamp = other.column;
    }
    if (!columns.hour && likely.hour &&
        (stamp || columns.day || rises_throughout(table, likely.hour->column))) {
        counter = likely.hour;
        columns.hour = likely.hour->column;
    }
    // Beside an hour, it may as well number the periods of a tariff.
    if (stamp && !columns.hour && !columns.period && likely.period) {
        counter = likely.period;
        columns.period = likely.period->column;
    }
    const bool stamp_is_whole = stamp && has_times_of_day(table, stamp->column);
    if (stamp) {
        columns.stamp = stamp->column;
        take_header(columns, *stamp);
        columns.year = columns.month = columns.week = columns.day = {};
    }
    if (stamp_is_whole || (columns.unix_time && !stamp)) {
        columns.hour = columns.minute = columns.period = {};
        if (!stamp && counter && counter->column == columns.unix_time)
            columns.says_ending = counter->says_ending;
    } else if (time_of_day) {
        columns.time_of_day = time_of_day->column;
        columns.hour = columns.minute = columns.period = {};
        columns.says_ending.reset();
        take_header(columns, *time_of_day);
    } else if (counter && counter->column != columns.unix_time) {
        take_header(columns, *counter);
    }
    if (stamp) columns.unix_time.reset();
    // Marks belong to whichever times are chosen, unless those are in UTC, or the user names their zone
    // because the marks are unknown.
    if (!columns.repeated) columns.repeated = unused.repeated;
    if (unused.zone && !columns.zone && (!has_users_zone || holds_known_zones(table, *unused.zone)))
        columns.zone = unused.zone;
    if (columns.written_zone == "Z") columns.zone.reset();
    columns.has_times_of_day =
        stamp_is_whole || columns.unix_time || columns.time_of_day || columns.hour || columns.period;
    return columns;
}

std::optional<int> parse_ordinal(std::string_view text) {
    const std::size_t digit = text.find_first_of("0123456789");
    if (digit > (text.starts_with("HE ") ? 3 : 2) ||
        text.substr(0, digit).find_first_not_of("HEhtwd ") != std::string_view::npos)
        return {};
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
