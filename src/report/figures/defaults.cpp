#include "report/figures/defaults.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "core/text.hpp"
#include "tabular/yaml/parse.hpp"

namespace meritsweep::figures {
namespace {

constexpr std::size_t most_plain_values = 400;
constexpr std::uint64_t most_scattered_rows = 200;
constexpr std::uint64_t most_binned_rows = 10'000;

std::string json(std::string_view text) {
    std::string quoted;
    append_json_string(quoted, text);
    return quoted;
}

std::vector<std::string> panels_of(const ModelSpec& model, const Study& study, std::uint64_t rows) {
    std::vector<std::string> panels;
    for (const auto& axis : study.axes) {
        if (axis.values.size() < 2 || find_parameter(model.parameters, axis.name) == nullptr) continue;
        const bool binned = axis.values.size() > most_plain_values;
        panels.push_back(fmt::format("{{x: {}, spread: {}{}}}", json(axis.name), binned || study.sample,
                                     binned ? ", bins: 100" : ""));
    }
    if (!study.sample) return panels;
    for (const auto& sampled : study.sample->parameters) {
        if (find_parameter(model.parameters, sampled.name) == nullptr) continue;
        const bool scatter = rows <= most_scattered_rows;
        panels.push_back(fmt::format(
            "{{x: {}, {}}}", json(sampled.name),
            scatter ? "kind: points" : fmt::format("bins: 20, spread: true, at_most: {}", most_binned_rows)));
    }
    return panels;
}

}  // namespace

std::vector<FigureSpec> default_figures(std::size_t study, const Job& job, std::uint64_t rows) {
    const Study& own = job.studies[study];
    std::vector<FigureSpec> figures;
    for (const auto& model : own.models) {
        const auto panels = panels_of(model, own, rows);
        for (const auto& headline : model.headlines) {
            if (panels.empty() || !is_written(headline, own)) continue;
            const std::string keys =
                fmt::format("{{name: {}, y: {}, same_scale: true, panels: [{}]}}",
                            json(as_figure_name(headline.name)), json(headline.name), join(panels, ", "));
            figures.push_back(read_figures(parse_yaml(keys, job.file), study, job).front());
            figures.back().blank.minor = std::ranges::count(model.leading, headline.name) == 0;
        }
    }
    std::stable_partition(figures.begin(), figures.end(),
                          [](const FigureSpec& figure) { return !figure.blank.minor; });
    return figures;
}

}  // namespace meritsweep::figures
