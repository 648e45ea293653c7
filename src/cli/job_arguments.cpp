#include "cli/job_arguments.hpp"

#include <filesystem>

#include "analysis/analysis.hpp"
#include "cli/wording.hpp"
#include "core/text.hpp"
#include "report/report.hpp"

namespace meritsweep {
namespace {

ReportRules report_rules() {
    return {check_figures, all_analysis_tables(), analysis_layouts};
}

}  // namespace

std::vector<Option> job_options(bool for_run, const std::vector<Option>& own) {
    std::vector<Option> options{
        {"JOB", "", "The job file."},
        {.names = "--set",
         .value = "KEY=VALUE",
         .help = "Overrides a parameter or a key of the job. A list sweeps it: 'firms=[3, 6]'.",
         .repeatable = true}};
    if (for_run) {
        options.push_back({"--out", "DIR", "The output folder. Default: results/ and the job's name."});
        options.push_back({"--fresh", "", "First removes what meritsweep wrote in the output folder."});
    }
    options.insert(options.end(), own.begin(), own.end());
    return options;
}

JobRequest job_request(const Arguments& arguments) {
    return {arguments.text("JOB"), arguments.all("--set")};
}

std::string output_folder(const Arguments& arguments) {
    const std::filesystem::path job = arguments.text("JOB");
    std::string name = job.stem().string();
    // Every folder that `init` makes has a job.yaml, and each should have results of its own.
    if (name == "job")
        name = std::filesystem::absolute(job).lexically_normal().parent_path().filename().string();
    std::string folder = arguments.text_or("--out", "results/" + name);
    while (folder.size() > 1 && folder.ends_with('/')) folder.pop_back();
    if (folder.empty()) throw InputError({}, "--out is empty, but it must name a folder.");
    return folder;
}

std::vector<std::string> resume_words(const Arguments& arguments) {
    std::vector<std::string> words{arguments.text("JOB"), "--out", output_folder(arguments)};
    for (const auto& setting : arguments.all("--set")) words.insert(words.end(), {"--set", setting});
    return words;
}

int whole_option(const Arguments& arguments, const std::string& name, int least) {
    const Node typed{.kind = Node::Kind::scalar, .key = name, .scalar = arguments.text(name)};
    return static_cast<int>(typed.whole(at_least(least).up_to(1e6)));
}

std::shared_ptr<const BoundJob> load_job(const JobRequest& request, Inputs& inputs) {
    auto bound = read_job(request, inputs, report_rules());
    for (const auto& warning : bound->job.warnings) complain("warning: " + warning);
    return bound;
}

// Arguments cannot hold a zero byte, and none of these is empty, so two in a row end them.
std::string pack_job(const JobRequest& request, const Inputs& inputs) {
    std::string bytes = request.file + '\0';
    for (const auto& setting : request.overrides) bytes += setting + '\0';
    return bytes + '\0' + inputs.recording();
}

std::shared_ptr<const BoundJob> unpack_job(const std::string& bytes) {
    const std::size_t end = bytes.find(std::string(2, '\0'));
    const auto words = split(std::string_view(bytes).substr(0, end), '\0');
    Inputs inputs(bytes.substr(end + 2));
    return read_job({words.front(), {words.begin() + 1, words.end()}}, inputs, report_rules());
}

}  // namespace meritsweep
