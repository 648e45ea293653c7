#pragma once

#include <optional>
#include <string>
#include <vector>

#include "tabular/table/cells.hpp"

namespace meritsweep {

class Inputs;
struct Node;

struct FileCells {
    std::vector<Cells> sheets;      ///< A text file is one.
    std::optional<char> separator;  ///< Of a text file.
    std::string guessed_encoding;   ///< If neither the file nor the user named it.
};

/// Reads a text file or a workbook, as the `encoding`, `separator` and `sheet` of the map `options` say.
FileCells read_cells(const std::string& path, const Location& asked_by, const Node& options, Inputs& inputs);

}  // namespace meritsweep
