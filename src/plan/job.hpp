#pragma once

#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "core/model.hpp"
#include "numerics/sampling/sample.hpp"

namespace meritsweep {

struct Axis {
    std::string name;
    std::vector<Value> values;
};

/// A label and its value, for people to read: {"Capacity", "18,000 MW"}.
using Fact = std::pair<std::string, std::string>;

struct SystemSummary {
    std::string name;
    std::string file;
    std::string hash;  ///< Of the content of every file that the system was read from.
    std::string currency = "$";
    std::vector<std::string> keys;  ///< The top-level keys of the system file.
    std::vector<Fact> facts;
};

/// One grid of points on one system, with everything resolved. Points run through the axes, the last
/// fastest, and through the whole sample within each combination of the axes.
struct Study {
    std::string name;  ///< Empty in a job without `studies:`.
    std::string title;
    SystemSummary system;
    std::vector<ModelSpec> models;
    std::vector<ParameterSpec> unread;  ///< Swept, though none of these models reads them.
    std::vector<Setting> settings;
    std::vector<Axis> axes;
    std::optional<Sample> sample;
    std::vector<std::string> tables;     ///< The models' tables to write, beside `summary`.
    std::optional<std::string> figures;  ///< The `figures:` key as JSON, if the job has one.
    std::vector<std::string> minimise;   ///< Columns of `summary` whose least rows make the table `optimum`.
    std::vector<std::string> minimise_by;  ///< Parameters for each value of which a least row is found.
};

struct InputFile {
    std::string path;
    std::string hash;
};

struct Job {
    std::string file;
    std::string text;  ///< The job file as the user wrote it.
    std::string title;
    std::vector<Study> studies;
    std::vector<std::string> figure_formats;  ///< Wanted beside SVG: "pdf", "png".
    std::vector<InputFile> inputs;
    std::vector<std::string> warnings;
};

/// The axes' names, then the sampled parameters'.
std::vector<std::string> swept_parameters(const Study& study);

/// The declaration of a parameter that the study sweeps or its models read; otherwise null.
const ParameterSpec* find_parameter(const Study& study, std::string_view name);

/// Whether the study meets the column's `only_with`.
bool is_written(const Column& column, const Study& study);

/// `summary` as it is written: the swept parameters, `status`, and every model's headlines.
TableSpec summary_layout(const Study& study);

/// A model's table as it is written: the swept parameters that the model reads, then its own columns.
TableSpec table_layout(const Study& study, const ModelSpec& model, const TableSpec& table);

}  // namespace meritsweep
