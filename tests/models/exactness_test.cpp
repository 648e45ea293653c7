// Method exact in every model of one node, on fleets that no one step holds. All numbers are synthetic.
#include <algorithm>
#include <boost/math/distributions/binomial.hpp>
#include <catch2/catch.hpp>
#include <cmath>
#include <numeric>

#include "support/enumeration.hpp"
#include "support/evaluate.hpp"
#include "support/reliability.hpp"

using namespace meritsweep;
using namespace meritsweep::test;

namespace {

std::vector<double> bertrand_means(const Result& result) {
    return numbers(result, "hourly_price", "mean", {{"bidding", "bertrand"}});
}

/// The share that a note gives in "... 1e-06 of LOLE".
double stated_error(const Result& result, const std::string& of) {
    for (const std::string& note : result.notes()) {
        const std::size_t end = note.find(" of " + of);
        if (end != std::string::npos) return std::stod(note.substr(note.rfind(' ', end - 1)));
    }
    FAIL("No note gives the error of " + of);
    return 0;
}

TEST_CASE("a placeholder of 1e9 MW moves no price") {
    System system =
        system_with_load({{.name = "a", .capacity_mw = 100, .cost_per_mwh = 10, .outage_rate = 0.1},
                          {.name = "b", .row = 1, .capacity_mw = 50, .cost_per_mwh = 20, .outage_rate = 0.1},
                          {.name = "shedding", .row = 2, .capacity_mw = 1e9, .cost_per_mwh = 500}},
                         {90, 120, 170});
    const std::vector prices{59.0, 111.2, 500.0};
    const auto right = Catch::Approx(prices).epsilon(1e-12);
    CHECK_THAT(
        numbers(BoundModel("production_cost", system)({}, {"production_price"}), "production_price", "price"),
        right);
    CHECK_THAT(bertrand_means(BoundModel("oligopoly", system)({}, {"hourly_price"})), right);

    system.units[2].outage_rate = 0.5;
    CHECK(figure(BoundModel("adequacy", system)({}), "lole_h") ==
          Approx(0.5 * (0.1 + 0.19 + 1)).epsilon(1e-12));
    const Result pool = BoundModel("pool", system)({{"elasticity", 1e-9}, {"hhi", 0.0}});
    CHECK(figure(pool, "pool_lole_all") == Approx(0.5 * (0.1 + 0.19 + 1)).epsilon(1e-12));
}

TEST_CASE("awkward sizes, scales and chosen hours give what enumeration does, in each model") {
    for (std::uint64_t seed = 0; seed < 200; ++seed) {
        CAPTURE(seed);
        const bool is_normal = seed % 4 == 0;
        System system = with_awkward_sizes(random_system(seed, is_normal, false), seed);
        // A scale would also move a series of must-run output.
        for (Unit& unit : system.units) unit.must_run = nullptr;
        Random random = Random(seed).of("scales");
        const double scale = seed % 3 == 0 ? 1 : random.uniform(0.8, 1.4);
        System scaled = system;
        for (Unit& unit : scaled.units) {
            unit.capacity_mw *= scale;
            unit.must_run_mw *= scale;
            for (auto& state : unit.derated_states) state.capacity_mw *= scale;
        }
        const Enumerated truth = enumerate(scaled, false);
        const Setting by_scale{"capacity_scale", scale};

        BoundModel adequacy("adequacy", system);
        const Result whole = adequacy({by_scale});
        CHECK(figure(whole, "lole_h") == Approx(truth.lole_h).epsilon(1e-7).margin(1e-12));
        CHECK(figure(whole, "eens_mwh") == Approx(truth.unserved_mwh).epsilon(1e-7).margin(1e-11));
        CHECK(figure(adequacy({by_scale, {"hours", "1-2"}}), "lole_h") +
                  figure(adequacy({by_scale, {"hours", "3-6"}}), "lole_h") ==
              Approx(truth.lole_h).epsilon(1e-7).margin(1e-12));

        const Setting later{"hours", "2-6"};
        const std::vector prices(truth.price.begin() + 1, truth.price.end());
        const auto right = Catch::Approx(prices).epsilon(1e-7).margin(1e-7);
        const Result production =
            BoundModel("production_cost", system)({by_scale, later}, {"production_price"});
        CHECK_THAT(numbers(production, "production_price", "price"), right);
        if (is_normal) continue;
        const Result oligopoly =
            BoundModel("oligopoly", system)({by_scale, later, {"samples", 10.0}}, {"hourly_price"});
        CHECK_THAT(bertrand_means(oligopoly), right);

        // The pool clears no more than the units offer.
        std::ranges::fill(scaled.plants[0].forecast_mw, 0);
        for (std::size_t hour = 0; hour < truth.price.size(); ++hour) {
            double offered_mw = 0;
            for (const Unit& unit : scaled.units)
                offered_mw += unit.is_planned_out(hour) ? 0 : unit.capacity_mw * unit.share_at(hour);
            scaled.loads[0].mean_mw[hour] =
                std::min(1.0137 * scaled.loads[0].mean_mw[hour], 0.9137 * offered_mw);
        }
        const Result pool = BoundModel("pool", scaled)({{"elasticity", 1e-12}, {"hhi", 0.0}});
        CHECK(figure(pool, "pool_lole_all") ==
              Approx(enumerate(scaled, false).lole_h).epsilon(1e-7).margin(1e-12));
    }
}

TEST_CASE("a maintenance plan with hundreds of periods coarsens nothing") {
    constexpr std::size_t hours = 2000;
    Random random(7);
    std::vector<Unit> units;
    for (std::size_t row = 0; row < 150; ++row) {
        const std::size_t first = random.index(hours - 168);
        units.push_back({.name = std::to_string(row),
                         .row = row,
                         .capacity_mw = static_cast<double>(5 + random.index(4000)) / 10,
                         .outage_rate = 0.1,
                         .planned_outages = {{first, first + 168}}});
    }
    std::vector<double> load_mw(hours);
    for (double& mw : load_mw) mw = random.uniform(0.6, 0.75) * total_capacity_mw(units);
    const System system = system_with_load(units, load_mw);
    const Result result = BoundModel("adequacy", system)({}, {"adequacy_hourly"});
    CHECK_FALSE(has_note(result, "steps"));

    const auto lolps = numbers(result, "adequacy_hourly", "lolp");
    for (std::size_t hour = 3; hour < hours; hour += 397) {
        std::vector<double> chances(static_cast<std::size_t>(std::ceil(10 * load_mw[hour])));
        chances[0] = 1;
        for (const Unit& unit : units) {
            const auto tenths = static_cast<std::size_t>(std::lround(10 * unit.capacity_mw));
            for (std::size_t i = chances.size(); !unit.is_planned_out(hour) && i-- > 0;)
                chances[i] = 0.1 * chances[i] + (i >= tenths ? 0.9 * chances[i - tenths] : 0);
        }
        CHECK(lolps[hour] / std::reduce(chances.begin(), chances.end()) == Approx(1).epsilon(1e-9));
    }
}

/// Five kinds of unit, too many sums for a list, and few enough to count out.
struct FiveKinds {
    static constexpr int each = 20;
    static constexpr double outage_rate = 0.12;
    std::vector<double> sizes_mw;
    std::vector<double> chances;  ///< Of each number of one kind being available.
    std::vector<Unit> units;

