#include <fmt/format.h>

#include <catch2/catch.hpp>
#include <filesystem>

#include "support/program.hpp"

using namespace meritsweep::test;
using Catch::Contains;

TEST_CASE("the shipped job on two areas draws its figures from the reference's values") {
    const Scratch out;
    const Finished run =
        run_meritsweep({"run", source_path("jobs/two-areas.yaml"), "--out", out.path("out")});
    INFO(run.err);
    REQUIRE(run.exit_code == 0);
    CHECK_THAT(run.err, !Contains("in the figure"));
    CHECK_THAT(read_file(out.path("out/figures/tie-size.dat")), Contains("18.6225") && Contains("4.49774"));
    for (const char* name : {"tie-value", "month-and-hour", "events"})
        CHECK(std::filesystem::exists(out.path(fmt::format("out/figures/{}.dat", name))));
}

TEST_CASE("a job without figures draws its zones, and the heat map if that table is written") {
    const auto drawn = [](const std::string& keys, const std::string& figure) {
        const Scratch folder;
        const std::string job = fmt::format("system: \"{}\"\nmodels: [adequacy]\n{}\n",
                                            source_path("configs/ieee-rts-79/two-areas.yaml"), keys);
        REQUIRE(
            run_meritsweep({"run", folder.write("job.yaml", job), "--out", folder.path("out")}).exit_code ==
            0);
        const std::string path = folder.path("out/figures/" + figure + ".dat");
        return std::filesystem::exists(path) ? read_file(path) : "";
    };
    CHECK_THAT(drawn("set: {transmission: links}", "adequacy_zones"),
               Contains("4.49774") && Contains("527.49"));
    CHECK(drawn("set: {transmission: none}", "adequacy_zones").empty());
    CHECK(drawn("set: {transmission: links}\nfigures: []", "adequacy_zones").empty());
    CHECK_FALSE(drawn("tables: [summary, adequacy_month_hour]", "adequacy_month_hour").empty());
}
