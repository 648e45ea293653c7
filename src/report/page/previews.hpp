#pragma once

#include <string>

#include "results/outcome.hpp"

namespace meritsweep::page {

/// A table's first rows, with a link to its file and the meaning of its columns.
std::string table_preview(const WrittenTable& written, const Study& study);

}  // namespace meritsweep::page
