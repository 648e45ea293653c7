#include <catch2/catch.hpp>
#include <numeric>

#include "numerics/bivariate_normal_cdf.hpp"
#include "numerics/normal.hpp"
#include "support/evaluate.hpp"
#include "support/program.hpp"
#include "support/reliability.hpp"

using namespace meritsweep;
using namespace meritsweep::test;

namespace {

Result adequacy(const System& system, const std::vector<Setting>& settings = {},
                const std::vector<std::string>& tables = {}) {
    return BoundModel("adequacy", system)(settings, tables);
}

System rts() {
    return load_system(source_path("configs/ieee-rts-79/system.yaml"));
}

Approx exactly(double value) {
    return Approx(value).epsilon(1e-10).margin(1e-12);
}

/// The indices of a small system, from every state of the fleet and every move between two of them.
class Enumeration {
public:
    explicit Enumeration(const System& system)
        : units_(system.units), loads_(system.loads.front().mean_mw), states_(every_fleet_state(units_)) {
        for (std::size_t hour = 0; hour < loads_.size(); ++hour) {
            lolp.push_back(0);
            for (const auto& state : states_) {
                if (!is_short(state, hour)) continue;
                lolp.back() += state.probability;
                eens_mwh += state.probability * (loads_[hour] - available_mw(state, hour));
                events += state.probability * (ways_in_at_start(state, hour) + ways_out_within(state, hour));
            }
        }
    }

    std::vector<double> lolp;
    double eens_mwh = 0;
    double events = 0;

private:
    double available_mw(const FleetState& state, std::size_t hour) const {
        double sum = 0;
        for (std::size_t i = 0; i < units_.size(); ++i)
            sum += units_[i].is_planned_out(hour) ? 0 : state.units[i].capacity_mw;
        return sum;
    }
    bool is_short(const FleetState& state, std::size_t hour) const {
        return available_mw(state, hour) < loads_[hour] - 1e-9;
    }

    double ways_in_at_start(const FleetState& now, std::size_t hour) const {
        double probability = 0;
        for (const auto& before : states_) {
            if (is_short(before, (hour + loads_.size() - 1) % loads_.size())) continue;
            double move = 1;
            for (std::size_t i = 0; i < units_.size(); ++i) {
                const bool same = before.units[i].capacity_mw == now.units[i].capacity_mw;
                move *= units_[i].mttr_h == 0 ? before.units[i].probability : same ? 1 : 0;
            }
            probability += move;
        }
        return probability;
    }

    /// In the steady state, shortfalls end through repairs as often as they begin through failures.
    double ways_out_within(const FleetState& now, std::size_t hour) const {
        double rate = 0;
        for (std::size_t i = 0; i < units_.size(); ++i) {
            if (units_[i].mttr_h == 0) continue;
            for (const auto& state : units_[i].states()) {
                FleetState next = now;
                next.units[i] = state;
                if (!is_short(next, hour))
                    rate += state.probability / (units_[i].mttr_h * units_[i].full_probability());
            }
        }
        return rate;
    }

    std::vector<Unit> units_;
    std::vector<double> loads_;
    std::vector<FleetState> states_;
};

}  // namespace

TEST_CASE("adequacy gives RTS-79's values to the printed digits") {
    const auto rows = read_csv(source_path("tests/validation/ieee-rts-79/indices.csv"));
    REQUIRE(rows.size() == 12);
    for (const auto& row : rows) {
        CAPTURE(row.at("case"), row.at("headline"), row.at("source"));
        const System system = load_system(source_path("configs/ieee-rts-79/" + row.at("system")));
        const Result result = adequacy(system, {{"load_scale", std::stod(row.at("peak_mw")) / 2850},
                                                {"load_uncertainty", std::stod(row.at("load_uncertainty"))}});
        CHECK(as_printed(figure(result, row.at("headline")), row.at("value")) == row.at("value"));
    }
}

TEST_CASE("the thesis's normal load exceeds its fleet for 0.125581 hours a day") {
    const System system = load_system(source_path("configs/ruibal-96/system.yaml"));
    const Result exact = adequacy(system);
    CHECK(as_printed(figure(exact, "lole_h"), "0.125581") == "0.125581");
    const Result expanded = adequacy(system, {{"method", "edgeworth"}});
    CHECK(figure(expanded, "lole_h") == Approx(figure(exact, "lole_h")).epsilon(0.001));
    CHECK(figure(expanded, "eens_mwh") == Approx(figure(exact, "eens_mwh")).epsilon(0.001));
    CHECK(!has_note(expanded, "below 0"));
}

