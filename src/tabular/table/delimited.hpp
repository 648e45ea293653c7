#pragma once

#include <optional>
#include <string>
#include <string_view>

#include "tabular/table/cells.hpp"

namespace meritsweep {

/// The separator of a table with a single column.
constexpr char no_separator = '\n';

/// Stands for any run of spaces and tabs.
constexpr char blanks = ' ';

struct Delimited {
    Cells cells;
    char separator = ',';
};

/// Splits decoded text at `separator`, or else at the one that a `sep=` line names or that fits best.
Delimited split_delimited(std::string_view text, std::optional<char> separator, const std::string& file);

}  // namespace meritsweep
