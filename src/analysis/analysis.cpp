#include "analysis/analysis.hpp"

#include "analysis/layouts.hpp"
#include "analysis/optimum.hpp"
#include "analysis/sample_tables.hpp"
#include "core/text.hpp"
#include "results/csv.hpp"

namespace meritsweep {
namespace {

void write_scenarios(const Study& study, StudyOutcome& outcome, OutputFolder& folder) {
    // Only a whole summary has each scenario in its place.
    if (outcome.finished_points < outcome.points) return;
    const auto& names = study.sample->names;
    const RowSource named = [summary = outcome.tables.front().source, &names] {
        return [next = summary(), &names, place = std::size_t{0}, token = std::string()](Row& row) mutable {
            if (!next(row)) return false;
            append_json_string(token.erase(), names[place++ % names.size()]);
            row.tokens.insert(row.tokens.begin(), token);
            row.advance();
            return true;
        };
    };
    write_table(scenarios_layout(study), named, study, folder, outcome);
}

}  // namespace

std::vector<TableSpec> all_analysis_tables() {
    const Study bare;
    return {sensitivity_layout(bare),    morris_layout(bare),    sample_statistics_layout(bare),
            total_variance_layout(bare), scenarios_layout(bare), optimum_layout(bare)};
}

std::vector<TableSpec> analysis_layouts(const Study& study) {
    std::vector<TableSpec> layouts;
    if (study.sample && study.sample->design == SampleDesign::morris) {
        layouts.push_back(morris_layout(study));
    } else if (study.sample) {
        if (study.sample->design == SampleDesign::saltelli) layouts.push_back(sensitivity_layout(study));
        layouts.push_back(sample_statistics_layout(study));
        if (!means_and_variances(study).empty()) layouts.push_back(total_variance_layout(study));
        if (!study.sample->names.empty()) layouts.push_back(scenarios_layout(study));
    }
    if (!study.minimise.empty()) layouts.push_back(optimum_layout(study));
    return layouts;
}

void analyse(const Study& study, StudyOutcome& outcome, OutputFolder& folder) {
    if (study.sample) write_sample_tables(study, outcome, folder);
    if (study.sample && !study.sample->names.empty()) write_scenarios(study, outcome, folder);
    if (!study.minimise.empty()) write_optimum(study, outcome, folder);
}

}  // namespace meritsweep
