#pragma once

#include <map>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "core/model.hpp"
#include "numerics/sampling/sample.hpp"
#include "tabular/yaml/node.hpp"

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
    std::string hash;  ///< Of the system as it was read. It keys the results.
    std::string currency = "$";
    std::vector<std::string> keys;  ///< What it has, for `Condition::system_has`.
    std::vector<Fact> facts;
};

/// What a system's hash was made of, so that a later run can say what changed.
struct SystemOrigin {
    std::string file;
    std::string hash;
    std::map<std::string, std::string> parts;  ///< The digest of each, by its name.
    std::map<std::string, std::string> files;  ///< The hash of each file's bytes, by its path.
};

/// One grid of points, with everything resolved. Points run through the axes, the last
/// fastest, and through the whole sample within each combination of the axes.
struct Study {
    std::string name;  ///< Empty in a job without `studies:`.
    std::string title;
    std::vector<SystemSummary> systems{
        1};  ///< One, or one for each value of the axis `system`. They share a currency.
    std::vector<ModelSpec> models;
    std::vector<ParameterSpec> unread;  ///< Swept, though none of these models reads them.
    std::vector<Setting> settings;
    std::vector<Axis> axes;
    std::optional<Sample> sample;
    std::vector<std::string> tables;  ///< The models' tables to write, beside `summary`.
    std::optional<Node> figures;
    std::vector<std::string> minimise;  ///< Columns of `summary` whose least rows make the table `optimum`.
    std::vector<std::string> minimise_by;  ///< Parameters for each value of which a least row is found.
    std::vector<std::string> left_out;     ///< A line for each model that does not follow all it is given.
};

/// The name of the axis whose values are system files. Every model follows it.
inline constexpr const char* system_axis = "system";

/// The formats of figures. The first is always drawn.
inline const std::vector<std::string> figure_formats{"svg", "pdf", "png"};

struct InputFile {
    std::string path;
    std::string hash;
};

/// How long a run waits. Neither changes a result.
struct Patience {
    std::optional<double> time_limit_s;  ///< For one evaluation.
    double worker_timeout_s = 120;       ///< For a rank that is silent.
};

struct Job {
    std::string file;
    std::string text;  ///< The job file as the user wrote it.
    std::string title;
    std::vector<Study> studies;
    std::vector<std::string> figure_formats;  ///< Wanted beside SVG: "pdf", "png".
    std::vector<InputFile> inputs;
    std::vector<std::string> warnings;
    Patience patience;
    std::vector<SystemOrigin> origins;  ///< One for each system file.
};

/// The axes' names, then the sampled parameters'.
std::vector<std::string> swept_parameters(const Study& study);

/// The declaration of a parameter that the study sweeps or its models read; otherwise null.
const ParameterSpec* find_parameter(const Study& study, std::string_view name);

/// Whether a swept or set name can change the model's results.
bool follows(const ModelSpec& model, std::string_view name);

/// The study's settings that the model follows, by their local names.
std::vector<Setting> settings_for(const ModelSpec& model, const Study& study);

/// The values that the study gives one of the model's parameters; one empty value if they are drawn.
std::vector<Value> given_values(const Study& study, const ModelSpec& model, std::string_view name);

/// Whether the study meets the `only_with` of one of the model's columns.
bool is_written(const Column& column, const ModelSpec& model, const Study& study);

/// `summary` as it is written: the swept parameters, `status`, and every model's headlines.
TableSpec summary_layout(const Study& study);

/// A model's table as it is written: the swept parameters that the model reads, then its own columns.
TableSpec table_layout(const Study& study, const ModelSpec& model, const TableSpec& table);

}  // namespace meritsweep
