#include "results/last_run.hpp"

#include <filesystem>
#include <fstream>
#include <nlohmann/json.hpp>

#include "core/stop.hpp"
#include "core/text.hpp"
#include "results/documents.hpp"
#include "results/store.hpp"

namespace meritsweep {
namespace {

namespace fs = std::filesystem;

std::optional<LastRun> last_run_in_store(const std::string& folder) try {
    Store store = Store::of_sweep(folder);
    const Job job = store.job();
    return LastRun{job.file, content_hash(job.text), run_from(store.document("run").value()).folder};
} catch (const Stopped&) {
    throw;
} catch (const std::exception&) {
    return {};  // The run itself says what is wrong with the store.
}

fs::path last_two_names(const fs::path& file) {
    return file.parent_path().filename() / file.filename();
}

}  // namespace

std::optional<LastRun> read_last_run(const std::string& folder) try {
    if (!fs::is_regular_file(folder + "/run.json")) return {};
    const auto json = nlohmann::json::parse(std::ifstream(folder + "/run.json"));
    LastRun last{json.at("job").at("file"), "", json.at("folder"), json.at("partial")};
    for (const auto& input : json.at("inputs")) {
        if (input.at("path") == last.job_file) last.job_hash = input.at("hash");
    }
    return last;
} catch (const std::exception&) {
    return {};
}

std::optional<std::string> other_job_in(const std::string& folder, const std::string& job_file) {
    auto last = read_last_run(folder);
    if (!last) last = last_run_in_store(folder);
    if (!last) return {};
    std::error_code error;
    const fs::path own = fs::absolute(job_file).lexically_normal();
    const fs::path then = (fs::path(last->working_folder) / last->job_file).lexically_normal();
    // Where the earlier job would be if the project has moved, or been copied, since.
    const fs::path now = fs::absolute(then.lexically_relative(last->working_folder)).lexically_normal();
    if (!fs::exists(own, error)) return {};  // Reading the job will say so.
    if (own == then || fs::equivalent(own, then, error)) return {};
    // Two projects may link their `results` to one place.
    if (fs::exists(then, error) && fs::equivalent(folder, fs::path(last->working_folder) / folder, error))
        return then;
    if (fs::equivalent(own, now, error)) return {};
    if (fs::exists(now, error)) return now;
    if (fs::exists(then, error)) return then;
    std::string text;
    if (fs::is_regular_file(own, error)) std::getline(std::ifstream(own), text, '\0');
    if (content_hash(text) == last->job_hash || last_two_names(own) == last_two_names(then)) return {};
    return then;
}

}  // namespace meritsweep
