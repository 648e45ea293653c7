#include <catch2/catch.hpp>
#include <cmath>
#include <filesystem>
#include <numeric>

#include "support/evaluate.hpp"
#include "support/program.hpp"

using namespace meritsweep;
using namespace meritsweep::test;

namespace {

const System& system_96() {
    static const System system = load_system(source_path("configs/ruibal-96/system.yaml"));
    return system;
}

/// Half a unit of the third decimal, and the single precision of the covariances.
Approx to_three_decimals(double value) {
    return Approx(value).epsilon(0).margin(0.0005 + 1e-6 * value);
}

}  // namespace

// In prices.csv, `mean` and `variance` were computed with NumPy and SciPy. The printed values are Table A1's.
TEST_CASE("Table A1, and independently computed prices") {
    BoundModel model("oligopoly", system_96());
    for (const CsvRow& row : read_csv(source_path("tests/validation/ruibal-2006/prices.csv"))) {
        const Result result = model({{"method", "edgeworth"},
                                     {"pdfcr", std::stod(row.at("pdfcr"))},
                                     {"equivalent_load", row.at("equivalent_load")},
                                     {"windows", row.at("window")}},
                                    {"hourly_price"});
        CAPTURE(row.at("window"), row.at("bidding"), row.at("equivalent_load"));
        CHECK(result.notes().empty());
        const bool is_one_hour = row.at("window").find('-') == std::string::npos;
        for (const std::string statistic : {"mean", "variance"}) {
            const double found = test::headline(result, row.at("bidding") + "_" + statistic).value_or(0);
            CHECK(found == to_three_decimals(std::stod(row.at(statistic))));
            if (is_one_hour) {
                CHECK(number(result, "hourly_price", statistic,
                             {{"bidding", row.at("bidding")}, {"hour", std::stod(row.at("window"))}}) ==
                      Approx(found));
            }
            if (row.at("printed_" + statistic).empty()) continue;
            // A window's variance rests on load covariances that the thesis does not print.
            const double margin = statistic == "variance" && !is_one_hour ? 0.0012 * found : 0.01;
            CHECK(found == Approx(std::stod(row.at("printed_" + statistic))).epsilon(0).margin(margin));
        }
    }
}

TEST_CASE("appendix A: the exact equivalent load prices between the bounds") {
    BoundModel model("oligopoly", system_96());
    CHECK(test::headline(model({{"equivalent_load", "exact"}, {"windows", "5"}}), "cournot_mean") ==
          to_three_decimals(19.562));
    const std::string table = "oligopoly_equivalent_load";
    const Result result =
        model({{"method", "edgeworth"}, {"pdfcr", 0.81}, {"windows", "14-15,5,20"}}, {table});
    const auto means = [&](const std::string& column) {
        return numbers(result, table, column, {{"statistic", "mean"}});
    };
    REQUIRE(means("exact").size() == 6);
    for (std::size_t i = 0; i < 6; ++i) {
        CHECK(means("lower")[i] < means("exact")[i]);
        CHECK(means("exact")[i] < means("upper")[i]);
    }
    const std::vector<Setting> row{{"window", "14-15"}, {"bidding", "cournot"}, {"statistic", "variance"}};
    CHECK(number(result, table, "difference", row) == Approx(6.58).margin(0.015));
    CHECK(number(result, table, "percent", row) == Approx(5.6).margin(0.05));
}

TEST_CASE("the load exceeds the 96 units for 0.125581 hours a day") {
    const Result result =
        BoundModel("oligopoly", system_96())({{"windows", "1"}}, {"oligopoly_marginal_unit"});
    const auto hourly = numbers(result, "oligopoly_marginal_unit", "probability", {{"name", "backstop"}});
    CHECK(std::accumulate(hourly.begin(), hourly.end(), 0.0) == Approx(0.125581).epsilon(0).margin(5e-7));
}

TEST_CASE("owners of equal shares of every type are the thesis's equal Cournot firms") {
    System system = system_96();
    for (Unit& unit : system.units) unit.owner = std::to_string(unit.copy % 4);
    BoundModel model("oligopoly", system);
    for (const char* load : {"upper", "lower"}) {
        const auto prices = [&](const char* ownership) {
            return numbers(
                model({{"ownership", ownership}, {"firms", 4.0}, {"equivalent_load", load}, {"windows", "5"}},
                      {"oligopoly_supply"}),
                "oligopoly_supply", "price");
        };
        CHECK_THAT(prices("owner"), Catch::Approx(prices("symmetric")).epsilon(1e-9));
    }
}

