#include <fcntl.h>
#include <linux/filter.h>
#include <linux/seccomp.h>
#include <sys/prctl.h>
#include <sys/syscall.h>
#include <unistd.h>

#include <array>
#include <catch2/catch.hpp>
#include <csignal>
#include <cstddef>
#include <filesystem>
#include <memory>
#include <thread>

#include "end_to_end/sweep_folder.hpp"
#include "results/database.hpp"
#include "results/folder_lock.hpp"

using namespace meritsweep::test;
using Catch::Contains;

namespace {

/// Starts a command as on another node under Lustre's `localflock`: it has another host name, and is granted
/// every lock, which nobody here sees. Null if this machine allows neither.
std::unique_ptr<Process> start_beyond_locks(const Words& command) {
    Words words{
        "unshare", "--user", "--map-root-user", "--uts", "sh", "-c", "hostname far-node && exec \"$@\"",
        "sh"};
    if (::geteuid() == 0) words.erase(words.begin() + 1, words.begin() + 3);
    words.emplace_back("true");
    if (Process(words).wait().exit_code != 0) return nullptr;
    words.pop_back();
    words.insert(words.end(), command.begin(), command.end());

    std::array<sock_filter, 7> filter{{BPF_STMT(BPF_LD | BPF_W | BPF_ABS, offsetof(seccomp_data, nr)),
                                       BPF_JUMP(BPF_JMP | BPF_JEQ | BPF_K, SYS_fcntl, 0, 3),
                                       BPF_STMT(BPF_LD | BPF_W | BPF_ABS, offsetof(seccomp_data, args[1])),
                                       BPF_JUMP(BPF_JMP | BPF_JEQ | BPF_K, F_SETLK, 2, 0),
                                       BPF_JUMP(BPF_JMP | BPF_JEQ | BPF_K, F_OFD_SETLK, 1, 0),
                                       BPF_STMT(BPF_RET | BPF_K, SECCOMP_RET_ALLOW),
                                       BPF_STMT(BPF_RET | BPF_K, SECCOMP_RET_ERRNO)}};  // Succeeds, undone.
    const sock_fprog program{filter.size(), filter.data()};
    std::unique_ptr<Process> process;
    // A filter binds only the thread that sets it, and what that thread starts.
    std::thread([&] {
        if (::prctl(PR_SET_NO_NEW_PRIVS, 1, 0, 0, 0) == 0 &&
            ::prctl(PR_SET_SECCOMP, SECCOMP_MODE_FILTER, &program) == 0)
            process = std::make_unique<Process>(words);
    }).join();
    return process;
}

std::size_t reported_points(const ProbeSweep& sweep) {
    const auto report = run_meritsweep({"report", sweep.path("out")});
    INFO(report.err);
    REQUIRE(report.exit_code == 0);
    return read_csv(sweep.path("out/tables/summary.csv")).size();
}

}  // namespace

TEST_CASE("a query that never ends costs no finished work, and the sweep ends with its tables") {
    const ProbeSweep sweep("sweep: {x: [0]}");
    REQUIRE(sweep.run().exit_code == 0);
    sweep.set_job("set: {sleep_ms: 10, rows: 5}\nsweep: {x: {from: 1, to: 200, step: 1}}");
    sweep.forget_events();
    const std::string store = sweep.path("out/results.db");
    meritsweep::Database reader(store, false);
    const auto open_query = [&] { reader.execute("BEGIN; SELECT count(*) FROM evaluations"); };
    const bool from_the_start = GENERATE(true, false);
    const int signal = GENERATE(SIGTERM, SIGKILL);
    if (from_the_start) open_query();
    Process process(sweep.command());
    REQUIRE(eventually([&] { return !sweep.events().empty(); }));
    if (!from_the_start) open_query();
    REQUIRE(eventually([&] { return sweep.events().size() >= 150; }));
    CHECK(run_meritsweep({"status", sweep.path("out")}).exit_code == 0);
    ::kill(process.id(), signal);
    process.wait();
    const std::size_t saved = reported_points(sweep);
    // At most 100 points finish in a second, however busy the machine is.
    CHECK(saved + (signal == SIGKILL ? 100 : 1) >= sweep.events().size());

    sweep.forget_events();
    const auto run = sweep.run();
    CHECK(run.exit_code == 0);
    CHECK_THAT(run.err, Contains("results.db-pending"));
    CHECK(sweep.events().size() == 200 - saved);
    CHECK((files_in(sweep.path("out/tables")) == sweep.unbroken_tables()));

    reader.execute("COMMIT");
    CHECK(reported_points(sweep) == 200);
    CHECK(query(store, "SELECT count(*) FROM probe_summary") == Words{"201"});
    CHECK_FALSE(std::filesystem::exists(store + "-pending"));
}

TEST_CASE("a signal ends the wait for another writer of outputs") {
    const ProbeSweep sweep("sweep: {x: [1]}");
    REQUIRE(sweep.run().exit_code == 0);
    const meritsweep::FolderLock lock(sweep.path("out"), meritsweep::FolderLock::Purpose::write_outputs);
    Process process(sweep.command());
    REQUIRE(eventually([&] { return meritsweep::FolderLock::has_run(sweep.path("out")); }));
    ::kill(process.id(), SIGTERM);
    CHECK(process.wait().exit_code == 75);
}

TEST_CASE("where locks reach only one host, other hosts watch a run without harming it") {
    const ProbeSweep sweep("set: {sleep_ms: 2, rows: 50}\nsweep: {x: {from: 1, to: 100000, step: 1}}");
    const auto process = start_beyond_locks(sweep.command());
    if (!process) return skip("a run on another host needs unshare and seccomp");
    REQUIRE(eventually([&] { return sweep.events().size() > 300; }));
    CHECK(meritsweep::FolderLock::has_run(sweep.path("out")));
    const auto second = sweep.run({"--fresh"});
    CHECK(second.exit_code == 1);
    CHECK_THAT(second.err, Contains("in use by another run, on far-node"));
    for (int round = 0; round < 2; ++round) {
        CHECK_THAT(run_meritsweep({"status", sweep.path("out")}).out, Contains("Running"));
        CHECK(reported_points(sweep) > 0);
    }

    const int signal = GENERATE(SIGTERM, SIGKILL);
    ::kill(process->id(), signal);
    CHECK(process->wait().exit_code == (signal == SIGTERM ? 75 : 128 + SIGKILL));
    sweep.set_job("set: {sleep_ms: 2, rows: 50}\nsweep: {x: {from: 1, to: 100, step: 1}}");
    CHECK_THAT(sweep.run().out, Contains("100 reused"));
    CHECK(query(sweep.path("out/results.db"), "PRAGMA integrity_check") == Words{"ok"});
}

TEST_CASE("a suspended run whose folder another host has taken over writes no more") {
    const ProbeSweep sweep("set: {sleep_ms: 2}\nsweep: {x: {from: 1, to: 100000, step: 1}}");
    Process process(sweep.command());
    REQUIRE(eventually([&] { return !sweep.events().empty(); }));
    sweep.write("out/.meritsweep-lease-run", "far-node\n");
    const auto ended = process.wait();
    CHECK(ended.exit_code == 1);
    CHECK_THAT(ended.err, Contains("another has taken over"));
}
