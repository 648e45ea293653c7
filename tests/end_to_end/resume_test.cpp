#include <fmt/format.h>

#include <catch2/catch.hpp>
#include <csignal>
#include <filesystem>
#include <thread>

#include "end_to_end/sweep_folder.hpp"
#include "numerics/random.hpp"
#include "results/database.hpp"

using namespace meritsweep::test;
using Catch::Contains;

namespace {

const std::string unhurried_job = "set: {sleep_ms: 10, rows: 5}\nsweep: {x: {from: 1, to: 200, step: 1}}";

std::size_t stored_count(const ProbeSweep& sweep) {
    return std::stoul(query(sweep.path("out/results.db"), "SELECT count(*) FROM evaluations").at(0));
}

void wait_for_events(const ProbeSweep& sweep, std::size_t count) {
    REQUIRE(eventually([&] { return sweep.events().size() >= count; }));
}

/// Runs what is missing, which must be all that is not stored and no more, and compares the tables.
void resume_and_compare(const ProbeSweep& sweep, std::size_t points, const Words& options) {
    const std::size_t stored = stored_count(sweep);
    sweep.forget_events();
    const auto run = sweep.run(options);
    INFO(run.err);
    REQUIRE(run.exit_code == 0);
    CHECK(sweep.events().size() == points - stored);
    CHECK((files_in(sweep.path("out/tables")) == sweep.unbroken_tables()));
}

}  // namespace

TEST_CASE("a stop signal saves and exits with 75, and any number of ranks goes on") {
    const int signal = GENERATE(SIGTERM, SIGINT, SIGUSR1);
    const std::string ranks = GENERATE("1", "2");
    const ProbeSweep sweep(unhurried_job);
    Process process(sweep.command({"-n", ranks}));
    wait_for_events(sweep, 30);
    ::kill(-process.id(), signal);
    const auto stopped = process.wait();
    CHECK(stopped.exit_code == 75);
    CHECK_THAT(stopped.err, Contains("Stopped and saved"));
    CHECK(stored_count(sweep) + 2 >= sweep.events().size());
    CHECK(stored_count(sweep) < 200);
    resume_and_compare(sweep, 200, {"-n", "4"});
}

TEST_CASE("a signal to any one rank stops the run without waiting for long evaluations") {
    const ProbeSweep sweep("set: {sleep_ms: 3600000}\nsweep: {x: [1, 2, 3]}");
    Process process(sweep.command({"-n", "2"}));
    REQUIRE(eventually([&] { return sweep.events("stage").size() == 2; }));
    const double x = GENERATE(1, 2);  // the master has the first point, the worker the second
    const auto started = sweep.events("stage");
    ::kill(std::ranges::find(started, x, &ProbeEvent::x)->process, SIGTERM);
    CHECK(process.wait().exit_code == 75);
}

TEST_CASE("a signal while the ranks are starting also gives 75") {
    const ProbeSweep sweep("set: {sleep_ms: 3600000}\nsweep: {x: [1, 2, 3]}");
    Process process(sweep.command({"-n", "2"}));
    REQUIRE(eventually(
        [&] { return !read_file(fmt::format("/proc/{0}/task/{0}/children", process.id())).empty(); }));
    ::kill(process.id(), SIGINT);
    CHECK(process.wait().exit_code == 75);
}

TEST_CASE("a killed master or worker loses only the last of the finished work") {
    const ProbeSweep sweep("set: {sleep_ms: 10, rows: 5}\nsweep: {x: {from: 1, to: 800, step: 1}}");
    Process process(sweep.command({"-n", "2"}));
    wait_for_events(sweep, 500);
    const double x = GENERATE(1, 2);
    const auto finished = sweep.events();
    ::kill(std::ranges::find(finished, x, &ProbeEvent::x)->process, SIGKILL);
    const auto killed = process.wait();
    CHECK(killed.exit_code == 1);
    CHECK_THAT(killed.err, Contains("signal 9"));
    // Two ranks finish at most 200 points a second, however busy the machine is.
    CHECK(stored_count(sweep) + 250 >= finished.size());
    resume_and_compare(sweep, 800, {"-n", "6"});
}

