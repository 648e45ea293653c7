#include <algorithm>
#include <catch2/catch.hpp>
#include <cmath>

#include "models/two_settlement/wind_offers.hpp"

using namespace meritsweep;
using namespace meritsweep::two_settlement;

namespace {

/// CVaR by its definition as a maximum over thresholds, of the line through two points.
double cvar_of_line(const std::vector<Prospect>& prospects, double beta, double zero_price,
                    double cap_price) {
    std::vector<double> profits;
    for (const auto& [day_ahead, real_time, wind_mw] : prospects) {
        const double sold_mw =
            100 * std::clamp((day_ahead - zero_price) / (cap_price - zero_price), 0.0, 1.0);
        profits.push_back(day_ahead * sold_mw - real_time * std::max(0.0, sold_mw - wind_mw));
    }
    double best = -1e18;
    for (const double threshold : profits) {
        double below = 0;
        for (const double profit : profits) below += std::max(threshold - profit, 0.0);
        best = std::max(best, threshold - below / static_cast<double>(profits.size()) / (1 - beta));
    }
    return best;
}

/// Over the prices at which the line leaves 0 and reaches the cap, out to very steep and very flat lines.
double dense_search(const std::vector<Prospect>& prospects, double beta) {
    double best = 0;
    for (int i = -150; i <= 40; ++i) {
        const double zero_price = 30 + 10 * std::sinh(i / 15.0);
        for (int j = -30; j <= 150; ++j) {
            best = std::max(best, cvar_of_line(prospects, beta, zero_price, zero_price + std::exp(j / 12.0)));
        }
    }
    return best;
}

}  // namespace

TEST_CASE("the worked example has its computed optima") {
    const std::vector<Prospect> prospects{
        {20, 130, 30}, {30, 50, 40}, {40, 100, 70}, {50, 50, 100}, {60, 100, 90}};
    CHECK(profit_cvar(best_offer(prospects, 100, 0), prospects, 0) == Approx(2840).epsilon(1e-9));

    const auto [beta, cvar, a, b] =
        GENERATE(table<double, double, double, double>({{0.5, 1200, 0.25, 5}, {0.75, 720, 0.5, -10}}));
    const LinearOffer offer = best_offer(prospects, 100, beta);
    CHECK(profit_cvar(offer, prospects, beta) == Approx(cvar).epsilon(1e-9));
    CHECK(1 / (2 * offer.mw_per_price) == Approx(a));
    CHECK(-offer.mw_at_zero_price / offer.mw_per_price == Approx(b));
}

TEST_CASE("no line of a dense search beats the best offer, and one comes close") {
    for (std::uint64_t seed = 0; seed < 40; ++seed) {
        Random random(seed);
        std::vector<Prospect> prospects(2 + random.index(7));
        for (auto& prospect : prospects) {
            prospect = {5 * std::round(random.uniform(-1, 14)), std::max(0.0, random.uniform(-20, 160)),
                        random.uniform(0, 100)};
        }
        const double beta = 0.2 * static_cast<double>(seed % 5);
        const double exact = profit_cvar(best_offer(prospects, 100, beta), prospects, beta);
        const double searched = dense_search(prospects, beta);
        CAPTURE(seed);
        CHECK(exact >= searched - 1e-6);
        CHECK(exact <= searched * 1.02 + 5);
    }
}

TEST_CASE("a sure price gives a quantity, and no wind gives no offer") {
    // Each MW above the lowest wind earns 30 and costs 50 in the worst half.
    const LinearOffer offer = best_offer({{30, 50, 20}, {30, 50, 80}}, 80, 0.5);
    CHECK(offer.quantity_mw(30) == Approx(20));
    CHECK(best_offer({{30, 50, 0}, {40, 10, 0}}, 0, 0.5).segments(10).empty());
}

TEST_CASE("segments cost what the quadratic does, with no price below 0") {
    const auto above_zero = LinearOffer{2, -10, 100}.segments(4);
    CHECK(cost_along(above_zero, 50) == Approx(0.25 * 50 * 50 + 5 * 50));
    const auto from_below_zero = LinearOffer{1, 10, 100}.segments(3);
    CHECK(cost_along(from_below_zero, 10) == 0);
    CHECK(cost_along(from_below_zero, 100) == Approx(0.5 * 90 * 90));
}

TEST_CASE("sampled prices have the observed mean and covariance, but for the floor") {
    const auto drawn = sample_prices({{20, 100}, {30, 140}, {40, 120}}, 40000, Random(1));
    double mean = 0;
    double variance = 0;
    double covariance = 0;
    for (const auto& [day_ahead, real_time] : drawn) {
        mean += real_time / 40000;
        variance += std::pow(real_time - 120, 2) / 40000;
        covariance += (day_ahead - 30) * (real_time - 120) / 40000;
    }
    CHECK(mean == Approx(120).margin(0.01));
    CHECK(variance == Approx(800.0 / 3).epsilon(0.04));
    CHECK(covariance == Approx(200.0 / 3).epsilon(0.06));
    CHECK(std::ranges::min(sample_prices({{20, 0}, {30, 500}}, 100, Random(1)), {}, &Prices::real_time)
              .real_time == 0);
}
