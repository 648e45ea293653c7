#include <fmt/format.h>

#include <catch2/catch.hpp>
#include <cmath>
#include <numeric>
#include <random>

#include "calendar/time_text.hpp"
#include "core/text.hpp"
#include "files.hpp"
#include "hours_read.hpp"
#include "tabular/series/read_series.hpp"
#include "tabular/yaml/parse.hpp"

using namespace meritsweep;
using namespace meritsweep::test;
using Catch::Contains;
using Values = std::vector<double>;

namespace {

Series published(const std::string& path, const std::string& keys, const SeriesRequest& request = {}) {
    Inputs inputs;
    return read_series(parse_yaml(fmt::format("{{file: '{}', {}}}", path, keys), ""), inputs, request);
}

/// A table whose rows have these times, and the values 1, 2, 3 and so on.
std::string numbered(const std::string& header, const std::vector<std::string>& times,
                     const std::string& prefix = "") {
    std::string text = header + ",x\n";
    for (std::size_t i = 0; i < times.size(); ++i) text += fmt::format("{}{},{}\n", prefix, times[i], i + 1);
    return text;
}

double sum(const Values& values) {
    return std::accumulate(values.begin(), values.end(), 0.0);
}

}  // namespace

TEST_CASE("times are read in the forms that people and operators write") {
    for (const char* time :
         {"2022-03-25T13:00:00Z", "2022-03-25 13:00", "2022-03-25 14:00:00+01:00",
          "2022-03-25T08:00:00.000-0500", "2022/03/25 13:00:00", "25.03.2022 13:00", "25/3/22 13:00",
          "3/25/2022 1:00:00 PM", "3/25/2022 8 a.m. CDT", "25-MAR-2022 13:00", "25MAR2022 13:00",
          "\"Fri, Mar 25, 2022 1:00 PM\"", "25. März 2022 13:00 Uhr", "20220325T1300Z",
          "25.03.2022 13:00 - 25.03.2022 14:00", "25/03/2022 14:00:00 (CET)", "1648213200", "44645.54167"}) {
        CAPTURE(time);
        CHECK(hours_read(numbered("time", {time})) == "2022-03-25T13:00 1");
    }
    CHECK(hours_read("Year,Month,Day,Period,x\n2020,1,1,2,6\n2020,1,1,1,5\n") == "2020-01-01T00:00 5 6");
    CHECK(hours_read("date,hour,x\n20200101,23,5\n20200102,0,6\n") == "2020-01-01T23:00 5 6");
    CHECK(hours_read("date,hour,x\n2020-01-01 00:00:00,24,5\n2020-01-02 00:00:00,1,6\n") ==
          "2020-01-01T23:00 5 6");
    CHECK(hours_read(numbered("time", {"2020-01-01 23:00", "2020-01-01 24:00"})) == "2020-01-01T22:00 1 2");
    CHECK(hours_read(numbered("Time (UTC+10)", {"2020-01-01 10:00"})) == "2020-01-01T00:00 1");
    CHECK(hours_read(numbered("time", {"2020-01-01 09:00 CST"}), "time_zone: Asia/Shanghai") ==
          "2020-01-01T01:00 1");
    CHECK(hours_read(numbered("time", {"2050-07-01 12:00"}), "time_zone: Europe/Berlin") ==
          "2050-07-01T10:00 1");
    CHECK_THROWS_WITH(hours_read(numbered("time", {"2022-02-30 01:00"})),
                      Contains(":2:") && Contains("no such date"));
    CHECK_THROWS_WITH(hours_read(numbered("time", {"2022-02-03 01:00", "noon"})),
                      Contains(":3: time is \"noon\""));
    CHECK_THROWS_WITH(hours_read(numbered("time", {"2022-02-03 01:00"}), "time_zone: Texas"),
                      Contains("not known"));
}

