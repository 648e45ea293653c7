// The methods for large fleets, in each model that uses them, against plain convolutions.
#include <catch2/catch.hpp>
#include <cmath>

#include "fleets.hpp"
#include "numerics/instruction_set.hpp"
#include "scenario/large_fleet.hpp"
#include "support/evaluate.hpp"
#include "support/paths.hpp"
#include "support/reliability.hpp"

using namespace meritsweep;
using namespace meritsweep::test;

namespace {

/// The largest difference, as a share of the true value or of `least` if that is more.
double worst(const std::vector<double>& found, const std::vector<double>& truth, double least) {
    REQUIRE(found.size() == truth.size());
    double largest = 0;
    for (std::size_t i = 0; i < found.size(); ++i) {
        const double error = std::abs(found[i] - truth[i]) / std::max(std::abs(truth[i]), least);
        if (!(error <= largest)) largest = error;
    }
    return largest;
}

Approx within(double share, double truth) {
    return Approx(truth).epsilon(share).scale(0).margin(1e-270);
}

/// Each seed on the next instruction set, in turn.
template <class Check>
void for_seeds(std::uint64_t count, const Check& check) {
    std::int64_t sets = 0;
    for (std::uint64_t seed = 0; seed < count; ++seed) {
        sets = (sets & (sets - 1)) == 0 ? available_instruction_sets() : sets & (sets - 1);
        use_instruction_sets(sets);
        CAPTURE(seed, best_instruction_set(sets));
        check(seed);
    }
    use_instruction_sets(available_instruction_sets());
}

std::vector<double> lolp_of_large_fleet(const System& system) {
    const std::vector<double>& loads_mw = system.loads[0].mean_mw;
    const auto periods = periods_of(system.units, {0, loads_mw.size()});
    const std::vector<CapacityStep> steps(periods.size(), {large_step_mw, true, std::ranges::max(loads_mw)});
    const auto unmet = LargeFleet(system.units, 0, periods, steps)
                           .unmet(std::array{LoadSeries(loads_mw)}, LargeFleet::Depth::for_every_hour);
    std::vector<double> lolp;
    for (const Unmet& hour : unmet.front()) lolp.push_back(hour.probability);
    return lolp;
}

void check_against_convolution(const System& system) {
    REQUIRE(is_large(system.units));
    const Convolved truth = convolved(system);
    const Result adequacy = BoundModel("adequacy", system)({}, {"adequacy_hourly"});
    CHECK(figure(adequacy, "lole_h") == within(1e-6, truth.lole_h));
    CHECK(figure(adequacy, "eens_mwh") == within(1e-6, truth.unserved_mwh));
    CHECK(worst(numbers(adequacy, "adequacy_hourly", "lolp"), truth.lolp, 1e-260) < 1e-6);
    // On so few levels, adequacy prefers its tables.
    CHECK(worst(lolp_of_large_fleet(system), truth.lolp, 1e-260) < 2e-7);

    const Result production =
        BoundModel("production_cost", system)({}, {"production_price", "unit_output", "production_cost"});
    CHECK(worst(numbers(production, "production_price", "price"), truth.price, 1) < 1e-5);
    CHECK(worst(numbers(production, "unit_output", "energy_mwh"), truth.energy_mwh, 1) < 1e-5);
    CHECK(figure(production, "production_total_cost") == within(1e-7, truth.cost));
    CHECK(figure(production, "production_unserved_mwh") == within(1e-6, truth.unserved_mwh));
    CHECK(number(production, "production_cost", "loss_of_load_h") == within(1e-6, truth.lole_h));

    const Result oligopoly = BoundModel("oligopoly", system)({}, {"hourly_price"});
    CHECK(worst(numbers(oligopoly, "hourly_price", "mean", {{"bidding", "bertrand"}}), truth.price, 1) <
          1e-5);
    double paid = 0;
    double energy_mwh = 0;
    for (std::size_t hour = 0; hour < truth.price.size(); ++hour) {
        paid += std::max(system.loads[0].mean_mw[hour], 0.0) * truth.price[hour];
        energy_mwh += std::max(system.loads[0].mean_mw[hour], 0.0);
    }
    CHECK(figure(oligopoly, "bertrand_mean") == within(1e-6, paid / energy_mwh));

    const Result pool = BoundModel("pool", system)({{"elasticity", 1e-12}, {"hhi", 0.0}});
    const auto [of_selected, of_all] = convolved_pool(system);
    CHECK(figure(pool, "pool_lole_selected") == within(1e-9, of_selected));
    CHECK(figure(pool, "pool_lole_all") == within(1e-6, of_all));
}

System ercot_with_repair_times(const std::string& file) {
    System system = load_system(file);
    for (Unit& unit : system.units) unit.mttr_h = 50;
    return system;
}

}  // namespace

