#include <fmt/format.h>

#include <algorithm>
#include <catch2/catch.hpp>
#include <random>

#include "core/text.hpp"
#include "hours_read.hpp"

using namespace meritsweep;
using namespace meritsweep::test;
using Catch::Contains;

namespace {

const SeriesRequest zonal_load = power_request("load");

std::string zones_of(const std::string& bytes, const std::string& keys = "",
                     const SeriesRequest& request = zonal_load) {
    return join(series_of(bytes, keys, request).names, "|");
}

const std::vector<std::string> no_zones{
    "day_of_week", "doy",      "Weather year",    "is_peak", "DAprice",   "DALMP",  "price1",
    "Spot",        "temp2m",   "Außentemperatur", "T_amb",   "T (deg F)", "RH (%)", "Q (Mvar)",
    "Cloud Cover", "hydro_de", "Wind Onshore",    "EUR/MWh", "pnode_id"};
const std::vector<std::string> odd_zones{"BC Hydro",     "Hydro-Quebec", "St Cloud",   "French Quarter",
                                         "Dow Chemical", "Last Mile",    "ROW",        "HE",
                                         "DAY",          "ORA",          "HR",         "NO",
                                         "MO",           "Tempe",        "Costa Rica", "p10",
                                         "p50",          "Zone J"};

}  // namespace

TEST_CASE("an index, a price or a temperature is no zone") {
    CHECK(zones_of("Time_Index,Demand_MW_z1,Demand_MW_z2\n1,60,30\n2,60,30\n") ==
          "Demand_MW_z1|Demand_MW_z2");
    for (const char* index : {"id", "No.", "Step", "row_number", "Zeitschritt", "#", "Index"}) {
        CAPTURE(index);
        CHECK(zones_of(fmt::format("{},North,South\n1,60,30\n2,60,30\n3,60,30\n", index)) == "North|South");
    }
    CHECK(zones_of("NO,ID\n9000,40\n9100,45\n8000,47\n") == "NO|ID");
    const std::string mixed = "hour,demand,price,temperature\n1,700,45,81\n2,950,80,90\n3,1000,300,95\n";
    CHECK(series_of(mixed, "", zonal_load).total() == std::vector<double>{700, 950, 1000});
    CHECK_THAT(said_of(mixed, "", zonal_load), Contains("price, temperature") && !Contains("warning"));
    for (const char* other : {"LMP", "x (€/MWh)", "Air (°C)", "temp_f", "wind_mw", "Solar", "Holiday"}) {
        CAPTURE(other);
        const std::string table = fmt::format("hour,North,South,{}\n1,60,30,5\n", other);
        CHECK(zones_of(table) == "North|South");
        CHECK_THAT(said_of(table, "", zonal_load), Contains("warning") && Contains(other));
    }
    CHECK(zones_of("hour,Ridge,wind_speed,load_mw\n1,5,6,7\n", "", power_request("wind")) == "Ridge");
    CHECK(zones_of("hour,series,value\n1,demand,5\n1,price,6\n", "by: series") == "demand");
    CHECK(zones_of(mixed, "column: [demand, price]") == "demand|price");
    CHECK_THROWS_WITH(zones_of("hour,demand,xyz\n1,700,45\n"),
                      Contains("demand, xyz") && Contains("`column`"));
    CHECK_THROWS_WITH(zones_of("hour,Load Forecast,Actual Load\n1,7,8\n"), Contains("would be added up"));
    CHECK_THROWS_WITH(zones_of("hour,price\n1,45\n"), Contains("nothing that is load"));
}

TEST_CASE("random mixes of zones and other columns add up to the zones") {
    std::mt19937 random(15);
    for (int trial = 0; trial < 200; ++trial) {
        std::vector<std::string> columns{"North"};
        std::ranges::sample(odd_zones, std::back_inserter(columns), 1 + trial % 4, random);
        const auto zones = columns;
        std::ranges::sample(no_zones, std::back_inserter(columns), trial % 3, random);
        std::ranges::shuffle(columns, random);
        const bool has_index = random() % 2 == 0;
        std::string table = (has_index ? "X,time_utc," : "time_utc,") + join(columns, ",");
        std::vector<double> expected(4);
        for (std::size_t hour = 0; hour < expected.size(); ++hour) {
            table +=
                fmt::format("\n{}2022-01-01 0{}:00", has_index ? fmt::format("{},", 4345 + hour) : "", hour);
            for (const auto& name : columns) {
                const bool is_zone = std::ranges::count(zones, name) > 0;
                const double mw = is_zone ? static_cast<double>(400 + 3 * (random() % 3000)) : 6;
                expected[hour] += is_zone ? mw : 0;
                table += fmt::format(",{}", mw);
            }
        }
        CAPTURE(table);
        REQUIRE(series_of(table, "", zonal_load).total() == expected);
    }
}

