#include <fmt/format.h>

#include <catch2/catch.hpp>

#include "files.hpp"
#include "hours_read.hpp"

using namespace meritsweep;
using namespace meritsweep::test;
using Catch::Contains;

namespace {

struct TwoFiles : UsersFile {
    TwoFiles(const std::string& first, const std::string& second, const std::string& keys = "")
        : UsersFile(first, keys) {
        scratch.write("more.csv", second);
        Node& files = reference.children[0];
        files.children = {files, files};
        files.kind = Node::Kind::list;
        files.children[1].scalar = "more.csv";
    }

    std::vector<double> load() { return read_series(reference, inputs, power_request("load")).total(); }
};

std::string one_hour(const std::string& header, const std::string& cell) {
    return fmt::format("hour,\"{}\"\n1,{}\n", header, cell);
}

double price_under(const std::string& header, const std::string& unit = "$/MWh") {
    return series_of(one_hour(header, "8"), "", {.unit = unit}).columns[0][0];
}

double share_under(const std::string& header, const std::string& cell) {
    UsersFile file(fmt::format("name,{}\nx,{}\n", header, cell));
    const InputTable table = file.table();
    return table.number(0, table.require("loss"), at_least(0).up_to(1));
}

}  // namespace

TEST_CASE("each stacked file says for itself whether it is in per cent") {
    const std::string plain = "name,rate\na,0.004\n";
    for (const std::string percent :
         {"name,rate (%)\nb,0.4\n", "name,rate_pct\nb,0.4\n", "name,rate\n,%\nb,0.4\n"}) {
        for (const bool is_first : {true, false}) {
            CAPTURE(percent, is_first);
            TwoFiles files(is_first ? percent : plain, is_first ? plain : percent);
            const InputTable table = files.table();
            for (const std::size_t row : {0, 1})
                CHECK(table.number(row, table.require("rate"), at_least(0).up_to(1)) == 0.004);
        }
    }
}

TEST_CASE("a column of a later file is kept") {
    TwoFiles units("name,capacity_mw\na,1\n", "Pump (kW),name,Capacity (GW)\n300,b,2\n");
    const InputTable table = units.table();
    CHECK(!table.optional_number(0, table.find("pump_mw")));
    CHECK(table.optional_number(1, table.find("pump_mw")) == 0.3);
    CHECK(table.number(1, table.require("capacity_mw")) == 2000);
    CHECK(units.warnings().empty());

    const std::string first = "hour,Hill,Vale\n1,10,20\n", second = "hour,Coast,Vale,Hill\n2,400,21,11\n";
    CHECK_THROWS_WITH(TwoFiles(first, second).load(), Contains("table.csv:2") && Contains("Coast has a gap"));
    CHECK(TwoFiles(first, second, "fill: zero").load() == std::vector<double>{30, 432});
    CHECK(TwoFiles(first, "hour,Hill,Vale,x (EUR/MWh)\n2,11,21,90\n").load() == std::vector<double>{30, 32});
}

TEST_CASE("stacked headers that may be meant alike get a warning") {
    TwoFiles silent("hour,Load (kW)\n1,5000\n", "hour,Load\n2,6\n");
    CHECK(silent.load() == std::vector<double>{5, 6});
    CHECK_THAT(silent.warnings(), Contains("more.csv:1: Load has no unit here") && Contains("kW"));
    TwoFiles misspelt("name,efficiency\na,1\n", "name,eficiency\nb,0.5\n");
    misspelt.table();
    CHECK_THAT(misspelt.warnings(), Contains("eficiency is not taken for the column efficiency"));
}

TEST_CASE("a rating in a name is not the unit") {
    const SeriesRequest request = power_request("load");
    for (const char* header : {"Shops under 30 kW", "Shops >30 kW", "Shops 10-30 kW", "Shops 30+ kW",
                               "shops_over_30_kw", "Homes below 4000 kWh/yr", "Farm 2 GW (MW)"}) {
        CAPTURE(header);
        CHECK(hours_read(one_hour(header, "70"), "", request) == "undated 70");
        CHECK(said_of(one_hour(header, "70"), "", request).empty());
    }
    for (const char* header :
         {"Zone 4 kW", "Z4 kW", "Load 2030 kW", "Shops under 30 kW (kW)", "Shops 30 - kW"}) {
        CAPTURE(header);
        CHECK(hours_read(one_hour(header, "70"), "", request) == "undated 0.07");
        CHECK_THAT(said_of(one_hour(header, "70"), "", request), !Contains("warning"));
    }
    const std::string numbered = "hour,Mill 1 kW,Mill 2 kW,Mill 3 kW\n1,3000,4000,5000\n";
    CHECK(series_of(numbered, "", request).total()[0] == 12);
    CHECK_THAT(said_of(numbered, "", request), !Contains("warning"));
}

