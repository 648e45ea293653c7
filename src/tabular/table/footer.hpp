#pragma once

#include <cstddef>

#include "tabular/table/cells.hpp"

namespace meritsweep {

class Inputs;

/// Where the rows below `header` end, and a row of totals or the notes under the table begin. Warns of those.
std::size_t find_footer(const Cells& cells, std::size_t header, Inputs& inputs);

}  // namespace meritsweep
