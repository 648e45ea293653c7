#include <fmt/format.h>

#include <catch2/catch.hpp>
#include <csignal>
#include <filesystem>
#include <fstream>

#include "end_to_end/sweep_folder.hpp"

using namespace meritsweep::test;
using Catch::Contains;

namespace {

namespace fs = std::filesystem;

const std::string job_with_rows = "set: {rows: 9}\nsweep: {x: [1, 2, 3]}";
const std::string job_without_end = "set: {sleep_ms: 3600000}\nsweep: {x: [7, 8]}";
const Words with_figure{"--set", "figures=[{name: line, x: x, y: value}]"};

/// The date and the bytes of each file below a folder, but for meritsweep's own notes.
std::map<std::string, std::string> dated_files(const std::string& folder) {
    std::map<std::string, std::string> files;
    for (const auto& entry : fs::recursive_directory_iterator(folder)) {
        if (!entry.is_regular_file() || entry.path().filename().string().starts_with(".meritsweep")) continue;
        files[entry.path().lexically_relative(folder)] =
            fmt::format("{} {}", entry.last_write_time().time_since_epoch().count(), read_file(entry.path()));
    }
    return files;
}

Words changed_files(const std::map<std::string, std::string>& before, const std::string& folder) {
    Words changed;
    for (const auto& [name, state] : dated_files(folder)) {
        if (!before.contains(name) || before.at(name) != state) changed.push_back(name);
    }
    return changed;
}

Finished run_probe_in(const std::string& folder, const Words& arguments) {
    Words words{"env", "-C", folder, build_path("tests/meritsweep_probe")};
    words.insert(words.end(), arguments.begin(), arguments.end());
    return Process(words).wait();
}

}  // namespace

TEST_CASE("a user's file where an output would go stops the run before it computes") {
    const ProbeSweep sweep(job_with_rows);
    const std::string name =
        GENERATE("tables/noise.csv", "tables/failures.csv", "tables", "figures/line.svg", "figures/line.dat",
                 "figures", "run.json", "results.db", "results.db-journal");
    const std::string own = sweep.write("out/" + name, "mine");
    Words options = with_figure;
    if (GENERATE(false, true)) options.emplace_back("--fresh");
    const auto run = sweep.run(options);
    CHECK(run.exit_code == 1);
    CHECK_THAT(run.err, Contains(own) && Contains("Move it"));
    CHECK(read_file(own) == "mine");
    CHECK(sweep.events().empty());
}

TEST_CASE("an output that the user has edited, or replaced by a link, is the user's") {
    const ProbeSweep sweep(job_with_rows);
    REQUIRE(sweep.run().exit_code == 0);
    const std::string table = sweep.path("out/tables/noise.csv");
    const bool is_link = GENERATE(false, true);
    std::string content = read_file(table);
    if (is_link) {
        fs::rename(table, sweep.path("kept.csv"));
        fs::create_symlink(sweep.path("kept.csv"), table);
    } else {
        const auto date = fs::last_write_time(table);
        content[0] = 'X';
        sweep.write("out/tables/noise.csv", content);
        fs::last_write_time(table, date);
    }
    for (const auto& attempt :
         {sweep.run(), sweep.run({"--fresh"}), run_meritsweep({"report", sweep.path("out")})}) {
        CHECK(attempt.exit_code == 1);
        CHECK_THAT(attempt.err, Contains(table + " has been changed"));
    }
    const auto without_it = sweep.run({"--fresh", "--set", "tables=summary"});
    CHECK(without_it.exit_code == 0);
    CHECK_THAT(without_it.err, Contains("so it stays"));
    CHECK(read_file(table) == content);
    CHECK(fs::is_symlink(table) == is_link);
}

