#include "report/report.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <filesystem>
#include <set>

#include "analysis/analysis.hpp"
#include "core/names.hpp"
#include "core/stop.hpp"
#include "core/text.hpp"
#include "plan/projection.hpp"
#include "report/figures/compose.hpp"
#include "report/figures/defaults.hpp"
#include "report/figures/gnuplot.hpp"
#include "report/figures/limits.hpp"
#include "report/figures/script.hpp"
#include "report/figures/sought.hpp"
#include "report/page/page.hpp"

namespace meritsweep {
namespace {

using figures::FigureSpec;

void request_table(const figures::LayerSpec& layer, Study& study) {
    const std::string& name = layer.table.name;
    const bool of_a_model = std::ranges::any_of(study.models, [&](const ModelSpec& model) {
        return std::ranges::count(model.tables, name, &TableSpec::name) > 0;
    });
    if (of_a_model && std::ranges::count(study.tables, name) == 0) study.tables.push_back(name);
}

bool is_flat(const figures::Drawing& drawing) {
    std::set<double> values;
    for (const auto& panel : drawing.panels) {
        for (const auto& curve : panel.curves) {
            if (curve.kind != figures::Kind::line) return false;
            for (const auto& point : curve.points) {
                if (!std::isnan(point.y)) values.insert(point.y);
            }
        }
    }
    return values.size() < 2;
}

struct Plan {
    std::vector<FigureSpec> figures;
    std::size_t asked_for = 0;  ///< The first figures are the job's own.
    std::set<std::string> names;

    /// Names differ in more than case, since some file systems see no other difference.
    void add(std::vector<FigureSpec> more, const std::string& prefix) {
        for (auto& figure : more) {
            std::string& name = figure.blank.name;
            const std::string wanted = prefix.empty() || name.starts_with(prefix + "-")
                                           ? name
                                           : figures::as_figure_name(fmt::format("{}-{}", prefix, name));
            name = wanted;
            for (int copy = 2; !names.insert(lower_case(name)).second; ++copy)
                name = fmt::format("{}-{}", wanted, copy);
            if (!prefix.empty())
                figure.blank.title = figure.blank.title.empty() ? prefix : prefix + ": " + figure.blank.title;
            figures.push_back(std::move(figure));
        }
    }
};

Plan plan_figures(const Outcome& outcome) {
    const Job& job = outcome.job;
    Plan plan;
    for (std::size_t s = 0; s < job.studies.size(); ++s) {
        if (const auto& own = job.studies[s].figures) plan.add(figures::read_figures(*own, s, job), "");
    }
    plan.asked_for = plan.figures.size();
    const bool by_default =
        std::ranges::none_of(job.studies, [](const Study& study) { return study.figures.has_value(); });
    for (std::size_t s = 0; s < job.studies.size(); ++s) {
        const Study& study = job.studies[s];
        const auto& own = study.figures ? study.figures : job.studies.front().figures;
        if (own && own->children.empty()) continue;
        plan.add(figures::analysis_figures(s, job, outcome.studies[s]), study.name);
        if (!by_default) continue;
        plan.add(figures::breakdown_figures(s, job, outcome.studies[s]), study.name);
        plan.add(figures::default_figures(s, job, outcome.studies[s].finished_points), study.name);
    }
    return plan;
}

std::vector<std::string> formats_of(const Job& job) {
    return joined<std::string>({{figure_formats.front()}, job.figure_formats});
}

std::vector<std::string> files_of_figure(const std::string& name, const Job& job) {
    auto files = joined<std::string>({{"gp", "dat"}, formats_of(job)});
    for (auto& file : files) file = fmt::format("figures/{}.{}", name, file);
    return files;
}

/// gnuplot draws in a folder of its own, so that it touches nothing but what the output folder lets in.
class Studio {
public:
    explicit Studio(OutputFolder& folder) : folder_(folder), path_(folder.path(".meritsweep-drawing")) {
        std::filesystem::remove_all(path_);
    }
    ~Studio() {
        std::error_code ignored;
        std::filesystem::remove_all(path_, ignored);
    }
    Studio(const Studio&) = delete;
    Studio& operator=(const Studio&) = delete;

    /// A picture of the same script and data stays good, even if it is not asked for or cannot be drawn now.
    void write(const std::string& name, const figures::Script& script) {
        const std::string stem = "figures/" + name + ".";
        const std::map<std::string, std::string> sources{{stem + "gp", script.commands},
                                                         {stem + "dat", script.data}};
        std::vector<std::string> pictures = figure_formats;
        for (auto& picture : pictures) picture.insert(0, stem);
        kept_.merge(folder_.keep_products(sources, pictures));
        std::filesystem::create_directories(path_);
        for (const auto& [file, bytes] : sources) {
            write_file(path_ / std::filesystem::path(file).filename(), bytes);
            folder_.write(file, bytes);
        }
    }

