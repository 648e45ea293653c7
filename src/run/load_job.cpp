#include "run/load_job.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <map>
#include <set>
#include <string_view>
#include <utility>
#include <vector>

#include "analysis/analysis.hpp"
#include "core/names.hpp"
#include "formats/base_system.hpp"
#include "formats/read_system.hpp"
#include "models/catalogue.hpp"
#include "plan/check_points.hpp"
#include "report/report.hpp"
#include "run/caveats.hpp"
#include "run/idle_parameters.hpp"
#include "run/left_out.hpp"
#include "run/size_warnings.hpp"
#include "run/system_summary.hpp"
#include "run/versions.hpp"
#include "scenario/large_fleet.hpp"
#include "system/digest.hpp"
#include "tabular/yaml/parse.hpp"

namespace meritsweep {
namespace {

/// A job's systems, each read once, and the hashes of all files.
class Systems {
public:
    SystemSummary read(const Node& name, Inputs& inputs) {
        const std::string path = inputs.resolve(name.text(), name.where);
        if (by_path_.contains(path)) return by_path_.at(path).second;
        const std::size_t first_file = inputs.files_read().size();
        const Node root = with_base_system(parse_yaml(inputs.read(path, name.where), path), inputs);
        auto& [system, summary] = by_path_[path];
        system = read_system(root, inputs);

        SystemOrigin& origin =
            origins.emplace_back(SystemOrigin{.file = path, .parts = part_digests(system)});
        std::string digests;
        for (const auto& part : origin.parts) digests += part.second;
        origin.hash = content_hash(digests);
        for (const auto& file : Texts(inputs.files_read().begin() + static_cast<std::ptrdiff_t>(first_file),
                                      inputs.files_read().end()))
            origin.files[file] = hash_of(file, inputs);
        summary = {system.name, path, origin.hash, system.currency};
        for (const auto& entry : root.entries()) summary.keys.push_back(entry.key);
        if (!system.observed_price.empty()) add_name(summary.keys, "observed_price");
        if (std::ranges::any_of(system.loads,
                                [](const Load& load) { return load.timeline.start_utc_s.has_value(); }))
            summary.keys.emplace_back("times");
        return summary;
    }

    const System& at(const SystemSummary& summary) const { return by_path_.at(summary.file).first; }

    const std::string& hash_of(const std::string& path, Inputs& inputs) {
        if (!hashes_.contains(path)) hashes_[path] = content_hash(inputs.read(path, {}));
        return hashes_.at(path);
    }

