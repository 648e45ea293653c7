#include "analysis/analysis.hpp"

#include <catch2/catch.hpp>
#include <cmath>
#include <functional>
#include <numbers>

#include "core/names.hpp"
#include "numerics/sampling/design.hpp"
#include "report/figures/defaults.hpp"
#include "results/csv.hpp"
#include "support/program.hpp"
#include "support/tables.hpp"

using namespace meritsweep;
using Catch::Contains;
using std::numbers::pi;
using test::CsvRow;

namespace {

using Point = std::vector<double>;

/// The cells `status`, `y_mean` and `y_variance` of a point; none if it has not run.
using Function = std::function<std::vector<Value>(const Point&)>;

Study study_of(const std::string& design, std::uint64_t count, std::size_t parameters,
               const Point& range = {0, 1}) {
    Study study{.models = {{.name = "toy",
                            .parameters = {{.name = "a"}, {.name = "b"}},
                            .headlines = {{"y_mean"}, {"y_variance"}}}}};
    if (parameters > 0)
        study.sample = Sample{.design = static_cast<SampleDesign>(find_name(design_names, design).value()),
                              .count = count};
    for (std::size_t i = 1; i <= parameters; ++i) {
        study.sample->parameters.push_back({"x" + std::to_string(i), "uniform", range});
        study.models[0].parameters.push_back({.name = study.sample->parameters.back().name});
    }
    return study;
}

/// Writes the summary that a sweep of `function` would, and analyses it.
class Analysed {
public:
    Analysed(const Study& study, const Function& function) {
        std::vector<std::vector<Value>> points(1);
        const auto cross = [&](std::size_t count, const auto& values_at) {
            for (const auto& start : std::exchange(points, {})) {
                for (std::size_t i = 0; i < count; ++i) {
                    points.push_back(start);
                    for (const auto& value : values_at(i)) points.back().push_back(value);
                }
            }
        };
        for (const auto& axis : study.axes)
            cross(axis.values.size(), [&](std::size_t i) { return std::vector{axis.values[i]}; });
        if (study.sample) {
            const auto design = make_design(*study.sample);
            cross(design->size(), [&](std::size_t i) { return design->point(i); });
        }
        OutputFolder folder(scratch_.path("out"));
        std::vector<std::vector<Value>> rows;
        for (auto row : points) {
            Point numbers;
            for (const auto& value : row) numbers.push_back(std::get<double>(value));
            const auto results = function(numbers);
            row.insert(row.end(), results.begin(), results.end());
            if (!results.empty()) rows.push_back(row);
        }
        outcome.points = points.size();
        test::put_table(summary_layout(study), rows, study, folder, outcome);
        analyse(study, outcome, folder);
        for (const auto& note : outcome.notes) notes += note.text + "\n";
    }

    /// No rows if it was not written.
    std::vector<CsvRow> table(const std::string& name) const {
        for (const auto& written : outcome.tables) {
            if (written.layout.name == name) return test::read_csv(scratch_.path("out/" + written.file));
        }
        return {};
    }

    StudyOutcome outcome;
    std::string notes;

private:
    test::Scratch scratch_;
};

std::vector<Value> ok(double mean, double variance = 1) {
    return {"ok", mean, variance};
}

double number(const CsvRow& row, const std::string& column) {
    return std::stod(row.at(column));
}

CsvRow row_of(const std::vector<CsvRow>& rows, const std::string& output, const std::string& parameter = "") {
    const auto found = std::ranges::find_if(rows, [&](const CsvRow& row) {
        return row.at("output") == output && (parameter.empty() || row.at("parameter") == parameter);
    });
    REQUIRE(found != rows.end());
    return *found;
}

void check_indices(const CsvRow& row, double first_order, double total) {
    INFO(row.at("parameter"));
    for (const auto& [column, exact] :
         {std::pair<std::string, double>{"first_order", first_order}, {"total", total}}) {
        CHECK(number(row, column) == Approx(exact).margin(0.01));
        CHECK(number(row, column + "_low") <= exact);
        CHECK(number(row, column + "_high") >= exact);
        CHECK(number(row, column + "_high") - number(row, column + "_low") < 0.15);
    }
}

}  // namespace

