#pragma once

#include <string>
#include <vector>

#include "results/outcome.hpp"
#include "results/output_folder.hpp"
#include "tabular/inputs.hpp"

namespace meritsweep {

/// Checks each study's `figures:` against the tables that it can write, and throws InputError. Adds the
/// models' tables that the figures draw to the `tables` of their studies, and warns of settings that can
/// match nothing.
void check_figures(Job& job, Inputs& inputs);

/// The files that the figures of the finished job may need, relative to the output folder.
std::vector<std::string> figure_files(const Job& job);

struct ReportSummary {
    std::size_t figures = 0;
    std::vector<std::string> notes;  ///< For the terminal: that gnuplot is missing, that a figure is empty.
    std::vector<std::string> warnings;  ///< Of settings that, as only the rows could show, matched nothing.
};

/// Draws the figures from the tables' rows, and writes report.html.
ReportSummary write_report(const Outcome& outcome, OutputFolder& folder);

}  // namespace meritsweep
