#pragma once

#include <cstdint>
#include <string>
#include <vector>

#include "numerics/statistics.hpp"
#include "plan/job.hpp"
#include "results/row.hpp"

namespace meritsweep {

struct WrittenTable {
    TableSpec layout;  ///< The columns of the CSV file, in order.
    std::string file;  ///< Relative to the output folder.
    std::uint64_t rows = 0;
    RowSource source;  ///< The same rows with their types, for as long as their store and study last.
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
    std::vector<RunningMoments>
        headlines;  ///< By column of `summary`, over the points; only of those after `status`.
};

struct RunRecord {
    std::string version;
    std::string instruction_set;
    std::vector<std::string>
        earlier_instruction_sets;  ///< Others that some stored results were computed with.
    std::string command;           ///< Runs the job again, from `folder`.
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