    /// Gives a sentence for each thing that went wrong.
    std::vector<std::string> draw(std::vector<figures::Rendering>& renderings) {
        constexpr std::size_t most_between_signals = 8;
        std::vector<std::string> problems;
        for (auto next = renderings.begin(); next != renderings.end();) {
            const auto count = std::min<std::ptrdiff_t>(most_between_signals, renderings.end() - next);
            std::vector<figures::Rendering> batch(next, next + count);
            for (auto& rendering : batch) rendering.folder = path_;
            for (const auto& problem : figures::run_gnuplot(batch)) add_name(problems, problem);
            throw_if_stop_requested();  // the signal may have ended gnuplot
            for (auto& rendering : batch) {
                const std::string file = rendering.name + "." + rendering.format;
                if (rendering.done) folder_.publish("figures/" + file, path_ + "/" + file);
                rendering.done = rendering.done || kept_.contains("figures/" + file);
                if (!rendering.done) folder_.withdraw("figures/" + file);
                *next++ = rendering;
            }
        }
        return problems;
    }

private:
    OutputFolder& folder_;
    std::string path_;
    std::set<std::string> kept_;
};

/// So that a change to the file is noticed, and no output takes its place. Drawing says what is wrong with
/// it.
void note_as_input(const std::string& file, const Job& job, Inputs& inputs) try {
    inputs.read(inputs.resolve(file, {job.file}), {job.file});
} catch (const InputError&) {
    return;
}

}  // namespace

void check_figures(Job& job, Inputs& inputs) {
    figures::check_written_sizes(job);
    std::set<std::string> names;
    std::vector<FigureSpec> all;
    for (std::size_t study = 0; study < job.studies.size(); ++study) {
        const auto& own = job.studies[study].figures;
        if (!own) continue;
        for (auto& figure : figures::read_figures(*own, study, job)) {
            if (!names.insert(lower_case(figure.blank.name)).second) {
                throw InputError(figure.where, fmt::format("another figure is called {} too, but each needs "
                                                           "a file of its own. Give it another name.",
                                                           figure.blank.name));
            }
            figures::check_drawn_size(figure, job);
            for (const auto& panel : figure.panels) {
                for (const auto& layer : panel.layers) {
                    request_table(layer, job.studies[layer.study]);
                    if (!layer.file.empty()) note_as_input(layer.file, job, inputs);
                }
            }
            all.push_back(std::move(figure));
        }
    }
    for (const auto& warning : figures::impossible_settings(all)) inputs.warn(warning.where, warning.text);
}

std::vector<std::string> figure_files(const Job& job) {
    Outcome finished{job};
    for (const auto& study : job.studies) {
        StudyOutcome& outcome = finished.studies.emplace_back();
        outcome.finished_points = Grid(study).size();
        for (auto& layout : analysis_layouts(study)) outcome.tables.push_back({std::move(layout)});
    }
    std::vector<std::string> files;
    for (const auto& figure : plan_figures(finished).figures) {
        for (auto& file : files_of_figure(figure.blank.name, job)) files.push_back(std::move(file));
    }
    return files;
}

ReportSummary write_report(const Outcome& outcome, OutputFolder& folder) {
    Plan plan = plan_figures(outcome);
    const auto formats = formats_of(outcome.job);
    Studio studio(folder);
    ReportSummary summary;
    std::vector<page::Figure> shown;
    std::vector<figures::Rendering> renderings;
    auto drawings = figures::compose(plan.figures, outcome);
    const auto is_free = [&](const std::string& name) {
        return std::ranges::all_of(files_of_figure(name, outcome.job),
                                   [&](const auto& file) { return folder.is_free(file); });
    };
    for (std::size_t f = 0; f < drawings.size(); ++f) {
        throw_if_stop_requested();
        figures::Drawing& drawing = drawings[f];
        for (const auto& problem : f < plan.asked_for ? drawing.problems : std::vector<std::string>())
            summary.notes.push_back(fmt::format("The figure {} lacks a layer: {}", drawing.name, problem));
        if (f < plan.asked_for)
            summary.warnings.insert(summary.warnings.end(), drawing.warnings.begin(), drawing.warnings.end());
        if (drawing.panels.empty()) {
            if (f < plan.asked_for) {
                summary.notes.push_back(fmt::format(
                    "The figure {} was not drawn: no row that passes its filters has a number to draw.",
                    drawing.name));
            }
            continue;
        }
        if (!is_free(drawing.name)) {
            std::filesystem::create_directories(folder.path("figures"));  // or no name would be free
            const std::string wanted = drawing.name;
            do {
                drawing.name += "-new";
            } while (!is_free(drawing.name) || !plan.names.insert(lower_case(drawing.name)).second);
            summary.warnings.push_back(
                fmt::format("a file of yours has the name of the figure {}, so that is called {}.", wanted,
                            drawing.name));
        }
        const auto script = figures::write_script(drawing);
        studio.write(drawing.name, script);
        for (const auto& format : formats) renderings.push_back({.name = drawing.name, .format = format});
        shown.push_back({drawing.name, drawing.title, drawing.caption, drawing.treatment,
                         drawing.minor || (f >= plan.asked_for && is_flat(drawing)), script.width});
    }
    for (auto& problem : studio.draw(renderings)) summary.notes.push_back(std::move(problem));
    for (std::size_t r = 0; r < renderings.size(); ++r) {
        if (!renderings[r].done) continue;
        shown[r / formats.size()].formats.push_back(renderings[r].format);
        if (renderings[r].format == "svg") ++summary.figures;
    }
    folder.write("report.html",
                 page::report_page(outcome, shown, joined({summary.warnings, summary.notes}), folder.root()));
    return summary;
}

}  // namespace meritsweep
