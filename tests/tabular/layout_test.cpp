#include <fmt/format.h>

#include <catch2/catch.hpp>
#include <random>

#include "calendar/time_text.hpp"
#include "core/text.hpp"
#include "files.hpp"
#include "hours_read.hpp"

using namespace meritsweep;
using namespace meritsweep::test;
using Catch::Contains;

namespace {

/// `pattern` for each number from `first` to `last`.
std::string for_each_of(int first, int last, const std::string& pattern) {
    std::string text;
    for (int number = first; number <= last; ++number) text += fmt::format(fmt::runtime(pattern), number);
    return text;
}

std::string counting_from(const std::string& start_utc, int last) {
    return start_utc + for_each_of(1, last, " {}");
}

/// A report as ISO New England writes it, whose prices count from 1.
std::string report_of_records(const std::vector<std::pair<std::string, std::string>>& days) {
    std::string text =
        "\"C\",\"Prices\"\n\"H\",\"Date\",\"Hour Ending\",\"Location "
        "ID\",\"Price\"\n\"H\",\"Date\",\"HE\",\"String\",\"Number\"\n";
    int price = 0;
    for (const auto& [date, early_hours] : days) {
        for (const auto& hour : split(early_hours + for_each_of(4, 24, " {:02}"), ' '))
            text += fmt::format("\"D\",\"{}\",\"{}\",\"4000\",{}\n", date, hour, ++price);
    }
    return text + "\"T\",\"some lines\"\n";
}

}  // namespace

TEST_CASE("numbered steps beside a date may be shorter than hours") {
    const auto day = [](const std::string& header, int steps) {
        return "Delivery Date," + header + ",Price\n" + for_each_of(1, steps, "2023/4/1,{0},{0}\n");
    };
    const std::string keys = "column: Price, time_zone: Asia/Tokyo, time_column: [Delivery Date, Slot]";
    CHECK(hours_read(day("Slot", 4), keys + ", step_minutes: 30") == "2023-03-31T15:00 1.5 3.5");
    CHECK(hours_read(day("Time Code", 4), "time_zone: Asia/Tokyo") == "2023-03-31T15:00 1.5 3.5");
    CHECK(series_of(day("Slot", 48), keys).columns[0].back() == 47.5);
    CHECK(series_of(day("Slot", 96), keys).timeline.hours == 24);
}

TEST_CASE("hours may be written as ranges") {
    for (const char* dash : {"\xA0-\xA0", " - ", "-"}) {
        std::string table = "datetime;Hours;SYS\n";
        int price = 40;
        for (const int hour : {0, 1, 2, 2, 3})
            table += fmt::format("28.10.2018;{:02}{}{:02};{},5\n", hour, dash, hour + 1, price++);
        CHECK(hours_read(table, "time_zone: Europe/Oslo") == "2018-10-27T22:00 40.5 41.5 42.5 43.5 44.5");
    }
}

TEST_CASE("hours beside a date are found under other names and in other forms") {
    for (const char* header : {"Hour (1-24)", "Settlement Hour", "hour_num", "Godzina", "Delivery Period"}) {
        CAPTURE(header);
        CHECK(hours_read(fmt::format("Data,{},x\n20220701,1,1\n20220701,2,2\n", header)) ==
              "2022-07-01T00:00 1 2");
    }
    for (const char* hours : {",{0:02}00", ",HE {0}"})
        CHECK(hours_read("date,Hour Ending,x\n" +
                         for_each_of(1, 24, fmt::format("2022-07-01{},{{0}}\n", hours))) ==
              counting_from("2022-07-01T00:00", 24));
    CHECK(hours_read("date,time,x\n2022-07-01,0,1\n2022-07-01,30,2\n2022-07-01,100,3\n2022-07-01,130,4\n") ==
          "2022-07-01T00:00 1.5 3.5");
    for (const char* hour : {"01h00", "01:00 to 02:00", "01:00–02:00"})
        CHECK(hours_read(fmt::format("date,Hours,x\n2022-07-01,{},1\n", hour)) == "2022-07-01T01:00 1");
    CHECK(hours_read("time,x\n2022-07-01T12:00+02:00[Europe/Berlin],1\n") == "2022-07-01T10:00 1");
    // Without a date, a count that begins again orders nothing.
    CHECK(hours_read("Ora,x\n1,1\n2,2\n1,3\n2,4\n") == "undated 1 2 3 4");
}

