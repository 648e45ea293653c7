#include <catch2/catch.hpp>
#include <numeric>

#include "numerics/statistics.hpp"
#include "support/evaluate.hpp"
#include "support/paths.hpp"
#include "support/reliability.hpp"

using namespace meritsweep;
using namespace meritsweep::test;

namespace {

Result simulate(const System& system, double years, std::vector<Setting> settings = {},
                const std::vector<std::string>& tables = {}) {
    settings.insert(settings.end(), {{"method", "monte_carlo"}, {"samples", years}});
    return BoundModel("adequacy", system)(settings, tables);
}

/// How far the simulation is from the exact result, in its own standard errors.
std::vector<double> scores(const System& system, double years, const std::vector<Setting>& settings = {}) {
    const Result exact = BoundModel("adequacy", system)(settings);
    const Result drawn = simulate(system, years, settings);
    std::vector<double> found;
    for (const std::string column : {"lole_h", "lole_days", "eens_mwh", "lolf"}) {
        const std::string headline = column == "lolf" ? "adequacy_lolf" : column;
        const double miss = figure(drawn, headline) - figure(exact, headline);
        found.push_back(std::abs(miss) < 1e-9 ? 0 : miss / figure(drawn, "adequacy_" + column + "_se"));
    }
    return found;
}

void check_agreement(const System& system, double years, const std::vector<Setting>& settings = {}) {
    for (const double score : scores(system, years, settings)) CHECK(std::abs(score) < 4);
}

System firm_100_mw(const std::vector<double>& load_mw, const std::vector<Storage>& stores) {
    System system = system_with_load({{.name = "firm", .capacity_mw = 100}}, load_mw);
    system.storage = stores;
    return system;
}

TEST_CASE("neither the order nor the splitting of stores moves a result") {
    const Storage poor{.name = "poor", .turbine_mw = 10, .pump_mw = 10, .energy_mwh = 100, .efficiency = 0.5};
    const Storage good{.name = "good", .turbine_mw = 10, .pump_mw = 10, .energy_mwh = 100};
    CHECK(simulate(firm_100_mw({90, 110}, {poor, good}), 2).headlines() ==
          simulate(firm_100_mw({90, 110}, {good, poor}), 2).headlines());

    for (std::uint64_t seed = 0; seed < 100; ++seed) {
        CAPTURE(seed);
        Random random(seed);
        std::vector<double> load_mw(24);
        for (double& mw : load_mw) mw = random.uniform(60, 150);
        std::vector<Storage> whole;
        std::vector<Storage> split;
        for (std::uint64_t count = 1 + random.index(4); count > 0; --count) {
            const double power_mw = 10 * static_cast<double>(1 + random.index(2));
            const double energy_mwh = power_mw * static_cast<double>(1 + random.index(3));
            const double efficiency = random.index(2) == 0 ? 1 : 0.7;
            const double level = static_cast<double>(random.index(3)) / 2;
            const auto part = [&](double share) {
                return Storage{.turbine_mw = share * power_mw,
                               .pump_mw = share * power_mw / 2,
                               .energy_mwh = share * energy_mwh,
                               .efficiency = efficiency,
                               .initial_mwh = share * level * energy_mwh};
            };
            whole.push_back(part(1));
            split.insert(split.begin(), part(0.3));
            split.push_back(part(0.7));
        }
        const Result first = simulate(firm_100_mw(load_mw, whole), 2);
        const Result second = simulate(firm_100_mw(load_mw, split), 2);
        CHECK(figure(second, "lole_h") == figure(first, "lole_h"));
        CHECK(figure(second, "eens_mwh") == Approx(figure(first, "eens_mwh")).margin(1e-9).epsilon(1e-9));
    }
}

std::vector<double> unserved_mwh(const System& system) {
    return numbers(simulate(system, 2, {}, {"adequacy_hourly"}), "adequacy_hourly", "unserved_mwh");
}

}  // namespace

