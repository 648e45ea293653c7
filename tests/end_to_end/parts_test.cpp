#include <array>
#include <catch2/catch.hpp>
#include <csignal>
#include <filesystem>
#include <set>
#include <thread>

#include "end_to_end/sweep_folder.hpp"
#include "results/part_file.hpp"

using namespace meritsweep::test;
using Catch::Contains;

namespace {

std::set<pid_t> ranks_with_parts(const ProbeSweep& sweep) {
    std::set<pid_t> ranks;
    for (const auto& event : sweep.events("part")) ranks.insert(event.process);
    return ranks;
}

bool has_part_files(const ProbeSweep& sweep) {
    return std::filesystem::exists(sweep.path("out/.meritsweep-parts"));
}

/// Reads copies, since opening a file cuts off a record that is half written.
std::uint64_t stored_parts(const ProbeSweep& sweep) {
    if (!has_part_files(sweep)) return 0;
    std::uint64_t count = 0;
    for (const auto& [name, bytes] : files_in(sweep.path("out/.meritsweep-parts"))) {
        sweep.write("copy", bytes);
        count += meritsweep::PartFile(sweep.path("copy")).count_parts();
    }
    return count;
}

Finished probe_command(const Words& arguments) {
    Words words{build_path("tests/meritsweep_probe")};
    words.insert(words.end(), arguments.begin(), arguments.end());
    return Process(words).wait();
}

/// Leaves a sweep whose one point has 10 of its 21 parts, since the next never ends.
void stop_halfway(const ProbeSweep& sweep) {
    Process process(sweep.command({}, {"PROBE_HANGS=1"}));
    REQUIRE(eventually([&] { return stored_parts(sweep) == 10; }));
    ::kill(process.id(), SIGTERM);
    const auto run = process.wait();
    CHECK(run.exit_code == 75);
    CHECK_THAT(run.err, Contains("Stopped and saved at 0 of 1 evaluation and 10 parts."));
}

}  // namespace

TEST_CASE("one point in rounds of parts uses every rank, and gives the same bytes on any number") {
    const std::size_t ranks = GENERATE(1U, 2U, 3U);
    const ProbeSweep sweep("set: {parts: 40, rounds: 3, sleep_ms: 20, part_bytes: 100000, rows: 5}");
    const auto run = sweep.run({"-n", std::to_string(ranks)});
    INFO(run.err);
    REQUIRE(run.exit_code == 0);
    CHECK(ranks_with_parts(sweep).size() == ranks);
    CHECK(sweep.events("part").size() == 120);
    CHECK(sweep.events("stage").size() == ranks);  // A handover keeps the model.
    CHECK(sweep.events().size() == 1);
    CHECK((files_in(sweep.path("out/tables")) == sweep.unbroken_tables()));
    CHECK(std::stod(query(sweep.path("out/results.db"), "SELECT seconds FROM evaluations").at(0)) >= 2.4);
    CHECK_FALSE(has_part_files(sweep));
}

TEST_CASE("points that differ in a later stage share their sums") {
    const std::string ranks = GENERATE("1", "3");
    const ProbeSweep sweep(
        "set: {parts: 20, rounds: 2, sleep_ms: 30}\nsweep: {y: {from: 1, to: 30, step: 1}, x: [1, 2]}");
    const auto run = sweep.run({"-n", ranks});
    INFO(run.err);
    REQUIRE(run.exit_code == 0);
    CHECK(sweep.events("part").size() == 80);
    CHECK(sweep.events().size() == 60);
    CHECK((files_in(sweep.path("out/tables")) == sweep.unbroken_tables()));
    CHECK_FALSE(has_part_files(sweep));
}

TEST_CASE("a killed point goes on from its stored parts") {
    const std::string ranks = GENERATE("1", "2");
    const ProbeSweep sweep("set: {parts: 30, rounds: 4, sleep_ms: 40}");
    {
        Process process(sweep.command());
        REQUIRE(eventually([&] { return stored_parts(sweep) > 60; }));
        ::kill(process.id(), SIGKILL);
        process.wait();
    }
    const std::uint64_t stored = stored_parts(sweep);
    REQUIRE(stored < 120);
    sweep.forget_events();
    const auto run = sweep.run({"-n", ranks});
    REQUIRE(run.exit_code == 0);
    CHECK_THAT(run.err, Contains("goes on from " + std::to_string(stored) + " stored parts."));
    CHECK(sweep.events("part").size() == 120 - stored);
    CHECK((files_in(sweep.path("out/tables")) == sweep.unbroken_tables()));
    CHECK_FALSE(has_part_files(sweep));
}