TEST_CASE("a file that the user saves during the run costs neither that file nor the output") {
    const ProbeSweep sweep("set: {sleep_ms: 100}\nsweep: {x: {from: 1, to: 10, step: 1}}");
    const Words drafts{sweep.write("out/tables/summary.csv.part", "mine"),
                       sweep.write("out/figures/line.svg.part", "mine")};
    Process process(sweep.command(with_figure));
    REQUIRE(eventually([&] { return !sweep.events("stage").empty(); }));
    ::kill(process.id(), SIGSTOP);
    const Words late{sweep.write("out/tables/summary.csv", "mine"),
                     sweep.write("out/figures/line.svg", "mine")};
    ::kill(process.id(), SIGCONT);
    const auto run = process.wait();
    CHECK(run.exit_code == 0);
    CHECK_THAT(run.err, Contains("summary-new.csv") && Contains("line-new"));
    for (const auto& path : {drafts[0], drafts[1], late[0], late[1]}) CHECK(read_file(path) == "mine");
    CHECK(read_csv(sweep.path("out/tables/summary-new.csv")).size() == 10);
    CHECK_THAT(read_file(sweep.path("out/figures/line-new.svg")), Contains("<svg"));
}

TEST_CASE("a table of an earlier run is safe once a job reads it") {
    const ProbeSweep sweep("studies: {first: {sweep: {x: [1, 2]}}}");
    REQUIRE(sweep.run().exit_code == 0);
    const std::string table = read_file(sweep.path("out/first/summary.csv"));
    const auto read_it = [&] {
        sweep.write("system.yaml",
                    "units: units.csv\nload: {series: {file: out/first/summary.csv, column: "
                    "value}}\nbackstop: {price: 100}\n");
    };
    read_it();
    const auto onto_it = sweep.run({"--fresh"});
    CHECK(onto_it.exit_code == 1);
    CHECK_THAT(onto_it.err, Contains("summary.csv is an input of the job"));

    sweep.set_job("studies: {second: {sweep: {x: [1, 2]}}}");
    read_it();
    CHECK(sweep.run({"--fresh"}).exit_code == 0);
    CHECK(run_meritsweep({"report", sweep.path("out")}).exit_code == 0);
    CHECK(read_file(sweep.path("out/first/summary.csv")) == table);
}

TEST_CASE("a folder whose list has only names goes on, and keeps what is newer than the list") {
    const ProbeSweep sweep(job_with_rows);
    REQUIRE(sweep.run().exit_code == 0);
    const auto list = sweep.write(
        "out/.meritsweep-files", "report.html\nresults.db\nrun.json\ntables/noise.csv\ntables/summary.csv\n");
    const bool is_edited = GENERATE(false, true);
    if (is_edited) {
        fs::last_write_time(sweep.write("out/tables/noise.csv", "mine"),
                            fs::last_write_time(list) + std::chrono::seconds(1));
    }
    if (GENERATE(false, true)) sweep.set_job("set: {rows: 9}\nsweep: {x: [1, 2, 3, 4]}");
    REQUIRE(sweep.run().exit_code == 0);
    CHECK((files_in(sweep.path("out/tables")) == sweep.unbroken_tables()));
    REQUIRE(sweep.run({"--fresh"}).exit_code == 0);
    REQUIRE(fs::exists(sweep.path("out/previous-run")) == is_edited);
    if (is_edited) CHECK(files_in(sweep.path("out/previous-run/tables")).begin()->second == "mine");
}

TEST_CASE("while a changed job is unfinished, the old tables are kept but cannot pass for its own") {
    const ProbeSweep sweep(job_with_rows);
    REQUIRE(sweep.run().exit_code == 0);
    const auto tables = files_in(sweep.path("out/tables"));
    for (const char* title : {"one", "two"}) {
        sweep.set_job(job_without_end + "\ntitle: " + title);
        sweep.forget_events();
        Process process(sweep.command());
        REQUIRE(eventually([&] { return !sweep.events("stage").empty(); }));
        ::kill(process.id(), SIGTERM);
        CHECK_THAT(process.wait().err, Contains("previous-run"));
        CHECK_FALSE(fs::exists(sweep.path("out/tables")));
        REQUIRE(run_meritsweep({"report", sweep.path("out")}).exit_code == 0);
        CHECK((files_in(sweep.path("out/previous-run/tables")) == tables));
    }
    sweep.set_job("sweep: {x: [5]}");
    REQUIRE(sweep.run().exit_code == 0);
    CHECK_FALSE(fs::exists(sweep.path("out/previous-run")));
}