TEST_CASE("simulation agrees with the exact indices on the shipped systems") {
    check_agreement(load_system(source_path("configs/ieee-rts-79/system.yaml")), 20000);
    check_agreement(load_system(source_path("configs/ieee-rts-79/derated.yaml")), 10000,
                    {{"load_uncertainty", 0.05}, {"hours", "4369-8736"}});
    System profile = load_system(source_path("configs/ruibal-96/system.yaml"));
    check_agreement(profile, 40000, {{"load_scale", 1.1}, {"hours", "7-22"}});
    profile.loads.front().correlation = {.per_hour = 0.6};
    check_agreement(profile, 40000, {{"load_scale", 1.1}});
}

TEST_CASE("on small fleets, the simulation's errors are as large as it says") {
    RunningMoments squares;
    for (std::uint64_t seed = 0; seed < 100; ++seed) {
        Random random(seed);
        auto units = assorted_units(random);
        units.front().planned_outages = {{0, 1 + random.index(9)}, {30, 40}};
        units.back().planned_outages = {{35 + random.index(10), 50}};
        const System system =
            system_with_load(units, assorted_loads(random, 50, 0.8 * total_capacity_mw(units)));
        for (const double score : scores(system, 2000, {{"seed", static_cast<double>(seed)}})) {
            CAPTURE(seed);
            CHECK(std::abs(score) < 4.5);
            if (score != 0) squares.add(score * score);
        }
    }
    CHECK(squares.mean == Approx(1).margin(0.3));
}

TEST_CASE("seeded results do not change with a 0 MW unit, the units' order or the tables") {
    System system = load_system(source_path("configs/ieee-rts-79/system.yaml"));
    const auto before = simulate(system, 300).headlines();
    CHECK(simulate(system, 300, {}, {"adequacy_hourly", "adequacy_distribution"}).headlines() == before);
    CHECK(simulate(system, 300, {{"seed", 2.0}}).headlines() != before);
    system.units.insert(system.units.begin(), {.name = "empty", .outage_rate = 0.5, .mttr_h = 5});
    std::rotate(system.units.begin(), system.units.end() - 2, system.units.end());
    CHECK(simulate(system, 300).headlines() == before);
}

TEST_CASE("the yearly shortfalls of independent hours are binomial") {
    const System system =
        system_with_load({{.name = "a", .capacity_mw = 100, .outage_rate = 0.1}}, std::vector(10, 40.0));
    const Result result = simulate(system, 40000, {}, {"adequacy_distribution"});
    // Pr[at most 0, 1, 2, 3, 4 hours] = 0.349, 0.736, 0.930, 0.987, 0.998.
    for (const auto& [level, hours] :
         {std::pair{0.3, 0}, {0.4, 1}, {0.7, 1}, {0.75, 2}, {0.95, 3}, {0.995, 4}}) {
        CHECK(number(result, "adequacy_distribution", "loss_h", {{"quantile", level}}) == hours);
        CHECK(number(result, "adequacy_distribution", "unserved_mwh", {{"quantile", level}}) == 40 * hours);
    }
    CHECK(figure(result, "adequacy_years_with_loss") == Approx(1 - std::pow(0.9, 10)).margin(0.01));
    CHECK(figure(result, "adequacy_loss_days") == Approx(figure(result, "adequacy_years_with_loss")));
}

TEST_CASE("stores follow their power, energy and efficiency") {
    const Storage battery{.name = "battery",
                          .turbine_mw = 20,
                          .pump_mw = 10,
                          .energy_mwh = 50,
                          .efficiency = 0.5,
                          .initial_mwh = 50};
    SECTION("one store runs down, and refills at its own pace or that of the surplus") {
        const System system = firm_100_mw({130, 120, 120, 50, 96, 110}, {battery});
        CHECK(unserved_mwh(system) == std::vector<double>{10, 0, 10, 0, 0, 3});
        CHECK(figure(simulate(system, 2), "lole_h") == 3);
    }
    SECTION("the store that lasts longest goes first, which keeps power for later") {
        const Storage brief{.name = "brief", .turbine_mw = 20, .energy_mwh = 20, .initial_mwh = 20};
        CHECK(unserved_mwh(firm_100_mw({120, 140}, {brief, battery})) == std::vector<double>{0, 0});
    }
    SECTION("a store that starts empty fills on days that are not short, and no further than its size") {
        std::vector<double> load(76, 50);
        std::fill(load.end() - 4, load.end(), 120);
        Storage empty = battery;
        empty.initial_mwh = 0;
        const auto unserved = unserved_mwh(firm_100_mw(load, {empty}));
        CHECK(std::accumulate(unserved.begin(), unserved.end(), 0.0) == 80 - 50);
    }
}

