#include "report/figures/script.hpp"

#include <fmt/format.h>

#include "core/text.hpp"
#include "report/figures/lettering.hpp"
#include "report/figures/plots.hpp"

namespace meritsweep::figures {
namespace {

class ScriptWriter {
public:
    explicit ScriptWriter(const Drawing& drawing)
        : drawing_(drawing), styles_(drawing), layout_(lay_out(drawing, styles_)) {}

    Script write() {
        start();
        for (std::size_t i = 0; i < drawing_.panels.size(); ++i)
            add_panel(drawing_.panels[i], layout_.panels[i]);
        add_legend_and_titles();
        line("unset multiplot\nunset output");
        return {commands_, data_.text(), layout_.width};
    }

private:
    void line(const std::string& text) { commands_ += text + "\n"; }

    static std::string at(double x, double y) { return fmt::format("screen X({:.1f}), Y({:.1f})", x, y); }

    void start() {
        // The three terminals measure fonts, lines and marks differently; the factors make them agree.
        line(fmt::format(
            R"(# Draws the figure, when run in this folder. For another format: gnuplot -e "format='pdf'" THIS_FILE
if (!exists("format")) format = "svg"
if (!exists("file")) file = {0}.format
data = {1}
W = {2}.; H = {3}.
X(pixels) = pixels / W; Y(pixels) = 1 - pixels / H
set encoding utf8
if (format eq "svg") {{ set terminal svg size W, H dynamic noenhanced font "sans-serif,12" background "white"; mark_size = 1 }}
if (format eq "pdf") {{ set terminal pdfcairo size W / 96, H / 96 noenhanced font "sans-serif,12" fontscale 0.5625 linewidth 1.4; mark_size = 0.85 }}
if (format eq "png") {{ set terminal pngcairo size 2.5 * W, 2.5 * H noenhanced font "sans-serif,12" fontscale 1.875 linewidth 2.5 dashlength 1.3; mark_size = 2.7 }}
set output file
set multiplot
unset key
set border 3 front lw 0.8 lc rgb "#333333"
set tics out nomirror scale 0.45, 0
set format ""
set clip two)",
            literal("./" + drawing_.name + "."), literal("./" + drawing_.name + ".dat"), layout_.width,
            layout_.height));
    }

    void add_texts(const std::vector<Text>& texts) {
        for (const auto& text : texts) {
            const char* align = text.align == Align::left    ? "left"
                                : text.align == Align::right ? "right"
                                                             : "center";
            line(fmt::format("set label {} at {} {} font \",{}\"{}{} front", literal(printable(text.words)),
                             at(text.x, text.y), align, text.font,
                             text.degrees == 0 ? "" : fmt::format(" rotate by {}", text.degrees),
                             text.faint ? " tc rgb '#555555'" : ""));
        }
    }

    void add_ruler(const std::string& axis, const Ruler& ruler) {
        std::vector<std::string> ticks;
        ticks.reserve(ruler.ticks.size());
        for (const auto& tick : ruler.ticks) ticks.push_back("\"\" " + format_number(tick.at));
        line(fmt::format("set {}range [{}:{}]", axis, format_number(ruler.low), format_number(ruler.high)));
        if (ruler.log) line(fmt::format("set logscale {}", axis));
        line(fmt::format("set {}tics ({})", axis, join(ticks, ", ")));
    }

    void add_mark(const Mark& mark, const Panel& panel, const PlacedPanel& placed) {
        std::string ends;
        if (mark.x || mark.y) {
            const double value = mark.x ? *mark.x : *mark.y;
            const bool upright = mark.x.has_value() != panel.horizontal;
            const Ruler& ruler = upright ? placed.across : placed.up;
            if (value < std::min(ruler.low, ruler.high) || value > std::max(ruler.low, ruler.high)) return;
            ends = upright ? fmt::format("first {0}, graph 0 to first {0}, graph 1", format_number(value))
                           : fmt::format("graph 0, first {0} to graph 1, first {0}", format_number(value));
        } else {
            const double low = std::max(placed.across.low, placed.up.low);
            const double high = std::min(placed.across.high, placed.up.high);
            if (low >= high) return;
            ends = fmt::format("first {0}, {0} to first {1}, {1}", format_number(low), format_number(high));
        }
        line(fmt::format("set arrow from {} nohead front lc rgb '#444444' lw 1 dt (4,3)", ends));
    }

    void set_frame(const Box& frame) {
        line(fmt::format(
            "set margins at screen X({:.1f}), at screen X({:.1f}), at screen Y({:.1f}), at screen Y({:.1f})",
            frame.left, frame.right(), frame.bottom(), frame.top));
    }

    void add_panel(const Panel& panel, const PlacedPanel& placed) {
        line("\nunset label; unset arrow; unset logscale; unset grid; unset colorbox");
        set_frame(placed.frame);
        add_ruler("x", placed.across);
        add_ruler("y", placed.up);
        if (is_heat_map(panel)) {
            const Box& bar = placed.colour_bar;
            add_ruler("cb", placed.colour);
            line("set palette maxcolors 64 defined " + palette(placed.colour.low, placed.colour.high));
            line(fmt::format("set colorbox vertical user origin {} size screen {} / W, {} / H",
                             at(bar.left, bar.bottom()), bar.width, bar.height));
        } else {
            line(fmt::format("set grid {}tics back lt 1 lw 0.6 lc rgb '#e2e2e2'",
                             panel.horizontal ? "noytics x" : "noxtics y"));
        }
        for (const auto& mark : panel.marks) add_mark(mark, panel, placed);
        add_texts(placed.texts);
        const auto parts = plot_parts(panel, placed, styles_, data_);
        line("plot " + (parts.empty() ? "NaN" : join(parts, ", \\\n     ")));
    }

    /// Drawn on a last, empty plot that covers the whole figure.
    void add_legend_and_titles() {
        line(
            "\nunset label; unset arrow; unset logscale; unset grid; unset colorbox; unset border; unset "
            "tics");
        set_frame({0, 0, layout_.width, layout_.height});
        std::string samples;
        for (const auto& [curve, box] : layout_.legend) {
            const double middle = box.top + box.height / 2;
            if (is_filled(curve->kind)) {
                for (const auto& fill : styles_.fills(*curve)) {
                    line(fmt::format(
                        "set object rectangle from {} to {} front lw 0.5 {} border lc rgb '#222222'",
                        at(box.left + box.width / 2, box.top), at(box.right(), box.bottom()), fill));
                }
                continue;
            }
            if (curve->kind != Kind::points) {
                // Not an arrow: in SVG, one of the same colour as the last also takes its dashes.
                samples += fmt::format(
                    ", \\\n     '+' every ::0::1 using (X({:.1f} + {}*$0)):(Y({:.1f})) with lines {}",
                    box.left, box.width, middle, styles_.line(*curve));
            }
            if (const std::string mark = styles_.mark(*curve); !mark.empty()) {
                line(
                    fmt::format("set label \"\" at {} front point lc rgb '{}' {}",
                                at(box.left + (curve->kind == Kind::points ? 0.85 : 0.5) * box.width, middle),
                                styles_.colour(*curve), mark));
            }
        }
        add_texts(layout_.texts);
        line("set xrange [0:1]; set yrange [0:1]\nplot NaN" + samples);
    }

    const Drawing& drawing_;
    Styles styles_;
    Layout layout_;
    DataFile data_;
    std::string commands_;
};

}  // namespace

Script write_script(const Drawing& drawing) {
    return ScriptWriter(drawing).write();
}

}  // namespace meritsweep::figures
