#pragma once

#include <optional>
#include <string_view>

#include "results/csv.hpp"

namespace meritsweep {

/// The value that is written as `cell` again.
Value cell_value(std::string_view cell);

/// A table that is written only if it gets a row. `folder` and `study` must outlive it.
class DerivedTable {
public:
    DerivedTable(OutputFolder& folder, const Study& study, TableSpec layout)
        : folder_(&folder), study_(&study), layout_(std::move(layout)) {}

    /// A row from its leading cells and the rest.
    void add(std::vector<Value> leading, const std::vector<Value>& rest);
    void commit(StudyOutcome& outcome);

private:
    OutputFolder* folder_;
    const Study* study_;
    TableSpec layout_;
    std::optional<CsvWriter> writer_;
};

}  // namespace meritsweep