TEST_CASE("Table 3.1, with its CVaR multipliers corrected") {
    const auto [beta, at_risk, cvar] = GENERATE(
        table<double, double, double>({{0.9, 1.282, 1.755}, {0.95, 1.645, 2.063}, {0.99, 2.326, 2.665}}));
    const Result result =
        BoundModel("oligopoly", system_96())({{"beta", beta}, {"windows", "5"}}, {"oligopoly_normal_risk"});
    CHECK(number(result, "oligopoly_normal_risk", "value_at_risk") == to_three_decimals(at_risk));
    CHECK(number(result, "oligopoly_normal_risk", "cvar") == to_three_decimals(cvar));
}

TEST_CASE("section 3.2.1: 10,000 MWh sold at $30 against a price of mean 32 and standard deviation 5") {
    const System system{
        .units = {{.name = "only", .capacity_mw = 100, .cost_per_mwh = 27, .outage_rate = 0.5}},
        .loads = {{.timeline = {.hours = 1}, .mean_mw = {50}}},
        .backstop = {.price = 37}};
    const Result result = BoundModel("oligopoly", system)({{"strike_price", 30.0}, {"contract_mwh", 1e4}},
                                                          {"oligopoly_forward"});
    const auto gain = [&](const char* column) {
        return number(result, "oligopoly_forward", column, {{"bidding", "bertrand"}});
    };
    CHECK(gain("mean") == Approx(-20000));
    // The thesis has -102,500 and -122,500, from multipliers of 1.65 and 2.05.
    CHECK(gain("value_at_risk") == Approx(-102243).margin(1));
    CHECK(gain("cvar") == Approx(-123136).margin(1));
}

TEST_CASE("Table 8.3: load model 3 follows equations 8.11 and 8.17") {
    const System system = load_system(source_path("configs/ruibal-48/system.yaml"));
    const Result result =
        BoundModel("oligopoly", system)({{"load_case", "arima"}, {"windows", "1"}}, {"oligopoly_load"});
    const auto variances = numbers(result, "oligopoly_load", "variance_mw2");
    REQUIRE(variances.size() == 24);
    double variance = 0;
    for (std::size_t hour = 0; hour < 24; ++hour) {
        variance = 0.879 * 0.879 * variance + 2032.55;
        CHECK(variances[hour] / 16 == Approx(variance).epsilon(0.0071));
        const double covariance =
            system.loads[2].correlation.between(hour, 23) * std::sqrt(variances[hour] * variances[23]);
        CHECK(covariance == Approx(std::pow(0.879, 23 - hour) * variances[hour]).epsilon(1e-4));
    }
}

TEST_CASE("the thesis job writes every figure and table, with no warning") {
    const Scratch scratch;
    const Finished run =
        run_meritsweep({"run", source_path("jobs/thesis.yaml"), "--out", scratch.path("out")});
    INFO(run.err);
    REQUIRE(run.exit_code == 0);
    CHECK_THAT(run.out + run.err, !Catch::Contains("Warning"));
    for (const std::string figure : {"7-1", "7-2", "7-3", "7-4", "7-5", "7-6", "8-2", "8-3", "8-4", "8-5",
                                     "8-6", "8-7", "8-8", "8-9", "8-10", "8-11"}) {
        CHECK_THAT(read_file(scratch.path("out/figures/fig-" + figure + ".svg")), Catch::Contains("</svg>"));
    }
    const auto table_a1 = read_csv(scratch.path("out/table-a1/oligopoly_equivalent_load.csv"));
    REQUIRE(table_a1.size() == 12);
    CHECK(table_a1[4].at("window") == "5");
    CHECK(std::stod(table_a1[0].at("upper")) == to_three_decimals(33.643));
    CHECK(read_csv(scratch.path("out/table-3-1/oligopoly_normal_risk.csv")).size() == 3);
    CHECK_FALSE(std::filesystem::exists(scratch.path("out/chapter-7/oligopoly_joint_units.csv")));
}