TEST_CASE("Edgeworth warns where it gives no probabilities") {
    const System system =
        system_with_load({{.name = "only", .capacity_mw = 100, .outage_rate = 0.05}}, {50, 60, 70});
    const Result result = adequacy(system, {{"method", "edgeworth"}});
    CHECK(has_note(result, "below 0"));
    CHECK(figure(result, "lole_h") >= 0);
}

TEST_CASE("small fleets match the enumeration of every state and move") {
    for (std::uint64_t seed = 0; seed < 60; ++seed) {
        CAPTURE(seed);
        Random random(seed);
        auto units = assorted_units(random);
        for (auto& unit : units) {
            const std::size_t first = random.index(60);
            if (first < 30)
                unit.planned_outages = {{first, std::min<std::size_t>(30, first + 1 + random.index(12))}};
        }
        const System system = system_with_load(units, assorted_loads(random, 30, total_capacity_mw(units)));
        const Enumeration expected(system);
        const Result result = adequacy(system, {}, {"adequacy_hourly"});
        const auto lolp = numbers(result, "adequacy_hourly", "lolp");
        for (std::size_t hour = 0; hour < 30; ++hour) CHECK(lolp.at(hour) == exactly(expected.lolp[hour]));
        const auto& loads = system.loads.front().mean_mw;
        const auto peak_lolp = [&](long first, long end) {
            return expected.lolp[static_cast<std::size_t>(
                std::max_element(loads.begin() + first, loads.begin() + end) - loads.begin())];
        };
        CHECK(figure(result, "lole_h") ==
              exactly(std::accumulate(expected.lolp.begin(), expected.lolp.end(), 0.0)));
        CHECK(figure(result, "lole_days") == exactly(peak_lolp(0, 24) + peak_lolp(24, 30)));
        CHECK(figure(result, "eens_mwh") == exactly(expected.eens_mwh));
        CHECK(figure(result, "adequacy_lolf") == exactly(expected.events));
    }
}

TEST_CASE("shortfalls that a normal load begins match the sum over every level of capacity") {
    System system = rts();
    CapacityTable table(1);
    for (auto& unit : system.units) {
        unit.mttr_h = 1e15;  // So that none begins with a failure.
        table.add(unit.states());
    }
    for (const double correlation : {0.0, 0.9, 1.0}) {
        const std::vector<double> mean_mw{2400, 2700};
        const std::vector<double> sd_mw{250, 400};
        system.loads = {
            {.timeline = {.hours = 2}, .mean_mw = mean_mw, .sd_mw = sd_mw, .correlation = {correlation}}};
        double events = 0;
        auto capacity_mw = static_cast<double>(table.first_level());
        for (const double probability : table.probabilities()) {
            const double x = (capacity_mw - mean_mw[0]) / sd_mw[0];
            const double y = (capacity_mw++ - mean_mw[1]) / sd_mw[1];
            events +=
                probability * (normal_cdf(x) + normal_cdf(y) - 2 * both_normals_below(x, y, correlation));
        }
        CAPTURE(correlation);
        CHECK(figure(adequacy(system), "adequacy_lolf") == Approx(events).epsilon(1e-6));
    }
}

TEST_CASE("a lone unit is short once a cycle, for its repair time") {
    const System system = system_with_load(
        {{.name = "only", .capacity_mw = 100, .outage_rate = 0.1, .mttr_h = 50}}, std::vector(1000, 80.0));
    const Result result = adequacy(system);
    CHECK(figure(result, "adequacy_lolf") == exactly(1000.0 / (450 + 50)));
    CHECK(figure(result, "adequacy_lold_h") == exactly(50));
    const Result never_met = adequacy(system, {{"load_scale", 2.0}});
    CHECK(figure(never_met, "adequacy_lolf") == 0);
    CHECK(!test::headline(never_met, "adequacy_lold_h"));
}

