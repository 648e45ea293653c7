#include <fmt/format.h>

#include <catch2/catch.hpp>

#include "core/text.hpp"
#include "files.hpp"
#include "hours_read.hpp"

using namespace meritsweep;
using namespace meritsweep::test;
using Catch::Contains;

namespace {

const SeriesRequest as_load = power_request("load");
const SeriesRequest as_price{.unit = "$/MWh"};

double value_under(const std::string& header, const std::string& cell, const SeriesRequest& request) {
    return series_of(fmt::format("hour,\"{}\"\n1,{}\n", header, cell), "", request).columns[0][0];
}

}  // namespace

TEST_CASE("a power is converted however its header gives the unit") {
    for (const char* header : {"Load (kW)",
                               "Load [kW]",
                               "load_kw",
                               "LoadKW",
                               "LoadkW",
                               "LOAD_KW",
                               "loadkw",
                               "kw",
                               "kW",
                               "Load in kW",
                               "Load, kW",
                               "Demand_kW_z1",
                               "Actual Total Load [kW] - BZN|FI",
                               "Load (kWh)",
                               "Load (in kilowatts)",
                               "Load (kW h)",
                               "P / kW",
                               "Load/kW",
                               "Load (kWh/h)",
                               "Load (kW_el)",
                               "Load (kVA)",
                               "KW_Demand",
                               "load_k_w",
                               "North (k Wh)",
                               "Load (kWh/30 min)",
                               "Load (zone 1, kW)",
                               "Load (1000 W)",
                               "Нагрузка, кВт",
                               "需要（kW）"}) {
        CAPTURE(header);
        CHECK(value_under(header, "1001", as_load) == 1.001);
    }
    for (const char* header :
         {"Load (GW)", "load_gwh", "Load (10^3 MW)", "North ('000 MW)", "North (x1000 MW)",
          "Load (in 1,000 MW)", "Load (giga watt)", "Load (million kWh)"}) {
        CAPTURE(header);
        CHECK(value_under(header, "1.001", as_load) == 1001);
    }
    CHECK(value_under("load_w", "5e6", as_load) == 5);
    CHECK(value_under("Load (W)", "5e6", as_load) == 5);
    CHECK(value_under("実績(万kW)", "5", as_load) == 50);
    CHECK(value_under("Load (GWh/d)", "24", as_load) == 1000);
    CHECK(hours_read("hour,load\n,kW\n1,5000\n", "", as_load) == "undated 5");
    CHECK(hours_read("hour,load\n1,5000\n", "unit: kW", as_load) == "undated 5");
    CHECK_THAT(said_of("hour,Load (kW)\n1,5000\n", "", as_load),
               Contains("note:") && Contains("table.csv:1: Load (kW) is converted from kW to MW") &&
                   !Contains("warning"));
    CHECK(said_of("hour,Load (MW)\n1,5\n", "", as_load).empty());
}

TEST_CASE("names that look like units are left alone") {
    for (const char* header : {"Load (MW)", "W", "Zone W", "TW", "HKW", "KW Lippendorf", "PV 500kW",
                               "Unit 3 (600 kW)", "Unit 4 (1000 MW)", "Berlin 380 kV", "load_m_w", "CT_MWh",
                               "zone_c_mwh", "DE/LU", "north_min", "Zone (H)", "RS", "GJ", "Load (MW/h)"}) {
        CAPTURE(header);
        CHECK(value_under(header, "7", as_load) == 7);
    }
    for (const char* headers : {"load_E,load_W", "Load (E),Load (W)", "SA,KW", "load_SN,load_GW"}) {
        CAPTURE(headers);
        CHECK(series_of(fmt::format("hour,{}\n1,5,7\n", headers), "", as_load).total()[0] == 12);
    }
    CHECK(series_of("hour,load_North,load_W\n1,5,7\n", "", as_load).total()[0] == 12);
    CHECK_THROWS_WITH(hours_read("hour,load_GW,load_Seoul\n1,5,7\n", "", as_load),
                      Contains("load_GW, load_Seoul"));
    CHECK(value_under("PV 500 kW", "7", {.unit = "MW", .names = {"PV 500 kW"}}) == 7);
    CHECK(join(series_of("hour,North (kW),South (MW)\n1,5,7\n", "", as_load).names, "|") ==
          "North|South (MW)");
    CHECK(
        series_of("hour,\"Load (North, kW)\",\"Load (South, kW)\"\n1,5000,7000\n", "", as_load).total()[0] ==
        12);
    CHECK_THAT(said_of("hour,GW,Seoul\n1,5,7\n", "", as_load), Contains("warning") && Contains("`unit`"));
}

