#pragma once

#include <vector>

#include "report/figures/spec.hpp"
#include "results/outcome.hpp"

namespace meritsweep::figures {

/// For each headline result of the study, a figure with a panel for each swept parameter that its model
/// reads. The leading results come first, and the others are `minor`.
std::vector<FigureSpec> default_figures(std::size_t study, const Job& job, std::uint64_t rows);

/// A figure for each table that breaks a model's leading results down: bars if its rows have a name, and a
/// heat map if they have two whole numbers.
std::vector<FigureSpec> breakdown_figures(std::size_t study, const Job& job, const StudyOutcome& outcome);

/// The figures that the report always shows for the study's tables of sensitivities.
std::vector<FigureSpec> analysis_figures(std::size_t study, const Job& job, const StudyOutcome& outcome);

}  // namespace meritsweep::figures
