#include <catch2/catch.hpp>

#include "core/text.hpp"
#include "toy_sweep.hpp"

namespace meritsweep {
namespace {

using Catch::Contains;

std::string list_of_copies(const std::string& item, std::size_t count) {
    return "[" + join(std::vector<std::string>(count, item), ", ") + "]";
}

void check_toy_figure(const std::string& keys) {
    test::ToySweep().set_figures("[{name: f, x: a, " + keys + "}]");
}

TEST_CASE("Panels times layers are limited, whoever inherits them") {
    const std::string layers = "layers: " + list_of_copies("{y: price}", 20);
    CHECK_NOTHROW(check_toy_figure(layers + ", panels: " + list_of_copies("{title: t}", 20)));
    const auto refusal =
        Contains("job.yaml:1: this figure has 420 layers in 21 panels, but the limit is 400");
    CHECK_THROWS_WITH(check_toy_figure(layers + ", panels: " + list_of_copies("{title: t}", 21)), refusal);
    CHECK_THROWS_WITH(check_toy_figure("panels: " + list_of_copies("{" + layers + "}", 21)), refusal);
}

TEST_CASE("The curves that swept values multiply are limited, after the filters") {
    const std::string keys = "panels: b, y: " + list_of_copies("price", 800);
    CHECK_THROWS_WITH(check_toy_figure(keys),
                      Contains("job.yaml:1: the figure f would have 3,200 curves in 4 panels"));
    CHECK_NOTHROW(check_toy_figure(keys + ", where: {b: {not: 10}}"));
}

TEST_CASE("Long lists are limited, alone and as layers inherit them") {
    CHECK_THROWS_WITH(check_toy_figure("y: price, where: {b: " + list_of_copies("10", 1001) + "}"),
                      Contains("b has 1,001 items"));
    CHECK_THROWS_WITH(check_toy_figure("where: {b: " + list_of_copies("10", 500) +
                                       "}, layers: " + list_of_copies("{y: price}", 100)),
                      Contains("keys that its layers inherit"));
}

TEST_CASE("A table's own columns give no more curves than the limit, and the figure says so") {
    test::ToySweep toy;
    const auto drawing = toy.drawing(
        "{table: hourly, x: a, panels: hour, series: zone, y: " + list_of_copies("mean", 70) + "}");
    std::size_t curves = 0;
    for (const auto& panel : drawing.panels) curves += panel.curves.size();
    CHECK(curves == 3000);
    CHECK_THAT(drawing.treatment, Contains("too many"));
}

}  // namespace
}  // namespace meritsweep
