// The claims of the thesis's sections 7.5 and 8.8, numbered as in docs/validation-thesis.md.
// Where a claim holds only in part, the test also pins the case that breaks it.

#include <algorithm>
#include <catch2/catch.hpp>
#include <cmath>
#include <numeric>

#include "support/evaluate.hpp"
#include "support/paths.hpp"

using namespace meritsweep;
using namespace meritsweep::test;

namespace {

using Numbers = std::vector<double>;

const Numbers all_firms{3, 4, 6, 12};
const Numbers all_slopes{-300, -250, -200, -150, -100};
const Numbers all_peaks{0.6, 0.7, 0.8, 0.9, 1};
const std::vector<std::string> load_models{"historical", "regression", "arima"};

struct Prices {
    Numbers mean;
    Numbers variance;
};

/// The hourly prices, or else those of the windows: 13-16 and 3-6 in chapter 7, and 13-18 in chapter 8.
struct Case {
    std::string bidding = "bertrand";
    double firms = 6;
    double slope = -200;
    double pdfcr = 0.8;
    std::string load;  ///< Empty for chapter 7.
    std::string method = load.empty() ? "edgeworth" : "exact";

    Prices hourly() const { return from("hourly_price"); }
    Prices average() const { return from("average_price"); }

    Prices from(const std::string& table) const {
        static const System large = load_system(source_path("configs/ruibal-96/system.yaml"));
        static const System half = load_system(source_path("configs/ruibal-48/system.yaml"));
        static BoundModel chapter_7("oligopoly", large);
        static BoundModel chapter_8("oligopoly", half);
        const Result result =
            (load.empty() ? chapter_7 : chapter_8)({{"method", method},
                                                    {"firms", firms},
                                                    {"demand_slope", slope},
                                                    {"pdfcr", pdfcr},
                                                    {"windows", load.empty() ? "13-16,3-6" : "13-18"},
                                                    {"load_case", load.empty() ? Value() : Value(load)}},
                                                   {table});
        return {numbers(result, table, "mean", {{"bidding", bidding}}),
                numbers(result, table, "variance", {{"bidding", bidding}})};
    }
};

Case cournot(double firms, double slope) {
    return {.bidding = "cournot", .firms = firms, .slope = slope};
}

Case sfe(double firms, double pdfcr) {
    return {.bidding = "sfe", .firms = firms, .pdfcr = pdfcr};
}

template <class Function>
Numbers each(const Numbers& values, const Function& function) {
    Numbers results(values.size());
    std::ranges::transform(values, results.begin(), function);
    return results;
}

template <class Operation>
Numbers paired(const Numbers& a, const Numbers& b, Operation operation) {
    Numbers results(a.size());
    std::ranges::transform(a, b, results.begin(), operation);
    return results;
}

Numbers operator-(const Numbers& a, const Numbers& b) {
    return paired(a, b, std::minus<>());
}

Numbers operator/(const Numbers& a, const Numbers& b) {
    return paired(a, b, std::divides<>());
}

Numbers hours(const Numbers& day, int first, int last) {
    return {day.begin() + first - 1, day.begin() + last};
}

double least(const Numbers& values) {
    return std::ranges::min(values);
}

double most(const Numbers& values) {
    return std::ranges::max(values);
}

double farthest(const Numbers& values) {
    return std::max(most(values), -least(values));
}

bool rises(const Numbers& values) {
    return std::ranges::adjacent_find(values, std::greater_equal<>()) == values.end();
}

bool falls(const Numbers& values) {
    return rises(each(values, std::negate<>()));
}

double correlation(const Numbers& a, const Numbers& b) {
    const auto covariance = [](const Numbers& x, const Numbers& y) {
        return std::inner_product(x.begin(), x.end(), y.begin(), 0.0) - std::reduce(x.begin(), x.end()) *
                                                                            std::reduce(y.begin(), y.end()) /
                                                                            static_cast<double>(x.size());
    };
    return covariance(a, b) / std::sqrt(covariance(a, a) * covariance(b, b));
}

constexpr std::size_t on_peak = 0;
constexpr std::size_t off_peak = 1;

}  // namespace

TEST_CASE("claim 1: prices fall toward Bertrand as firms grow in number") {
    const Prices bertrand = Case{}.hourly();
    for (const std::string bidding : {"cournot", "sfe"}) {
        for (std::size_t hour = 0; hour < 24; ++hour) {
            CHECK(falls(each(all_firms, [&](double n) { return Case{bidding, n}.hourly().mean[hour]; })));
        }
        const Prices many = Case{bidding, 1e6}.hourly();
        // At C_j a supply function has already climbed to the next unit's cost, however many firms there are.
        CHECK(farthest(many.mean - bertrand.mean) < (bidding == "cournot" ? 1e-3 : 0.6));
        CHECK(farthest(many.variance - bertrand.variance) < (bidding == "cournot" ? 1e-3 : 3));
    }
    const System system = load_system(source_path("configs/ruibal-96/system.yaml"));
    const Result lower =
        BoundModel("oligopoly", system)({{"firms", 1e6}, {"equivalent_load", "lower"}, {"windows", "13-16"}});
    CHECK(test::headline(lower, "sfe_mean") == test::headline(lower, "bertrand_mean"));
}

