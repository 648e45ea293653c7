#include <fmt/format.h>

#include <catch2/catch.hpp>
#include <csignal>
#include <filesystem>
#include <fstream>
#include <set>
#include <sstream>
#include <thread>

#include "core/process.hpp"
#include "end_to_end/sweep_folder.hpp"

using namespace meritsweep::test;
using Catch::Contains;

namespace {

const std::string hundred_points = "sweep: {x: {from: 1, to: 100, step: 1}}\n";

/// The field after the name in /proc/ID/stat is the state, and the next the parent.
Words stat_of(pid_t process) {
    std::string line;
    std::getline(std::ifstream(fmt::format("/proc/{}/stat", process)), line);
    if (line.empty()) return {"gone", "0"};
    std::istringstream fields(line.substr(line.rfind(')') + 1));
    Words words(2);
    fields >> words[0] >> words[1];
    return words;
}

pid_t launcher_of(const ProbeEvent& event) {
    const pid_t parent = std::stoi(stat_of(event.process)[1]);
    REQUIRE(parent > 1);
    return parent;
}

/// The first evaluation of each rank, once `ranks` have one; the master's is at x = 1.
std::vector<ProbeEvent> first_events(const ProbeSweep& sweep, std::size_t ranks) {
    std::vector<ProbeEvent> first;
    REQUIRE(eventually([&] {
        first.clear();
        std::set<pid_t> seen;
        for (const auto& event : sweep.events("stage")) {
            if (seen.insert(event.process).second) first.push_back(event);
        }
        return first.size() == ranks;
    }));
    std::ranges::sort(first, {}, &ProbeEvent::x);
    return first;
}

bool all_end(const std::vector<ProbeEvent>& events) {
    const auto has_ended = [](pid_t process) {
        return stat_of(process)[0] == "gone" || stat_of(process)[0] == "Z";
    };
    return eventually([&] {
        return std::ranges::all_of(
            events, [&](const auto& one) { return has_ended(one.process) && has_ended(one.child); });
    });
}

}  // namespace

TEST_CASE("a point that crashes, is killed or never ends fails alone, with its reason") {
    const std::string ranks = GENERATE("1", "3");
    const ProbeSweep sweep(hundred_points + "set: {rows: 3}\ntime_limit_s: 2");
    const auto run = sweep.run({"-n", ranks}, {"PROBE_CRASHES=1-2", "PROBE_IS_KILLED=50", "PROBE_HANGS=77"});
    INFO(run.err);
    REQUIRE(run.exit_code == 3);
    const auto failures = read_csv(sweep.path("out/tables/failures.csv"));
    REQUIRE(failures.size() == 4);
    CHECK_THAT(failures[1].at("reason"), Contains("crashed with signal 11"));
    CHECK(failures[2].at("parameters") == "x=50");
    CHECK_THAT(failures[2].at("reason"), Contains("lack of memory"));
    CHECK(failures[3].at("parameters") == "x=77");
    CHECK_THAT(failures[3].at("reason"), Contains("time_limit_s, 2 s"));
    CHECK(read_csv(sweep.path("out/tables/summary.csv")).size() == 100);

    sweep.forget_events();
    CHECK(sweep.run({"-n", ranks, "--set", "time_limit_s=none"}).exit_code == 0);
    CHECK(sweep.events().size() == 4);
    CHECK((files_in(sweep.path("out/tables")) == sweep.unbroken_tables()));
}

TEST_CASE("a computing process that is killed or halted once costs no point") {
    const int signal = GENERATE(SIGKILL, SIGSTOP);
    const ProbeSweep sweep(hundred_points + "set: {sleep_ms: 40}\nworker_timeout_s: 3");
    Process process(sweep.command({"-n", "2"}));
    const auto ranks = first_events(sweep, 2);
    ::kill(ranks[1].child, signal);
    const auto run = process.wait();
    INFO(run.err);
    REQUIRE(run.exit_code == 0);
    CHECK((files_in(sweep.path("out/tables")) == sweep.unbroken_tables()));
    CHECK(all_end(ranks));
}

