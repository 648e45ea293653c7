#pragma once

#include <string>

#include "core/stopwatch.hpp"
#include "results/documents.hpp"

namespace meritsweep {

/// On standard error: a bar on a terminal, and elsewhere a plain line at lengthening intervals.
class ProgressDisplay {
public:
    ProgressDisplay();
    ~ProgressDisplay() { clear(); }
    ProgressDisplay(const ProgressDisplay&) = delete;
    ProgressDisplay& operator=(const ProgressDisplay&) = delete;

    void show(const Progress& progress);

    /// A line that stays, above the bar.
    void log(const std::string& line);

    void clear();

private:
    int columns_;  ///< 0 without a terminal.
    bool showing_ = false;
    Stopwatch since_line_;
    double interval_s_ = 5;
};

/// The width of the terminal that shows standard error, also for a rank; 0 if it goes to a log.
int terminal_columns();

}  // namespace meritsweep