TEST_CASE("a day that ends with 0:00 under its own date ends at 24:00") {
    for (const std::string minutes : {"", ":00"}) {
        const auto day = [&](const std::string& date, int first, int last) {
            return for_each_of(first, last, fmt::format("{},{{0}}{},{{0}}\n", date, minutes));
        };
        const std::string closed = day("2022-07-01", 1, 23) + "2022-07-01,0" + minutes + ",24\n";
        CHECK(hours_read("date,hour,x\n" + closed) == counting_from("2022-07-01T00:00", 24));
        const std::string open = day("2022-07-01", 23, 23) + day("2022-07-02", 0, 1);
        CHECK(hours_read("date,hour,x\n" + open) == "2022-07-01T23:00 23 0 1");
    }
}

TEST_CASE("a report of records is read through both clock changes") {
    const std::string keys = "column: Price, time_zone: America/New_York, date_order: month_first";
    const std::pair<std::string, std::string> spring{"03/10/2024", "01 03"},
        autumn{"11/03/2024", "01 02 02X 03"};
    CHECK(hours_read(report_of_records({{"07/17/2024", "01 02 03"}}), keys) ==
          counting_from("2024-07-17T04:00", 24));
    CHECK(hours_read(report_of_records({spring}), keys) == counting_from("2024-03-10T05:00", 23));
    CHECK(hours_read(report_of_records({autumn}), keys) == counting_from("2024-11-03T04:00", 25));
    CHECK(hours_read(report_of_records({spring, autumn}), keys + ", to: 2024-03-10") ==
          counting_from("2024-03-10T05:00", 23));
    CHECK(said_of(report_of_records({spring}), keys).empty());
    CHECK_THROWS_WITH(hours_read("C,x\nI,hour,a\nD,1,5\nI,hour,b\nD,2,6\n"), Contains(":4: a second table"));
}

TEST_CASE("local time with 24 rows a day loses the hour that spring skips") {
    const std::string table = "Date,Hr_End,Demand\n" + for_each_of(1, 24, "2017-03-12,{0:02},120{0:02}\n") +
                              for_each_of(1, 24, "2017-03-13,{0:02},130{0:02}\n");
    const Series load = series_of(table, "time_zone: America/New_York");
    CHECK(load.timeline.hours == 47);
    CHECK(utc_text(load.timeline, 23) == "2017-03-13T04:00Z");
    CHECK(load.columns[0][23] == 13001);
    CHECK_THAT(said_of(table, "time_zone: America/New_York"),
               Contains("warning") && Contains(":4:") && Contains("left out"));
    const std::string stamped = "time,x\n" + for_each_of(1, 3, "2017-03-12 0{0}:00,{0}\n");
    const std::string keys = "time_zone: America/New_York, stamps: beginning";
    CHECK_THROWS_WITH(hours_read(stamped, keys),
                      Contains("`skipped_hour`") && Contains("Only if its publisher"));
    CHECK(hours_read(stamped, keys + ", skipped_hour: drop") == "2017-03-12T06:00 1 3");
}

TEST_CASE("a sentence under the table is a note, and ND a gap") {
    const std::string table =
        "P\xE9rim\xE8tre\tDate\tHeures\tConsommation\tPr\xE9vision\nFrance\t2016-06-01\t00:"
        "00\t40000\t41000\t\n"
        "France\t2016-06-01\t00:30\t40030\tND\t\nCes valeurs sont invent\xE9"
        "es, et fournies sans garantie.\n";
    CHECK(hours_read(table, "column: Consommation, time_zone: Europe/Paris") == "2016-05-31T22:00 40015");
    CHECK_THROWS_WITH(hours_read(table, "column: Prévision"), Contains(":3: Prévision has a gap"));
}

TEST_CASE("Shift-JIS is known from a few words, and a refusal names a guessed code page") {
    const std::string table =
        "DATE,TIME,\x83G\x83\x8A\x83"
        "A\x8E\xF9\x97v\n2026/4/1,0:00,7000\n2026/4/1,1:00,7001\n";
    CHECK(hours_read(table, "column: エリア需要, time_zone: Asia/Tokyo") == "2026-03-31T15:00 7000 7001");
    CHECK_THROWS_WITH(hours_read("hour,\xA3\xF3"
                                 "d\x9F\n1,5\n",
                                 "column: Łódź"),
                      Contains("windows-1252") && Contains("`encoding`"));
}

