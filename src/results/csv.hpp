#pragma once

#include <cstdio>
#include <memory>
#include <string>
#include <string_view>
#include <vector>

#include "results/outcome.hpp"
#include "results/output_folder.hpp"

namespace meritsweep {

/// Appends text as one CSV cell. Text that a spreadsheet would run as a formula gets a leading apostrophe.
void append_csv_text(std::string& out, std::string_view text);
void append_csv(std::string& out, const Value& value);

/// Writes one of a study's tables to its place in the output folder.
class CsvWriter {
public:
    CsvWriter(OutputFolder& folder, const Study& study, TableSpec layout);

    /// A number that is not finite throws.
    void add(const std::vector<Value>& row);
    /// A row that is CSV already, with its line end.
    void add_line(std::string_view line);
    std::uint64_t rows() const { return table_.rows; }
    WrittenTable commit();

private:
    WrittenTable table_;
    AtomicFile file_;
};

/// Streams a table that CsvWriter wrote, giving text back as it was before.
class CsvReader {
public:
    explicit CsvReader(const std::string& path);

    const std::vector<std::string>& header() const { return header_; }

    /// Fills `cells`, which stay valid until the next call; false after the last row.
    bool next(std::vector<std::string_view>& cells);

private:
    bool append_line();

    std::unique_ptr<std::FILE, int (*)(std::FILE*)> file_;
    std::vector<std::string> header_;
    std::string record_;
};

}  // namespace meritsweep
