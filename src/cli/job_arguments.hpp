#pragma once

#include <memory>
#include <string>
#include <vector>

#include "cli/command.hpp"
#include "plan/bound_job.hpp"
#include "plan/read_job.hpp"

namespace meritsweep {

/// JOB and --set, and with `for_run` also --out and --fresh, followed by a command's `own` options.
std::vector<Option> job_options(bool for_run, const std::vector<Option>& own = {});

JobRequest job_request(const Arguments& arguments);

/// Throws std::runtime_error if it is the default folder, and another job of the same name has that.
std::string output_folder(const Arguments& arguments);

/// The arguments that make `run` go on with this sweep.
std::vector<std::string> resume_words(const Arguments& arguments);

/// The whole number from `least` that an option was given. Throws InputError.
int whole_option(const Arguments& arguments, const std::string& name, int least);

/// An option's last value, as a key whose accessors check it.
Node typed_option(const Arguments& arguments, const std::string& name);

/// Reads and checks the job, and prints its warnings. `notes` gets the lines on how its files were
/// understood.
std::shared_ptr<const BoundJob> checked_job(const Arguments& arguments,
                                            std::vector<std::string>* notes = nullptr);

}  // namespace meritsweep