TEST_CASE("large fleets give what a plain convolution does, in each model") {
    for_seeds(25, [](std::uint64_t seed) { check_against_convolution(large_system(seed, 180)); });
}

TEST_CASE("so do large fleets with one merit order and many hours") {
    for_seeds(10, [](std::uint64_t seed) { check_against_convolution(large_system(1000 + seed, 1000)); });
}

TEST_CASE("frequencies, risks, markups and revenues of large fleets are those of the full tables") {
    for_seeds(8, [](std::uint64_t seed) {
        System system = large_system(2000 + seed, 174);
        for (Unit& unit : system.units) {
            unit.availability = nullptr;
            if (seed % 4 == 3) unit.mttr_h = 0;
        }
        system.scarcity_curve = {{100, 50}, {40, 900}};
        const auto agree = [&](const char* model, const std::vector<Setting>& settings, const char* table,
                               const std::vector<std::string>& columns, double least, double tolerance) {
            const Result found = BoundModel(model, system)(settings, {table});
            const Result truth = BoundModel(model, for_full_convolution(system))(settings, {table});
            for (const std::string& column : columns) {
                CAPTURE(table, column);
                CHECK(worst(numbers(found, table, column), numbers(truth, table, column), least) < tolerance);
            }
        };
        agree("production_cost", {}, "production_price", {"price"}, 1, 1e-5);
        agree("production_cost", {}, "production_cost", {"surplus_mwh"}, 1, 1e-9);
        agree("production_cost", {}, "production_risk", {"median", "value_at_risk", "cvar"}, 1, 1e-5);
        agree("production_cost", {}, "production_hourly_risk", {"cvar"}, 1, 1e-4);
        if (seed < 2) agree("production_cost", {}, "unit_revenue", {"revenue", "profit"}, 100, 1e-5);
        agree("oligopoly", {{"ownership", "unit"}}, "hourly_price", {"mean"}, 1, 1e-5);
        agree("oligopoly", {}, "hourly_price", {"cvar"}, 1, 2e-4);
        // A variance's error goes with the square of the prices' range.
        if (system.units.back().name != "imports" && system.units.back().name != "shedding")
            agree("oligopoly", {}, "hourly_price", {"variance"}, 100, 1e-3);
        agree("oligopoly", {{"equivalent_load", "exact"}}, "hourly_price", {"mean"}, 1, 1e-5);

        // With enough levels for adequacy to take the fleet as large.
        Random random(seed);
        for (Unit& unit : system.units) unit.capacity_mw += 0.02 * static_cast<double>(random.index(25));
        agree("adequacy", {{"load_uncertainty", 0.02}}, "adequacy", {"lole_days", "lolf"}, 1e-260, 1e-6);
        agree("adequacy", {{"target_lole_h", 0.1}}, "adequacy_capacity", {"firm_capacity_mw"}, 1, 1e-9);
    });
}

TEST_CASE(
    "on a large fleet, a quantile at exactly an outage rate is the lower price, and a sure price is sure") {
    for (const double rate : {0.05, 0.1, 0.3, 0.7}) {
        CAPTURE(rate);
        std::vector<Unit> units{
            {.name = "base", .capacity_mw = 1200, .cost_per_mwh = 8, .outage_rate = rate}};
        for (std::size_t row = 1; row <= 200; ++row) {
            const auto number = static_cast<double>(row);
            units.push_back({.name = std::to_string(row),
                             .row = row,
                             .capacity_mw = 20 + 0.1 * number,
                             .cost_per_mwh = 40 + number,
                             .outage_rate = 1e-9});
        }
        const System system = system_with_load(units, {600, 1100, 1210});
        const Result production = BoundModel("production_cost", system)(
            {{"beta", 1 - rate}, {"hours", "1-2"}}, {"production_risk"});
        CHECK(number(production, "production_risk", "value_at_risk") == 8);
        const Result oligopoly = BoundModel("oligopoly", system)({{"beta", 1 - rate}}, {"hourly_price"});
        CHECK(number(oligopoly, "hourly_price", "value_at_risk", {{"bidding", "bertrand"}, {"hour", 1.0}}) ==
              8);
    }

    // The second unit is needed unless the first is up, which it is once in a thousand million hours.
    std::vector<Unit> units(200,
                            {.name = "dear", .capacity_mw = 100, .cost_per_mwh = 1000, .outage_rate = 0.1});
    units.front() = {.name = "cheap", .capacity_mw = 100, .outage_rate = 1 - 1e-9};
    const System system = system_with_load(units, {50});
    CHECK(number(BoundModel("oligopoly", system)({}, {"hourly_price"}), "hourly_price", "variance",
                 {{"bidding", "bertrand"}}) == within(1e-4, 1e-9 * 1000 * 1000));
}

