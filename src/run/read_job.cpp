#include "run/read_job.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <map>
#include <set>

#include "core/text.hpp"
#include "formats/read_system.hpp"
#include "models/catalogue.hpp"
#include "plan/check_points.hpp"
#include "run/read_study.hpp"
#include "run/system_summary.hpp"
#include "tabular/yaml/parse.hpp"

namespace meritsweep {
namespace {

struct ReadSystem {
    System system;
    SystemSummary summary;
};

using SystemsByPath = std::map<std::string, ReadSystem>;

const SystemSummary& system_named_by(const Node& node, SystemsByPath& systems, Inputs& inputs) {
    const std::string path = inputs.resolve(node.text(), node.where);
    if (systems.contains(path)) return systems.at(path).summary;
    const std::size_t first_file = inputs.files_read().size();
    const Node root = parse_yaml(inputs.read(path, node.where), path);
    ReadSystem& read = systems[path];
    read.system = read_system(root, inputs);

    // The name may come from the file's own, and shows in the store's views.
    std::string hashes = read.system.name;
    const std::vector<std::string> files(
        inputs.files_read().begin() + static_cast<std::ptrdiff_t>(first_file), inputs.files_read().end());
    for (const auto& file : files) hashes += content_hash(inputs.read(file, node.where));
    read.summary = {read.system.name,     path, content_hash(hashes),
                    read.system.currency, {},   system_facts(read.system)};
    for (const auto& entry : root.entries()) read.summary.keys.push_back(entry.key);
    return read.summary;
}

void warn_of_unread_settings(const Job& job, const std::vector<StudyKeys>& sources,
                             std::vector<Node> settings, Inputs& inputs) {
    for (const auto& source : sources) {
        if (const Node* set = source.keys.find("set"))
            settings.insert(settings.end(), set->children.begin(), set->children.end());
    }
    for (const auto& entry : settings) {
        const bool is_read = std::ranges::any_of(job.studies, [&](const Study& study) {
            return find_parameter(study, entry.key) != nullptr || (study.sample && entry.key == "seed");
        });
        if (!is_read)
            inputs.warn(entry.where, fmt::format("{} is set, but none of the models reads it.", entry.key));
    }
}

void read_figures(const Node& root, const std::vector<StudyKeys>& sources, Job& job,
                  const ReportRules& rules) {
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
        rules.check_figures(figures, i, job);
        job.studies[i].figures = figures.to_json();
    }
    if (const Node* formats = root.find("figure_formats");
        formats != nullptr && !(formats->is_list() && formats->children.empty())) {
        for (const auto& format : formats->items()) {
            if (format.choice({"svg", "pdf", "png"}) != "svg") job.figure_formats.push_back(format.text());
        }
    }
}

std::vector<InputFile> hashed_files(Inputs& inputs) {
    const std::set<std::string> paths(inputs.files_read().begin(), inputs.files_read().end());
    std::vector<InputFile> files;
    files.reserve(paths.size());
    for (const auto& path : paths) files.push_back({path, content_hash(inputs.read(path, {}))});
    return files;
}

}  // namespace

std::shared_ptr<const BoundJob> read_job(const JobRequest& request, Inputs& inputs,
                                         const ReportRules& rules) {
    Job job{.file = request.file, .text = inputs.read(request.file, {})};
    Node root = parse_yaml(job.text, request.file);
    const auto overrides = apply_overrides(root, request.overrides);
    if (const Node* title = root.find("title")) job.title = title->text();

    const auto systems = std::make_shared<SystemsByPath>();
    auto sources = split_into_studies(root);
    for (auto& source : sources) {
        Study& study = job.studies.emplace_back(read_study(source, overrides, inputs, rules));
        study.system = system_named_by(source.keys.at("system"), *systems, inputs);
    }
    warn_of_unread_settings(job, sources, overrides, inputs);
    read_figures(root, sources, job, rules);
    job.inputs = hashed_files(inputs);
    job.warnings = inputs.warnings();

    auto bound = std::make_shared<const BoundJob>(
        std::move(job), [systems](const Study& study, const ModelSpec& model) {
            return find_model(model.name)->bind(systems->at(study.system.file).system);
        });
    for (const auto& projection : bound->projections) {
        const auto study = static_cast<std::size_t>(&projection.study() - bound->job.studies.data());
        check_points(projection, *bound->make_model(projection.study(), projection.model()),
                     sources[study].keys);
    }
    return bound;
}

}  // namespace meritsweep
