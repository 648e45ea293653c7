#include "report/plot.hpp"

#include <filesystem>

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

void write_file(const std::string& path, const std::string& bytes) {
    AtomicFile file(path);
    file.write(bytes);
    file.commit();
}

}  // namespace

std::optional<std::string> draw_scatter(const Scatter& scatter, const std::string& svg_path) {
    if (scatter.panels.empty()) return "There is nothing to draw.";
    const auto path = std::filesystem::absolute(svg_path);
    figures::Drawing drawing{.name = path.stem().string(), .title = scatter.title};
    for (const auto& panel : scatter.panels) drawing.panels.push_back(panel_of(panel));
    const auto script = figures::write_script(drawing);
    const std::string stem = (path.parent_path() / drawing.name).string();
    write_file(stem + ".gp", script.commands);
    write_file(stem + ".dat", script.data);
    std::vector<figures::Rendering> rendering{{path.parent_path().string(), drawing.name, "svg"}};
    const auto problems = figures::run_gnuplot(rendering);
    return problems.empty() ? std::nullopt : std::optional(problems.front());
}

}  // namespace meritsweep