TEST_CASE("a frozen rank is given up and named, and the others finish its work") {
    const bool by_hand = GENERATE(false, true);
    // With large results, it is likely to freeze in the middle of a message.
    const ProbeSweep sweep(hundred_points + "set: {sleep_ms: 30, rows: 30000}\nworker_timeout_s: 3");
    Process process(by_hand ? under_mpirun(3, sweep.command()) : sweep.command({"-n", "3"}));
    const auto ranks = first_events(sweep, 3);
    ::kill(ranks[2].process, SIGSTOP);
    const auto run = process.wait();
    INFO(run.err);
    CHECK(run.exit_code == 0);
    CHECK_THAT(run.err, Contains(" on " + meritsweep::host_name() + " has been silent for 3 s"));
    CHECK((files_in(sweep.path("out/tables")) == sweep.unbroken_tables()));
    CHECK(all_end(ranks));
}

TEST_CASE("a long evaluation is no silence, and neither is a pause of the whole run") {
    const int pause_s = GENERATE(0, 7);
    const ProbeSweep sweep(
        "set: {sleep_ms: 4000}\nsweep: {x: [1, 2]}\nworker_timeout_s: 2\ntime_limit_s: 6.5");
    Process process(sweep.command({"-n", "2"}));
    const auto ranks = first_events(sweep, 2);
    for (const int signal : {SIGSTOP, SIGCONT}) {
        for (const auto& rank : ranks) {
            ::kill(rank.process, signal);
            ::kill(rank.child, signal);
        }
        if (signal == SIGSTOP) std::this_thread::sleep_for(std::chrono::seconds(pause_s));
    }
    const auto run = process.wait();
    CHECK(run.exit_code == 0);
    CHECK_THAT(run.err, !Contains("warning"));
}

TEST_CASE("a signal ends the run, whichever rank is frozen") {
    const std::size_t frozen = GENERATE(0U, 1U);
    const ProbeSweep sweep(hundred_points + "set: {sleep_ms: 3600000}\nworker_timeout_s: 3600");
    Process process(sweep.command({"-n", "2"}));
    const auto ranks = first_events(sweep, 2);
    ::kill(ranks[frozen].process, SIGSTOP);
    ::kill(process.id(), SIGINT);
    CHECK(process.wait().exit_code == 75);
    CHECK(all_end(ranks));
}

TEST_CASE("workers leave a master that is frozen, so that a batch script can start again") {
    const ProbeSweep sweep(hundred_points + "set: {sleep_ms: 3600000}\nworker_timeout_s: 2");
    Process process(sweep.command({"-n", "2"}, {"MERITSWEEP_LOST_EXIT=69"}));
    const auto ranks = first_events(sweep, 2);
    ::kill(ranks[0].process, SIGSTOP);
    const auto run = process.wait();
    CHECK(run.exit_code == 69);
    CHECK_THAT(run.err, Contains("lost touch with the master"));
    CHECK(all_end(ranks));
}

TEST_CASE("a halted mpirun does not keep the run from ending") {
    const ProbeSweep sweep(hundred_points + "set: {sleep_ms: 20}");
    Process process(sweep.command({"-n", "2"}));
    ::kill(launcher_of(first_events(sweep, 2)[0]), SIGSTOP);
    CHECK(process.wait().exit_code == 0);
}

TEST_CASE("a model that is hopeless gives exit code 3, and leaves the others their tables") {
    const Scratch project;
    REQUIRE(run_meritsweep({"init", project.path("m")}).exit_code == 0);
    const auto job =
        project.write("m/slow.yaml",
                      "system: system.yaml\nmodels: [oligopoly, pool]\nfigures: []\ntime_limit_s: 0.2\n"
                      "set: {oligopoly.method: monte_carlo, samples: 5000000}\n"
                      "sweep: {load_scale: {from: 0.8, to: 1, count: 40}}\n");
    const auto run = run_meritsweep({"run", job, "--out", project.path("out")});
    CHECK(run.exit_code == 3);
    CHECK_THAT(run.err, Contains("stopped early: oligopoly"));
    CHECK(read_csv(project.path("out/tables/pool.csv")).size() == 40);
}

