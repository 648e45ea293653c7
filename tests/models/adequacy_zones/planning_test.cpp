// What planners report beside the indices, and how long a simulation runs.
#include <catch2/catch.hpp>

#include <cmath>
#include <numeric>

#include "models/adequacy_zones/grids.hpp"
#include "numerics/statistics.hpp"
#include "support/evaluate.hpp"
#include "support/reliability.hpp"

using namespace meritsweep;
using namespace meritsweep::test;

namespace {

Result with_all_tables(const System& system, std::vector<Setting> settings,
                       const char* method = "monte_carlo") {
    settings.insert(settings.end(), {{"method", method}, {"transmission", "links"}});
    return BoundModel("adequacy", system)(settings, {"adequacy", "adequacy_zones", "adequacy_events",
                                                     "adequacy_month_hour", "adequacy_hourly"});
}

double sum_of(const std::vector<double>& values) {
    return std::accumulate(values.begin(), values.end(), 0.0);
}

/// In each of `hours`, A loses 10 MW with this probability. B never loses anything.
System coin_tosses(std::size_t hours, double probability) {
    return system_of_zones({{.name = "a", .capacity_mw = 10, .outage_rate = probability},
                            {.name = "b", .row = 1, .capacity_mw = 30, .zone = 1}},
                           {std::vector(hours, 10.0), std::vector(hours, 30.0)});
}

}  // namespace

TEST_CASE("unserved energy in parts per million is of all the load, before renewables") {
    System system = coin_tosses(4, 0.1);
    system.plants.push_back({.name = "sun", .kind = PlantKind::solar, .forecast_mw = std::vector(4, 7.0)});
    // A lacks 10 + 2 - 7 MW a tenth of the time, and B always 2.
    const Result result = with_all_tables(system, {{"added_load_mw", 2.0}}, "exact");
    CHECK(of_zone(result, "A", "eens_ppm") == Approx(1e6 * 0.5 / 12));
    CHECK(of_zone(result, "B", "eens_ppm") == Approx(1e6 * 2 / 32));
    CHECK(figure(result, "adequacy_eens_ppm") == Approx(1e6 * 2.5 / 44));
    CHECK(!headline(with_all_tables(system, {{"load_scale", 0.0}}, "exact"), "adequacy_eens_ppm"));
}

TEST_CASE("the CVaR over the years is that of the binomial, and its error is the scatter over seeds") {
    // Three tosses of 0.2 lose 30, 20 and 10 MWh with the probabilities 0.008, 0.096 and 0.384.
    const double expected_mwh = (0.008 * 30 + 0.096 * 20 + 0.096 * 10) / 0.2;
    const System system = coin_tosses(3, 0.2);
    RunningMoments found;
    RunningMoments errors;
    for (int seed = 1; seed <= 200; ++seed) {
        const Result result =
            with_all_tables(system, {{"beta", 0.8}, {"samples", 2000.0}, {"seed", double(seed)}});
        found.add(figure(result, "adequacy_eens_cvar_mwh"));
        errors.add(figure(result, "adequacy_eens_cvar_mwh_se"));
        REQUIRE(of_zone(result, "A", "eens_cvar_mwh") == figure(result, "adequacy_eens_cvar_mwh"));
    }
    CHECK(found.mean == Approx(expected_mwh).margin(4 * found.standard_error()));
    CHECK(errors.mean == Approx(found.estimated_sd().value_or(0)).epsilon(0.2));

    const Result all_years = with_all_tables(system, {{"beta", 0.0}, {"samples", 500.0}});
    CHECK(figure(all_years, "adequacy_eens_cvar_mwh") == Approx(figure(all_years, "eens_mwh")));
    CHECK(figure(all_years, "adequacy_eens_cvar_mwh_se") ==
          Approx(figure(all_years, "adequacy_eens_mwh_se")));
    CHECK(has_note(with_all_tables(system, {{"beta", 0.99}, {"samples", 500.0}}), "beyond beta"));
}

