#pragma once

#include <string>
#include <vector>

#include "tabular/table/content.hpp"

namespace meritsweep {

/// The part's own headers, each on one line.
std::vector<std::string> headers_of(const InputTable::Content::Part& part);

/// Puts a file or sheet below the others. Its columns are matched to theirs by name, and keep their own
/// units. A column that some parts lack is empty in those.
void stack_part(InputTable::Content& content, InputTable::Content::Part part, Inputs& inputs);

}  // namespace meritsweep
