#include "run/finished_sweep.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <filesystem>
#include <fstream>
#include <iomanip>
#include <sstream>

#include "core/text.hpp"
#include "results/documents.hpp"
#include "run/built_in.hpp"

namespace meritsweep {
namespace {

namespace fs = std::filesystem;

constexpr const char* finished_file = "/.meritsweep-finished";

std::string without_paths(const Job& given) {
    Job job = job_from(to_document(given));
    job.file = fs::path(job.file).filename();
    job.warnings.clear();
    for (auto& input : job.inputs) input.path.clear();
    std::ranges::sort(job.inputs, {}, &InputFile::hash);
    for (auto& study : job.studies) {
        for (auto& system : study.systems) system.file.clear();
    }
    return to_document(job);
}

std::optional<std::string> signature_of(const Job& job, const RunRecord& run, const std::string& folder,
                                        const std::string& findings) {
    const std::string store = folder + "/" + Store::file_name;
    std::error_code error;
    const auto written = fs::last_write_time(store, error);
    if (error || is_taken(Store::pending_path(store)) || is_taken(store + "-journal")) return {};
    const auto outputs = output_files(job, run, folder).state();
    if (!outputs) return {};
    return content_hash(fmt::format("{}\n{}\n{} {}\n{}\n{}", without_paths(job), program_version,
                                    fs::file_size(store), written.time_since_epoch().count(), *outputs,
                                    findings));
}

void write_texts(std::ostream& out, const std::vector<std::string>& texts) {
    out << texts.size() << '\n';
    for (const auto& text : texts) out << std::quoted(text) << '\n';
}

std::vector<std::string> read_texts(std::istream& in) {
    std::size_t count = 0;
    in >> count;
    std::vector<std::string> texts(count);
    for (auto& text : texts) in >> std::quoted(text);
    return texts;
}

std::string findings_text(const Outputs& outputs, std::uint64_t evaluations) {
    std::ostringstream out;
    out << evaluations << ' ' << outputs.report.figures << '\n';
    write_texts(out, outputs.report.notes);
    write_texts(out, outputs.report.warnings);
    for (const auto& study : outputs.outcome.studies) {
        out << study.points << ' ' << study.no_equilibrium_points << ' ' << study.notes.size() << '\n';
        for (const auto& note : study.notes) out << note.evaluations << ' ' << std::quoted(note.text) << '\n';
        for (const auto& headline : study.headlines)
            out << (headline.count == 0
                        ? "0\n"
                        : fmt::format("{} {} {}\n", headline.count, headline.least, headline.most));
    }
    return out.str();
}

std::optional<FinishedSweep> findings_from(const std::string& text, const Job& job, const RunRecord& run) {
    std::istringstream in(text);
    FinishedSweep finished{{{job, run}}};
    in >> finished.evaluations >> finished.outputs.report.figures;
    finished.outputs.report.notes = read_texts(in);
    finished.outputs.report.warnings = read_texts(in);
    for (const auto& study : job.studies) {
        StudyOutcome& outcome = finished.outputs.outcome.studies.emplace_back();
        std::size_t notes = 0;
        in >> outcome.points >> outcome.no_equilibrium_points >> notes;
        outcome.finished_points = outcome.points;
        outcome.notes.resize(notes);
        for (auto& note : outcome.notes) in >> note.evaluations >> std::quoted(note.text);
        outcome.tables.push_back({summary_layout(study)});
        outcome.headlines.resize(outcome.tables.front().layout.columns.size());
        for (auto& headline : outcome.headlines) {
            if (in >> headline.count && headline.count > 0) in >> headline.least >> headline.most;
        }
    }
    return in ? std::optional(std::move(finished)) : std::nullopt;
}

}  // namespace

bool is_same_job(const Job& one, const Job& other) {
    return without_paths(one) == without_paths(other);
}

void remember_if_finished(const Job& job, const Outputs& outputs, Store& store, const std::string& folder) {
    const auto progress = store.document("progress");
    const auto& drawn = outputs.outcome.job.figure_formats;
    if (!progress || !store.document("ended") || outputs.outcome.run.version != program_version ||
        outputs.total(&StudyOutcome::failed_points) > 0 ||
        outputs.total(&StudyOutcome::finished_points) < outputs.total(&StudyOutcome::points) ||
        std::ranges::any_of(job.figure_formats,
                            [&](const auto& format) { return std::ranges::count(drawn, format) == 0; }))
        return;
    const std::string findings = findings_text(outputs, progress_from(*progress).total);
    if (const auto signature = signature_of(job, outputs.outcome.run, folder, findings))
        write_file(folder + finished_file, *signature + "\n" + findings);
}

std::optional<FinishedSweep> recall_finished(const Job& job, const RunRecord& run,
                                             const std::string& folder) {
    std::ifstream file(folder + finished_file);
    std::string signature;
    std::string findings;
    if (!std::getline(std::getline(file, signature), findings, '\0')) return {};
    if (signature != signature_of(job, run, folder, findings)) return {};
    return findings_from(findings, job, run);
}

}  // namespace meritsweep
