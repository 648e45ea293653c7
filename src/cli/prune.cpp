#include "results/prune.hpp"

#include <fmt/format.h>

#include <array>
#include <csignal>
#include <filesystem>

#include "cli/command.hpp"
#include "cli/wording.hpp"
#include "core/text.hpp"
#include "results/folder_lock.hpp"
#include "results/salvage.hpp"

namespace meritsweep {
namespace {

void print_surplus(const Surplus& surplus, const char* verb) {
    constexpr std::array reasons{"a model that the last job does not run", "from another version",
                                 "on another system", "at points outside the last job's grids"};
    for (const auto& [kind, count] : surplus.results) {
        say(fmt::format("{} {} of {}, {}.", verb, counted(count, "result"), kind.first,
                        reasons.at(static_cast<std::size_t>(kind.second))));
    }
    if (!surplus.part_files.empty())
        say(fmt::format("{} the stored parts of {}.", verb,
                        counted(surplus.part_files.size(), "unfinished simulation")));
    if (surplus.results.empty() && surplus.part_files.empty()) say("There is nothing to drop.");
}

ExitCode prune(const Arguments& arguments) {
    const std::string& folder = arguments.text("DIR");
    std::signal(SIGXFSZ, SIG_IGN);  // A file-size limit must show as an error.
    const std::string path = Store::path_in(folder);
    if (FolderLock::has_run(folder))
        throw std::runtime_error(fmt::format("{} is in use by a run. Prune it once that has ended.", folder));
    const FolderLock running(folder, FolderLock::Purpose::run);
    const FolderLock writing(folder, FolderLock::Purpose::write_outputs);
    if (const auto saved = salvage_if_damaged(folder)) complain("warning: " + *saved);
    Store store(path, Store::Access::write);
    if (!store.take_in_pending(5000))
        throw std::runtime_error(
            fmt::format("a query is open on {}. Close it, then run the same command again.", path));
    const auto size = [&] { return size_text(static_cast<double>(std::filesystem::file_size(path))); };

    const Surplus surplus = find_surplus(store, folder);
    const std::string kept =
        fmt::format("The last job, {}, uses {}.", surplus.job_file, counted(surplus.kept, "stored result"));
    if (arguments.has("--dry-run")) {
        print_surplus(surplus, "Would drop");
        say(kept);
        return ExitCode::done;
    }
    const std::string before = size();
    drop_surplus(surplus, store);
    print_surplus(surplus, "Dropped");
    shrink_store(store);
    say(fmt::format("{} {} took {}, and now takes {}.", kept, Store::file_name, before, size()));
    return ExitCode::done;
}

}  // namespace

Command prune_command() {
    return {
        "prune",
        "Drop the stored results that a folder's last job does not use, and give their space back.",
        {{"DIR", "", "The sweep's output folder."}, {"--dry-run", "", "Only says what would be dropped."}},
        prune};
}

}  // namespace meritsweep
