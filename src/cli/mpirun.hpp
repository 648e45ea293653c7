#pragma once

#include <sys/types.h>

#include <optional>
#include <string>
#include <vector>

namespace meritsweep {

/// Set for the ranks, to the width of the user's terminal, or 0.
inline constexpr const char* launched_variable = "MERITSWEEP_LAUNCHED";

/// A running mpirun, of the MPI that the program was built with. Neither it nor its ranks on this host
/// outlive the object, or this process.
class Mpirun {
public:
    /// Starts this program with `arguments` on `ranks` ranks.
    Mpirun(int ranks, const std::vector<std::string>& arguments, int terminal_columns);
    ~Mpirun();
    Mpirun(const Mpirun&) = delete;
    Mpirun& operator=(const Mpirun&) = delete;

    /// What it has written to its standard error. If there is nothing, pauses briefly.
    std::string read();
    void signal(int number) const;
    /// Once it has ended; 128 more than the signal, if one ended it.
    std::optional<int> exit_code();
    /// As of the last call of `exit_code`.
    bool is_halted() const { return halted_; }

    /// Ends it and the ranks, by force if they do not go within `patience_s`.
    void end(double patience_s);

private:
    pid_t id_ = 0;
    int errors_ = -1;
    bool halted_ = false;
    std::optional<int> exit_code_;
};

}  // namespace meritsweep