TEST_CASE(
    "claims 2 and 3: Cournot's hourly prices follow Bertrand's from above, in the order of the slopes") {
    for (const double firms : all_firms) {
        Prices below = Case{}.hourly();
        for (const double slope : all_slopes) {
            const Prices prices = cournot(firms, slope).hourly();
            CHECK(least(prices.mean - below.mean) > 0);
            CHECK(least(prices.variance - below.variance) > 0);
            CHECK(correlation(prices.mean, Case{}.hourly().mean) > 0.99);
            CHECK(correlation(prices.variance, Case{}.hourly().variance) > 0.99);
            below = prices;
        }
    }
}

TEST_CASE("claim 4: twelve Cournot firms give about half the prices of three, but not half the variances") {
    for (const double slope : all_slopes) {
        const Numbers ratios = cournot(12, slope).hourly().mean / cournot(3, slope).hourly().mean;
        CHECK(least(ratios) > 0.44);
        CHECK(most(ratios) < 0.7);
    }
    CHECK(least(cournot(12, -100).hourly().variance / cournot(3, -100).hourly().variance) ==
          Approx(0.14).margin(0.01));
    CHECK(most(cournot(12, -300).hourly().variance / cournot(3, -300).hourly().variance) ==
          Approx(0.74).margin(0.01));
}

TEST_CASE("claims 5 to 8: the lower the anticipated peak, the nearer supply functions are to Bertrand") {
    const Prices bertrand = Case{}.hourly();
    const auto by_concentration = [](double pdfcr) {
        return sfe(3, pdfcr).hourly().mean - sfe(12, pdfcr).hourly().mean;
    };
    CHECK(farthest(sfe(3, 0.6).hourly().mean - bertrand.mean) < 0.001);
    CHECK(farthest(sfe(3, 0.6).hourly().variance - bertrand.variance) < 0.01);
    CHECK(rises(each(all_peaks, [&](double pdfcr) { return most(by_concentration(pdfcr)); })));
    CHECK(most(hours(by_concentration(0.8), 9, 22)) < 1);
    CHECK(most(by_concentration(1)) > 12);
    CHECK(rises(each(all_peaks, [](double pdfcr) {
        return farthest(sfe(3, pdfcr).hourly().variance - sfe(12, pdfcr).hourly().variance);
    })));
    for (const double firms : all_firms) {
        const auto daily_range = [&](double pdfcr) {
            const Numbers means = sfe(firms, pdfcr).hourly().mean;
            return most(means) - least(means);
        };
        CHECK(daily_range(0.8) < daily_range(1));
        for (const double pdfcr : all_peaks)
            CHECK(least(sfe(firms, pdfcr).hourly().mean - bertrand.mean) > -1e-9);
    }
}

TEST_CASE(
    "claim 9: supply functions level the day's prices, unless the anticipated peak is the whole fleet") {
    const Numbers bertrand = Case{}.hourly().mean;
    for (const double firms : all_firms) {
        for (const double pdfcr : {0.7, 0.8, 1.0}) {
            const Numbers markups = sfe(firms, pdfcr).hourly().mean - bertrand;
            CHECK((markups[3] > markups[13]) == (pdfcr < 1));
        }
    }
}

TEST_CASE("claims 10 to 12: supply functions have the smallest variances at the peak, but not at night") {
    const Numbers bertrand = Case{}.hourly().variance;
    for (const double pdfcr : {0.8, 1.0}) {
        for (std::size_t hour = 12; hour < 19; ++hour) {
            CHECK(rises(
                each(all_firms, [&](double firms) { return sfe(firms, pdfcr).hourly().variance[hour]; })));
        }
        for (const double firms : all_firms) {
            const Numbers excess = sfe(firms, pdfcr).hourly().variance - bertrand;
            CHECK((most(hours(excess, 13, 19)) < 0) == (firms < 12 || pdfcr < 1));
            CHECK(least(hours(excess, 2, 5)) > 0);
        }
    }
}

TEST_CASE(
    "claims 13 and 14: Cournot's supply curve is steeper than the cost, and three firms' supply functions "
    "end flatter") {
    const System system = load_system(source_path("configs/ruibal-96/system.yaml"));
    BoundModel model("oligopoly", system);
    const auto curve = [&](const char* bidding, double firms) {
        return numbers(model({{"firms", firms}, {"pdfcr", 1.0}, {"windows", "5"}}, {"oligopoly_supply"}),
                       "oligopoly_supply", "price", {{"bidding", bidding}});
    };
    CHECK(rises(curve("cournot", 6) - curve("bertrand", 6)));
    const auto climb_of_last_two_types = [](const Numbers& prices) { return prices[95] - prices[71]; };
    CHECK(climb_of_last_two_types(curve("sfe", 3)) < climb_of_last_two_types(curve("sfe", 12)));
    CHECK(climb_of_last_two_types(curve("sfe", 12)) < climb_of_last_two_types(curve("bertrand", 12)));
}

