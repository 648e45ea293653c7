#pragma once

#include <cstdint>
#include <map>
#include <optional>
#include <set>
#include <string>
#include <vector>

#include "tabular/table/cells.hpp"
#include "tabular/table/conversion.hpp"
#include "tabular/table/input_table.hpp"

namespace meritsweep {

/// Beyond any row's width.
constexpr std::size_t absent_column = most_table_columns;

/// What `read_table` hands to InputTable: the files or sheets, and which of their rows and columns count.
struct InputTable::Content {
    /// Whether some number can only be read with a decimal point, or only with a decimal comma.
    struct DecimalMarks {
        bool point = false;
        bool comma = false;
    };
    struct Part {
        Cells cells;
        std::size_t first_row = 0;  ///< Below the header.
        std::optional<std::size_t> units_row;
        /// Of this part's cells, for each of `headers`; `absent_column` if it has no such column.
        std::vector<std::size_t> columns;
        /// Where decimal commas are written, tables are saved with semicolons or tabs, and 1.234 may be 1234.
        bool may_group_with_points = false;
        std::vector<std::optional<Measure>> units;  ///< That the file states, for each of `headers`.
        std::map<std::size_t, Factor> factors;      ///< For the columns whose numbers have been read.
        std::map<std::size_t, DecimalMarks> marks_by_column;
        std::optional<DecimalMarks> marks_in_table;
    };
    struct Row {
        std::uint32_t part = 0;
        std::uint32_t row = 0;
        int lines_above = 0;  ///< If not 0, this stands for the empty row that far above `row`.
        std::optional<std::uint32_t> joined_row;  ///< Its match in the table of `join`.
    };
    struct Join {
        InputTable table;
        std::vector<std::size_t> keys;  ///< Our own columns that it is matched by.
    };

    struct Sought {
        std::optional<std::size_t> column;
        bool is_number = false;
    };

    Inputs* inputs = nullptr;
    std::vector<Part> parts;
    std::vector<Row> rows;
    std::vector<std::string> headers;
    std::vector<std::set<std::size_t>> in_percent;  ///< By column: the parts whose header says so.
    Location header_location;
    bool follows_titles = false;
    bool is_filtered = false;  ///< By the key `where`.
    std::string guessed_encoding;
    std::optional<char> decimal_mark;  ///< The user's choice.

    /// A joined cell stays in its own table, which knows its line, its unit and its decimal mark.
    std::optional<Join> join;
    std::map<std::size_t, std::size_t> joined_columns;  ///< For each of ours, the one in that table.

    std::map<std::string, Sought, std::less<>> sought;
    std::map<std::size_t, WantedUnit> wanted_units;  ///< By column.
};

/// For a message about names: that the code page was a guess, if it was.
std::string encoding_remark(const InputTable::Content& content);

/// The one of `headers` that the user's `name` means. Refuses any other number of them at `asker`.
std::size_t header_named(const std::vector<std::string>& headers, const std::string& name, const Node& asker,
                         const InputTable::Content& content);

}  // namespace meritsweep
