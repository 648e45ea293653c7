#pragma once

#include <string>
#include <vector>

#include "report/figures/drawing.hpp"
#include "report/figures/styles.hpp"
#include "report/figures/ticks.hpp"

/// Where everything in a figure stands, in pixels from its top left corner. Nothing is left to gnuplot's
/// own margins and key, which let long labels and legends run into the data.
namespace meritsweep::figures {

enum class Align { left, centre, right };

struct Text {
    std::string words;
    double x = 0;
    double y = 0;  ///< Of the middle of its line.
    double font = 0;
    Align align = Align::centre;
    int degrees = 0;
    bool faint = false;
};

struct Box {
    double left = 0;
    double top = 0;
    double width = 0;
    double height = 0;

    double right() const { return left + width; }
    double bottom() const { return top + height; }
};

struct PlacedPanel {
    Box frame;
    Ruler across;
    Ruler up;
    Ruler colour;
    Box colour_bar;
    double cell_width = 1;  ///< Of a heat map, in the axes' units.
    double cell_height = 1;
    std::vector<Text> texts;
};

struct LegendEntry {
    const Curve* curve = nullptr;
    Box sample;
};

struct Layout {
    double width = 0;
    double height = 0;
    std::vector<PlacedPanel> panels;
    std::vector<LegendEntry> legend;
    std::vector<Text> texts;
};

Layout lay_out(const Drawing& drawing, const Styles& styles);

}  // namespace meritsweep::figures
