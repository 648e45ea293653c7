#include <fmt/format.h>

#include <catch2/catch.hpp>
#include <filesystem>

#include "files.hpp"
#include "support/program.hpp"
#include "tabular/series/read_series.hpp"

using namespace meritsweep;
using namespace meritsweep::test;
using Catch::Contains;

namespace {

std::string repeated(const std::string& piece, std::size_t count) {
    std::string text;
    for (std::size_t i = 0; i < count; ++i) text += piece;
    return text;
}

/// What the program says when it refuses its input, with 500 MB and ten seconds of processor time.
std::string refusal_under_cap(const std::vector<std::string>& arguments) {
    auto command = meritsweep_command(arguments);
#ifndef __SANITIZE_ADDRESS__  // The address sanitizer reserves terabytes.
    command.insert(command.begin(), {"sh", "-c", "ulimit -v 500000 && ulimit -t 10 && exec \"$@\"", "sh"});
#endif
    const Finished finished = Process(command).wait();
    INFO(finished.err);
    CHECK(finished.exit_code == 2);
    CHECK(finished.out.empty());
    return finished.err;
}

std::string refusal_of_table(const std::string& bytes) {
    const Scratch scratch;
    return refusal_under_cap({"convert", scratch.write("table", bytes), "--column", "x"});
}

std::string refusal_of_job(const std::string& job, const std::string& units = "A,1,100,10,0\n") {
    const Scratch scratch;
    scratch.write("units.csv", "name,count,capacity_mw,cost_per_mwh,forced_outage_rate\n" + units);
    scratch.write("load.csv", "load_mw\n50\n");
    scratch.write("system.yaml", "units: units.csv\nload: {series: load.csv}\n");
    return refusal_under_cap(
        {"check", scratch.write("job.yaml", "system: system.yaml\nmodels: [adequacy]\n" + job)});
}

/// The archive, with its first part's unpacked size changed where its two directories give it.
std::string declaring_size(std::string archive, std::uint32_t size) {
    for (const std::size_t at : {std::size_t{22}, archive.find("PK\x01\x02") + 24}) {
        for (std::size_t byte = 0; byte < 4; ++byte)
            archive[at + byte] = static_cast<char>(size >> (8 * byte));
    }
    return archive;
}

}  // namespace

TEST_CASE("convert prints hourly means in UTC") {
    const Scratch scratch;
    const std::string file =
        scratch.write("prices.csv",
                      "Datum;Anfang;Gebiet;Preis\n"
                      "27.10.2019;02:00;Nord;1,5\n27.10.2019;02:30;Nord;2\n27.10.2019;02:00;=Süd;7\n"
                      "27.10.2019;02:00;Nord;-3\n27.10.2019;02:30;Nord;-4\n");
    const Finished north = run_meritsweep(
        {"convert", file, "--column", "Preis", "--where", "Gebiet=Nord", "--time-zone", "Europe/Berlin"});
    CHECK(north.exit_code == 0);
    CHECK(north.out == "time_utc,value\n2019-10-27T00:00Z,1.75\n2019-10-27T01:00Z,-3.5\n");
    CHECK(north.err.empty());

    const Finished both = run_meritsweep(
        {"convert", file, "--column", "Preis", "--by", "Gebiet", "--time-zone", "CET", "--fill", "previous"});
    CHECK(both.out == "time_utc,Nord,'=Süd\n2019-10-27T00:00Z,1.75,7\n2019-10-27T01:00Z,-3.5,7\n");
    CHECK_THAT(both.err, Contains("filled 2 hourly values"));

    CHECK_THAT(refusal_under_cap({"convert", file, "--column", "Preis"}),
               Contains("prices.csv:4:") && Contains("--where"));
    CHECK_THAT(refusal_of_table("time,x\n2022-01-01 01:00,1\n"), Contains("--time-zone"));
    CHECK_THAT(refusal_of_table("time,x\n03/04/2022 01:00,1\n"), Contains("--date-order"));
    CHECK_THAT(refusal_of_table("time,y\n2022-01-01 01:00,1\n"), Contains("no column \"x\""));
}

TEST_CASE("convert takes every key of a series, and says what it converts") {
    const Scratch scratch;
    const std::string file = scratch.write(
        "meter.csv", "time_utc,kw\n2024-01-01 00:00,5000\n2024-01-01 01:00,-999\n2024-01-01 02:00,7000\n");
    const std::string in_mw =
        "time_utc,value\n2024-01-01T00:00Z,5\n2024-01-01T01:00Z,6\n2024-01-01T02:00Z,7\n";
    const Finished plain = run_meritsweep({"convert", file, "--valid", "0..", "--fill", "interpolate"});
    CHECK(plain.out == in_mw);
    CHECK_THAT(plain.err, Contains("note:") && Contains("from kw to MW"));
    CHECK(run_meritsweep({"convert", file, "--column", "kw", "--scale", "0.001", "--dip-below", "0.5",
                          "--fill", "interpolate"})
              .out == in_mw);
    const std::string help = run_meritsweep({"convert", "--help"}).out;
    for (auto keys : {series_keys(), table_keys()}) {
        std::erase(keys, "file");
        for (auto& key : keys) {
            std::ranges::replace(key, '_', '-');
            CHECK_THAT(help, Contains("--" + key + " "));
        }
    }
}