TEST_CASE("a battery matches an hour-by-hour simulation") {
    // Hours fail independently here, so continuous time and hourly steps are the same model.
    std::vector<double> load(96);
    for (std::size_t hour = 0; hour < load.size(); ++hour)
        load[hour] = 150 + 60 * std::sin(0.26 * static_cast<double>(hour));
    const System system = system_with_load(
        std::vector<Unit>(5, {.name = "alike", .capacity_mw = 50, .outage_rate = 0.1}), load);
    Random random(7);
    RunningMoments hours;
    RunningMoments energy;
    for (int year = 0; year < 20000; ++year) {
        double level = 60;
        double short_h = 0;
        double short_mwh = 0;
        for (double gap : load) {
            for (int unit = 0; unit < 5; ++unit) gap -= random.uniform() < 0.1 ? 0 : 50;
            const double given = std::clamp(gap, 0.0, std::min(level, 30.0));
            level = std::min(60.0, level - given + 0.85 * std::clamp(-gap, 0.0, 30.0));
            short_h += gap > given ? 1 : 0;
            short_mwh += std::max(gap - given, 0.0);
        }
        hours.add(short_h);
        energy.add(short_mwh);
    }
    const Result result = simulate(system, 20000, {{"added_battery_mw", 30.0}, {"added_battery_h", 2.0}});
    CHECK(figure(result, "lole_h") == Approx(hours.mean).margin(4 * std::sqrt(2) * hours.standard_error()));
    CHECK(figure(result, "eens_mwh") ==
          Approx(energy.mean).margin(4 * std::sqrt(2) * energy.standard_error()));
}

TEST_CASE("a battery's capacity value grows with its duration, up to its power") {
    const System system = load_system(source_path("configs/ieee-rts-79/system.yaml"));
    std::vector<double> values;
    for (const double duration_h : {1.0, 4.0, 1000.0}) {
        const std::vector<Setting> battery{{"added_battery_mw", 200.0},
                                           {"added_battery_h", duration_h},
                                           {"elcc_of", "added"},
                                           {"hours", "8233-8736"}};
        values.push_back(figure(simulate(system, 1500, battery), "adequacy_elcc_mw"));
    }
    CHECK(values[0] > 0);
    CHECK(values[0] < values[1]);
    CHECK(values[1] < 199);
    CHECK(values[2] == 200);
}

TEST_CASE("simulated capacities are as far from the exact ones as their standard errors say") {
    const System system = load_system(source_path("configs/ieee-rts-79/system.yaml"));
    std::vector<Setting> settings{{"hours", "8401-8568"},           {"added_unit_mw", 300.0},
                                  {"added_unit_outage_rate", 0.15}, {"elcc_of", "added"},
                                  {"target_lole_h", 2.0},           {"seed", 0.0}};
    const Result exact = BoundModel("adequacy", system)(settings);
    std::vector<Result> drawn;
    for (int seed = 0; seed < 20; ++seed) {
        settings.back().value = 1.0 * seed;
        drawn.push_back(simulate(system, 2000, settings));
    }
    for (const std::string headline : {"adequacy_elcc_mw", "adequacy_firm_capacity_mw"}) {
        // Chi-squared with 20 degrees of freedom: 6 to 45 for all but 1 in 500.
        double squares = 0;
        for (const auto& result : drawn)
            squares += std::pow(
                (figure(result, headline) - figure(exact, headline)) / figure(result, headline + "_se"), 2);
        CAPTURE(headline, squares);
        CHECK((squares > 6 && squares < 45));
    }
}