TEST_CASE("a price is converted to whole money per MWh") {
    for (const char* header : {"Price (ct/kWh)", "price_ct_kwh", "price_ct_k_wh", "Price [c€/kWh]",
                               "Price (cents per kWh)", "Pris (øre/kWh)", "Price (p/kWh)", "Price (¢/kWh)"}) {
        CAPTURE(header);
        CHECK(value_under(header, "4.35", as_price) == 43.5);
    }
    for (const char* header : {"Price ($/kWh)", "price_eur_per_kwh", "price_per_kwh", "PricePerKWh",
                               "price_kwh", "価格(円/kWh)", "Price (TRY/kWh)"}) {
        CAPTURE(header);
        CHECK(value_under(header, "0.0435", as_price) == 43.5);
    }
    for (const char* header : {"Price (A$/MWh)", "da_usd_mwh", "price_eur_m_wh", "Price (EUR)", "Price ($)",
                               "LMP ($/MW)", "MW", "Cena (zł/MWh)", "LBMP ($/MWHr)", "Price (EUR/MW/h)"}) {
        CAPTURE(header);
        CHECK(value_under(header, "43.5", as_price) == 43.5);
    }
}

TEST_CASE("a unit of another dimension is refused") {
    CHECK_THROWS_WITH(hours_read("hour,x (EUR/MWh)\n1,5\n", "column: x", as_load),
                      Contains(":1: x (EUR/MWh) is in EUR/MWh, which cannot be converted to MW"));
    CHECK_THROWS_WITH(value_under("Volume (MWh)", "5", as_price), Contains("cannot be converted"));
    CHECK_THROWS_WITH(value_under("Price (fen/kWh)", "5", as_price), Contains("cannot be converted"));
    CHECK_THROWS_WITH(value_under("Price (cents)", "5", as_price), Contains("cannot be converted"));
    CHECK_THROWS_WITH(hours_read("hour,Wind (m/s)\n1,5\n", "column: Wind", power_request("wind")),
                      Contains("cannot be converted"));
    CHECK_THROWS_WITH(value_under("Wind (%)", "5", power_request("wind")), Contains("`scale`"));
    CHECK(hours_read("hour,Wind (pu)\n1,0.5\n", "scale: 80", power_request("wind")) == "undated 40");
    CHECK(hours_read("hour,x (EUR/MWh)\n1,5\n", "column: x, unit: MW", as_load) == "undated 5");
    CHECK_THROWS_WITH(hours_read("x\n5\n", "unit: horses"), Contains("unit is \"horses\""));
}

TEST_CASE("a scale that converts the unit is not applied twice") {
    const std::string table = "hour,load_kw\n1,50000\n";
    CHECK(hours_read(table, "scale: 0.001", as_load) == "undated 50");
    CHECK_THAT(said_of(table, "scale: 0.001", as_load),
               Contains("nothing more is applied") && !Contains("warning"));
    CHECK(hours_read(table, "", power_request("load", 0.001)) == "undated 50000");
    CHECK(hours_read(table, "scale: 0.002", as_load) == "undated 100");
    CHECK_THAT(said_of(table, "scale: 0.002", as_load), Contains("warning"));
    CHECK(hours_read(table, "scale: 2", as_load) == "undated 100");
    CHECK_THAT(said_of(table, "scale: 2", as_load), Contains("warning"));
    CHECK(hours_read(table, "scale: 0.001, unit: kW", as_load) == "undated 0.05");
    CHECK(hours_read(table, "scale: 2, unit: MW", as_load) == "undated 100000");
}

TEST_CASE("a scale far from 1 is the whole factor") {
    CHECK(hours_read("hour,pv_kw\n1,0.5\n", "scale: 600", power_request("solar")) == "undated 300");
    CHECK(hours_read("hour,Load (GW)\n1,50\n", "scale: 20", as_load) == "undated 1000");
    CHECK(hours_read("hour,Price (ct/kWh)\n1,4\n", "scale: 8.5", as_price) == "undated 34");
    CHECK(hours_read("hour,Gas (p/therm)\n1,40\n", "scale: 0.1", {.unit = "$/fuel"}) == "undated 4");
    CHECK_THAT(said_of("hour,pv_kw\n1,0.5\n", "scale: 600", power_request("solar")),
               Contains("warning") && Contains("`unit`"));
    CHECK(hours_read("hour,pv_kw\n1,0.5\n", "scale: 600, unit: kW", power_request("solar")) == "undated 0.3");
    CHECK(hours_read("hour,Load (GW)\n1,50\n", "scale: 0.05", as_load) == "undated 2500");
}