TEST_CASE("tables over a limit are refused under a memory cap") {
    const Scratch scratch;
    const std::string sparse = scratch.write("large.csv", "hour,x\n");
    std::filesystem::resize_file(sparse, std::uintmax_t{3} << 30U);
    CHECK_THAT(refusal_under_cap({"convert", sparse, "--column", "x"}), Contains("512 MB"));
    CHECK_THAT(refusal_of_table("x" + std::string().append(20'000'000, ',')), Contains("16,384 columns"));
    CHECK_THAT(refusal_of_table("x" + repeated(",a", 16'000) + repeated("\n1,2", 10'000)),
               Contains("100,000,000 cells"));
    CHECK_THAT(refusal_of_table("time,x\n1900-01-01T01:00Z,1\n2200-01-01T01:00Z,1\n"),
               Contains("2,000,000 hours"));
}

TEST_CASE("workbooks that unpack to too much are refused under a memory cap") {
    const std::string small = zipped(workbook_parts({{"A", sheet_row({"x"})}}));
    CHECK_THAT(refusal_of_table(declaring_size(small, 3'000'000'000)), Contains("512 MB"));
    CHECK_THAT(refusal_of_table(declaring_size(small, 10)), Contains("larger than it says"));
    CHECK_THAT(refusal_of_table(zipped(workbook_parts({{"A", std::string().append(17'000'000, ' ')}}))),
               Contains("16 MB"));
    const std::string long_text = "<si><t>" + std::string(1'000'000, 'a') + "</t></si>";
    for (const char* row : {R"(<row><c t="s"><v>0</v></c></row>)", R"(<row><c r="XFD"><v>1</v></c></row>)"}) {
        CHECK_THAT(refusal_of_table(zipped(workbook_parts({{"A", repeated(row, 20'000)}}, long_text))),
                   Contains("four times"));
    }
}

TEST_CASE("jobs over a limit are refused under a memory cap") {
    std::string doubling = "x-0: &a0 [a, a]\n";
    for (int i = 1; i < 40; ++i) doubling += fmt::format("x-{0}: &a{0} [*a{1}, *a{1}]\n", i, i - 1);
    CHECK_THAT(refusal_of_job(doubling), Contains("250,000 values"));
    CHECK_THAT(
        refusal_of_job("x-a: &a " + std::string(1'000'000, 'a') + "\nx-b: [" + repeated("*a,", 5000) + "]"),
        Contains("64 MB"));
    CHECK_THAT(refusal_of_job("x-a: [" + repeated("1,", 2'000'000) + "]"), Contains("250,000 values"));
    CHECK_THAT(refusal_of_job("x-a: " + std::string(3'000'000, '[')), Contains("64 levels"));
    CHECK_THAT(refusal_of_job("x-a:\n" + repeated("- ", 1'000'000)), Contains("64 levels"));
    CHECK_THAT(refusal_of_job("#" + std::string(5'000'000, 'a')), Contains("4 MB"));
    CHECK_THAT(refusal_of_job("", "A,2000000000,100,10,0\n"), Contains("100,000"));
    CHECK_THAT(refusal_of_job("sweep: {load_scale: {from: 1, to: 2, step: 1e-12}}"), Contains("1,000,000"));
    const std::string axis = "{from: 0.5, to: 1, count: 10000}";
    CHECK_THAT(refusal_of_job(
                   fmt::format("sweep: {{load_scale: {0}, capacity_scale: {0}, outage_scale: {0}}}", axis)),
               Contains("1,000,000,000"));
}

TEST_CASE("convert picks rows by a column of a second table") {
    const Scratch folder;
    const std::string file = folder.write("nodes.csv",
                                          "time_utc,node,mw\n2024-01-01 00:00,a,5\n2024-01-01 "
                                          "00:00,b,60\n2024-01-01 01:00,a,7\n2024-01-01 01:00,b,80\n");
    const std::string areas = folder.write("areas.csv", "node,area\nb,South\na,North\n");
    CHECK(run_meritsweep({"convert", file, "--join", "node=" + areas, "--where", "area=South"}).out ==
          "time_utc,value\n2024-01-01T00:00Z,60\n2024-01-01T01:00Z,80\n");
    CHECK_THAT(run_meritsweep({"convert", file, "--join", areas}).err, Contains("COLUMN=FILE"));
}
