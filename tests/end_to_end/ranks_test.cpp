#include <fmt/format.h>

#include <catch2/catch.hpp>
#include <filesystem>
#include <set>

#include "end_to_end/sweep_folder.hpp"

using namespace meritsweep::test;
using Catch::Contains;

TEST_CASE("the five-axis tables are the same bytes on 1, 2 and 5 ranks") {
    const Scratch scratch;
    for (const std::string ranks : {"1", "2", "5"}) {
        const auto run = run_meritsweep({"run", source_path("jobs/five-axes.yaml"), "--out",
                                         scratch.path(ranks), "-n", ranks, "--set", "figures=[]"});
        INFO(run.err);
        REQUIRE(run.exit_code == 0);
        CHECK_THAT(run.out, Contains("1,600 points") && Contains("417 evaluations") &&
                                Contains("on " + ranks + " rank"));
        CHECK((files_in(scratch.path(ranks + "/tables")) == files_in(scratch.path("1/tables"))));
    }
    const auto summary = read_csv(scratch.path("5/tables/summary.csv"));
    REQUIRE(summary.size() == 1600);
    CHECK(summary[1].at("elasticity") == "0.3");
    CHECK(summary[16].at("pdfcr") == "0.7");
    // firms 6, demand_slope -200, pdfcr 0.8, beta 0.25, elasticity 0.2: the thesis's reference case.
    const auto& reference = summary[2 * 400 + 2 * 80 + 2 * 16];
    CHECK(std::stod(reference.at("cournot_mean")) == Approx(33.484).margin(5e-4));
    CHECK(std::stod(reference.at("cournot_variance")) == Approx(108.345).margin(5e-4));
    CHECK(read_csv(scratch.path("5/tables/pool.csv")).size() == 16);
    CHECK(read_csv(scratch.path("5/tables/adequacy.csv")).size() == 1);
}

TEST_CASE("simulated and sampled results do not depend on the ranks") {
    const Scratch scratch;
    REQUIRE(run_meritsweep({"init", scratch.path("m")}).exit_code == 0);
    const auto job = scratch.write(
        "m/drawn.yaml",
        "system: system.yaml\nmodels: [oligopoly, adequacy, pool, production_cost]\nfigures: []\n"
        "set: {method: monte_carlo, samples: 200}\nsweep: {firms: [4, 6]}\n"
        "sample: {design: sobol, count: 8, parameters: {load_scale: {uniform: [0.9, 1.3]}}}\n");
    REQUIRE(run_meritsweep({"run", job, "--out", scratch.path("1")}).exit_code == 0);
    REQUIRE(run_meritsweep({"run", job, "--out", scratch.path("3"), "-n", "3"}).exit_code == 0);
    CHECK(read_csv(scratch.path("3/tables/summary.csv")).size() == 16);
    CHECK((files_in(scratch.path("1/tables")) == files_in(scratch.path("3/tables"))));
}

TEST_CASE("messages of very different sizes from many ranks arrive whole, and each point is computed once") {
    const ProbeSweep sweep("set: {rows: 5000, sleep_ms: 5}\nsweep: {x: {from: 1, to: 200, step: 1}}");
    const auto run = Process(under_mpirun(6, sweep.command())).wait();
    INFO(run.err);
    REQUIRE(run.exit_code == 0);
    std::set<pid_t> processes;
    for (const auto& event : sweep.events()) processes.insert(event.process);
    CHECK(processes.size() == 6);  // the master computes too
    CHECK(sweep.events().size() == 200);
    CHECK((files_in(sweep.path("out/tables")) == sweep.unbroken_tables()));
}

TEST_CASE("64 ranks give the tables of one") {
    const ProbeSweep sweep(
        "set: {rows: 3, sleep_ms: 2}\nsweep: {x: {from: 1, to: 500, step: 1}, y: [1, 2, 3, 4]}");
    REQUIRE(sweep.run({"-n", "64"}).exit_code == 0);
    CHECK(sweep.events().size() == 2000);
    CHECK((files_in(sweep.path("out/tables")) == sweep.unbroken_tables()));
}

TEST_CASE("points that share a costly stage travel together, whatever the grid's order") {
    const ProbeSweep sweep("set: {sleep_ms: 1}\nsweep: {y: [1, 2, 3, 4, 5], x: {from: 1, to: 100, step: 1}}");
    REQUIRE(sweep.run().exit_code == 0);
    CHECK(sweep.events("stage").size() == 100);
    CHECK(read_csv(sweep.path("out/tables/summary.csv"))[1].at("x") == "2");
    sweep.forget_events();
    REQUIRE(sweep.run({"-n", "3", "--fresh"}).exit_code == 0);
    CHECK(sweep.events("stage").size() < 130);  // only work that is moved to an idle rank repeats a stage
}

TEST_CASE("slow points at the end of a batch that was sized for quick ones are shared out") {
    const ProbeSweep sweep("set: {sleep_ms: 0.5, slow_from: 961}\nsweep: {x: {from: 1, to: 990, step: 1}}");
    REQUIRE(sweep.run({"-n", "3"}).exit_code == 0);
    std::set<pid_t> with_slow_points;
    for (const auto& event : sweep.events()) {
        if (event.x >= 961) with_slow_points.insert(event.process);
    }
    CHECK(with_slow_points.size() == 3);
}