    std::vector<SystemOrigin> origins;

private:
    std::map<std::string, std::pair<System, SystemSummary>> by_path_;
    std::map<std::string, std::string> hashes_;
};

std::shared_ptr<Systems> read_systems(JobFile& file, Inputs& inputs) {
    auto systems = std::make_shared<Systems>();
    for (std::size_t i = 0; i < file.sources.size(); ++i) {
        auto& own = file.job.studies[i].systems;
        own.clear();
        for (const Node& name : system_files(file.sources[i])) {
            own.push_back(systems->read(name, inputs));
            if (own.back().currency == own.front().currency) continue;
            name.fail(
                fmt::format("{} has the currency {}, but {} has {}, so their results cannot share a column. "
                            "Give each a study of its own.",
                            own.back().file, own.back().currency, own.front().file, own.front().currency));
        }
    }
    file.job.origins = std::move(systems->origins);
    return systems;
}

std::shared_ptr<const BoundJob> bound_to(Job job, const std::shared_ptr<const Systems>& systems) {
    return std::make_shared<const BoundJob>(std::move(job), [systems](const Projection& projection) {
        return definition_of(projection.model().name).bind(systems->at(projection.system()));
    });
}

/// A table that the top level lists for all studies may be one that only some of them can write.
void check_listed_table(const Node& item, const Study& study, bool inherited) {
    const std::string& name = item.text();
    if (name == "summary" ||
        std::ranges::count(joined({study.tables, names_of(analysis_layouts(study))}), name) > 0)
        return;
    for (const auto& derived : all_analysis_tables()) {
        if (derived.name == name && inherited) return;
        if (derived.name == name) item.fail(fmt::format("this job cannot write {}. {}", name, derived.help));
    }
    Texts names{"summary"};
    for (const auto& model : catalogue().models()) {
        const bool is_its = std::ranges::count(model.tables, name, &TableSpec::name) > 0;
        if (is_its && inherited) return;
        if (is_its) item.fail(fmt::format("the table {} needs {} among the models.", name, model.name));
        if (std::ranges::count(study.models, model.name, &ModelSpec::name) > 0)
            names = joined({names, names_of(model.tables)});
    }
    item.fail(fmt::format("unknown table {}.{}", name, suggestion(name, names)));
}

/// Adds what is said of the study's systems, and of what its models make of them. Gives those systems.
std::vector<const System*> describe_study(Study& study, const Systems& systems, Inputs& inputs) {
    std::vector<const System*> own;
    for (auto& summary : study.systems) {
        const System& system = *own.emplace_back(&systems.at(summary));
        summary.facts = system_facts(system);
        for (const auto& sentence : size_warnings(system, study)) inputs.warn(system.where, sentence);
    }
    label_caveats(study);
    const bool has_large_fleet =
        std::ranges::any_of(own, [](const System* system) { return is_large(system->units); });
    for (auto& model : study.models) {
        model.shares_work = has_large_fleet && definition_of(model.name).uses_large_fleet;
        if (auto line = left_out_line(definition_of(model.name), model, study, own); !line.empty())
            study.left_out.push_back(std::move(line));
        // Errors against zone_prices alone are columns that the first release did not write for such a
        // system.
        for (auto& headline : model.headlines) {
            headline.is_late = headline.is_late || (headline.only_with.system_has == "observed_price" &&
                                                    std::ranges::all_of(own, &System::observed_by_zone));
        }
    }
    return own;
}

}  // namespace

const Catalogue& catalogue() {
    static const Catalogue all = [] {
        std::vector<ModelSpec> specs(all_models().size());
        std::ranges::transform(all_models(), specs.begin(), &ModelDefinition::spec);
        for (auto& spec : specs) spec.version = model_version(spec.name);
        return Catalogue(std::move(specs));
    }();
    return all;
}

std::shared_ptr<const BoundJob> load_job(const JobRequest& request, Inputs& inputs) {
    JobFile file = read_job(request, catalogue(), inputs);
    Job& job = file.job;
    for (std::size_t i = 0; i < job.studies.size(); ++i) {
        const Node* tables = file.sources[i].keys.find("tables");
        for (const auto& item : tables != nullptr ? tables->items() : std::vector<Node>())
            check_listed_table(item, job.studies[i], file.sources[i].inherits_tables);
    }
    const auto systems = read_systems(file, inputs);
    std::vector<std::vector<const System*>> by_study;
    by_study.reserve(job.studies.size());
    for (auto& study : job.studies) by_study.push_back(describe_study(study, *systems, inputs));
    check_figures(job, inputs);
    warn_of_idle_parameters(file, by_study, inputs);
    for (const auto& path : std::set(inputs.files_read().begin(), inputs.files_read().end()))
        job.inputs.push_back({path, systems->hash_of(path, inputs)});
    job.warnings = inputs.warnings();

    auto bound = bound_to(std::move(job), systems);
    for (const auto& projection : bound->projections) {
        const auto study = static_cast<std::size_t>(&projection.study() - bound->job.studies.data());
        check_points(projection, *bound->make_model(projection), file.sources[study].keys);
    }
    return bound;
}

// Arguments cannot hold a zero byte, and none of these is empty, so two in a row end them. The tables come
// along because checking the figures may add to them.
std::string pack_job(const JobRequest& request, const Job& job, const Inputs& inputs) {
    std::string bytes = request.file + '\0';
    for (const auto& study : job.studies) bytes += join(study.tables, ",") + ";";
    for (const auto& setting : request.overrides) bytes += '\0' + setting;
    return bytes + '\0' + '\0' + inputs.recording();
}

std::shared_ptr<const BoundJob> unpack_job(const std::string& bytes) {
    const std::size_t end = bytes.find(std::string(2, '\0'));
    const auto words = split(std::string_view(bytes).substr(0, end), '\0');
    Inputs inputs(bytes.substr(end + 2));
    JobFile file = read_job({words.front(), {words.begin() + 2, words.end()}}, catalogue(), inputs);
    const auto tables = split(words[1], ';');
    for (std::size_t i = 0; i < file.job.studies.size(); ++i)
        file.job.studies[i].tables = split(tables[i], ',');
    const auto systems = read_systems(file, inputs);
    return bound_to(std::move(file.job), systems);
}

}  // namespace meritsweep
