#pragma once

#include <functional>
#include <map>
#include <string>
#include <vector>

#include "support/program.hpp"

namespace meritsweep::test {

using Words = std::vector<std::string>;

struct ProbeEvent {
    double x = 0;
    double y = 0;
    pid_t process = 0;  ///< The rank's.
    pid_t child = 0;    ///< In which it computes.
    double time_s = 0;
};

/// A scratch folder with a one-unit system and a job for the probe model.
class ProbeSweep : public Scratch {
public:
    explicit ProbeSweep(const std::string& job_keys) { set_job(job_keys); }

    void set_job(const std::string& job_keys) const;

    /// `run` into the folder `out`, with `options` after it and `environment` (NAME=VALUE) before.
    Words command(const Words& options = {}, const Words& environment = {},
                  const std::string& out = "out") const;
    Finished run(const Words& options = {}, const Words& environment = {},
                 const std::string& out = "out") const;

    /// The probe's log of "done" or "stage" events.
    std::vector<ProbeEvent> events(const std::string& kind = "done") const;
    void forget_events() const;

    /// The tables of a separate run that nothing disturbs.
    std::map<std::string, std::string> unbroken_tables() const;
};

/// The bytes of every file in a folder, by name.
std::map<std::string, std::string> files_in(const std::string& folder);

/// Polls for a minute at most; false if the condition never held.
bool eventually(const std::function<bool()>& condition);

/// `command` under mpirun, as a user would start it.
Words under_mpirun(int ranks, const Words& command);

/// The first column of each row, as text.
Words query(const std::string& database, const std::string& sql);

std::size_t occurrences(const std::string& text, const std::string& part);

}  // namespace meritsweep::test
