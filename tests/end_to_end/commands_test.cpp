#include <catch2/catch.hpp>
#include <filesystem>

#include "end_to_end/sweep_folder.hpp"

using namespace meritsweep::test;
using Catch::Contains;

namespace {

/// The starter system, in `m/`, and a job beside it whose own keys begin on line 3.
struct Starter : Scratch {
    Starter() { REQUIRE(run_meritsweep({"init", path("m")}).exit_code == 0); }

    Finished run(const std::string& keys, const Words& options = {}) const {
        Words words{
            "run",
            write("m/j.yaml", "system: system.yaml\nmodels: [oligopoly, adequacy, pool]\n" + keys + "\n"),
            "--out",
            path("out"),
            "--set",
            "figures=[]"};
        words.insert(words.end(), options.begin(), options.end());
        return run_meritsweep(words);
    }

    Words column(const std::string& name, const std::string& table = "tables/summary.csv") const {
        Words cells;
        for (const auto& row : read_csv(path("out/" + table))) cells.push_back(row.at(name));
        return cells;
    }

    void expect_refusal(const Finished& attempt, const std::string& place, const std::string& cause) const {
        CHECK(attempt.exit_code == 2);
        CHECK_THAT(attempt.err, Contains(place) && Contains(cause));
        CHECK(occurrences(attempt.err, "\n") == 1);
        CHECK_FALSE(std::filesystem::exists(path("out")));
    }
};

}  // namespace

TEST_CASE("init gives a job that checks and runs, and overwrites nothing") {
    const Starter starter;
    const auto checked = run_meritsweep({"check", starter.path("m/job.yaml")});
    CHECK(checked.exit_code == 0);
    CHECK_THAT(checked.out, Contains("20 points, 45 distinct evaluations") && Contains("2,100 MW") &&
                                Contains("Estimated time"));
    const auto run = run_meritsweep({"run", starter.path("m/job.yaml"), "--out", starter.path("out")});
    CHECK(run.exit_code == 0);
    CHECK_THAT(run.out, Contains("cournot_mean") && Contains("report.html"));
    CHECK(starter.column("status") == Words(20, "ok"));
    CHECK(run_meritsweep({"init", starter.path("m")}).exit_code == 2);
}

TEST_CASE("a mistake in a job gives exit 2, one message with its line and cause, and no output") {
    const Starter starter;
    const std::vector<std::array<const char*, 3>> mistakes{
        {"swep: {firms: [3]}", "j.yaml:3:", "Did you mean sweep?"},
        {"set:\n  frims: 3", "j.yaml:4:", "Did you mean firms?"},
        {"set:\n  firms: 3\n  firms: 4", "j.yaml:5:", "repeated"},
        {"set:\n  pdfcr: 80", "j.yaml:4:", "Did you mean 0.8?"},
        {"set:\n  demand_slope: 200", "j.yaml:4:", "Did you mean -200?"},
        {"set:\n  firms: 2.5", "j.yaml:4:", "whole number"},
        {"set:\n  firms:", "j.yaml:4:", "empty"},
        {"set:\n  beta: .nan", "j.yaml:4:", "must be a number"},
        {"set:\n  firms: [3, 4]", "j.yaml:4:", "move it under sweep"},
        {"set:\n  method: edgewort", "j.yaml:4:", "Did you mean edgeworth?"},
        {"set:\n  windows: [\"20-25\"]", "j.yaml:4:", "last hour is 24"},
        {"set:\n  cost_scale.gass: 2", "j.yaml:4:", "Did you mean gas?"},
        {"sweep:\n  firms: []", "j.yaml:4:", "empty list"},
        {"sweep:\n  beta:\n    - 0.5\n    - 1", "j.yaml:6:", "below 1"},
        {"sweep:\n  beta: {from: 0, to: 0.5, step: 0}", "j.yaml:4:", "step of beta is 0"},
        {"sweep:\n  beta: {from: 0.5, to: 0, step: 0.1}", "j.yaml:4:", "Did you mean -0.1?"},
        {"sweep:\n  beta: {from: 0, to: 0.5}", "j.yaml:4:", "step or count"},
        {"sweep:\n  beta: {from: 0, to: 0.5, step: 1e-12}", "j.yaml:4:", "1,000,000"},
        {"sweep:\n  firms: [3, 3]", "j.yaml:4:", "twice"},
        {"sweep:\n  windows: [\"1-2\"]", "j.yaml:4:", "cannot be swept"},
        {"sweep:\n  outage_scale: [1, 50]", "j.yaml:4:", "past 1"},
        {"sweep:\n  hours: [1-24, 1-30]", "j.yaml:4:", "last hour is 24"},
        {"set: {firms: 3}\nsweep:\n  firms: [4]", "j.yaml:5:", "both set and swept"},
        {"sweep: {beta: &r {from: 0.1, to: 0.9, count: 2000}, pdfcr: *r, elasticity: *r}",
         "j.yaml:3:", "1,000,000,000"},
        {"sample: {design: sobol, count: 16, parameters: {hours: {values: [1-24, 1-99]}}}",
         "j.yaml:3:", "last hour is 24"},
        {"studies:\n  a:\n    models: [production_cost, adequacy]\n    sample: {design: sobol, count: 4, "
         "parameters: {method: {values: [derated, exact]}}}",
         "j.yaml:6:", "derated"},
        {"tables: [sumary]", "j.yaml:3:", "Did you mean summary?"},
        {"tables: [zonal_price]", "j.yaml:3:", "needs zonal"},
        {"studies:\n  ../outside: {}", "j.yaml:4:", "folder"},
        {"studies:\n  a/../../b: {}", "j.yaml:4:", "slash"},
        {"studies:\n  figures: {}", "j.yaml:4:", "itself writes"},
        {"studies:\n  a: {system: gone.yaml}", "j.yaml:4:", "No such file"},
        {"studies:\n  a: {system: \"${MERITSWEEP_UNSET}/s.yaml\"}", "j.yaml:4:", "MERITSWEEP_UNSET"}};
    for (const auto& [keys, place, cause] : mistakes) {
        INFO(keys);
        starter.expect_refusal(starter.run(keys), place, cause);
    }
    starter.expect_refusal(starter.run("", {"--set", "firms=0"}), "--set:", "from 1");
    starter.expect_refusal(starter.run("", {"--set", "firms"}), "--set:", "KEY=VALUE");
    starter.expect_refusal(starter.run("", {"-n", "0"}), "--ranks", "from 1");
    starter.expect_refusal(run_meritsweep({"rnu"}), "rnu", "Did you mean run?");
    starter.expect_refusal(run_meritsweep({"status", starter.path("m")}), "/m:", "results.db");
}

