#include "numerics/sampling/design.hpp"

#include <catch2/catch.hpp>
#include <cmath>
#include <map>
#include <numbers>
#include <set>

#include "core/names.hpp"
#include "numerics/normal.hpp"
#include "numerics/risk.hpp"
#include "numerics/sampling/distribution.hpp"
#include "numerics/statistics.hpp"

using namespace meritsweep;

namespace {

Sample unit_cube(const std::string& design, std::uint64_t count, std::size_t dimensions,
                 std::uint64_t seed = 1) {
    Sample sample{.design = static_cast<SampleDesign>(find_name(design_names, design).value()),
                  .count = count,
                  .seed = seed};
    for (std::size_t i = 0; i < dimensions; ++i)
        sample.parameters.push_back({"x" + std::to_string(i), "uniform", {0, 1}});
    return sample;
}

std::vector<std::vector<double>> points_of(const Sample& sample) {
    const auto design = make_design(sample);
    std::vector<std::vector<double>> points(design->size());
    for (std::size_t index = points.size(); index-- > 0;) {
        for (const auto& value : design->point(index)) points[index].push_back(std::get<double>(value));
    }
    return points;
}

constexpr int steps = 60000;

double midpoint_quantile(const Distribution& distribution, int step) {
    return std::get<double>(distribution.quantile((step + 0.5) / steps));
}

RunningMoments moments_of(const SampledParameter& parameter) {
    const Distribution distribution(parameter);
    RunningMoments moments;
    for (int step = 0; step < steps; ++step) moments.add(midpoint_quantile(distribution, step));
    return moments;
}

std::map<double, double> shares_of(const SampledParameter& parameter) {
    const Distribution distribution(parameter);
    std::map<double, double> shares;
    for (int step = 0; step < steps; ++step) shares[midpoint_quantile(distribution, step)] += 1.0 / steps;
    return shares;
}

}  // namespace

TEST_CASE("a raised count keeps the earlier points, and another seed moves them") {
    const std::string design = GENERATE("random", "sobol", "saltelli", "morris");
    const auto few = points_of(unit_cube(design, 10, 4));
    auto many = points_of(unit_cube(design, 37, 4));
    CHECK(few.size() == (design == "saltelli" ? 60U : design == "morris" ? 50U : 10U));
    many.resize(few.size());
    CHECK(many == few);
    CHECK(points_of(unit_cube(design, 10, 4, 2)) != few);
}

TEST_CASE("a Latin hypercube has one point in each slice of each parameter") {
    const std::uint64_t count = GENERATE(1U, 2U, 3U, 16U, 17U, 600U, 4097U);
    const auto points = points_of(unit_cube("latin_hypercube", count, 3, count));
    for (std::size_t i = 0; i < 3; ++i) {
        std::set<double> slices;
        for (const auto& point : points) slices.insert(std::floor(point[i] * static_cast<double>(count)));
        CHECK(slices.size() == count);
    }
}

TEST_CASE("parameters are drawn independently") {
    const std::string design = GENERATE("random", "latin_hypercube", "sobol");
    const auto points = points_of(unit_cube(design, 4000, 6));
    for (std::size_t i = 0; i < 6; ++i) {
        for (std::size_t j = 0; j < i; ++j) {
            double correlation = 0;
            for (const auto& point : points) correlation += 12 * (point[i] - 0.5) * (point[j] - 0.5) / 4000;
            CHECK(std::abs(correlation) < 4 / std::sqrt(4000));
        }
    }
}

TEST_CASE("scrambled Sobol points stay a net: one in every box of area 1/256") {
    const auto points = points_of(unit_cube("sobol", 256, 40, GENERATE(1U, 2U, 3U)));
    for (int columns = 1; columns <= 256; columns *= 2) {
        std::set<std::pair<int, int>> boxes;
        for (const auto& point : points) boxes.emplace(point[0] * columns, point[1] * 256 / columns);
        CHECK(boxes.size() == 256);
    }
    std::set<int> slices;
    for (const auto& point : points) slices.insert(static_cast<int>(point.back() * 256));
    CHECK(slices.size() == 256);
}