TEST_CASE("shortfalls are classed by length and size, across zones and days") {
    LoadByZone load_mw(2, std::vector(48, 0.0));
    load_mw[0][2] = 1;  // An hour of 1 MWh.
    for (std::size_t hour = 22; hour < 25; ++hour) load_mw[0][hour] = 10;
    load_mw[1][25] = load_mw[1][26] = 50;  // Five hours of 130 MWh, which pass from A to B.
    load_mw[1][40] = load_mw[1][41] = 1.5;
    const Result result = with_all_tables(system_of_zones({}, load_mw), {{"samples", 3.0}});
    CHECK(numbers(result, "adequacy_events", "length_h") == std::vector{1.0, 2.0, 8.0});
    CHECK(numbers(result, "adequacy_events", "size_mwh") == std::vector{1.0, 3.0, 300.0});
    CHECK(numbers(result, "adequacy_events", "events") == std::vector{1.0, 1.0, 1.0});
    CHECK(numbers(result, "adequacy_events", "unserved_mwh") == std::vector{1.0, 3.0, 130.0});
    CHECK(numbers(result, "adequacy_zones", "lolf") == std::vector{2.0, 2.0});
    CHECK(numbers(result, "adequacy_zones", "loss_days") == std::vector{2.0, 1.0});
}

TEST_CASE("the classes of shortfalls and the heat map add up to the indices") {
    const auto seed = GENERATE(range<std::uint64_t>(1, 9));
    const System system = random_grid(seed, {.zones = 3,
                                             .hours = 30,
                                             .most_failing = 4,
                                             .stores = 1,
                                             .has_repair_times = true,
                                             .has_weather_years = true});
    const Result result = with_all_tables(system, {{"samples", 200.0}});
    CHECK(sum_of(numbers(result, "adequacy_events", "events")) == Approx(figure(result, "adequacy_lolf")));
    CHECK(sum_of(numbers(result, "adequacy_month_hour", "lole_h")) == Approx(figure(result, "lole_h")));
    CHECK(sum_of(numbers(result, "adequacy_month_hour", "eens_mwh")) == Approx(figure(result, "eens_mwh")));
    CHECK(sum_of(numbers(result, "adequacy_hourly", "lolp")) == Approx(figure(result, "lole_h")));
}

TEST_CASE("the heat map follows the local clock of the hours that are studied") {
    LoadByZone load_mw(2, std::vector(8, 0.0));
    load_mw[0][3] = 4;
    load_mw[1][5] = 7;
    System system = system_of_zones({}, load_mw);
    // From 2 o'clock UTC on 1 February 1970, which is 20 o'clock on 31 January there.
    system.loads.front().timeline = {8, (31 * 24 + 2) * 3600, std::vector(8, -6 * 3600)};
    const char* method = GENERATE("exact", "monte_carlo");
    const char* transmission = GENERATE("none", "links");
    const Result result = BoundModel("adequacy", system)(
        {{"method", method}, {"transmission", transmission}, {"samples", 2.0}, {"hours", "3-7"}},
        {"adequacy_month_hour"});
    CHECK(numbers(result, "adequacy_month_hour", "month") == std::vector{1.0, 1.0, 2.0, 2.0, 2.0});
    CHECK(numbers(result, "adequacy_month_hour", "hour_of_day") == std::vector{22.0, 23.0, 0.0, 1.0, 2.0});
    CHECK(numbers(result, "adequacy_month_hour", "eens_mwh") == std::vector{0.0, 4.0, 0.0, 7.0, 0.0});
}

TEST_CASE("only a zone without any simulated loss gets an upper bound") {
    const Result result = with_all_tables(coin_tosses(10, 0.3), {{"samples", 1000.0}});
    const double share = of_zone(result, "B", "years_with_loss_upper");
    CHECK(std::pow(1 - share, 1000) == Approx(0.05));
    CHECK(of_zone(result, "B", "lole_h") == 0);
    CHECK(of_zone(result, "B", "lole_h_upper") == Approx(10 * share));
    CHECK(std::isnan(of_zone(result, "A", "lole_h_upper")));
    CHECK(!headline(result, "adequacy_lole_h_upper"));
    CHECK(has_note(result, "lole_h_upper"));
    CHECK(figure(with_all_tables(coin_tosses(10, 0), {{"samples", 1000.0}}), "adequacy_lole_h_upper") ==
          Approx(10 * share));
}

