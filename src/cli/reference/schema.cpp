#include "cli/reference/schema.hpp"

#include <fmt/core.h>

#include <cmath>
#include <map>

#include "analysis/analysis.hpp"
#include "cli/reference/declarations.hpp"
#include "core/text.hpp"
#include "formats/read_system.hpp"
#include "models/catalogue.hpp"
#include "plan/study_keys.hpp"
#include "run/parameter_values.hpp"

namespace meritsweep {
namespace {

// A "rule" here is the members of a schema object, without its braces.

std::string json_text(const std::string& text) {
    std::string json;
    append_json_string(json, text);
    return json;
}

std::string enum_rule(std::vector<std::string> choices) {
    for (auto& choice : choices) choice = json_text(choice);
    return fmt::format(R"("enum": [{}])", join(choices, ", "));
}

std::string one_or_list_rule(const std::string& item) {
    return fmt::format(R"("anyOf": [{{{0}}}, {{"type": "array", "minItems": 1, "items": {{{0}}}}}])", item);
}

std::string schema_property(const std::string& name, const std::string& help, const std::string& rule) {
    return fmt::format(R"({}: {{"description": {}{}{}}})", json_text(name), json_text(help),
                       rule.empty() ? "" : ", ", rule);
}

std::string object_rule(const std::vector<std::string>& properties,
                        const std::vector<std::string>& patterns = {}) {
    return fmt::format(
        "\"type\": \"object\", \"additionalProperties\": false, \"patternProperties\": "
        "{{{}}},\n\"properties\": {{\n{}}}",
        join(patterns, ",\n"), join(properties, ",\n"));
}

std::string anchor_keys() {
    return schema_property("^x-", "Ignored: a place for anchors.", "");
}

std::string value_rule(const ParameterSpec& spec) {
    if (spec.kind == ParameterKind::choice) return enum_rule(spec.choices);
    std::string any_text = R"("type": ["string", "number"])";
    if (spec.kind == ParameterKind::text) return any_text;
    if (spec.kind == ParameterKind::list) return one_or_list_rule(any_text);
    std::string rule = spec.kind == ParameterKind::whole ? R"("type": "integer")" : R"("type": "number")";
    const Range& range = spec.range;
    if (std::isfinite(range.low))
        rule += fmt::format(R"(, "{}": {})", range.low_included ? "minimum" : "exclusiveMinimum", range.low);
    if (std::isfinite(range.high))
        rule +=
            fmt::format(R"(, "{}": {})", range.high_included ? "maximum" : "exclusiveMaximum", range.high);
    return rule;
}

std::string axis_rule(const ParameterSpec& spec) {
    return fmt::format(R"("anyOf": [{{{}}}, {{"$ref": "#/definitions/range"}}])",
                       one_or_list_rule(value_rule(spec)));
}

std::string distribution_rule(const ParameterSpec& /*spec*/) {
    return R"("type": ["object", "array"])";
}

std::string parameters_rule(std::string (*rule)(const ParameterSpec&)) {
    std::vector<std::string> properties;
    std::vector<std::string> families;
    for (const auto& spec : all_parameters()) {
        if (spec.kind == ParameterKind::list && rule != value_rule) continue;
        const std::string help = fmt::format("{} Default: {}.", parameter_help(spec), default_text(spec));
        properties.push_back(schema_property(spec.name, help, rule(spec)));
        if (!spec.member.empty())
            families.push_back(schema_property("^" + spec.name + "\\..+", help, rule(spec)));
    }
    return object_rule(properties, families);
}

std::string study_rule(bool top_level) {
    std::vector<std::string> models;
    std::vector<std::string> tables{"summary"};
    for (const auto& model : all_models()) {
        models.push_back(model.spec.name);
        for (const auto& table : model.spec.tables) tables.push_back(table.name);
    }
    for (const auto& table : all_analysis_tables()) tables.push_back(table.name);
    std::map<std::string, std::string> rules{
        {"system", R"("type": "string")"},
        {"models", one_or_list_rule(enum_rule(models))},
        {"set", R"("allOf": [{"$ref": "#/definitions/set"}])"},
        {"sweep", R"("allOf": [{"$ref": "#/definitions/sweep"}])"},
        {"sample",
         R"("type": "object", "properties": {"design": {"type": "string", "examples": ["random", "latin_hypercube", "sobol", "saltelli", "morris"]},
"count": {"type": "integer", "minimum": 1}, "parameters": {"$ref": "#/definitions/sampled"}})"},
        {"tables", one_or_list_rule(enum_rule(tables))},
        {"figures", R"("type": "array", "items": {"type": "object"})"},
        {"studies",
         R"("type": "object", "additionalProperties": {"anyOf": [{"type": "null"}, {"$ref": "#/definitions/study"}]})"}};
    std::vector<std::string> properties;
    for (const auto& key : job_keys()) {
        if (top_level || key.per_study)
            properties.push_back(schema_property(key.name, key.help, rules[key.name]));
    }
    return object_rule(properties, {anchor_keys()});
}

std::string schema_document(const std::string& title, const std::string& rule) {
    return fmt::format("{{\"$schema\": \"http://json-schema.org/draft-07/schema#\", \"title\": {},\n{}}}",
                       json_text(title), rule);
}

}  // namespace

std::string job_schema() {
    const std::string number = R"("type": "number")";
    const std::string range =
        object_rule(
            {schema_property("from", "The first value.", number),
             schema_property("to", "The last value, which is included.", number),
             schema_property("step", "The distance between values.", number + R"(, "not": {"const": 0})"),
             schema_property("count", "The number of values, in place of step.",
                             R"("type": "integer", "minimum": 1)")}) +
        R"(, "required": ["from", "to"], "oneOf": [{"required": ["step"]}, {"required": ["count"]}])";
    return schema_document(
        "meritsweep job",
        fmt::format("{},\n\"definitions\": {{\n\"study\": {{{}}},\n\"set\": {{{}}},\n\"sweep\": "
                    "{{{}}},\n\"sampled\": {{{}}},\n\"range\": {{{}}}}}",
                    study_rule(true), study_rule(false), parameters_rule(value_rule),
                    parameters_rule(axis_rule), parameters_rule(distribution_rule), range));
}

std::string system_schema() {
    const std::string amount = R"("type": "number", "minimum": 0)";
    const std::string file = R"("type": ["string", "object"])";
    const std::string load = fmt::format(
        R"("type": "object", "properties": {{{}}})",
        join({schema_property("profile", "A table of hour, mean_mw and sd_mw: a normal load for each hour.",
                              file),
              schema_property("series", "A known hourly load: load_mw, or a column for each zone.", file),
              schema_property("correlation",
                              "A number, taken to the power of the lag, or a table that holds the matrix.",
                              ""),
              schema_property("scale", "Multiplies the load.", amount)},
             ",\n"));
    std::map<std::string, std::string> rules{
        {"units", file},
        {"load", load},
        {"loads", fmt::format(R"("type": "object", "additionalProperties": {{{}}})", load)},
        {"backstop",
         object_rule({schema_property("price", "Per MWh of load that the units cannot serve.", amount),
                      schema_property("capacity_mw", "Added to the fleet's in the backstop's Cournot markup.",
                                      amount)}) +
             R"(, "required": ["price"])"}};
    std::vector<std::string> properties;
    for (const auto& key : system_keys())
        properties.push_back(schema_property(key.name, key.help, rules[key.name]));
    return schema_document("meritsweep system", object_rule(properties, {anchor_keys()}));
}

}  // namespace meritsweep
