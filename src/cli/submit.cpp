#include <fmt/format.h>
#include <sys/wait.h>

#include <algorithm>
#include <array>
#include <csignal>
#include <cstdio>
#include <filesystem>

#include "cli/job_arguments.hpp"
#include "cli/launch.hpp"
#include "cli/wording.hpp"
#include "core/process.hpp"
#include "core/text.hpp"
#include "run/built_in.hpp"
#include "sweep/launched.hpp"

namespace meritsweep {
namespace {

/// An option as it was typed, such as "--qos low" or "-plong", in its two parts.
struct SbatchOption {
    std::string name;
    std::string value;

    bool is_long() const { return name.starts_with("--"); }
};

SbatchOption parts_of(const std::string& option) {
    const std::size_t name_end =
        std::min(option.starts_with("--") ? option.find_first_of("= ") : 2, option.size());
    const std::size_t value = std::min(option.find_first_not_of("= ", name_end), option.size());
    return {option.substr(0, name_end), option.substr(value)};
}

/// One #SBATCH line. sbatch splits it at spaces, honours quotes and backslashes, and expands nothing.
std::string directive(const std::string& option) {
    if (!option.starts_with('-') ||
        std::ranges::any_of(option, [](char c) { return static_cast<unsigned char>(c) < 0x20; })) {
        throw InputError(
            {}, fmt::format("found \"{}\", but an sbatch option is one line, such as --mem=4G.", option));
    }
    if (option.find_first_of(" \"'\\#") == std::string::npos) return "#SBATCH " + option + "\n";
    const SbatchOption parts = parts_of(option);
    std::string line = "#SBATCH " + parts.name + (parts.is_long() ? "=\"" : " \"");
    for (const char c : parts.value) line += c == '"' || c == '\\' ? std::string{'\\', c} : std::string{c};
    return line + "\"\n";
}

/// The same option as one word of sbatch's command line.
std::string sbatch_word(const std::string& option) {
    if (option.find(' ') == std::string::npos) return option;
    const SbatchOption parts = parts_of(option);
    return parts.name + (parts.is_long() && !parts.value.empty() ? "=" : "") + parts.value;
}

/// Slurm's forms: minutes, minutes:seconds, hours:minutes:seconds, and days-hours[:minutes[:seconds]].
/// No limit is 0.
double limit_seconds(const std::string& time) {
    if (const auto word = lower_case(time); word == "unlimited" || word == "infinite" || word == "-1")
        return 0;
    const auto dash = time.find('-');
    const bool has_days = dash != std::string::npos;
    auto fields = split(has_days ? time.substr(dash + 1) : time, ':');
    const auto field = [&](const std::string& text) {
        if (!text.empty() && text.size() < 9 && fields.size() <= 3 &&
            text.find_first_not_of("0123456789") == std::string::npos)
            return std::stod(text);
        throw InputError(
            {},
            fmt::format("--time is \"{}\", but it must look like 90 (minutes), 12:00:00, 2-00 or UNLIMITED.",
                        time));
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

/// The options that a user's SBATCH_* variables may override.
std::vector<std::string> default_options(const Arguments& arguments) {
    std::vector<std::string> options{"--job-name=" +
                                     std::filesystem::path(arguments.text("JOB")).stem().string()};
    const auto counts_tasks = [](const std::string& option) {
        const std::string name = parts_of(option).name;
        return name == "-n" || name == "--ntasks" || name == "--ntasks-per-node" ||
               name == "--ntasks-per-gpu";
    };
    if (!arguments.has("--ntasks") && !arguments.has("--ntasks-per-node") &&
        std::ranges::none_of(arguments.all("--sbatch"), counts_tasks)) {
        options.emplace_back("--exclusive");
    }
    return options;
}

/// What was typed, and what requeueing needs. SBATCH_* variables beat a script's lines, so these also go on
/// the command line, which beats both.
std::vector<std::string> firm_options(const Arguments& arguments) {
    std::vector<std::string> options;
    for (const std::string name : {"--nodes", "--ntasks", "--ntasks-per-node"}) {
        if (arguments.has(name))
            options.push_back(fmt::format("{}={}", name, whole_option(arguments, name, 1)));
    }
    const char* usual_time = std::getenv("SBATCH_TIMELIMIT");
    const std::string time =
        arguments.text_or("--time", usual_time != nullptr && *usual_time != '\0' ? usual_time : "12:00:00");
    const double limit_s = limit_seconds(time);
    const int warning_s = limit_s > 0 && limit_s < 360 ? static_cast<int>(std::max(limit_s, 60.0) / 4) : 90;
    options.insert(options.end(), {"--time=" + time, fmt::format("--signal=B:USR1@{}", warning_s)});
    for (const std::string name : {"--partition", "--account"}) {
        if (arguments.has(name)) options.push_back(name + "=" + arguments.text(name));
    }
    options.insert(options.end(), {"--requeue", "--open-mode=append"});
    for (const auto& option : arguments.all("--sbatch")) options.push_back(option);
    return options;
}

std::string directives(const Arguments& arguments) {
    std::string lines;
    for (const auto& option : default_options(arguments)) lines += directive(option);
    for (const auto& option : firm_options(arguments)) lines += directive(option);
    return lines;
}

/// Whether a variable describes the job or the rank that calls us, and is no setting of the user's or the
/// site's.
bool describes_caller(const std::string& variable) {
    constexpr std::array<std::string_view, 10> settings{
        "SLURM_CONF", "SLURM_CONF_SERVER", "SLURM_CLUSTERS",    "SLURM_JWT",         "SLURM_SACK_SOCKET",
        "SLURM_HINT", "SLURM_MPI_TYPE",    "SLURM_TIME_FORMAT", "SLURM_DEBUG_FLAGS", "SLURM_EXIT_ERROR"};
    if (variable.starts_with("SLURM_"))
        return std::getenv("SLURM_JOB_ID") != nullptr && std::ranges::count(settings, variable) == 0;
    return is_rank_variable(variable) || variable.starts_with("OMPI_COMM_WORLD_");
}

/// sbatch hands its environment to the new job, which would take the caller's tasks and restarts for its own.
std::vector<std::string> sbatch_command(const Arguments& arguments) {
    std::vector<std::string> words{"env"};
    for (const auto& variable : variable_names()) {
        if (describes_caller(variable)) words.insert(words.end(), {"-u", variable});
    }
    words.emplace_back("sbatch");
    for (const auto& option : firm_options(arguments)) words.push_back(sbatch_word(option));
    return words;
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

void hand_to_sbatch(const std::vector<std::string>& command, const std::string& script) {
    std::signal(SIGPIPE, SIG_IGN);
    std::FILE* sbatch = ::popen(("exec " + shell_words(command)).c_str(), "w");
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
    hand_to_sbatch(sbatch_command(arguments), script);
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
