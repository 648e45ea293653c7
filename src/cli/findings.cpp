#include "cli/findings.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <cstdint>

#include "cli/wording.hpp"
#include "core/names.hpp"
#include "core/text.hpp"
#include "run/caveats.hpp"

namespace meritsweep {
namespace {

constexpr std::size_t most_printed_notes = 6;

std::string headline_text(double value) {
    if (value >= 1e4 && value < 1e15) return with_commas(static_cast<std::uint64_t>(std::round(value)));
    return fmt::format("{:.5g}", value);
}

/// The name and the range of each leading headline that has a value.
std::vector<Fact> leading_ranges(const Study& study, const StudyOutcome& outcome) {
    const auto& columns = outcome.tables.front().layout.columns;
    std::vector<Fact> ranges;
    for (const auto& model : study.models) {
        for (const auto& name : model.leading) {
            const auto position = find_name(names_of(columns), name);
            if (!position || outcome.headlines[*position].count == 0) continue;
            std::string text = headline_text(outcome.headlines[*position].least);
            if (const std::string most = headline_text(outcome.headlines[*position].most); most != text)
                text += " to " + most;
            const Column& column = columns[*position];
            if (!column.unit.empty()) text += " " + column.unit;
            if (const std::string caveat = caveat_in(column.label); !caveat.empty())
                text += " (" + caveat + ")";
            ranges.emplace_back(name, text);
        }
    }
    return ranges;
}

void print_headlines(const Outcome& outcome) {
    const auto& studies = outcome.job.studies;
    std::vector<Fact> lines;
    for (std::size_t i = 0; i < studies.size(); ++i) {
        const auto ranges = leading_ranges(studies[i], outcome.studies[i]);
        std::vector<std::string> parts;
        for (std::size_t k = 0; k < std::min<std::size_t>(ranges.size(), 2); ++k)
            parts.push_back(ranges[k].first + " " + ranges[k].second);
        if (!parts.empty()) lines.emplace_back(studies[i].name, join(parts, "; "));
        if (studies.size() == 1) lines = ranges;
    }
    std::size_t width = 0;
    for (const auto& line : lines) width = std::max(width, line.first.size());
    for (const auto& [name, text] : lines) say(fmt::format("  {:<{}}  {}", name, width, text));
}

void print_notes(const Outputs& outputs) {
    std::vector<std::string> notes = outputs.report.notes;
    for (const auto& study : outputs.outcome.studies) {
        for (const auto& note : study.notes) add_name(notes, note.text);
    }
    std::stable_partition(notes.begin(), notes.end(),
                          [](const std::string& note) { return note.starts_with("Warning"); });
    std::vector<std::string> left_out;
    for (const auto& study : outputs.outcome.job.studies) {
        for (const auto& line : study.left_out) add_name(left_out, line);
    }
    for (const auto& line : left_out) complain("note: " + line);
    for (std::size_t i = 0; i < std::min(notes.size(), most_printed_notes); ++i)
        complain("note: " + notes[i]);
    if (notes.size() > most_printed_notes)
        complain(
            fmt::format("note: the report has {}.", counted(notes.size() - most_printed_notes, "more note")));
}

}  // namespace

void print_warnings(const std::vector<std::string>& warnings) {
    for (const auto& warning : warnings) complain("warning: " + warning);
}

void print_outputs(const Outputs& outputs, const std::string& folder) {
    print_headlines(outputs.outcome);
    if (const auto count = outputs.total(&StudyOutcome::no_equilibrium_points); count > 0)
        say(fmt::format("No equilibrium at {}.", counted(count, "point")));
    print_warnings(outputs.report.warnings);
    print_notes(outputs);
    const auto& studies = outputs.outcome.job.studies;
    say(fmt::format("Tables:  {}/{}/", folder,
                    studies.size() > 1        ? "STUDY"
                    : studies[0].name.empty() ? "tables"
                                              : studies[0].name));
    if (outputs.report.figures > 0)
        say(fmt::format("Figures: {}/figures/ ({})", folder, outputs.report.figures));
    say(fmt::format("Report:  {}/report.html", folder));
}

}  // namespace meritsweep
