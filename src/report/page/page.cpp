#include "report/page/page.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <filesystem>
#include <fstream>
#include <sstream>

#include "core/names.hpp"
#include "core/text.hpp"
#include "report/figures/wording.hpp"
#include "report/page/headlines.hpp"
#include "report/page/html.hpp"
#include "report/page/previews.hpp"

namespace meritsweep::page {
namespace {

constexpr std::size_t most_listed = 100;
constexpr std::size_t most_job_bytes = 100'000;

std::string definitions(const std::vector<Fact>& facts) {
    std::string html;
    for (const auto& [label, value] : facts) {
        if (!value.empty()) html += text_element("dt", label) + text_element("dd", value);
    }
    return element("dl", html);
}

std::string values_text(const std::vector<Value>& values) {
    std::vector<std::string> texts;
    for (std::size_t i = 0; i < (values.size() <= 12 ? values.size() : 3); ++i)
        texts.push_back(to_text(values[i]));
    if (texts.size() == values.size()) return join(texts, ", ");
    return fmt::format("{}, … {} ({})", join(texts, ", "), to_text(values.back()),
                       counted(values.size(), "value"));
}

std::string with_unit(const std::string& text, const std::string& parameter, const Study& study) {
    const auto* spec = find_parameter(study, parameter);
    if (spec == nullptr || spec->unit.empty()) return text;
    return text + " " + join(split(spec->unit, '$'), study.systems.front().currency);
}

std::string study_facts(const Study& study, const StudyOutcome& outcome) {
    std::vector<Fact> facts{{"Models", join(names_of(study.models), ", ")},
                            {"Points", with_commas(outcome.points)}};
    for (const auto& axis : study.axes)
        facts.emplace_back(axis.name, with_unit(values_text(axis.values), axis.name, study));
    if (study.sample) {
        const Sample& sample = *study.sample;
        facts.emplace_back("Sample", fmt::format("{}, count {}, seed {}", to_text(sample.design),
                                                 with_commas(sample.count), sample.seed));
        for (const auto& drawn : sample.parameters) {
            const auto values = drawn.values.empty()
                                    ? std::vector<Value>(drawn.arguments.begin(), drawn.arguments.end())
                                    : drawn.values;
            facts.emplace_back(drawn.name,
                               with_unit(fmt::format("{} [{}]", drawn.distribution, values_text(values)),
                                         drawn.name, study));
        }
    }
    for (const auto& [name, value] : study.settings)
        facts.emplace_back(name, with_unit(to_text(value), name, study));

    std::vector<std::string> defaults;
    for (const auto& model : study.models) {
        for (const auto& spec : model.parameters) {
            if (given_values(study, model, spec.name).empty() && !is_empty(spec.default_value))
                figures::add_once(defaults, spec.name + " = " + to_text(spec.default_value));
        }
    }
    return definitions(facts) +
           (defaults.empty()
                ? ""
                : element("p", text_element("small", "By default: " + join(defaults, ", ") + ".")));
}

std::string system_facts(const Study& study) {
    std::string html;
    for (const auto& system : study.systems)
        html += definitions(joined<Fact>({{{"System", system.name}, {"File", system.file}}, system.facts}));
    return html;
}

std::string figure_html(const Figure& figure, const std::string& folder) {
    const std::string stem = "figures/" + figure.name;
    std::string html;
    if (std::ranges::count(figure.formats, "svg") > 0) {
        std::ostringstream svg;
        svg << std::ifstream(fmt::format("{}/{}.svg", folder, stem), std::ios::binary).rdbuf();
        html = fmt::format(R"(<img alt="{}" width="{}" src="data:image/svg+xml;base64,{}">)",
                           escaped(figure.title.empty() ? figure.caption : figure.title), figure.width,
                           base64(svg.str()));
    } else {
        html = element("p", "This figure was not drawn: see the warnings.", "alert");
    }
    std::vector<std::string> files;
    files.reserve(figure.formats.size() + 2);
    for (const auto& format : figure.formats)
        files.push_back(link(fmt::format("{}.{}", stem, format), format));
    files.insert(files.end(), {link(stem + ".gp", "script"), link(stem + ".dat", "data")});
    const std::string caption = fmt::format(
        "{} {} {} {}", text_element("strong", figure.name + "."), escaped(figure.caption),
        text_element("span", figure.treatment, "faint"), element("small", join(files, " · "), "files"));
    return element("figure", html + element("figcaption", caption));
}

std::string figures_html(const std::vector<Figure>& figures, const std::string& folder) {
    std::string main;
    std::string minor;
    std::size_t minor_count = 0;
    for (const auto& figure : figures) {
        (figure.minor ? minor : main) += figure_html(figure, folder);
        minor_count += figure.minor ? 1 : 0;
    }
    if (main.empty() || minor.empty()) return main + minor;
    return main + element("details", element("summary", counted(minor_count, "more figure") +
                                                            ", of lesser or constant results") +
                                         minor);
}

std::string list_html(const std::vector<std::string>& texts) {
    std::string items;
    for (std::size_t i = 0; i < std::min(texts.size(), most_listed); ++i)
        items += text_element("li", texts[i]);
    if (texts.size() > most_listed)
        items += element("li", fmt::format("And {} more.", with_commas(texts.size() - most_listed)));
    return items.empty() ? "" : element("ul", items);
}

std::string failures_html(const StudyOutcome& outcome) {
    if (outcome.failed_points == 0) return "";
    std::vector<std::string> rows;
    rows.reserve(outcome.failures.size());
    for (const auto& failure : outcome.failures) {
        rows.push_back(text_element("td", failure.model) + text_element("td", failure.parameters) +
                       text_element("td", failure.reason));
    }
    const std::string listed = outcome.failures.size() < most_listed
                                   ? ""
                                   : " These are the first failed evaluations; results.db has them all.";
    return element("p", counted(outcome.failed_points, "point") +
                            " failed. Running the job again retries them." + listed) +
           table(header_cells({"Model", "Parameters", "Reason"}), rows);
}

std::string rerun_html(const Outcome& outcome) {
    const RunRecord& run = outcome.run;
    const Job& job = outcome.job;
    std::vector<std::string> inputs;
    for (std::size_t i = 0; i < std::min(job.inputs.size(), 2 * most_listed); ++i) {
        inputs.push_back(text_element("dt", job.inputs[i].path) +
                         element("dd", text_element("code", job.inputs[i].hash)));
    }
    if (inputs.size() < job.inputs.size()) inputs.emplace_back("<dt>The others are in run.json.</dt>");
    std::string text = job.text;
    if (text.size() > most_job_bytes)
        text = text.substr(0, text.rfind('\n', most_job_bytes) + 1) + "… (the rest is in the job's file)";
    return text_element("pre", run.command) +
           definitions(
               {{"In the folder", run.folder},
                {"Program", "meritsweep " + run.version},
                {"Instruction set",
                 join(joined<std::string>({{run.instruction_set}, run.earlier_instruction_sets}), " after ")},
                {"Ranks", std::to_string(run.ranks)},
                {"Started", run.started_utc},
                {"Last result", run.updated_utc},
                {"Time taken", figures::rounded(run.seconds, 3) + " s"}}) +
           element("p", fmt::format("{} has the resolved job, and {} every stored result.",
                                    link("run.json", "run.json"), link("results.db", "results.db"))) +
           element("h3", "Input files, with their XXH128 hashes") +
           element("dl", join(inputs, ""), "hashes") + text_element("h3", job.file) +
           text_element("pre", text);
}

class Page {
public:
    explicit Page(const Outcome& outcome) : outcome_(outcome) {}