TEST_CASE("numbered hours are put in order, and can be given a start") {
    CHECK(hours_read("x\n5\n6\n") == "undated 5 6");
    CHECK(hours_read(",hour,x\n0,2,6\n1,1,5\n") == "undated 5 6");
    CHECK(hours_read("day,hour,x\n1,24,5\n2,1,6\n") == "undated 5 6");
    CHECK(hours_read("hour,x\n0,5\n1,6\n", "start: 2030-01-01, time_zone: Europe/Paris, scale: 2") ==
          "2029-12-31T23:00 10 12");
    CHECK_THROWS_WITH(hours_read("hour,x\n1,5\n3,6\n"), Contains(":3: x has a gap: no value for hour 2."));
    CHECK_THROWS_WITH(hours_read("hour,x\n1,5\n99999999,6\n"), Contains("over the limit"));
    CHECK(series_of("hour,HR,note,SI\n1,5,a,6\n").names == std::vector<std::string>{"HR", "SI"});
}

TEST_CASE("the order of day and month is settled by the file or by the user") {
    const std::string one_day = numbered("time", {"03/04/2022 00:00", "03/04/2022 01:00"});
    CHECK_THROWS_WITH(hours_read(one_day),
                      Contains(":2: time is \"03/04/2022 00:00\"") && Contains("`date_order`"));
    CHECK(hours_read(one_day, "date_order: day_first") == "2022-04-03T00:00 1 2");
    CHECK(hours_read(one_day, "date_order: month_first") == "2022-03-04T00:00 1 2");
    CHECK(hours_read(numbered("time", {"03/04/2022 23:00", "04/04/2022 00:00"})) == "2022-04-03T23:00 1 2");
    CHECK(hours_read(numbered("time", {"03/04/2022 23:00", "03/05/2022 00:00"})) == "2022-03-04T23:00 1 2");
    CHECK_THROWS_WITH(
        hours_read(numbered("date", {"01/01/2022", "02/01/2022"}), "", {.holds_until_next = true}),
        Contains("ambiguous"));
}

TEST_CASE("both clock changes give consecutive hours") {
    const std::string chicago = "time_zone: America/Chicago";
    const std::string spring = "2022-03-13T06:00 1 2 3", autumn = "2022-11-06T05:00 1 2 3 4";
    CHECK(hours_read(numbered("time", {"00:00", "01:00", "03:00"}, "2022-03-13 "), chicago) == spring);
    CHECK(hours_read(numbered("hour ending", {"01:00", "02:00", "04:00"}, "2022-03-13 "), chicago) == spring);
    CHECK(hours_read(numbered("hour ending", {"01:00", "03:00", "04:00"}, "2022-03-13 "), chicago) == spring);
    CHECK(hours_read(numbered("time", {"01:00", "02:00", "04:00"}, "2022-03-13 "), chicago) == spring);
    CHECK(hours_read(numbered("date,hour", {"1", "2", "4"}, "2022-03-13,"), chicago) == spring);
    CHECK(hours_read(numbered("date,period", {"1", "2", "3"}, "2022-03-13,"), chicago) == spring);
    CHECK(hours_read(numbered("time", {"00:00", "01:00", "01:00", "02:00"}, "2022-11-06 "), chicago) ==
          autumn);
    CHECK(hours_read(numbered("hour ending", {"01:00", "02:00", "02:00", "03:00"}, "2022-11-06 "), chicago) ==
          autumn);
    CHECK(hours_read(numbered("hour ending", {"01:00", "01:00", "02:00", "03:00"}, "2022-11-06 "), chicago) ==
          autumn);
    CHECK(hours_read(numbered("time", {"02:00", "01:00", "01:00", "00:00"}, "2022-11-06 "), chicago) ==
          "2022-11-06T05:00 4 3 2 1");
    CHECK(hours_read(numbered("hour ending", {"02:00 DST", "01:00", "02:00"}, "2022-11-06 "), chicago) ==
          "2022-11-06T05:00 2 3 1");

    const Series day = series_of(numbered(
        "time", {"05T23:00-05:00", "06T00:00-05:00", "06T01:00-05:00", "06T01:00-06:00"}, "2022-11-"));
    CHECK(day.timeline.days({0, 4}) == std::vector<HourRange>{{0, 1}, {1, 4}});
    CHECK(day.timeline.local(3).hour == 1);

    CHECK_THROWS_WITH(hours_read(numbered("time", {"01:00", "01:00"}, "2022-11-06 ")),
                      Contains("duplicate") && Contains("`time_zone`"));
    CHECK_THROWS_WITH(hours_read(numbered("time", {"01:00", "02:00", "03:00"}, "2022-03-13 "),
                                 chicago + ", stamps: beginning"),
                      Contains(":3: 2022-03-13 02:00 does not exist in America/Chicago"));
}

