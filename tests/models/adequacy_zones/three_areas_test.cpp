#include <fmt/format.h>

#include <catch2/catch.hpp>
#include <cmath>
#include <cstdlib>
#include <sstream>

#include "models/adequacy_zones/grids.hpp"
#include "support/evaluate.hpp"
#include "support/program.hpp"
#include "support/reliability.hpp"

using namespace meritsweep;
using namespace meritsweep::test;

namespace {

struct Simulated {
    double value;
    double error;
};

struct OtherTool {
    const char* name;
    Simulated lole_h;
    Simulated eens_mwh;
};

void check_against(const System& system, double added_load_mw, double link_scale,
                   const std::vector<OtherTool>& others) {
    const Result result =
        simulated_across_links(system, 3000, {{"added_load_mw", added_load_mw}, {"link_scale", link_scale}});
    for (const OtherTool& other : others) {
        for (const auto& [column, theirs] :
             {std::pair("lole_h", other.lole_h), std::pair("eens_mwh", other.eens_mwh)}) {
            CAPTURE(added_load_mw, other.name, column);
            const double error =
                std::hypot(theirs.error, figure(result, fmt::format("adequacy_{}_se", column)));
            CHECK(figure(result, column) == Approx(theirs.value).epsilon(0).margin(3 * error));
        }
    }
}

bool has_h5dump() {
    if (Process({"sh", "-c", "command -v h5dump"}).wait().exit_code == 0) return true;
    const char* required = std::getenv("MERITSWEEP_REQUIRE_DATA");
    if (required != nullptr && *required != '\0')
        FAIL("h5dump is missing, and MERITSWEEP_REQUIRE_DATA is set");
    skip("PRAS's stores need h5dump, from hdf5-tools or conda-forge's hdf5");
    return false;
}

/// The one store in a group of a PRAS file, which is HDF5 with a matrix of hours by items for each property.
class PrasStore {
public:
    PrasStore(std::string file, std::string group) : file_(std::move(file)), group_(std::move(group)) {}

    std::vector<double> hourly(const std::string& property) const {
        const Scratch folder;
        const Finished dump =
            Process({"h5dump", "-y", "-m", "%.17g", "-d", fmt::format("/{}/{}", group_, property), "-o",
                     folder.path("values"), file_})
                .wait();
        REQUIRE(dump.exit_code == 0);
        std::istringstream text(read_file(folder.path("values")));
        std::vector<double> values;
        for (double value = 0; text >> value; text.ignore(1)) values.push_back(value);
        REQUIRE(values.size() == 8784);
        return values;
    }

    double constant(const std::string& property) const {
        const std::vector<double> values = hourly(property);
        REQUIRE(std::ranges::min(values) == std::ranges::max(values));
        return values.front();
    }

    Storage in(std::size_t zone) const {
        REQUIRE(constant("carryoverefficiency") * constant("dischargeefficiency") == 1);
        const double failure = constant("failureprobability");
        const double repair = constant("repairprobability");
        return {.name = group_,
                .zone = zone,
                .turbine_mw = constant("dischargecapacity"),
                .pump_mw = constant("chargecapacity"),
                .energy_mwh = constant("energycapacity"),
                .efficiency = constant("chargeefficiency"),
                .failures = {failure / (failure + repair), 1 / repair}};
    }

private:
    std::string file_;
    std::string group_;
};

}  // namespace

// By PRAS 0.8.1, and by NumPy with independent draws of every unit and hour.
TEST_CASE("RTS-GMLC's three areas agree with PRAS and NumPy") {
    const auto path = data_path("pras/three-areas/system.yaml");
    if (!path) return;
    const System system = load_system(*path);
    check_against(system, 700, 1,
                  {{"NumPy", {107.58, 0.18}, {33909, 79}}, {"PRAS", {108.19, 0.82}, {33885, 420}}});
    check_against(system, 300, 0.1,
                  {{"NumPy", {49.54, 0.17}, {6915, 33}}, {"PRAS", {50.69, 0.99}, {7040, 200}}});
}

TEST_CASE("RTS-GMLC's three areas agree with PRAS with its battery and its solar store") {
    const auto path = data_path("pras/three-areas/system.yaml");
    const auto file = data_path("pras/rts.pras");
    if (!path || !file || !has_h5dump()) return;
    System system = load_system(*path);
    const PrasStore solar(*file, "generatorstorages");
    // 313_STORAGE_1 and 212_CSP_1.
    system.storage = {PrasStore(*file, "storages").in(2), solar.in(1)};
    system.storage.back().inflow_mwh = solar.hourly("inflow");
    // PRAS limits even the storing of inflow by the charging capacity, which is 0 here. So to PRAS this plant
    // holds nothing, and passes its inflow on at once.
    REQUIRE(system.storage.back().pump_mw == 0);
    system.storage.back().energy_mwh = 0;
    check_against(system, 700, 1, {{"PRAS", {86.59, 0.34}, {26367, 170}}});
    check_against(system, 300, 0.1, {{"PRAS", {38.31, 0.38}, {5253, 79}}});
}
