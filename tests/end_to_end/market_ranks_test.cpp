#include <catch2/catch.hpp>

#include "end_to_end/sweep_folder.hpp"

using namespace meritsweep::test;

TEST_CASE("the tables of zonal and two_settlement are the same bytes on 1 and 3 ranks") {
    const auto [system, keys] = GENERATE(table<std::string, std::string>(
        {{"three-zones",
          "models: [zonal]\nsweep: {bid_spread: [0, 0.3], link_scale: [0.5, 1, 2], adjustment_slope: [0, "
          "6]}"},
         {"three-bus",
          "models: [two_settlement]\nset: {hours: 15-22, days: 1, scenarios: 3, price_samples: 3}\n"
          "sweep: {seed: [1, 2, 3], strategy: [percentile, cvar], beta: [0.25, 0.75]}"}}));
    CAPTURE(system);
    const Scratch scratch;
    const auto job =
        scratch.write("job.yaml", "system: " + source_path("configs/" + system + "/system.yaml") +
                                      "\nfigures: []\n" + keys);
    for (const std::string ranks : {"1", "3"}) {
        const auto run = run_meritsweep({"run", job, "--out", scratch.path(ranks), "-n", ranks});
        INFO(run.err);
        REQUIRE(run.exit_code == 0);
    }
    CHECK(read_csv(scratch.path("3/tables/summary.csv")).size() == 12);
    CHECK((files_in(scratch.path("1/tables")) == files_in(scratch.path("3/tables"))));
}