TEST_CASE("shorter steps are averaged over time") {
    const auto steps = [](const std::vector<std::string>& times) {
        return numbered("time_utc", times, "2022-01-01 ");
    };
    CHECK(hours_read(steps({"00:00", "00:30", "01:00", "01:30"})) == "2022-01-01T00:00 1.5 3.5");
    CHECK(hours_read(steps({"00:00", "00:30", "01:00", "01:30"}), "aggregate: sum") ==
          "2022-01-01T00:00 3 7");
    CHECK(hours_read(steps({"00:30", "01:00", "01:30", "02:00"}), "stamps: ending") ==
          "2022-01-01T00:00 1.5 3.5");
    CHECK(hours_read(steps({"00:30", "01:00", "01:30", "02:00"})) == "2022-01-01T01:00 2.5");
    CHECK(hours_read(steps({"00:00", "00:15", "00:30", "01:00", "01:30", "02:00", "02:30"})) ==
          "2022-01-01T00:00 2.25 4.5 6.5");
    CHECK(hours_read(steps({"00:00", "01:00", "02:00", "02:15", "02:30", "02:45"})) ==
          "2022-01-01T00:00 1 2 4.5");
    const std::string holed = steps({"00:00", "00:15", "00:45"});
    CHECK_THROWS_WITH(hours_read(holed), Contains(":4:") && Contains("2022-01-01 00:30"));
    CHECK(hours_read(holed, "fill: interpolate") == "2022-01-01T00:00 2");
}

TEST_CASE("gaps and duplicates are reported with their time, and mended only by the user's rule") {
    const std::string holed = "time_utc,x\n2022-01-01T00:00Z,3\n2022-01-01T01:00Z,n/e\n2022-01-01T03:00Z,9\n";
    CHECK_THROWS_WITH(hours_read(holed), Contains(":3: x has a gap") && Contains("2022-01-01T01:00Z") &&
                                             Contains("2 of 4 hours"));
    CHECK(hours_read(holed, "fill: interpolate") == "2022-01-01T00:00 3 5 7 9");
    CHECK(hours_read(holed, "fill: previous") == "2022-01-01T00:00 3 3 3 9");
    CHECK(hours_read(holed, "fill: zero") == "2022-01-01T00:00 3 0 0 9");
    CHECK(hours_read(holed, "", {.gaps_allowed = true}) == "2022-01-01T00:00 3 nan nan 9");
    CHECK(hours_read(holed, "from: 2022-01-01 03:00") == "2022-01-01T03:00 9");
    CHECK(
        series_of("hour,x\n1,4\n2,8\n26,1\n", "fill: previous_day", {.gaps_allowed = true}).columns[0][24] ==
        4);
    CHECK(hours_read("x\n4\n-999\n6\n", "valid: {from: 0}, fill: interpolate") == "undated 4 5 6");
    CHECK(hours_read("x\n10\n11\n2\n13\n14\n", "dip_below: 0.6, fill: interpolate") ==
          "undated 10 11 12 13 14");
    UsersFile file(holed, "fill: zero");
    read_series(file.reference, file.inputs, {});
    CHECK_THAT(file.warnings(), Contains("filled 2 hourly values by the rule zero"));

    const std::string twice = numbered("time_utc", {"2022-01-01T00:00Z", "2022-01-01T00:00Z"});
    CHECK_THROWS_WITH(hours_read(twice),
                      Contains(":3: 2022-01-01 00:00") && Contains("also stands on line 2"));
    CHECK(hours_read(twice, "duplicates: mean") == "2022-01-01T00:00 1.5");
    CHECK(hours_read(twice, "duplicates: last") == "2022-01-01T00:00 2");
}

