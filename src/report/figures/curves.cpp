#include "report/figures/curves.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <map>
#include <numeric>

#include "core/text.hpp"
#include "report/figures/ticks.hpp"
#include "report/figures/wording.hpp"

namespace meritsweep::figures {
namespace {

constexpr std::size_t most_bars = 120;

std::vector<Reading> duration_curve(std::vector<Reading> rows, std::size_t most) {
    std::ranges::sort(rows, std::greater(), &Reading::y);
    const std::size_t stride = rows.size() / std::min<std::size_t>(most, 1000) + 1;
    std::vector<Reading> curve;
    for (std::size_t i = 0; i < rows.size(); ++i) {
        // The ends are steep, so they keep every row.
        if (i % stride != 0 && i >= 100 && i + 100 < rows.size()) continue;
        if (i == 0) curve.push_back({{0, rows[i].y}});
        curve.push_back({{100 * static_cast<double>(i + 1) / static_cast<double>(rows.size()), rows[i].y}});
    }
    return curve;
}

std::vector<Reading> kept_rows(const LayerSpec& layer, Selection selection, std::size_t most,
                               std::vector<std::string>& treatment) {
    if (layer.kind != Kind::duration) selection.shrink(most);
    if (selection.size() < selection.offered()) add_once(treatment, "A random part of the rows is shown.");
    return layer.kind == Kind::duration ? duration_curve(selection.readings(), most) : selection.readings();
}

Reading combined(const Bin& bin, const LayerSpec& layer) {
    const Totals& totals = bin.totals;
    Reading reading{{bin.x, missing}, bin.x_is_text};
    if (totals.values == 0) return reading;
    const Aggregate how = layer.aggregate.value_or(Aggregate::mean);
    const double divisor = how == Aggregate::sum ? 1 : totals.values;
    reading.y = how == Aggregate::min   ? totals.least
                : how == Aggregate::max ? totals.greatest
                                        : totals.sum / divisor;
    if (layer.spread) {
        reading.low = totals.least;
        reading.high = totals.greatest;
    } else if (totals.values == 1 || how == Aggregate::mean || how == Aggregate::sum) {
        reading.low = totals.low_sum / divisor;
        reading.high = totals.high_sum / divisor;
    }
    return reading;
}

std::string combination(const LayerRows& layer, bool binned) {
    const std::vector<std::string> words{"mean", "sum", "least", "greatest"};
    const std::string over =
        layer.combined_over.empty() ? "" : " (over " + join(layer.combined_over, ", ") + ")";
    return fmt::format("Each value is the {} of {}{}{}.",
                       words[static_cast<std::size_t>(layer.spec->aggregate.value_or(Aggregate::mean))],
                       binned ? "the rows in its bin" : "several rows", over,
                       layer.spec->spread ? ", shown with their range" : "");
}

void rank_categories(Panel& panel, const PanelSpec& spec, std::vector<std::string>& treatment) {
    auto& categories = panel.x.categories;
    std::vector<std::size_t> order(categories.size());
    std::iota(order.begin(), order.end(), 0);
    if (spec.rank) {
        std::vector<double> size(categories.size());
        for (const auto& curve : panel.curves) {
            for (const auto& point : curve.points) {
                if (!std::isnan(point.y)) size[static_cast<std::size_t>(point.x)] += point.y;
            }
            if (!spec.stack) break;
        }
        std::ranges::stable_sort(order, std::greater(), [&](std::size_t place) { return size[place]; });
    }
    const std::size_t most = spec.top > 0 ? spec.top : panel.horizontal ? most_bars : order.size();
    if (order.size() > most) {
        add_once(treatment, fmt::format("The {} {} of {} are shown.", spec.rank ? "largest" : "first", most,
                                        order.size()));
        order.resize(most);
    }
    std::vector<double> place_of(categories.size(), missing);
    std::vector<std::string> ranked;
    for (const std::size_t old : order) {
        place_of[old] = static_cast<double>(ranked.size());
        ranked.push_back(categories[old]);
    }
    categories = std::move(ranked);
    for (auto& curve : panel.curves) {
        for (auto& point : curve.points) point.x = place_of[static_cast<std::size_t>(point.x)];
        std::erase_if(curve.points, [](const Point& point) { return std::isnan(point.x); });
        if (spec.rank) std::ranges::stable_sort(curve.points, {}, &Point::x);
    }
}

/// Positive values pile up from 0, and negative ones down.
void stack(Panel& panel, bool bars_too) {
    std::map<std::pair<double, bool>, double> piles;
    for (auto& curve : panel.curves) {
        if (curve.kind != Kind::area && !(bars_too && is_filled(curve.kind))) continue;
        const bool mostly_negative =
            std::accumulate(curve.points.begin(), curve.points.end(), 0.0,
                            [](double sum, const Point& point) {
                                return point.y < 0 || point.y > 0 ? sum + point.y : sum;
                            }) < 0;
        for (auto& point : curve.points) {
            if (std::isnan(point.y)) continue;
            double& pile = piles[{point.x, point.y == 0 ? mostly_negative : point.y < 0}];
            point.base = pile;
            point.low += pile;
            point.high += pile;
            pile = point.y += pile;
        }
    }
}

void set_side_by_side(Panel& panel, bool stacked) {
    const auto is_bar = [](const Curve& curve) {
        return curve.kind == Kind::bar || curve.kind == Kind::histogram;
    };
    const double places = stacked ? 1 : static_cast<double>(std::ranges::count_if(panel.curves, is_bar));
    double place = 0;
    for (auto& curve : panel.curves) {
        if (!is_bar(curve)) continue;
        curve.width *= (curve.kind == Kind::histogram && panel.x.categories.empty() ? 1 : 0.76) / places;
        for (auto& point : curve.points) point.x += (place - (places - 1) / 2) * curve.width;
        if (!stacked) place += 1;
    }
}

void drop_for_log(Panel& panel, std::vector<std::string>& treatment) {
    panel.x.log &= panel.x.categories.empty() && !is_heat_map(panel);
    panel.y.log &= !is_heat_map(panel);
    for (auto& curve : panel.curves) {
        for (auto& point : curve.points) {
            if ((panel.x.log && point.x <= 0) || (panel.y.log && point.y <= 0) ||
                (panel.z.log && point.z <= 0)) {
                (is_heat_map(panel) ? point.z : point.y) = missing;
                add_once(treatment, "Values of 0 or less are not shown on a logarithmic axis.");
            }
        }
    }
}

}  // namespace

double bin_width(const LayerRows& layer) {
    const std::size_t bins = layer.spec->bins;
    const double span = layer.greatest_x - layer.least_x;
    if (bins == 0 || layer.keeps_rows() || span < 0) return 0;
    const bool many = std::ranges::any_of(layer.groups, [&](const Group& group) {
        return group.traces.front().tally.size() > bins || group.traces.front().tally.is_binned();
    });
    if (!many && layer.spec->kind != Kind::histogram) return 0;
    return round_step((span > 0 ? span : std::max(1.0, std::abs(layer.least_x))) / static_cast<double>(bins) /
                      1.4);
}

std::vector<Reading> trace_readings(const LayerRows& layer, const Trace& trace, std::size_t most,
                                    std::vector<std::string>& treatment) {
    const LayerSpec& spec = *layer.spec;
    if (layer.keeps_rows()) return kept_rows(spec, trace.selection, most, treatment);
    double width = bin_width(layer);
    if (width == 0 && trace.tally.size() > most && layer.x_texts.empty()) {
        width = round_step((layer.greatest_x - layer.least_x) / static_cast<double>(most));
    }
    const auto bins = trace.tally.bins(width, layer.greatest_x);
    const double rows = std::accumulate(bins.begin(), bins.end(), 0.0,
                                        [](double sum, const Bin& bin) { return sum + bin.totals.rows; });
    std::vector<Reading> readings;
    bool several = false;
    for (const auto& bin : bins) {
        if (spec.kind == Kind::histogram) {
            readings.push_back({{bin.x, 100 * bin.totals.rows / rows}, bin.x_is_text});
            continue;
        }
        readings.push_back(combined(bin, spec));
        if (width > 0 && spec.kind == Kind::line && !bin.x_is_text)
            readings.back().x = bin.totals.x_sum / bin.totals.rows;
        several |= bin.totals.values > 1 &&
                   (bin.totals.least < bin.totals.greatest || spec.aggregate == Aggregate::sum);
    }
    if (several) add_once(treatment, combination(layer, width > 0 || trace.tally.is_binned()));
    return readings;
}

void arrange(const PanelSpec& spec, Panel& panel, std::vector<std::string>& treatment) {
    if (!panel.x.categories.empty() && !is_heat_map(panel)) rank_categories(panel, spec, treatment);
    stack(panel, spec.stack);
    set_side_by_side(panel, spec.stack);
    drop_for_log(panel, treatment);
}

}  // namespace meritsweep::figures
