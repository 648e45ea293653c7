#include <catch2/catch.hpp>
#include <map>
#include <numeric>

#include "support/evaluate.hpp"
#include "support/program.hpp"
#include "support/reliability.hpp"

using namespace meritsweep;
using namespace meritsweep::test;

namespace {

const System& paper_system() {
    static const System system = load_system(source_path("configs/ieee-rts-79/pool.yaml"));
    return system;
}

/// The paper's study A, and more settings.
std::vector<Setting> study_a(const std::vector<Setting>& more) {
    std::vector<Setting> settings{{"ownership", "unit"}, {"periods", "daily_peak"}, {"hours", "4369-8736"}};
    settings.insert(settings.end(), more.begin(), more.end());
    return settings;
}

struct Holding {
    double capacity_mw = 0;
    double cost_per_hour = 0;
};

/// Equations 3 and 5 as printed, for some of the units and three equal firms under `symmetric`.
std::pair<double, double> hhi_and_mean_cost(const std::vector<Unit>& units, const std::string& ownership) {
    std::map<std::string, Holding> firms;
    double inflexible_mw = 0;
    for (const auto& unit : units) {
        std::vector<std::string> owners{ownership == "unit"    ? unit.name
                                        : ownership == "owner" ? unit.owner
                                                               : unit.technology};
        if (ownership == "symmetric") owners = {"a", "b", "c"};
        if (!unit.flexible) {
            inflexible_mw += unit.capacity_mw;
            continue;
        }
        for (const auto& owner : owners) {
            firms[owner].capacity_mw += unit.capacity_mw / static_cast<double>(owners.size());
            firms[owner].cost_per_hour +=
                unit.capacity_mw / static_cast<double>(owners.size()) * unit.cost_per_mwh;
        }
    }
    double hhi = 0;
    double cost = firms.empty() ? units.back().cost_per_mwh : 0;
    for (const auto& [name, firm] : firms) {
        const double share = firm.capacity_mw / total_capacity_mw(units);
        const double weight =
            share + inflexible_mw / total_capacity_mw(units) / static_cast<double>(firms.size());
        hhi += share * weight;
        cost += weight * firm.cost_per_hour / firm.capacity_mw;
    }
    return {hhi, cost};
}

double probability_short(const std::vector<Unit>& units, double quantity_mw) {
    double probability = 0;
    for (const auto& state : every_fleet_state(units)) {
        double available_mw = 0;
        for (const auto& unit : state.units) available_mw += unit.capacity_mw;
        if (available_mw < quantity_mw - 1e-9) probability += state.probability;
    }
    return probability;
}

}  // namespace

TEST_CASE("pool gives study A's values on RTS-79") {
    BoundModel pool("pool", paper_system());
    const auto rows = read_csv(source_path("tests/validation/haroonabadi-pool/study-a.csv"));
    REQUIRE(rows.size() == 8);
    for (const auto& row : rows) {
        CAPTURE(row.at("elasticity"), row.at("headline"));
        const Result result = pool(study_a({{"elasticity", std::stod(row.at("elasticity"))}}));
        CHECK(as_printed(figure(result, row.at("headline")), row.at("value")) == row.at("value"));
    }
    CHECK(as_printed(figure(pool(study_a({{"ownership", "technology"}})), "pool_hhi"), "0.2741") == "0.2741");
}

TEST_CASE("pool matches the definition, over every outage state of small fleets") {
    const std::string ownership = GENERATE("symmetric", "unit", "technology", "owner");
    for (std::uint64_t seed = 0; seed < 40; ++seed) {
        CAPTURE(ownership, seed);
        Random random(seed);
        const auto units = assorted_units(random);
        const auto loads = assorted_loads(random, 20, total_capacity_mw(units));
        const double elasticity = 1.5;
        auto merit = units;
        std::ranges::stable_sort(merit, {}, &Unit::cost_per_mwh);
        double cost = 0;
        double lole_selected = 0;
        double lole_all = 0;
        for (const double load : loads) {
            if (load <= 0) continue;
            double quantity = 0;
            double cumulative = 0;
            for (const auto& unit : merit) {
                cumulative += unit.capacity_mw;
                quantity = std::max(quantity, std::min(cumulative, load - elasticity * unit.cost_per_mwh));
            }
            std::vector<Unit> selected{merit.front()};
            while (total_capacity_mw(selected) < quantity - 1e-9) selected.push_back(merit[selected.size()]);
            cost += hhi_and_mean_cost(selected, ownership).second / 20;
            lole_selected += probability_short(selected, quantity);
            lole_all += probability_short(merit, quantity);
        }
        const double hhi = hhi_and_mean_cost(merit, ownership).first;

        const System system = system_with_load(units, loads);
        const Result result = BoundModel("pool", system)(
            {{"ownership", ownership}, {"firms", 3.0}, {"elasticity", elasticity}}, {"pool_price_weights"});
        const auto near = [](double value) { return Approx(value).epsilon(1e-11).margin(1e-13); };
        CHECK(figure(result, "pool_hhi") == near(hhi));
        CHECK(figure(result, "pool_price") == near(cost / (1 - hhi / elasticity)));
        CHECK(figure(result, "pool_lole_selected") == near(lole_selected));
        CHECK(figure(result, "pool_lole_all") == near(lole_all));

        const auto weights = numbers(result, "pool_price_weights", "weight");
        const auto costs = numbers(result, "pool_price_weights", "marginal_cost");
        double price = 0;
        for (std::size_t n = 0; n < weights.size(); ++n) price += weights[n] > 0 ? weights[n] * costs[n] : 0;
        CHECK(price == near(figure(result, "pool_price")));
    }
}