TEST_CASE("a long table gives a series for each zone") {
    const std::string table = "hour,zone,load_mw\n1,N,1\n1,S,2\n2,S,4\n2,N,3\n";
    CHECK(series_of(table, "", {.usual_column = "load_mw"}).columns == std::vector<Values>{{1, 3}, {2, 4}});
    CHECK(series_of(table, "column: load_mw, by: zone").names == std::vector<std::string>{"N", "S"});
    CHECK(hours_read(table, "where: {zone: S}") == "undated 2 4");
    CHECK_THROWS_WITH(hours_read(table, "column: load_mw"),
                      Contains("differ in zone") && Contains("`where`"));
}

TEST_CASE("series are aligned with the load by time") {
    const Timeline load =
        series_of(numbered("time", {"2022-01-01 23:00", "2022-01-02 00:00"}), "time_zone: America/Chicago")
            .timeline;
    const std::string wind = numbered("time_utc", {"04:00", "05:00", "06:00", "09:00"}, "2022-01-02 ");
    CHECK(hours_read(wind, "", {.align_to = &load}) == "2022-01-02T05:00 2 3");
    CHECK(hours_read("x\n7\n8\n", "", {.align_to = &load}) == "2022-01-02T05:00 7 8");
    CHECK_THROWS_WITH(hours_read("x\n7\n", "", {.align_to = &load}),
                      Contains("has 1 hour, but the load has 2"));
    CHECK_THROWS_WITH(hours_read(numbered("time", {"2022-01-02T06:00Z"}), "", {.align_to = &load}),
                      Contains("2022-01-02T05:00Z"));
    CHECK_THROWS_WITH(hours_read(numbered("time", {"2021-01-02T06:00Z"}), "fill: zero", {.align_to = &load}),
                      Contains("miss the load's"));

    const SeriesRequest price{.align_to = &load, .holds_until_next = true};
    CHECK(hours_read(numbered("date", {"2021-12-30", "2022-01-02"}), "", price) == "2022-01-02T05:00 1 2");
    CHECK(hours_read(numbered("date", {"2021-12-28", "2021-12-31"}), "", price) == "2022-01-02T05:00 2 2");
    CHECK(hours_read(numbered("month", {"2021-12", "2022-01"}), "", price) == "2022-01-02T05:00 2 2");
    CHECK_THROWS_WITH(hours_read(numbered("date", {"2021-12-31", "2022-01-01"}), "", price),
                      Contains("no value for 2022-01-02 00:00"));
    CHECK_THROWS_WITH(hours_read(numbered("date", {"2021-12-31", "2022-01-01"})), Contains("must be hourly"));
}

