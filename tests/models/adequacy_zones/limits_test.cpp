#include <fmt/format.h>

#include <algorithm>
#include <catch2/catch.hpp>
#include <cmath>

#include "models/adequacy_zones/grids.hpp"
#include "numerics/random.hpp"
#include "support/evaluate.hpp"
#include "support/reliability.hpp"

using namespace meritsweep;
using namespace meritsweep::test;

namespace {

const std::vector<Setting> some_years{{"method", "monte_carlo"}, {"samples", 200.0}};

Approx to_rounding(double value) {
    return Approx(value).epsilon(1e-9).scale(0);
}

System with_unlimited_ring(System system) {
    system.links.clear();
    for (std::size_t zone = 0; zone < system.zones.size(); ++zone) {
        add_line(system, zone, (zone + 1) % system.zones.size(), any_capacity_mw);
        system.links.pop_back();
    }
    return system;
}

System zone_alone(const System& system, std::size_t zone) {
    System alone = system_with_load(system.units, system.loads.front().by_zone.columns[zone]);
    alone.storage = system.storage;
    std::erase_if(alone.units, [&](const Unit& unit) { return unit.zone != zone; });
    std::erase_if(alone.storage, [&](const Storage& store) { return store.zone != zone; });
    for (Unit& unit : alone.units) unit.zone = 0;
    for (Storage& store : alone.storage) store.zone = 0;
    return alone;
}

System in_reverse(System system) {
    const std::size_t last = system.zones.size() - 1;
    std::ranges::reverse(system.zones);
    std::ranges::reverse(system.loads.front().by_zone.names);
    std::ranges::reverse(system.loads.front().by_zone.columns);
    std::ranges::reverse(system.units);
    std::ranges::reverse(system.storage);
    std::ranges::reverse(system.links);
    for (Unit& unit : system.units) {
        unit.zone = last - unit.zone;
        unit.row = system.units.size() - 1 - unit.row;
    }
    for (Storage& store : system.storage) store.zone = last - store.zone;
    for (Link& link : system.links) {
        link.from = last - link.from;
        link.to = last - link.to;
    }
    return system;
}

void check_same_totals(const Result& found, const Result& expected) {
    for (const char* column : {"lole_h", "lole_days", "eens_mwh"}) {
        CAPTURE(column);
        CHECK(figure(found, column) == to_rounding(figure(expected, column)));
    }
}

void check_zones_alone(const System& system, const Result& result, const std::vector<Setting>& settings) {
    for (std::size_t zone = 0; zone < system.zones.size(); ++zone) {
        const System alone = zone_alone(system, zone);
        const Result expected = BoundModel("adequacy", alone)(settings);
        for (const char* column : {"lole_h", "lole_days", "eens_mwh"}) {
            CAPTURE(zone, column);
            CHECK(of_zone(result, system.zones[zone].name, column) == to_rounding(figure(expected, column)));
        }
    }
}

void check_exact_at_both_limits(System system) {
    system.links.clear();
    check_same_totals(exact_across_links(with_unlimited_ring(system)), BoundModel("adequacy", system)({}));
    check_zones_alone(system, exact_across_links(system), {});
}

void check_same_by_name(const System& system, const Result& found, const Result& expected) {
    check_same_totals(found, expected);
    for (const Zone& zone : system.zones) {
        for (const char* column : {"lole_h", "lole_days", "eens_mwh"})
            CHECK(of_zone(found, zone.name, column) == to_rounding(of_zone(expected, zone.name, column)));
    }
    for (const Link& link : system.links) {
        CAPTURE(link.name);
        for (const char* column : {"full_h", "out_h"})
            CHECK(of_link(found, link.name, column) == to_rounding(of_link(expected, link.name, column)));
    }
}

/// Synthetic: units in turn in two zones, with loads of 70% to 100% of each zone's capacity.
template <class Size>
System two_fleets(std::size_t count, std::size_t hours, const Size& capacity_mw) {
    Random random(count);
    std::vector<Unit> units;
    std::array<double, 2> total_mw{};
    for (std::size_t i = 0; i < count; ++i) {
        units.push_back({.name = fmt::format("unit {}", i),
                         .capacity_mw = capacity_mw(random, i % 2),
                         .outage_rate = random.uniform(0.02, 0.1),
                         .zone = i % 2});
        total_mw[i % 2] += units.back().capacity_mw;
    }
    LoadByZone load_mw(2);
    for (std::size_t i = 0; i < 2 * hours; ++i)
        load_mw[i % 2].push_back(total_mw[i % 2] * random.uniform(0.7, 1));
    return system_of_zones(units, load_mw);
}

}  // namespace

TEST_CASE("unlimited links give the one-node years, and none give each zone alone") {
    for (std::uint64_t seed = 0; seed < 60; ++seed) {
        CAPTURE(seed);
        // On one node no store has a zone to serve first, which makes no difference to a single store.
        const GridKind kind{.zones = 2 + seed % 4,
                            .hours = 30,
                            .most_failing = 8,
                            .stores = seed % 3,
                            .has_repair_times = true};
        System system = random_grid(seed, kind);
        if (kind.stores < 2) {
            check_same_totals(simulated_across_links(with_unlimited_ring(system), 200),
                              BoundModel("adequacy", system)(some_years));
        }
        system.links.clear();
        // A store that runs low spreads its energy up to the next outage in any zone, so repairs keep to the
        // hour.
        if (kind.stores > 0) {
            for (Unit& unit : system.units) unit.mttr_h = 0;
            for (Storage& store : system.storage) store.failures.mttr_h = 0;
        }
        check_zones_alone(system, simulated_across_links(system, 200), some_years);
    }
}