TEST_CASE("kills at random moments leave only whole tables, and the end is that of an unbroken run") {
    const ProbeSweep sweep("set: {rows: 400}\nsweep: {x: {from: 1, to: 4000, step: 1}}");
    const auto expected = sweep.unbroken_tables();
    meritsweep::Random random(3);
    for (int round = 0; round < 10; ++round) {
        {
            const Process killed_with_the_object(sweep.command());
            std::this_thread::sleep_for(std::chrono::milliseconds(random.index(500)));
        }
        for (const auto& [name, bytes] : expected) {
            const std::string path = sweep.path("out/tables/" + name);
            if (std::filesystem::exists(path)) CHECK((read_file(path) == bytes));
        }
    }
    REQUIRE(sweep.run().exit_code == 0);
    CHECK((files_in(sweep.path("out/tables")) == expected));
}

TEST_CASE("a wider grid, a new axis and a longer sample reuse what is stored") {
    const ProbeSweep sweep("sweep: {x: [1, 2, 3]}");
    REQUIRE(sweep.run().exit_code == 0);
    sweep.set_job("set: {rows: 0}\nsweep: {y: [0, 1], x: [4, 3, 2, 1]}");
    resume_and_compare(sweep, 8, {});

    sweep.set_job("sample: {design: sobol, count: 8, parameters: {x: {uniform: [10, 20]}}}");
    REQUIRE(sweep.run({"--fresh"}).exit_code == 0);
    sweep.set_job("sample: {design: sobol, count: 16, parameters: {x: {uniform: [10, 20]}}}");
    resume_and_compare(sweep, 16, {});
}

TEST_CASE("a table that is asked for later is computed then, and one no longer wanted goes") {
    const ProbeSweep sweep("set: {rows: 9}\nsweep: {x: [1, 2, 3]}");
    REQUIRE(sweep.run({"--set", "tables=summary"}).exit_code == 0);
    REQUIRE(sweep.run().exit_code == 0);
    CHECK((files_in(sweep.path("out/tables")) == sweep.unbroken_tables()));
    REQUIRE(sweep.run({"--set", "tables=summary"}).exit_code == 0);
    CHECK(files_in(sweep.path("out/tables")).size() == 1);
    CHECK(sweep.events().size() == 6);
}

TEST_CASE("a changed input never yields a stale number, even with its size and date kept") {
    const ProbeSweep sweep("sweep: {x: [2]}");
    REQUIRE(sweep.run().exit_code == 0);
    const auto date = std::filesystem::last_write_time(sweep.path("units.csv"));
    sweep.write("units.csv", "name,capacity_mw,cost_per_mwh,forced_outage_rate\nonly,300,10,0.1\n");
    std::filesystem::last_write_time(sweep.path("units.csv"), date);
    REQUIRE(sweep.run().exit_code == 0);
    CHECK(read_file(sweep.path("out/tables/summary.csv")) == "x,status,value\n2,ok,600\n");
    CHECK(query(sweep.path("out/results.db"), "SELECT value FROM probe_summary") == Words{"600"});
}