TEST_CASE("cases that other adequacy tools got wrong") {
    const std::vector<Unit> fractional{{.name = "a", .capacity_mw = 500.9, .outage_rate = 0.1}};
    SECTION("a capacity is not rounded, and a tie is no loss") {
        const Result above = adequacy(system_with_load(fractional, {501}));
        CHECK(figure(above, "lole_h") == exactly(1));
        CHECK(figure(above, "eens_mwh") == exactly(50.19));
        CHECK(figure(adequacy(system_with_load(fractional, {500.9})), "lole_h") == exactly(0.1));
    }
    SECTION("a leap year has all its hours") {
        const Result result = adequacy(system_with_load(fractional, std::vector(8784, 400.0)));
        CHECK(figure(result, "lole_h") == exactly(878.4));
        CHECK(figure(result, "lole_days") == exactly(36.6));
    }
    SECTION("no load gives indices of 0") {
        const std::string method = GENERATE("exact", "edgeworth", "monte_carlo");
        const double net_mw = GENERATE(0.0, 1000.7 - 600.3 - 400.4);
        const Result result = adequacy(system_with_load(fractional, std::vector(48, net_mw)),
                                       {{"method", method}, {"samples", 10.0}});
        for (const Column& column : result.spec().headlines) {
            const bool is_index =
                !column.name.ends_with("_upper") && column.name != "adequacy_simulated_years";
            if (is_index) CHECK(test::headline(result, column.name).value_or(0) == 0);
        }
        CHECK(test::headline(result, "lole_h"));
    }
}

TEST_CASE("a tiny risk keeps its relative accuracy") {
    std::vector<Unit> units(40, {.name = "alike", .capacity_mw = 10, .outage_rate = 0.1, .mttr_h = 8});
    const Result result = adequacy(system_with_load(units, {5}));
    CHECK(figure(result, "lole_h") / 1e-40 == Approx(1).epsilon(1e-10));
    CHECK(figure(result, "adequacy_lold_h") == Approx(8.0 / 40).epsilon(1e-10));
}

TEST_CASE("hours count in the whole load") {
    const System system = rts();
    const Result whole = adequacy(system, {}, {"adequacy_hourly"});
    const Result first = adequacy(system, {{"hours", "1-4368"}});
    const Result second = adequacy(system, {{"hours", "4369-8736"}}, {"adequacy_hourly"});
    CHECK(number(second, "adequacy_hourly", "lolp", {{"hour", 8442.0}}) ==
          number(whole, "adequacy_hourly", "lolp", {{"hour", 8442.0}}));
    CHECK(figure(first, "lole_days") + figure(second, "lole_days") == exactly(figure(whole, "lole_days")));
}