TEST_CASE("a mistake in a system's files is reported from there") {
    const Starter starter;
    SECTION("a bad cell") {
        starter.write("m/units.csv",
                      "name,capacity_mw,cost_per_mwh,forced_outage_rate\na,100,5,0\nb,1OO,7,0\n");
        starter.expect_refusal(starter.run(""), "units.csv:3:", "1OO");
    }
    SECTION("a correlation matrix that is not one") {
        starter.write("m/load.csv", "hour,mean_mw,sd_mw\n1,900,9\n2,900,9\n3,900,9\n");
        starter.write("m/r.csv", "hour,1,2,3\n1,1,0.9,-0.9\n2,0.9,1,0.9\n3,-0.9,0.9,1\n");
        starter.write("m/system.yaml", "units: units.csv\nload: {profile: load.csv, correlation: r.csv}\n");
        starter.expect_refusal(starter.run(""), "r.csv:", "definite");
    }
}

TEST_CASE("ranges give the decimals that a user would type") {
    const Starter starter;
    REQUIRE(starter.run("sweep: {pdfcr: {from: 0.6, to: 1.0, step: 0.1}}").exit_code == 0);
    CHECK(starter.column("pdfcr") == Words{"0.6", "0.7", "0.8", "0.9", "1"});
    REQUIRE(starter.run("sweep: {beta: {from: 0.3, to: 0, step: -0.1}}").exit_code == 0);
    CHECK(starter.column("beta") == Words{"0.3", "0.2", "0.1", "0"});
    REQUIRE(starter.run("sweep: {firms: {from: 010, to: 16, count: 3}}").exit_code == 0);
    CHECK(starter.column("firms") == Words{"10", "13", "16"});
}

TEST_CASE("studies inherit from the top level, and --set reaches them all") {
    const Starter starter;
    const std::string keys =
        "tables: [pool, adequacy]\nset: {elasticity: 0.5}\nsweep: {firms: [4, 8]}\nstudies:\n  same:\n  "
        "\"it's <b>\": {set: {firms: 5, "
        "hhi: 0.1}, models: pool}";
    REQUIRE(starter.run(keys).exit_code == 0);
    CHECK(starter.column("firms", "same/summary.csv") == Words{"4", "8"});
    CHECK(starter.column("lerner", "it's <b>/pool.csv") == Words{"0.2"});
    REQUIRE(starter.run(keys, {"--set", "firms=3", "--set", "elasticity=[0.4, 0.8]"}).exit_code == 0);
    CHECK(starter.column("firms", "same/summary.csv") == Words{"3", "3"});
    CHECK(starter.column("lerner", "it's <b>/pool.csv") == Words{"0.25", "0.125"});
}

TEST_CASE("a number that overflows makes a failed point, not a cell") {
    const Starter starter;
    CHECK(starter.run("sweep: {demand_slope: [-20, -1e-320]}").exit_code == 3);
    CHECK(starter.column("status") == Words{"ok", "failed"});
    CHECK(starter.column("cournot_mean")[1].empty());
}