TEST_CASE("the advice on shares leads to the right power") {
    const SeriesRequest as_wind = power_request("wind");
    CHECK_THROWS_WITH(value_under("Wind (%)", "50", as_wind), Contains("`unit` to percent"));
    for (const char* cell : {"50", "50%"})
        CHECK(hours_read(fmt::format("hour,Wind (%)\n1,{}\n", cell), "unit: percent, scale: 80", as_wind) ==
              "undated 40");
    CHECK(hours_read("hour,Wind (%)\n1,50\n", "scale: 2", as_wind) == "undated 100");
    CHECK_THAT(said_of("hour,Wind (%)\n1,50\n", "scale: 2", as_wind),
               Contains("warning") && Contains("per cent"));
    CHECK(hours_read("hour,Wind (kW/kWp)\n1,0.5\n", "scale: 80", as_wind) == "undated 40");
}

TEST_CASE("a column of units is read, and a unit in a title is pointed out") {
    CHECK(hours_read("hour,value,unit\n1,5000,kW\n2,6,MW\n3,0.007,GW\n", "", as_load) == "undated 5 6 7");
    const Series tidy = series_of("hour,name,value,unit\n1,North,5000,kW\n1,South,2,GW\n1,DA,45,EUR/MWh\n",
                                  "by: name", as_load);
    CHECK(tidy.total() == std::vector<double>{2005});
    CHECK(series_of("hour,unit,value\n1,GW,5\n1,KW,6\n", "by: unit, unit: MW", as_load).total()[0] == 11);
    CHECK(hours_read("hour,unit,value\n1,GT1,5\n", "", as_load) == "undated 5");
    CHECK_THROWS_WITH(hours_read("hour,value,unit\n1,5,kW\n2,6,horses\n", "", as_load),
                      Contains(":3:") && Contains("horses"));
    const std::string titled = "Hourly load in kW\n\nhour,load\n1,5000\n";
    CHECK_THAT(said_of(titled, "", as_load), Contains("warning") && Contains("speak of kW"));
    CHECK_THAT(said_of(titled, "unit: kW", as_load), !Contains("warning"));
    CHECK(said_of("A plant of 500 kW\n\nhour,load_mw\n1,0.5\n", "", as_load).empty());
}

TEST_CASE("the energies of short steps add up") {
    const std::string table = "time_utc,Load (kWh)\n2022-01-01 00:00,1000\n2022-01-01 00:30,3000\n";
    for (const char* keys : {"", "aggregate: sum", "scale: 0.001", "scale: 0.002", "scale: 2"}) {
        CAPTURE(keys);
        CHECK(hours_read(table, keys, as_load) == "2022-01-01T00:00 4");
    }
    CHECK(hours_read(table, "aggregate: mean", as_load) == "2022-01-01T00:00 2");
    CHECK(hours_read(table + "2022-01-01 01:00,5000\n2022-01-01 02:00,6000\n2022-01-01 "
                             "03:00,7000\n2022-01-01 04:00,8000\n",
                     "", as_load) == "2022-01-01T00:00 4 5 6 7 8");
    const std::string days = "date,Lake (GWh)\n2022-01-01,2.4\n2022-01-02,4.8\n";
    CHECK_THROWS_WITH(hours_read(days, "fill: previous", {.unit = "MWh"}), Contains("`aggregate`"));
    CHECK(series_of(days, "fill: previous, aggregate: sum", {.unit = "MWh"}).columns[0][30] == Approx(200));
}

TEST_CASE("stacked files keep their own units") {
    UsersFile file("hour,load_mw\n1,5\n");
    file.scratch.write("more.csv", "hour,Load (kW)\n2,6000\n");
    Node& files = file.reference.children[0];
    files.children = {files, files};
    files.kind = Node::Kind::list;
    files.children[1].scalar = "more.csv";
    CHECK(read_series(file.reference, file.inputs, as_load).columns[0] == std::vector<double>{5, 6});
}