    void add_section(const std::string& anchor, const std::string& title, const std::string& html) {
        if (html.empty()) return;
        contents_ += fmt::format("<a href=\"#{}\">{}</a>\n", anchor, title);
        sections_ += fmt::format("<h2 id=\"{}\">{}</h2>\n{}", anchor, title, html);
    }

    /// What `part` gives for each study, under the study's name if it has one.
    template <class Part>
    std::string for_each_study(const Part& part) const {
        std::string html;
        for (std::size_t s = 0; s < outcome_.studies.size(); ++s) {
            const Study& study = outcome_.job.studies[s];
            const std::string own = part(s);
            if (!own.empty() && !study.name.empty()) {
                html +=
                    text_element("h3", study.title.empty() ? study.name : study.name + ": " + study.title);
            }
            html += own;
        }
        return html;
    }

    std::string html() const {
        const Job& job = outcome_.job;
        const std::string title =
            job.title.empty() ? std::filesystem::path(job.file).stem().string() : job.title;
        std::uint64_t points = 0;
        std::uint64_t finished = 0;
        std::uint64_t failed = 0;
        std::vector<std::string> systems;
        for (std::size_t s = 0; s < job.studies.size(); ++s) {
            points += outcome_.studies[s].points;
            finished += outcome_.studies[s].finished_points;
            failed += outcome_.studies[s].failed_points;
            for (const auto& system : job.studies[s].systems) figures::add_once(systems, system.name);
        }
        systems.insert(systems.end(), {counted(points, "point"), "meritsweep " + outcome_.run.version});
        std::string alerts;
        if (finished < points) {
            alerts += element("p",
                              fmt::format("<strong>This report is partial:</strong> {} of {} are finished. "
                                          "Every table and figure holds only those. "
                                          "Run the job again to finish it.",
                                          with_commas(finished), counted(points, "point")),
                              "alert");
        }
        if (failed > 0)
            alerts += element("p",
                              fmt::format("<a href=\"#failed\">{} failed</a>, so some results are empty.",
                                          counted(failed, "point")),
                              "alert");
        return fmt::format(R"(<!DOCTYPE html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>{}{}</title>
<style>{}</style>
</head>
<body>
{}{}{}{}{}</body>
</html>
)",
                           escaped(title), finished < points ? " (partial)" : "", style_sheet(),
                           text_element("h1", title), text_element("p", join(systems, " · "), "faint"),
                           alerts, element("nav", contents_), sections_);
    }

private:
    const Outcome& outcome_;
    std::string contents_;
    std::string sections_;
};

std::vector<std::string> study_warnings(const StudyOutcome& outcome) {
    std::vector<std::string> texts;
    if (outcome.no_equilibrium_points > 0) {
        texts.push_back(
            fmt::format("There is no equilibrium at {}; the results that need one are empty there.",
                        counted(outcome.no_equilibrium_points, "point")));
    }
    for (const auto& note : outcome.notes) {
        texts.push_back(note.evaluations == 0
                            ? note.text
                            : fmt::format("{} ({})", note.text, counted(note.evaluations, "evaluation")));
    }
    return texts;
}

}  // namespace