TEST_CASE("an evaluation that two studies share runs once") {
    const ProbeSweep sweep("studies:\n  low: {sweep: {x: [1, 2, 3]}}\n  high: {sweep: {x: [3, 4]}}");
    REQUIRE(sweep.run().exit_code == 0);
    CHECK(sweep.events().size() == 4);
    CHECK(read_file(sweep.path("out/high/summary.csv")) == "x,status,value\n3,ok,300\n4,ok,400\n");
}

TEST_CASE("only the master needs the input files") {
    const ProbeSweep sweep("set: {sleep_ms: 10}\nsweep: {x: {from: 1, to: 20, step: 1}}");
    std::filesystem::create_directory(sweep.path("empty"));
    const Words program{"env",
                        "PROBE_LOG=" + sweep.path("out.log"),
                        build_path("tests/meritsweep_probe"),
                        "run",
                        "job.yaml",
                        "--out",
                        "out"};
    Words ranks{"-wdir", sweep.path(".")};
    ranks.insert(ranks.end(), program.begin(), program.end());
    ranks.insert(ranks.end(), {":", "-n", "1", "-wdir", sweep.path("empty")});
    ranks.insert(ranks.end(), program.begin(), program.end());
    REQUIRE(Process(under_mpirun(1, ranks)).wait().exit_code == 0);
    CHECK(sweep.events().size() == 20);
    CHECK(std::ranges::count(sweep.events(), sweep.events().front().process, &ProbeEvent::process) < 20);
    CHECK(std::filesystem::is_empty(sweep.path("empty")));
}

TEST_CASE("bad input gives one message on any number of ranks") {
    const ProbeSweep sweep("sweep: {x: []}");
    const auto launched = sweep.run({"-n", "3"});
    CHECK(launched.exit_code == 2);
    CHECK(launched.err == sweep.run().err);
    const auto direct = Process(under_mpirun(3, sweep.command())).wait();
    CHECK(direct.exit_code == 2);
    CHECK(occurrences(direct.err, "job.yaml:4:") == 1);
    const auto mistyped = Process(under_mpirun(3, sweep.command({"--frsh"}))).wait();
    CHECK(mistyped.exit_code == 2);
    CHECK(occurrences(mistyped.err, "--frsh") == 1);
    CHECK_FALSE(std::filesystem::exists(sweep.path("out")));
}

TEST_CASE("failed points are logged and recorded, the rest finish, and the next run tries them again") {
    const std::string ranks = GENERATE("1", "3");
    const ProbeSweep sweep("set: {rows: 2}\nsweep: {x: {from: 1, to: 100, step: 1}}");
    const auto first = sweep.run({"-n", ranks}, {"PROBE_FAILS=41-43"});
    CHECK(first.exit_code == 3);
    CHECK_THAT(first.err, Contains("probe failed at x=42: the probe was told to fail"));
    const auto summary = read_csv(sweep.path("out/tables/summary.csv"));
    REQUIRE(summary.size() == 100);
    CHECK(summary[41] == CsvRow{{"x", "42"}, {"status", "failed"}, {"value", ""}});
    CHECK(read_csv(sweep.path("out/tables/failures.csv")).size() == 3);
    CHECK_THAT(run_meritsweep({"status", sweep.path("out")}).out,
               Contains("3 failed") && Contains("told to fail"));

    sweep.forget_events();
    CHECK(sweep.run({"-n", ranks}).exit_code == 0);
    CHECK(sweep.events().size() == 3);
    CHECK((files_in(sweep.path("out/tables")) == sweep.unbroken_tables()));
}

TEST_CASE("a sweep whose points all fail stops early and says why") {
    const std::string ranks = GENERATE("1", "3");
    const std::string axis = GENERATE("x", "y");
    const ProbeSweep sweep(
        fmt::format("set: {{sleep_ms: 5}}\nsweep: {{{}: {{from: 1, to: 5000, step: 1}}}}", axis));
    const auto run = sweep.run({"-n", ranks}, {"PROBE_FAILS=1-5000"});
    CHECK(run.exit_code == 3);
    CHECK_THAT(run.err, Contains("stopped early") && Contains("The last reason: the probe was told to fail"));
    CHECK(occurrences(run.err, "probe failed at") < 500);
}

TEST_CASE("a bad first corner does not stop a sweep whose other points work") {
    const ProbeSweep sweep("sweep: {x: {from: 1, to: 400, step: 1}}");
    CHECK(sweep.run({}, {"PROBE_FAILS=1-200"}).exit_code == 3);
    CHECK(sweep.events().size() == 200);
}

TEST_CASE("a hopeless study does not hold up the others") {
    const ProbeSweep sweep(
        "studies:\n  bad: {sweep: {x: {from: 1, to: 500, step: 1}}}\n  good: {sweep: {x: [2001, 2002]}}");
    const auto run = sweep.run({}, {"PROBE_FAILS=1-1000"});
    CHECK(run.exit_code == 3);
    CHECK_THAT(run.err, Contains("The study bad stopped early: probe failed"));
    CHECK(read_csv(sweep.path("out/good/summary.csv")).size() == 2);
    CHECK(read_csv(sweep.path("out/bad/failures.csv")).size() < 50);
    CHECK_THAT(run_meritsweep({"status", sweep.path("out")}).out,
               Contains("Given up") && Contains("at x=2:"));
}