TEST_CASE("a gap in rows without times never moves later hours up") {
    const std::string sheet = zipped(workbook_parts(
        {{"A", sheet_row({"x"}) + sheet_row({"100"}) + R"(<row r="4"><c r="A4"><v>102</v></c></row>)"}}));
    for (const std::string& table :
         {std::string("x\n100\n\"\"\n102\n"), std::string("x\n100\n\n102\n\n\n"),
          std::string("x,y\n100,1\n,\n102,3\n"), std::string("x\n100\n#N/A\n102\n"),
          std::string("x\n100\n#N/D\n102\n"), std::string(",x\n0,100\n2,102\n3,103\n4,104\n"),
          std::string("x,y\n100,\"a\nb\"\n\n102,c\n"), sheet}) {
        CAPTURE(table);
        CHECK_THROWS_WITH(hours_read(table, "column: x"), Contains("x has a gap: no value for hour 2"));
        CHECK_THAT(hours_read(table, "column: x, fill: interpolate"),
                   Catch::StartsWith("undated 100 101 102"));
    }
    CHECK_THROWS_WITH(hours_read("x\n100\n\n\n103\n"), Contains("table.csv:3:") && Contains("2 of 4 hours"));
    for (const char* table : {"x\n\"\"\n5\n6\n", "x\nNA\n5\n6\n", "x\nmissing\n5\n6\n", "x\n(null)\n5\n6\n",
                              "x,y\n,-\n5,5\n6,6\n"}) {
        CAPTURE(table);
        CHECK(hours_read(table, "fill: zero") == "undated 0 5 6");
    }
    CHECK(hours_read("x\n\n5\n\n6\n\n7\n") == "undated 5 6 7");
    CHECK(hours_read("hour,x\n1,5\n\n2,6\n") == "undated 5 6");
    CHECK_THROWS_WITH(hours_read("Time_Index,x\n1,5\n3,6\n"), Contains("no value for hour 2"));
    CHECK_THROWS_WITH(hours_read("x\n\n5\n6\n"), Contains("if it only sets rows apart, delete it"));
    CHECK_THROWS_WITH(hours_read("x\n5\n#¡VALOR!\n6\n"), Contains(":3:"));
    CHECK(hours_read(",x\n0,5\n1,9\n3,7\n", "time_column: []") == "undated 5 9 7");
    const std::string without_a_day = ",x\n0,5\n1,9\n26,7\n";
    CHECK(hours_read(without_a_day) == "undated 5 9 7");
    CHECK_THAT(said_of(without_a_day), Contains("warning") && Contains(":4: the rows' numbers leap to 26"));
}