TEST_CASE("a total beside its zones counts once") {
    CHECK(zones_of("hour,North,South,System Total\n1,600,300,903\n") == "North|South");
    CHECK(zones_of("hour,North,South,East\n1,600,300,900\n") == "North|South|East");
    for (const char* last : {"East\n1,600,300,900\n", "Total\n1,600,300,2000\n"})
        CHECK_THAT(said_of(std::string("hour,North,South,") + last, "", zonal_load),
                   Contains("warning") && Contains("`column`"));
}

TEST_CASE("several figures for one load are not added up") {
    SeriesRequest as_years = zonal_load;
    as_years.adds_up = false;
    for (const std::string headers : {"DA_Demand,RT_Demand", "Day-ahead (MW),Actual (MW)", "P10,P90",
                                      "Power (MW),Energy (MWh)", "North,Residual Load"}) {
        CAPTURE(headers);
        const std::string table = "hour," + headers + "\n1,900,890\n";
        CHECK_THROWS_WITH(zones_of(table), Contains("would be added up"));
        CHECK(series_of(table, "", as_years).names.size() == 2);
    }
}

TEST_CASE("plants and settings are told from other columns") {
    const SeriesRequest as_wind = power_request("wind");
    CHECK(zones_of("hour,Cloud County,Ridge\n1,5,2\n", "", as_wind) == "Cloud County|Ridge");
    CHECK(zones_of("wind_a,wind_b\n0,0\n1,4\n2,9\n", "", as_wind) == "wind_a|wind_b");
    CHECK(zones_of("hour,a_capacity_factor,b_capacity_factor\n1,0.5,0.2\n", "scale: 10", as_wind) ==
          "a_capacity_factor|b_capacity_factor");
    CHECK(zones_of("hour,North,South,T\n1,60,30,5\n") == "North|South");
    CHECK(zones_of("hour,R,S,T\n1,60,30,5\n") == "R|S|T");
    CHECK(zones_of("Voll,Time_Index,Demand_MW_z1\n50000,1,60\n,2,60\n,3,60\n") == "Demand_MW_z1");
    CHECK(zones_of("hour,name,value\n1,demand,5\n1,price,6\n", "by: name") == "demand");
}

TEST_CASE("a word in a longer name neither drops a load nor is passed over in silence") {
    for (const char* name : {"load_medium_voltage", "Low voltage load", "High speed train demand",
                             "Cooling load (temp driven)", "Wind River (MW)"}) {
        CAPTURE(name);
        const std::string table = fmt::format("hour,Homes (MW),{}\n1,60,7\n", name);
        CHECK(series_of(table, "", zonal_load).total() == std::vector<double>{67});
        CHECK_THAT(said_of(table, "", zonal_load), Contains("warning") && Contains(name));
    }
    for (const char* name : {"price_base_load", "load_weighted_temp", "load_voltage", "Wind Ridge (MW)"}) {
        CAPTURE(name);
        const std::string table = fmt::format("hour,Homes (MW),{}\n1,60,7\n", name);
        CHECK(zones_of(table) == "Homes (MW)");
        CHECK_THAT(said_of(table, "", zonal_load), Contains("warning") && Contains(name));
    }
    CHECK_THAT(said_of("hour,Homes (MW),Hub (EUR/MWh)\n1,60,7\n", "", zonal_load), !Contains("warning"));
}