TEST_CASE("the Ishigami function has its closed-form indices, however large its mean") {
    const double offset = GENERATE(0.0, 1e9);
    const Analysed analysed(study_of("saltelli", 4096, 3, {-pi, pi}), [&](const Point& x) {
        return ok(offset + std::sin(x[0]) + 7 * std::pow(std::sin(x[1]), 2) +
                  0.1 * std::pow(x[2], 4) * std::sin(x[0]));
    });
    const double v1 = std::pow(1 + 0.1 * std::pow(pi, 4) / 5, 2) / 2;
    const double v2 = 49.0 / 8;
    const double v13 = 0.01 * std::pow(pi, 8) * (1.0 / 18 - 1.0 / 50);
    const double v = v1 + v2 + v13;
    const auto rows = analysed.table("sensitivity");
    REQUIRE(rows.size() == 3);
    check_indices(rows[0], v1 / v, (v1 + v13) / v);
    check_indices(rows[1], v2 / v, v2 / v);
    check_indices(rows[2], 0, v13 / v);
    const auto statistics = row_of(analysed.table("sample_statistics"), "y_mean");
    CHECK(number(statistics, "mean") - offset == Approx(3.5).margin(0.01));
    CHECK(number(statistics, "sd") == Approx(std::sqrt(v)).epsilon(0.01));
    CHECK_THAT(analysed.notes, Contains("constant") && Contains("changes y_variance."));
}

TEST_CASE("the Sobol g function has its closed-form indices, in rank order") {
    const Point a{9, 0, 99, 1, 4.5, 99};
    const Analysed analysed(study_of("saltelli", 4096, a.size()), [&](const Point& x) {
        double product = 1;
        for (std::size_t i = 0; i < a.size(); ++i) product *= (std::abs(4 * x[i] - 2) + a[i]) / (1 + a[i]);
        return ok(product);
    });
    const auto alone = [&](std::size_t i) { return 1 / (3 * (1 + a[i]) * (1 + a[i])); };
    double product = 1;
    for (std::size_t i = 0; i < a.size(); ++i) product *= 1 + alone(i);
    const auto rows = analysed.table("sensitivity");
    for (std::size_t i = 0; i < a.size(); ++i) {
        check_indices(row_of(rows, "y_mean", "x" + std::to_string(i + 1)), alone(i) / (product - 1),
                      alone(i) * product / (1 + alone(i)) / (product - 1));
    }
    CHECK(rows[0].at("parameter") + rows[1].at("parameter") + rows[2].at("parameter") == "x2x4x5");
    CHECK(rows[2].at("rank") == "3");
}

TEST_CASE("each finished combination of a grid has its own indices, the same every time") {
    Study study = study_of("saltelli", 1024, 3);
    study.axes = {{"a", {1.0, 3.0, -2.0}}};
    const Function function = [](const Point& x) {
        return x[0] == 3 && x[1] > 0.5 ? std::vector<Value>() : ok(x[0] * x[1] + x[2], x[1]);
    };
    const Analysed analysed(study, function);
    const auto rows = analysed.table("sensitivity");
    REQUIRE(rows.size() == 12);
    CHECK(rows[6].at("a") == "-2");
    check_indices(rows[0], 0.5, 0.5);
    check_indices(rows[6], 0.8, 0.8);
    CHECK(rows[8].at("total_high") == "0");
    CHECK_THAT(analysed.notes, Contains("not finished at 1 of the grid's 3 combinations"));
    CHECK(Analysed(study, function).table("sensitivity") == rows);

    const auto drawn = figures::analysis_figures(0, {.studies = {study}}, analysed.outcome);
    CHECK(drawn.at(0).panels.at(0).layers.at(0).filters.at(0).values ==
          std::vector<std::string>{"y_mean", "y_variance"});
}

TEST_CASE("Morris's measures tell linear, curved and idle parameters apart") {
    const Analysed analysed(study_of("morris", 400, 3, {0, 2}),
                            [](const Point& x) { return ok(-3 * x[0] + std::pow(x[1] - 1, 2)); });
    const auto rows = analysed.table("morris");
    REQUIRE(rows.size() == 3);
    CHECK(number(rows[0], "mu_star") == Approx(6));
    CHECK(number(rows[0], "mu") == Approx(-6));
    CHECK(number(rows[0], "sigma") == Approx(0).margin(1e-9));
    // The levels of x2 - 1 are ±0.25 and ±0.75, so every effect is ±(0.75² - 0.25²) / 0.5.
    CHECK(number(rows[1], "mu_star") == Approx(1));
    CHECK(number(rows[1], "sigma") == Approx(1).margin(0.02));
    CHECK(rows[2].at("mu_star_high") == "0");
    CHECK(analysed.table("sample_statistics").empty());
}

