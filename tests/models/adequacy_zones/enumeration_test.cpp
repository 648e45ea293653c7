#include <catch2/catch.hpp>
#include <cmath>

#include "models/adequacy_zones/every_state.hpp"
#include "models/adequacy_zones/grids.hpp"
#include "support/evaluate.hpp"
#include "support/reliability.hpp"

using namespace meritsweep;
using namespace meritsweep::test;

namespace {

constexpr double no_error = INFINITY;

/// With the error that so many simulated years can have.
void check_enumerated(const System& system, const Result& result, const GridExpectation& expected,
                      double years) {
    const auto check = [&](const std::string& what, double found, const ExpectedSum& sum) {
        CAPTURE(what);
        // Hours seldom go together, so this is usually nearer 7 standard errors than 4.
        CHECK(found == Approx(sum.mean).epsilon(1e-9).margin(1e-7 + 4 * std::sqrt(sum.most_square / years)));
    };
    for (const auto& [column, index] :
         {std::pair("lole_h", &ExpectedLoss::lole_h), std::pair("lole_days", &ExpectedLoss::lole_days),
          std::pair("eens_mwh", &ExpectedLoss::eens_mwh)}) {
        check(column, figure(result, column), expected.whole.*index);
        for (std::size_t zone = 0; zone < system.zones.size(); ++zone) {
            const std::string& name = system.zones[zone].name;
            check(name + " " + column, of_zone(result, name, column), expected.zones[zone].*index);
        }
    }
    for (std::size_t link = 0; link < expected.links.size(); ++link) {
        const std::string& name = system.links[link].name;
        check(name + " full_h", of_link(result, name, "full_h"), expected.links[link].full_h);
        check(name + " out_h", of_link(result, name, "out_h"), expected.links[link].out_h);
    }
    if (years == no_error) {
        CHECK_THAT(numbers(result, "adequacy_hourly", "unserved_mwh"),
                   Catch::Approx(expected.hourly_unserved_mwh).epsilon(1e-9).margin(1e-7));
    }
}

struct DrawnCase {
    System system;
    GridParameters parameters;

    DrawnCase(std::uint64_t seed, GridKind kind) {
        kind.has_weather_years = seed % 3 == 0;
        system = random_grid(seed, kind);
        if (seed % 3 == 1) parameters = {.added_unit_mw = 20, .added_unit_outage_rate = 0.3};
        if (seed % 7 == 0) parameters.load_uncertainty = 0.1;
    }

    std::vector<Setting> settings() const {
        return {{"load_uncertainty", parameters.load_uncertainty},
                {"added_unit_mw", parameters.added_unit_mw},
                {"added_unit_outage_rate", parameters.added_unit_outage_rate}};
    }
};

}  // namespace

TEST_CASE("exact gives two zones what every outage state does") {
    for (std::uint64_t seed = 0; seed < 150; ++seed) {
        CAPTURE(seed);
        const DrawnCase drawn(seed, {.zones = 2, .most_failing = 6});
        check_enumerated(drawn.system, exact_across_links(drawn.system, drawn.settings()),
                         enumerate_grid(drawn.system, drawn.parameters), no_error);
    }
}

TEST_CASE("where nothing fails, every simulated hour of up to six zones is as the cuts say") {
    for (std::uint64_t seed = 0; seed < 250; ++seed) {
        CAPTURE(seed);
        const System system = random_grid(seed, {.zones = 2 + seed % 5, .hours = 30});
        check_enumerated(system, simulated_across_links(system, 2), enumerate_grid(system), no_error);
    }
}

TEST_CASE("the simulation of up to five zones agrees with every outage state") {
    constexpr double years = 20000;
    for (std::uint64_t seed = 0; seed < 32; ++seed) {
        CAPTURE(seed);
        const DrawnCase drawn(
            seed, {.zones = 2 + seed % 4, .hours = 3, .most_failing = 5, .has_repair_times = true});
        check_enumerated(drawn.system, simulated_across_links(drawn.system, years, drawn.settings()),
                         enumerate_grid(drawn.system, drawn.parameters), years);
    }
}

TEST_CASE("stores charge and help across links as a separate hour-by-hour dispatch does") {
    for (std::uint64_t seed = 0; seed < 200; ++seed) {
        CAPTURE(seed);
        const System system = random_grid(seed, {.zones = 2 + seed % 3, .hours = 40, .stores = 1 + seed % 5});
        check_enumerated(system, simulated_across_links(system, 2), enumerate_grid(system), no_error);
    }
}

TEST_CASE("stores fill in long quiet spells as they do hour by hour") {
    for (std::uint64_t seed = 0; seed < 60; ++seed) {
        CAPTURE(seed);
        System system = random_grid(seed, {.zones = 2 + seed % 3, .hours = 300, .stores = 1 + seed % 4});
        LoadByZone load_mw = system.loads.front().by_zone.columns;
        for (std::vector<double>& of_zone_mw : load_mw) {
            for (std::size_t hour = 0; hour < of_zone_mw.size(); ++hour)
                of_zone_mw[hour] *= hour % 100 < 90 ? 0 : 1.5;
        }
        system.loads = {load_of_zones(load_mw)};
        // So slowly that the level at the end of a spell still tells.
        for (Storage& store : system.storage) {
            store.pump_mw /= 100;
            for (double& inflow_mwh : store.inflow_mwh) inflow_mwh /= 100;
        }
        check_enumerated(system, simulated_across_links(system, 2), enumerate_grid(system), no_error);
    }
}

TEST_CASE("failing stores, lines and units agree with every history of outages") {
    constexpr double years = 20000;
    for (std::uint64_t seed = 0; seed < 16; ++seed) {
        CAPTURE(seed);
        const System system =
            random_grid(seed, {.zones = 2 + seed % 2, .hours = 4, .most_failing = 2, .stores = 1 + seed % 3});
        check_enumerated(system, simulated_across_links(system, years), enumerate_grid(system), years);
    }
}
