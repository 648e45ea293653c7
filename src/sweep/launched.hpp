#pragma once

#include <optional>
#include <string_view>

namespace meritsweep {

/// What a launcher's variables say of this process.
struct Launched {
    int rank = 0;
    std::optional<int> count;  ///< Of all ranks. Not every launcher tells.
    bool offers_mpi = true;
    bool is_mpich = false;  ///< Or of its kin, such as Intel's.
};

/// Nothing, unless mpirun started this process, or srun as one of several tasks. Asking does not start MPI.
std::optional<Launched> launched();

std::optional<int> launched_rank();

/// Whether a launcher sets this variable to tell a process its rank and server. A new job must not inherit
/// it.
bool is_rank_variable(std::string_view name);

}  // namespace meritsweep
