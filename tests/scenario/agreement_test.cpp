// Where their assumptions meet, the models must agree with each other and with every outage state counted
// out.
#include <catch2/catch.hpp>

#include <numeric>

#include "numerics/random.hpp"
#include "scenario/market_files.hpp"

using namespace meritsweep;
using namespace meritsweep::test;

namespace {

constexpr std::size_t hours = 8;

/// Hourly fuel and CO₂ prices, availability, must-run output and maintenance, on a known load.
System changing_market(std::uint64_t seed, bool with_outages, bool with_must_run) {
    Random random(seed);
    const auto series = [&](const std::vector<double>& levels) {
        std::vector<double> values(hours);
        for (double& value : values) value = levels[random.index(levels.size())];
        return shared_series(values);
    };
    System system;
    system.backstop.price = 900;
    system.fuels = {{"gas", series({2, 5, 9})}};
    system.co2_price = series({0, 30});
    for (std::size_t row = 0, count = 2 + random.index(4); row < count; ++row) {
        Unit unit{.name = "U" + std::to_string(row),
                  .row = row,
                  .capacity_mw = 20 * static_cast<double>(1 + random.index(6)),
                  .cost_per_mwh = random.uniform(1, 60)};
        if (with_outages) unit.outage_rate = random.uniform(0, 0.3);
        if (with_outages) unit.mttr_h = 5;
        if (random.index(2) == 0) unit.fuel = "gas";
        if (!unit.fuel.empty()) unit.heat_rate = random.uniform(6, 11);
        unit.co2_t_per_mwh = random.uniform();
        if (random.index(2) == 0) unit.availability = series({0, 0.5, 0.75, 1});
        if (random.index(4) == 0) unit.planned_outages = {{2, 5}};
        if (random.index(2) == 0 && with_must_run) unit.must_run = series({0, 5, 10});
        system.units.push_back(unit);
    }
    Load load{.timeline = {.hours = hours}};
    for (std::size_t hour = 0; hour < hours; ++hour)
        load.mean_mw.push_back(
            random.uniform(with_outages ? 1 : 51, 51 + 0.7 * total_capacity_mw(system.units)));
    system.loads = {load};
    return system;
}

std::vector<double> bertrand_prices(const System& system) {
    return numbers(BoundModel("oligopoly", system)({{"samples", 10.0}}, {"hourly_price"}), "hourly_price",
                   "mean", {{"bidding", "bertrand"}});
}

std::vector<double> production_prices(const System& system) {
    return numbers(BoundModel("production_cost", system)({}, {"production_price"}), "production_price",
                   "price");
}

}  // namespace

TEST_CASE("the Bertrand mean is production_cost's price in every hour, and Cournot's is no lower") {
    for (std::uint64_t seed = 0; seed < 100; ++seed) {
        CAPTURE(seed);
        const System system = changing_market(seed, true, true);
        const auto competitive = production_prices(system);
        CHECK_THAT(bertrand_prices(system), Catch::Approx(competitive).epsilon(1e-9).margin(1e-9));
        const Result result = BoundModel("oligopoly", system)({{"samples", 10.0}}, {"hourly_price"});
        for (const char* bidding : {"cournot", "sfe"}) {
            const auto prices = numbers(result, "hourly_price", "mean", {{"bidding", bidding}});
            for (std::size_t hour = 0; hour < hours; ++hour) CHECK(prices[hour] >= competitive[hour] - 1e-9);
        }
    }
}

TEST_CASE("on ERCOT in August, when gas was dear, Cournot's price is above the competitive one") {
    if (!data_path("ercot-2022")) return;
    const System system = load_system(source_path("configs/ercot-2022/system.yaml"));
    const Setting days{"hours", "2022-08-15..2022-08-16"};
    const auto competitive =
        numbers(BoundModel("production_cost", system)({days, {"scarcity_scale", 0.0}}, {"production_price"}),
                "production_price", "price");
    const Result result = BoundModel("oligopoly", system)({days, {"samples", 10.0}}, {"hourly_price"});
    CHECK_THAT(numbers(result, "hourly_price", "mean", {{"bidding", "bertrand"}}),
               Catch::Approx(competitive).epsilon(1e-7));
    CHECK(std::ranges::equal(numbers(result, "hourly_price", "mean", {{"bidding", "cournot"}}), competitive,
                             std::greater()));
}