std::string report_page(const Outcome& outcome, const std::vector<Figure>& figures,
                        const std::vector<std::string>& notes, const std::string& folder) {
    const auto& studies = outcome.job.studies;
    Page page(outcome);
    page.add_section("job", "Job and system", page.for_each_study([&](std::size_t s) {
        const StudyOutcome& own = outcome.studies[s];
        const bool marked = studies.size() > 1 && own.finished_points < own.points;
        return (marked ? element("p",
                                 fmt::format("Partial: {} finished.", counted(own.finished_points, "point")),
                                 "alert")
                       : "") +
               element(
                   "div",
                   element("div", study_facts(studies[s], own)) + element("div", system_facts(studies[s])),
                   "pair");
    }));
    page.add_section("headlines", "Headline results", page.for_each_study([&](std::size_t s) {
        return headlines_html(studies[s], outcome.studies[s]);
    }));
    auto general = outcome.job.warnings;
    general.insert(general.begin(), notes.begin(), notes.end());
    page.add_section("warnings", "Warnings and notes",
                     list_html(general) + page.for_each_study([&](std::size_t s) {
                         return list_html(joined({studies[s].left_out, study_warnings(outcome.studies[s])}));
                     }));
    page.add_section("figures", "Figures", figures_html(figures, folder));
    page.add_section("tables", "Tables", page.for_each_study([&](std::size_t s) {
        std::string html;
        for (const auto& written : outcome.studies[s].tables) html += table_preview(written, studies[s]);
        return html;
    }));
    page.add_section("failed", "Failed points",
                     page.for_each_study([&](std::size_t s) { return failures_html(outcome.studies[s]); }));
    page.add_section("again", "Running it again", rerun_html(outcome));
    return page.html();
}

}  // namespace meritsweep::page
