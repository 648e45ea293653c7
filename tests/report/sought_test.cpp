#include <catch2/catch.hpp>

#include "core/text.hpp"
#include "support/program.hpp"
#include "toy_sweep.hpp"

namespace meritsweep {
namespace {

using Catch::Contains;

struct Warned {
    std::string before;
    std::string after;
};

Warned warnings_of(const std::string& keys, test::ToySweep& toy) {
    toy.set_figures("[{name: f, " + keys + "}]");
    return {join(toy.inputs.warnings(), "\n"), join(toy.drawing("{name: f, " + keys + "}").warnings, "\n")};
}

Warned warnings_of(const std::string& keys) {
    test::ToySweep toy;
    return warnings_of(keys, toy);
}

const std::string by_hour = "table: hourly, x: hour, y: mean, ";

TEST_CASE("A setting that can match nothing is warned of before the sweep, and once") {
    const auto [keys, warning] = GENERATE(table<std::string, std::string>(
        {{"x: a, y: price, where: {b: [10, 15]}",
          "where has b: 15, but b is never that. It is 10, 20, 30 or 40."},
         {"x: a, y: price, where: {b: {not: 15}}",
          "where has b: not 15, but b is never that. It is 10, 20, 30 or 40."},
         {"x: a, y: price, where: {status: [ok, faild]}",
          "where has status: faild, but status is never that. Did you mean failed?"},
         {"x: a, y: price, where: {fixed: {from: 8}}", "where has fixed: from 8, but fixed is always 7."},
         {"x: a, y: price, z_range: [0, 1]", "z_range is set, but only a heat map has a z."},
         {"x: a, y: price, log: [y, z]", "log is set, but only a heat map has a z."},
         {"x: a, y: price, kind: duration", "x is set, but a duration curve takes none."},
         {"x: a, y: price, series: b, label: '{bb}'",
          "label has {bb}, but series has no such column. Did you mean b?"},
         {"x: a, y: price, over: fixed", "over has fixed, but that parameter is not swept."},
         {"x: a, y: price, labels: {prise: P}",
          "labels has prise, but it shows no such column or value. Did you mean price?"}}));
    const Warned warned = warnings_of(keys);
    CHECK(warned.before == "job.yaml:1: in the figure f, " + warning);
    CHECK(warned.after.empty());
}

TEST_CASE("What only the rows can show is warned of after the sweep") {
    const auto [keys, warning] = GENERATE(table<std::string, std::string>(
        {{"where: {zone: [north, suoth]}",
          "where has zone: suoth, but no row of hourly has that. Did you mean south?"},
         {"where: {zone: {not: east}}",
          "where has zone: not east, but no row of hourly has that. Expected north or south."},
         {"where: {hour: [24, 25]}", "where has hour: 25, but no row of hourly has that."},
         {"where: {hour: {from: 30, to: 40}}",
          "where has hour: from 30 and up to 40, but no row of hourly has that."},
         {"series: zone, labels: {North: N}",
          "labels has North, but it shows no such column or value. Did you mean north?"},
         {"y_range: [0, 50]", "y_range leaves out all the values of a panel."}}));
    const Warned warned = warnings_of(by_hour + keys);
    CHECK(warned.before.empty());
    CHECK(warned.after == "job.yaml:1: in the figure f, " + warning);
}

TEST_CASE("Settings that match in any of a figure's layers get no warning") {
    const std::string keys = GENERATE(
        std::string("x: a, y: price, where: {b: [10.0, 2e1], status: {not: failed}, fixed: 7}, labels: {a: "
                    "A, price: P}"),
        by_hour + "where: {zone: [NORTH, south], hour: 24}, at_most: 3",
        by_hour + "labels: {south: S, price: P}, layers: [{series: zone}, {table: summary, x: a, y: price}]");
    const Warned warned = warnings_of(keys);
    CHECK_THAT(warned.before + warned.after, Catch::Equals(""));
}

TEST_CASE("A filter is held to a sample's values and range, and to the parameters that its table has") {
    test::ToySweep toy;
    toy.add_table("plain", {"x", "y"}, {{1.0, 2.0}});
    toy.study().axes.clear();
    toy.study().sample =
        Sample{.count = 4, .parameters = {{"a", "values", {}, {1.0, 2.0}}, {"b", "uniform", {10, 40}}}};
    toy.set_figures(
        "[{x: a, y: price, where: {a: [1, 3], b: {from: 50}}}, {table: plain, x: x, y: y, series: a}]");
    REQUIRE(toy.inputs.warnings().size() == 3);
    CHECK_THAT(toy.inputs.warnings()[0], Contains("a: 3, but a is never that"));
    CHECK_THAT(toy.inputs.warnings()[1], Contains("the distribution of b never gives that"));
    CHECK_THAT(toy.inputs.warnings()[2],
               Contains("series has a, but the table plain does not depend on that"));
}

TEST_CASE("Labels that figures share need to match in only one of them") {
    test::ToySweep toy;
    toy.set_figures(
        "- {x: a, y: price, labels: &words {low: L}}\n- {table: hourly, x: hour, y: low, labels: *words}");
    CHECK(toy.inputs.warnings().empty());
}

TEST_CASE("A partial sweep's missing rows are not blamed on the filters") {
    test::ToySweep toy;
    toy.outcome.studies[0].finished_points = 6;
    CHECK(warnings_of(by_hour + "where: {zone: [north, east]}", toy).after.empty());
}

TEST_CASE(
    "A run warns of a misspelt choice before it computes and of an absent hour after, and takes empty "
    "titles") {
    const test::Scratch scratch;
    const std::string job =
        scratch.write("job.yaml", "title:\nsystem: " + test::source_path("configs/ruibal-8/system.yaml") + R"(
models: [oligopoly]
figures:
  - title:
    table: hourly_price
    x: hour
    y: mean
    where: {bidding: [bertrand, cournout], hour: [1, 99]}
)");
    const std::string misspelt =
        "job.yaml:9: in the figure figure-1, where has bidding: cournout, but bidding is never that. Did you "
        "mean cournot?";
    CHECK_THAT(test::run_meritsweep({"check", "--no-estimate", job}).err, Contains(misspelt));
    const auto run = test::run_meritsweep({"run", job, "--out", scratch.path("out")});
    CHECK(run.exit_code == 0);
    CHECK_THAT(run.err, Contains(misspelt) && Contains("where has hour: 99"));
    for (const char* file : {"out/report.html", "out/run.json"})
        CHECK_THAT(test::read_file(scratch.path(file)),
                   Contains("cournout, but") && Contains("hour: 99, but"));
}

}  // namespace
}  // namespace meritsweep