TEST_CASE("a damaged store costs no table, and only what was lost is computed again") {
    const ProbeSweep sweep("set: {rows: 20}\nsweep: {x: {from: 1, to: 4000, step: 1}}");
    REQUIRE(sweep.run().exit_code == 0);
    const auto tables = files_in(sweep.path("out/tables"));
    std::string damaged = read_file(sweep.path("out/results.db"));
    const std::string damage = GENERATE("cut short", "a hole", "no header");
    INFO(damage);
    if (damage == "cut short") damaged.resize(damaged.size() * 3 / 4);
    if (damage == "a hole") damaged.replace(damaged.size() * 3 / 4, 40000, 40000, '\0');
    if (damage == "no header") damaged.replace(0, 200, 200, 'x');
    sweep.write("out/results.db", damaged);
    sweep.forget_events();

    std::string said;
    if (GENERATE(false, true)) {
        const auto report = run_meritsweep({"report", sweep.path("out")});
        CHECK(report.exit_code == 1);
        CHECK_THAT(said = report.err, Contains("the tables stay") && Contains("meritsweep run"));
        CHECK((files_in(sweep.path("out/tables")) == tables));
    }
    const auto run = sweep.run();
    CHECK(run.exit_code == 0);
    CHECK_THAT(said + run.err, Contains("was damaged") && Contains("results.db.damaged"));
    CHECK(sweep.events().size() < 2000);
    CHECK((files_in(sweep.path("out/tables")) == tables));
    REQUIRE(sweep.run({"--fresh"}).exit_code == 0);
    CHECK((read_file(sweep.path("out/results.db.damaged")) == damaged));
}

TEST_CASE("two jobs of one file name do not share a default folder") {
    const ProbeSweep sweep(job_with_rows);
    const std::string head = "system: " + sweep.path("system.yaml") + "\nmodels: [probe]\nfigures: []\n";
    sweep.write("project/a/night.yaml", head + "sweep: {x: [1, 2]}");
    sweep.write("project/b/night.yaml", head + "sweep: {x: [3]}");
    REQUIRE(run_probe_in(sweep.path("project"), {"run", "a/night.yaml"}).exit_code == 0);
    fs::rename(sweep.path("project"), sweep.path("moved"));
    const std::string project = sweep.path("moved");
    if (GENERATE(false, true)) fs::remove(project + "/results/night/run.json");

    const auto before = dated_files(project + "/results");
    for (const Words& words :
         {Words{"run", "b/night.yaml"}, Words{"run", "b/night.yaml", "--fresh", "-n", "2"},
          Words{"submit", "b/night.yaml", "--dry-run"}}) {
        const auto refused = run_probe_in(project, words);
        CHECK(refused.exit_code == 1);
        CHECK_THAT(refused.err, Contains("another job") && Contains("a/night.yaml") && Contains("--out"));
    }
    CHECK((dated_files(project + "/results") == before));

    sweep.write("moved/a/night.yaml", head + "sweep: {x: [1, 2, 4]}");
    CHECK_THAT(run_probe_in(project, {"run", project + "/a/night.yaml"}).out, Contains("2 reused"));
    fs::rename(project + "/a", project + "/c");
    CHECK_THAT(run_probe_in(project, {"run", "c/night.yaml"}).out, Contains("3 reused"));
    CHECK(run_probe_in(project, {"run", "b/night.yaml", "--out", "results/night"}).exit_code == 0);
    CHECK(run_probe_in(project, {"run", "c/night.yaml"}).exit_code == 1);
}

