// A parameter gives exactly what the edited files would.
#include <catch2/catch.hpp>

#include "core/names.hpp"
#include "scenario/market_files.hpp"

using namespace meritsweep;
using namespace meritsweep::test;
using Catch::Contains;

namespace {

struct Equivalence {
    Settings settings;
    Edits edits;
    Edits files;  ///< On both sides.
};

/// Without zones, so that what is added has one place to go.
Edits on_one_bus() {
    return {{"system.yaml", "{series: load.csv}", "{series: {file: load.csv, column: South}, scale: 1.7}"},
            {"system.yaml", "links: links.csv", ""},
            {"system.yaml", "  buses: buses.csv\n  lines: lines.csv\n  plants: plants.csv\n", ""},
            {"units.csv", ",bus,", ",site,"},
            {"storage.csv", "name,zone", "name,region"}};
}

std::vector<Equivalence> equivalences() {
    const auto in_system = [](const char* from, const char* to) { return Edits{{"system.yaml", from, to}}; };
    return {
        {{{"fuel_price.GAS", 6.0}}, in_system("gas: gas.csv", "gas: 6")},
        {{{"fuel_price_scale.gas", 2.0}}, {{"gas.csv", "4.2", "8.4"}, {"gas.csv", "8.5", "17"}}},
        {{{"fuel_price_scale", 2.0}, {"fuel_price_scale.gas", 0.5}},
         in_system("coal: 2.1, oil: 15", "coal: 4.2, oil: 30")},
        {{{"fuel_price.oil", 4.0}, {"fuel_price_scale.oil", 2.0}}, in_system("oil: 15", "oil: 8")},
        {{{"co2_price", 70.0}}, in_system("co2_price: 25", "co2_price: 70")},
        {{{"co2_scale", 3.0}}, in_system("co2_price: 25", "co2_price: 75")},
        {{{"retire", "coal 1 + OIL"}},
         {{"units.csv", "Coal 1,1,coal,Alder,hills,200,9.8\n", ""}, {"units.csv", "Diesel,3", "Diesel,0"}}},
        {{{"retire", "none"}, {"merge", "None"}}},
        {{{"merge", "cedar+Alder"}},
         {{"units.csv", "nuclear,Alder", "nuclear,Cedar+Alder"},
          {"units.csv", "coal,Alder", "coal,Cedar+Alder"},
          {"units.csv", "gas,Cedar", "gas,Cedar+Alder"},
          {"units.csv", "oil,Cedar", "oil,Cedar+Alder"}}},
        {{{"capacity_scale.oil", 2.0}}, {{"units.csv", "port,50", "port,100"}}},
        {{{"outage_scale", 2.0}}, in_system("rate: 0.06", "rate: 0.12")},
        {{{"wind_scale", 0.5}},
         {{"system.yaml", "wind: wind.csv", "wind: {file: wind.csv, scale: 0.5}"}},
         in_system("  actual: {wind: wind-actual.csv}\n", "")},
        {{{"storage_scale.battery", 2.0}}, {{"storage.csv", "50,50,100,0.88,50", "100,100,200,0.88,100"}}},
        {{{"link_scale", 0.5}}, {{"links.csv", "300", "150"}, {"links.csv", "300", "150"}}},
        {{{"added_battery_mw", 30.0}}, {{"storage.csv", "", "added,,30,30,120,0.85,120,\n"}}, on_one_bus()},
        {{{"added_unit_mw", 70.0},
          {"firm_cost_per_mwh", 45.0},
          {"added_unit_outage_rate", 0.06},
          {"added_unit_mttr_h", 40.0}},
         {{"units.csv", "", "added,1,,,,70,\n"}},
         joined({on_one_bus(), in_system("mttr_h: 40", "mttr_h: 40, cost_per_mwh: 45")})}};
}

}  // namespace

