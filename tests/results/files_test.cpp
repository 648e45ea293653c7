#include <catch2/catch.hpp>
#include <filesystem>

#include "numerics/random.hpp"
#include "results/csv.hpp"
#include "results/kept_rows.hpp"
#include "support/paths.hpp"
#include "support/program.hpp"
#include "support/tables.hpp"

using namespace meritsweep;

TEST_CASE("random text comes back from a CSV table as it was, and no cell starts like a formula") {
    const test::Scratch scratch;
    OutputFolder folder(scratch.path("out"));
    std::vector<std::vector<Value>> rows;
    Random random(5);
    const std::string_view letters = "a1 ,;\"'\n\r\t=+-@";
    std::vector<std::string> written;
    for (int cell = 0; cell < 4000; ++cell) {
        std::string& text = written.emplace_back();
        for (std::uint64_t length = random.index(6); length > 0; --length)
            text += letters[random.index(letters.size())];
        std::string csv;
        append_csv_text(csv, text);
        REQUIRE(csv.find_first_of("=+-@\t\r") != (csv.starts_with('"') ? 1U : 0U));
        if (cell % 2 == 1) rows.push_back({written[written.size() - 2], text});
    }
    StudyOutcome outcome;
    test::put_table({"names", "", {{"a"}, {"b"}}}, rows, {}, folder, outcome);
    std::vector<std::string> read;
    for (const auto& row : test::read_csv(folder.path(outcome.tables[0].file)))
        read.insert(read.end(), {row.at("a"), row.at("b")});
    REQUIRE(read == written);

    read.clear();
    const RowReader next = outcome.tables[0].source();
    for (Row row; next(row);) read.insert(read.end(), {std::string(row.text(0)), std::string(row.text(1))});
    REQUIRE(read == written);
}

TEST_CASE("a file that is not committed leaves the old one as it was") {
    const test::Scratch scratch;
    const std::string path = scratch.write("table.csv", "old");
    AtomicFile(path).write(std::string(3'000'000, 'x'));
    CHECK(test::read_file(path) == "old");
    CHECK_FALSE(std::filesystem::exists(AtomicFile::draft_path(path)));
}

TEST_CASE("the list of written files cannot lead out of the output folder") {
    const test::Scratch scratch;
    const std::string outside = scratch.write("outside.txt", "kept");
    scratch.write("out/.meritsweep-files", "../outside.txt\n" + outside + "\n");
    OutputFolder folder(scratch.path("out"));
    folder.remove_unclaimed();
    CHECK(test::read_file(outside) == "kept");
    CHECK_THROWS(folder.claim("a/../../b"));
}

TEST_CASE("rows are kept for later passes, in memory and beyond it, and leave no file") {
    const test::Scratch folder;
    const int count = GENERATE(0, 3, 100000);
    std::string json = "[]";
    for (int i = 0; i < count; ++i) append_row(json, {i + 0.25, "a],\"[" + std::to_string(i), {}});
    int passes = 0;
    const RowSource source = kept_rows(
        [&] {
            ++passes;
            return rows_in(json)();
        },
        folder.path(""));
    Row row;
    source()(row);  // An unfinished pass keeps nothing.
    for (int pass = 0; pass < 3; ++pass) {
        std::string again = "[]";
        for (const RowReader next = source(); next(row);) append_row(again, row.values());
        CHECK((again == json));
    }
    CHECK(passes == (count == 0 ? 1 : 2));
    CHECK(std::filesystem::is_empty(folder.path("")));
}
