#include "report/figures/defaults.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cstdint>
#include <span>
#include <string>
#include <utility>

#include "analysis/layouts.hpp"

namespace meritsweep::figures {
namespace {

constexpr std::size_t most_plain_values = 400;
constexpr std::uint64_t most_scattered_rows = 200;
constexpr std::uint64_t most_binned_rows = 10'000;
constexpr std::size_t panels_per_figure = 6;

Node keys_of(std::initializer_list<std::pair<const char*, std::string>> values,
             std::vector<Node> others = {}) {
    for (const auto& [key, text] : values) others.push_back(scalar_node(key, text));
    return map_node("", std::move(others));
}

bool has_a_point_for_each_value(const Study& study) {
    return !study.sample && std::ranges::all_of(study.axes, [](const Axis& axis) {
        return axis.values.size() <= most_plain_values;
    });
}

Node panels_of(const ModelSpec& model, const Study& study, std::uint64_t rows) {
    Node panels = list_node("panels", {});
    for (const auto& axis : study.axes) {
        if (axis.values.size() < 2 || !follows(model, axis.name)) continue;
        const bool binned = axis.values.size() > most_plain_values;
        panels.children.push_back(
            keys_of({{"x", axis.name}, {"spread", binned || study.sample ? "true" : "false"}}));
        if (binned) panels.children.back().children.push_back(scalar_node("bins", "100"));
    }
    if (!study.sample) return panels;
    for (const auto& sampled : study.sample->parameters) {
        if (!follows(model, sampled.name)) continue;
        panels.children.push_back(rows <= most_scattered_rows
                                      ? keys_of({{"x", sampled.name}, {"kind", "points"}})
                                      : keys_of({{"x", sampled.name},
                                                 {"bins", "20"},
                                                 {"spread", "true"},
                                                 {"at_most", std::to_string(most_binned_rows)}}));
    }
    return panels;
}

/// It belongs on the figure of its result.
bool is_standard_error(const Column& column, const ModelSpec& model) {
    return std::ranges::any_of(model.headlines,
                               [&](const Column& result) { return result.name + "_se" == column.name; });
}

/// A model's written results, the leading ones first.
std::vector<Column> headlines_of(const ModelSpec& model, const Study& study) {
    auto columns = headline_columns(study);
    std::erase_if(columns, [&](const Column& column) {
        return std::ranges::count(model.headlines, column.name, &Column::name) == 0 ||
               is_standard_error(column, model);
    });
    std::stable_partition(columns.begin(), columns.end(), [&](const Column& column) {
        return std::ranges::count(model.leading, column.name) > 0;
    });
    return columns;
}

Node sobol_keys() {
    return keys_of(
        {{"title", "Sobol indices"},
         {"y_label", "Share of the variance"},
         {"caption",
          "The share of each result's variance that a parameter causes alone (first order) and together with "
          "others (total), with 95% bootstrap intervals."}},
        {list_node("y", {"total", "first_order"}), list_node("low", {"total_low", "first_order_low"}),
         list_node("high", {"total_high", "first_order_high"})});
}

Node morris_keys() {
    return keys_of({{"title", "Morris's elementary effects"},
                    {"y_label", "Effect across the range"},
                    {"caption",
                     "Morris's μ* ranks the parameters. A large σ shows that the effect is not linear, or "
                     "depends on other parameters."}},
                   {list_node("y", {"mu_star", "sigma"})});
}

Node ranked_bars(const std::string& table, const std::string& name, std::span<const Column> results) {
    const bool sobol = table == "sensitivity";
    Node outputs = list_node("output", {});
    Node labels = map_node("labels", {});
    for (const auto& result : results) {
        const std::string unit = sobol || result.unit.empty() ? "" : fmt::format(" ({})", result.unit);
        outputs.children.push_back(scalar_node("output", result.name));
        labels.children.push_back(
            scalar_node(result.name, (result.label.empty() ? result.name : result.label) + unit));
    }
    return keys_of({{"name", name},
                    {"table", table},
                    {"panels", "output"},
                    {"columns", "2"},
                    {"x", "parameter"},
                    {"kind", "bar"},
                    {"horizontal", "true"},
                    {"rank", "true"},
                    {"top", "15"}},
                   joined<Node>({(sobol ? sobol_keys() : morris_keys()).children,
                                 {map_node("where", {outputs}), labels}}));
}

void add_breakdown(const ModelSpec& model, const TableSpec& table, const WrittenTable& written,
                   std::uint64_t points, Node& figures) {
    std::vector<Column> keys = table.columns;
    std::erase_if(keys, [](const Column& column) { return !column.is_key; });
    const bool by_name = keys.size() == 1 && keys[0].type == ColumnType::text;
    const bool by_grid = keys.size() == 2 && std::ranges::count(keys, ColumnType::whole, &Column::type) == 2;
    if (!by_name && !by_grid) return;
    const auto has = [&](const std::string& name) {
        return std::ranges::count(written.layout.columns, name, &Column::name) > 0;
    };
    Node panels = list_node("panels", {});
    for (const std::string& result : model.leading) {
        if (!has(result)) continue;
        Node& panel = panels.children.emplace_back(
            by_name ? keys_of({{"kind", "bar"}, {"x", keys[0].name}, {"y", result}})
                    : keys_of({{"kind", "heatmap"},
                               {"x", keys[1].name},
                               {"y", keys[0].name},
                               {"z", result},
                               {"same_scale", "false"}}));
        if (has(result + "_se") && by_name) panel.children.push_back(scalar_node("error", result + "_se"));
        // Side by side, only so many names have room.
        if (by_name && written.rows > 12 * points)
            panel.children.push_back(scalar_node("horizontal", "true"));
    }
    if (panels.children.empty()) return;
    figures.children.push_back(
        keys_of({{"name", as_figure_name(table.name)}, {"table", table.name}}, {panels}));
}

}  // namespace

std::vector<FigureSpec> default_figures(std::size_t study, const Job& job, std::uint64_t rows) {
    const Study& own = job.studies[study];
    std::vector<FigureSpec> figures;
    for (const auto& model : own.models) {
        const Node panels = panels_of(model, own, rows);
        for (const auto& headline : model.headlines) {
            if (panels.children.empty() || !is_written(headline, model, own) ||
                is_standard_error(headline, model))
                continue;
            Node keys = keys_of(
                {{"name", as_figure_name(headline.name)}, {"y", headline.name}, {"same_scale", "true"}},
                {panels});
            const auto error = std::ranges::find(model.headlines, headline.name + "_se", &Column::name);
            if (error != model.headlines.end() && is_written(*error, model, own) &&
                has_a_point_for_each_value(own)) {
                keys.children.push_back(scalar_node("error", error->name));
                keys.children.push_back(scalar_node("caption", "Error bars are one standard error."));
            }
            figures.push_back(read_figures(keys, study, job).front());
            figures.back().blank.minor = std::ranges::count(model.leading, headline.name) == 0;
        }
    }
    std::stable_partition(figures.begin(), figures.end(),
                          [](const FigureSpec& figure) { return !figure.blank.minor; });
    return figures;
}

std::vector<FigureSpec> breakdown_figures(std::size_t study, const Job& job, const StudyOutcome& outcome) {
    Node figures = list_node("figures", {});
    const std::uint64_t points = outcome.finished_points - outcome.failed_points;
    for (const WrittenTable& written : outcome.tables) {
        if (written.rows < 2) continue;
        for (const ModelSpec& model : job.studies[study].models) {
            const auto table = std::ranges::find(model.tables, written.layout.name, &TableSpec::name);
            if (table != model.tables.end()) add_breakdown(model, *table, written, points, figures);
        }
    }
    return read_figures(figures, study, job);
}

std::vector<FigureSpec> analysis_figures(std::size_t study, const Job& job, const StudyOutcome& outcome) {
    Node figures = list_node("figures", {});
    for (const auto& written : outcome.tables) {
        const std::string& table = written.layout.name;
        if (table != "sensitivity" && table != "morris") continue;
        for (const auto& model : job.studies[study].models) {
            const auto results = headlines_of(model, job.studies[study]);
            for (std::size_t first = 0; first < results.size(); first += panels_per_figure) {
                const std::string part = first == 0 ? "" : fmt::format("-{}", first / panels_per_figure + 1);
                figures.children.push_back(ranked_bars(
                    table, fmt::format("{}-{}{}", table, model.name, part),
                    std::span(results).subspan(first, std::min(panels_per_figure, results.size() - first))));
            }
        }
    }
    return read_figures(figures, study, job);
}

}  // namespace meritsweep::figures