TEST_CASE("gaps give a plain statement, and spare the results that have none") {
    const auto [status, words] = GENERATE(table<std::string, std::string>(
        {{"failed", "Failed points"}, {"no_equilibrium", "no equilibrium"}, {"ok", "no value"}}));
    const Function function = [&, status = status](const Point& x) {
        return x[0] > 0.75 ? std::vector<Value>{status, {}, x[1]} : ok(x[0], x[1]);
    };
    const Analysed saltelli(study_of("saltelli", 256, 2), function);
    CHECK_THAT(saltelli.notes, Contains(words) && Contains("y_mean. Sobol indices need every point"));
    REQUIRE(saltelli.table("sensitivity").size() == 2);
    CHECK(saltelli.table("sensitivity")[0].at("output") == "y_variance");
    CHECK(row_of(saltelli.table("sample_statistics"), "y_mean").at("missing") == "128");

    const Analysed morris(study_of("morris", 50, 2), function);
    CHECK_THAT(morris.notes, Contains(words) && Contains("complete trajectories"));
    const auto row = row_of(morris.table("morris"), "y_mean", "x1");
    CHECK(number(row, "mu_star") == Approx(1));
    CHECK(number(row, "trajectories") < 50);
}

TEST_CASE("results with nothing to measure give no table and no NaN") {
    const std::string design = GENERATE("saltelli", "morris", "random");
    const Function function = GENERATE(
        as<Function>{}, [](const Point& x) { return ok((x[0] + 0.1) - x[0], 0); },
        [](const Point&) {
            return std::vector<Value>{"failed", {}, {}};
        },
        [](const Point&) {
            return std::vector<Value>{"ok", {}, {}};
        },
        [](const Point&) { return std::vector<Value>{}; },
        [](const Point& x) { return ok(1e300 * x[0] * x[1]); });
    const Analysed analysed(study_of(design, 16, 2), function);
    CHECK(analysed.table("sensitivity").empty());
    CHECK(analysed.table("morris").empty());
    CHECK_FALSE(analysed.notes.empty());
}

TEST_CASE("a Latin hypercube gives quantiles and total variance, and says that it gives no indices") {
    const Analysed analysed(study_of("latin_hypercube", 2000, 2, {0, 6}),
                            [](const Point& x) { return ok(x[0], x[1] * x[1]); });
    CHECK_THAT(analysed.notes, Contains("latin_hypercube") && Contains("design: saltelli"));
    CHECK(figures::analysis_figures(0, {.studies = {study_of("latin_hypercube", 2000, 2)}}, analysed.outcome)
              .empty());
    const auto statistics = row_of(analysed.table("sample_statistics"), "y_variance");
    CHECK(number(statistics, "p50") == Approx(9).epsilon(0.002));
    CHECK(number(statistics, "p95") == Approx(5.7 * 5.7).epsilon(0.002));
    const auto variance = row_of(analysed.table("total_variance"), "y");
    CHECK(number(variance, "mean_of_variances") == Approx(12).epsilon(0.001));
    CHECK(number(variance, "total_variance") == Approx(15).epsilon(0.001));
}

TEST_CASE("the optimum is the least row of each group, and an edge is noted") {
    Study study = study_of("", 0, 0);
    study.axes = {{"a", {-1.0, 0.0, 1.0, 2.0}}, {"b", {0.0, 5.0, 7.0}}};
    study.minimise = {"y_mean"};
    study.minimise_by = {"b"};
    const Analysed analysed(study, [](const Point& x) {
        return x[1] == 7 ? std::vector<Value>{"no_equilibrium", {}, {}} : ok(std::abs(x[0] - x[1]) - 4);
    });
    const auto rows = analysed.table("optimum");
    REQUIRE(rows.size() == 2);
    CHECK(rows[0] == CsvRow{{"minimised", "y_mean"},
                            {"a", "0"},
                            {"b", "0"},
                            {"status", "ok"},
                            {"y_mean", "-4"},
                            {"y_variance", "1"},
                            {"at_edge", ""}});
    CHECK(rows[1].at("at_edge") == "a");
    CHECK_THAT(analysed.notes, Contains("a = 2, the edge") && Contains("no point has a value"));
}

