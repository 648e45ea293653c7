#pragma once

#include <string>
#include <vector>

#include "results/documents.hpp"
#include "results/outcome.hpp"

namespace meritsweep {

/// A line on standard output, or on standard error. A log that cannot be written does not end a sweep.
void say(const std::string& line);
void complain(const std::string& line);
/// From now on, `say` writes to standard error, with `prefix` before each line.
void say_through_errors(std::string prefix);

/// "0.4 s", "12 min", "3.5 h".
std::string duration_text(double seconds);
std::string size_text(double bytes);

/// "1,200 of 4,000 evaluations (30%), 2 failed, 85/s, 33 s left".
std::string progress_text(const Progress& progress, bool is_running = true);

std::string failure_text(const Failure& failure);

/// The words as a shell would need them typed.
std::string shell_words(const std::vector<std::string>& words);

}  // namespace meritsweep
