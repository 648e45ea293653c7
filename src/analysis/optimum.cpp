#include "analysis/optimum.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <map>
#include <set>

#include "analysis/layouts.hpp"
#include "core/names.hpp"
#include "core/text.hpp"
#include "results/csv.hpp"

namespace meritsweep {
namespace {

struct LeastRow {
    double value = 0;
    std::vector<Value> cells;  ///< Empty until a row has a value.
};

/// The ends of an axis of numbers that the least row is chosen along.
struct SweptRange {
    std::size_t column;
    double low;
    double high;
};

std::size_t column_of(const WrittenTable& summary, const std::string& name) {
    return find_name(names_of(summary.layout.columns), name).value();
}

/// By group, in order of appearance, and then by minimised column.
std::vector<std::vector<LeastRow>> least_rows(const Study& study, const WrittenTable& summary) {
    std::vector<std::size_t> minimised;
    std::vector<std::size_t> by;
    for (const auto& name : study.minimise) minimised.push_back(column_of(summary, name));
    for (const auto& name : study.minimise_by) by.push_back(column_of(summary, name));

    std::vector<std::vector<LeastRow>> groups;
    std::map<std::string, std::size_t> group_of;
    std::string key;
    const RowReader next = summary.source();
    for (Row row; next(row);) {
        key.clear();
        for (const auto column : by) key.append(row.tokens[column]).push_back('\0');
        const auto [place, is_new] = group_of.try_emplace(key, groups.size());
        if (is_new) groups.emplace_back(minimised.size());
        for (std::size_t i = 0; i < minimised.size(); ++i) {
            LeastRow& least = groups[place->second][i];
            const double value = row.number(minimised[i]);
            if (!std::isnan(value) && (least.cells.empty() || value < least.value))
                least = {value, row.values()};
        }
    }
    return groups;
}

std::vector<SweptRange> swept_ranges(const Study& study) {
    std::vector<SweptRange> ranges;
    for (std::size_t column = 0; column < study.axes.size(); ++column) {
        const Axis& axis = study.axes[column];
        if (std::ranges::count(study.minimise_by, axis.name) > 0) continue;
        const auto [low, high] = std::ranges::minmax(axis.values);
        if (std::holds_alternative<double>(low) && low != high) {
            ranges.push_back({column, std::get<double>(low), std::get<double>(high)});
        }
    }
    return ranges;
}

std::string edge_note(const Study& study, const std::string& result, const std::string& axis, double value) {
    const Range& range = find_parameter(study, axis)->range;
    return fmt::format("The least {} lies at {} = {}, the edge of the swept range{}. {}", result, axis,
                       format_number(value), study.minimise_by.empty() ? "" : ", in some rows of optimum",
                       value == range.low || value == range.high ? "The parameter can go no further."
                                                                 : "A wider range may hold a lower one.");
}

}  // namespace

void write_optimum(const Study& study, StudyOutcome& outcome, OutputFolder& folder) {
    const auto groups = least_rows(study, outcome.tables.front());
    const auto ranges = swept_ranges(study);
    const auto late_columns =
        std::ranges::count(outcome.tables.front().layout.columns, true, &Column::is_late);
    std::string table = "[]";
    std::set<std::string> notes;
    for (std::size_t i = 0; i < study.minimise.size(); ++i) {
        const std::string& result = study.minimise[i];
        for (const auto& group : groups) {
            if (group[i].cells.empty()) {
                notes.insert(
                    fmt::format("The table optimum has no row where no point has a value of {}.", result));
                continue;
            }
            std::vector<Value> row = group[i].cells;
            std::vector<std::string> at_edge;
            for (const auto& range : ranges) {
                const double value = std::get<double>(row[range.column]);
                if (value != range.low && value != range.high) continue;
                at_edge.push_back(study.axes[range.column].name);
                notes.insert(edge_note(study, result, at_edge.back(), value));
            }
            row.emplace(row.end() - late_columns, join(at_edge, " "));
            row.insert(row.begin(), result);
            append_row(table, row);
        }
    }
    if (outcome.finished_points < outcome.points || outcome.failed_points > 0) {
        notes.insert(
            "The table optimum leaves out the points that failed or have not run, where the least may lie.");
    }
    write_table(optimum_layout(study), rows_in(std::move(table)), study, folder, outcome);
    for (const auto& text : notes) outcome.notes.push_back({text});
}

}  // namespace meritsweep
