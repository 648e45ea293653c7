#pragma once

#include <optional>
#include <string>
#include <vector>

namespace meritsweep {

struct ScatterSeries {
    std::string label;
    std::vector<double> x;
    std::vector<double> y;
};

struct ScatterPanel {
    std::string title;
    std::string x_label;
    std::string y_label;
    std::vector<ScatterSeries> series;  ///< Of a long one, evenly spaced points are drawn.
    bool diagonal = false;
};

struct Scatter {
    std::string title;
    std::vector<ScatterPanel> panels;
};

/// Throws InputError if the plot would overwrite a file that is not an unchanged part of an earlier one.
void require_room_for_plot(const std::string& svg_path);

/// Draws points from memory as an SVG, whose path ends in ".svg", with its script and data beside it.
/// Gives a sentence for the user if gnuplot is missing or fails.
std::optional<std::string> draw_scatter(const Scatter& scatter, const std::string& svg_path);

}  // namespace meritsweep
