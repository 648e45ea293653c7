#pragma once

#include <sys/types.h>

#include <map>
#include <string>
#include <vector>

#include "support/paths.hpp"

namespace meritsweep::test {

struct Finished {
    int exit_code = -1;  ///< 128 + the signal, if one ended it.
    std::string out;
    std::string err;
};

/// A started program, in a process group of its own, which is killed if it is not waited for.
class Process {
public:
    explicit Process(const std::vector<std::string>& command);
    ~Process();
    Process(const Process&) = delete;
    Process& operator=(const Process&) = delete;

    pid_t id() const { return id_; }
    Finished wait();

private:
    Scratch streams_;
    pid_t id_ = 0;
};

/// The built program, followed by `arguments`.
std::vector<std::string> meritsweep_command(std::vector<std::string> arguments);

Finished run_meritsweep(const std::vector<std::string>& arguments);

/// The rows of a table that meritsweep wrote, each by column name.
using CsvRow = std::map<std::string, std::string>;
std::vector<CsvRow> read_csv(const std::string& path);

}  // namespace meritsweep::test