TEST_CASE("a parameter gives the same bits as the edited files, in every model") {
    for (const auto& [settings, edits, files] : equivalences()) {
        const System given = MarketFiles(files).system();
        const System edited = MarketFiles(joined({files, edits})).system();
        for (const std::string& model : market_models) {
            const Settings usual{{"ownership", "owner"},
                                 {"method", model == "adequacy" ? "monte_carlo" : "exact"}};
            CAPTURE(model, settings.front().name);
            if (model == "market_power" && settings.front().name == "merge") {
                // Its other tables also compare with the market before the merger.
                const auto prices = [&](const System& system, const Settings& own) {
                    return numbers(BoundModel(model, system)(quick(model, own), {"market_price"}),
                                   "market_price", "price");
                };
                CHECK(prices(given, joined({usual, settings})) == prices(edited, usual));
                continue;
            }
            CHECK(everything(model, given, joined({usual, settings})) == everything(model, edited, usual));
        }
    }
}

TEST_CASE("added firm capacity moves prices and reliability as a unit that never fails does") {
    const Edits files = on_one_bus();
    const System given = MarketFiles(files).system();
    const System edited =
        MarketFiles(
            joined({files,
                    {{"system.yaml", "oil: {", "firm: {cost_per_mwh: 45, forced_outage_rate: 0}\n    oil: {"},
                     {"units.csv", "", "new,1,firm,,,70,\n"}}}))
            .system();
    for (const std::string& model : market_models) {
        const auto found =
            BoundModel(model, given)(quick(model, {{"added_firm_mw", 70.0}, {"firm_cost_per_mwh", 45.0}}));
        const auto expected = BoundModel(model, edited)(quick(model, {}));
        for (const std::string& name : model_named(model).spec.leading) {
            CAPTURE(name);
            CHECK(headline(found, name).value_or(-1) ==
                  Approx(headline(expected, name).value_or(-1)).epsilon(1e-9));
        }
    }
}

TEST_CASE("retiring every unit leaves the market of no capacity, under every method") {
    const System system = MarketFiles().system();
    for (const std::string& model : market_models) {
        for (const char* method : {"exact", "edgeworth", "monte_carlo"}) {
            const auto with = [&](const Setting& change) {
                return BoundModel(model, system)(quick(model, {{"method", method}, change}),
                                                 all_tables(model));
            };
            const Result retired = with({"retire", "nuclear+coal+gas+oil"});
            const Result scaled = with({"capacity_scale", 0.0});
            for (const std::string& name : model_named(model).spec.leading) {
                CAPTURE(model, method, name);
                CHECK(headline(retired, name).value_or(-1) ==
                      Approx(headline(scaled, name).value_or(-1)).margin(1e-4));
            }
        }
    }
}

TEST_CASE("a unit's own spelling retires it alone, beside a technology of that name") {
    const Edit renamed{"units.csv", "Coal 1", "Coal"};
    const System system = MarketFiles({renamed}).system();
    CHECK(everything("pool", system, {{"retire", "Coal"}}) ==
          everything("pool", MarketFiles().system(), {{"retire", "Coal 1"}}));
    CHECK(everything("pool", system, {{"retire", "COAL"}}) ==
          everything("pool", system, {{"retire", "Coal+Coal 2"}}));
}

TEST_CASE("added firm capacity stays behind spread bids and the top of a cost curve") {
    const Scratch folder;
    folder.write("units.csv", "name,capacity_mw,cost_per_mwh,forced_outage_rate\ngas,100,40,0\n");
    folder.write("load.csv", "hour,load_mw\n1,90\n");
    folder.write("curves.csv", "unit,output_mw,cost_per_h\ngas,0,0\ngas,50,1500\ngas,100,4000\n");
    const System system = load_system(folder.write(
        "system.yaml", "units: units.csv\nload: {series: load.csv}\nnetwork: {cost_curves: curves.csv}\n"));
    const Settings settings{{"added_firm_mw", 100.0}, {"bid_spread", 0.3}};
    CHECK(headline(BoundModel("zonal", system)(quick("zonal", settings)), "zonal_mean_price") ==
          Approx(40 * (0.7 + 0.6 * 0.9)));
    CHECK(headline(BoundModel("two_settlement", system)(quick("two_settlement", settings)),
                   "day_ahead_cost") == Approx(1500 + 40 * 50));
}

