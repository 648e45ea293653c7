#include "cli/outputs.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <filesystem>

#include "analysis/analysis.hpp"
#include "cli/wording.hpp"
#include "core/text.hpp"

namespace meritsweep {
namespace {

constexpr std::size_t most_printed_notes = 6;

std::string rounded(double value) {
    if (value >= 1e4 && value < 1e15) return with_commas(static_cast<std::uint64_t>(std::round(value)));
    return fmt::format("{:.5g}", value);
}

std::string range_text(const HeadlineRange& range) {
    std::string text = rounded(range.least);
    if (rounded(range.greatest) != text) text += " to " + rounded(range.greatest);
    return range.column.unit.empty() ? text : text + " " + range.column.unit;
}

void print_headlines(const Outputs& outputs) {
    const auto& studies = outputs.outcome.job.studies;
    std::vector<Fact> lines;
    for (std::size_t i = 0; i < studies.size(); ++i) {
        const auto& ranges = outputs.ranges[i];
        if (studies.size() == 1) {
            for (const auto& range : ranges) lines.emplace_back(range.column.name, range_text(range));
            continue;
        }
        std::vector<std::string> parts;
        for (std::size_t k = 0; k < std::min<std::size_t>(ranges.size(), 2); ++k) {
            parts.push_back(ranges[k].column.name + " " + range_text(ranges[k]));
        }
        if (!parts.empty()) lines.emplace_back(studies[i].name, join(parts, "; "));
    }
    std::size_t width = 0;
    for (const auto& line : lines) width = std::max(width, line.first.size());
    for (const auto& [name, text] : lines) say(fmt::format("  {:<{}}  {}", name, width, text));
}

void print_notes(const Outputs& outputs) {
    std::vector<std::string> notes = outputs.report.notes;
    for (const auto& study : outputs.outcome.studies) {
        for (const auto& note : study.notes) {
            if (std::ranges::count(notes, note.text) == 0) notes.push_back(note.text);
        }
    }
    for (std::size_t i = 0; i < std::min(notes.size(), most_printed_notes); ++i)
        complain("note: " + notes[i]);
    if (notes.size() > most_printed_notes) {
        complain(
            fmt::format("note: the report has {}.", counted(notes.size() - most_printed_notes, "more note")));
    }
}

}  // namespace

std::uint64_t Outputs::total(std::uint64_t StudyOutcome::*count) const {
    std::uint64_t sum = 0;
    for (const auto& study : outcome.studies) sum += study.*count;
    return sum;
}

Outputs write_outputs(const Job& job, const RunRecord& run, Store& store, const std::string& folder) {
    OutputFolder files(folder);
    files.claim(Store::file_name);
    Outputs outputs{{job, run}};
    for (const auto& study : job.studies) {
        ExportedStudy exported = export_study(study, run.version, store, files);
        analyse(study, exported.outcome, files);
        outputs.outcome.studies.push_back(std::move(exported.outcome));
        outputs.ranges.push_back(std::move(exported.ranges));
    }
    outputs.report = write_report(outputs.outcome, files);
    files.write("run.json", run_file(outputs.outcome));
    files.remove_unclaimed();
    return outputs;
}

void print_outputs(const Outputs& outputs, const std::string& folder) {
    print_headlines(outputs);
    if (const auto count = outputs.total(&StudyOutcome::no_equilibrium_points); count > 0) {
        say(fmt::format("No equilibrium at {}.", counted(count, "point")));
    }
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

Store open_sweep(const std::string& folder) {
    const std::string path = folder + "/" + Store::file_name;
    if (!std::filesystem::exists(path)) {
        throw InputError({folder, 0}, fmt::format("there is no {} here. Name the output folder of a run.",
                                                  Store::file_name));
    }
    Store store(path, Store::Access::read);
    return store;
}

}  // namespace meritsweep