TEST_CASE("claims 15 to 18: average prices rise with fewer firms, less elastic demand and a higher peak") {
    const Prices bertrand = Case{}.average();
    CHECK(Case{"bertrand", 3, -100, 1}.average().variance == bertrand.variance);
    for (const std::size_t window : {on_peak, off_peak}) {
        for (const auto statistic : {&Prices::mean, &Prices::variance}) {
            const auto of = [&](const Case& which) { return (which.average().*statistic)[window]; };
            for (const double firms : all_firms)
                CHECK(rises(each(all_slopes, [&](double s) { return of(cournot(firms, s)); })));
            for (const double slope : all_slopes)
                CHECK(falls(each(all_firms, [&](double n) { return of(cournot(n, slope)); })));
            CHECK(of(cournot(12, -300)) > of({}));
        }
        const auto mean = [&](double firms, double pdfcr) {
            return sfe(firms, pdfcr).average().mean[window];
        };
        for (const double firms : all_firms)
            CHECK(rises(each(all_peaks, [&](double pdfcr) { return mean(firms, pdfcr); })));
        for (const double pdfcr : all_peaks)
            CHECK(falls(each(all_firms, [&](double firms) { return mean(firms, pdfcr); })));
    }
    CHECK(cournot(3, -100).average().mean[on_peak] > 3 * bertrand.mean[on_peak]);
    CHECK(sfe(3, 0.9).average().mean[on_peak] < 1.12 * bertrand.mean[on_peak]);
    CHECK(cournot(3, -100).average().variance[off_peak] < cournot(3, -100).average().variance[on_peak] / 10);
}

TEST_CASE("claims 19 to 21: the variance of the on-peak average under supply functions") {
    const auto variance = [](double firms, double pdfcr) {
        return sfe(firms, pdfcr).average().variance[on_peak];
    };
    for (const double firms : all_firms) {
        CHECK(falls(each({0.6, 0.7, 0.8, 0.9}, [&](double pdfcr) { return variance(firms, pdfcr); })));
        CHECK(variance(firms, 0.7) < Case{}.average().variance[on_peak]);
    }
    for (const double pdfcr : all_peaks)
        CHECK(rises(each(all_firms, [&](double firms) { return variance(firms, pdfcr); })));
}

TEST_CASE(
    "claims 22 and 23: off peak those variances are above Bertrand's and cross, under the exact method too") {
    for (const std::string method : {"edgeworth", "exact"}) {
        for (const double pdfcr : {0.8, 0.9, 1.0}) {
            const Numbers variances = each(all_firms, [&](double firms) {
                return Case{.bidding = "sfe", .firms = firms, .pdfcr = pdfcr, .method = method}
                    .average()
                    .variance[off_peak];
            });
            CHECK(least(variances) > Case{.method = method}.average().variance[off_peak]);
            CHECK_FALSE(rises(variances));
            CHECK_FALSE(falls(variances));
        }
    }
}

TEST_CASE("claims 24 to 27: hourly prices under the three load models") {
    const Prices historical = Case{.bidding = "cournot", .load = "historical"}.hourly();
    for (const std::string& load : load_models) {
        const Prices bertrand = Case{.load = load}.hourly();
        const Prices quantities = Case{.bidding = "cournot", .load = load}.hourly();
        const Prices functions = Case{.bidding = "sfe", .load = load}.hourly();
        const Numbers share_of_markup = (functions.mean - bertrand.mean) / (quantities.mean - bertrand.mean);
        CAPTURE(load);
        CHECK(least(hours(share_of_markup, 1, 6)) > 0.85);
        CHECK(most(hours(share_of_markup, 13, 18)) < 0.3);
        CHECK(farthest((quantities.mean - historical.mean) / historical.mean) < 0.2);
        const Numbers of_cournot = hours(functions.variance / quantities.variance, 6, 23);
        CHECK(least(of_cournot) < 0.15);
        CHECK(most(of_cournot) == Approx(0.7).margin(0.1));
        if (load == "historical") continue;
        const Numbers times = hours(historical.variance / quantities.variance, 12, 19);
        CHECK(least(times) > 2);
        CHECK(most(times) < 6.5);
    }
}

TEST_CASE("claims 28 to 30: the average price under the three load models") {
    for (const std::string bidding : {"bertrand", "cournot", "sfe"}) {
        const Prices historical = Case{.bidding = bidding, .load = "historical"}.average();
        for (const std::string load : {"regression", "arima"}) {
            const Prices prices = Case{.bidding = bidding, .load = load}.average();
            CHECK(prices.mean[0] == Approx(historical.mean[0]).epsilon(0.06));
            CHECK(historical.variance[0] > 4 * prices.variance[0]);
        }
    }
    for (const std::string& load : load_models) {
        const auto mean = [&](double pdfcr) {
            return Case{.bidding = "sfe", .pdfcr = pdfcr, .load = load}.average().mean[0];
        };
        CHECK(mean(1) > 1.35 * mean(0.9));
    }
}
