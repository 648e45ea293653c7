// Stores a large synthetic sweep, then prints its rows and the CPU seconds taken to read
// its numbers and to make the report. Usage: bench_report FOLDER grid|sample VALUES_PER_AXIS

#include "report/report.hpp"

#include <fmt/format.h>
#include <sys/resource.h>

#include <cmath>

#include "core/text.hpp"
#include "results/export.hpp"
#include "support/tables.hpp"

namespace {

using namespace meritsweep;

constexpr int parameters = 5;
constexpr int results = 15;

/// With that of gnuplot.
double cpu_seconds() {
    double seconds = 0;
    for (const int who : {RUSAGE_SELF, RUSAGE_CHILDREN}) {
        rusage usage{};
        ::getrusage(who, &usage);
        for (const timeval& time : {usage.ru_utime, usage.ru_stime})
            seconds += static_cast<double>(time.tv_sec) + 1e-6 * static_cast<double>(time.tv_usec);
    }
    return seconds;
}

Study synthetic_study(bool sampled, std::uint64_t values, std::uint64_t points) {
    Study study{.models = {{.name = "synthetic", .leading = {"y0"}}}};
    if (sampled) study.sample = Sample{.design = SampleDesign::random, .count = points};
    for (int p = 0; p < parameters; ++p) {
        const std::string name = fmt::format("x{}", p);
        study.models[0].parameters.push_back({.name = name});
        if (sampled) {
            study.sample->parameters.push_back({name, "uniform", {0, 1}});
            continue;
        }
        study.axes.push_back({name});
        for (std::uint64_t v = 0; v < values; ++v)
            study.axes.back().values.emplace_back(static_cast<double>(v));
    }
    for (int r = 0; r < results; ++r) study.models[0].headlines.push_back({fmt::format("y{}", r), "Result"});
    return study;
}

std::vector<double> synthetic_results(const std::vector<Value>& swept) {
    double sum = 0;
    for (int p = 0; p < parameters; ++p) sum += std::get<double>(swept[p]) / (p + 1);
    std::vector<double> values(results);
    for (int r = 0; r < results; ++r) values[r] = std::sqrt(sum + r);
    return values;
}

}  // namespace

int main(int count, char** words) try {
    if (count != 4) return 2;
    OutputFolder folder(words[1]);
    const std::uint64_t values = std::stoull(words[3]);
    const auto points = static_cast<std::uint64_t>(std::llround(std::pow(values, parameters)));
    Outcome outcome{.job = {.file = "synthetic.yaml",
                            .studies = {synthetic_study(words[2] == std::string("sample"), values, points)}}};
    test::store_sweep(words[1], outcome.job.studies[0], synthetic_results);
    Store store = Store::of_sweep(words[1]);
    outcome.studies.push_back(export_study(outcome.job.studies[0], "", store, folder));

    const double start = cpu_seconds();
    const RowReader next = outcome.studies[0].tables[0].source();
    double sum = 0;
    for (Row row; next(row);) {
        for (std::size_t column = parameters + 1; column < row.tokens.size(); ++column)
            sum += row.number(column);
    }
    const double read = cpu_seconds();
    const ReportSummary summary = write_report(outcome, folder);
    fmt::print("{} {} {} {} {}\n", points, read - start, cpu_seconds() - read, summary.figures, sum);
    return summary.notes.empty() ? 0 : 1;
} catch (const std::exception& error) {
    std::fputs(error.what(), stderr);
    return 1;
}