TEST_CASE("a large fleet's result depends neither on what was computed before nor on the tables wanted") {
    const System system = large_system(3, 180);
    const auto all_at = [&](double outage_scale, bool with_tables) {
        std::vector<std::vector<std::optional<double>>> headlines;
        for (const auto& [model, table] : {std::pair{"adequacy", "adequacy_hourly"},
                                           {"pool", "pool_price_weights"},
                                           {"production_cost", "production_hourly_risk"},
                                           {"oligopoly", "hourly_price"}}) {
            headlines.push_back(
                BoundModel(model, system)({{"outage_scale", outage_scale}}, Texts(with_tables ? 1 : 0, table))
                    .headlines());
        }
        return headlines;
    };
    const auto first = all_at(1, false);
    CHECK(all_at(1, true) == first);
    for (const double outage_scale : {0.5, 0.6, 0.7, 0.8, 0.9}) CHECK(all_at(outage_scale, false) != first);
    CHECK(all_at(1, true) == first);
}

TEST_CASE("models that ask the same of a large fleet get one answer") {
    const System system = large_system(4, 180);
    const auto periods = periods_of(system.units, {0, 180});
    const std::vector<CapacityStep> steps(periods.size(), {large_step_mw, true, 1e5});
    const std::vector<Unit> copies = system.units;
    std::vector<double> loads_mw = system.loads[0].mean_mw;
    const auto first = LargeFleet(system.units, 0, periods, steps).stacks(loads_mw);
    CHECK(LargeFleet(copies, 0, periods, steps).stacks(loads_mw) == first);
    loads_mw.back() += 1;
    CHECK(LargeFleet(copies, 0, periods, steps).stacks(loads_mw) != first);
}

TEST_CASE("ERCOT's year gives what the full convolution on 0.1 MW does") {
    if (!data_path("ercot-2022")) return;
    const System system = ercot_with_repair_times(source_path("configs/ercot-2022/system.yaml"));
    const System full = for_full_convolution(system);
    BoundModel adequacy("adequacy", system);
    CHECK(figure(adequacy({}), "lole_h") == within(1e-9, 0.0781822386931));
    BoundModel convolving("adequacy", full);
    for (const double outage_scale : {0.2, 1.4}) {
        for (const double load_scale : {0.5, 0.9, 1.3}) {
            const std::vector<Setting> settings{{"outage_scale", outage_scale}, {"load_scale", load_scale}};
            const Result found = adequacy(settings);
            const Result truth = convolving(settings);
            for (const char* index : {"lole_h", "eens_mwh", "adequacy_lolf"}) {
                CAPTURE(outage_scale, load_scale, index);
                CHECK(figure(found, index) == within(1e-6, figure(truth, index)));
            }
        }
    }

    const Texts tables{"production_price", "unit_output"};
    BoundModel production("production_cost", system);
    for (const char* hours : {"2022-04-01..2022-04-10", "2022-07-08..2022-07-15"}) {
        const Result truth = production({{"hours", hours}, {"capacity_step_mw", 0.1}}, tables);
        const Result found = production({{"hours", hours}}, tables);
        CHECK(worst(numbers(found, tables[0], "price"), numbers(truth, tables[0], "price"), 1) < 1e-6);
        CHECK(worst(numbers(found, tables[1], "energy_mwh"), numbers(truth, tables[1], "energy_mwh"), 1) <
              1e-5);
    }
}
