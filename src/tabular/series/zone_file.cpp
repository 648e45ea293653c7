#include "tabular/series/zone_file.hpp"

#include <algorithm>
#include <array>
#include <chrono>
#include <fstream>
#include <limits>
#include <sstream>

#include "core/error.hpp"
#include "core/text.hpp"
#include "tabular/series/written_time.hpp"

namespace meritsweep {
namespace {

/// What is still to be read of a zone's file.
class ZoneBytes {
public:
    ZoneBytes(std::string_view bytes, std::string path) : rest_(bytes), path_(std::move(path)) {}

    void require(bool holds, const std::string& fault = "is damaged") const {
        if (holds) return;
        throw InputError({path_}, "this time zone file " + fault +
                                      ". Install tzdata again, or give an offset such as UTC+10.");
    }

    std::string_view take(std::size_t count) {
        require(count <= rest_.size());
        const std::string_view taken = rest_.substr(0, count);
        rest_.remove_prefix(count);
        return taken;
    }

    std::uint64_t big_endian(std::size_t count) {
        std::uint64_t value = 0;
        for (const char byte : take(count)) value = value << 8U | static_cast<unsigned char>(byte);
        return value;
    }

    bool is_at(char c) const { return rest_.starts_with(c); }

    bool skips(char c) { return is_at(c) && !take(1).empty(); }

    std::string_view take_until_one_of(std::string_view stops) { return take(rest_.find_first_of(stops)); }

