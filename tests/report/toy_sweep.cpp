#include "toy_sweep.hpp"

#include <algorithm>

#include "report/figures/compose.hpp"
#include "results/csv.hpp"
#include "support/tables.hpp"
#include "tabular/yaml/parse.hpp"

namespace meritsweep::test {

ToySweep::ToySweep(const std::vector<std::string>& zones) : folder(scratch.path("it's `out`")) {
    const TableSpec hourly{"hourly",
                           "Prices by hour.",
                           {{"zone", "Zone", "", {}, ColumnType::text, true},
                            {"hour", "Hour", "", {}, ColumnType::whole, true},
                            {"mean", "Expected price", "$/MWh"},
                            {"low", "Low"},
                            {"high", "High"}},
                           true};
    const ModelSpec model{.name = "toy",
                          .parameters = {{.name = "a", .label = "Firms", .default_value = 2.0},
                                         {.name = "b", .label = "Cost", .unit = "$/t", .default_value = 0.0},
                                         {.name = "fixed", .default_value = 7.0}},
                          .headlines = {{"price", "Price", "$/MWh"}, {"risk", "Risk", "h"}},
                          .leading = {"price"},
                          .tables = {hourly}};
    outcome.job.file = "job.yaml";
    outcome.job.studies.push_back({.systems = {{.name = "Toy system", .currency = "€"}},
                                   .models = {model},
                                   .axes = {{"a", {1.0, 2.0, 4.0}}, {"b", {10.0, 20.0, 30.0, 40.0}}}});
    outcome.studies.push_back({.points = 12, .finished_points = 12});
    std::vector<std::vector<Value>> points;
    std::vector<std::vector<Value>> hours;
    for (const double a : {1, 2, 4}) {
        for (const double b : {10, 20, 30, 40}) {
            points.push_back({a, b, "ok", a * b, a - 2});
            for (std::size_t z = 0; z < zones.size(); ++z) {
                for (int hour = 1; hour <= 24; ++hour) {
                    const double mean = a * hour + 100 * static_cast<double>(z + 1) + b;
                    hours.push_back({a, b, zones[z], static_cast<double>(hour), mean, mean - 1, mean + 2});
                }
            }
        }
    }
    set_table(summary_layout(study()), points);
    set_table(table_layout(study(), model, hourly), hours);
}

void ToySweep::set_table(const TableSpec& layout, const std::vector<std::vector<Value>>& rows) {
    put_table(layout, rows, study(), folder, outcome.studies.front());
    outcome.studies.front().finished_points = outcome.studies.front().points;
}

void ToySweep::add_table(const std::string& name, const std::vector<std::string>& columns,
                         const std::vector<std::vector<Value>>& rows) {
    TableSpec table{name};
    for (const auto& column : columns) table.columns.push_back({column, column});
    study().models.push_back({.name = name, .tables = {table}});
    set_table(table, rows);
}

void ToySweep::set_figures(const std::string& yaml) {
    study().figures = parse_yaml(yaml, "job.yaml");
    check_figures(outcome.job, inputs);
}

figures::Drawing ToySweep::drawing(const std::string& yaml) {
    const auto specs = figures::read_figures(parse_yaml(yaml, "job.yaml"), 0, outcome.job);
    return figures::compose(specs, outcome).front();
}

ReportSummary ToySweep::report() {
    return write_report(outcome, folder);
}

}  // namespace meritsweep::test