TEST_CASE("a header's zone and end are read however they are run together") {
    for (const char* header :
         {"GMTIntervalEnd", "HourEndingUTC", "hourendingutc", "UTCHOURENDING", "INTERVALENDTIME_GMT",
          "endtimeutc", "utc_period_end", "Time (UTC, hour ending)", "HE_UTC"}) {
        CAPTURE(header);
        CHECK(hours_read(fmt::format("\"{}\",x\n2025-03-19 13:00,1\n", header), "time_zone: Asia/Tokyo") ==
              "2025-03-19T12:00 1");
    }
    for (const char* header : {"TIMESTAMPEDT", "datetimebeginningept", "Time (America/New_York)",
                               "Time (UTC - 4)", "Timestamp Eastern Time", "Time (EST/EDT)",
                               "Time (US/Eastern)", "Time (ET)", "Time (Etc/GMT+4)", "time_utc_minus_4"}) {
        CAPTURE(header);
        CHECK(hours_read(fmt::format("{},x\n2025-03-19 08:00,1\n", header)) == "2025-03-19T12:00 1");
    }
    for (const char* header : {"Hr_End", "HREND", "HourEnding", "he", "HE (UTC)"}) {
        CAPTURE(header);
        CHECK(hours_read(fmt::format("date,{},x\n2025-03-19,13,1\n", header)) == "2025-03-19T12:00 1");
    }
    for (const char* header : {"Time (converted to UTC)", "Time UTC (ascending)", "Time (Z)"}) {
        CAPTURE(header);
        CHECK(hours_read(fmt::format("{},x\n2025-03-19 12:00,1\n", header), "time_zone: Asia/Tokyo") ==
              "2025-03-19T12:00 1");
    }
    CHECK(hours_read("time,x\nUTC,MW\n2025-03-19 12:00,1\n", "time_zone: Asia/Tokyo") ==
          "2025-03-19T12:00 1");
    for (const char* header : {"Time (UTC+1/UTC+2)", "Time (local not UTC)", "Time.UTC.1."}) {
        CAPTURE(header);
        CHECK(hours_read(fmt::format("{},x\n2025-07-19 14:00,1\n", header), "time_zone: Europe/Berlin") ==
              "2025-07-19T12:00 1");
    }
    CHECK(hours_read("Time zone,UTC\n\ntime,x\n2025-03-19 12:00,1\n", "time_zone: Asia/Tokyo") ==
          "2025-03-19T12:00 1");
    CHECK(hours_read("date,period (UTC),x\n2025-03-19,1,1\n", "time_zone: Asia/Tokyo") ==
          "2025-03-19T00:00 1");
    CHECK(hours_read("timestamp_end,x\n1656676800,1\n") == "2022-07-01T11:00 1");
    CHECK(hours_read("date,hr_beg,x\n2025-03-19,12,1\n") == "2025-03-19T12:00 1");
    CHECK(hours_read("Time (CST),x\n2025-03-19 20:00,1\n", "time_zone: Asia/Shanghai") ==
          "2025-03-19T12:00 1");
    const std::string spp = "Interval,GMTIntervalEnd,LMP\n03/19/2025 08:00:00,03/19/2025 13:00:00,8.5\n";
    CHECK(hours_read(spp, "time_zone: America/Chicago") == "2025-03-19T12:00 8.5");
    CHECK(hours_read(spp, "time_zone: America/Chicago, time_column: GMTIntervalEnd") ==
          "2025-03-19T12:00 8.5");
    CHECK(hours_read(spp, "time_zone: America/Chicago, time_column: Interval") == "2025-03-19T12:00 8.5");
}

TEST_CASE("a column of zones names each row's clock") {
    const auto in = [](const std::string& zone) {
        return "time,Time Zone,x\n2022-07-01 00:00," + zone + ",1\n";
    };
    for (const char* zone : {"America/New_York", "EDT", "EPT", "-04:00", "UTC-4"})
        CHECK(hours_read(in(zone), "time_zone: UTC") == "2022-07-01T04:00 1");
    CHECK(hours_read(in("America/New_York") + "2022-07-01 00:00,America/Chicago,2\n") ==
          "2022-07-01T04:00 1 2");
    CHECK_THROWS_WITH(hours_read(in("Mars/Olympus"), "time_zone: UTC"),
                      Contains(":2: Time Zone is \"Mars/Olympus\""));
    CHECK(hours_read(in("Home"), "time_zone: UTC, time_column: time") == "2022-07-01T00:00 1");
    CHECK(hours_read(in("America/New_York"), "time_zone: UTC, time_column: time") == "2022-07-01T04:00 1");
    for (const char* header : {"zone", "local_tz", "TIME_ZONE_NAME"})
        CHECK(hours_read(fmt::format("time,{},x\n2022-07-01 00:00,America/New_York,1\n", header)) ==
              "2022-07-01T04:00 1");
    CHECK(hours_read("time,zone,x\n2022-07-01 00:00,EST,1\n", "time_zone: UTC") == "2022-07-01T00:00 1");
    CHECK(hours_read("time_utc,tz,x\n2022-07-01 00:00,America/New_York,1\n") == "2022-07-01T00:00 1");
}

TEST_CASE("plain times beside local ones are in UTC") {
    const std::string table = "time,local_time,x\n2019-06-01 10:00,2019-06-01 12:00,0.1\n";
    const std::string title = "# Units: time in UTC, local_time in Europe/Berlin, x in kW\n";
    for (const char* keys : {"time_zone: Europe/Berlin", "time_zone: UTC",
                             "time_zone: Europe/Berlin, time_column: local_time"}) {
        CAPTURE(keys);
        CHECK(hours_read(table, keys) == "2019-06-01T10:00 0.1");
        CHECK(hours_read(title + table, keys) == "2019-06-01T10:00 0.1");
    }
    CHECK(hours_read(title + table, "time_zone: Asia/Tokyo") == "2019-06-01T10:00 0.1");
    CHECK(hours_read(table, "time_zone: UTC+10") == "2019-06-01T00:00 0.1");
    CHECK_THAT(said_of(table, "time_zone: UTC+10"), Contains("warning") && Contains("local_time"));
}
