#include "analysis/analysis.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "analysis/derived_table.hpp"
#include "analysis/layouts.hpp"
#include "analysis/optimum.hpp"
#include "analysis/sample_tables.hpp"
#include "core/text.hpp"

namespace meritsweep {
namespace {

constexpr std::size_t panels_per_figure = 6;

constexpr const char* sobol_keys = R"("y": ["total", "first_order"], "low": ["total_low", "first_order_low"],
    "high": ["total_high", "first_order_high"], "y_label": "Share of the variance",
    "caption": "The share of each result's variance that a parameter causes alone (first order) and together with others (total), with 95% bootstrap intervals.")";

constexpr const char* morris_keys = R"("y": ["mu_star", "sigma"], "y_label": "Effect across the range",
    "caption": "Morris's μ* ranks the parameters. A large σ shows that the effect is not linear, or depends on other parameters.")";

void write_scenarios(const Study& study, StudyOutcome& outcome, OutputFolder& folder) {
    // Only a whole summary has each scenario in its place.
    if (outcome.finished_points < outcome.points) return;
    const auto& names = study.sample->names;
    DerivedTable table(folder, study, scenarios_layout(study));
    CsvReader summary(folder.path(outcome.tables.front().file));
    std::size_t row = 0;
    for (std::vector<std::string_view> cells; summary.next(cells); ++row) {
        std::vector<Value> values(cells.size());
        std::ranges::transform(cells, values.begin(), cell_value);
        table.add({names[row % names.size()]}, values);
    }
    table.commit(outcome);
}

std::string json_string(std::string_view text) {
    std::string json;
    append_json_string(json, text);
    return json;
}

/// A model's written headlines, the leading ones first.
std::vector<Column> headlines_of(const ModelSpec& model, const Study& study) {
    auto columns = headline_columns(study);
    std::erase_if(columns, [&](const Column& column) {
        return std::ranges::count(model.headlines, column.name, &Column::name) == 0;
    });
    std::stable_partition(columns.begin(), columns.end(), [&](const Column& column) {
        return std::ranges::count(model.leading, column.name) > 0;
    });
    return columns;
}

std::string ranked_bars(const std::string& table, const std::string& name,
                        const std::vector<Column>& results) {
    const bool sobol = table == "sensitivity";
    std::vector<std::string> names;
    std::vector<std::string> labels;
    for (const auto& result : results) {
        const std::string unit = sobol || result.unit.empty() ? "" : fmt::format(" ({})", result.unit);
        names.push_back(json_string(result.name));
        labels.push_back(names.back() + ": " +
                         json_string((result.label.empty() ? result.name : result.label) + unit));
    }
    return fmt::format(
        R"({{"name": "{}", "title": "{}", "table": "{}", "where": {{"output": [{}]}}, "labels": {{{}}},
    "panels": "output", "columns": 2, "x": "parameter", "kind": "bar", "horizontal": true, "rank": true, "top": 15, {}}})",
        name, sobol ? "Sobol indices" : "Morris's elementary effects", table, join(names, ", "),
        join(labels, ", "), sobol ? sobol_keys : morris_keys);
}

}  // namespace

std::vector<TableSpec> all_analysis_tables() {
    const Study bare;
    return {sensitivity_layout(bare),    morris_layout(bare),    sample_statistics_layout(bare),
            total_variance_layout(bare), scenarios_layout(bare), optimum_layout(bare)};
}

std::vector<TableSpec> analysis_layouts(const Study& study) {
    std::vector<TableSpec> layouts;
    if (study.sample && study.sample->design == "morris") {
        layouts.push_back(morris_layout(study));
    } else if (study.sample) {
        if (study.sample->design == "saltelli") layouts.push_back(sensitivity_layout(study));
        layouts.push_back(sample_statistics_layout(study));
        if (!means_and_variances(study).empty()) layouts.push_back(total_variance_layout(study));
        if (!study.sample->names.empty()) layouts.push_back(scenarios_layout(study));
    }
    if (!study.minimise.empty()) layouts.push_back(optimum_layout(study));
    return layouts;
}

void analyse(const Study& study, StudyOutcome& outcome, OutputFolder& folder) {
    if (study.sample) write_sample_tables(study, outcome, folder);
    if (study.sample && !study.sample->names.empty()) write_scenarios(study, outcome, folder);
    if (!study.minimise.empty()) write_optimum(study, outcome, folder);
}

std::string analysis_figures(const Study& study, const StudyOutcome& outcome) {
    std::vector<std::string> figures;
    for (const auto& written : outcome.tables) {
        const std::string& table = written.layout.name;
        if (table != "sensitivity" && table != "morris") continue;
        for (const auto& model : study.models) {
            const auto results = headlines_of(model, study);
            for (std::size_t first = 0; first < results.size(); first += panels_per_figure) {
                const auto shown =
                    std::span(results).subspan(first, std::min(panels_per_figure, results.size() - first));
                const std::string part = first == 0 ? "" : fmt::format("-{}", first / panels_per_figure + 1);
                figures.push_back(ranked_bars(table, fmt::format("{}-{}{}", table, model.name, part),
                                              {shown.begin(), shown.end()}));
            }
        }
    }
    return fmt::format("[{}]", join(figures, ",\n"));
}

}  // namespace meritsweep
