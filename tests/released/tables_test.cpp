// tables/JOB/ holds a dozen rows of each table that jobs/JOB.yaml wrote in release 0b77fd8, by row number and
// always with the last. Columns that only repeat outside data are left out. Results that docs/upgrading.md
// lists as corrected stand here as corrected.
#include <catch2/catch.hpp>

#include <algorithm>
#include <filesystem>
#include <map>

#include "core/text.hpp"
#include "support/program.hpp"

using namespace meritsweep;

namespace {

namespace fs = std::filesystem;

std::vector<std::string> header_of(const std::string& path) {
    const std::string text = test::read_file(path);
    return split(text.substr(0, text.find('\n')), ',');
}

void compare_with_release(const fs::path& released, const fs::path& written) {
    INFO(written);
    const auto expected = test::read_csv(released);
    const auto found = test::read_csv(written);
    const std::size_t rows = std::stoul(expected.back().at("row"));
    REQUIRE(found.size() >= rows);
    // A sample's tables have rows for each result, and so end with those of results that are newer.
    for (std::size_t i = rows; i < found.size(); ++i) {
        REQUIRE(found[i].contains("output"));
        REQUIRE(std::ranges::count(header_of(released.parent_path() / "summary.csv"),
                                   found[i].at("output")) == 0);
    }

    const auto old_names = header_of(released);
    auto names = header_of(written);
    std::erase_if(names, [&](const std::string& name) { return std::ranges::count(old_names, name) == 0; });
    REQUIRE(names == std::vector(old_names.begin() + 1, old_names.end()));

    for (const std::string& name : names) {
        double largest = 0;
        for (const auto& row : expected)
            largest = std::max(largest, std::abs(parse_number(row.at(name)).value_or(0)));
        for (const auto& row : expected) {
            INFO(name << " in row " << row.at("row"));
            const std::string& cell = found[std::stoul(row.at("row")) - 1].at(name);
            const auto number = parse_number(row.at(name));
            // Another instruction set moves the last digits, and the solver's own record with them.
            if (name == "residual" || name == "iterations") continue;
            if (!number || cell.empty()) {
                CHECK(cell == row.at(name));
            } else {
                CHECK(std::stod(cell) == Approx(*number).epsilon(1e-9).margin(1e-12 * largest));
            }
        }
    }
}

}  // namespace

TEST_CASE("every shipped job still gives the tables that it gave when released") {
    const std::map<std::string, std::string> outside_data{{"ercot-2022", "ercot-2022"},
                                                          {"europe-2019", "europe"},
                                                          {"load-fit", "load-temperature"},
                                                          {"wind-risk", "rts-gmlc"}};
    for (const auto& folder : fs::directory_iterator(test::source_path("tests/released/tables"))) {
        const std::string job = folder.path().filename();
        DYNAMIC_SECTION(job) {
            if (outside_data.contains(job) && !test::data_path(outside_data.at(job))) return;
            const test::Scratch out;
            const auto run = test::run_meritsweep(
                {"run", test::source_path("jobs/" + job + ".yaml"), "--out", out.path("out"), "-n", "2"});
            INFO(run.err);
            REQUIRE(run.exit_code == 0);
            CHECK_THAT(run.err, !Catch::Contains("in the figure"));  // No figure's setting is idle.
            for (const auto& file : fs::recursive_directory_iterator(folder)) {
                if (file.is_directory()) continue;
                compare_with_release(file, out.path("out") / fs::relative(file, folder));
            }
        }
    }
}
