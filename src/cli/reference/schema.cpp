#include "cli/reference/schema.hpp"

#include <fmt/format.h>
#include <nlohmann/json.hpp>

#include <cmath>
#include <vector>

#include "analysis/analysis.hpp"
#include "cli/reference/declarations.hpp"
#include "core/names.hpp"
#include "formats/read_system.hpp"
#include "run/load_job.hpp"

namespace meritsweep {
namespace {

using Json = nlohmann::ordered_json;

Json of_type(const Json& type) {
    return {{"type", type}};
}
Json reference_to(const std::string& definition) {
    return {{"$ref", "#/definitions/" + definition}};
}

Json described(const std::string& help, const Json& rule = Json::object()) {
    Json schema{{"description", help}};
    // Draft 7 ignores whatever stands beside a $ref.
    schema.update(rule.contains("$ref") ? Json{{"allOf", Json::array({rule})}} : rule);
    return schema;
}

Json one_or_list(const Json& item) {
    return {{"anyOf", Json::array({item, {{"type", "array"}, {"minItems", 1}, {"items", item}}})}};
}

Json closed_object(const Json& properties, const Json& patterns = Json::object()) {
    return {{"type", "object"},
            {"additionalProperties", false},
            {"patternProperties", patterns},
            {"properties", properties}};
}

Json anchor_keys() {
    return {{"^x-", described("Ignored: a place for anchors.")}};
}

Json number_rule(const Range& range, bool whole = false) {
    Json rule = of_type(whole ? "integer" : "number");
    if (std::isfinite(range.low)) rule[range.low_included ? "minimum" : "exclusiveMinimum"] = range.low;
    if (std::isfinite(range.high)) rule[range.high_included ? "maximum" : "exclusiveMaximum"] = range.high;
    return rule;
}

Json value_rule(const ParameterSpec& spec) {
    if (spec.has_word_for_default() &&
        (spec.kind == ParameterKind::real || spec.kind == ParameterKind::whole)) {
        return {{"anyOf", Json::array({number_rule(spec.range, spec.kind == ParameterKind::whole),
                                       {{"const", spec.default_meaning}}})}};
    }
    if (spec.kind == ParameterKind::choice) return {{"enum", spec.choices}};
    Json any_text = of_type(Texts{"string", "number"});
    if (spec.kind == ParameterKind::text) return any_text;
    return spec.kind == ParameterKind::list ? one_or_list(any_text)
                                            : number_rule(spec.range, spec.kind == ParameterKind::whole);
}

Json axis_rule(const ParameterSpec& spec) {
    return {{"anyOf", Json::array({one_or_list(value_rule(spec)), reference_to("range")})}};
}

Json distribution_rule(const ParameterSpec& /*spec*/) {
    return of_type(Texts{"object", "array"});
}

Json parameters_rule(Json (*rule)(const ParameterSpec&)) {
    Json properties = Json::object();
    Json patterns = Json::object();
    for (const auto& spec : catalogue().parameters()) {
        if (spec.kind == ParameterKind::list && rule != value_rule) continue;
        const Json schema =
            described(fmt::format("{} Default: {}.", parameter_help(spec), default_text(spec)), rule(spec));
        Texts readers;
        for (const auto& model : catalogue().models()) {
            if (find_parameter(model.parameters, spec.name) != nullptr) readers.push_back(model.name);
        }
        if (!spec.members_only) properties[spec.name] = schema;
        if (!spec.members_only) patterns[fmt::format("^({})\\.{}$", join(readers, "|"), spec.name)] = schema;
        if (!spec.member.empty())
            patterns[fmt::format("^(({})\\.)?{}\\..+", join(readers, "|"), spec.name)] = schema;
    }
    if (rule == axis_rule)
        properties[system_axis] = described("System files to compare.", one_or_list(of_type("string")));
    return closed_object(properties, patterns);
}

Json study_rule(bool top_level) {
    Texts tables = joined({{"summary"}, names_of(all_analysis_tables())});
    for (const auto& model : catalogue().models()) tables = joined({tables, names_of(model.tables)});
    const Json sample{{"design", {{"enum", design_names}}},
                      {"count", number_rule(at_least(1), true)},
                      {"parameters", reference_to("sampled")}};
    const Json rules{
        {"system", of_type("string")},
        {"models", one_or_list({{"enum", names_of(catalogue().models())}})},
        {"set", reference_to("set")},
        {"sweep", reference_to("sweep")},
        {"sample", {{"type", "object"}, {"properties", sample}}},
        {"tables", one_or_list({{"enum", tables}})},
        {"figures", {{"type", "array"}, {"items", of_type("object")}}},
        {"time_limit_s", {{"anyOf", Json::array({number_rule(above(0)), Json{{"const", "none"}}})}}},
        {"worker_timeout_s", number_rule(at_least(1))},
        {"studies",
         {{"type", "object"},
          {"additionalProperties", {{"anyOf", Json::array({of_type("null"), reference_to("study")})}}}}}};
    Json properties;
    for (const auto& key : job_keys()) {
        if (top_level || key.per_study)
            properties[key.name] = described(key.help, rules.value(key.name, Json::object()));
    }
    return closed_object(properties, anchor_keys());
}

/// A table's file, or the keys that say how to read it. Those that name its columns know them.
Json table_rule(const SystemKey& key) {
    Json values;
    Json headers;
    for (const auto& column : key.columns) {
        values[column.name] =
            described(column.help,
                      column.kind == InputColumn::Kind::number ? number_rule(column.range) : Json::object());
        headers[column.name] = described(column.help);
    }
    Json properties{{"columns", {{"type", "object"}, {"properties", headers}}}};
    if (key.name == "units") {
        properties["defaults"] = closed_object(values);
        properties["technologies"] = {{"type", "object"}, {"additionalProperties", closed_object(values)}};
    }
    return {{"type", Texts{"string", "object"}}, {"properties", properties}};
}

Json keys_rule(const std::vector<SystemKey>& keys, const Json& patterns = Json::object()) {
    Json properties;
    for (const auto& key : keys)
        properties[key.name] = described(key.help, !key.keys.empty()      ? keys_rule(key.keys)
                                                   : !key.columns.empty() ? table_rule(key)
                                                                          : Json::object());
    return closed_object(properties, patterns);
}

std::string schema_document(const std::string& title, const Json& rule) {
    Json document{{"$schema", "http://json-schema.org/draft-07/schema#"}, {"title", title}};
    document.update(rule);
    return document.dump(1);
}

}  // namespace

std::string job_schema() {
    Json range = closed_object(
        {{"from", described("The first value.", of_type("number"))},
         {"to", described("The last value, which is included.", of_type("number"))},
         {"step", described("The distance between values.", {{"type", "number"}, {"not", {{"const", 0}}}})},
         {"count", described("The number of values, in place of step.", number_rule(at_least(1), true))}});
    range["required"] = Texts{"from", "to"};
    for (const char* key : {"step", "count"}) range["oneOf"].push_back({{"required", Texts{key}}});
    Json job = study_rule(true);
    job["definitions"] = {{"study", study_rule(false)},
                          {"set", parameters_rule(value_rule)},
                          {"sweep", parameters_rule(axis_rule)},
                          {"sampled", parameters_rule(distribution_rule)},
                          {"range", range}};
    return schema_document("meritsweep job", job);
}

std::string system_schema() {
    Json system = keys_rule(system_keys(), anchor_keys());
    Json& keys = system["properties"];
    keys["load"]["properties"]["scale"].update(number_rule(at_least(0)));
    keys["loads"].update({{"type", "object"}, {"additionalProperties", keys["load"]}});
    keys["backstop"]["required"] = Texts{"price"};
    for (Json& amount : keys["backstop"]["properties"]) amount.update(number_rule(at_least(0)));
    return schema_document("meritsweep system", system);
}

}  // namespace meritsweep
