#include <catch2/catch.hpp>
#include <filesystem>

#include "end_to_end/sweep_folder.hpp"
#include "results/database.hpp"
#include "results/folder_lock.hpp"

using namespace meritsweep::test;
using Catch::Contains;

namespace {

/// A small system, and a job of real models that a test changes between runs into one folder.
class Campaign : public Scratch {
public:
    Campaign() {
        set_capacity("100");
        write("load.csv", "hour,load_mw\n1,50\n2,60\n");
        write("system.yaml", "name: first\nunits: units.csv\nload: {series: load.csv}\n");
        write("job.yaml",
              "system: system.yaml\nmodels: [adequacy, production_cost]\nfigures: []\n"
              "sweep: {load_scale: [1, 2, 3]}\n");
    }

    void set_capacity(const std::string& mw) const {
        write("units.csv", "name,capacity_mw,cost_per_mwh,forced_outage_rate\nonly," + mw + ",10,0.1\n");
    }

    /// All that it prints.
    std::string run(const Words& settings = {}) const {
        Words words{"run", path("job.yaml"), "--out", path("out")};
        for (const auto& setting : settings) words.insert(words.end(), {"--set", setting});
        const Finished finished = run_meritsweep(words);
        INFO(finished.err);
        REQUIRE(finished.exit_code == 0);
        return finished.out + finished.err;
    }

    Finished prune() const { return run_meritsweep({"prune", path("out")}); }
    Words sql(const std::string& text) const { return query(path("out/results.db"), text); }
    std::string stored() const { return sql("SELECT count(*) FROM evaluations").at(0); }
};

}  // namespace

TEST_CASE("a comment and a new name recompute nothing, and the views show the name") {
    const Campaign campaign;
    campaign.run();
    campaign.write("system.yaml", "# Checked.\nload: {series: load.csv}\nunits: units.csv\nname: second\n");
    campaign.set_capacity("100.0");
    CHECK_THAT(campaign.run(), Contains("0 evaluations run, 6 reused") && !Contains("cannot be reused"));
    CHECK(campaign.sql("SELECT DISTINCT system FROM adequacy_summary") == Words{"second"});

    campaign.write("twin.yaml", "units: units.csv\nload: {series: load.csv}\n");
    campaign.write(
        "job.yaml",
        "models: [adequacy]\nfigures: []\nsweep: {system: [system.yaml, twin.yaml], load_scale: [2]}\n");
    CHECK_THAT(campaign.run(), Contains(": 0 evaluations run"));
    CHECK(campaign.sql("SELECT system FROM adequacy_summary WHERE load_scale = 2 ORDER BY 1") ==
          Words{"system.yaml", "twin.yaml"});
}

TEST_CASE("a run says which part of the system changed, once for each model") {
    const Campaign campaign;
    CHECK_THAT(campaign.run(), !Contains("cannot be reused"));
    campaign.set_capacity("120");
    const std::string said =
        campaign.run({"studies={a: {sweep: {load_scale: [1, 9]}}, b: {sweep: {load_scale: [1, 2]}}}"});
    CHECK(occurrences(said, "cannot be reused") == 2);
    CHECK_THAT(said, Contains("2 stored results of adequacy cannot be reused, because the system " +
                              campaign.path("system.yaml") +
                              " changed in its units (edited: " + campaign.path("units.csv") + ")."));

    campaign.set_capacity("100");
    CHECK_THAT(campaign.run(), Contains("6 reused") && !Contains("cannot be reused"));
    campaign.write("load.csv", "hour,load_mw\n1,50\n2,61\n");
    CHECK_THAT(campaign.run(), Contains("3 stored results of adequacy") && Contains("in its loads (") &&
                                   !Contains("units.csv"));
}

TEST_CASE("a run says what changed in a model, and reuses the other's results") {
    const auto [version, cause] = GENERATE(table<std::string, std::string>(
        {{"'code=0' || substr(version, 6)", "the model's code changed."},
         {"replace(version, 'shared_code=', 'shared_code=0')",
          "code that the model shares with others changed."},
         {"replace(version, 'Eigen=', 'Eigen=2.')", "Eigen was 2."},
         {"'0.1.0+2c8ce87cf31e'",
          "meritsweep 0.1.0+2c8ce87cf31e wrote the store, and keyed results in another way."}}));
    const Campaign campaign;
    campaign.run();
    campaign.sql("UPDATE contexts SET version = " + version + " WHERE model = 'adequacy'");
    CHECK_THAT(campaign.run(), Contains("3 stored results of adequacy cannot be reused, because " + cause) &&
                                   Contains("3 evaluations run, 3 reused"));
}

TEST_CASE("a run says that a table is new") {
    const ProbeSweep sweep("sweep: {x: [1, 2]}");
    REQUIRE(sweep.run({"--set", "tables=summary"}).exit_code == 0);
    CHECK_THAT(
        sweep.run().err,
        Contains("2 stored results of probe cannot be reused, because the table noise was not asked for"));
}