TEST_CASE("the rows of a header say together what a column is") {
    const std::string rows = "2023-05-01 00:00,80,20,33\n2023-05-01 01:00,90,10,35\n";
    for (const char* header :
         {",Load (MW),Load (MW),Price (EUR/MWh)\ntime,East,West,Hub\n", ",Load,,Price\ntime,East,West,Hub\n",
          ",MW,MW,$/MWh\ntime,East,West,Hub\n", ",load,load,price\n,East,West,Hub\ntime,,,\n",
          "kind,load,load,price\nzone,East,West,Hub\ntime,,,\n", ",load,load,price\n,East,West,Hub\n",
          ",East,West,Hub\n,MW,MW,EUR/MWh\ntime,,,\n"}) {
        CAPTURE(header);
        CHECK(zones_of(header + rows) == "East|West");
        CHECK(hours_read(header + rows, "fill: interpolate", zonal_load) == "2023-05-01T00:00 80 90");
    }
    CHECK(hours_read(",load,,price\n,East,West,Hub\ntime,,,\n" + rows, "header_row: 2, fill: zero",
                     zonal_load) == "2023-05-01T00:00 80 90");
    CHECK(series_of(",kW,,\n,A,B,C\ntime,,,\n" + rows, "header_row: 2", zonal_load).total()[0] ==
          Approx(0.133));
    CHECK(zones_of(",load,load,price\n,East,West,East\ntime,,,\n" + rows) == "load East|load West");
    CHECK(series_of(",Load (kW),,Price (EUR/MWh)\ntime,East,West,Hub\n" + rows, "", zonal_load).total()[0] ==
          Approx(0.1));
    CHECK(zones_of("Source,Grid office,Price list\n\ntime,East,West,Hub\n" + rows) == "East|West|Hub");
}

TEST_CASE("a total is known by its values, unless the zones are shares of one profile") {
    const std::string table = "hour,Grid,A,B,C\n1,200.2,100,70,30\n2,239.9,150,60,30\n";
    CHECK(zones_of(table) == "A|B|C");
    CHECK_THAT(said_of(table, "", zonal_load), Contains("warning") && Contains("Grid is the sum"));
    CHECK(zones_of("hour,A,B,C\n1,50,30,20\n2,100,60,40\n") == "A|B|C");
    CHECK_THAT(said_of("hour,Grid,A,B\n1,103,70,30\n2,206,160,40\n", "", zonal_load),
               Contains("warning") && Contains("to within 5%"));
}

TEST_CASE("two measures of one power are not added up in silence") {
    const auto under = [](const std::string& headers) {
        return "hour," + headers + "\n1,84,80\n2,99,95\n3,73,70\n";
    };
    for (const char* headers : {"National Demand,Transmission Demand", "AT_load_metered,AT_load_estimated"})
        CHECK_THROWS_WITH(zones_of(under(headers)), Contains("two measures") && Contains("`column`"));
    CHECK_THAT(said_of(under("ND,ITSD"), "", zonal_load), Contains("warning") && Contains("within 10%"));
    CHECK(said_of(under("ND,ITSD"), "column: [ND, ITSD]", zonal_load).empty());
    CHECK(said_of("hour,Market load,Homes load\n1,8,80\n2,9,95\n3,7,70\n", "", zonal_load).empty());
    const SeriesRequest as_wind = power_request("wind");
    const std::string curtailed = "hour,Wind output (MW),Curtailed wind (MW)\n1,30,4\n";
    CHECK(zones_of(curtailed, "", as_wind) == "Wind output (MW)");
    CHECK_THAT(said_of(curtailed, "", as_wind), Contains("warning") && Contains("Curtailed"));
    CHECK_THROWS_WITH(zones_of("hour,Wind output,Available wind\n1,30,64\n", "", as_wind),
                      Contains("would be added up"));
}

TEST_CASE("days and years across the columns are no zones") {
    for (const std::string headers : {"2023-05-01,2023-05-02", "01.05.,02.05.", "Mon,Tue"})
        CHECK_THROWS_WITH(zones_of("Hour," + headers + "\n1,5,60\n"), Contains("are days or months"));
    CHECK_THAT(said_of("Hour,2011,2012\n1,5,60\n", "", zonal_load), Contains("warning") && Contains("years"));
}

TEST_CASE("a table of weather years may have a mean, and dates without a year") {
    SeriesRequest as_years = zonal_load;
    as_years.adds_up = false;
    CHECK(zones_of("hour,1991,1992,Average\n1,10,30,20\n", "", as_years) == "1991|1992");
    CHECK(zones_of("hour,mild,harsh,average\n1,10,30,15\n", "", as_years) == "mild|harsh|average");
    for (const char* headers : {"1991,1992,Average", "mild,harsh,average", "mild_load,harsh_load,low_temp"})
        CHECK_THAT(said_of(fmt::format("hour,{}\n1,10,30,20\n", headers), "", as_years), Contains("warning"));
    for (const char* rows :
         {"Date,Hour,1991\n28.02.,24,5\n01.03.,1,6\n", "Date,Hour,1991\n29-Feb,24,5\n1-Mar,1,6\n",
          "Date,1991\n31.01. 23:00,5\n01.02. 00:00,6\n"})
        CHECK(hours_read(rows, "", as_years) == "undated 5 6");
}
