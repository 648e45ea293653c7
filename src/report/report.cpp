#include "report/report.hpp"

namespace meritsweep {

void check_figures(const Node&, std::size_t, Job&) {}  // NOT BUILT YET

ReportSummary write_report(const Outcome&, OutputFolder&) {
    return {};  // NOT BUILT YET
}

}  // namespace meritsweep
