#pragma once

#include <cstdint>
#include <string>
#include <vector>

#include "plan/job.hpp"

namespace meritsweep {

struct WrittenTable {
    TableSpec layout;  ///< The columns of the CSV file, in order.
    std::string file;  ///< Relative to the output folder.
    std::uint64_t rows = 0;
};

struct Failure {
    std::string model;
    std::string parameters;  ///< "firms=3, beta=0.5"
    std::string reason;
};

/// A sentence from a model or an analysis, and how many evaluations gave it (0 for an analysis).
struct Note {
    std::string text;
    std::uint64_t evaluations = 0;
};

struct StudyOutcome {
    std::vector<WrittenTable> tables;  ///< `summary` first. A partial sweep's has only the finished points.
    std::uint64_t points = 0;
    std::uint64_t finished_points = 0;  ///< Failed ones included.
    std::uint64_t failed_points = 0;
    std::uint64_t no_equilibrium_points = 0;
    std::vector<Failure> failures;  ///< The first hundred failed evaluations.
    std::vector<Note> notes;
};

struct RunRecord {
    std::string version;
    std::string instruction_set;
    std::string command;  ///< Runs the job again, from `folder`.
    std::string folder;
    int ranks = 1;
    std::string started_utc;
    std::string updated_utc;
    double seconds = 0;
};

/// A sweep's tables, once written, and what a report says about them.
struct Outcome {
    Job job;
    RunRecord run;
    std::vector<StudyOutcome> studies;  ///< One for each of `job.studies`.
};

}  // namespace meritsweep