TEST_CASE("prune drops all that the last job does not use, and nothing else") {
    const Campaign campaign;
    campaign.run();
    campaign.sql("UPDATE contexts SET version = 'old' WHERE model = 'adequacy'");
    campaign.run({"load_scale={from: 1, to: 2, count: 500}"});
    campaign.set_capacity("120");
    campaign.run();
    const Words last{"models=adequacy", "load_scale=[2, 3, 4]"};
    campaign.run(last);
    const auto tables = files_in(campaign.path("out/tables"));
    const auto size = std::filesystem::file_size(campaign.path("out/results.db"));

    const std::string all = campaign.stored();
    CHECK_THAT(run_meritsweep({"prune", campaign.path("out"), "--dry-run"}).out,
               Contains("Would drop 500 results"));
    CHECK(campaign.stored() == all);

    const Finished pruned = campaign.prune();
    CHECK(pruned.exit_code == 0);
    CHECK_THAT(pruned.out, Contains("Dropped 3 results of adequacy, from another version") &&
                               Contains("500 results of adequacy, on another system") &&
                               Contains("1 result of adequacy, at points outside") &&
                               Contains("504 results of production_cost, a model that"));
    CHECK(campaign.stored() == "3");
    CHECK(campaign.sql("SELECT name FROM table_rows WHERE evaluation NOT IN (SELECT id FROM evaluations)")
              .empty());
    CHECK(std::filesystem::file_size(campaign.path("out/results.db")) < size / 2);
    CHECK_THAT(campaign.prune().out, Contains("nothing to drop"));

    std::filesystem::remove_all(campaign.path("out/tables"));
    REQUIRE(run_meritsweep({"report", campaign.path("out")}).exit_code == 0);
    CHECK((files_in(campaign.path("out/tables")) == tables));
    CHECK_THAT(campaign.run(last), Contains("0 evaluations run, 3 reused"));
    CHECK((files_in(campaign.path("out/tables")) == tables));
}

TEST_CASE("a sweep keeps its instruction set under another version of the program") {
    const Campaign campaign;
    campaign.run();
    campaign.sql(
        "UPDATE documents SET json = json_set(json, '$.version', 'old', '$.instruction_set', 'Z80') WHERE "
        "name = 'run'");
    CHECK_THAT(campaign.run({"load_scale=[1, 4]"}),
               Contains("the stored results used Z80") && Contains("2 reused"));
}

TEST_CASE("prune takes in the results that a query kept waiting") {
    const Campaign campaign;
    campaign.run();
    {
        meritsweep::Database reader(campaign.path("out/results.db"), false);
        reader.execute("BEGIN; SELECT count(*) FROM evaluations");
        campaign.set_capacity("120");
        CHECK_THAT(campaign.run({"load_scale=[1, 4]"}),
                   Contains("1 stored result of adequacy cannot be reused"));
    }
    CHECK_THAT(campaign.prune().out, Contains("3 results of adequacy, on another system"));
    CHECK(campaign.stored() == "4");
    CHECK_THAT(campaign.run({"load_scale=[1, 4]"}), Contains("4 reused"));
}

TEST_CASE("prune keeps sampled and failed points") {
    const ProbeSweep sweep("sample: {design: sobol, count: 16, parameters: {x: {uniform: [1, 9]}}}");
    REQUIRE(sweep.run({}, {"PROBE_FAILS=3-5"}).exit_code == 3);
    CHECK_THAT(run_meritsweep({"prune", sweep.path("out")}).out,
               Contains("nothing to drop") && Contains("uses 16 stored"));
}

TEST_CASE("prune changes nothing beside a live run, or without room") {
    const Campaign campaign;
    campaign.run({"load_scale={from: 1, to: 2, count: 500}"});
    campaign.run();
    const std::string all = campaign.stored();
    {
        const meritsweep::FolderLock run(campaign.path("out"), meritsweep::FolderLock::Purpose::run);
        const Finished refused = campaign.prune();
        CHECK(refused.exit_code == 1);
        CHECK_THAT(refused.err, Contains("in use by a run"));
    }
    const Finished cramped = Process({"sh", "-c", R"(ulimit -f 40; exec "$0" prune "$1")",
                                      build_path("meritsweep"), campaign.path("out")})
                                 .wait();
    CHECK(cramped.exit_code == 1);
    CHECK_THAT(cramped.err, Contains("make room"));
    CHECK(campaign.stored() == all);
    CHECK(campaign.sql("PRAGMA integrity_check") == Words{"ok"});
    CHECK(campaign.prune().exit_code == 0);
    CHECK(campaign.stored() == "6");
    CHECK(run_meritsweep({"prune", campaign.path(".")}).exit_code == 2);
}

TEST_CASE("a released store gives its tables after prune") {
    for (const auto& format : std::filesystem::directory_iterator(source_path("tests/end_to_end/stores"))) {
        const Scratch scratch;
        meritsweep::Database(scratch.path("results.db"), true)
            .execute(read_file(format.path() / "results.sql"));
        REQUIRE(run_meritsweep({"prune", scratch.path(".")}).exit_code == 0);
        REQUIRE(run_meritsweep({"report", scratch.path(".")}).exit_code == 0);
        CHECK(files_in(scratch.path("tables")) == files_in(format.path() / "tables"));
    }
}

TEST_CASE("more units than oligopoly can hold are refused before the sweep") {
    const Campaign campaign;
    std::string load = "hour,load_mw\n";
    for (int hour = 1; hour <= 5000; ++hour) load += std::to_string(hour) + ",50\n";
    campaign.write("load.csv", load);
    campaign.write("units.csv", "name,count,capacity_mw,cost_per_mwh,forced_outage_rate\nu,500,1,10,0.1\n");
    const auto check = [&](const std::string& splits) {
        const auto job = campaign.write(
            "job.yaml", "system: system.yaml\nmodels: [oligopoly]\nsweep:\n  unit_split: " + splits);
        return run_meritsweep({"check", job, "--no-estimate"});
    };
    CHECK(check("[1, 50]").exit_code == 0);
    const Finished split = check("[1, 51]");
    CHECK(split.exit_code == 2);
    CHECK_THAT(split.err,
               Contains("job.yaml:4: unit_split is 51, which gives 25,500 units") && Contains("50 or less"));
}
