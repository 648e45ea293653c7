#include <ClpSimplex.hpp>
#include <catch2/catch.hpp>
#include <numeric>

#include "models/adequacy_zones/grids.hpp"
#include "models/adequacy_zones/hour_by_cuts.hpp"
#include "support/evaluate.hpp"

using namespace meritsweep;
using namespace meritsweep::test;

namespace {

/// By Clp, with each zone shedding up to `most_mw` at its `cost`. Infinite if no flow is then possible.
double cheapest_shedding(const System& system, const GridState& state, const std::vector<double>& most_mw,
                         const std::vector<double>& cost) {
    ClpSimplex program;
    program.setLogLevel(0);
    program.resize(static_cast<int>(most_mw.size()), 0);
    for (std::size_t zone = 0; zone < most_mw.size(); ++zone) {
        const int row = static_cast<int>(zone);
        const double one = 1;
        program.setRowBounds(row, -state.margin_mw[zone], COIN_DBL_MAX);
        program.addColumn(1, &row, &one, 0, most_mw[zone], cost[zone]);
    }
    for (std::size_t i = 0; i < system.links.size(); ++i) {
        const std::array rows{static_cast<int>(system.links[i].from), static_cast<int>(system.links[i].to)};
        program.addColumn(2, rows.data(), std::array{-1.0, 1.0}.data(), 0,
                          std::min(working_mw(system, state, i), 1e4), 0);
    }
    program.dual();
    return program.isProvenOptimal() ? program.objectiveValue() : INFINITY;
}

/// The objective is convex, so its minimum is where no feasible point lies further down its gradient.
void check_least_and_fairest(const System& system, const GridState& state,
                             const std::vector<double>& shed_mw) {
    std::vector<double> alone_mw;
    std::vector<double> gradient;
    for (std::size_t zone = 0; zone < shed_mw.size(); ++zone) {
        alone_mw.push_back(std::max(-state.margin_mw[zone], 0.0));
        gradient.push_back(alone_mw[zone] > 1e-7 ? shed_mw[zone] / alone_mw[zone] : 0);
        CHECK(shed_mw[zone] <= alone_mw[zone] + 1e-9);
    }
    const std::vector<double> ones(shed_mw.size(), 1);
    const auto total = Approx(std::accumulate(shed_mw.begin(), shed_mw.end(), 0.0)).epsilon(0).margin(1e-6);
    CHECK(cheapest_shedding(system, state, shed_mw, ones) == total);
    CHECK(cheapest_shedding(system, state, alone_mw, ones) == total);
    CHECK(cheapest_shedding(system, state, alone_mw, gradient) ==
          Approx(std::inner_product(shed_mw.begin(), shed_mw.end(), gradient.begin(), 0.0))
              .epsilon(0)
              .margin(1e-6));
}

GridState state_without_outages(const System& system, std::size_t hour) {
    GridState state{.hour = hour, .link_works = std::vector(system.links.size(), true)};
    for (const auto& load_mw : system.loads.front().by_zone.columns)
        state.margin_mw.push_back(-load_mw[hour]);
    for (const Unit& unit : system.units) {
        if (!unit.is_planned_out(hour)) state.margin_mw[unit.zone] += unit.capacity_mw * unit.share_at(hour);
    }
    return state;
}

}  // namespace

TEST_CASE("Clp finds no smaller shortfall and no fairer one, in up to 20 zones") {
    int shared = 0;
    for (std::uint64_t seed = 0; seed < 190; ++seed) {
        const System system = random_grid(seed, {.zones = 2 + seed % 19});
        for (std::size_t hour = 0; hour < system.timeline().hours; ++hour) {
            CAPTURE(seed, hour);
            const GridState state = state_without_outages(system, hour);
            const std::string only = std::to_string(hour + 1);
            const Result result = simulated_across_links(system, 2, {{"hours", only}});
            std::vector<double> shed_mw;
            int partly_helped = 0;
            for (const Zone& zone : system.zones) {
                const double alone_mw = -state.margin_mw[shed_mw.size()];
                shed_mw.push_back(of_zone(result, zone.name, "eens_mwh"));
                if (shed_mw.back() > 0 && shed_mw.back() < alone_mw - 1e-6) ++partly_helped;
            }
            if (partly_helped > 1) ++shared;
            check_least_and_fairest(system, state, shed_mw);
            if (system.zones.size() <= 6)
                check_least_and_fairest(system, state, serve_by_cuts(system, state).shed_mw);
        }
    }
    CHECK(shared > 200);
}

TEST_CASE("help passes through a zone that is short, and is shared by need as far as the links allow") {
    System system = system_of_zones({{.name = "firm", .capacity_mw = 30}}, {{0}, {20}, {40}});
    add_line(system, 0, 1, 100);
    System narrow = system;
    add_line(system, 1, 2, 100);
    add_line(narrow, 1, 2, 15);
    CHECK_THAT(numbers(simulated_across_links(system, 2), "adequacy_zones", "eens_mwh"),
               Catch::Approx(std::vector<double>{0, 10, 20}));
    CHECK_THAT(numbers(simulated_across_links(narrow, 2), "adequacy_zones", "eens_mwh"),
               Catch::Approx(std::vector<double>{0, 5, 25}));
}
