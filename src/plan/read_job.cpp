#include "plan/read_job.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <map>

#include "core/names.hpp"
#include "core/text.hpp"
#include "plan/read_study.hpp"
#include "tabular/yaml/parse.hpp"

namespace meritsweep {
namespace {

void warn_of_unread_settings(const Job& job, const std::vector<StudyKeys>& sources,
                             std::vector<Node> settings, Inputs& inputs) {
    for (const auto& source : sources) {
        if (const Node* set = source.keys.find("set"))
            settings.insert(settings.end(), set->children.begin(), set->children.end());
    }
    std::map<std::string, bool> is_read;
    for (const auto& entry : settings) {
        if (!is_read.contains(entry.key)) {
            is_read[entry.key] = std::ranges::any_of(job.studies, [&](const Study& study) {
                return find_parameter(study, entry.key) != nullptr || (study.sample && entry.key == "seed");
            });
        }
        if (!is_read.at(entry.key))
            inputs.warn(entry.where, fmt::format("{} is set, but none of the models reads it.", entry.key));
    }
}

void read_figures(const Node& root, const std::vector<StudyKeys>& sources, Job& job) {
    const Node* shared = root.find("studies") != nullptr ? root.find("figures") : nullptr;
    for (std::size_t i = 0; i < sources.size(); ++i) {
        const Node* own = sources[i].keys.find("figures");
        if (own == nullptr && shared == nullptr) continue;
        // Figures at the top level go with the first study, and replace every study's default ones.
        Node figures{Node::Kind::list, "figures", (own != nullptr ? own : shared)->where};
        for (const Node* part : {own, i == 0 ? shared : nullptr}) {
            if (part == nullptr) continue;
            if (!part->is_list()) part->fail("figures must be a list; write figures: [] for none.");
            figures.children.insert(figures.children.end(), part->children.begin(), part->children.end());
        }
        job.studies[i].figures = figures;
    }
    if (const Node* formats = root.find("figure_formats")) job.figure_formats = further_formats(*formats);
}

Patience read_patience(const Node& root) {
    Patience patience;
    const Node* limit = root.find("time_limit_s");
    if (limit != nullptr && !(limit->kind == Node::Kind::scalar && lower_case(limit->text()) == "none"))
        patience.time_limit_s = limit->number(above(0));
    if (const Node* timeout = root.find("worker_timeout_s"))
        patience.worker_timeout_s = timeout->number(at_least(1));
    return patience;
}

}  // namespace

JobFile read_job(const JobRequest& request, const Catalogue& catalogue, Inputs& inputs) {
    Job job{.file = request.file, .text = inputs.read(request.file, {})};
    Node root = parse_yaml(job.text, request.file);
    const auto overrides = apply_overrides(root, request.overrides);
    if (const Node* title = root.find("title")) job.title = title->text_or_empty();
    job.patience = read_patience(root);
    auto sources = split_into_studies(root);
    for (auto& source : sources) job.studies.push_back(read_study(source, overrides, catalogue, inputs));
    warn_of_unread_settings(job, sources, overrides, inputs);
    read_figures(root, sources, job);
    return {std::move(job), std::move(sources)};
}

std::vector<Node> system_files(const StudyKeys& source) {
    const Node* sweep = source.keys.find("sweep");
    if (const Node* axis = sweep != nullptr && sweep->is_map() ? sweep->find(system_axis) : nullptr)
        return axis->items();
    const Node& file = source.keys.at("system");
    if (file.is_list())
        file.fail(
            "system has several values, but the key takes one. To compare systems, move it under sweep:.");
    return {file};
}

std::vector<std::string> further_formats(const Node& names) {
    std::vector<std::string> formats;
    for (const auto& name : names.is_list() ? names.children : names.items()) {
        if (name.position_among(figure_formats) > 0) add_name(formats, name.choice(figure_formats));
    }
    return formats;
}

}  // namespace meritsweep