TEST_CASE("running a finished sweep again rewrites only what is missing or asked for anew") {
    const Scratch project;
    REQUIRE(run_meritsweep({"init", project.path("m")}).exit_code == 0);
    const std::string out = project.path("out");
    const auto run = [&](const Words& options = {}, const std::string& job = "m/job.yaml") {
        Words words{"run", project.path(job), "--out",
                    out,   "--set",           "figures=[{name: line, x: firms, y: cournot_mean}]"};
        words.insert(words.end(), options.begin(), options.end());
        const auto finished = run_meritsweep(words);
        REQUIRE(finished.exit_code == 0);
        return finished.out.substr(finished.out.find('\n')) + finished.err;
    };
    const std::string printed = run();
    const auto before = dated_files(out);
    CHECK(run() == printed);
    run({"-n", "2"}, "m/../m/job.yaml");
    REQUIRE(run_meritsweep({"report", out}).exit_code == 0);
    CHECK(changed_files(before, out).empty());

    SECTION("a deleted output") {
        const std::string name = GENERATE("tables/pool.csv", "figures/line.svg", "report.html", "run.json");
        fs::remove(out + "/" + name);
        run();
        CHECK(changed_files(before, out) == Words{name});
    }
    SECTION("a new title") {
        run({"--set", "title=Another"});
        CHECK(changed_files(before, out) == Words{"report.html", "results.db", "run.json"});
    }
    SECTION("results deleted from the store") {
        query(out + "/results.db", "DELETE FROM evaluations WHERE id = 1");
        run();
        CHECK(query(out + "/results.db", "SELECT count(*) FROM evaluations") == Words{"45"});
    }
}

TEST_CASE("surrogate fit replaces only an earlier network and its plot") {
    const ProbeSweep sweep("sweep: {x: {from: 1, to: 40, step: 1}}");
    REQUIRE(sweep.run().exit_code == 0);
    const auto fit = [&](const std::string& out) {
        return run_meritsweep({"surrogate", "fit", sweep.path("out"), "--inputs", "x", "--outputs", "value",
                               "--epochs", "2", "--out", sweep.path(out)})
            .exit_code;
    };
    REQUIRE(fit("net.txt") == 0);
    CHECK(fit("net.txt") == 0);
    std::ofstream(sweep.path(GENERATE("net-fit.svg", "net-fit.gp", "net-fit.dat")), std::ios::app)
        << "# mine\n";
    fs::create_symlink(sweep.path("net.txt"), sweep.path("link.txt"));
    const auto before = dated_files(sweep.path(""));
    for (const char* out : {"out/results.db", "out/results.db-journal", "out/tables/summary.csv", "units.csv",
                            "link.txt", "net.txt"})
        CHECK(fit(out) == 2);
    CHECK(changed_files(before, sweep.path("")).empty());
}

TEST_CASE("init replaces neither a draft nor a link that leads nowhere") {
    const Scratch scratch;
    const std::string draft = scratch.write("a/job.yaml.part", "mine");
    CHECK(run_meritsweep({"init", scratch.path("a")}).exit_code == 0);
    CHECK(read_file(draft) == "mine");
    fs::create_symlink("nowhere", scratch.path("units.csv"));
    CHECK(run_meritsweep({"init", scratch.path("")}).exit_code == 2);
}

TEST_CASE("whichever block of a store is lost, a run gives the tables that it gave before") {
    // About every third point has no rows, which must not be confused with rows that are lost.
    const ProbeSweep sweep("set: {rows: 2}\nsweep: {x: {from: 1, to: 2200, step: 1}}");
    REQUIRE(sweep.run().exit_code == 0);
    const auto tables = files_in(sweep.path("out/tables"));
    const std::string sound = read_file(sweep.path("out/results.db"));
    for (std::size_t at = 0; at < sound.size(); at += 4096) {
        INFO("at " << at);
        fs::remove_all(sweep.path("hurt"));
        sweep.write("hurt/results.db", std::string(sound).replace(at, 4096, 4096, '\0'));
        const auto run = sweep.run({}, {}, "hurt");
        INFO(run.err);
        REQUIRE(run.exit_code == 0);
        REQUIRE((files_in(sweep.path("hurt/tables")) == tables));
    }
}