TEST_CASE("a firm's price weight is the derivative of the price by its cost") {
    BoundModel pool("pool", paper_system());
    // Daily peaks do not select the combustion turbines, and every one of them selects all the coal.
    const std::vector<Setting> merged = study_a({{"ownership", "technology"}, {"elasticity", 0.5}});
    const Result result = pool(merged, {"pool_price_weights"});
    System dearer = paper_system();
    for (auto& unit : dearer.units) unit.cost_per_mwh += unit.technology == "coal" ? 1e-6 : 0;
    const double rise =
        figure(BoundModel("pool", dearer)(merged), "pool_price") - figure(result, "pool_price");
    CHECK(number(result, "pool_price_weights", "weight", {{"firm", "coal"}}) ==
          Approx(rise / 1e-6).epsilon(1e-6));
    const auto weights = numbers(result, "pool_price_weights", "weight");
    CHECK(std::accumulate(weights.begin(), weights.end(), 0.0) ==
          Approx(1 / (1 - figure(result, "pool_lerner"))));
}

TEST_CASE("the paper's simulation agrees with the exact result within its standard error") {
    BoundModel pool("pool", paper_system());
    const Result exact = pool(study_a({}));
    for (const std::string headline : {"pool_price", "pool_lole_selected", "pool_lole_all"}) {
        // The squared errors, in standard errors, of 30 seeds: chi-squared, so 11 to 60 for all but 1 in 500.
        double squares = 0;
        for (int seed = 0; seed < 30; ++seed) {
            const Result drawn =
                pool(study_a({{"method", "monte_carlo"}, {"samples", 10000.0}, {"seed", 1.0 * seed}}));
            squares += std::pow(
                (figure(drawn, headline) - figure(exact, headline)) / figure(drawn, headline + "_se"), 2);
        }
        CAPTURE(headline, squares);
        CHECK((squares > 11 && squares < 60));
    }
}

TEST_CASE("there is no pool price once HHI reaches the elasticity") {
    const System system = load_system(source_path("configs/ruibal-96/system.yaml"));
    BoundModel pool("pool", system);
    const Result tie = pool({{"firms", 5.0}, {"elasticity", 0.2}}, {"pool"});
    CHECK(tie.status == Status::no_equilibrium);
    CHECK(!test::headline(tie, "pool_price"));
    CHECK(std::isnan(number(tie, "pool", "price", {{"status", "no_equilibrium"}})));
    CHECK(figure(tie, "pool_lole_selected") > 0);
    CHECK(pool({{"firms", 6.0}, {"elasticity", 0.2}}).status == Status::ok);
    CHECK(figure(pool({{"firms", 2.0}, {"hhi", 0.15}}), "pool_price") ==
          Approx(2 * figure(pool({{"hhi", 0.0}}), "pool_price")));
    CHECK_THROWS_WITH(pool({{"ownership", "owner"}}), Catch::Contains("Add the column owner"));
}

TEST_CASE("a pool result does not depend on what ran before") {
    BoundModel pool("pool", paper_system());
    const std::vector<Setting> changes{{"elasticity", 0.4},      {"ownership", "technology"},
                                       {"load_scale", 0.9},      {"periods", "hourly"},
                                       {"outage_scale", 2.0},    {"hhi", 0.1},
                                       {"method", "monte_carlo"}};
    for (const auto& change : changes) {
        CAPTURE(change.name);
        const auto base = pool(study_a({})).headlines();
        const auto changed = pool(study_a({change})).headlines();
        CHECK(changed != base);
        CHECK(changed == BoundModel("pool", paper_system())(study_a({change})).headlines());
    }
}

TEST_CASE("pool handles no load, empty units, and a clearing that meets a capacity off the step") {
    const std::vector<Unit> units{
        {.name = "cheap", .capacity_mw = 100.00004, .cost_per_mwh = 10, .outage_rate = 0.1},
        {.name = "empty", .cost_per_mwh = 20},
        {.name = "dear", .capacity_mw = 50, .cost_per_mwh = 100, .outage_rate = 0.2}};
    const System idle = system_with_load(units, {0, -5, 1000.7 - 600.3 - 400.4});
    const Result nothing = BoundModel("pool", idle)({});
    CHECK(figure(nothing, "pool_price") == 0);
    CHECK(figure(nothing, "pool_lole_selected") == 0);

    // Buyers want 117 MW at the cheap unit's cost and 90 at the dear one's, so exactly the first clears.
    const System between = system_with_load(units, {120});
    CHECK(figure(BoundModel("pool", between)({}), "pool_lole_selected") == Approx(0.1).epsilon(1e-12));
}