TEST_CASE("a Saltelli design starts each base row at the Sobol design's point") {
    const auto sobol = points_of(unit_cube("sobol", 8, 3));
    const auto saltelli = points_of(unit_cube("saltelli", 8, 3));
    for (std::size_t row = 0; row < 8; ++row) CHECK(saltelli[5 * row] == sobol[row]);
}

TEST_CASE("a Morris trajectory moves each parameter once, by half its range") {
    const auto points = points_of(unit_cube("morris", 20, 4));
    for (std::size_t start = 0; start < points.size(); start += 5) {
        for (std::size_t i = 0; i < 4; ++i) {
            CHECK(std::abs(points[start + 4][i] - points[start][i]) == 0.5);
            int moved = 0;
            for (std::size_t j = 0; j < 4; ++j)
                moved += points[start + i][j] != points[start + i + 1][j] ? 1 : 0;
            CHECK(moved == 1);
        }
    }
}

TEST_CASE("distributions have their textbook moments") {
    const auto check = [](const SampledParameter& parameter, double mean, double variance) {
        INFO(parameter.distribution);
        const auto moments = moments_of(parameter);
        CHECK(moments.mean == Approx(mean).epsilon(1e-4));
        CHECK(moments.variance() == Approx(variance).epsilon(1e-3));
    };
    check({"x", "uniform", {-300, -100}}, -200, 200.0 * 200 / 12);
    check({"x", "normal", {1, 0.1}}, 1, 0.01);
    check({"x", "triangular", {1, 2, 6}}, 3, 21.0 / 18);
    check({"x", "triangular", {0, 0, 3}}, 1, 0.5);
    check({"x", "log_uniform", {1, 100}}, 99 / std::log(100),
          9999 / (2 * std::log(100)) - std::pow(99 / std::log(100), 2));
    check({"x", "values", {3, 1}, {2.0, 6.0}}, 3, 3);

    // Truncation rescales what is left; it piles nothing up at the limit.
    check({"x", "normal", {0, 1}, {}, 0}, std::sqrt(2 / std::numbers::pi), 1 - 2 / std::numbers::pi);
    check({"x", "uniform", {0.5, 1.5}, {}, 0, 1}, 0.75, 0.25 / 12);
    check({"x", "triangular", {-3, 0, 3}, {}, 0}, 1, 0.5);
}

TEST_CASE("whole numbers at the ends of a range get their full share") {
    const auto uniform = shares_of({.distribution = "uniform", .arguments = {3, 6}, .whole = true});
    REQUIRE(uniform.size() == 4);
    for (const double n : {3, 4, 5, 6}) CHECK(uniform.at(n) == Approx(0.25));

    const auto normal = shares_of({.distribution = "normal", .arguments = {2, 2}, .low = 1, .whole = true});
    CHECK(normal.begin()->first == 1);
    CHECK(normal.at(1) == Approx((normal_cdf(-0.25) - normal_cdf(-0.75)) / normal_cdf(0.75)).margin(1e-4));
}

TEST_CASE("quantiles interpolate, and a reservoir stays bounded and fair") {
    std::vector<double> numbers{7, 1, 3, 5};
    CHECK(sample_quantile(numbers, 0.5) == 4);
    CHECK(sample_quantile(numbers, 0.25) == 2.5);
    CHECK(sample_quantile(numbers, 1) == 7);

    Reservoir reservoir;
    for (int i = 0; i < 1000000; ++i) reservoir.add(i);
    CHECK(reservoir.kept().size() == Reservoir::capacity);
    CHECK(sample_quantile(reservoir.kept(), 0.9) == Approx(900000).epsilon(0.005));
}
