// Capacity values across zones, held to their definitions by runs that add the load or the capacity found.
#include <catch2/catch.hpp>

#include "models/adequacy_zones/grids.hpp"
#include "support/evaluate.hpp"
#include "support/reliability.hpp"

using namespace meritsweep;
using namespace meritsweep::test;

namespace {

/// Synthetic: two unequal zones of eight units each, and a line of 30 MW that can fail.
System unequal_zones() {
    Random random(16);
    std::vector<Unit> units;
    for (std::size_t row = 0; row < 16; ++row) {
        units.push_back({.name = "unit " + std::to_string(row),
                         .row = row,
                         .capacity_mw = std::round(random.uniform(20, 60)),
                         .outage_rate = 0.1,
                         .mttr_h = 5,
                         .zone = row % 2});
    }
    LoadByZone load_mw(2);
    for (int hour = 0; hour < 48; ++hour) {
        load_mw[0].push_back(random.uniform(180, 300));
        load_mw[1].push_back(random.uniform(100, 240));
    }
    System system = system_of_zones(std::move(units), load_mw);
    add_line(system, 0, 1, 30, {0.1, 3});
    return system;
}

Result by_method(const System& system, bool is_exact, const std::vector<Setting>& settings) {
    return is_exact ? exact_across_links(system, settings) : simulated_across_links(system, 1000, settings);
}

}  // namespace

TEST_CASE("firm capacity is worth its size in its own zone, and less in the other") {
    const System system = unequal_zones();
    const bool is_exact = GENERATE(true, false);
    std::vector<Setting> settings{
        {"added_firm_mw", 40.0}, {"added_zone", "b"}, {"elcc_of", "added"}, {"elcc_index", "eens_mwh"}};
    const Result own = by_method(system, is_exact, settings);
    CHECK(figure(own, "adequacy_elcc_mw") == Approx(40).margin(0.011));
    CHECK(figure(own, "adequacy_elcc_share") == Approx(1).margin(0.001));
    settings.push_back({"elcc_zone", "A"});
    const double in_other_mw = figure(by_method(system, is_exact, settings), "adequacy_elcc_mw");
    CHECK(in_other_mw > 0.1);
    CHECK(in_other_mw < 30);
}

TEST_CASE("with a link's capacity value as further load, the risk is what it is without the link") {
    const System system = unequal_zones();
    const bool is_exact = GENERATE(true, false);
    const std::string zone = GENERATE("A", "B", "all");
    const std::string name =
        GENERATE_REF(as<std::string>(), "links", system.links.back().name, system.links.back().line);
    const Result found =
        by_method(system, is_exact, {{"elcc_of", name}, {"elcc_zone", zone}, {"elcc_index", "eens_mwh"}});
    const double value_mw = figure(found, "adequacy_elcc_mw");
    CHECK(figure(found, "adequacy_elcc_share") == Approx(value_mw / 30));

    const auto unserved_mwh = [&](const std::vector<Setting>& settings) {
        const Result result = by_method(system, is_exact, settings);
        return zone == "all" ? figure(result, "eens_mwh") : of_zone(result, zone, "eens_mwh");
    };
    const auto with_further = [&](double mw) {
        if (zone != "all") return unserved_mwh({{"added_load_mw." + zone, mw}});
        const auto& columns = system.loads.front().by_zone.columns;
        const double share =
            std::ranges::max(columns[0]) / (std::ranges::max(columns[0]) + std::ranges::max(columns[1]));
        return unserved_mwh({{"added_load_mw.A", mw * share}, {"added_load_mw.B", mw * (1 - share)}});
    };
    const double alone_mwh = unserved_mwh({{"link_scale", 0.0}});
    CHECK(with_further(value_mw) <= alone_mwh * (1 + 1e-9));
    CHECK(with_further(value_mw + 0.011) > alone_mwh);
}

TEST_CASE("a link's capacity value is refused on one node") {
    const System system = unequal_zones();
    CHECK_THROWS_WITH(BoundModel("adequacy", system)({{"elcc_of", "links"}}),
                      Catch::Contains("transmission: links"));
}

TEST_CASE("a name that a line shares with a unit is pointed out, as are zones without any links") {
    System system = unequal_zones();
    CHECK(!has_note(exact_across_links(system, {{"elcc_of", system.links.front().line}}), "names both"));
    system.units.front().name = system.links.front().line;
    CHECK(has_note(exact_across_links(system, {{"elcc_of", system.links.front().line}}), "names both"));
    system.links.clear();
    CHECK(has_note(exact_across_links(system), "each zone alone"));
}

TEST_CASE("a zone's firm capacity is the least that meets its target") {
    const System system = unequal_zones();
    const bool is_exact = GENERATE(true, false);
    const double firm_mw = figure(by_method(system, is_exact, {{"target_lole_h", 0.05}, {"elcc_zone", "A"}}),
                                  "adequacy_firm_capacity_mw");
    const auto lole_h = [&](double mw) {
        return of_zone(by_method(system, is_exact, {{"added_firm_mw", mw}, {"added_zone", "A"}}), "A",
                       "lole_h");
    };
    CHECK(lole_h(firm_mw) <= 0.05);
    CHECK(lole_h(firm_mw - 0.011) > 0.05);
}

TEST_CASE("a simulated capacity value is the exact one within its standard error") {
    const System system = unequal_zones();
    const std::vector<Setting> settings{
        {"elcc_of", "unit 1"}, {"elcc_zone", "A"}, {"elcc_index", "eens_mwh"}};
    const Result simulated = simulated_across_links(system, 5000, settings);
    const double error_mw = figure(simulated, "adequacy_elcc_mw_se");
    CHECK(error_mw < 0.5);
    CHECK(figure(simulated, "adequacy_elcc_mw") ==
          Approx(figure(exact_across_links(system, settings), "adequacy_elcc_mw")).margin(4 * error_mw));
    CHECK_THROWS_WITH(exact_across_links(system, {{"elcc_of", "links"}, {"elcc_zone", "C"}}),
                      Catch::Contains("elcc_zone"));
}

TEST_CASE("a resource far smaller than the system is still valued") {
    System system = unequal_zones();
    system.units.push_back({.name = "far away", .row = 16, .capacity_mw = 20'000, .zone = 1});
    const Result result = simulated_across_links(system, 300,
                                                 {{"added_firm_mw", 0.77},
                                                  {"added_zone", "A"},
                                                  {"elcc_zone", "all"},
                                                  {"elcc_of", "added"},
                                                  {"elcc_index", "eens_mwh"},
                                                  {"added_load_mw.B", 15'000.0}});
    // Only A is ever short, and it takes its share of the further load.
    const auto& columns = system.loads.front().by_zone.columns;
    const double share =
        std::ranges::max(columns[0]) / (std::ranges::max(columns[0]) + std::ranges::max(columns[1]));
    CHECK(figure(result, "adequacy_elcc_mw") == Approx(0.77 / share).epsilon(0.004));
}

TEST_CASE("a capacity that would rest on a handful of simulated years is left empty") {
    const Result result = simulated_across_links(
        unequal_zones(), 300, {{"load_scale", 0.3}, {"elcc_of", "unit 1"}, {"target_lole_h", 1e-9}});
    CHECK(!headline(result, "adequacy_elcc_mw"));
    CHECK(!headline(result, "adequacy_firm_capacity_mw"));
    CHECK(has_note(result, "too few simulated years lose load"));
}
