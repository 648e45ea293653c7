#include "results/documents.hpp"

#include <nlohmann/json.hpp>

#include "core/text.hpp"
#include "tabular/yaml/parse.hpp"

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

/// "target_lole_h", "method=monte_carlo" or "system:storage".
template <>
struct adl_serializer<meritsweep::Condition> {
    static void to_json(json& out, const meritsweep::Condition& condition) {
        out = condition.system_has.empty()
                  ? condition.parameter + (condition.value.empty() ? "" : "=") + condition.value
                  : "system:" + condition.system_has;
    }
    static void from_json(const json& in, meritsweep::Condition& condition) {
        const auto text = in.get<std::string>();
        const auto equals = std::min(text.find('='), text.size());
        condition = text.starts_with("system:")
                        ? meritsweep::Condition{.system_has = text.substr(7)}
                        : meritsweep::Condition{text.substr(0, equals),
                                                text.substr(std::min(equals + 1, text.size()))};
    }
};

/// As a text, since JSON's objects do not keep the order of their keys.
template <>
struct adl_serializer<meritsweep::Node> {
    static void to_json(json& out, const meritsweep::Node& node) { out = node.to_json(); }
    static void from_json(const json& in, meritsweep::Node& node) {
        node = meritsweep::parse_yaml(in.get<std::string>(), "results.db");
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
NLOHMANN_JSON_SERIALIZE_ENUM(ColumnType, {{ColumnType::number, "number"},
                                          {ColumnType::whole, "whole"},
                                          {ColumnType::text, "text"}})
NLOHMANN_JSON_SERIALIZE_ENUM(Stage, {{Stage::system, "system"},
                                     {Stage::costly, "costly"},
                                     {Stage::moderate, "moderate"},
                                     {Stage::cheap, "cheap"}})
// NOLINTEND

void to_json(Json& out, SampleDesign design) {
    out = to_text(design);
}

void from_json(const Json& in, SampleDesign& design) {
    design =
        static_cast<SampleDesign>(scalar_node("design", in.get<std::string>()).position_among(design_names));
}
NLOHMANN_DEFINE_TYPE_NON_INTRUSIVE_WITH_DEFAULT(ParameterSpec, name, kind, label, unit, choices,
                                                default_value, default_meaning, help, member, stage)
NLOHMANN_DEFINE_TYPE_NON_INTRUSIVE_WITH_DEFAULT(Column, name, label, unit, only_with, type, is_key, is_late,
                                                choices)
NLOHMANN_DEFINE_TYPE_NON_INTRUSIVE_WITH_DEFAULT(TableSpec, name, help, columns, on_request)
NLOHMANN_DEFINE_TYPE_NON_INTRUSIVE_WITH_DEFAULT(ModelSpec, name, help, parameters, headlines, leading, tables,
                                                own_values, version)
NLOHMANN_DEFINE_TYPE_NON_INTRUSIVE_WITH_DEFAULT(Setting, name, value)
NLOHMANN_DEFINE_TYPE_NON_INTRUSIVE_WITH_DEFAULT(Axis, name, values)
NLOHMANN_DEFINE_TYPE_NON_INTRUSIVE_WITH_DEFAULT(SampledParameter, name, distribution, arguments, values, low,
                                                high, whole, own_levels)
NLOHMANN_DEFINE_TYPE_NON_INTRUSIVE_WITH_DEFAULT(Sample, design, count, seed, levels, parameters, names)
NLOHMANN_DEFINE_TYPE_NON_INTRUSIVE_WITH_DEFAULT(SystemSummary, name, file, hash, currency, keys, facts)
NLOHMANN_DEFINE_TYPE_NON_INTRUSIVE_WITH_DEFAULT(SystemOrigin, file, hash, parts, files)
NLOHMANN_DEFINE_TYPE_NON_INTRUSIVE_WITH_DEFAULT(Study, name, title, systems, models, unread, settings, axes,
                                                sample, tables, figures, minimise, minimise_by, left_out)
NLOHMANN_DEFINE_TYPE_NON_INTRUSIVE_WITH_DEFAULT(InputFile, path, hash)
NLOHMANN_DEFINE_TYPE_NON_INTRUSIVE_WITH_DEFAULT(Job, file, text, title, studies, figure_formats, inputs,
                                                warnings)
NLOHMANN_DEFINE_TYPE_NON_INTRUSIVE_WITH_DEFAULT(RunRecord, version, instruction_set, earlier_instruction_sets,
                                                command, folder, ranks, started_utc, updated_utc, seconds)
NLOHMANN_DEFINE_TYPE_NON_INTRUSIVE_WITH_DEFAULT(Progress, total, done, failed, per_second, seconds_left,
                                                parts, parts_done, begun, may_take_longer)

namespace {

std::string dumped(const Json& json, int indent = -1) {
    return json.dump(indent, ' ', false, Json::error_handler_t::replace);
}

Json resolved(const Study& study) {
    Json models = Json::object();
    const auto swept = swept_parameters(study);
    for (const auto& model : study.models) {
        Json& fixed = models[model.name];
        const Parameters parameters(model.parameters, settings_for(model, study));
        for (std::size_t i = 0; i < parameters.names().size(); ++i)
            fixed[parameters.names()[i]] = parameters.values()[i];
        for (const auto& name : swept) {
            if (follows(model, name)) fixed.erase(std::string(local_name(model, name)));
        }
    }
    Json json;
    json["name"] = study.name;
    for (const auto& system : study.systems)
        json["systems"].push_back({{"name", system.name}, {"file", system.file}, {"hash", system.hash}});
    json["system"] = json["systems"].front();
    json["left_out"] = study.left_out;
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

std::uint64_t Progress::percent() const {
    if (total == 0) return 0;
    const auto hundredths = 100 * done + static_cast<std::uint64_t>(100 * begun);
    return std::min<std::uint64_t>(hundredths / total, done < total ? 99 : 100);
}

std::string to_document(const Progress& progress) {
    return dumped(progress);
}

std::string to_document(const std::vector<SystemOrigin>& origins) {
    return dumped(origins);
}

std::vector<SystemOrigin> origins_from(const std::string& document) {
    return Json::parse(document).get<std::vector<SystemOrigin>>();
}

Job job_from(const std::string& document) {
    Json json = Json::parse(document);
    for (Json& study : json["studies"]) {
        if (study.contains("system"))
            study["systems"].push_back(study["system"]);  // as release 0.1.0 wrote it
    }
    return json.get<Job>();
}

std::string key_text(const std::string& key) {
    std::vector<std::string> parts;
    for (const auto& [name, value] : Json::parse(key).get<std::map<std::string, Value>>())
        parts.push_back(name + "=" + to_text(value));
    return parts.empty() ? "its default parameters" : join(parts, ", ");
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