TEST_CASE("precision takes about the years that it needs, and they are the seed's first") {
    // A year's loss has a standard deviation of 3 times its mean.
    const System system = coin_tosses(1, 0.1);
    const double wanted = GENERATE(0.05, 0.02, 0.01);
    const double seed = GENERATE(1.0, 2.0, 3.0);
    const Result result = with_all_tables(system, {{"precision", wanted}, {"samples", 1e7}, {"seed", seed}});
    const double years = figure(result, "adequacy_simulated_years");
    CHECK(figure(result, "adequacy_eens_mwh_se") <= wanted * figure(result, "eens_mwh"));
    CHECK(years == Approx(9 / (wanted * wanted)).epsilon(0.4));
    CHECK(!has_note(result, "precision"));
    const Result fixed = with_all_tables(system, {{"samples", years}, {"seed", seed}});
    for (const char* name : {"eens_mwh", "adequacy_eens_mwh_se", "adequacy_eens_cvar_mwh"})
        CHECK(figure(result, name) == Approx(figure(fixed, name)).epsilon(1e-10));
}

TEST_CASE("precision stops at samples and says so, and never takes no loss for precise") {
    for (const double probability : {0.1, 0.0}) {
        const Result result =
            with_all_tables(coin_tosses(1, probability), {{"precision", 0.001}, {"samples", 5000.0}});
        CHECK(figure(result, "adequacy_simulated_years") == 5000);
        CHECK(has_note(result, "before it reached precision"));
    }
}

TEST_CASE("a method that cannot follow the zones is refused with the way out") {
    using Catch::Contains;
    const auto way_out = Contains("adequacy.method: monte_carlo");
    System two = coin_tosses(2, 0.1);
    CHECK_THROWS_WITH(with_all_tables(two, {}, "edgeworth"), way_out);
    CHECK_THROWS_WITH(with_all_tables(random_grid(1, {.zones = 3}), {}, "exact"),
                      way_out && Contains("has 3"));
    two.storage.push_back({.name = "battery", .turbine_mw = 1, .energy_mwh = 1});
    CHECK_THROWS_WITH(with_all_tables(two, {}, "exact"), way_out && Contains("without storage"));
    CHECK_NOTHROW(with_all_tables(two, {{"storage_scale", 0.0}}, "exact"));
}

TEST_CASE("precision waits for a rare weather year, and too few samples for it are noted") {
    System system = coin_tosses(1, 0.5);
    system.weather_years = {{"usual", 0.9995}, {"cold", 0.0005, load_of_zones({{5000.0}, {30.0}})}};
    const double seed = GENERATE(1.0, 2.0, 3.0, 4.0);
    const Result result = with_all_tables(system, {{"precision", 0.2}, {"seed", seed}});
    CHECK(figure(result, "eens_mwh") ==
          Approx(5 + 0.0005 * 4990).margin(4 * figure(result, "adequacy_eens_mwh_se")));
    CHECK(!has_note(result, "rarest"));
    CHECK(has_note(with_all_tables(system, {{"samples", 1000.0}}), "rarest weather year"));
}

TEST_CASE("a weather year's outage rates come with its load") {
    System system = coin_tosses(2, 0.1);
    system.weather_years = {{"mild", 0.5, load_of_zones({{0.0, 10.0}, {0.0, 0.0}})},
                            {"cold", 0.5, load_of_zones({{10.0, 0.0}, {0.0, 0.0}})}};
    system.weather_years.back().outages = {{shared_series({0.4, 0.0})}, {}};
    const double scale = GENERATE(1.0, 2.0);
    const Result result = with_all_tables(system, {{"samples", 40'000.0}, {"outage_scale", scale}});
    CHECK(figure(result, "lole_h") == Approx(0.25 * scale).margin(4 * figure(result, "adequacy_lole_h_se")));
    CHECK_THROWS_WITH(with_all_tables(system, {{"outage_scale", 3.0}}), Catch::Contains("past 1"));
    CHECK_THROWS_WITH(with_all_tables(system, {}, "exact"), Catch::Contains("adequacy.method: monte_carlo"));
}

TEST_CASE("a store's last energy is not spread otherwise for failures that cannot reach it") {
    System system = system_of_zones(
        {{.name = "b", .capacity_mw = 5, .outage_rate = 0.5, .mttr_h = 0.1, .zone = 1}}, {{10.0}, {0.0}});
    system.storage.push_back({.name = "battery", .turbine_mw = 10, .energy_mwh = 5, .initial_mwh = 5});
    add_line(system, 0, 1, 20, {0.5, 0.1});
    const Result result = with_all_tables(system, {{"samples", 50.0}, {"link_scale", 0.0}});
    CHECK(of_zone(result, "A", "lole_h") == Approx(1));
    CHECK(of_zone(result, "A", "eens_mwh") == Approx(5));
}