TEST_CASE("the tables outlast a damaged store's run that is stopped") {
    const ProbeSweep sweep("set: {rows: 20}\nsweep: {x: {from: 1, to: 2000, step: 1}}");
    REQUIRE(sweep.run().exit_code == 0);
    const auto tables = files_in(sweep.path("out/tables"));
    fs::resize_file(sweep.path("out/results.db"), fs::file_size(sweep.path("out/results.db")) * 3 / 4);
    sweep.forget_events();
    Process process(sweep.command({}, {"PROBE_HANGS=1-2000"}));
    REQUIRE(eventually([&] { return !sweep.events("stage").empty(); }));
    ::kill(process.id(), SIGTERM);
    REQUIRE(process.wait().exit_code == 75);
    REQUIRE(run_meritsweep({"report", sweep.path("out")}).exit_code == 0);
    CHECK((files_in(sweep.path("out/previous-run/tables")) == tables));
}

TEST_CASE("a file that a figure draws is an input") {
    const ProbeSweep sweep(job_with_rows);
    REQUIRE(sweep.run().exit_code == 0);
    for (const std::string y : {"123", "456"}) {
        sweep.write("printed.csv", "x,y\n1,2\n2," + y + "\n");
        REQUIRE(sweep.run({"--set", "figures=[{name: line, file: printed.csv, x: x, y: y}]"}).exit_code == 0);
        CHECK_THAT(read_file(sweep.path("out/figures/line.dat")), Contains(y));
    }
    CHECK(sweep
              .run({"--set", "tables=summary", "--set",
                    "figures=[{file: out/tables/noise.csv, x: x, y: draw}]"})
              .exit_code == 0);
    CHECK(fs::exists(sweep.path("out/tables/noise.csv")));
}

TEST_CASE("a picture stays for as long as its script and data do, with gnuplot or without") {
    const ProbeSweep sweep(job_with_rows);
    REQUIRE(sweep.run(with_figure).exit_code == 0);
    REQUIRE(run_meritsweep({"report", sweep.path("out"), "--format", "png"}).exit_code == 0);
    const auto figures = files_in(sweep.path("out/figures"));
    REQUIRE(figures.size() == 4);
    const Words no_gnuplot{"PATH=" + sweep.path("none")};
    sweep.set_job(job_with_rows + "\n# a comment");
    REQUIRE(sweep.run(with_figure, no_gnuplot).exit_code == 0);
    CHECK((files_in(sweep.path("out/figures")) == figures));

    sweep.set_job("sweep: {x: [1, 2, 5]}");
    REQUIRE(sweep.run(with_figure, no_gnuplot).exit_code == 0);
    CHECK(files_in(sweep.path("out/figures")).size() == 2);
}

TEST_CASE("two projects that link their results to one place keep them apart") {
    const ProbeSweep sweep(job_with_rows);
    fs::create_directory(sweep.path("scratch"));
    for (const std::string project : {"a", "b"}) {
        sweep.write(project + "/night.yaml", "system: ../system.yaml\nmodels: [probe]\nfigures: []\n");
        fs::create_directory_symlink("../scratch", sweep.path(project + "/results"));
        CHECK(run_probe_in(sweep.path(project), {"run", "night.yaml", "--fresh"}).exit_code ==
              (project == "a" ? 0 : 1));
    }
}

TEST_CASE("a folder that was copied without its hidden files goes on, and loses no edit") {
    const ProbeSweep sweep(job_with_rows);
    REQUIRE(sweep.run(with_figure).exit_code == 0);
    const auto tables = files_in(sweep.path("out/tables"));
    fs::remove(sweep.path("out/.meritsweep-files"));
    sweep.write("out/tables/noise.csv", "mine");
    REQUIRE(run_meritsweep({"report", sweep.path("out")}).exit_code == 0);
    CHECK((files_in(sweep.path("out/tables")) == tables));
    CHECK(read_file(sweep.path("out/previous-run/tables/noise.csv")) == "mine");
}
