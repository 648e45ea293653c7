#include "system/digest.hpp"

#include <algorithm>
#include <catch2/catch.hpp>
#include <filesystem>

#include "core/text.hpp"
#include "support/evaluate.hpp"
#include "support/paths.hpp"

namespace meritsweep {
namespace {

/// A copy of configs/one-market, with the keys that it lacks.
class EditedMarket : public test::Scratch {
public:
    EditedMarket() {
        std::filesystem::copy(test::source_path("configs/one-market"), path("."));
        write("system.yaml",
              read("system.yaml") +
                  "  reserve: reserve.csv\n"
                  "currency: $\n"
                  "scarcity_curve: [{reserve_mw: 100, adder: 50}]\n"
                  "observed_price: price.csv\n"
                  "weather_years: {mild: {load: load.csv}, cold: {load: load.csv, scale: 1.1}}\n");
        for (const std::string name : {"reserve", "price"}) {
            std::string table = "time," + name + "\n";
            for (const auto& line : split(read("load.csv"), '\n')) {
                if (line.starts_with("2030")) table += line.substr(0, line.find(',')) + ",33\n";
            }
            write(name + ".csv", table);
        }
    }

    std::string read(const std::string& file) const { return test::read_file(path(file)); }

    void replace(const std::string& file, const std::string& old, const std::string& text) const {
        std::string content = read(file);
        REQUIRE(content.find(old) != std::string::npos);
        write(file, content.replace(content.find(old), old.size(), text));
    }

    auto digests(const std::string& file = "system.yaml") const {
        return part_digests(test::load_system(path(file)));
    }
};

struct Edit {
    std::string file;
    std::string old;
    std::string text;
    std::string part;
};

TEST_CASE("A change of each kind of input changes the digest of its part") {
    const std::vector<Edit> edits{{"units.csv", "hills,250", "hills,250.00000000001", "units"},
                                  {"units.csv", "Nuclear", "Atomic", "units"},
                                  {"units.csv", "Alder", "Ash", "units"},
                                  {"system.yaml", "min_up_h: 24", "min_up_h: 23", "units"},
                                  {"system.yaml", "start_cost: 9000", "start_cost: 9001", "units"},
                                  {"system.yaml", "mttr_h: 40", "mttr_h: 41", "units"},
                                  {"system.yaml", "flexible: false", "flexible: true", "units"},
                                  {"maintenance.csv", "Turbine,4", "Turbine,3", "units"},
                                  {"availability.csv", "01:00-05:00,1", "01:00-05:00,0.5", "units"},
                                  {"load.csv", "260,397", "261,396", "loads"},
                                  {"wind.csv", ",175", ",176", "plants"},
                                  {"wind-actual.csv", ",200", ",199", "plants"},
                                  {"plants.csv", "ridge,hills", "ridge,port", "plants"},
                                  {"storage.csv", "0.88", "0.87", "storage"},
                                  {"inflow.csv", ",12", ",13", "storage"},
                                  {"links.csv", "0.01", "0.02", "links"},
                                  {"links.csv", "loss", "forced_outage_rate", "links"},
                                  {"storage.csv", "efficiency", "forced_outage_rate", "storage"},
                                  {"system.yaml", "availability: ", "outage_rates: ", "units"},
                                  {"buses.csv", "port,North,2", "port,North,3", "buses"},
                                  {"lines.csv", "0.1,400", "0.2,400", "lines"},
                                  {"gas.csv", "8.5", "8.6", "fuels"},
                                  {"system.yaml", "co2_price: 25", "co2_price: 26", "co2_price"},
                                  {"system.yaml", "price: 3000", "price: 3001", "backstop"},
                                  {"system.yaml", "adder: 50", "adder: 51", "scarcity_curve"},
                                  {"system.yaml", "scale: 1.1", "scale: 1.2", "weather_years"},
                                  {"system.yaml", "currency: $", "currency: €", "currency"},
                                  {"reserve.csv", ",33", ",34", "reserve_mw"},
                                  {"price.csv", ",33", ",34", "observed_price"}};
    for (const auto& [file, old, text, part] : edits) {
        INFO(file << ": " << text);
        const EditedMarket market;
        const auto before = market.digests();
        market.replace(file, old, text);
        CHECK(market.digests().at(part) != before.at(part));
    }
}

TEST_CASE("How the files are written and named leaves the digests as they are") {
    const EditedMarket market;
    const auto before = EditedMarket().digests();
    SECTION("comments and blank lines") {
        market.replace("system.yaml", "units:", "# Checked in May.\n\nunits:");
        market.replace("units.csv", "name,", "# Checked in May.\nname,");
        market.replace("units.csv", "Coal 1", "\nCoal 1");
    }
    SECTION("the order of keys") {
        market.replace("system.yaml", "{gas: gas.csv, coal: 2.1, oil: 15}",
                       "{oil: 15, gas: gas.csv, coal: 2.1}");
        market.replace("system.yaml", "  wind: wind.csv\n  solar: solar.csv",
                       "  solar: solar.csv\n  wind: wind.csv");
        market.replace("system.yaml", "co2_price: 25\n", "");
        market.replace("system.yaml", "units:", "co2_price: 25.0\nunits:");
    }
    SECTION("the order of a table's columns, and its line ends") {
        for (const char* file : {"units.csv", "storage.csv", "links.csv", "lines.csv"}) {
            std::string table;
            for (const auto& line : split(trimmed(market.read(file)), '\n')) {
                auto cells = split(line + ",", ',');
                cells.resize(static_cast<std::size_t>(std::ranges::count(line, ',')) + 1);
                std::reverse(cells.begin(), cells.end());
                table += join(cells, ",") + "\r\n";
            }
            market.write(file, table);
        }
    }
    SECTION("the names of the system and its files") {
        market.replace("system.yaml", "A synthetic market", "Another name");
        for (const std::string file : {"units.csv", "load.csv", "wind.csv", "gas.csv"}) {
            market.write("moved/new-" + file, market.read(file));
            market.replace("system.yaml", " " + file, " moved/new-" + file);
        }
    }
    market.write("renamed.yaml", market.read("system.yaml"));
    CHECK(market.digests("renamed.yaml") == before);
}

TEST_CASE("A series counts by its values, whether or not units share it") {
    System system{.units = {{.availability = shared_series({1, 0.5})}, {}}};
    system.units[1].availability = system.units[0].availability;
    const auto shared = part_digests(system);
    system.units[1].availability = shared_series({1, 0.5});
    CHECK(part_digests(system) == shared);
    std::swap(system.units[1].availability, system.units[1].must_run);
    CHECK(part_digests(system) != shared);
}

}  // namespace
}  // namespace meritsweep
