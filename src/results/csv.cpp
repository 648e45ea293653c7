#include "results/csv.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <cerrno>
#include <cmath>
#include <cstring>

#include "core/text.hpp"

namespace meritsweep {
namespace {

/// Text that starts with an apostrophe of its own gets another, so that reading can always take one off.
bool needs_apostrophe(std::string_view text) {
    const auto first = text.find_first_not_of('\'');
    return first != std::string_view::npos &&
           std::string_view("=+-@\t\r").find(text[first]) != std::string_view::npos;
}

std::string table_file(const Study& study, const std::string& table) {
    return fmt::format("{}/{}.csv", study.name.empty() ? "tables" : study.name, table);
}

}  // namespace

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

void append_csv(std::string& out, const Value& value) {
    if (const auto* number = std::get_if<double>(&value)) {
        if (!std::isfinite(*number)) throw std::logic_error("a table was given a number that is not finite");
        append_number(out, *number);
    } else if (const auto* text = std::get_if<std::string>(&value)) {
        append_csv_text(out, *text);
    }
}

CsvWriter::CsvWriter(OutputFolder& folder, const Study& study, TableSpec layout)
    : table_{.file = table_file(study, layout.name)}, file_(folder.claim(table_.file)) {
    table_.layout = std::move(layout);
    std::vector<Value> header;
    for (const auto& column : table_.layout.columns) header.emplace_back(column.name);
    add(header);
    table_.rows = 0;
}

void CsvWriter::add(const std::vector<Value>& row) {
    std::string line;
    for (const auto& cell : row) {
        append_csv(line, cell);
        line += ',';
    }
    line.back() = '\n';
    add_line(line);
}

void CsvWriter::add_line(std::string_view line) {
    file_.write(line);
    ++table_.rows;
}

WrittenTable CsvWriter::commit() {
    file_.commit();
    return table_;
}

CsvReader::CsvReader(const std::string& path) : file_(std::fopen(path.c_str(), "rbe"), &std::fclose) {
    if (!file_) throw std::runtime_error(fmt::format("cannot read {}: {}.", path, std::strerror(errno)));
    std::vector<std::string_view> cells;
    next(cells);
    header_.assign(cells.begin(), cells.end());
}

bool CsvReader::append_line() {
    const std::size_t before = record_.size();
    std::array<char, 4096> block;
    while (std::fgets(block.data(), static_cast<int>(block.size()), file_.get()) != nullptr) {
        record_ += block.data();
        if (record_.ends_with('\n')) break;
    }
    return record_.size() > before;
}

bool CsvReader::next(std::vector<std::string_view>& cells) {
    cells.clear();
    record_.clear();
    if (!append_line()) return false;
    const bool has_quotes = record_.find('"') != std::string::npos;
    while (has_quotes && std::ranges::count(record_, '"') % 2 == 1 && append_line()) {
    }
    if (record_.ends_with('\n')) record_.pop_back();
    for (std::size_t at = 0; at <= record_.size(); ++at) {
        const std::size_t start = at;
        std::size_t end = at;
        if (record_[at] == '"') {
            for (++at; at < record_.size() && (record_[at] != '"' || record_[++at] == '"'); ++at) {
                record_[end++] = record_[at];
            }
        } else {
            end = at = std::min(record_.find(',', at), record_.size());
        }
        auto cell = std::string_view(record_).substr(start, end - start);
        if (cell.starts_with('\'') && needs_apostrophe(cell)) cell.remove_prefix(1);
        cells.push_back(cell);
    }
    if (!header_.empty() && cells.size() != header_.size())
        throw std::runtime_error("a table has a damaged row");
    return true;
}

}  // namespace meritsweep
