#pragma once

#include <string>

#include "results/row.hpp"

namespace meritsweep {

/// The same rows, of which the first whole pass keeps a copy for the later ones. That saves looking each up
/// in the store again, and all passes see the same rows though a sweep is still adding to it. What is too
/// much for memory goes to a nameless file in `folder`.
RowSource kept_rows(RowSource source, std::string folder);

}  // namespace meritsweep
