#pragma once

#include <cstddef>
#include <memory>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "core/error.hpp"
#include "core/range.hpp"
#include "tabular/table/conversion.hpp"

namespace meritsweep {

class Inputs;
struct Node;

/// A user's table, whatever it was saved as. Rows count from 0, below the header. Every accessor throws
/// InputError with file, line, column and cause. Numbers come in the unit that their column was asked for
/// in, and the Inputs that the table was read through are told of it, so they must outlive it.
class InputTable {
public:
    struct Content;
    explicit InputTable(std::shared_ptr<Content> content) : content_(std::move(content)) {}

    std::size_t rows() const;
    const std::vector<std::string>& headers() const;
    Location where(std::size_t row) const;
    Location header_location() const;

    /// The cells of the lines above the header.
    std::vector<std::string> titles() const;
    /// The column's cell in a row of units below the header; empty if there is no such row.
    std::string_view below_header(std::size_t column) const;
    /// For a message: "The header has a, b.", and how its letters were decoded if that was a guess.
    std::string header_sentence() const;

    /// The column of that name, in any letter case and with spaces for underscores. A name with a unit also
    /// finds its like in another: `capacity_mw` finds "Capacity (GW)".
    std::optional<std::size_t> find(std::string_view name) const;
    std::size_t require(std::string_view name) const;
    /// The same for numbers in `unit`, which the name need not show: `heat_rate` in "fuel/MWh".
    std::optional<std::size_t> find_numbers(std::string_view name, std::string_view unit) const;

    /// The unit that the row's file gives the column, in its header or in a row below that.
    const std::optional<Measure>& stated_unit(std::size_t row, std::size_t column) const;
    void read_in(std::size_t column, const WantedUnit& unit) const;

    /// This table with the empty rows that stand among its rows, for readers that count the rows as hours.
    InputTable with_empty_rows() const;
    /// For what lays a table out anew.
    const Content& content() const { return *content_; }

    /// Trimmed; empty for an empty cell or an absent column.
    std::string_view text(std::size_t row, std::optional<std::size_t> column) const;
    double number(std::size_t row, std::size_t column, const Range& range = {}) const;
    /// Nothing for an empty cell or an absent column.
    std::optional<double> optional_number(std::size_t row, std::optional<std::size_t> column,
                                          const Range& range = {}) const;
    /// As the file has it, whatever its unit.
    double unconverted_number(std::size_t row, std::size_t column, const Range& range = {}) const;
    std::optional<bool> optional_flag(std::size_t row, std::optional<std::size_t> column) const;

    /// Warns of each unread column whose name is close to one that `find` looked for in vain.
    void warn_of_misspelt_columns(Inputs& inputs) const;

    [[noreturn]] void fail(std::size_t row, const std::string& cause) const;

private:
    std::shared_ptr<Content> content_;
};

/// Reads the table that a job or system file names: `units.csv`, or `{file: units.csv, ...}` with the
/// keys that say how to read it, and any of the caller's `other_keys`.
InputTable read_table(const Node& reference, Inputs& inputs, const std::vector<std::string>& other_keys = {});

/// Reads the table at a path that is already resolved.
InputTable read_table(const std::string& path, const Location& asked_by, Inputs& inputs);

/// The keys that say how to read any table.
std::vector<std::string> table_keys();

/// The keys of a reference, as a map, without those that the caller reads itself.
Node reading_options(const Node& reference, const std::vector<std::string>& other_keys);

/// Headers, sheets or values for a message: the first few, in quotes where they need them.
std::string listed(const std::vector<std::string>& names);

}  // namespace meritsweep