TEST_CASE("users' names stay text in spreadsheets and SQL, and the views agree with the tables") {
    const Starter starter;
    starter.write("m/system.yaml",
                  "name: \"x'); DROP TABLE notes; --\"\nunits: units.csv\n"
                  "loads: {'=1+1': {profile: load.csv}, 'a,\"b\"': {profile: load.csv, scale: 1.2}}\n");
    REQUIRE(starter.run("sweep: {load_case: ['=1+1', 'a,\"b\"']}").exit_code == 0);
    CHECK_THAT(read_file(starter.path("out/tables/adequacy.csv")),
               Contains("\n'=1+1,") && Contains("\n\"a,\"\"b\"\"\","));
    CHECK(starter.column("load_case") == Words{"=1+1", "a,\"b\""});
    const std::string store = starter.path("out/results.db");
    CHECK(query(store, "SELECT DISTINCT system FROM adequacy") == Words{"x'); DROP TABLE notes; --"});
    const auto lole = query(store, "SELECT lole_h FROM adequacy WHERE load_case = '=1+1' AND load_scale = 1");
    CHECK(std::stod(lole.at(0)) == Approx(std::stod(starter.column("lole_h")[0])).epsilon(1e-13));
    CHECK(query(store, "SELECT count(*) FROM hourly_price") == Words{"144"});
}

TEST_CASE("report writes the same tables again from the store alone") {
    const Starter starter;
    REQUIRE(starter.run("sweep: {firms: [4, 8], cost_scale.gas: [1, 2]}").exit_code == 0);
    const auto tables = files_in(starter.path("out/tables"));
    std::filesystem::remove_all(starter.path("m"));
    std::filesystem::remove_all(starter.path("out/tables"));
    REQUIRE(run_meritsweep({"report", starter.path("out")}).exit_code == 0);
    CHECK((files_in(starter.path("out/tables")) == tables));
}

TEST_CASE("submit prints a script in which users' words stay words") {
    const Starter starter;
    const std::string odd = starter.path("it's $(touch made) `x`");
    const auto script =
        run_meritsweep({"submit", starter.path("m/job.yaml"), "--dry-run", "--out", odd, "--nodes", "2",
                        "--tasks", "8", "--time", "1-12", "-p", "long", "-A", "grid lab", "--sbatch=--mem=4G",
                        "--sbatch=--qos low", "--restarts", "3"});
    REQUIRE(script.exit_code == 0);
    for (const char* line : {"--nodes=2", "--ntasks=8", "--time=1-12", "--partition=long",
                             "--account=\"grid lab\"", "--mem=4G", "--qos=\"low\"", "--signal=B:USR1@90"}) {
        CHECK_THAT(script.out, Contains(std::string("#SBATCH ") + line + "\n"));
    }
    CHECK(Process({"bash", starter.write("job.sbatch", script.out)}).wait().exit_code == 0);
    CHECK(std::filesystem::exists(odd + "/tables/summary.csv"));
    CHECK_THAT(script.out, !Contains("--exclusive"));
    CHECK_THAT(run_meritsweep({"submit", starter.path("m/job.yaml"), "--dry-run", "-N", "2"}).out,
               Contains("#SBATCH --exclusive"));
    CHECK(run_meritsweep({"submit", starter.path("m/job.yaml"), "--dry-run", "-p", "a\nreboot"}).exit_code ==
          2);
    CHECK(run_meritsweep({"submit", starter.path("m/job.yaml"), "--dry-run", "--time", "soon"}).exit_code ==
          2);
}

TEST_CASE("a terminal gets a progress bar, also through -n") {
    const std::string ranks = GENERATE("1", "2");
    const ProbeSweep sweep("set: {sleep_ms: 10}\nsweep: {x: {from: 1, to: 100, step: 1}}");
    std::string line;
    for (const auto& word : sweep.command({"-n", ranks}, {"TERM=xterm"})) line += "'" + word + "' ";
    CHECK_THAT(Process({"script", "-qec", line, "/dev/null"}).wait().out,
               Contains("\r[#") && Contains("of 100 evaluations"));
    CHECK_THAT(sweep.run({"-n", ranks, "--fresh"}).err, !Contains("\r"));
}

TEST_CASE("describe and the reference page come from the declarations") {
    CHECK_THAT(run_meritsweep({"describe"}).out, Contains("oligopoly") && Contains("hourly_price"));
    CHECK_THAT(run_meritsweep({"describe", "pool"}).out, Contains("elasticity") && Contains("lole_selected"));
    CHECK(run_meritsweep({"describe", "pol"}).exit_code == 2);
    CHECK_THAT(run_meritsweep({"--version"}).out, Catch::Matches("meritsweep [0-9.]+\\+[0-9a-f]{12}\n"));
    INFO("run: build/meritsweep describe --as markdown > docs/reference.md");
    CHECK((run_meritsweep({"describe", "--as", "markdown"}).out ==
           read_file(source_path("docs/reference.md"))));
}

TEST_CASE("a run does not overwrite a report that is not its own") {
    const Starter starter;
    const auto own = starter.write("out/report.html", "mine");
    CHECK(starter.run("set:", {"--set", "firms=4", "--fresh"}).exit_code == 1);
    CHECK(read_file(own) == "mine");
}

TEST_CASE("a swept parameter that is also a table's column stands once, and first") {
    const Starter starter;
    REQUIRE(starter.run("set: {elasticity: 0.5}\nsweep: {hhi: [0.125]}").exit_code == 0);
    CHECK_THAT(read_file(starter.path("out/tables/pool.csv")),
               Catch::StartsWith("hhi,status,lerner,") && Contains("\n0.125,ok,0.25,"));
}