    int decimal(int least, int most) {
        const auto number = parse_number(take(rest_.find_first_not_of("0123456789")));
        require(number && *number >= least && *number <= most);
        return static_cast<int>(number.value_or(0));
    }

private:
    std::string_view rest_;
    std::string path_;
};

struct ZoneCounts {
    std::size_t flags, leap_seconds, changes, types, letters;
};

ZoneCounts zone_header(ZoneBytes& bytes) {
    bytes.require(bytes.take(20)[4] >= '2', "has no rule for the years after its last change");
    const auto next = [&] { return bytes.big_endian(4); };
    const std::size_t utc_flags = next();
    return {utc_flags + next(), next(), next(), next(), next()};
}

/// The file's list of changes. The first entry reaches back for ever.
std::vector<Clock::Period> listed_changes(ZoneBytes& bytes) {
    // The list comes twice: with times of 4 bytes, which are passed over, and of 8.
    const ZoneCounts old = zone_header(bytes);
    bytes.take(5 * old.changes + 6 * old.types + old.letters + 8 * old.leap_seconds + old.flags);
    const ZoneCounts count = zone_header(bytes);
    bytes.require(count.leap_seconds == 0, "counts leap seconds");

    ZoneBytes times = bytes;
    bytes.take(8 * count.changes);
    const std::string_view type_of_change = bytes.take(count.changes);
    const ZoneBytes type_records = bytes;
    bytes.take(6 * count.types);
    const std::string_view names = bytes.take(count.letters);
    bytes.take(count.flags);

    const auto period = [&](std::int64_t from_utc_s, std::size_t type) {
        bytes.require(type < count.types);
        ZoneBytes record = type_records;
        record.take(6 * type);
        const auto offset_s = static_cast<std::int32_t>(record.big_endian(4));
        const std::size_t letter = record.big_endian(2) & 0xFFU;
        bytes.require(letter < names.size() && offset_s > -day_s && offset_s < day_s);
        const std::string_view name = names.substr(letter);
        return Clock::Period{from_utc_s, offset_s, lower_case(name.substr(0, name.find('\0')))};
    };
    std::vector<Clock::Period> periods{period(std::numeric_limits<std::int64_t>::min(), 0)};
    for (const char type : type_of_change) {
        const auto from_utc_s = static_cast<std::int64_t>(times.big_endian(8));
        bytes.require(from_utc_s >= periods.back().from_utc_s);
        periods.push_back(period(from_utc_s, static_cast<unsigned char>(type)));
    }
    return periods;
}

/// "-1", "2:45".
std::int32_t rule_seconds(ZoneBytes& bytes) {
    const bool is_negative = !bytes.skips('+') && bytes.skips('-');
    std::int32_t seconds = 3600 * bytes.decimal(0, 167);
    if (bytes.skips(':')) seconds += 60 * bytes.decimal(0, 59);
    if (bytes.skips(':')) seconds += bytes.decimal(0, 59);
    return is_negative ? -seconds : seconds;
}

/// "CET-1" or "<+03>-3", with hours west of Greenwich.
Clock::Period rule_period(ZoneBytes& bytes, std::int32_t default_offset_s) {
    const bool is_quoted = bytes.skips('<');
    const std::string name = lower_case(bytes.take_until_one_of(is_quoted ? ">" : "+-0123456789,\n"));
    bytes.require(!name.empty() && (!is_quoted || bytes.skips('>')));
    return {0, bytes.is_at(',') ? default_offset_s : -rule_seconds(bytes), name};
}

/// The wall time in `year` of ",M3.5.0/2" (month, week, weekday), ",J60" (a day, never counting 29 February)
/// or ",59" (a day from 0).
std::int64_t rule_wall_time(ZoneBytes& bytes, std::chrono::year year) {
    namespace chrono = std::chrono;
    bytes.require(bytes.skips(','));
    chrono::sys_days day = year / 1 / 1;
    if (bytes.skips('M')) {
        const auto month = year / bytes.decimal(1, 12);
        bytes.require(bytes.skips('.'));
        const auto week = static_cast<unsigned>(bytes.decimal(1, 5));
        bytes.require(bytes.skips('.'));
        const chrono::weekday weekday(static_cast<unsigned>(bytes.decimal(0, 6)));
        day = week == 5 ? chrono::sys_days(month / weekday[chrono::last])
                        : chrono::sys_days(month / weekday[week]);
    } else if (bytes.skips('J')) {
        const int number = bytes.decimal(1, 365);
        day += chrono::days(year.is_leap() && number >= 60 ? number : number - 1);
    } else {
        day += chrono::days(bytes.decimal(0, 365));
    }
    return day_s * day.time_since_epoch().count() + (bytes.skips('/') ? rule_seconds(bytes) : 2 * hour_s);
}

/// Goes on from the last listed change by the file's closing rule, such as "CET-1CEST,M3.5.0,M10.5.0/3".
void add_ruled_changes(ZoneBytes& bytes, std::vector<Clock::Period>& periods) {
    bytes.require(bytes.skips('\n'));
    bytes.require(!bytes.is_at('\n'), "has no rule for the years after its last change");
    Clock::Period standard = rule_period(bytes, 0);
    if (bytes.is_at('\n')) return;
    Clock::Period summer = rule_period(bytes, standard.offset_s + 3600);
    const std::int64_t listed_until_s = periods.back().from_utc_s;
    for (int year = first_year - 1; year <= last_year + 1; ++year) {
        ZoneBytes days = bytes;
        summer.from_utc_s = rule_wall_time(days, std::chrono::year(year)) - standard.offset_s;
        standard.from_utc_s = rule_wall_time(days, std::chrono::year(year)) - summer.offset_s;
        days.require(days.is_at('\n'));
        const auto [first, second] = std::minmax(
            summer, standard, [](const auto& a, const auto& b) { return a.from_utc_s < b.from_utc_s; });
        for (const auto& change : {first, second}) {
            if (change.from_utc_s > listed_until_s) periods.push_back(change);
        }
    }
}

/// Only what moves the clock, in the years that a time may have.
std::vector<Clock::Period> changes_of_offset(const std::vector<Clock::Period>& changes) {
    const std::chrono::sys_days earliest = std::chrono::year(first_year - 1) / 3 / 1;
    const std::int64_t earliest_s = day_s * earliest.time_since_epoch().count();
    std::vector<Clock::Period> periods;
    for (Clock::Period change : changes) {
        change.from_utc_s = std::max(change.from_utc_s, earliest_s);
        while (!periods.empty() && periods.back().from_utc_s >= change.from_utc_s) periods.pop_back();
        if (periods.empty() || periods.back().offset_s != change.offset_s) periods.push_back(change);
    }
    return periods;
}

/// The database's spelling of `name`.
std::optional<std::filesystem::path> zone_spelling(const std::string& name) {
    // These lie among the zones, and are none.
    constexpr std::array<std::string_view, 5> others{"localtime", "posixrules", "posix", "right", "factory"};
    std::filesystem::path spelling;
    for (const auto& part : split(lower_case(name), '/')) {
        if (std::ranges::count(others, part) > 0) return {};
        std::error_code unreadable;
        std::filesystem::directory_iterator entry(zone_folder() / spelling, unreadable);
        while (entry != end(entry) && lower_case(entry->path().filename().string()) != part) ++entry;
        if (entry == end(entry)) return {};
        spelling /= entry->path().filename();
    }
    return spelling;
}

}  // namespace

std::filesystem::path zone_folder() {
    if (const char* chosen = std::getenv("TZDIR"); chosen != nullptr && *chosen != '\0') return chosen;
    const std::filesystem::path environment = ENVIRONMENT_FOLDER;
    return (environment.empty() ? "/usr" : environment) / "share/zoneinfo";
}

std::optional<Clock> read_zone(const std::string& name) {
    const auto spelling = zone_spelling(name);
    if (!spelling) return {};
    const std::filesystem::path path = zone_folder() / *spelling;
    if (!std::filesystem::is_regular_file(path)) return {};
    std::ostringstream content;
    content << std::ifstream(path, std::ios::binary).rdbuf();
    const std::string file = content.str();
    if (!file.starts_with("TZif")) return {};

    ZoneBytes bytes(file, path.string());
    auto changes = listed_changes(bytes);
    add_ruled_changes(bytes, changes);
    return Clock(spelling->string(), changes_of_offset(changes));
}

}  // namespace meritsweep