TEST_CASE("random stretches of local time come back, whatever their step, stamps and order") {
    // The offsets of New York in 2021 are written out here, so that the test does not rest on the database.
    constexpr std::int64_t spring = 1615705200, autumn = 1636264800;
    std::mt19937 random(11);
    for (int trial = 0; trial < 100; ++trial) {
        const std::int64_t start =
            (random() % 2 == 0 ? spring : autumn) - 3600 * static_cast<std::int64_t>(3 + random() % 30);
        const std::int64_t per_hour = std::int64_t{1} << (random() % 3), step = 3600 / per_hour;
        const bool ending = random() % 2 == 0, with_offset = random() % 2 == 0;
        Values expected(40);
        std::vector<std::string> rows;
        for (std::int64_t i = 0; i < 40 * per_hour; ++i) {
            const std::int64_t time = start + i * step;
            const int offset = time >= spring && time < autumn ? -4 * 3600 : -5 * 3600;
            const auto value = random() % 1000;
            expected[static_cast<std::size_t>(i / per_hour)] +=
                static_cast<double>(value) / static_cast<double>(per_hour);
            rows.push_back(fmt::format("{}{},{}", wall_time_text(time + offset + (ending ? step : 0)),
                                       with_offset ? utc_offset_text(offset) : "", value));
        }
        if (random() % 2 == 0) std::ranges::reverse(rows);
        if (with_offset) std::ranges::shuffle(rows, random);
        CAPTURE(trial);
        const Series series =
            series_of((ending ? "interval_end,x\n" : "interval_start,x\n") + join(rows, "\n"),
                      "time_zone: America/New_York");
        REQUIRE(series.timeline.start_utc_s == start);
        REQUIRE(series.columns[0] == expected);
    }
}

TEST_CASE("the operators' files are read as published") {
    struct Case {
        std::string file, keys, start_utc;
        double steps_per_hour = 1;
    };
    const std::vector<Case> cases{
        {"entsoe_load_fi_2019_spring.csv", "", "2019-03-29T23:00"},
        {"entsoe_load_fi_2019_autumn.csv", "", "2019-10-25T22:00"},
        {"entsoe_price_fi_2019_autumn.csv", "time_zone: Europe/Helsinki", "2019-10-25T22:00"},
        {"smard_prices_de_2019_autumn.csv", "time_zone: Europe/Berlin", "2019-10-25T22:00"},
        {"smard_prices_en_2018_spring.csv", "time_zone: Europe/Berlin", "2018-03-23T23:00"},
        {"pjm_hrl_load_metered_2025_autumn.csv", "", "2025-11-01T04:00"},
        {"pjm_da_hrl_lmps_2025_spring.csv", "", "2025-03-08T05:00"},
        {"eia930_erco_generation_2021.csv", "", "2021-01-19T05:00"},
        {"eia930_cal_demand_2022.csv", "", "2022-04-09T06:00"},
        {"nyiso_20171122pal.csv", "where: {Name: N.Y.C.}", "2017-11-22T05:00", 12},
        {"caiso_oasis_prc_lmp_dam_2019_autumn.csv", "where: {LMP_TYPE: LMP, NODE: NP15SLAK_5_N001}",
         "2019-11-02T07:00"},
        {"aemo_price_and_demand_qld1_2026.csv", "time_zone: UTC+10", "2026-05-31T14:00", 12},
        {"neso_demanddata_2022_autumn.csv", "time_zone: Europe/London", "2022-10-28T23:00", 2},
        {"neso_demanddata_2023_spring.csv", "time_zone: Europe/London", "2023-03-25T00:00", 2},
        {"ercot_native_load_2022_spring.xlsx", "time_zone: America/Chicago", "2022-03-12T06:00"},
        {"ercot_native_load_2022_autumn.xlsx", "time_zone: America/Chicago", "2022-11-05T05:00"},
        {"ercot_native_load_2022_datetime_cell.xlsx", "time_zone: America/Chicago", "2022-11-30T06:00"}};
    const auto path = data_path("operator-files/expected.csv");
    if (!path) return;
    Inputs inputs;
    const InputTable expected = read_table(*path, {}, inputs);
    REQUIRE(expected.rows() == cases.size());
    for (std::size_t row = 0; row < cases.size(); ++row) {
        const auto& [file, keys, start_utc, steps_per_hour] = cases[row];
        INFO(file);
        REQUIRE(expected.text(row, expected.require("file")) == file);
        const std::string in_folder = data_path("operator-files/" + file).value_or("");
        const Series series = published(
            in_folder, fmt::format("column: '{}', {}", expected.text(row, expected.require("column")), keys));
        double count = expected.number(row, expected.require("numeric_values"));
        double total = expected.number(row, expected.require("sum"));
        if (file.starts_with(
                "nyiso")) {  // Two more rows, at 00:07:34 and 00:09:40, share the five minutes from 00:05.
            count -= 2;
            total += (154 * 4738.2 + 126 * 4712.9 + 20 * 4699.7) / 300 - (4738.2 + 4712.9 + 4699.7);
        }
        CHECK(start_of(series) == start_utc);
        CHECK(static_cast<double>(series.timeline.hours) * steps_per_hour == count);
        CHECK(sum(series.columns[0]) * steps_per_hour ==
              Approx(total).epsilon(0).margin(5e-6));  // It has five decimals.

        const Series every_column = published(in_folder, keys, {.gaps_allowed = true});
        CHECK(every_column.timeline.hours == series.timeline.hours);
        CHECK(std::ranges::count(every_column.columns, series.columns[0]) > 0);
    }
}