TEST_CASE("without outages, start costs or a network, three ways of dispatching cost and charge the same") {
    for (std::uint64_t seed = 0; seed < 40; ++seed) {
        CAPTURE(seed);
        const System system = changing_market(seed, false, true);
        const Result production = BoundModel("production_cost", system)({});
        const Result zonal = BoundModel("zonal", system)({}, {"zonal_price"});
        const Result day_ahead = BoundModel("two_settlement", system)(
            {{"days", 1.0}, {"scenarios", 0.0}, {"strategy", "forecast"}, {"mip_gap", 0.0}},
            {"day_ahead_price"});
        const double cost = headline(production, "production_total_cost").value_or(0);
        CHECK(headline(zonal, "zonal_cost") == Approx(cost).epsilon(1e-7));
        CHECK(headline(day_ahead, "day_ahead_cost") == Approx(cost).epsilon(1e-7));
        CHECK_THAT(numbers(zonal, "zonal_price", "price"),
                   Catch::Approx(production_prices(system)).margin(1e-3));
        CHECK_THAT(numbers(day_ahead, "day_ahead_price", "price"),
                   Catch::Approx(production_prices(system)).margin(1e-3));
    }
}

TEST_CASE(
    "a commitment keeps to each hour's availability, maintenance and must-run output, whatever its ramps") {
    for (std::uint64_t seed = 0; seed < 200; ++seed) {
        CAPTURE(seed);
        System system = changing_market(seed, false, true);
        for (Unit& unit : system.units) {
            if (unit.must_run && seed % 2 == 0)
                unit.must_run =
                    shared_series({0, 0, 0.8 * unit.capacity_mw, 0, 5, 0.7 * unit.capacity_mw, 0, 0});
        }
        for (double& mw : system.loads[0].mean_mw) mw += total_capacity_mw(system.units);
        system.units.push_back(
            {.name = "spare", .row = system.units.size(), .capacity_mw = 2000, .cost_per_mwh = 45});
        Random random = Random(seed).of("operation");
        for (Unit& unit : std::span(system.units).first(system.units.size() - 1)) {
            Operation operation{.min_mw = unit.capacity_mw * random.uniform(0, 0.6),
                                .max_mw = unit.capacity_mw,
                                .ramp_mw_per_h = unit.capacity_mw * random.uniform(0.1, 1),
                                .min_up_h = 1 + static_cast<int>(random.index(5)),
                                .min_down_h = 1 + static_cast<int>(random.index(4)),
                                .start_costs = {{0, random.uniform(0, 300)}}};
            operation.own_min_mw = operation.min_mw;
            set_usual_flexibility(operation);
            operation.initial = {.on = random.index(2) == 0, .hours = 1 + static_cast<int>(random.index(4))};
            unit.operation = std::make_shared<const Operation>(operation);
        }
        // The model's own audit fails the point if any other limit is broken.
        const Result result = BoundModel("two_settlement", system)(
            {{"days", 1.0}, {"scenarios", 1.0}}, {"day_ahead_schedule", "real_time_schedule"});
        for (const char* table : {"day_ahead_schedule", "real_time_schedule"}) {
            for (const Unit& unit : std::span(system.units).first(system.units.size() - 1)) {
                const auto output_mw = numbers(result, table, "output_mw", {{"unit", unit.name}});
                for (std::size_t hour = 0; hour < hours; ++hour) {
                    CAPTURE(table, unit.name, hour);
                    const double most_mw =
                        unit.is_planned_out(hour) ? 0 : unit.capacity_mw * unit.share_at(hour);
                    CHECK(output_mw.at(hour) <= most_mw + 1e-6);
                    const double change_mw = hour > 0 && output_mw[hour] > 0 && output_mw[hour - 1] > 0
                                                 ? output_mw[hour] - output_mw[hour - 1]
                                                 : 0;
                    if (change_mw > unit.operation->ramp_mw_per_h + 1e-4)
                        CHECK(output_mw[hour] == Approx(std::min(unit.must_run_at(hour), most_mw)));
                    if (change_mw < -unit.operation->ramp_mw_per_h - 1e-4)
                        CHECK(output_mw[hour] == Approx(most_mw));
                    if (most_mw >= unit.operation->min_mw)
                        CHECK(output_mw.at(hour) >= std::min(unit.must_run_at(hour), most_mw) - 1e-6);
                }
            }
        }
    }
}

