#include <catch2/catch.hpp>

#include "support/evaluate.hpp"
#include "support/reliability.hpp"

using namespace meritsweep;
using namespace meritsweep::test;

namespace {

SharedSeries random_rates(Random& random, std::size_t hours, double most) {
    std::vector<double> rates(hours);
    for (double& rate : rates) rate = random.uniform(0, most);
    return shared_series(std::move(rates));
}

/// The fleet of one hour, written out by hand.
std::vector<Unit> fleet_in(std::vector<Unit> units, std::size_t hour) {
    for (Unit& unit : units) {
        if (!unit.outage_rates) continue;
        const double rate = (*unit.outage_rates)[hour];
        const double own = 1 - unit.full_probability();
        unit.outage_rate = own > 0 ? std::min(unit.outage_rate * rate / own, 1.0) : rate;
        for (auto& state : unit.derated_states) state.probability *= rate / own;
        unit.outage_rates = nullptr;
    }
    return units;
}

Result with_hours(const System& system, const std::string& method) {
    return BoundModel("adequacy", system)({{"method", method}}, {"adequacy_hourly"});
}

}  // namespace

TEST_CASE("with hourly outage rates, the exact risk is that of every state of each hour's fleet") {
    Random random(GENERATE(range<std::uint64_t>(0, 40)));
    std::vector<Unit> units = assorted_units(random);
    std::vector<double> rates = *random_rates(random, 8, 1);
    rates[2] = 0;
    rates[3] = rates[6] = 1;
    units[0].outage_rates = shared_series(rates);
    if (random.index(2) == 0) units[1].outage_rates = random_rates(random, 8, 0.5);
    if (random.index(2) == 0) units[0].availability = shared_series({1, 0.5, 1, 1, 0.25, 1, 1, 0});
    if (random.index(2) == 0) units[1].planned_outages = {{1, 4}};
    const std::vector<double> loads_mw = assorted_loads(random, 8, total_capacity_mw(units));

    const Result result = with_hours(system_with_load(units, loads_mw), "exact");
    const std::vector<double> found = numbers(result, "adequacy_hourly", "lolp");
    double eens_mwh = 0;
    for (std::size_t hour = 0; hour < loads_mw.size(); ++hour) {
        double lolp = 0;
        for (const FleetState& state : every_fleet_state(fleet_in(units, hour))) {
            double short_mw = loads_mw[hour];
            for (std::size_t i = 0; i < units.size(); ++i)
                short_mw -=
                    units[i].is_planned_out(hour) ? 0 : units[i].share_at(hour) * state.units[i].capacity_mw;
            lolp += short_mw > 1e-9 ? state.probability : 0;
            eens_mwh += state.probability * std::max(short_mw, 0.0);
        }
        CHECK(found[hour] == Approx(lolp).epsilon(1e-10).margin(1e-12));
    }
    CHECK(figure(result, "eens_mwh") == Approx(eens_mwh).epsilon(1e-10).margin(1e-9));
}

TEST_CASE("a large fleet with hourly rates has in each hour the risk of that hour's fleet alone") {
    const std::string method = GENERATE("exact", "edgeworth");
    const auto [count, hours] =
        GENERATE(table<std::size_t, std::size_t>({{60, 8}, {60, 60}, {300, 3}, {300, 30}, {900, 30}}));
    Random random(count);
    std::vector<double> rates = *random_rates(random, hours, 0.2);
    rates[0] = 0;
    if (count == 60) rates[1] = 1;
    const std::vector<SharedSeries> columns{shared_series(rates), random_rates(random, hours, 0.3), nullptr};
    std::vector<Unit> units;
    units.reserve(count);
    for (std::size_t i = 0; i < count; ++i) {
        units.push_back({.name = std::to_string(i),
                         .capacity_mw = static_cast<double>(200 + random.index(4000)) / 10,
                         .outage_rate = i % 2 == 0 ? 0.08 : 0,
                         .mttr_h = 40,
                         .outage_rates = columns[i % 3]});
    }
    std::vector<double> loads_mw(hours);
    for (double& mw : loads_mw) mw = random.uniform(0.8, 0.9) * total_capacity_mw(units);

    const System system = system_with_load(units, loads_mw);
    const std::vector<double> found = numbers(with_hours(system, method), "adequacy_hourly", "lolp");
    double lole_h = 0;
    for (std::size_t hour = 0; hour < hours; ++hour) {
        CAPTURE(method, count, hours, hour);
        const double alone =
            figure(with_hours(system_with_load(fleet_in(units, hour), {loads_mw[hour]}), method), "lole_h");
        CHECK(found[hour] == Approx(alone).epsilon(1e-6).margin(1e-200));
        lole_h += alone;
    }
    CHECK(figure(BoundModel("adequacy", system)({{"method", method}}), "lole_h") ==
          Approx(lole_h).epsilon(1e-6));
}

TEST_CASE("hourly rates give no exact frequency, unless they are the same in every hour") {
    std::vector<Unit> units(3, {.name = "a", .capacity_mw = 10, .outage_rate = 0.25, .mttr_h = 5});
    const auto frequency = [&] {
        const System system = system_with_load(units, {15, 25});
        return numbers(BoundModel("adequacy", system)({}, {"adequacy"}), "adequacy", "lolf").front();
    };
    const double own = frequency();
    units[0].outage_rate = 0.1;
    units[0].outage_rates = shared_series({0.25, 0.25});
    CHECK(frequency() == own);
    units[0].outage_rates = shared_series({0.25, 0.5});
    CHECK(std::isnan(frequency()));
}