TEST_CASE("transmission: none gives the market of links and lines without a limit") {
    const System system = MarketFiles().system();
    const System ample =
        MarketFiles({{"links.csv", "300,0.01\nSouth,North,300,0.01", "9000,0\nSouth,North,9000,0"},
                     {"lines.csv", "400", ""},
                     {"lines.csv", "240", ""},
                     {"lines.csv", "240", ""}})
            .system();
    for (const auto& [model, cost] :
         {std::pair{"zonal", "zonal_cost"}, {"two_settlement", "day_ahead_cost"}}) {
        const auto cost_of = [&, name = model, column = cost](const System& studied,
                                                              const Settings& settings) {
            return headline(BoundModel(name, studied)(
                                quick(name, joined({{{"mip_gap", 0.0}, {"hours", "2030-01-08"}}, settings}))),
                            column)
                .value_or(0);
        };
        CHECK(cost_of(system, {{"transmission", "none"}}) == Approx(cost_of(ample, {})).epsilon(1e-8));
        CHECK(cost_of(system, {{"transmission", "none"}}) < cost_of(system, {}) - 100);
    }
}

TEST_CASE("an unknown unit, owner or fuel is refused with the nearest name") {
    const System system = MarketFiles().system();
    BoundModel model("pool", system);
    CHECK_THROWS_WITH(model({{"retire", "oil+Turbin"}}),
                      Contains("Turbin\"") && Contains("Did you mean Turbine?"));
    CHECK_THROWS_WITH(model({{"merge", "Alder+Brich"}}), Contains("Did you mean Birch?"));
    CHECK_THROWS_WITH(model({{"merge", "Alder+Birch;Birch+Cedar"}}), Contains("Birch twice"));
    CHECK_THROWS_WITH(model({{"fuel_price.gass", 3.0}}), Contains("Did you mean gas?"));
    CHECK_THROWS_WITH(model({{"fuel_price_scale.cole", 3.0}}), Contains("no such fuel") && Contains("coal"));
}

TEST_CASE("defaults and technologies take every column of the units that a row does") {
    const std::vector<std::pair<std::string, std::string>> cells{{"count", "2"},
                                                                 {"fuel", "oil"},
                                                                 {"heat_rate", "9"},
                                                                 {"vom_per_mwh", "3"},
                                                                 {"co2_t_per_mwh", "0.5"},
                                                                 {"mttf_h", "400"},
                                                                 {"mttr_h", "30"},
                                                                 {"owner", "Alder"},
                                                                 {"zone", "South"},
                                                                 {"bus", "city"},
                                                                 {"flexible", "false"},
                                                                 {"must_run_mw", "10"},
                                                                 {"min_output_mw", "20"},
                                                                 {"no_load_cost_per_h", "50"},
                                                                 {"start_cost", "900"},
                                                                 {"warm_start_cost", "500"},
                                                                 {"hot_start_cost", "100"},
                                                                 {"cold_after_h", "9"},
                                                                 {"warm_after_h", "4"},
                                                                 {"stop_cost", "70"},
                                                                 {"ramp_mw_per_h", "200"},
                                                                 {"start_limit_mw", "300"},
                                                                 {"stop_limit_mw", "250"},
                                                                 {"min_up_h", "2"},
                                                                 {"min_down_h", "3"},
                                                                 {"fast_start", "false"},
                                                                 {"initial_h", "5"},
                                                                 {"initial_mw", "100"},
                                                                 {"capacity_mw", "600"}};
    std::string header = "name,technology";
    std::string row = "Plant,steam";
    std::string keys;
    for (const auto& [column, cell] : cells) {
        header += "," + column;
        row += "," + cell;
        keys.append(column).append(": ").append(cell).append(", ");
    }
    const std::string text = read_file(source_path("configs/one-market/system.yaml"));
    const std::string old_units = text.substr(text.find("units:"), text.find("load:") - text.find("units:"));
    const auto read = [&](const std::string& units, const std::string& table) {
        return MarketFiles({{"system.yaml", old_units, "units: {file: own.csv, " + units + "}\n"},
                            {"own.csv", "", table}})
            .system();
    };
    const System in_rows = read("", header + "\n" + row + "\n");
    const System by_default = read("defaults: {" + keys + "technology: steam}", "name\nPlant\n");
    const System by_technology =
        read("technologies: {steam: {" + keys + "}}", "name,technology\nPlant,steam\n");
    for (const std::string& model : market_models) {
        CAPTURE(model);
        const std::string expected = everything(model, in_rows, {});
        CHECK(everything(model, by_default, {}) == expected);
        CHECK(everything(model, by_technology, {}) == expected);
    }
}
