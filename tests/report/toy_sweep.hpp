#pragma once

#include <string>
#include <vector>

#include "report/figures/drawing.hpp"
#include "report/report.hpp"
#include "support/paths.hpp"

namespace meritsweep::test {

/// A finished sweep of a made-up model over a = 1, 2, 4 (default 2) and b = 10, 20, 30, 40 (default 0).
/// `summary` has price = a × b and risk = a − 2. `hourly` has, for each zone z = 1, 2 and hour 1 to 24,
/// mean = a × hour + 100 z + b, with low = mean − 1 and high = mean + 2.
class ToySweep {
public:
    explicit ToySweep(const std::vector<std::string>& zones = {"north", "south"});

    Study& study() { return outcome.job.studies.front(); }
    void set_table(const TableSpec& layout, const std::vector<std::vector<Value>>& rows);
    /// Adds a table of the toy model, with no parameters.
    void add_table(const std::string& name, const std::vector<std::string>& columns,
                   const std::vector<std::vector<Value>>& rows);

    /// Checks a `figures:` list, as if from job.yaml, and makes it the study's.
    void set_figures(const std::string& yaml);
    /// The first figure of the list, with its numbers.
    figures::Drawing drawing(const std::string& yaml);
    ReportSummary report();
    std::string read(const std::string& file) const { return read_file(folder.path(file)); }

    Inputs inputs;  ///< Has the warnings of `set_figures`.
    Scratch scratch;
    OutputFolder folder;
    Outcome outcome;
};

}  // namespace meritsweep::test