TEST_CASE("capacity values and targets") {
    System system = rts();
    BoundModel model("adequacy", system);
    const double base_lole_h = figure(model({}), "lole_h");
    const auto lole_with_load = [](System changed, double extra_mw, const std::vector<Setting>& settings) {
        for (double& load : changed.loads.front().mean_mw) load += extra_mw;
        return figure(adequacy(changed, settings), "lole_h");
    };

    SECTION("capacity that never fails is worth its size, also where risk is a staircase") {
        const std::string index = GENERATE("lole_h", "lole_days", "eens_mwh");
        const std::vector<Setting> firm{
            {"added_firm_mw", 100.0}, {"elcc_of", "added"}, {"elcc_index", index}};
        CHECK(figure(model(firm), "adequacy_elcc_mw") == 100);
        CHECK(figure(model(firm), "adequacy_elcc_share") == exactly(1));
        const System flat =
            system_with_load({{.name = "a", .capacity_mw = 100, .outage_rate = 0.1}}, {60, 60});
        CHECK(figure(adequacy(flat, firm), "adequacy_elcc_mw") == 100);
        CHECK(figure(adequacy(flat, {{"elcc_of", "added"}}), "adequacy_elcc_mw") == 0);
    }
    SECTION("with the ELCC as extra load, an added unit restores the old risk") {
        std::vector<Setting> unit{
            {"added_unit_mw", 400.0}, {"added_unit_outage_rate", 0.12}, {"elcc_of", "added"}};
        const double elcc_mw = figure(model(unit), "adequacy_elcc_mw");
        unit.pop_back();
        CHECK(lole_with_load(system, elcc_mw - 0.01, unit) <= base_lole_h);
        CHECK(lole_with_load(system, elcc_mw + 1, unit) > base_lole_h);
        CHECK(elcc_mw < 400 * 0.88);
    }
    SECTION("a renewable series is valued whole, by column, or as an addition") {
        std::vector<double> night(8736);
        for (std::size_t hour = 0; hour < night.size(); ++hour) night[hour] = hour % 24 == 3 ? 80 : 0;
        system.plants = {
            {.column = "steady", .kind = PlantKind::wind, .forecast_mw = std::vector(8736, 50.0)},
            {.column = "night", .kind = PlantKind::wind, .forecast_mw = night}};
        const auto check_value = [&](const std::string& name, double added_mw, double elcc_mw,
                                     double rated_mw) {
            CAPTURE(name);
            const Result result = adequacy(system, {{"elcc_of", name},
                                                    {"added_wind_mw", added_mw},
                                                    {"wind_capacity_mw", 200.0},
                                                    {"elcc_index", "lole_days"}});
            CHECK(figure(result, "adequacy_elcc_mw") == elcc_mw);
            CHECK(figure(result, "adequacy_elcc_share") == exactly(elcc_mw / rated_mw));
        };
        check_value("steady", 0, 50, 50);
        check_value("night", 0, 0, 80);
        check_value("wind", 200, 100, 400);
        check_value("added", 100, 25, 100);
    }
    SECTION("the firm capacity just meets the target") {
        for (const double target_h : {2.4, 24.0}) {
            const double firm_mw = figure(model({{"target_lole_h", target_h}}), "adequacy_firm_capacity_mw");
            CHECK((firm_mw > 0) == (target_h < base_lole_h));
            CHECK(lole_with_load(system, -firm_mw, {}) <= target_h);
            CHECK(lole_with_load(system, -firm_mw + 0.001, {}) > target_h);
        }
        const double firm_mw = figure(model({{"target_lole_days", 0.1}}), "adequacy_firm_capacity_days_mw");
        CHECK(figure(model({{"added_firm_mw", firm_mw}}), "lole_days") <= 0.1);
        CHECK(figure(model({{"added_firm_mw", firm_mw - 0.001}}), "lole_days") > 0.1);
    }
    SECTION("what has no answer is said") {
        CHECK(has_note(model({{"target_lole_h", 9000.0}}), "any capacity meets it"));
        CHECK(has_note(model({{"elcc_of", "nuclear"}, {"load_scale", 4.0}}), "every hour is short"));
        CHECK_THROWS_WITH(model({{"elcc_of", "nucelar"}}), Catch::Contains("Did you mean nuclear?"));
        CHECK_THROWS_WITH(model({{"added_solar_mw", 1.0}}), Catch::Contains("no solar output"));
        CHECK_THROWS_WITH(model({{"added_battery_mw", 10.0}}), Catch::Contains("monte_carlo"));
    }
}

TEST_CASE("an adequacy result does not depend on what ran before") {
    const System system = rts();
    BoundModel model("adequacy", system);
    const std::vector<Setting> changes{
        {"load_scale", 1.1},     {"outage_scale", 2.0},     {"added_unit_mw", 50.0}, {"added_firm_mw", 50.0},
        {"method", "edgeworth"}, {"load_uncertainty", 0.1}, {"hours", "100-200"},    {"elcc_of", "U350"}};
    for (const auto& change : changes) {
        CAPTURE(change.name);
        const auto base = model({}).headlines();
        const auto changed = model({change}).headlines();
        CHECK(changed != base);
        CHECK(changed == adequacy(system, {change}).headlines());
    }
}

TEST_CASE("the bivariate normal matches its integral") {
    for (const double correlation : {-0.98, -0.3, 0.0, 0.9}) {
        for (const double x : {-2.0, 0.0, 0.7}) {
            for (const double y : {-1.0, 0.0, 3.0}) {
                double integral = 0;
                for (int i = 0; i < 10000; ++i) {
                    const double u = x - (i + 0.5) * 1e-3;
                    integral += 1e-3 * normal_pdf(u) *
                                normal_cdf((y - correlation * u) / std::sqrt(1 - correlation * correlation));
                }
                CAPTURE(correlation, x, y);
                CHECK(both_normals_below(x, y, correlation) == Approx(integral).epsilon(0).margin(1e-7));
            }
        }
    }
}
