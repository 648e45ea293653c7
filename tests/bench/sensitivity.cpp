// Stores a sweep of a Saltelli design over 8 parameters with 20 synthetic results, and prints the CPU
// seconds of reading its numbers and of analysing it. Arguments: a folder, base rows, grid combinations.

#include <fmt/format.h>

#include <cmath>
#include <ctime>
#include <span>

#include "analysis/analysis.hpp"
#include "core/text.hpp"
#include "numerics/sampling/design.hpp"
#include "results/export.hpp"
#include "support/tables.hpp"

using namespace meritsweep;

namespace {

constexpr std::size_t parameters = 8;
constexpr std::size_t results = 20;

Study synthetic_study(std::uint64_t base_rows, int combinations) {
    Study study{.models = {{.parameters = {{.name = "axis"}}}},
                .axes = {{"axis"}},
                .sample = Sample{SampleDesign::saltelli, base_rows}};
    for (int i = 0; i < combinations; ++i) study.axes[0].values.emplace_back(1.0 + i);
    for (std::size_t i = 0; i < parameters; ++i) {
        study.sample->parameters.push_back({fmt::format("x{}", i), "uniform", {0, 1}});
        study.models[0].parameters.push_back({.name = fmt::format("x{}", i)});
    }
    for (std::size_t i = 0; i < results; ++i) study.models[0].headlines.push_back({fmt::format("y{}", i)});
    return study;
}

std::vector<double> synthetic_results(const std::vector<Value>& swept) {
    std::vector<double> values(results);
    for (std::size_t i = 0; i < results; ++i)
        values[i] = std::get<double>(swept[1 + i % parameters]) * std::exp(std::get<double>(swept[1]));
    return values;
}

double cpu_seconds() {
    return static_cast<double>(std::clock()) / CLOCKS_PER_SEC;
}

}  // namespace

int main(int count, char** arguments) {
    if (count != 4) return 2;
    const Study study = synthetic_study(std::stoull(arguments[2]), std::stoi(arguments[3]));
    OutputFolder folder(arguments[1]);
    test::store_sweep(arguments[1], study, synthetic_results);
    Store store = Store::of_sweep(arguments[1]);
    StudyOutcome outcome = export_study(study, "", store, folder);

    const double start = cpu_seconds();
    double sum = 0;
    const RowReader next = outcome.tables[0].source();
    for (Row row; next(row);) {
        for (std::size_t i = 1; i <= results; ++i) sum += row.number(row.tokens.size() - i);
    }
    const double read = cpu_seconds();
    analyse(study, outcome, folder);
    fmt::print("{} {} {} {}\n", outcome.points, read - start, cpu_seconds() - read, sum);
}
