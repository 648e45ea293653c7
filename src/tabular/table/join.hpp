#pragma once

#include "tabular/table/content.hpp"

namespace meritsweep {

/// Gives the table the columns of the one that `reference` names, each row from the row with the same cells
/// in the columns `on`.
void join_table(const InputTable& table, InputTable::Content& content, const Node& reference, Inputs& inputs);

/// Warns of the table's rows that found no such row, and refuses it if none did.
void report_unmatched_rows(const InputTable& table, const Node& reference, Inputs& inputs);

}  // namespace meritsweep
