#pragma once

#include <string>
#include <string_view>

#include "results/outcome.hpp"
#include "results/output_folder.hpp"

namespace meritsweep {

/// Appends text as one CSV cell. Text that a spreadsheet would run as a formula gets a leading apostrophe.
void append_csv_text(std::string& out, std::string_view text);

/// A table's place in the output folder.
std::string table_file(const Study& study, const std::string& table);

/// Writes one of a study's tables to its place in the output folder, and adds it to `outcome`. Only `summary`
/// is written if it has no row; its points are counted and its headlines summed up on the way.
void write_table(TableSpec layout, RowSource source, const Study& study, OutputFolder& folder,
                 StudyOutcome& outcome);

}  // namespace meritsweep
