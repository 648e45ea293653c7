#pragma once

#include <string>
#include <vector>

#include "results/outcome.hpp"
#include "results/output_folder.hpp"
#include "tabular/yaml/node.hpp"

namespace meritsweep {

/// Checks each study's `figures:` against the tables that it can write, and throws InputError. Adds the
/// models' tables that the figures draw to the `tables` of their studies.
void check_figures(Job& job);

struct ReportSummary {
    std::size_t figures = 0;
    std::vector<std::string> notes;  ///< For the terminal: that gnuplot is missing, that a figure is empty.
};

/// Draws the figures from the tables' rows, and writes report.html.
ReportSummary write_report(const Outcome& outcome, OutputFolder& folder);

}  // namespace meritsweep
