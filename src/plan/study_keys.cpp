#include "plan/study_keys.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <map>

#include "core/text.hpp"
#include "plan/job.hpp"
#include "tabular/yaml/parse.hpp"

namespace meritsweep {
namespace {

std::vector<std::string> key_names(bool in_study) {
    std::vector<std::string> names;
    for (const auto& key : job_keys()) {
        if (key.per_study || !in_study) names.push_back(key.name);
    }
    return names;
}

Node* child(Node& map, const std::string& key) {
    const auto found = std::ranges::find(map.children, key, &Node::key);
    return found == map.children.end() ? nullptr : &*found;
}

void put(Node& map, const Node& entry) {
    if (Node* old = child(map, entry.key)) {
        *old = entry;
    } else {
        map.children.push_back(entry);
    }
}

void put_under(Node& study, const std::string& key, const Node& entry) {
    if (child(study, key) == nullptr || child(study, key)->kind == Node::Kind::empty)
        put(study, {Node::Kind::map, key, entry.where});
    child(study, key)->entries();
    put(*child(study, key), entry);
}

void erase_under(Node& study, const std::string& key, const std::string& name) {
    if (Node* map = child(study, key))
        std::erase_if(map->children, [&](const Node& entry) { return entry.key == name; });
}

void relocate(Node& node, const std::string& key) {
    node.where = {"--set", 0};
    node.key = key;
    for (auto& item : node.children) relocate(item, node.is_map() ? item.key : key);
}

/// `taken` has the names so far, by their lower case, and gains this one.
void check_study_name(const Node& study, std::map<std::string, std::string>& taken) {
    const std::string& name = study.key;
    const auto unfit = [&](const std::string& cause) {
        study.fail(
            fmt::format("a study cannot be called \"{}\": its name is a folder's, so {}.", name, cause));
    };
    const auto is_control = [](char c) { return static_cast<unsigned char>(c) < 0x20; };
    if (name.empty() || name.size() > 100) unfit("it must have 1 to 100 characters");
    if (name.starts_with('.')) unfit("it must not start with a dot");
    if (name.find_first_of("/\\") != std::string::npos || std::ranges::any_of(name, is_control)) {
        unfit("it must have no slash, backslash or control character");
    }
    const std::string lower = lower_case(name);
    if (lower == "figures" || lower == "previous-run" || lower.starts_with("results.db") ||
        lower.starts_with("report.html") || lower.starts_with("run.json")) {
        unfit("it must differ from what meritsweep itself writes");
    }
    if (const auto [other, is_new] = taken.emplace(lower, name); !is_new)
        unfit("it must differ from \"" + other->second + "\" by more than letter case");
}

Node inherited(const Node& root, const Node& own) {
    Node keys{Node::Kind::map, own.key, own.where};
    for (const auto& entry : root.children) {
        if (std::ranges::count(key_names(true), entry.key) > 0 && entry.key != "title" &&
            entry.key != "figures")
            put(keys, entry);
    }
    if (own.kind == Node::Kind::empty) return keys;
    own.allow_keys(key_names(true));
    // What the study sets or varies itself replaces what the top level says of that parameter.
    if (own.find("system") != nullptr) erase_under(keys, "sweep", "system");
    for (const auto& entry : own.children) {
        const Node* named = entry.key == "sample" && entry.is_map() ? entry.find("parameters") : &entry;
        if (named == nullptr || (entry.key != "set" && entry.key != "sweep" && entry.key != "sample"))
            continue;
        for (const auto& parameter : named->children) {
            erase_under(keys, "set", parameter.key);
            erase_under(keys, "sweep", parameter.key);
            if (Node* sample = child(keys, "sample")) erase_under(*sample, "parameters", parameter.key);
        }
    }
    for (const auto& entry : own.children) {
        if (entry.key != "set") {
            put(keys, entry);
            continue;
        }
        if (entry.kind == Node::Kind::empty) continue;
        for (const auto& setting : entry.entries()) put_under(keys, "set", setting);
    }
    return keys;
}

}  // namespace

const std::vector<JobKey>& job_keys() {
    static const std::vector<JobKey> keys{
        {"title", "A heading for the report."},
        {"system", "The system file, relative to this file. Under sweep, a list of them."},
        {"models", "The models that every point runs."},
        {"set", "Parameters that are fixed for the whole job."},
        {"sweep", "A full grid: a list or a range for each parameter. The last varies fastest."},
        {"sample", "A sampling design, in place of a grid or crossed with one."},
        {"tables", "The tables to write. Default: all but those on request."},
        {"minimise", "Columns of summary whose least rows make the table optimum."},
        {"figures", "The figures to draw; [] for none. Default: each headline against each swept parameter."},
        {"figure_formats", "Formats wanted beside SVG: pdf, png.", false},
        {"time_limit_s", "An evaluation that runs longer is a failed point. Default: no limit.", false},
        {"worker_timeout_s",
         "A rank that is silent for so long is given up, and its work goes to the others. Default: 120.",
         false},
        {"studies", "Several named jobs that run as one.", false}};
    return keys;
}

std::vector<Node> apply_overrides(Node& root, const std::vector<std::string>& overrides) {
    root.allow_keys(key_names(false));
    std::vector<Node> parameters;
    for (const auto& text : overrides) {
        const auto equals = text.find('=');
        if (equals == std::string::npos) {
            throw InputError({"--set", 0},
                             fmt::format("found \"{}\", but expected KEY=VALUE, such as firms=4.", text));
        }
        const std::string key(trimmed(std::string_view(text).substr(0, equals)));
        Node value = parse_yaml("value: " + text.substr(equals + 1), "--set").at("value");
        relocate(value, key);
        const bool is_key = std::ranges::count(key_names(false), key) > 0;
        if (!is_key || key == system_axis) parameters.push_back(value);
        if (!is_key || (key == system_axis && value.is_list())) continue;
        put(root, value);
        if (Node* studies = child(root, "studies")) {
            for (auto& study : studies->children)
                std::erase_if(study.children, [&](const Node& entry) { return entry.key == key; });
        }
    }
    return parameters;
}

std::vector<StudyKeys> split_into_studies(const Node& root) {
    const Node* studies = root.find("studies");
    if (studies == nullptr) return {{"", root}};
    if (studies->entries().empty()) studies->fail("studies is empty, but it must name at least one study.");
    std::vector<StudyKeys> split;
    std::map<std::string, std::string> taken;
    for (const auto& study : studies->entries()) {
        check_study_name(study, taken);
        split.push_back(
            {study.key, inherited(root, study), !study.is_map() || study.find("tables") == nullptr});
    }
    return split;
}

void override_parameter(Node& study, const Node& value, bool as_axis) {
    // A swept parameter stays a column, so that the figures and scripts that name it keep working.
    const Node* sweep = study.find("sweep");
    if (as_axis || (sweep != nullptr && sweep->is_map() && sweep->find(value.key) != nullptr)) {
        erase_under(study, "set", value.key);
        put_under(study, "sweep", value);
    } else {
        put_under(study, "set", value);
    }
}

}  // namespace meritsweep
