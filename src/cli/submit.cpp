#include <fmt/format.h>
#include <sys/wait.h>

#include <algorithm>
#include <csignal>
#include <cstdio>
#include <filesystem>

#include "cli/job_arguments.hpp"
#include "cli/launch.hpp"
#include "cli/wording.hpp"
#include "core/text.hpp"
#include "run/built_in.hpp"

namespace meritsweep {
namespace {

/// One #SBATCH line. sbatch splits it at spaces, honours quotes and backslashes, and expands nothing.
std::string directive(const std::string& option) {
    if (!option.starts_with('-') ||
        std::ranges::any_of(option, [](char c) { return static_cast<unsigned char>(c) < 0x20; })) {
        throw InputError(
            {}, fmt::format("found \"{}\", but an sbatch option is one line, such as --mem=4G.", option));
    }
    if (option.find_first_of(" \"'\\#") == std::string::npos) return "#SBATCH " + option + "\n";
    const std::size_t name_end =
        option.starts_with("--") ? std::min(option.find_first_of("= "), option.size()) : 2;
    const std::size_t value = std::min(option.find_first_not_of("= ", name_end), option.size());
    std::string line = "#SBATCH " + option.substr(0, name_end) + (option.starts_with("--") ? "=\"" : " \"");
    for (const char c : option.substr(value))
        line += c == '"' || c == '\\' ? std::string{'\\', c} : std::string{c};
    return line + "\"\n";
}

/// Slurm's forms: minutes, minutes:seconds, hours:minutes:seconds, and days-hours[:minutes[:seconds]].
double limit_seconds(const std::string& time) {
    const auto dash = time.find('-');
    const bool has_days = dash != std::string::npos;
    auto fields = split(has_days ? time.substr(dash + 1) : time, ':');
    const auto field = [&](const std::string& text) {
        if (!text.empty() && text.size() < 9 && fields.size() <= 3 &&
            text.find_first_not_of("0123456789") == std::string::npos)
            return std::stod(text);
        throw InputError(
            {}, fmt::format("--time is \"{}\", but it must look like 90 (minutes), 12:00:00 or 2-00.", time));
    };
    if (fields.empty()) fields.emplace_back();
    double seconds = has_days ? 86400 * field(time.substr(0, dash)) : 0;
    double unit = has_days || fields.size() == 3 ? 3600 : 60;
    for (const auto& text : fields) {
        seconds += unit * field(text);
        unit /= 60;
    }
    return seconds;
}

std::string directives(const Arguments& arguments) {
    std::string lines =
        directive("--job-name=" + std::filesystem::path(arguments.text("JOB")).stem().string());
    for (const std::string name : {"--nodes", "--ntasks", "--ntasks-per-node"}) {
        if (arguments.has(name))
            lines += directive(fmt::format("{}={}", name, whole_option(arguments, name, 1)));
    }
    const auto sets_tasks = [](const std::string& option) {
        return option.starts_with("--ntasks") || option.starts_with("-n");
    };
    if (!arguments.has("--ntasks") && !arguments.has("--ntasks-per-node") &&
        std::ranges::none_of(arguments.all("--sbatch"), sets_tasks)) {
        lines += directive("--exclusive");
    }
    const std::string time = arguments.text_or("--time", "12:00:00");
    const double limit_s = limit_seconds(time);
    const int warning_s = limit_s > 0 && limit_s < 360 ? static_cast<int>(std::max(limit_s, 60.0) / 4) : 90;
    lines += directive("--time=" + time) + directive(fmt::format("--signal=B:USR1@{}", warning_s));
    for (const std::string name : {"--partition", "--account"}) {
        if (arguments.has(name)) lines += directive(name + "=" + arguments.text(name));
    }
    lines += directive("--requeue") + directive("--open-mode=append");
    for (const auto& option : arguments.all("--sbatch")) lines += directive(option);
    return lines;
}

std::string batch_script(const Arguments& arguments) {
    auto words = resume_words(arguments);
    if (arguments.has("--fresh")) words.emplace_back("--fresh");
    const std::string_view shipped = requeue_script;
    return fmt::format(
        "#!/bin/bash\n{}\ncd {} || exit 1\nMERITSWEEP={}\nMERITSWEEP_RESTARTS={}\nset -- {}\n{}",
        directives(arguments), shell_words({std::filesystem::current_path()}), shell_words({own_path()}),
        arguments.has("--restarts") ? whole_option(arguments, "--restarts", 0) : 10, shell_words(words),
        shipped.substr(shipped.find("\n\n") + 1));
}

void hand_to_sbatch(const std::string& script) {
    std::signal(SIGPIPE, SIG_IGN);
    std::FILE* sbatch = ::popen("exec sbatch", "w");
    if (sbatch == nullptr) throw std::runtime_error("cannot start sbatch.");
    std::fputs(script.c_str(), sbatch);
    const int status = ::pclose(sbatch);
    if (WIFEXITED(status) && WEXITSTATUS(status) == 127) {
        throw std::runtime_error(
            "sbatch is not on the PATH. Submit from the cluster's login node, or see the script with "
            "--dry-run.");
    }
    if (status != 0) throw std::runtime_error("sbatch refused the job. See the script with --dry-run.");
}

ExitCode submit(const Arguments& arguments) {
    const std::string script = batch_script(arguments);
    checked_job(arguments);  // a mistake should show now, not after hours in the queue
    if (arguments.has("--dry-run")) {
        if (std::fputs(script.c_str(), stdout) < 0 || std::fflush(stdout) != 0)
            throw std::runtime_error("cannot print the script.");
        return ExitCode::done;
    }
    hand_to_sbatch(script);
    say("Watch it with: meritsweep status " + shell_words({output_folder(arguments)}));
    return ExitCode::done;
}

}  // namespace

Command submit_command() {
    return {
        "submit", "Check a job and submit it to Slurm, requeueing at the time limit until it is done.",
        job_options(true, {{"-N,--nodes", "N", "Nodes."},
                           {"-n,--tasks,--ntasks", "N",
                            "Ranks in all. Default: whole nodes, with a rank on every CPU."},
                           {"--ntasks-per-node", "N", "Ranks on each node."},
                           {"-t,--time", "LIMIT", "The time limit of one start. Default: 12:00:00."},
                           {"-p,--partition", "NAME", "The partition."},
                           {"-A,--account", "NAME", "The account to charge."},
                           {"--restarts", "N", "The most times that the job requeues itself. Default: 10."},
                           {.names = "--sbatch",
                            .value = "OPTION",
                            .help = "Any other sbatch option: --sbatch=--mem=4G.",
                            .repeatable = true},
                           {"--dry-run", "", "Prints the batch script and submits nothing."}}),
        submit};
}

}  // namespace meritsweep
