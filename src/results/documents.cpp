#include "results/documents.hpp"

#include <nlohmann/json.hpp>

namespace nlohmann {

template <>
struct adl_serializer<meritsweep::Value> {
    static void to_json(json& out, const meritsweep::Value& value) {
        if (const auto* number = std::get_if<double>(&value)) out = *number;
        if (const auto* text = std::get_if<std::string>(&value)) out = *text;
    }
    static void from_json(const json& in, meritsweep::Value& value) {
        if (in.is_number()) value = in.get<double>();
        if (in.is_string()) value = in.get<std::string>();
    }
};

template <class T>
struct adl_serializer<std::optional<T>> {
    static void to_json(json& out, const std::optional<T>& value) {
        if (value) out = *value;
    }
    static void from_json(const json& in, std::optional<T>& value) {
        if (!in.is_null()) value = in.get<T>();
    }
};

}  // namespace nlohmann

namespace meritsweep {

using Json = nlohmann::json;

// NOLINTBEGIN: the library's macros
NLOHMANN_JSON_SERIALIZE_ENUM(ParameterKind, {{ParameterKind::real, "real"},
                                             {ParameterKind::whole, "whole"},
                                             {ParameterKind::choice, "choice"},
                                             {ParameterKind::text, "text"},
                                             {ParameterKind::list, "list"}})
// NOLINTEND
NLOHMANN_DEFINE_TYPE_NON_INTRUSIVE_WITH_DEFAULT(ParameterSpec, name, kind, label, unit, choices,
                                                default_value, default_meaning, help, member)
NLOHMANN_DEFINE_TYPE_NON_INTRUSIVE_WITH_DEFAULT(Column, name, label, unit, only_with)
NLOHMANN_DEFINE_TYPE_NON_INTRUSIVE_WITH_DEFAULT(TableSpec, name, help, columns, on_request)
NLOHMANN_DEFINE_TYPE_NON_INTRUSIVE_WITH_DEFAULT(ModelSpec, name, help, parameters, headlines, leading, tables)
NLOHMANN_DEFINE_TYPE_NON_INTRUSIVE_WITH_DEFAULT(Setting, name, value)
NLOHMANN_DEFINE_TYPE_NON_INTRUSIVE_WITH_DEFAULT(Axis, name, values)
NLOHMANN_DEFINE_TYPE_NON_INTRUSIVE_WITH_DEFAULT(SampledParameter, name, distribution, arguments, values, low,
                                                high, whole)
NLOHMANN_DEFINE_TYPE_NON_INTRUSIVE_WITH_DEFAULT(Sample, design, count, seed, levels, parameters, names)
NLOHMANN_DEFINE_TYPE_NON_INTRUSIVE_WITH_DEFAULT(SystemSummary, name, file, hash, currency, keys, facts)
NLOHMANN_DEFINE_TYPE_NON_INTRUSIVE_WITH_DEFAULT(Study, name, title, system, models, unread, settings, axes,
                                                sample, tables, figures, minimise, minimise_by)
NLOHMANN_DEFINE_TYPE_NON_INTRUSIVE_WITH_DEFAULT(InputFile, path, hash)
NLOHMANN_DEFINE_TYPE_NON_INTRUSIVE_WITH_DEFAULT(Job, file, text, title, studies, figure_formats, inputs,
                                                warnings)
NLOHMANN_DEFINE_TYPE_NON_INTRUSIVE_WITH_DEFAULT(RunRecord, version, instruction_set, command, folder, ranks,
                                                started_utc, updated_utc, seconds)
NLOHMANN_DEFINE_TYPE_NON_INTRUSIVE_WITH_DEFAULT(Progress, total, done, failed, per_second, seconds_left)

namespace {

std::string dumped(const Json& json, int indent = -1) {
    return json.dump(indent, ' ', false, Json::error_handler_t::replace);
}

Json resolved(const Study& study) {
    Json models = Json::object();
    const auto swept = swept_parameters(study);
    for (const auto& model : study.models) {
        Json& fixed = models[model.name];
        const Parameters parameters(model.parameters, study.settings);
        for (const auto& entry : parameters.entries()) fixed[entry.name] = entry.value;
        for (const auto& name : swept) fixed.erase(name);
    }
    Json json;
    json["name"] = study.name;
    json["system"] = {{"name", study.system.name}, {"file", study.system.file}, {"hash", study.system.hash}};
    json["models"] = models;
    json["sweep"] = study.axes;
    json["sample"] = study.sample;
    json["tables"] = study.tables;
    return json;
}

}  // namespace

std::string to_document(const Job& job) {
    return dumped(job);
}

std::string to_document(const RunRecord& run) {
    return dumped(run);
}

std::string to_document(const Progress& progress) {
    return dumped(progress);
}

Job job_from(const std::string& document) {
    return Json::parse(document).get<Job>();
}

RunRecord run_from(const std::string& document) {
    return Json::parse(document).get<RunRecord>();
}

Progress progress_from(const std::string& document) {
    return Json::parse(document).get<Progress>();
}

std::string run_file(const Outcome& outcome) {
    Json json = outcome.run;
    json["job"]["file"] = outcome.job.file;
    json["inputs"] = outcome.job.inputs;
    json["warnings"] = outcome.job.warnings;
    bool partial = outcome.studies.empty();
    for (std::size_t i = 0; i < outcome.job.studies.size(); ++i) {
        Json study = resolved(outcome.job.studies[i]);
        if (i < outcome.studies.size()) {
            const StudyOutcome& written = outcome.studies[i];
            study["points"] = written.points;
            study["finished_points"] = written.finished_points;
            study["failed_points"] = written.failed_points;
            for (const auto& note : written.notes) study["notes"].push_back(note.text);
            partial = partial || written.finished_points < written.points;
        }
        json["job"]["studies"].push_back(study);
    }
    json["partial"] = partial;
    return dumped(json, 2) + "\n";
}

}  // namespace meritsweep