TEST_CASE("named scenarios keep their names") {
    Study study = study_of("list", 2, 1);
    study.sample->parameters[0].values = {4.0, 2.0};
    study.sample->names = {"=dear", "cheap"};
    study.axes = {{"a", {1.0, 10.0}}};
    const auto rows = Analysed(study, [](const Point& x) { return ok(x[0] * x[1]); }).table("scenarios");
    REQUIRE(rows.size() == 4);
    CHECK(rows[2].at("scenario") + rows[2].at("y_mean") == "=dear40");
}

TEST_CASE("a plain grid is not read") {
    const test::Scratch scratch;
    OutputFolder folder(scratch.path("out"));
    StudyOutcome outcome{.tables = {{.file = "tables/absent.csv"}}};
    analyse(study_of("", 0, 0), outcome, folder);
    CHECK(outcome.tables.size() == 1);
}

TEST_CASE("Cournot prices of one unit have their closed-form indices and total variance") {
    const test::Scratch scratch;
    scratch.write("units.csv", "name,capacity_mw,cost_per_mwh,forced_outage_rate\nonly,100,20,0.1\n");
    scratch.write("load.csv", "hour,load_mw\n1,50\n");
    scratch.write("system.yaml",
                  "name: One unit\nunits: units.csv\nload: {series: load.csv}\nbackstop: {price: 75}\n");
    const auto job = scratch.write("job.yaml", R"(system: system.yaml
models: [oligopoly]
figures: []
tables: [summary]
sample:
  design: saltelli
  count: 1024
  parameters: {cost_scale: {normal: [1, 0.2]}, firms: {uniform: [2, 4]}, demand_slope: {uniform: [-6, -2]}}
)");
    const auto run = test::run_meritsweep({"run", job, "--out", scratch.path("out")});
    INFO(run.err);
    REQUIRE(run.exit_code == 0);

    // The mean price is 18 cost_scale + 7.5 + u w, with u = 1 / firms and w = 100 / |demand_slope|.
    const double mean_u = (1.0 / 2 + 1.0 / 3 + 1.0 / 4) / 3;
    const double variance_u = (1.0 / 4 + 1.0 / 9 + 1.0 / 16) / 3 - mean_u * mean_u;
    const double mean_w = 100 * std::log(3) / 4;
    const double variance_w = 10000.0 / 12 - mean_w * mean_w;
    const double of_cost = 18 * 18 * 0.04;
    const double of_firms = variance_u * mean_w * mean_w;
    const double of_slope = variance_w * mean_u * mean_u;
    const double of_both = variance_u * variance_w;
    const double v = of_cost + of_firms + of_slope + of_both;
    const auto rows = test::read_csv(scratch.path("out/tables/sensitivity.csv"));
    const auto check = [&](const std::string& parameter, double first_order, double total) {
        const auto row = row_of(rows, "cournot_mean", parameter);
        CHECK(number(row, "first_order") == Approx(first_order / v).margin(0.01));
        CHECK(number(row, "total") == Approx(total / v).margin(0.01));
    };
    check("cost_scale", of_cost, of_cost);
    check("firms", of_firms, of_firms + of_both);
    check("demand_slope", of_slope, of_slope + of_both);

    // An outage, with probability 0.1, adds 75 - 20 cost_scale to the price.
    const auto variance = row_of(test::read_csv(scratch.path("out/tables/total_variance.csv")), "cournot");
    CHECK(number(variance, "total_variance") == Approx(0.09 * (55 * 55 + 16) + v).epsilon(0.002));
}

TEST_CASE("raising the count of a sample runs only the new points") {
    const std::string design = GENERATE("sobol", "saltelli");
    const test::Scratch scratch;
    const auto run = [&](int count) {
        const auto job = scratch.write(
            "job.yaml",
            "system: " + test::source_path("configs/ruibal-96/system.yaml") +
                "\nmodels: [adequacy]\nfigures: []\nsample: {design: " + design +
                ", count: " + std::to_string(count) +
                ", parameters: {load_scale: {uniform: [0.9, 1.1]}, outage_scale: {uniform: [0.5, 1.5]}}}\n");
        return test::run_meritsweep({"run", job, "--out", scratch.path("out")});
    };
    REQUIRE(run(8).exit_code == 0);
    CHECK_THAT(run(20).out, Contains(design == "sobol" ? "12 evaluations run, 8 reused"
                                                       : "48 evaluations run, 32 reused"));
}