TEST_CASE("no rank outlives a launcher that is killed") {
    const std::string victim = GENERATE("meritsweep", "its mpirun", "an mpirun of the user's");
    const ProbeSweep sweep(hundred_points + "set: {sleep_ms: 3600000}");
    Process process(victim.starts_with("an") ? under_mpirun(3, sweep.command()) : sweep.command({"-n", "3"}));
    const auto ranks = first_events(sweep, 3);
    ::kill(victim == "meritsweep" ? process.id() : launcher_of(ranks[0]), SIGKILL);
    CHECK(process.wait().exit_code == (victim == "its mpirun" ? 1 : 128 + SIGKILL));
    CHECK(all_end(ranks));
}

TEST_CASE("status names the evaluation that holds a sweep up, and promises no end") {
    const ProbeSweep sweep(hundred_points + "set: {sleep_ms: 3}");
    Process process(sweep.command({"-n", "2"}, {"PROBE_HANGS=60"}));
    std::string status;
    REQUIRE(eventually([&] {
        status = run_meritsweep({"status", sweep.path("out")}).out;
        return status.find("99 of 100") != std::string::npos && status.find("longest") != std::string::npos;
    }));
    CHECK_THAT(status, Contains("probe at x=60, by rank") && Contains("time left unknown"));
    const auto ranks = first_events(sweep, 2);
    ::kill(ranks[0].process, SIGKILL);
    CHECK(process.wait().exit_code == 1);
    CHECK_THAT(run_meritsweep({"status", sweep.path("out")}).out,
               Contains("it was killed") && Contains("x=60"));
    CHECK_THAT(sweep.run().err, Contains("the last run was killed") && Contains("x=60"));
    CHECK_FALSE(std::filesystem::exists(sweep.path("out/.meritsweep-status")));
}

TEST_CASE("check estimates a rank's memory, and survives a trial that crashes") {
    const ProbeSweep sweep("sweep: {memory_mb: [1, 300]}");
    const Words check{build_path("tests/meritsweep_probe"), "check", sweep.path("job.yaml")};
    const std::string out = Process(check).wait().out;
    const double megabytes = std::stod(out.substr(out.find("memory: ") + 8));
    CHECK_THAT(out, Contains("MB for each rank"));
    CHECK((megabytes > 300 && megabytes < 600));

    const auto crashed = Process({"env", "PROBE_CRASHES=1", check[0], check[1], check[2]}).wait();
    CHECK(crashed.exit_code == 0);
    CHECK_THAT(crashed.err, Contains("a trial of probe failed: its process crashed"));
}

TEST_CASE("the rank that Slurm gives to every step does not pass for an MPI job") {
    const ProbeSweep sweep(hundred_points);
    const Words step =
        GENERATE(Words{"PMIX_RANK=0", "PMIX_NAMESPACE=slurm.pmix.1.0", "SLURM_STEP_NUM_TASKS=1"},
                 Words{"PMI_RANK=0", "PMI_SIZE=4", "SLURM_STEP_NUM_TASKS=4", "SLURM_PTY_PORT=1"});
    CHECK_THAT(sweep.run({"-n", "3"}, step).out, Contains("on 3 ranks"));
    CHECK_THAT(sweep.run({"--fresh"}, step).out, Contains("on 1 rank"));
}

TEST_CASE("a launcher of another MPI is refused, and a command other than run is each task's own") {
    const ProbeSweep sweep(hundred_points);
    const Words second_task{"PMI_RANK=1", "PMI_SIZE=2", "MPI_LOCALNRANKS=2"};
    const auto run = sweep.run({}, second_task);
    CHECK(run.exit_code == 1);
    CHECK_THAT(run.err, Contains("another MPI"));
    CHECK_FALSE(std::filesystem::exists(sweep.path("out")));

    Process check({"env", "SLURM_STEP_NUM_TASKS=2", "SLURM_PROCID=1", "PMIX_RANK=1",
                   build_path("tests/meritsweep_probe"), "check", sweep.path("job.yaml")});
    CHECK_THAT(check.wait().out, Contains("The job is valid"));
}
