#include "report/analysis/analysis.hpp"

namespace meritsweep {

// NOT BUILT YET

std::vector<TableSpec> all_analysis_tables() {
    return {};
}

std::vector<TableSpec> analysis_layouts(const Study&) {
    return {};
}

void analyse(const Study&, StudyOutcome&, OutputFolder&) {}

std::string analysis_figures(const Study&, const StudyOutcome&) {
    return "[]";
}

}  // namespace meritsweep