TEST_CASE("spaces separate cells, unless they group thousands") {
    const std::string points =
        "%eval_id interface  load_scale  cost_scale \n       1     NO_ID         0.9 \t 1.2 \n       2  \"NO "
        "ID\"   1.1   0.8\n";
    for (const char* keys : {"", "separator: space", "separator: ' '"}) {
        UsersFile file(points, keys);
        const InputTable table = file.table();
        CHECK(table.headers().size() == 4);
        CHECK(table.text(1, table.require("interface")) == "NO ID");
        CHECK(table.number(1, table.require("cost_scale")) == 0.8);
    }
    CHECK(hours_read("hour load\n1 100\n2 200\n") == "undated 100 200");
    CHECK(hours_read("Load MW\n1 100\n2 200\n") == "undated 1100 2200");
    CHECK_THROWS_WITH(hours_read("hour a b\n1 5 6\n2 7\n", "separator: space"),
                      Contains(":3: this row has 2 cells"));
}

TEST_CASE("tables are read as R and NumPy write them") {
    for (const char* table :
         {"\"a\" \"b\"\n\"1\" 5 6\n\"2\" 7 8\n", "\"a\",\"b\"\n\"1\",5,6\n\"2\",7,8\n",
          "# hour,a\n1,5\n2,7\n", "# Synthetic\n# hour a\n1.0e+00 5.0e+00\n2.0e+00 7.0e+00\n"}) {
        CAPTURE(table);
        CHECK(hours_read(table, "column: a") == "undated 5 7");
    }
    CHECK_THROWS_WITH(hours_read("\"hour\",\"a\"\n\"1\",50,5\n"), Contains("has 3 cells"));
    CHECK_THROWS_WITH(hours_read("time load\n2022-01-01 00:00 5\n"), Contains(":2: this row is one cell"));
}

TEST_CASE("hours across the columns may carry a unit or a zone, and stand beside weekdays or codes") {
    const std::string day = for_each_of(1, 24, ",{}") + "\n";
    const auto across = [](const char* label) { return for_each_of(1, 24, label) + "\n"; };
    const std::string from_midnight = counting_from("2022-07-01T00:00", 24);
    for (const char* label : {",X{}", ",Hour Ending {}", ",HE{} (MW)"})
        CHECK(hours_read("Date" + across(label) + "2022-07-01" + day) == from_midnight);
    CHECK(hours_read("Date" + across(",HE{} (kW)") + "2022-07-01" + across(",{}000")) == from_midnight);
    CHECK(hours_read("Date" + across(",HE{} EST") + "2022-07-01" + day) ==
          counting_from("2022-07-01T05:00", 24));
    CHECK(hours_read("Prices for 1 July 2022\nNode" + across(",HE{}") + "A" + day) == from_midnight);
    CHECK(hours_read("Date,HE1,HE3,HE2\n2022-07-01,1,3,2\n") == "2022-07-01T00:00 1 2 3");
    const Series days =
        series_of("Date,Day" + across(",HE{}") + "2022-07-01,Fri" + day + "2022-07-02,Sat" + day, "",
                  power_request("load"));
    CHECK(days.names == std::vector<std::string>{"load_mw"});
    CHECK(days.timeline.hours == 48);
    CHECK(series_of("zone_id,year,month,day" + across(",h{}") + "1,2022,7,1" + day + "2,2022,7,1" + day)
              .names == std::vector<std::string>{"1", "2"});
}

TEST_CASE("hours across the columns are read as MISO publishes them") {
    const std::string table =
        "Day Ahead LMPs\n07/17/2024\n\n,,,All Hours-Ending are Eastern Standard Time (EST)\nNode,Type,Value" +
        for_each_of(1, 24, ",HE {}") + "\nA.HUB,Hub,LMP" + for_each_of(1, 24, ",{}") + "\nA.HUB,Hub,MCC" +
        for_each_of(1, 24, ",-{}") + "\nB,Gennode,LMP" + for_each_of(1, 24, ",9{}") + "\n";
    for (const char* keys : {"column: LMP, where: {Node: A.HUB}", "column: A.HUB, where: {Value: LMP}",
                             "where: {Node: A.HUB, Value: LMP}",
                             "column: Value, where: {Node: A.HUB, Value: LMP}, time_zone: America/Chicago"}) {
        CAPTURE(keys);
        CHECK(hours_read(table, keys) == counting_from("2024-07-17T05:00", 24));
    }
    CHECK(series_of(table, "by: Node, where: {Value: LMP}").names == std::vector<std::string>{"A.HUB", "B"});
    CHECK(series_of(table, "by: Node, column: LMP").columns[1][0] == 91);
    CHECK_THROWS_WITH(hours_read(table, "column: LMP"), Contains(":8:") && Contains("differ in Node"));
    CHECK_THROWS_WITH(hours_read(table, "column: LPM"), Contains("across the columns") && Contains("LMP"));
}

