#include "results/part_file.hpp"

#include <catch2/catch.hpp>
#include <filesystem>
#include <fstream>

#include "support/paths.hpp"

namespace {

using meritsweep::PartFile;

void save_three_parts(const std::string& path) {
    PartFile file(path);
    for (const std::uint64_t part : {2U, 0U, 1U}) file.add("sum", part, 1.5, std::string(part, '\0'));
    file.save();
}

}  // namespace

TEST_CASE("parts are read in their order, saved or not, and each is kept once") {
    const meritsweep::test::Scratch folder;
    const std::string path = folder.path("parts/file");
    save_three_parts(path);
    PartFile file(path);
    file.add("sum", 1, 100, "again");
    file.add("sum", 3, 0.5, "new");
    file.add("other", PartFile::answer, 0, "42");
    CHECK(file.read("sum", 0, 4) == std::vector<std::string>{"", {'\0'}, {'\0', '\0'}, "new"});
    CHECK(file.seconds("sum") == 5);
    CHECK(file.count_parts() == 4);
    CHECK(file.answered_sums() == std::vector<std::string>{"other"});
    meritsweep::remove_part_file(path);
    CHECK_FALSE(std::filesystem::exists(folder.path("parts")));
    CHECK_THROWS_WITH(file.read("sum", 0, 1), Catch::Contains("removed during the run"));
}

TEST_CASE(
    "wherever a part file is cut or overwritten, what is before stays and the rest can be added again") {
    const meritsweep::test::Scratch folder;
    const std::string path = folder.path("file");
    const bool is_cut = GENERATE(false, true);
    save_three_parts(path);
    const std::string whole = meritsweep::test::read_file(path);
    std::uint64_t kept = 0;
    for (std::size_t place = 0; place < whole.size(); ++place) {
        INFO("byte " << place);
        std::string damaged = whole.substr(0, is_cut ? place : whole.size());
        if (!is_cut) damaged[place] = static_cast<char>(~damaged[place]);
        std::ofstream(path, std::ios::binary) << damaged;
        const std::uint64_t found = PartFile(path).count_parts();
        REQUIRE(found >= std::exchange(kept, found));
        save_three_parts(path);
        REQUIRE(meritsweep::test::read_file(path) == whole);
    }
    CHECK(kept == 2);
}
