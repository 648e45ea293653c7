#pragma once

#include <string>
#include <vector>

#include "tabular/table/archive.hpp"

namespace meritsweep {

/// A link from one part of a workbook to another (ECMA-376 part 2).
struct Relationship {
    std::string id;
    std::string kind;  ///< The end of its type, in lower case: "worksheet". Strict and Transitional share it.
    std::string part;
};

/// The links from `source`, or from the package itself if that is empty, to parts within the archive.
std::vector<Relationship> read_relationships(Archive& archive, const std::string& source);

}  // namespace meritsweep
