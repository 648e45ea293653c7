#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "plan/grid.hpp"

namespace meritsweep {

/// The swept parameters that begin a table's rows, as CSV with a comma after each.
class RowPrefix {
public:
    /// Only the parameters among `names` appear.
    RowPrefix(const Grid& grid, const std::vector<std::string>& names);

    void append(const Coordinates& point, std::string& line);

private:
    struct Part {
        std::size_t dimension;
        std::vector<std::size_t> shown;
        std::uint64_t place;
        std::string text;
    };

    const Grid* grid_;
    std::vector<Part> parts_;
    std::vector<Value> values_;
};

/// Turns stored rows into CSV, keeping only the columns that the study writes.
class RowCells {
public:
    /// Columns named in `in_prefix` are left out.
    RowCells(const std::vector<Column>& columns, const Study& study,
             const std::vector<std::string>& in_prefix = {});

    /// Appends each kept cell and a comma. Cells that a short row lacks are empty.
    void append(const std::vector<std::string_view>& tokens, std::string& line) const;

private:
    std::vector<std::size_t> kept_;
};

}  // namespace meritsweep