    explicit FiveKinds(Random& random) {
        for (int up = 0; up <= each; ++up)
            chances.push_back(pdf(boost::math::binomial(each, 1 - outage_rate), up));
        for (std::size_t kind = 0; kind < 5; ++kind) {
            sizes_mw.push_back(random.uniform(20, 400));
            for (std::size_t copy = 0; copy < each; ++copy)
                units.push_back({.name = std::to_string(kind),
                                 .row = kind,
                                 .copy = copy,
                                 .capacity_mw = sizes_mw.back(),
                                 .cost_per_mwh = 10 * static_cast<double>(kind + 1),
                                 .outage_rate = outage_rate});
        }
    }

    /// The probability that the first `kinds` fall short of the load, and the mean shortfall.
    std::pair<double, double> short_of(double load_mw, std::size_t kinds = 5) const {
        if (load_mw <= 0) return {0, 0};
        if (kinds == 0) return {1, load_mw};
        std::pair<double, double> sum;
        for (std::size_t up = 0; up <= each; ++up) {
            const auto [chance, mw] =
                short_of(load_mw - static_cast<double>(up) * sizes_mw[kinds - 1], kinds - 1);
            sum = {sum.first + chances[up] * chance, sum.second + chances[up] * mw};
        }
        return sum;
    }
};

TEST_CASE("where no exact table can be afforded, the error is within the note's estimate") {
    for (std::uint64_t seed = 0; seed < 3; ++seed) {
        CAPTURE(seed);
        Random random(seed);
        const FiveKinds fleet(random);
        std::vector<double> load_mw(12);
        for (double& mw : load_mw) mw = random.uniform(0.7, 0.85) * total_capacity_mw(fleet.units);
        const System system = system_with_load(fleet.units, load_mw);
        double lole_h = 0;
        double unserved_mwh = 0;
        double price = 0;
        for (const double mw : load_mw) {
            const auto [chance, short_mw] = fleet.short_of(mw);
            lole_h += chance;
            unserved_mwh += short_mw;
            price += chance * (system.backstop.price - 50) / 12;
            for (std::size_t kinds = 0; kinds < 5; ++kinds)
                price += 10 * fleet.short_of(mw, kinds).first / 12;
        }
        const auto check = [](const Result& result, const char* headline, double truth, const char* named) {
            CAPTURE(headline);
            CHECK(std::abs(figure(result, headline) / truth - 1) <= stated_error(result, named));
            CHECK(stated_error(result, named) <= 0.01);
        };
        const Result adequacy = BoundModel("adequacy", system)({});
        check(adequacy, "lole_h", lole_h, "LOLE");
        check(adequacy, "eens_mwh", unserved_mwh, "unserved energy");
        const Result production = BoundModel("production_cost", system)({});
        check(production, "production_mean_price", price, "the mean price");
        check(production, "production_unserved_mwh", unserved_mwh, "unserved energy");
        const Result pool = BoundModel("pool", system)({{"elasticity", 1e-12}, {"hhi", 0.0}});
        check(pool, "pool_lole_all", lole_h, "that of all units");
    }
}

}  // namespace
