#include "cli/launch.hpp"

#include <fmt/format.h>
#include <unistd.h>

#include <algorithm>
#include <csignal>
#include <cstdio>
#include <filesystem>

#include "cli/mpirun.hpp"
#include "cli/mpirun_output.hpp"
#include "cli/progress_display.hpp"
#include "cli/unreachable_hosts.hpp"
#include "cli/wording.hpp"
#include "core/stop.hpp"
#include "core/text.hpp"
#include "sweep/clock.hpp"
#include "sweep/ranks.hpp"

namespace meritsweep {
namespace {

/// How long mpirun may take to end: after the master's last word, after a stop signal, and when told to.
constexpr double after_master_s = 2;
constexpr double after_signal_s = 5;
constexpr double when_told_s = 2.5;
constexpr double shortest_start_limit_s = 20;
constexpr double longest_halt_s = 5;
constexpr int stopped_code = static_cast<int>(ExitCode::stopped);

void show(std::string_view text, std::FILE* stream = stderr) {
    std::fwrite(text.data(), 1, text.size(), stream);
    std::fflush(stream);
}

/// A batch script asks for a code of its own, on which it requeues the job.
ExitCode after_loss(const std::string& sentence) {
    complain(fmt::format("meritsweep: {} What was finished is saved; the same command goes on from there.",
                         sentence));
    const char* wanted = std::getenv("MERITSWEEP_LOST_EXIT");
    const auto code = wanted != nullptr ? parse_number(wanted) : std::nullopt;
    return code && *code >= 1 && *code <= 255 ? static_cast<ExitCode>(static_cast<int>(*code))
                                              : ExitCode::error;
}

/// Until mpirun ends, or has had its time. False if that was the time to start the ranks.
bool watch(Mpirun& mpirun, MpirunOutput& output, const std::function<double()>& worker_timeout_s) {
    WakingTime time;
    std::optional<double> start_limit_s;
    std::optional<double> deadline_s;
    double awake_s = 0;
    for (double next_signal_s = 0; !mpirun.exit_code();) {
        output.add(mpirun.read());
        const double now_s = time.tick();
        if (!deadline_s && (output.exit_code() || stop_requested()))
            deadline_s = now_s + (output.exit_code().value_or(stopped_code) == stopped_code ? after_signal_s
                                                                                            : after_master_s);
        // Ranks work on under a halted mpirun, but nothing that they say arrives.
        if (!mpirun.is_halted()) awake_s = now_s;
        if (now_s - awake_s > longest_halt_s) mpirun.signal(SIGCONT);
        if (deadline_s && now_s > *deadline_s) break;
        // Repeated, because ranks that had not yet started missed it.
        if (stop_requested() && !output.exit_code() && now_s >= next_signal_s) {
            mpirun.signal(SIGUSR1);
            next_signal_s = now_s + 1;
        }
        if (output.has_started() || now_s < shortest_start_limit_s) continue;
        if (!start_limit_s) start_limit_s = worker_timeout_s();
        if (now_s > *start_limit_s) return false;
    }
    return true;
}

}  // namespace

std::string own_path() {
    return std::filesystem::read_symlink("/proc/self/exe");
}

std::vector<std::string> mpirun_words(int ranks) {
    const std::string built_with = MPI_PROGRAMS "/mpirun";
    std::vector<std::string> words{std::filesystem::exists(built_with) ? built_with : "mpirun", "-n",
                                   std::to_string(ranks)};
    if (is_open_mpi() && ::geteuid() == 0) words.emplace_back("--allow-run-as-root");
    return words;
}

ExitCode launch_ranks(int ranks, const std::vector<std::string>& arguments,
                      const std::function<double()>& worker_timeout_s) {
    Mpirun mpirun(ranks, arguments, terminal_columns());
    MpirunOutput output([](std::string_view text) { show(text, stdout); },
                        [](std::string_view text) { show(text); });
    const bool started_in_time = watch(mpirun, output, worker_timeout_s);
    const auto code = mpirun.exit_code();
    mpirun.end(when_told_s);
    for (std::string bytes; !(bytes = mpirun.read()).empty();) output.add(bytes);

    // When mpirun loses a rank, it signals the others, and the master takes that for a user's stop.
    const bool was_aborted = output.exit_code() == stopped_code && !stop_requested() &&
                             (!output.loss().empty() || code.value_or(0) != 0);
    if (output.exit_code() && !was_aborted) return static_cast<ExitCode>(*output.exit_code());
    if (terminal_columns() > 0) show("\r\033[K");
    if (stop_requested()) {
        complain("Stopped. The same command goes on from what was saved.");
        return ExitCode::stopped;
    }
    if (const std::string loss = output.loss(); started_in_time && !loss.empty()) return after_loss(loss);
    if (const auto hosts = output.has_started() ? std::vector<std::string>() : unreachable_hosts();
        !hosts.empty())
        return after_loss(fmt::format("no rank can be started on {}.", join(hosts, ", ")));
    if (!started_in_time) {
        return after_loss(
            "not all ranks started within worker_timeout_s. A host may be frozen or out of reach; if the "
            "cluster is only slow, raise that key.");
    }
    show(output.notices());
    const std::string failure = code > 128 ? fmt::format("mpirun or a rank ended on signal {}.", *code - 128)
                                           : fmt::format("mpirun failed with code {}.", code.value_or(0));
    if (output.has_started() || code > 128) return after_loss(failure);
    throw std::runtime_error(fmt::format("{} The program was built with {}.", failure, mpi_name()));
}

bool tell_launcher(const std::string& news) {
    if (std::getenv(launched_variable) == nullptr) return false;
    complain(std::string(launcher_mark) + news);
    return true;
}

}  // namespace meritsweep
