// Writes the summary of a Saltelli design over 8 parameters with 20 synthetic results, and prints the CPU
// seconds of reading its numbers and of analysing it. Arguments: a folder, base rows, grid combinations.

#include <fmt/core.h>

#include <cmath>
#include <ctime>
#include <span>

#include "analysis/analysis.hpp"
#include "core/text.hpp"
#include "numerics/sampling/design.hpp"
#include "results/csv.hpp"

using namespace meritsweep;

namespace {

constexpr std::size_t parameters = 8;
constexpr std::size_t results = 20;

Study synthetic_study(std::uint64_t base_rows, int combinations) {
    Study study{.models = {{.parameters = {{.name = "axis"}}}},
                .axes = {{"axis"}},
                .sample = Sample{"saltelli", base_rows}};
    for (int i = 0; i < combinations; ++i) study.axes[0].values.emplace_back(1.0 + i);
    for (std::size_t i = 0; i < parameters; ++i) {
        study.sample->parameters.push_back({fmt::format("x{}", i), "uniform", {0, 1}});
        study.models[0].parameters.push_back({.name = fmt::format("x{}", i)});
    }
    for (std::size_t i = 0; i < results; ++i) study.models[0].headlines.push_back({fmt::format("y{}", i)});
    return study;
}

StudyOutcome write_summary(const Study& study, OutputFolder& folder) {
    const auto design = make_design(*study.sample);
    CsvWriter summary(folder, study, summary_layout(study));
    for (const auto& axis : study.axes[0].values) {
        for (std::uint64_t index = 0; index < design->size(); ++index) {
            auto row = design->point(index);
            row.insert(row.begin(), axis);
            row.emplace_back("ok");
            for (std::size_t i = 0; i < results; ++i) {
                row.emplace_back(std::get<double>(row[1 + i % parameters]) *
                                 std::exp(std::get<double>(row[1])));
            }
            summary.add(row);
        }
    }
    return {.tables = {summary.commit()}, .points = summary.rows(), .finished_points = summary.rows()};
}

double cpu_seconds() {
    return static_cast<double>(std::clock()) / CLOCKS_PER_SEC;
}

}  // namespace

int main(int count, char** arguments) {
    if (count != 4) return 2;
    const Study study = synthetic_study(std::stoull(arguments[2]), std::stoi(arguments[3]));
    OutputFolder folder(arguments[1]);
    StudyOutcome outcome = write_summary(study, folder);

    const double start = cpu_seconds();
    double sum = 0;
    CsvReader summary(folder.path(outcome.tables[0].file));
    for (std::vector<std::string_view> cells; summary.next(cells);) {
        for (const auto cell : std::span(cells).last(results)) sum += parse_number(cell).value_or(0);
    }
    const double read = cpu_seconds();
    analyse(study, outcome, folder);
    fmt::print("{} {} {} {}\n", outcome.points, read - start, cpu_seconds() - read, sum);
}
