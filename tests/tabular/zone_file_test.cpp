#include "tabular/series/zone_file.hpp"

#include <catch2/catch.hpp>
#include <chrono>
#include <cstdlib>
#include <ctime>

#include "support/paths.hpp"

using namespace meritsweep;

namespace {

/// Sets an environment variable for as long as it lives.
class ZoneVariable {
public:
    ZoneVariable(const char* name, const std::string& value) : name_(name) {
        if (const char* old = std::getenv(name)) before_ = old;
        ::setenv(name, value.c_str(), 1);
        ::tzset();
    }
    ~ZoneVariable() {
        before_ ? ::setenv(name_, before_->c_str(), 1) : ::unsetenv(name_);
        ::tzset();
    }
    ZoneVariable(const ZoneVariable&) = delete;
    ZoneVariable& operator=(const ZoneVariable&) = delete;

private:
    const char* name_;
    std::optional<std::string> before_;
};

std::int64_t utc_hour(int year, int month, int day, int hour) {
    const std::chrono::sys_days date = std::chrono::year(year) / month / day;
    return day_s * date.time_since_epoch().count() + hour_s * hour;
}

/// Like Berlin's file from `zic -b slim`: its last listed change is to summer time, on 31 March 1996.
std::string slim_zone_file(const std::string& rule) {
    std::string file;
    const auto put = [&](std::initializer_list<std::int64_t> numbers, int bytes) {
        for (const std::int64_t number : numbers) {
            for (int byte = bytes - 1; byte >= 0; --byte) file += static_cast<char>(number >> (8 * byte));
        }
    };
    const std::string start = "TZif2" + std::string(15, '\0');
    file += start;
    put({0, 0, 0, 0, 1, 1}, 4);
    file += std::string(7, '\0') + start;
    put({0, 0, 0, 1, 2, 9}, 4);
    put({utc_hour(1996, 3, 31, 1)}, 8);
    put({1}, 1);
    put({3600 * 65536L, 7200 * 65536L + 256 + 4}, 6);
    return file + std::string("CET\0CEST\0\n", 10) + rule + "\n";
}

Clock clock_of_zone_file(const std::string& bytes) {
    const test::Scratch folder;
    folder.write("Slim", bytes);
    const ZoneVariable database("TZDIR", folder.path(""));
    return Clock::named("slim").value_or(Clock());
}

}  // namespace

TEST_CASE("a time zone file's closing rule gives the years after its last listed change") {
    const Clock berlin = clock_of_zone_file(slim_zone_file("CET-1CEST,M3.5.0,M10.5.0/3"));
    CHECK(berlin.name() == "Slim");
    CHECK(berlin.offset_at(utc_hour(1995, 7, 1, 0)) == 3600);
    CHECK(berlin.offset_at(utc_hour(2022, 1, 15, 12)) == 3600);
    // The last Sundays of March and October, at 01:00 UTC (Directive 2000/84/EC).
    for (const auto& [year, march, october] : {std::array{1996, 31, 27}, {2022, 27, 30}, {2100, 28, 31}}) {
        CAPTURE(year);
        CHECK(berlin.offset_at(utc_hour(year, 3, march, 1) - 1) == 3600);
        CHECK(berlin.offset_at(utc_hour(year, 3, march, 1)) == 7200);
        CHECK(berlin.offset_at(utc_hour(year, 10, october, 1) - 1) == 7200);
        CHECK(berlin.offset_at(utc_hour(year, 10, october, 1)) == 3600);
    }
    const Clock by_days = clock_of_zone_file(slim_zone_file("CET-1CEST,J60/1,300/2"));
    CHECK(by_days.offset_at(utc_hour(2024, 3, 1, 0) - 1) == 3600);
    CHECK(by_days.offset_at(utc_hour(2024, 3, 1, 0)) == 7200);
    CHECK(by_days.offset_at(utc_hour(2024, 10, 27, 0) - 1) == 7200);
    CHECK(by_days.offset_at(utc_hour(2024, 10, 27, 0)) == 3600);
    const Clock always_summer = clock_of_zone_file(slim_zone_file("CET-1CEST,0/0,J365/25"));
    CHECK(always_summer.offset_at(utc_hour(2023, 12, 31, 23)) == 7200);
}

TEST_CASE("a time zone file that is cut short or has no usable rule is refused") {
    CHECK_THROWS_WITH(clock_of_zone_file(slim_zone_file("")),
                      Catch::Contains("Slim") && Catch::Contains("no rule"));
    CHECK_THROWS_WITH(clock_of_zone_file(slim_zone_file("CET-1CEST,M13.5.0,M10.5.0")),
                      Catch::Contains("damaged"));
    const std::string whole = slim_zone_file("CET-1CEST,M3.5.0,M10.5.0/3");
    for (std::size_t size = 4; size < whole.size(); ++size) {
        CAPTURE(size);
        CHECK_THROWS_WITH(clock_of_zone_file(whole.substr(0, size)), Catch::Contains("damaged"));
    }
    for (const char* name : {"", "Europe", "Europe/Berlin/x", "zone.tab", "../zoneinfo/CET", "localtime"}) {
        CAPTURE(name);
        CHECK_FALSE(read_zone(name));
    }
}

TEST_CASE("every installed time zone has the offsets that the C library gives") {
    int zones = 0;
    for (const auto& entry : std::filesystem::recursive_directory_iterator(zone_folder())) {
        const auto clock = read_zone(entry.path().lexically_relative(zone_folder()).string());
        if (!clock) continue;
        ++zones;
        const ZoneVariable zone("TZ", ":" + entry.path().string());
        int wrong = 0;
        const auto compare = [&](std::time_t from, std::time_t to, std::time_t step) {
            for (std::time_t time = from; time < to; time += step) {
                std::tm local{};
                wrong += ::localtime_r(&time, &local)->tm_gmtoff == clock->offset_at(time) ? 0 : 1;
            }
        };
        compare(utc_hour(1900, 1, 1, 0), utc_hour(2201, 1, 1, 0), 53 * day_s + hour_s);
        compare(utc_hour(2040, 1, 1, 0), utc_hour(2041, 1, 1, 0), hour_s);
        CAPTURE(clock->name());
        CHECK(wrong == 0);
    }
    CHECK(zones > 300);
}
