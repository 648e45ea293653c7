#include "report/plot.hpp"

#include <fmt/format.h>

#include <filesystem>
#include <fstream>

#include "core/error.hpp"
#include "core/text.hpp"
#include "report/figures/gnuplot.hpp"
#include "report/figures/script.hpp"
#include "results/output_folder.hpp"

namespace meritsweep {
namespace {

constexpr std::size_t most_points = 1500;

figures::Panel panel_of(const ScatterPanel& scatter) {
    figures::Panel panel{.title = scatter.title, .x = {scatter.x_label}, .y = {scatter.y_label}};
    if (scatter.diagonal) panel.marks.emplace_back();
    for (const auto& series : scatter.series) {
        figures::Curve curve{figures::Kind::points, series.label, series.label};
        for (std::size_t i = 0; i < series.x.size(); i += series.x.size() / most_points + 1) {
            curve.points.push_back({series.x[i], series.y.at(i)});
        }
        if (!curve.points.empty()) panel.curves.push_back(std::move(curve));
    }
    return panel;
}

/// A plot has no folder with a list of files. Instead its script ends with this, and the three hashes.
constexpr std::string_view seal = "# Hashes of the above, the data and the picture: ";

}  // namespace

void require_room_for_plot(const std::string& svg_path) {
    const std::string stem = std::filesystem::path(svg_path).replace_extension();
    std::string script;
    if (!file_hash(stem + ".gp").empty()) std::getline(std::ifstream(stem + ".gp"), script, '\0');
    const std::size_t sealed_at = script.rfind(seal);
    const bool is_sealed = sealed_at != std::string::npos;
    const std::string hashes = is_sealed ? script.substr(sealed_at) : "";
    const bool is_from_release_without_seals =
        !is_sealed && script.starts_with("# Draws the figure, when run in this folder.");
    for (const std::string& path : {stem + ".gp", stem + ".dat", svg_path}) {
        if (!is_taken(path)) continue;
        std::string hash = file_hash(path);
        if (path.ends_with(".gp") && is_sealed)
            hash = hashes.find('\n') + 1 == hashes.size() ? content_hash(script.substr(0, sealed_at)) : "";
        if (!hash.empty() && (is_from_release_without_seals || hashes.find(hash) != std::string::npos))
            continue;
        throw InputError({path, 0},
                         "the plot would overwrite this file, which is not as meritsweep wrote it. Move it, "
                         "or choose another name with --out.");
    }
}

std::optional<std::string> draw_scatter(const Scatter& scatter, const std::string& svg_path) {
    if (scatter.panels.empty()) return "There is nothing to draw.";
    require_room_for_plot(svg_path);
    const auto path = std::filesystem::absolute(svg_path);
    figures::Drawing drawing{.name = path.stem().string(), .title = scatter.title};
    for (const auto& panel : scatter.panels) drawing.panels.push_back(panel_of(panel));
    const auto script = figures::write_script(drawing);
    const std::string stem = (path.parent_path() / drawing.name).string();
    write_file(stem + ".gp", script.commands);
    write_file(stem + ".dat", script.data);
    std::vector<figures::Rendering> rendering{{path.parent_path().string(), drawing.name, "svg"}};
    const auto problems = figures::run_gnuplot(rendering);
    write_file(stem + ".gp",
               fmt::format("{}{}{} {} {}\n", script.commands, seal, content_hash(script.commands),
                           file_hash(stem + ".dat"), file_hash(path)));
    return problems.empty() ? std::nullopt : std::optional(problems.front());
}

}  // namespace meritsweep