TEST_CASE("a running sweep can be watched and reported, and refuses a second run") {
    const ProbeSweep sweep("set: {sleep_ms: 20}\nsweep: {x: {from: 1, to: 100000, step: 1}}");
    Process process(sweep.command());
    std::string status;
    REQUIRE(eventually([&] {
        return (status = run_meritsweep({"status", sweep.path("out")}).out).find("left") != std::string::npos;
    }));
    CHECK_THAT(status, Contains("Running") && Contains("of 100,000 evaluations") && Contains("/s"));

    const auto second = sweep.run({"--fresh"});
    CHECK(second.exit_code == 1);
    CHECK_THAT(second.err, Contains("in use by another run"));

    const auto report = run_meritsweep({"report", sweep.path("out")});
    CHECK(report.exit_code == 0);
    CHECK_THAT(report.out, Contains("partial"));
    CHECK_THAT(read_file(sweep.path("out/report.html")), Contains("partial", Catch::CaseSensitive::No));
    CHECK_THAT(read_file(sweep.path("out/run.json")), Contains("\"partial\": true"));
    CHECK(read_csv(sweep.path("out/tables/summary.csv")).at(0).at("value") == "100");

    {
        // Someone's long query holds the file. The sweep computes on, and saves when it is free again.
        meritsweep::Database reader(sweep.path("out/results.db"), false);
        reader.execute("BEGIN; SELECT count(*) FROM evaluations");
        wait_for_events(sweep, sweep.events().size() + 60);
    }
    ::kill(process.id(), SIGTERM);
    CHECK(process.wait().exit_code == 75);
    CHECK_THAT(run_meritsweep({"status", sweep.path("out")}).out, Contains("Stopped"));
    REQUIRE(run_meritsweep({"report", sweep.path("out")}).exit_code == 0);
    CHECK(stored_count(sweep) + 1 >= sweep.events().size());
}

TEST_CASE("a disk that fills gives a clear error and a store that still opens") {
    const ProbeSweep sweep("set: {rows: 500, sleep_ms: 2}\nsweep: {x: {from: 1, to: 600, step: 1}}");
    Words limited{"prlimit", "--fsize=3000000"};
    for (const auto& word : sweep.command()) limited.push_back(word);
    const auto full = Process(limited).wait();
    CHECK(full.exit_code == 1);
    CHECK_THAT(full.err, Contains("cannot write") && Contains("results.db") && Contains("make room"));
    CHECK(query(sweep.path("out/results.db"), "PRAGMA integrity_check") == Words{"ok"});
    resume_and_compare(sweep, 600, {});
}

TEST_CASE("--fresh removes only what meritsweep wrote") {
    const ProbeSweep sweep("studies: {old: {sweep: {x: [1, 2]}}}");
    REQUIRE(sweep.run().exit_code == 0);
    const Words own{sweep.write("out/notes.txt", "mine"), sweep.write("out/tables/mine.csv", "mine"),
                    sweep.write("out/figures/mine.svg", "mine")};
    sweep.set_job("sweep: {x: [1, 2]}");
    REQUIRE(sweep.run({"--fresh"}).exit_code == 0);
    CHECK(sweep.events().size() == 4);
    CHECK_FALSE(std::filesystem::exists(sweep.path("out/old")));
    for (const auto& path : own) CHECK(read_file(path) == "mine");

    const auto foreign = sweep.write("other/results.db", "someone else's results, which are no database");
    CHECK(sweep.run({"--fresh"}, {}, "other").exit_code == 1);
    CHECK(read_file(foreign) == "someone else's results, which are no database");
}

TEST_CASE("a store of a newer format is refused and left alone") {
    const ProbeSweep sweep("sweep: {x: [1, 2]}");
    REQUIRE(sweep.run().exit_code == 0);
    query(sweep.path("out/results.db"), "PRAGMA user_version = 99");
    const auto before = files_in(sweep.path("out"));
    for (const auto& attempt : {sweep.run(), run_meritsweep({"status", sweep.path("out")}),
                                run_meritsweep({"report", sweep.path("out")})}) {
        CHECK(attempt.exit_code == 1);
        CHECK_THAT(attempt.err, Contains("format version 99") && Contains("newer"));
    }
    CHECK((files_in(sweep.path("out")) == before));
}

TEST_CASE("a store of each released format gives the tables that it gave when it was written") {
    for (const auto& format : std::filesystem::directory_iterator(source_path("tests/end_to_end/stores"))) {
        const Scratch scratch;
        meritsweep::Database(scratch.path("results.db"), true)
            .execute(read_file(format.path() / "results.sql"));
        REQUIRE(run_meritsweep({"report", scratch.path(".")}).exit_code == 0);
        CHECK(files_in(scratch.path("tables")) == files_in(format.path() / "tables"));
    }
}