TEST_CASE(
    "with changing availability, adequacy counts what every outage state gives, exactly and by simulation") {
    for (std::uint64_t seed = 0; seed < 40; ++seed) {
        CAPTURE(seed);
        const System system = changing_market(seed, true, false);
        double lole_h = 0;
        double eens_mwh = 0;
        for (std::size_t hour = 0; hour < hours; ++hour) {
            for (std::size_t up = 0; up < 1U << system.units.size(); ++up) {
                double probability = 1;
                double short_mw = system.loads[0].mean_mw[hour];
                for (const Unit& unit : system.units) {
                    const bool is_up = (up >> unit.row & 1U) != 0;
                    probability *= is_up ? 1 - unit.outage_rate : unit.outage_rate;
                    if (is_up && !unit.is_planned_out(hour))
                        short_mw -= unit.capacity_mw * (unit.availability ? unit.availability->at(hour) : 1);
                }
                lole_h += short_mw > 0 ? probability : 0;
                eens_mwh += probability * std::max(short_mw, 0.0);
            }
        }
        BoundModel adequacy("adequacy", system);
        const Result exact = adequacy({});
        CHECK(headline(exact, "lole_h") == Approx(lole_h).epsilon(1e-10));
        CHECK(headline(exact, "eens_mwh") == Approx(eens_mwh).epsilon(1e-10));
        CHECK(headline(BoundModel("production_cost", system)({}), "production_unserved_mwh") ==
              Approx(eens_mwh).epsilon(1e-7));
        const Result simulated = adequacy({{"method", "monte_carlo"}, {"samples", 5000.0}}, {"adequacy"});
        CHECK(number(simulated, "adequacy", "lole_h") ==
              Approx(lole_h).margin(4 * number(simulated, "adequacy", "lole_h_se")));
        CHECK(number(simulated, "adequacy", "eens_mwh") ==
              Approx(eens_mwh).margin(4 * number(simulated, "adequacy", "eens_mwh_se")));
    }
}

TEST_CASE("a window over changing merit orders has the variance that independent hours add up to") {
    for (std::uint64_t seed = 0; seed < 10; ++seed) {
        CAPTURE(seed);
        System system = changing_market(seed, true, true);
        for (Unit& unit : system.units) unit.mttr_h = 0;
        const Result result =
            BoundModel("oligopoly", system)({{"samples", 100000.0}}, {"hourly_price", "average_price"});
        const auto variances = numbers(result, "hourly_price", "variance", {{"bidding", "cournot"}});
        const auto& load_mw = system.loads[0].mean_mw;
        double variance = 0;
        for (std::size_t hour = 0; hour < hours; ++hour)
            variance +=
                std::pow(load_mw[hour] / std::reduce(load_mw.begin(), load_mw.end()), 2) * variances[hour];
        CHECK(headline(result, "cournot_variance") == Approx(variance).epsilon(0.03));
    }
}

TEST_CASE("a pool over changing hours is the mean of its single hours") {
    for (std::uint64_t seed = 0; seed < 40; ++seed) {
        CAPTURE(seed);
        System system = changing_market(seed, true, false);
        for (Unit& unit : system.units) {
            if (seed % 2 == 0) unit.availability = nullptr;
        }
        double price = 0;
        double lole = 0;
        double lole_selected = 0;
        for (std::size_t hour = 0; hour < hours; ++hour) {
            System fixed;
            fixed.loads = {{.timeline = {.hours = 1}, .mean_mw = {system.loads[0].mean_mw[hour]}}};
            for (const Unit& unit : system.units) {
                fixed.units.push_back(
                    {.name = unit.name,
                     .row = unit.row,
                     .capacity_mw = unit.is_planned_out(hour) ? 0 : unit.capacity_mw * unit.share_at(hour),
                     .cost_per_mwh = unit.cost_per_mwh + unit.heat_rate * system.fuels[0].price->at(hour) +
                                     unit.co2_t_per_mwh * system.co2_price->at(hour),
                     .outage_rate = unit.outage_rate});
            }
            const Result single = BoundModel("pool", fixed)({{"hhi", 0.1}});
            price += headline(single, "pool_price").value_or(0) / hours;
            lole += headline(single, "pool_lole_all").value_or(0);
            lole_selected += headline(single, "pool_lole_selected").value_or(0);
        }
        const Result whole = BoundModel("pool", system)({{"hhi", 0.1}});
        CHECK(headline(whole, "pool_price") == Approx(price).epsilon(1e-10));
        CHECK(headline(whole, "pool_lole_all") == Approx(lole).epsilon(1e-10));
        CHECK(headline(whole, "pool_lole_selected") == Approx(lole_selected).epsilon(1e-10));
    }
}
