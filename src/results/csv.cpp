#include "results/csv.hpp"

#include <fmt/format.h>

#include <cmath>

#include "core/text.hpp"

namespace meritsweep {
namespace {

/// Text that starts with an apostrophe of its own gets another, so that reading can always take one off.
bool needs_apostrophe(std::string_view text) {
    const auto first = text.find_first_not_of('\'');
    return first != std::string_view::npos &&
           std::string_view("=+-@\t\r").find(text[first]) != std::string_view::npos;
}

void count_point(const Row& row, std::size_t status, StudyOutcome& outcome) {
    ++outcome.finished_points;
    if (row.text(status) == to_text(Status::failed)) ++outcome.failed_points;
    if (row.text(status) == to_text(Status::no_equilibrium)) ++outcome.no_equilibrium_points;
    for (std::size_t column = status + 1; column < row.tokens.size(); ++column) {
        if (const double value = row.number(column); !std::isnan(value)) outcome.headlines[column].add(value);
    }
}

}  // namespace

std::string table_file(const Study& study, const std::string& table) {
    return fmt::format("{}/{}.csv", study.name.empty() ? "tables" : study.name, table);
}

void append_csv_text(std::string& out, std::string_view text) {
    const bool quoted = text.find_first_of(",;\t\"\r\n") != std::string_view::npos;
    if (quoted) out += '"';
    if (needs_apostrophe(text)) out += '\'';
    for (const char c : text) {
        if (c == '"') out += '"';
        out += c;
    }
    if (quoted) out += '"';
}

void write_table(TableSpec layout, RowSource source, const Study& study, OutputFolder& folder,
                 StudyOutcome& outcome) {
    const bool is_summary = layout.name == "summary";
    WrittenTable table{.file = table_file(study, layout.name)};
    const RowReader next = source();
    Row row;
    bool has_row = next(row);
    if (!has_row && !is_summary) return;

    AtomicFile file(folder.claim(table.file));
    std::string line;
    const auto write_line = [&](std::size_t cells, const auto& append) {
        line.clear();
        for (std::size_t column = 0; column < cells; ++column) {
            append(column);
            line += ',';
        }
        line.back() = '\n';
        file.write(line);
    };
    write_line(layout.columns.size(),
               [&](std::size_t column) { append_csv_text(line, layout.columns[column].name); });
    const std::size_t status = swept_parameters(study).size();
    if (is_summary) outcome.headlines.assign(layout.columns.size(), {});
    for (; has_row; has_row = next(row), ++table.rows) {
        // A number is copied as it is stored, and so never parsed or formatted again.
        write_line(row.tokens.size(), [&](std::size_t column) {
            if (row.tokens[column].starts_with('"')) return append_csv_text(line, row.text(column));
            if (row.tokens[column] != "null") line += row.tokens[column];
        });
        if (is_summary) count_point(row, status, outcome);
    }
    table.file = folder.publish(table.file, file.finish());
    table.layout = std::move(layout);
    table.source = std::move(source);
    outcome.tables.push_back(std::move(table));
}

}  // namespace meritsweep
