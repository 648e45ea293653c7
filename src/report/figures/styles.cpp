#include "report/figures/styles.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>

namespace meritsweep::figures {
namespace {

// Mostly Okabe and Ito's colours, which readers with colour blindness can tell apart.
constexpr std::array line_colours{"#0072b2", "#d55e00", "#009e73", "#cc79a7",
                                  "#e69f00", "#5b3a94", "#56b4e9"};
// Their greys are about 25, 70, 45, 88 and 58% of white.
constexpr std::array fill_colours{"#17456e", "#eba63a", "#2a9178", "#d3e3f0", "#cc79a7"};
constexpr std::array dashes{"solid", "(9,4)",          "(2,3)",  "(10,3,2,3)",
                            "(5,5)", "(10,3,2,3,2,3)", "(16,4)", "(2,7)"};
constexpr std::array marks{7, 4, 9, 12, 11, 6, 5, 8, 13};
constexpr std::array hatchings{4, 1, 5, 6, 2, 7};

std::size_t place(const std::vector<std::string>& names, const std::string& name) {
    return static_cast<std::size_t>(std::ranges::find(names, name) - names.begin());
}

void enlist(std::vector<std::string>& names, const std::string& name) {
    if (place(names, name) == names.size()) names.push_back(name);
}

template <class Choices>
auto cycled(const Choices& choices, std::size_t place) {
    return choices[place % choices.size()];
}

bool has_marks(const Curve& curve) {
    return curve.kind == Kind::points ||
           (curve.kind == Kind::line && !curve.fitted && curve.points.size() <= 400 &&
            (!curve.reference || curve.points.size() == 1));
}

}  // namespace

Styles::Styles(const Drawing& drawing) {
    for (const auto& panel : drawing.panels) {
        for (const auto& curve : panel.curves) {
            if (!curve.label.empty() && std::ranges::none_of(legend_, [&](const Curve* entry) {
                    return entry->label == curve.label && is_filled(entry->kind) == is_filled(curve.kind) &&
                           (entry->kind == Kind::points) == (curve.kind == Kind::points);
                })) {
                legend_.push_back(&curve);
            }
            if (is_filled(curve.kind)) {
                enlist(fills_, curve.label);
            } else if (curve.reference) {
                enlist(references_, curve.label);
            } else {
                enlist(families_, curve.family);
                if (curve.kind != Kind::points) enlist(lines_, curve.label);
                if (!curve.variant.empty()) enlist(variants_, curve.variant);
            }
        }
    }
}

std::string Styles::colour(const Curve& curve) const {
    if (is_filled(curve.kind)) return cycled(fill_colours, place(fills_, curve.label));
    return curve.reference ? "#000000" : cycled(line_colours, place(families_, curve.family));
}

std::string Styles::line(const Curve& curve) const {
    // Marks tell the families apart, so their dashes are free to show the variant.
    std::size_t dash = !curve.variant.empty() && has_marks(curve) ? place(variants_, curve.variant)
                                                                  : place(lines_, curve.label);
    if (curve.reference) dash = place(references_, curve.label);
    const bool dense = curve.kind == Kind::line && curve.points.size() > 400;
    const double width = (dense ? 0.5 : 1) * (curve.reference ? 2.4 : 1.6);
    return fmt::format("lc rgb '{}' lw {} dt {}", colour(curve), width, cycled(dashes, dash));
}

std::string Styles::mark(const Curve& curve) const {
    if (!has_marks(curve)) return "";
    std::size_t shape =
        curve.reference ? place(references_, curve.label) + 1 : place(families_, curve.family);
    if (curve.kind == Kind::points && !curve.variant.empty())
        shape += families_.size() * place(variants_, curve.variant);
    const bool crowd = curve.kind == Kind::points && curve.points.size() > 150;
    return fmt::format("pt {} ps {}*mark_size", cycled(marks, shape), crowd ? 0.45 : 0.75);
}

std::vector<std::string> Styles::fills(const Curve& curve) const {
    const std::size_t number = place(fills_, curve.label);
    const std::size_t round = number / fill_colours.size();
    const std::string plain = fills_.size() == 1 ? "#5b9ac8" : colour(curve);
    std::vector<std::string> layers{fmt::format("fc rgb '{}' fs solid 1", plain)};
    if (round > 0) {
        layers.push_back(fmt::format("fc rgb '{}' fs transparent pattern {}",
                                     number % fill_colours.size() == 0 ? "#ffffff" : "#222222",
                                     cycled(hatchings, round - 1)));
    }
    return layers;
}

std::string palette(double low, double high) {
    if (low == -high) return "(0 '#e08214', 1 '#fdd9a8', 2 '#ffffff', 3 '#6a9bc8', 4 '#0b2a55')";
    return fmt::format("(0 '{}', 1 '#c3e3b8', 2 '#62b9bb', 3 '#2a7fb8', 4 '#0b1f55')",
                       low == 0 ? "#ffffff" : "#fbf6c4");
}

}  // namespace meritsweep::figures