TEST_CASE("hours across the columns are read as OMIE publishes them") {
    const auto day = [](const std::string& date, const std::string& labels, int steps) {
        return "OMIE - Mercado;Fecha Emisión :01/01/2019 - 13:10;;" + date +
               ";Precio del mercado diario;;;;\n\n" + labels + ";\nPrecio en España (Cent/kWh)" +
               for_each_of(1, steps, ";  {},00") + ";\nEnergía (MWh)" + for_each_of(1, steps, ";{},5") +
               ";\n;;;;\n";
    };
    const std::string keys = "column: Precio en España, time_zone: Europe/Madrid";
    CHECK(hours_read(day("31/03/2019", for_each_of(1, 23, ";{}"), 23), keys) ==
          "2019-03-30T23:00" + for_each_of(1, 23, " {}0"));
    CHECK(hours_read(day("27/10/2019", for_each_of(1, 25, ";{}"), 25), keys) ==
          "2019-10-26T22:00" + for_each_of(1, 25, " {}0"));
    const std::string quarters = day("15/11/2025", for_each_of(1, 24, ";H{0}Q1;H{0}Q2;H{0}Q3;H{0}Q4"), 96);
    CHECK(series_of(quarters, keys).columns[0][1] == 65);
    CHECK(series_of(quarters, "time_zone: Europe/Madrid", {.unit = "$/MWh"}).names ==
          std::vector<std::string>{"Precio en España"});
}

TEST_CASE("numbered columns stay zones unless the rows are days") {
    const std::string buses = for_each_of(1, 24, ",{}") + "\n", loads = for_each_of(1, 24, ",{}") + "\n";
    CHECK(series_of("hour" + buses + "1" + loads).names.size() == 24);
    CHECK(series_of("time" + buses + "2022-01-01 01:00" + loads).names.size() == 24);
    CHECK(hours_read("date" + buses + "2022-01-01" + loads, "column: load") ==
          counting_from("2022-01-01T00:00", 24));
    CHECK(hours_read("HE1,HE2,HE3\n1,2,3\n") == "undated 1 2 3");
    CHECK_THROWS_WITH(hours_read("date,HE1,HE2,HE3\n2022-01-01,1,,3\n"), Contains(":2:") && Contains("gap"));
}

TEST_CASE("a known series comes back from random layouts, zones and units") {
    // The changes of 2021 are written out here, so that the test does not rest on the database.
    struct Zone {
        std::string name;
        std::int64_t winter_s, spring_s, autumn_s;
    };
    const std::vector<Zone> zones{{"America/New_York", -18000, 1615705200, 1636264800},
                                  {"Europe/Madrid", 3600, 1616893200, 1635642000},
                                  {"Asia/Tokyo", 32400, 1616893200, 1616893200}};
    const std::vector<std::pair<std::string, int>> units{
        {"Load (MW)", 0}, {"load_kw", 3}, {"Demand [GW]", -3}, {"LoadKWh", 3}, {"load_w", 6}};
    std::mt19937 random(13);
    for (int trial = 0; trial < 300; ++trial) {
        const Zone& zone = zones[random() % zones.size()];
        const auto& [header, exponent] = units[random() % units.size()];
        const auto offset = [&](std::int64_t utc_s) {
            return zone.winter_s + (utc_s >= zone.spring_s && utc_s < zone.autumn_s ? 3600 : 0);
        };
        const std::int64_t midnight = ((random() % 2 == 0 ? zone.spring_s : zone.autumn_s) / 86400 -
                                       static_cast<std::int64_t>(random() % 4)) *
                                      86400;
        const std::int64_t start = midnight - offset(midnight - 43200);
        const auto layout = random() % 7;
        std::string table =
            std::vector<std::string>{"GMTIntervalEnd,", "time,Time Zone,", "time,local_time,", "Date,Hr_End,",
                                     "Date,Hours,",     "Date,period,",    "Date,what"}[layout];
        table += layout == 6 ? for_each_of(1, 25, ",H{}") : header;
        std::vector<double> expected;
        for (std::int64_t utc_s = start, period = 0;
             utc_s + offset(utc_s) < midnight + std::int64_t{4} * 86400; utc_s += 3600) {
            const std::string local = wall_time_text(utc_s + offset(utc_s)), date = local.substr(0, 10);
            const int hour = std::stoi(local.substr(11, 2));
            period = hour == 0 ? 1 : period + 1;
            const std::vector<std::string> times{
                wall_time_text(utc_s + 3600),
                local + "," + zone.name,
                wall_time_text(utc_s) + "," + local,
                fmt::format("{},{}{}", date, hour + 1, offset(utc_s) < offset(utc_s - 3600) ? "X" : ""),
                fmt::format("{},{:02} - {:02}", date, hour, (hour + 1) % 24),
                fmt::format("{},{}", date, period),
                fmt::format("{},{}", date, header)};
            if (layout != 6 || hour == 0) table += "\n" + times[layout];
            const auto tenths = 1000 + random() % 900000;
            expected.push_back(static_cast<double>(tenths) / 10);
            table += fmt::format(",{}e{}", tenths, exponent - 1);
        }
        if (const auto separator = random() % 3; separator > 0)
            std::ranges::replace(table, ',', separator == 1 ? ';' : '\t');
        CAPTURE(trial, table.substr(0, 400));
        const Series series = series_of(table, "time_zone: " + zone.name, power_request("load"));
        REQUIRE(series.timeline.start_utc_s == start);
        REQUIRE(series.total() == expected);
    }
}

