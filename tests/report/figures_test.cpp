#include <algorithm>
#include <catch2/catch.hpp>
#include <cmath>
#include <random>

#include "report/figures/layout.hpp"
#include "report/figures/lettering.hpp"
#include "toy_sweep.hpp"

namespace meritsweep::figures {
namespace {

using Catch::Contains;
using test::ToySweep;
using Numbers = std::vector<double>;

Numbers each(const Curve& curve, double Point::*coordinate) {
    Numbers values;
    for (const auto& point : curve.points) values.push_back(point.*coordinate);
    return values;
}

const Curve& only_curve(const Drawing& drawing) {
    REQUIRE(drawing.panels.size() == 1);
    REQUIRE(drawing.panels[0].curves.size() == 1);
    return drawing.panels[0].curves[0];
}

TEST_CASE("An unused parameter is held at its default, or else in the middle, and the figure says so") {
    ToySweep toy;
    const Drawing by_b = toy.drawing("{x: b, y: price}");
    CHECK(each(only_curve(by_b), &Point::y) == Numbers{20, 40, 60, 80});
    CHECK(by_b.treatment == "Held at a = 2.");
    CHECK(by_b.panels[0].x.label == "Cost (€/t)");
    CHECK(by_b.panels[0].y.label == "Price (€/MWh)");

    CHECK(each(only_curve(toy.drawing("{x: a, y: price}")), &Point::y) == Numbers{20, 40, 80});
    CHECK(toy.drawing("{x: a, y: price, where: {b: {from: 25}}}").treatment == "Held at b = 30.");
    CHECK(toy.drawing("{x: a, y: price, where: {b: 40.0}}").treatment.empty());
}

TEST_CASE("Rows that share an x are combined as asked") {
    ToySweep toy;
    const auto [how, expected] = GENERATE(table<std::string, Numbers>(
        {{"mean", {25, 50, 100}}, {"sum", {100, 200, 400}}, {"min", {10, 20, 40}}, {"max", {40, 80, 160}}}));
    const Drawing drawing = toy.drawing("{x: a, y: price, over: b, spread: true, aggregate: " + how + "}");
    CHECK(each(only_curve(drawing), &Point::y) == expected);
    CHECK(each(only_curve(drawing), &Point::high) == Numbers{40, 80, 160});
}

TEST_CASE("A mean over a column that the figure forgot is named") {
    const Drawing drawing = ToySweep().drawing("{table: hourly, x: hour, y: mean, where: {a: 1, b: 10}}");
    CHECK(only_curve(drawing).points[0].y == 161);
    CHECK_THAT(drawing.treatment, Contains("mean of several rows (over zone"));
}

TEST_CASE("Panels and layers inherit keys, and filters merge") {
    ToySweep toy;
    const Drawing drawing = toy.drawing(R"(
table: hourly
x: hour
where: {b: 10, hour: {from: 3, to: 4}}
labels: {south: The South}
panels:
  - {y: mean, panels: a, title: "{a} firms"}
  - {y: [low, high], where: {a: 4}, title: Ends}
layers:
  - {series: zone}
  - {where: {zone: {not: south}, b: 40}, label: Dear, reference: true}
)");
    REQUIRE(drawing.panels.size() == 4);
    const Panel& third = drawing.panels[2];
    CHECK(third.title == "4 firms");
    REQUIRE(third.curves.size() == 3);
    CHECK(third.curves[1].label == "The South");
    CHECK(each(third.curves[1], &Point::y) == Numbers{222, 226});
    CHECK(third.curves[2].reference);
    CHECK(each(third.curves[2], &Point::y) == Numbers{152, 156});
    CHECK(drawing.panels[3].curves.at(1).label == "High, north");
    CHECK(each(drawing.panels[3].curves[1], &Point::y) == Numbers{124, 128});
}

TEST_CASE("A parameter that is not swept can still be named") {
    ToySweep toy;
    CHECK(only_curve(toy.drawing("{x: a, y: price, series: fixed}")).label == "fixed = 7");
    CHECK(toy.drawing("{x: a, y: price, where: {fixed: 8}}").panels.empty());
}

TEST_CASE("A layer draws another study's table, or a file") {
    ToySweep toy;
    toy.study().name = "first";
    toy.outcome.job.studies.push_back(toy.outcome.job.studies[0]);
    toy.outcome.studies.push_back(toy.outcome.studies[0]);
    toy.outcome.job.studies[1].name = "second";
    toy.set_table(summary_layout(toy.study()), {{1.0, 20.0, "ok", 5.0, 0.0}});
    toy.outcome.run.folder = toy.scratch.path("");
    toy.scratch.write("own.csv", "a,price\n3,33\n1,11\n");
    const Drawing drawing = toy.drawing(
        "{x: a, y: price, layers: [{study: first}, {study: second}, {file: own.csv}, {file: none.csv}]}");
    const auto& curves = drawing.panels.at(0).curves;
    REQUIRE(curves.size() == 3);
    CHECK(each(curves[0], &Point::y) == Numbers{5});
    CHECK(curves[1].label == "second");
    CHECK(each(curves[1], &Point::y) == Numbers{20, 40, 80});
    CHECK(each(curves[2], &Point::y) == Numbers{11, 33});
    CHECK_THAT(drawing.problems.at(0), Contains("none.csv"));
}

TEST_CASE("Bars are ranked with their intervals, and stacked by sign") {
    ToySweep toy;
    const Drawing ranked =
        toy.drawing("{table: hourly, x: zone, y: mean, low: low, high: high, where: {hour: 1}, rank: true}");
    CHECK(only_curve(ranked).kind == Kind::bar);
    CHECK(ranked.panels[0].x.categories == std::vector<std::string>{"south", "north"});
    CHECK(each(only_curve(ranked), &Point::high) == Numbers{224, 124});

    const auto stacked = toy.drawing("{x: a, y: [price, risk], kind: bar, stack: true}").panels.at(0).curves;
    CHECK(each(stacked.at(1), &Point::base) == Numbers{0, 40, 80});
    CHECK(each(stacked.at(1), &Point::y) == Numbers{-1, 40, 82});
}

TEST_CASE("Heat maps, duration curves and histograms hold the table's numbers") {
    ToySweep toy;
    const Drawing map = toy.drawing("{kind: heatmap, x: a, y: b, z: price}");
    REQUIRE(only_curve(map).points.size() == 12);
    const auto value_at = [](const Scale& scale, double place) {
        return std::stod(scale.categories.at(static_cast<std::size_t>(place)));
    };
    for (const auto& cell : only_curve(map).points)
        CHECK(cell.z == value_at(map.panels[0].x, cell.x) * value_at(map.panels[0].y, cell.y));

    const Drawing duration = toy.drawing("{kind: duration, y: price, over: b}");
    CHECK(each(only_curve(duration), &Point::x) == Numbers{0, 25, 50, 75, 100});
    CHECK(each(only_curve(duration), &Point::y) == Numbers{80, 80, 60, 40, 20});

    const Drawing histogram = toy.drawing("{kind: histogram, x: price, bins: 2}");
    CHECK(each(only_curve(histogram), &Point::x) == Numbers{50, 150});
    CHECK(only_curve(histogram).points[1].y == Approx(100.0 * 2 / 12));
}

TEST_CASE("Empty cells leave a gap, and a logarithmic axis says what it drops") {
    ToySweep toy;
    const Drawing log = toy.drawing("{x: a, y: risk, log: y}");
    CHECK(std::isnan(only_curve(log).points[1].y));
    CHECK_THAT(log.treatment, Contains("0 or less"));
    toy.set_table(summary_layout(toy.study()),
                  {{1.0, 20.0, "ok", 5.0, 0.0}, {2.0, 20.0, "failed", {}, {}}, {4.0, 20.0, "ok", 7.0, 0.0}});
    CHECK(std::isnan(only_curve(toy.drawing("{x: a, y: price}")).points.at(1).y));
}

TEST_CASE("On an axis of categories a mark stands at its value, and an empty row keeps its place") {
    ToySweep toy;
    const Panel bars =
        toy.drawing("{kind: bar, x: a, y: price, marks: [{x: 3}, {x: 9}, {y: 9}]}").panels.at(0);
    REQUIRE(bars.marks.size() == 2);
    CHECK(bars.marks[0].x == 1.5);
    CHECK(bars.marks[1].y == 9);
    toy.set_table(summary_layout(toy.study()),
                  {{1.0, 10.0, "no_equilibrium", {}, {}}, {1.0, 20.0, "ok", 7.0, 0.0}});
    CHECK(toy.drawing("{kind: heatmap, x: a, y: b, z: price}").panels.at(0).y.categories.size() == 2);
}

TEST_CASE("A long table is thinned or binned, but a fit uses every row") {
    ToySweep toy;
    std::vector<std::vector<Value>> rows;
    rows.reserve(60'000);
    for (int i = 0; i < 60'000; ++i)
        rows.push_back({static_cast<double>(i), 3 + 0.5 * i + (i % 4 == 0 || i % 4 == 3 ? 900 : -900)});
    toy.add_table("long", {"x", "y"}, rows);

    const Drawing scatter = toy.drawing("{table: long, kind: points, x: x, y: y, fit: line}");
    CHECK(scatter.panels.at(0).curves.at(0).points.size() == 4000);
    CHECK(scatter.panels[0].curves.at(1).label == "Least squares: y = 3 + 0.5 x");
    CHECK_THAT(scatter.treatment, Contains("random"));

    const Drawing line = toy.drawing("{table: long, x: x, y: y}");
    CHECK(only_curve(line).points.size() <= 20'000);
    CHECK(std::ranges::all_of(only_curve(line).points, [](const Point& point) {
        return std::abs(point.y - 3 - 0.5 * point.x) < 1e-6;
    }));
    CHECK(only_curve(toy.drawing("{table: long, x: x, y: y, where: {x: {to: 8759}}}")).points.size() == 8760);
}

TEST_CASE("A figure's mistakes are refused with their line") {
    const auto [keys, message] = GENERATE(table<std::string, std::string>({
        {"serie: b", "unknown key serie. Did you mean series?"},
        {"series: bb", "the table summary has no column bb. Did you mean b?"},
        {"table: hourli", "table cannot be \"hourli\". Did you mean hourly?"},
        {"kind: pie", "kind cannot be \"pie\"."},
        {"where: {b: 15}", "this filter keeps none of the values"},
        {"where: {b: {from: 30, to: 20}}", "to is 20"},
        {"name: ../up", "a figure's name is that of its file"},
        {"name: FIRST", "another figure is called FIRST too"},
        {"study: other", "study names one of `studies:`"},
        {"low: risk", "an interval takes both low and high"},
        {"error: [risk, risk]", "error names 2 columns"},
        {"y_range: [3, 1]", "y_range is 1"},
        {"over: c", "over takes all, or swept parameters"},
        {"z: risk", "z belongs to a heat map"},
        {"fit: line", "fit draws a line through points"},
        {"label: '{b}'", "label has {b}, but b is not in series"},
        {"marks: [{label: none}]", "a mark takes either x or y"},
        {"layers: [{title: none}]", "unknown key title"},
    }));
    CHECK_THROWS_WITH(
        ToySweep().set_figures("- {name: first, x: a, y: price}\n- x: a\n  y: price\n  " + keys),
        Contains("job.yaml:4: " + message));
}

TEST_CASE("Drawing a table asks for it") {
    ToySweep toy;
    toy.set_figures(
        "[{table: hourly, x: hour, y: mean}, {x: a, y: price}, {table: hourly, x: hour, y: low}]");
    CHECK(toy.study().tables == std::vector<std::string>{"hourly"});
}

TEST_CASE("Any two of thirty lines or fills differ in grey") {
    for (const Kind kind : {Kind::line, Kind::bar}) {
        Drawing drawing{.panels = {{}}};
        auto& curves = drawing.panels[0].curves;
        for (int i = 0; i < 30; ++i)
            curves.push_back({.kind = kind,
                              .label = std::to_string(i),
                              .family = std::to_string(i),
                              .points = {{0, 1}, {1, 2}}});
        const Styles styles(drawing);
        std::set<std::string> looks;
        for (const auto& curve : curves) {
            const std::string line = styles.line(curve);
            // The five colours of fills differ in lightness.
            looks.insert(kind == Kind::line ? line.substr(line.find("lw")) + styles.mark(curve)
                                            : styles.colour(curve) + styles.fills(curve).back());
        }
        CHECK(looks.size() == 30);
    }
}

TEST_CASE("At any magnitude the axes hold the data, and the legend and texts stay clear") {
    std::mt19937 random(7);
    const auto uniform = [&](double low, double high) {
        return std::uniform_real_distribution(low, high)(random);
    };
    for (int trial = 0; trial < 300; ++trial) {
        CAPTURE(trial);
        Panel panel{.x = {"x"}, .y = {.label = "y", .log = trial % 3 == 0}};
        const double size = std::pow(10, uniform(-14, 14));
        const double span = trial % 7 == 0 ? 0 : size * std::pow(10, uniform(-12, 2));
        const double offset = panel.y.log || trial % 2 == 0 ? size : -size;
        for (std::size_t c = 0; c < 1 + random() % 12; ++c) {
            Curve& curve = panel.curves.emplace_back(
                Curve{.label = std::string(1 + random() % 150, static_cast<char>('a' + c))});
            for (int i = 0; i < 10; ++i)
                curve.points.push_back({offset + span * i, offset + uniform(0, 1) * span});
        }
        const Drawing drawing{.panels = std::vector(1 + random() % 4, panel)};
        const Layout layout = lay_out(drawing, Styles(drawing));
        const PlacedPanel& last = layout.panels.back();
        CHECK((last.up.ticks.size() >= 2 && !last.across.ticks.empty() && last.up.low < last.up.high));
        CHECK(std::ranges::all_of(panel.curves[0].points, [&](const Point& point) {
            return point.y >= last.up.low && point.y <= last.up.high && point.x >= last.across.low &&
                   point.x <= last.across.high;
        }));
        CHECK(std::ranges::all_of(layout.texts, [&](const Text& text) {
            return text.y > last.frame.bottom() && text.y < layout.height &&
                   text.x + text_width(text.words, text.font) <= layout.width;
        }));
    }
}

}  // namespace
}  // namespace meritsweep::figures
