#include "analysis/findings.hpp"

#include <fmt/format.h>

#include "analysis/layouts.hpp"
#include "core/text.hpp"

namespace meritsweep {
namespace {

std::string effect_of_gaps(SampleDesign design) {
    if (design == SampleDesign::morris)
        return "Morris's measures use only the complete trajectories, and need two.";
    if (design != SampleDesign::saltelli) return "Means and quantiles cover the other points only.";
    return "Sobol indices need every point, so none are given; means and quantiles cover the other points "
           "only.";
}

std::string statement(Finding finding, const std::string& results, SampleDesign design) {
    const char* measures = design == SampleDesign::morris ? "Morris's measures" : "Sobol indices";
    switch (finding) {
        case Finding::failed_points:
            return fmt::format("Failed points leave gaps in {}. {} Mend the cause and run again.", results,
                               effect_of_gaps(design));
        case Finding::no_equilibrium:
            return fmt::format(
                "Points with no equilibrium leave gaps in {}. {} Narrow the ranges to avoid them.", results,
                effect_of_gaps(design));
        case Finding::empty_cells:
            return fmt::format("Some points have no value of {}. {}", results, effect_of_gaps(design));
        case Finding::never_given:
            return fmt::format("No point has a value of {}, so there is nothing to analyse there.", results);
        case Finding::constant:
            return fmt::format("A constant result has no {}. No sampled parameter changes {}.", measures,
                               results);
        case Finding::no_spread:
            return fmt::format(
                "There are no {} for {}, which varied at too few points to measure. Raise the count.",
                measures, results);
        case Finding::wide_intervals:
            break;
    }
    return fmt::format(
        "Some Sobol indices of {} are uncertain by more than ±0.2. Raise the count; stored points are "
        "reused.",
        results);
}

}  // namespace

void SampleFindings::add(Finding finding, std::size_t headline, std::uint64_t combination) {
    Extent& extent = extents_[finding];
    if (extent.headlines.empty() || extent.last_combination != combination) ++extent.combinations;
    extent.last_combination = combination;
    extent.headlines.insert(headline);
}

std::vector<Note> SampleFindings::notes(const Study& study, std::uint64_t combinations) const {
    const auto columns = headline_columns(study);
    std::vector<Note> notes;
    for (const auto& [finding, extent] : extents_) {
        std::vector<std::string> names;
        for (const auto headline : extent.headlines) names.push_back(columns[headline].name);
        std::string text = statement(finding, join(names, ", "), study.sample->design);
        if (combinations > 1) {
            text += fmt::format(" This concerns {} of the grid's {}.", with_commas(extent.combinations),
                                counted(combinations, "combination"));
        }
        notes.push_back({text});
    }
    return notes;
}

}  // namespace meritsweep
