// Writes the synthetic summary of a large sweep, then prints its rows and the CPU seconds taken to read
// its numbers and to make the report. Usage: bench_report FOLDER grid|sample VALUES_PER_AXIS

#include "report/report.hpp"

#include <fmt/core.h>
#include <sys/resource.h>

#include <cmath>

#include "core/text.hpp"
#include "results/csv.hpp"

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
    if (sampled) study.sample = Sample{.design = "random", .count = points};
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

WrittenTable write_summary(const Study& study, std::uint64_t values, std::uint64_t points,
                           OutputFolder& folder) {
    CsvWriter summary(folder, study, summary_layout(study));
    for (std::uint64_t point = 0; point < points; ++point) {
        std::vector<Value> row;
        double sum = 0;
        std::uint64_t rest = point;
        for (int p = 0; p < parameters; ++p, rest /= values) {
            const double x = study.sample ? std::fmod(static_cast<double>(point) * std::sqrt(2.1 + p), 1)
                                          : static_cast<double>(rest % values);
            row.emplace_back(x);
            sum += x / (p + 1);
        }
        row.emplace_back("ok");
        for (int r = 0; r < results; ++r) row.emplace_back(std::sqrt(sum + r));
        summary.add(row);
    }
    return summary.commit();
}

}  // namespace

int main(int count, char** words) try {
    if (count != 4) return 2;
    OutputFolder folder(words[1]);
    const std::uint64_t values = std::stoull(words[3]);
    const auto points = static_cast<std::uint64_t>(std::llround(std::pow(values, parameters)));
    Outcome outcome{.job = {.file = "synthetic.yaml",
                            .studies = {synthetic_study(words[2] == std::string("sample"), values, points)}}};
    outcome.studies.push_back({.tables = {write_summary(outcome.job.studies[0], values, points, folder)},
                               .points = points,
                               .finished_points = points});

    const double start = cpu_seconds();
    CsvReader csv(folder.path(outcome.studies[0].tables[0].file));
    double sum = 0;
    for (std::vector<std::string_view> cells; csv.next(cells);) {
        for (const auto cell : cells) sum += parse_number(cell).value_or(0);
    }
    const double read = cpu_seconds();
    const ReportSummary summary = write_report(outcome, folder);
    fmt::print("{} {} {} {} {}\n", points, read - start, cpu_seconds() - read, summary.figures, sum);
    return summary.notes.empty() ? 0 : 1;
} catch (const std::exception& error) {
    std::fputs(error.what(), stderr);
    return 1;
}