TEST_CASE("whole published years agree with files that were cleaned independently") {
    const auto hourly = data_path("ercot-2022/hourly.csv");
    if (!hourly) return;
    const std::string folder = hourly->substr(0, hourly->rfind('/'));
    const Series clean = published(*hourly, "column: [load_mw, da_hubavg_usd_mwh]");
    const Timeline& year = clean.timeline;
    CHECK(year.months({0, year.hours})[2].size() == 743);
    const Series load =
        published(folder + "/published/Native_Load_2022.xlsx", "column: ERCOT, time_zone: America/Chicago");
    CHECK(load.timeline.start_utc_s == year.start_utc_s);
    CHECK(load.timeline.utc_offset_s == year.utc_offset_s);
    CHECK_THAT(load.columns[0], Catch::Approx(clean.columns[0]).epsilon(0).margin(0.00501));
    const Series price = published(folder + "/published/rpt.00013060.0000000000000000.DAMLZHBSPP_2022.xlsx",
                                   "sheet: all, where: {Settlement Point: HB_HUBAVG}", {.align_to = &year});
    CHECK(price.columns[0] == clean.columns[1]);

    const Series gas =
        published(folder + "/henry_hub_daily.csv", "", {.align_to = &year, .holds_until_next = true});
    CHECK(gas.columns[0].front() == 3.82);
    CHECK(gas.columns[0].back() == 3.52);
    const Series eia = published(folder + "/published/Henry_Hub_Natural_Gas_Spot_Price.csv", "",
                                 {.align_to = &year, .holds_until_next = true, .gaps_allowed = true});
    CHECK(eia.columns[0][4000] == gas.columns[0][4000]);
    CHECK(std::isnan(eia.columns[0].back()));
}

TEST_CASE("published histories show their known faults") {
    if (const auto path = data_path("europe/2019/load_mw.csv")) {
        const Series load = published(*path, "time_zone: CET", {.gaps_allowed = true});
        CHECK(load.names.size() == 27);
        CHECK(period_text(load.timeline) == "8,760 hours from 2019-01-01 00:00 to 2020-01-01 00:00 (CET)");
        std::ptrdiff_t gaps = 0;
        for (const auto& column : load.columns)
            gaps += std::ranges::count_if(column, [](double x) { return std::isnan(x); });
        CHECK(gaps == 41);
    }
    if (const auto path = data_path("load-temperature/PJME_hourly_2002.csv")) {
        CHECK_THROWS_WITH(published(*path, "time_zone: America/New_York"),
                          Contains("2002-10-27T05:00Z") && Contains("2 of"));
        CHECK(start_of(published(*path, "time_zone: America/New_York, fill: interpolate")) ==
              "2002-01-01T05:00");
    }
    if (const auto path = data_path("load-temperature/duq_load_temperature_2008_2011.csv")) {
        CHECK(start_of(published(*path, "", {.gaps_allowed = true})) == "2008-01-01T05:00");
    }
}