TEST_CASE("random gaps in rows without times stay in their hours") {
    std::mt19937 random(14);
    const std::vector<std::string> gaps{"", "\"\"", "NA", "#N/A", "nan", "-"};
    for (int trial = 0; trial < 200; ++trial) {
        const bool is_wide = random() % 2 == 0;
        std::string table = is_wide ? "x,y\n" : "x\n";
        std::vector<double> expected(3 + random() % 20);
        for (std::size_t hour = 0; hour < expected.size(); ++hour) {
            if (hour + 2 >= expected.size() || random() % 3 != 0)
                expected[hour] = static_cast<double>(10 + random() % 900);
            const std::string cell =
                expected[hour] == 0 ? gaps[random() % gaps.size()] : format_number(expected[hour]);
            table += is_wide ? fmt::format("{0},{0}\n", cell) : cell + "\n";
        }
        CAPTURE(table);
        REQUIRE(series_of(table, "column: x, fill: zero").columns[0] == expected);
    }
}

TEST_CASE("hours across the columns may be numbered under any name") {
    const std::string day = "\n2022-07-01" + for_each_of(1, 24, ",{}") + "\n";
    const SeriesRequest as_load = power_request("load");
    for (const std::string& labels :
         {for_each_of(1, 24, ",{}時"), for_each_of(0, 23, ",demand_{}"), for_each_of(0, 23, ",X{:02}.00")}) {
        CAPTURE(labels);
        for (const char* keys : {"", "fill: previous"})
            CHECK(hours_read(fmt::format("Date{}{}", labels, day), keys, as_load) ==
                  counting_from("2022-07-01T00:00", 24));
    }
    CHECK_THAT(said_of("Date" + for_each_of(0, 23, ",demand_{}") + day, "", as_load), Contains("warning"));
    CHECK(series_of("Date" + for_each_of(1, 24, ",kWh{}") + day, "", as_load).total()[1] == 0.002);
    const std::string zones = "Date" + for_each_of(1, 24, ",zone_{}") + day;
    CHECK_THROWS_WITH(series_of(zones, "", as_load), Contains("HE 1") && !Contains("`fill`"));
    CHECK(series_of(zones, "fill: previous", as_load).names.size() == 24);
    CHECK_THAT(said_of(zones, "fill: previous", as_load), Contains("warning"));
}

TEST_CASE("a 0 in an hour that its day does not have is left out") {
    const std::string header = "Date" + for_each_of(1, 25, ",HE{}"), keys = "time_zone: America/Chicago";
    const std::string autumn = header + "\n2021-11-06" + for_each_of(1, 24, ",{}") + ",0\n2021-11-07";
    CHECK(hours_read(autumn + for_each_of(25, 49, ",{}"), keys) == counting_from("2021-11-06T05:00", 49));
    CHECK(hours_read(autumn + for_each_of(25, 48, ",{}") + ",0", keys) ==
          counting_from("2021-11-06T05:00", 48) + " 0");
    CHECK(hours_read(header + "\n2021-03-14" + for_each_of(1, 23, ",{}") + ",0,0\n", keys) ==
          counting_from("2021-03-14T06:00", 23));
    CHECK_THROWS_WITH(hours_read(header + "\n2021-07-01" + for_each_of(1, 25, ",{}"), keys),
                      Contains("outside its day in America/Chicago") && !Contains("`time_zone`"));
    CHECK(series_of("Date,period,x\n" + for_each_of(1, 48, "2021-07-01,{},1\n") + "2021-07-01,49,0\n", keys)
              .timeline.hours == 24);
}

