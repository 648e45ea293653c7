#include "tabular/series/written_time.hpp"

#include <algorithm>
#include <array>
#include <chrono>
#include <cmath>

#include "core/text.hpp"
#include "tabular/table/cell_format.hpp"

namespace meritsweep {
namespace {

using Order = WrittenTime::Order;

struct Digits {
    int value = 0;
    std::size_t count = 0;
};

/// Takes pieces off the front of lower-case text. A copy remembers a place to go back to.
struct Cursor {
    std::string_view rest;

    bool take(std::string_view piece) {
        if (!rest.starts_with(piece)) return false;
        rest.remove_prefix(piece.size());
        return true;
    }
    void skip(std::string_view characters) {
        rest.remove_prefix(std::min(rest.find_first_not_of(characters), rest.size()));
    }
    Digits digits(std::size_t most) {
        Digits number;
        for (; number.count < most && at_digit(); ++number.count, rest.remove_prefix(1)) {
            number.value = 10 * number.value + (rest[0] - '0');
        }
        return number;
    }
    std::string_view word() {
        std::size_t length = 0;
        while (length < rest.size() && ((rest[length] >= 'a' && rest[length] <= 'z') ||
                                        static_cast<unsigned char>(rest[length]) >= 0x80)) {
            ++length;
        }
        const auto letters = rest.substr(0, length);
        rest.remove_prefix(length);
        return letters;
    }
    bool at_digit() const { return !rest.empty() && rest[0] >= '0' && rest[0] <= '9'; }
};

/// 1 to 12 for an English or German month, in full or shortened; otherwise 0.
int month_named(std::string_view word) {
    static constexpr std::array<std::string_view, 24> names{
        "january",   "february", "march",    "april",    "may",       "june",    "july",     "august",
        "september", "october",  "november", "december", "januar",    "februar", "märz",     "april",
        "mai",       "juni",     "juli",     "august",   "september", "oktober", "november", "dezember"};
    if (word == "mrz") return 3;
    for (std::size_t i = 0; i < names.size() && word.size() >= 3; ++i) {
        if (names[i].starts_with(word)) return static_cast<int>(i % 12) + 1;
    }
    return 0;
}

void skip_weekday(Cursor& cursor) {
    Cursor after = cursor;
    const auto word = after.word();
    for (const std::string_view day :
         {"monday", "tuesday", "wednesday", "thursday", "friday", "saturday", "sunday"}) {
        if (word.size() < 3 || !day.starts_with(word)) continue;
        after.skip("., ");
        cursor = after;
    }
}

bool set_date(WrittenTime& time, Digits year, int month, int day, Order order = Order::settled) {
    if (year.count != 2 && year.count != 4) return false;
    time.year = year.count == 4 ? year.value : year.value + (year.value < 70 ? 2000 : 1900);
    time.month = month;
    time.day = day;
    time.order = order;
    return true;
}

/// "Mar 25, 2018", "March 2018".
bool take_date_from_month(Cursor& cursor, WrittenTime& time) {
    const int month = month_named(cursor.word());
    cursor.skip(" .-/");
    const Digits next = cursor.digits(4);
    if (month == 0) return false;
    if (next.count == 4) return set_date(time, next, month, 1);
    cursor.skip(" ,-/");
    return set_date(time, cursor.digits(4), month, next.value);
}

bool take_date(Cursor& cursor, WrittenTime& time) {
    if (!cursor.at_digit()) return take_date_from_month(cursor, time);
    const Digits first = cursor.digits(8);
    if (first.count == 8)
        return set_date(time, {first.value / 10000, 4}, first.value / 100 % 100, first.value % 100);
    const std::string_view mark = cursor.rest.substr(0, 1);
    cursor.skip(" .-/");
    if (!cursor.at_digit()) {
        const int month = month_named(cursor.word());
        cursor.skip(" ,.-/");
        const Digits last = cursor.digits(4);
        if (month == 0) return false;
        return first.count == 4 ? set_date(time, first, month, last.value)
                                : set_date(time, last, month, first.value);
    }
    if (mark != "-" && mark != "/" && mark != ".") return false;
    const Digits second = cursor.digits(2);
    if (first.count == 4 && mark == "-" && cursor.rest.empty()) return set_date(time, first, second.value, 1);
    if (!cursor.take(mark)) return false;
    cursor.skip(" ");
    if (first.count == 4) return set_date(time, first, second.value, cursor.digits(2).value);
    const Order order = mark == "." ? Order::day_first_likely : Order::open;
    return first.count <= 2 && set_date(time, cursor.digits(4), first.value, second.value, order);
}

/// "13:00", "1:00:00 PM", "1 p.m."; and with `may_be_bare` also "13" and "1300".
bool take_time_of_day(Cursor& cursor, WrittenTime& time, bool may_be_bare) {
    Digits hours = cursor.digits(2);
    if (hours.count == 0) return false;
    Digits minutes, seconds;
    // The French 13h30.
    const bool is_french =
        cursor.rest.size() >= 3 && cursor.rest[0] == 'h' && Cursor{cursor.rest.substr(1)}.at_digit();
    if (cursor.take(":") || (is_french && cursor.take("h")) ||
        (time.has_date() && (cursor.take(".") || cursor.at_digit()))) {
        minutes = cursor.digits(2);
        if (minutes.count != 2) return false;
        if (cursor.take(":") || cursor.take(".") || cursor.at_digit()) seconds = cursor.digits(2);
        if (cursor.take(".") || cursor.take(",")) {
            if (cursor.digits(1).value >= 5) ++seconds.value;
            cursor.skip("0123456789");
        }
    }
    cursor.skip(" ");
    cursor.take("\u202F");  // Recent locales put a narrow space before AM.
    const bool morning = cursor.take("a.m.") || cursor.take("am");
    const bool afternoon = !morning && (cursor.take("p.m.") || cursor.take("pm"));
    if (morning || afternoon) {
        if (hours.value > 12) return false;
        hours.value = hours.value % 12 + (afternoon ? 12 : 0);
    } else if (minutes.count == 0 && !may_be_bare) {
        return false;
    }
    time.seconds = 3600 * hours.value + 60 * minutes.value + seconds.value;
    return minutes.value < 60 && seconds.value <= 60 && time.seconds <= 86400;
}

std::optional<std::int32_t> take_offset(Cursor& cursor) {
    const bool named = cursor.take("utc") || cursor.take("gmt") || cursor.take("z");
    const bool negative = cursor.take("-");
    if (!negative && !cursor.take("+")) return named ? std::optional(0) : std::nullopt;
    const Digits hours = cursor.digits(2);
    cursor.take(":");
    const Digits minutes = cursor.digits(2);
    if (hours.count == 0 || hours.value > 14 || minutes.count == 1 || minutes.value > 59) return {};
    return (negative ? -60 : 60) * (60 * hours.value + minutes.value);
}

/// ERCOT marks the repeated hour with DST, and others with a star or an X.
void take_zone(Cursor& cursor, WrittenTime& time) {
    cursor.skip(" (");
    Cursor after = cursor;
    if (cursor.take("dst") || cursor.take("*") || cursor.take("x")) {
        time.is_repeat = true;
    } else if (const auto offset = take_offset(after)) {
        time.utc_offset_s = offset;
        cursor = after;
    } else if (!cursor.take("uhr")) {
        time.zone = cursor.word();
    }
    cursor.skip(" )");
}

std::optional<WrittenTime> parse_moment(std::string_view text, bool in_range) {
    WrittenTime time;
    Cursor cursor{text};
    skip_weekday(cursor);
    if (Cursor after = cursor; take_date(after, time)) {
        cursor = after;
        if (cursor.rest.empty()) return time;
        // Only after 20200101: the 23 of "1 Jul 23:00" is no year.
        if (text.find_first_not_of("0123456789") == 8) cursor.take(":");
        cursor.skip(" ,t_");
    }
    if (!take_time_of_day(cursor, time, time.has_date() || in_range)) return {};
    if (!time.has_date() && (cursor.take("-") || cursor.take("\u2013"))) {
        WrittenTime end;
        time.is_range = true;
        if (!take_time_of_day(cursor, end, false)) return {};
    }
    take_zone(cursor, time);
    if (!cursor.rest.empty()) return {};
    return time;
}

/// "0-1", "23-24" or "23-00".
std::optional<WrittenTime> parse_range_of_hours(std::string_view text) {
    Cursor cursor{text};
    const Digits first = cursor.digits(2);
    if (first.count == 0 || first.value > 23 || (!cursor.take("-") && !cursor.take("\u2013"))) return {};
    const Digits second = cursor.digits(2);
    if (second.count == 0 || !cursor.rest.empty() || second.value % 24 != (first.value + 1) % 24) return {};
    return WrittenTime{.seconds = 3600 * first.value, .is_range = true};
}

}  // namespace

std::optional<std::int64_t> WrittenTime::midnight(bool day_first) const {
    namespace chrono = std::chrono;
    const bool swapped = day_first && order != Order::settled;
    const auto date = chrono::year(year) / (swapped ? day : month) / (swapped ? month : day);
    if (std::max(month, day) > 31 || !date.ok() || year < first_year || year > last_year) return {};
    return chrono::sys_seconds(chrono::sys_days(date)).time_since_epoch().count();
}

std::optional<WrittenTime> parse_written_time(std::string_view text) {
    if (text.size() > 100) return {};
    std::string lower = lower_case(text);
    for (auto at = lower.find("\u00A0"); at != std::string::npos; at = lower.find("\u00A0"))
        lower.replace(at, 2, " ");
    if (auto hours = parse_range_of_hours(lower)) return hours;
    // RFC 9557 adds the zone's name to the offset, which says enough.
    if (const auto name = lower.find('['); name != std::string::npos && lower.ends_with(']')) {
        const auto time = parse_moment(std::string_view(lower).substr(0, name), false);
        return time && time->utc_offset_s ? time : std::nullopt;
    }
    const std::string_view all = lower;
    for (const std::string_view dash : {" - ", " \u2013 ", " to "}) {
        const std::size_t at = all.find(dash);
        if (at == std::string_view::npos) continue;
        auto start = parse_moment(all.substr(0, at), true);
        if (!start || !parse_moment(all.substr(at + dash.size()), true)) return {};
        start->is_range = true;
        return start;
    }
    return parse_moment(all, false);
}

std::optional<WrittenTime> parse_time_or_day_count(std::string_view text) {
    if (auto time = parse_written_time(text)) return time;
    std::string plain(text);
    std::ranges::replace(plain, ',', '.');
    const double days = parse_number(plain).value_or(0);
    if (days < 30'000 || days > 80'000) return {};  // 1982 to 2119.
    return parse_written_time(cell_text(std::round(days * 1440) / 1440, CellFormat::date, false));
}

std::optional<WrittenTime> parse_day_of_any_year(std::string_view text) {
    const std::string lower = lower_case(text);
    Cursor cursor{lower};
    WrittenTime time{.order = Order::settled, .year = 1972, .day = cursor.digits(2).value};
    const bool has_point = cursor.take(".");
    cursor.skip(" -");
    if (cursor.at_digit()) {
        time.month = cursor.digits(2).value;
        if (!has_point || !cursor.take(".") || cursor.at_digit()) return {};
    } else {
        time.month = month_named(cursor.word());
    }
    cursor.skip(" ");
    // Without a colon, 2022 would pass for a time of day.
    if (!cursor.rest.empty() && (cursor.rest.find(':') > 2 || !take_time_of_day(cursor, time, false)))
        return {};
    return cursor.rest.empty() && time.midnight() ? std::optional(time) : std::nullopt;
}

std::optional<std::int32_t> parse_utc_offset(std::string_view text) {
    const std::string lower = lower_case(text);
    Cursor cursor{lower};
    const auto offset = take_offset(cursor);
    return cursor.rest.empty() ? offset : std::nullopt;
}

}  // namespace meritsweep
