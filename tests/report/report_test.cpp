#include <catch2/catch.hpp>
#include <cstdlib>
#include <filesystem>

#include "report/page/html.hpp"
#include "report/plot.hpp"
#include "support/program.hpp"
#include "toy_sweep.hpp"

namespace meritsweep {
namespace {

namespace fs = std::filesystem;
using Catch::Contains;
using test::ToySweep;

TEST_CASE("Every kind of figure is drawn in every format, and its script draws it again") {
    ToySweep toy;
    toy.outcome.job.figure_formats = {"pdf", "png"};
    toy.set_figures(R"(
name: all
table: hourly
x: hour
y: mean
series: zone
panels:
  - {low: low, high: high, log: [x, y], marks: [{y: 150, label: Standard}]}
  - {kind: points, x: low, fit: line, marks: diagonal}
  - {kind: bar, x: a, error: a, where: {hour: 1}, horizontal: true, top: 2}
  - {kind: bar, series: [zone, a], stack: true}
  - {kind: step}
  - {kind: step_after}
  - {kind: area}
  - {kind: heatmap, y: zone, z: mean}
  - {kind: duration}
  - {kind: histogram, x: mean}
)");
    const ReportSummary summary = toy.report();
    CHECK(summary.notes.empty());
    REQUIRE(summary.figures == 1);
    CHECK(toy.read("figures/all.pdf").starts_with("%PDF"));
    CHECK(toy.read("figures/all.png").starts_with("\x89PNG"));
    const std::string svg = toy.read("figures/all.svg");
    CHECK_THAT(svg, Contains("Expected price (€/MWh)") && Contains("(j)") && Contains("Standard"));
    CHECK(toy.read("report.html").find(page::base64(svg)) != std::string::npos);

    fs::remove(toy.folder.path("figures/all.svg"));
    const auto again = test::Process({"env", "-C", toy.folder.path("figures"), "gnuplot", "all.gp"}).wait();
    CHECK(again.err.empty());
    CHECK((toy.read("figures/all.svg") == svg));
}

TEST_CASE("Names appear as typed, and are never run") {
    ToySweep toy({"'a_b^2` \"q\" <b> @W \\n", "50%s &#xZ; ]]>\n!"});
    const std::string witness = toy.scratch.path("ran");
    toy.study().systems[0].name = "<script>alert('x')</script>";
    toy.set_figures("{name: names, title: '`touch " + witness +
                    "`', caption: <i>&amp;, table: hourly, y: mean, panels: [{x: zone, horizontal: true}, "
                    "{x: hour, series: zone}], columns: 1}");
    REQUIRE(toy.report().notes.empty());
    CHECK_FALSE(fs::exists(witness));
    const std::string svg = toy.read("figures/names.svg");
    CHECK_THAT(svg,
               Contains("<text>'a_b^2` \"q\" &lt;b> @W \\n</text>") && Contains("`touch " + witness + "`"));
    CHECK_THAT(svg, Contains("50%s &amp;#\u2060xZ; ]]\u2060>") && !Contains("]]>"));
    CHECK_THAT(toy.read("report.html"),
               Contains("&lt;script&gt;alert(&#39;x&#39;)") && Contains("&lt;i&gt;&amp;amp;") &&
                   Contains("a_b^2` &quot;q&quot; &lt;b&gt;") && !Contains("<script") && !Contains("<b>"));
}

TEST_CASE("A job with no figures gets each result against each parameter; one with an empty list gets none") {
    ToySweep toy;
    SECTION("no key") {
        CHECK(toy.report().figures == 2);
        CHECK_THAT(toy.read("figures/price.svg"),
                   Contains("Firms") && Contains("Cost (€/t)") && Contains("Price (€/MWh)"));
        CHECK_THAT(toy.read("figures/price.dat"),
                   Contains("\n1 20\n2 40\n4 80\n") && Contains("\n10 20\n20 40\n30 60\n40 80\n"));
    }
    SECTION("an empty list") {
        toy.set_figures("[]");
        CHECK(toy.report().figures == 0);
        CHECK_FALSE(fs::exists(toy.folder.path("figures")));
    }
}

TEST_CASE("The report has the results, the troubles and the way to run it again") {
    ToySweep toy;
    toy.set_figures("{name: nothing, x: a, y: price, where: {status: failed}}");
    toy.outcome.job.text = "models: [toy]";
    toy.outcome.job.warnings = {"units.csv:3: two rates"};
    toy.outcome.job.inputs = {{"units.csv", "0123abcd"}};
    toy.outcome.run.command = "meritsweep run job.yaml --set fixed=8";
    StudyOutcome& study = toy.outcome.studies[0];
    study.notes = {{"An approximation.", 3}};
    study.failed_points = 1;
    study.failures = {{"toy", "a=4, b=40", "no solution"}};
    CHECK_THAT(toy.report().notes.at(0), Contains("nothing was not drawn"));
    const std::string html = toy.read("report.html");
    for (const char* part :
         {"Toy system", ">10</td><td class=\"number\">58.3333</td><td class=\"number\">160<",
          "href=\"tables/hourly.csv\"", "The first 6 of 576 rows", "units.csv:3: two rates",
          "An approximation. (3 evaluations)", "a=4, b=40", "no solution", "--set fixed=8", "0123abcd",
          "models: [toy]", "nothing was not drawn"}) {
        CAPTURE(part);
        CHECK(html.find(part) != std::string::npos);
    }
    CHECK_THAT(html, !Contains("partial") && !Contains("http"));
}

TEST_CASE("A partial sweep is marked on the page and in each figure") {
    ToySweep toy;
    toy.set_table(summary_layout(toy.study()),
                  {{1.0, 10.0, "ok", 10.0, -1.0}, {1.0, 20.0, "ok", 20.0, -1.0}});
    toy.outcome.studies[0].finished_points = 2;
    toy.set_figures("{name: early, x: b, y: price, footnote: false}");
    REQUIRE(toy.report().figures == 1);
    CHECK_THAT(toy.read("report.html"), Contains("This report is partial:</strong> 2 of 12 points"));
    CHECK_THAT(toy.read("figures/early.svg"), Contains("Partial sweep"));
}

TEST_CASE("Without gnuplot the rest is written, with a note, and no outdated figure stays") {
    ToySweep toy;
    toy.set_figures("[{name: price, x: a, y: price, title: Before}]");
    REQUIRE(toy.report().figures == 1);
    const std::string path = std::getenv("PATH");
    ::setenv("PATH", toy.scratch.path("nowhere").c_str(), 1);
    const std::size_t kept = toy.report().figures;
    toy.set_figures("[{name: price, x: a, y: price, title: After}]");
    const ReportSummary summary = toy.report();
    ::setenv("PATH", path.c_str(), 1);
    CHECK(kept == 1);
    CHECK(summary.figures == 0);
    REQUIRE(summary.notes.size() == 1);
    CHECK_THAT(toy.read("report.html"), Contains("gnuplot was not found"));
    CHECK(fs::exists(toy.folder.path("figures/price.gp")));
    CHECK_FALSE(fs::exists(toy.folder.path("figures/price.svg")));
}

TEST_CASE("Points in memory are drawn to any path") {
    const test::Scratch scratch;
    const std::string path = scratch.path("|net \"1\"\t2.svg");
    CHECK_FALSE(draw_scatter(
        {"Fit", {{"Price", "True", "Predicted", {{"Kept back", {1, 2}, {1.1, 1.9}}}, true}}}, path));
    CHECK_THAT(test::read_file(path), Contains("Predicted") && Contains("Kept back"));
}

TEST_CASE("Base64 gives the test vectors of RFC 4648") {
    CHECK(page::base64("foob") == "Zm9vYg==");
    CHECK(page::base64("fooba") == "Zm9vYmE=");
    CHECK(page::base64("foobar") == "Zm9vYmFy");
}

}  // namespace
}  // namespace meritsweep