TEST_CASE("of two dates, that of the delivery is read") {
    for (const char* table : {"Trade Date,Delivery Date,Hour,x\n2023-02-14,2023-02-15,7,1\n",
                              "Date,Delivery Day,Hour,x\n2023-02-14,2023-02-15,7,1\n",
                              "Trade Date,Hour,Updated,x\n2023-02-15,7,2023-02-17 09:30,1\n",
                              "Issue Date,Issue Time,Date,Hour,x\n2023-02-14,11:00,2023-02-15,7,1\n",
                              "Issued (UTC),Valid Time,x\n2023-02-14 11:00,2023-02-15 06:00,1\n",
                              "model_run,time,x\n2023-02-15 00:00,2023-02-15 06:00,1\n"}) {
        CAPTURE(table);
        CHECK(hours_read(table, "time_zone: UTC") == "2023-02-15T06:00 1");
        CHECK(said_of(table, "time_zone: UTC").empty());
    }
    const std::string open = "Booked,Used,x\n2023-02-14 06:00,2023-02-15 06:00,1\n";
    CHECK_THAT(said_of(open), Contains("warning") && Contains("Used") && Contains("`time_column`"));
    CHECK(said_of(open, "time_column: Used").empty());
}

TEST_CASE("a title speaks for the times only if it is about them") {
    const auto below = [](const std::string& title) {
        return hours_read(title + "\ntime,x\n2023-02-15 06:00,1\n", "time_zone: Europe/Paris");
    };
    for (const char* title :
         {"# Past 48 hours - saved 2023-02-16 09:15:00 UTC", "# Office hours from 8:00 AM GMT",
          "# All 24 hours ending 16 February", "# Times are hour-beginning"})
        CHECK(below(title) == "2023-02-15T05:00 1");
    for (const char* title : {"# Saved at 09:15 CET; all times in UTC", "# Times are UTC+00:00"})
        CHECK(below(title) == "2023-02-15T06:00 1");
    CHECK(below("# Timestamps mark the end of each interval") == "2023-02-15T04:00 1");
    CHECK(below("# Times are hour ending GMT") == "2023-02-15T05:00 1");
}

TEST_CASE("a zone that a header spells out is followed, and an unknown one is pointed out") {
    for (const auto& [zone, start] :
         std::vector<std::pair<std::string, std::string>>{{"Eastern Daylight Time", "16:00"},
                                                          {"Pacific Standard/Daylight Time", "19:00"},
                                                          {"PT", "19:00"},
                                                          {"Greenwich Mean Time", "12:00"},
                                                          {"Coordinated Universal Time", "12:00"},
                                                          {"Korea Standard Time", "03:00"},
                                                          {"India Standard Time", "06:30"}}) {
        CAPTURE(zone);
        const std::string keys = "time_zone: Europe/Paris", read = "2023-08-15T" + start + " 1";
        CHECK(hours_read("Time (" + zone + "),x\n2023-08-15 12:00,1\n", keys) == read);
        if (zone.find('/') == std::string::npos)
            CHECK(hours_read("Date,Hour (" + zone + "),x\n2023-08-15,13,1\n", keys) == read);
    }
    CHECK(hours_read("Time (PT),x\n2023-08-15 12:00,1\n", "time_zone: Europe/Lisbon") ==
          "2023-08-15T11:00 1");
    for (const std::string zone : {"IST", "Iran Standard Time"})
        CHECK_THAT(said_of("Time (" + zone + "),x\n2023-08-15 12:00,1\n", "time_zone: UTC"),
                   Contains("warning") && Contains("not known"));
}

TEST_CASE("a colon may join the date and the time") {
    CHECK(hours_read("time,x\n20190305:1400,1\n20190305:1500,2\n") == "2019-03-05T14:00 1 2");
    CHECK(hours_read("time,x\n5 Mar 14:00,1\n5 Mar 15:00,2\n") == "undated 1 2");
    CHECK(hours_read("date,hour,x\n5 Mar 2019,15,1\n") == "2019-03-05T14:00 1");
}