TEST_CASE("what may be a rating or the unit gets a warning") {
    const SeriesRequest request = power_request("load");
    for (const char* header : {"Mill 2 GW", "Dogger 3.6 GW"}) {
        CAPTURE(header);
        CHECK(hours_read(one_hour(header, "70"), "", request) == "undated 70");
        CHECK_THAT(said_of(one_hour(header, "70"), "", request), Contains("read as part of a rating"));
    }
    CHECK(hours_read(one_hour("mill_2_kw", "70"), "", request) == "undated 0.07");
    CHECK_THAT(said_of(one_hour("mill_2_kw", "70"), "", request), Contains("read as the numbers' unit"));
    CHECK(said_of(one_hour("Mill 2 GW", "70"), "unit: MW", request).empty());
}

TEST_CASE("cents are told from whole money") {
    for (const char* header :
         {"Price (GBp/kWh)", "Price (GBX/kWh)", "price_gbx_per_kwh", "Price (cts €/kWh)", "Price (ct€/kWh)",
          "Price (€ct/kWh)", "Price (c EUR/kWh)", "Price cUSD/kWh", "Price (cEUR/kWh)", "Price (cMXN/kWh)",
          "price_eurct_per_kwh", "Price (USc/kWh)", "Price (USd/kWh)", "Price (c$/kWh)",
          "price_cents_usd_kwh"}) {
        CAPTURE(header);
        CHECK(price_under(header) == 80);
    }
    for (const char* header :
         {"Price (GBP/kWh)", "price_gbp_per_kwh", "Price (yuan/kWh)", "Price (C$/kWh)"}) {
        CAPTURE(header);
        CHECK(price_under(header) == 8000);
    }
    for (const char* header :
         {"Price (R$/MWh)", "Price (C$/MWh)", "Zone C $/MWh", "price_ct_usd_mwh", "LMP (CT, $/MWh)"}) {
        CAPTURE(header);
        CHECK(price_under(header) == 8);
    }
    for (const char* header : {"Gas (GBp/therm)", "Gas (GBX/thm)"})
        CHECK(price_under(header, "$/MMBtu") == Approx(0.8));
    for (const char* header : {"price_fen_per_kwh", "price_ct_usd_per_kwh", "Price (GBp)", "Price (ct)"}) {
        CAPTURE(header);
        CHECK_THROWS_WITH(price_under(header), Contains("cannot be converted"));
    }
    CHECK_THAT(said_of(one_hour("Price (fen/kWh)", "8"), "", {}),
               Contains("warning") && Contains("not converted"));
}

TEST_CASE("a cost is found in any currency") {
    for (const auto& [header, cost] :
         {std::pair{"Cost (R$/MWh)", 8}, {"Cost (cEUR/kWh)", 80}, {"Cost (GBp/kWh)", 80}}) {
        CAPTURE(header);
        UsersFile file(fmt::format("name,{}\na,8\n", header));
        const InputTable table = file.table();
        CHECK(table.optional_number(0, table.find_numbers("cost_per_mwh", "$/MWh")) == cost);
    }
}

TEST_CASE("a share's unit is converted or refused") {
    for (const char* header : {"loss (‰)", "loss (per mille)", "loss (kW/MW)"}) {
        CAPTURE(header);
        CHECK(share_under(header, "20") == 0.02);
    }
    CHECK(share_under("loss (% of MW)", "2") == 0.02);
    CHECK(share_under("loss (p.u.)", "0.02") == 0.02);
    CHECK(share_under("loss (h/yr)", "876") == Approx(0.1));
    for (const char* header : {"loss (MW)", "loss (days)", "loss (%/km)", "loss (EUR/MWh)"}) {
        CAPTURE(header);
        CHECK_THROWS_WITH(share_under(header, "0.2"), Contains("table.csv:1") && Contains("to a share"));
    }
}

TEST_CASE("a column that is asked for in per cent stays so") {
    CHECK(hours_read("hour,Wind (%)\n1,50\n", "column: Wind (%), unit: percent, scale: 80",
                     power_request("wind")) == "undated 40");
}
