#include <Cbc_C_Interface.h>
#include <Clp_C_Interface.h>

#include <catch2/catch.hpp>
#include <filesystem>

#include "core/text.hpp"
#include "end_to_end/sweep_folder.hpp"
#include "run/load_job.hpp"

using namespace meritsweep::test;

namespace {

/// A copy of src/, and what the build makes of it.
class CopiedSources : public Scratch {
public:
    CopiedSources() {
        std::filesystem::copy(source_path("src"), path("src"), std::filesystem::copy_options::recursive);
    }

    Finished digest() const {
        return Process({"cmake", "-DVERSION=1", "-DSOURCE=" + path("src"), "-DBATCH_SCRIPT=/dev/null",
                        "-DOUTPUT=" + path("version.cpp"), "-P", source_path("cmake/built_in.cmake")})
            .wait();
    }

    /// The models whose digests change as a line is added to the file, after "1" if the program's does.
    Words changed_by(const std::string& file, const std::string& line = "// changed") const {
        REQUIRE(digest().exit_code == 0);
        const std::string before = read_file(path("version.cpp"));
        write("src/" + file, read_file(path("src/" + file)) + line + "\n");
        REQUIRE(digest().exit_code == 0);
        Words changed;
        for (const auto& entry : meritsweep::split(read_file(path("version.cpp")), '\n')) {
            if (before.find(entry) == std::string::npos)
                changed.push_back(meritsweep::split(entry, '"').at(1));
        }
        return changed;
    }
};

}  // namespace

TEST_CASE("a model's version follows the code that it uses, and no other") {
    const CopiedSources sources;
    CHECK(sources.changed_by("report/report.cpp").empty());
    for (const char* file :
         {"formats/units.cpp", "tabular/inputs.cpp", "models/catalogue.cpp", "sweep/messages.cpp"})
        CHECK(sources.changed_by(file) == Words{"1"});
    CHECK(sources.changed_by("models/pool/firms.cpp") == Words{"1", "pool"});
    CHECK(sources.changed_by("numerics/linear/ties.cpp") == Words{"1", "two_settlement"});
    CHECK(sources.changed_by("numerics/interior_point/solve.cpp") == Words{"1", "market_power", "zonal"});
    for (const char* file : {"scenario/fleet.cpp", "system/digest.cpp", "numerics/random.cpp",
                             "core/table.cpp", "plan/projection.cpp", "sweep/evaluator.cpp"})
        CHECK(sources.changed_by(file).size() == 1 + meritsweep::catalogue().models().size());

    sources.changed_by("models/zonal/model.cpp", "#include \"models/pool/firms.hpp\"");
    CHECK(sources.changed_by("models/pool/firms.cpp") == Words{"1", "pool", "zonal"});

    sources.write("src/models/zonal/new.cpp", "#include \"../adequacy/spec.hpp\"\n");
    CHECK(sources.digest().exit_code != 0);
}

TEST_CASE("every model has a version, with its solvers' as they are linked") {
    for (const auto& model : meritsweep::catalogue().models()) {
        INFO(model.name << ": " << model.version);
        CHECK(model.version.starts_with("code="));
        for (const auto& solver :
             {std::string(" Clp=") + Clp_Version(), std::string(" Cbc=") + Cbc_getVersion()})
            CHECK(occurrences(model.version, solver) == (model.name == "two_settlement" ? 1U : 0U));
    }
}