TEST_CASE("the order of zones, units, stores and links changes nothing") {
    for (std::uint64_t seed = 0; seed < 60; ++seed) {
        CAPTURE(seed);
        const System system = random_grid(seed, {.zones = 2 + seed % 4,
                                                 .hours = 20,
                                                 .most_failing = 8,
                                                 .stores = seed % 3 * 2,
                                                 .has_repair_times = true});
        const System reversed = in_reverse(system);
        check_same_by_name(system, simulated_across_links(reversed, 100),
                           simulated_across_links(system, 100));
        if (system.zones.size() == 2 && system.storage.empty())
            check_same_by_name(system, exact_across_links(reversed), exact_across_links(system));
    }
}

TEST_CASE("exact gives the one-node results at both limits, however the zones' tables are held") {
    SECTION("on steps of 0.1 MW") {
        check_exact_at_both_limits(two_fleets(
            120, 48, [](Random& random, std::size_t) { return std::round(random.uniform(100, 1000)) / 10; }));
    }
    SECTION("on different steps") {
        check_exact_at_both_limits(two_fleets(60, 48, [](Random& random, std::size_t zone) {
            return (zone == 0 ? 7 : 0.5) * std::round(random.uniform(5, 50));
        }));
    }
    SECTION("as lists") {
        check_exact_at_both_limits(
            two_fleets(14, 48, [](Random& random, std::size_t) { return random.uniform(10, 100); }));
    }
    SECTION("with a unit far beyond every load") {
        System system = two_fleets(
            12, 48, [](Random& random, std::size_t) { return std::round(random.uniform(10, 100)); });
        system.units.front().capacity_mw = 1e9;
        check_exact_at_both_limits(system);
    }
    SECTION("with more tables than are held at once") {
        constexpr std::size_t hours = 90;
        System system = two_fleets(24, hours, [](Random& random, std::size_t) {
            return std::round(random.uniform(1000, 6000)) / 10;
        });
        for (std::size_t zone = 0; zone < 2; ++zone) {
            std::vector<double> share(hours);
            for (std::size_t hour = 0; hour < hours; ++hour)
                share[hour] = double((hour * (7 + 4 * zone)) % (80 + zone)) / 100;
            system.units[zone].capacity_mw = 100;
            system.units[zone].availability = shared_series(share);
        }
        check_exact_at_both_limits(system);
    }
}

TEST_CASE("exact says when the zones' capacities share no step") {
    const System system = with_unlimited_ring(
        two_fleets(60, 2, [](Random& random, std::size_t) { return random.uniform(10, 100); }));
    const Result result = exact_across_links(system);
    CHECK(has_note(result, "step"));
    CHECK(figure(result, "eens_mwh") ==
          Approx(figure(BoundModel("adequacy", system)({}), "eens_mwh")).epsilon(1e-6).scale(0));
}

TEST_CASE("exact keeps the digits of a risk of one in 10^40") {
    // Each zone has 30 units of 10 MW. Zone A is short only with 24 of its own out, or more than that in all.
    constexpr int count = 30;
    constexpr double rate = 0.01;
    std::vector<Unit> units;
    units.reserve(std::size_t{2} * count);
    for (int i = 0; i < 2 * count; ++i)
        units.push_back({.name = fmt::format("unit {}", i),
                         .capacity_mw = 10,
                         .outage_rate = rate,
                         .zone = i < count ? 0U : 1U});
    System system = system_of_zones(units, {{100}, {20}});
    add_line(system, 0, 1, 30);

    const auto binomial = [](int working) {
        return std::tgamma(count + 1) / std::tgamma(working + 1) / std::tgamma(count - working + 1) *
               std::pow(1 - rate, working) * std::pow(rate, count - working);
    };
    std::array<double, 2> eens_mwh{};
    double lole_h = 0;
    for (int a = 0; a <= count; ++a) {
        for (int b = 0; b <= count; ++b) {
            const int in_a = std::max(100 - 10 * a - std::clamp(10 * b - 20, 0, 30), 0);
            const int in_b = std::max(20 - 10 * b - std::clamp(10 * a - 100, 0, 30), 0);
            eens_mwh[0] += binomial(a) * binomial(b) * in_a;
            eens_mwh[1] += binomial(a) * binomial(b) * in_b;
            if (in_a + in_b > 0) lole_h += binomial(a) * binomial(b);
        }
    }
    REQUIRE(lole_h < 1e-40);
    const Result result = exact_across_links(system);
    CHECK(figure(result, "lole_h") == to_rounding(lole_h));
    CHECK(of_zone(result, "A", "eens_mwh") == to_rounding(eens_mwh[0]));
    CHECK(of_zone(result, "B", "eens_mwh") == to_rounding(eens_mwh[1]));
}

TEST_CASE("exact takes many like lines, and refuses those that fail in too many ways") {
    System like = system_of_zones({{.name = "firm", .capacity_mw = 1000}}, {{0}, {40}});
    System unlike = like;
    for (int line = 0; line < 40; ++line) {
        add_line(like, 0, 1, 1, {.rate = 0.1});
        add_line(unlike, 0, 1, std::sqrt(2.1 + line), {.rate = 0.1});
    }
    CHECK(figure(exact_across_links(like), "lole_h") == to_rounding(1 - std::pow(0.9, 40)));
    CHECK(figure(exact_across_links(like), "eens_mwh") == to_rounding(4));
    CHECK_THROWS_WITH(exact_across_links(unlike), Catch::Contains("monte_carlo"));
}
