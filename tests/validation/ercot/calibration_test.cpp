// The figures of docs/models/market-power-ercot.md, at the numbers that jobs/ercot-market-power.yaml finds.
#include <array>
#include <catch2/catch.hpp>
#include <cmath>

#include "support/evaluate.hpp"
#include "support/program.hpp"

using namespace meritsweep;
using namespace meritsweep::test;

namespace {

struct Errors {
    double odd_hourly = 0;
    double even_hourly = 0;
    double even_monthly = 0;
};

/// From the published file's own local dates and prices, without the program's calendar or comparison.
Errors errors_against(const std::vector<CsvRow>& hours, const std::vector<double>& prices) {
    REQUIRE(prices.size() == hours.size());
    std::array<double, 13> count{}, sum{}, absolute{};
    for (std::size_t i = 0; i < hours.size(); ++i) {
        const std::size_t month = std::stoul(hours[i].at("time_local").substr(5, 2));
        const double error = prices[i] - std::stod(hours[i].at("da_hubavg_usd_mwh"));
        count.at(month) += 1;
        sum.at(month) += error;
        absolute.at(month) += std::abs(error);
    }
    constexpr double odd_hours = 4416, even_hours = 4344;
    Errors errors;
    for (std::size_t even = 2; even <= 12; even += 2) {
        errors.odd_hourly += absolute.at(even - 1) / odd_hours;
        errors.even_hourly += absolute.at(even) / even_hours;
        errors.even_monthly += std::abs(sum.at(even) / count.at(even)) / 6;
    }
    return errors;
}

struct Fit {
    std::string prefix;
    std::vector<Setting> numbers;
    Errors reported;
};

std::pair<Result, std::vector<double>> hourly_prices(const System& system, const Fit& fit) {
    const bool is_bidding = fit.prefix != "market" && fit.prefix != "production";
    const std::string table = is_bidding ? "hourly_price" : fit.prefix + "_price";
    const char* model = is_bidding               ? "oligopoly"
                        : fit.prefix == "market" ? "market_power"
                                                 : "production_cost";
    Result result = BoundModel(model, system)(fit.numbers, {table});
    auto prices = is_bidding ? numbers(result, table, "mean", {{"bidding", fit.prefix}})
                             : numbers(result, table, "price");
    return {std::move(result), std::move(prices)};
}

}  // namespace

TEST_CASE("the calibrated models make the errors that the manual reports for ERCOT") {
    const auto published = data_path("ercot-2022/hourly.csv");
    if (!published || !data_path("ercot-2022/operators_2019.csv")) return;
    const auto hours = read_csv(*published);
    const System system = load_system(source_path("configs/ercot-2022/with-operators.yaml"));
    const std::string gas = "fuel_price_scale.gas";
    const std::vector<Fit> fits{
        {"bertrand", {{"outage_scale", 1.35}, {gas, 0.95}}, {21.97, 19.84, 10.73}},
        {"production", {{"outage_scale", 1.25}, {gas, 0.95}, {"scarcity_scale", 0.1}}, {21.82, 19.67, 10.92}},
        {"cournot",
         {{"outage_scale", 1.3}, {gas, 0.55}, {"ownership", "owner"}, {"demand_slope", -45.0}},
         {19.99, 17.02, 9.65}},
        {"sfe", {{"outage_scale", 1.3}, {gas, 0.8}, {"pdfcr", 0.995}, {"firms", 9.0}}, {19.58, 16.98, 8.03}},
        {"market",
         {{"method", "derated"},
          {"ownership", "owner"},
          {"strategic_firms", 8.0},
          {"outage_scale", 1.6},
          {gas, 0.85},
          {"demand_slope", -16.0},
          {"forward_capacity_share", 0.375}},
         {19.49, 16.79, 8.13}},
        {"market",
         {{"method", "derated"},
          {"ownership", "owner"},
          {"strategic_firms", 64.0},
          {gas, 0.65},
          {"demand_slope", -13.0},
          {"forward_capacity_share", 0.3}},
         {19.40, 16.55, 9.43}}};
    for (const Fit& fit : fits) {
        CAPTURE(fit.prefix, fit.reported.even_hourly);
        const auto [result, prices] = hourly_prices(system, fit);
        const Errors found = errors_against(hours, prices);
        for (const auto& [name, error] : {std::pair{"_odd_months_hourly_mae", &Errors::odd_hourly},
                                          {"_even_months_hourly_mae", &Errors::even_hourly},
                                          {"_even_months_mae", &Errors::even_monthly}}) {
            CAPTURE(name);
            CHECK(found.*error == Approx(fit.reported.*error).margin(0.005));
            CHECK(headline(result, fit.prefix + name).value_or(NAN) == Approx(found.*error).epsilon(1e-6));
        }
    }
}
