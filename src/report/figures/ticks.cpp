#include "report/figures/ticks.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <cmath>

#include "core/text.hpp"
#include "report/figures/lettering.hpp"
#include "report/figures/wording.hpp"

namespace meritsweep::figures {
namespace {

constexpr std::size_t few_values = 8;

std::string tick_label(double value, const Ruler& ruler) {
    const double largest = ruler.log ? value : std::max(-ruler.low, ruler.high);
    std::string text = rounded(value, 12);
    if (largest >= 1e8 && value != 0) {
        const double power = std::floor(std::log10(largest));
        text = fmt::format("{:.10g}×10", value / std::pow(10, power));
        constexpr std::array raised{"⁰", "¹", "²", "³", "⁴", "⁵", "⁶", "⁷", "⁸", "⁹"};
        for (const char digit : fmt::format("{:.0f}", power))
            text += raised.at(static_cast<std::size_t>(digit - '0'));
    }
    if (std::max(largest, ruler.high) < 1e4) std::erase(text, ',');
    return text.starts_with('-') ? "−" + text.substr(1) : text;
}

std::vector<Tick> labelled(const std::vector<double>& values, const Ruler& ruler) {
    std::vector<Tick> ticks;
    const double slack = ruler.log ? 1e-9 * ruler.low : 1e-9 * (ruler.high - ruler.low);
    for (const double value : values) {
        if (value < ruler.low - slack || value > ruler.high + slack + 1e-12 * std::abs(ruler.high)) continue;
        ticks.push_back({value, tick_label(value, ruler)});
    }
    return ticks;
}

bool stand_apart(const std::vector<Tick>& ticks, const Ruler& ruler, double length, bool upright) {
    const auto place = [&](double value) { return ruler.log ? std::log(value) : value; };
    for (std::size_t i = 1; i < ticks.size(); ++i) {
        const double gap =
            length * (place(ticks[i].at) - place(ticks[i - 1].at)) / (place(ruler.high) - place(ruler.low));
        const double needed =
            upright
                ? 2 * small_font
                : (text_width(ticks[i].label, small_font) + text_width(ticks[i - 1].label, small_font)) / 2 +
                      8;
        if (gap < needed) return false;
    }
    return true;
}

std::vector<double> multiples(double step, const Ruler& ruler) {
    std::vector<double> values;
    const double first = std::floor(ruler.low / step);
    for (int i = 0; i < 100 && (first + i - 1) * step < ruler.high; ++i) values.push_back((first + i) * step);
    return values;
}

void add_log_ticks(Ruler& ruler, double length, bool upright) {
    const int first = static_cast<int>(std::floor(std::log10(ruler.low)));
    const int last = static_cast<int>(std::ceil(std::log10(ruler.high)));
    for (int stride = 0; ruler.ticks.empty() || !stand_apart(ruler.ticks, ruler, length, upright); ++stride) {
        std::vector<double> values;
        for (int power = last; power >= first; power -= std::max(stride, 1)) {
            if (stride == 0) values.insert(values.end(), {5 * std::pow(10, power), 2 * std::pow(10, power)});
            values.push_back(std::pow(10, power));
        }
        std::ranges::reverse(values);
        ruler.ticks = labelled(values, ruler);
        if (ruler.ticks.empty()) return;
    }
}

/// Gives an axis of one value, or none, some room.
void open_up(Ruler& ruler, const Scale& scale) {
    if (!std::isfinite(ruler.low)) ruler.low = std::isfinite(ruler.high) ? ruler.high : 1;
    if (!std::isfinite(ruler.high)) ruler.high = ruler.low;
    if (ruler.high - ruler.low > 1e-9 * std::abs(ruler.high)) return;
    const double value = scale.low.value_or(ruler.high);
    const double room = value == 0 ? 1 : std::abs(value) / 10;
    ruler.low = scale.low || (value == 0 && !scale.high) ? value : value - room;
    ruler.high = scale.high && !scale.low ? value : value + room;
}

}  // namespace

void Extent::add(double value) {
    if (!std::isfinite(value)) return;
    low = std::min(low, value);
    high = std::max(high, value);
    whole &= value == std::trunc(value);
    if (first_values.size() <= few_values) first_values.insert(value);
}

void Extent::add(const Extent& other) {
    for (const double value : other.first_values) add(value);
    add(other.low);
    add(other.high);
    whole &= other.whole;
}

double round_step(double least) {
    const double power = std::pow(10, std::floor(std::log10(least)));
    for (const double factor : {1, 2, 5}) {
        if (factor * power >= least * (1 - 1e-9)) return factor * power;
    }
    return 10 * power;
}

Ruler make_ruler(const Scale& scale, const Extent& extent, Ends ends, double length, bool upright) {
    Ruler ruler{scale.low.value_or(extent.low), scale.high.value_or(extent.high), scale.log};
    open_up(ruler, scale);
    const double span = ruler.high - ruler.low;
    double step = round_step(span / std::max(4.0, length / (upright ? 34 : 40)));
    if (extent.whole && ends != Ends::round && span >= 1) step = std::max(step, 1.0);
    if (ends != Ends::exact && scale.log) {
        const double room = std::pow(ruler.high / ruler.low, 0.04);
        ruler.low = scale.low.value_or(ruler.low / room);
        ruler.high = scale.high.value_or(ruler.high * room);
    } else if (ends == Ends::padded) {
        ruler.low = scale.low.value_or(ruler.low - 0.03 * span);
        ruler.high = scale.high.value_or(ruler.high + 0.03 * span);
    } else if (ends == Ends::round) {
        // A little room keeps marks off the frame, but does not take an axis across 0.
        const double low = ruler.low >= 0 ? std::max(0.0, ruler.low - 0.01 * span) : ruler.low - 0.01 * span;
        const double high =
            ruler.high <= 0 ? std::min(0.0, ruler.high + 0.01 * span) : ruler.high + 0.01 * span;
        ruler.low = scale.low.value_or(low < 0 && low > -0.2 * step ? low - 0.01 * span
                                                                    : std::floor(low / step) * step);
        ruler.high = scale.high.value_or(std::ceil(high / step) * step);
    }
    if (ends == Ends::padded && extent.first_values.size() <= few_values) {
        ruler.ticks = labelled({extent.first_values.begin(), extent.first_values.end()}, ruler);
        const bool brief =
            std::ranges::all_of(ruler.ticks, [](const Tick& tick) { return tick.label.size() < 9; });
        if (brief && !ruler.ticks.empty() && stand_apart(ruler.ticks, ruler, length, upright)) return ruler;
        ruler.ticks.clear();
    }
    if (scale.log) add_log_ticks(ruler, length, upright);
    if (ruler.ticks.size() >= 2) return ruler;
    do {
        ruler.ticks = labelled(multiples(step, ruler), ruler);
        step = round_step(1.5 * step);
    } while (!stand_apart(ruler.ticks, ruler, length, upright));
    return ruler;
}

}  // namespace meritsweep::figures