TEST_CASE("a stopped point shows its parts, which serve only the same point") {
    const ProbeSweep sweep("set: {parts: 21, sleep_ms: 20}");
    stop_halfway(sweep);
    CHECK_THAT(probe_command({"status", sweep.path("out")}).out, Contains("10 of 21 parts"));
    sweep.forget_events();

    SECTION("prune keeps them for the last job, and a later stage may change") {
        CHECK_THAT(probe_command({"prune", sweep.path("out")}).out, Contains("nothing to drop"));
        CHECK(sweep.run({"--set", "y=5"}).exit_code == 0);
        CHECK(sweep.events("part").size() == 11);
    }
    SECTION("another job leaves them for prune") {
        if (GENERATE(false, true)) {
            sweep.write("load.csv", "hour,load_mw\n1,50\n2,61\n");
        } else {
            sweep.set_job("set: {parts: 21, sleep_ms: 20, x: 2}");
        }
        CHECK(sweep.run().exit_code == 0);
        CHECK(sweep.events("part").size() == 21);
        CHECK(stored_parts(sweep) == 10);
        CHECK_THAT(probe_command({"prune", sweep.path("out")}).out,
                   Contains("Dropped the stored parts of 1 unfinished simulation."));
    }
    SECTION("--fresh drops them") {
        CHECK(sweep.run({"--fresh"}).exit_code == 0);
        CHECK(sweep.events("part").size() == 21);
    }
    CHECK_FALSE(has_part_files(sweep));
}

TEST_CASE("a part that fails, crashes or never ends fails the points that need it, and no others") {
    const std::string ranks = GENERATE("1", "3");
    const ProbeSweep sweep(
        "set: {parts: 12, sleep_ms: 30}\nsweep: {x: [1, 2, 3, 4, 5], y: [1, 2]}\ntime_limit_s: 3");
    const auto run = sweep.run({"-n", ranks}, {"PROBE_FAILS=1", "PROBE_CRASHES=2", "PROBE_HANGS=4"});
    INFO(run.err);
    REQUIRE(run.exit_code == 3);
    const auto failures = read_csv(sweep.path("out/tables/failures.csv"));
    REQUIRE(failures.size() == 6);
    for (const std::size_t y : {0U, 1U}) {
        CHECK(failures[y].at("reason") == "the probe was told to fail");
        CHECK_THAT(failures[2 + y].at("reason"), Contains("crashed with signal 11"));
        CHECK_THAT(failures[4 + y].at("reason"), Contains("time_limit_s, 3 s"));
    }

    const auto kept = stored_parts(sweep);
    CHECK(probe_command({"prune", sweep.path("out")}).exit_code == 0);
    CHECK(stored_parts(sweep) == kept);
    const auto again = sweep.run({"-n", ranks, "--set", "time_limit_s=none"});
    CHECK(again.exit_code == 0);
    CHECK_THAT(again.err, Contains("stored parts"));
    CHECK((files_in(sweep.path("out/tables")) == sweep.unbroken_tables()));
    CHECK_FALSE(has_part_files(sweep));
}

TEST_CASE("a suspension of the whole run does not count towards the time limit of its parts") {
    const ProbeSweep sweep("set: {parts: 4, sleep_ms: 300}\ntime_limit_s: 4");
    Process process(sweep.command());
    REQUIRE(eventually([&] { return !sweep.events("part").empty(); }));
    const std::array processes{process.id(), sweep.events("part").front().child};
    for (const pid_t id : processes) ::kill(id, SIGSTOP);
    std::this_thread::sleep_for(std::chrono::seconds(4));
    for (const pid_t id : processes) ::kill(id, SIGCONT);
    CHECK(process.wait().exit_code == 0);
}

TEST_CASE("the parts of a frozen rank go to the others") {
    const ProbeSweep sweep("set: {parts: 200, sleep_ms: 30}\nworker_timeout_s: 3");
    Process process(sweep.command({"-n", "3"}));
    REQUIRE(eventually([&] { return ranks_with_parts(sweep).size() == 3; }));
    auto workers = ranks_with_parts(sweep);
    workers.erase(sweep.events("stage").front().process);  // The master begins the point.
    ::kill(*workers.begin(), SIGSTOP);
    const auto run = process.wait();
    INFO(run.err);
    CHECK(run.exit_code == 0);
    CHECK_THAT(run.err, Contains("has been silent for 3 s"));
    CHECK((files_in(sweep.path("out/tables")) == sweep.unbroken_tables()));
}

TEST_CASE("check estimates a long point from its first parts, and counts a shared sum once") {
    // Two sums of two hours.
    const ProbeSweep sweep("set: {parts: 72000, sleep_ms: 100}\nsweep: {x: [1, 2], y: [1, 2, 3, 4, 5, 6]}");
    const auto check = probe_command({"check", sweep.path("job.yaml")});
    CHECK(check.exit_code == 0);
    const std::string lead = "Estimated time: at least ";
    REQUIRE_THAT(check.out, Contains(lead) && Contains(" h on one core"));
    const double hours = std::stod(check.out.substr(check.out.find(lead) + lead.size()));
    CHECK(hours >= 4);
    CHECK(hours < 12);
}
