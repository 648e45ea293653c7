#include "cli/job_arguments.hpp"

#include <fmt/format.h>

#include <filesystem>

#include "cli/findings.hpp"
#include "core/text.hpp"
#include "results/last_run.hpp"
#include "run/load_job.hpp"

namespace meritsweep {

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
    if (arguments.has("--out")) return folder;
    if (const auto other = other_job_in(folder, job)) {
        throw std::runtime_error(
            fmt::format("{0} holds the results of another job, {1}. Choose a folder for this one with --out, "
                        "or add --out {0} to replace them.",
                        folder, *other));
    }
    return folder;
}

std::vector<std::string> resume_words(const Arguments& arguments) {
    const std::string folder = output_folder(arguments);
    std::vector<std::string> words{arguments.text("JOB")};
    // A default folder is left unsaid: another job may take it while this one waits in a queue.
    if (arguments.has("--out")) words.insert(words.end(), {"--out", folder});
    for (const auto& setting : arguments.all("--set")) words.insert(words.end(), {"--set", setting});
    return words;
}

int whole_option(const Arguments& arguments, const std::string& name, int least) {
    return static_cast<int>(typed_option(arguments, name).whole(at_least(least).up_to(1e6)));
}

Node typed_option(const Arguments& arguments, const std::string& name) {
    return scalar_node(name, arguments.text(name));
}

std::shared_ptr<const BoundJob> checked_job(const Arguments& arguments, std::vector<std::string>* notes) {
    Inputs inputs;
    auto bound = load_job(job_request(arguments), inputs);
    print_warnings(bound->job.warnings);
    if (notes != nullptr) *notes = inputs.notes();
    return bound;
}

}  // namespace meritsweep
