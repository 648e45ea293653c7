#include "sweep/launched.hpp"

#include <fcntl.h>
#include <unistd.h>

#include <cstdlib>
#include <string>

#include "core/process.hpp"
#include "core/text.hpp"

namespace meritsweep {
namespace {

std::optional<int> number_in(const char* variable) {
    const char* text = std::getenv(variable);
    const auto number = text != nullptr ? parse_number(text) : std::nullopt;
    return number ? std::optional(static_cast<int>(*number)) : std::nullopt;
}

bool descends_from(const std::string& program) {
    for (pid_t id = ::getppid(); id > 1;) {
        const auto process = process_state(id);
        if (!process) return false;
        if (process->name == program) return true;
        id = process->parent;
    }
    return false;
}

/// The shell of `srun --pty` is one process, whatever the number of tasks. The tasks of an srun that is typed
/// there inherit its variable, but not its terminal.
bool is_in_interactive_step() {
    if (!number_in("SLURM_PTY_PORT")) return false;
    const int terminal = ::open("/dev/tty", O_RDONLY | O_CLOEXEC);
    if (terminal >= 0) ::close(terminal);
    return terminal >= 0 || !descends_from("slurmstepd");
}

}  // namespace

std::optional<Launched> launched() {
    if (const auto rank = number_in("OMPI_COMM_WORLD_RANK"))
        return Launched{*rank, number_in("OMPI_COMM_WORLD_SIZE")};
    auto rank = number_in("PMI_RANK");
    // The mpirun of MPICH and its kin starts its helpers in a Slurm step, whose tasks are not the ranks.
    if (rank && number_in("MPI_LOCALNRANKS")) return Launched{*rank, number_in("PMI_SIZE"), true, true};
    if (!rank) rank = number_in("PMIX_RANK");
    // With MpiDefault set, Slurm gives a rank to every step, also to one that is no parallel job.
    if (const auto tasks = number_in("SLURM_STEP_NUM_TASKS")) {
        if (*tasks <= 1 || is_in_interactive_step()) return {};
        return Launched{rank.value_or(number_in("SLURM_PROCID").value_or(0)), tasks, rank.has_value()};
    }
    if (!rank || number_in("PMI_SIZE") == 1 || (!number_in("PMI_SIZE") && is_in_interactive_step()))
        return {};
    return Launched{*rank, number_in("PMI_SIZE")};
}

std::optional<int> launched_rank() {
    const auto launch = launched();
    return launch ? std::optional(launch->rank) : std::nullopt;
}

bool is_rank_variable(std::string_view name) {
    return name.starts_with("PMI_") || (name.starts_with("PMIX_") && !name.starts_with("PMIX_MCA_"));
}

}  // namespace meritsweep
