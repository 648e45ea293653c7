#include <catch2/catch.hpp>
#include <numeric>

#include "support/evaluate.hpp"
#include "support/paths.hpp"
#include "support/program.hpp"
#include "support/reliability.hpp"

using namespace meritsweep;
using namespace meritsweep::test;

namespace {

template <class Items>
std::size_t position_of(const Items& items, const std::string& name) {
    const auto found = std::ranges::find_if(items, [&](const auto& item) { return item.name == name; });
    REQUIRE(found != items.end());
    return static_cast<std::size_t>(found - items.begin());
}

double yearly_total(const std::vector<double>& hourly) {
    return std::accumulate(hourly.begin(), hourly.end(), 0.0);
}

}  // namespace

TEST_CASE("EuroMod's files are read as published, and a week of Europe clears") {
    if (!data_path("europe/euromod/ntc_2019.csv")) return;
    const System system = load_system(source_path("configs/europe-2019/system.yaml"));
    CHECK(system.zones.size() == 27);
    CHECK(system.links.size() == 96);
    CHECK(system.links[position_of(system.links, "CH-IT")].capacity_mw.front() == 4240);

    const auto unit_of = [&](const std::string& name) {
        return system.units[position_of(system.units, name)];
    };
    constexpr std::size_t july = 4500;
    CHECK(unit_of("FR_Nuclear").share_at(july) == 0.6);
    CHECK(unit_of("FI_Nuclear").share_at(july) == 0.75);
    CHECK(unit_of("SE_Nuclear").share_at(0) == 1);
    CHECK(unit_of("DE_Gas").co2_t_per_mwh == Approx(0.227848 / 0.6));
    CHECK(yearly_total(*unit_of("BE_Gas").must_run) + yearly_total(*unit_of("BE_Oil").must_run) +
              yearly_total(*unit_of("BE_Biomass").must_run) ==
          Approx(12808433).epsilon(1e-4));

    const std::size_t norway = position_of(system.storage, "NO_PSOpen");
    CHECK(system.storage[norway].initial_mwh == 5.15e7);
    CHECK(system.storage[norway].pump_mw == 1115);
    CHECK(system.storage[norway].inflow_mwh[167] == Approx(204121.857 / 168));
    CHECK(system.storage[position_of(system.storage, "BG_Dam")].initial_mwh == Approx(0.612446795 * 843000));

    // solar.csv is in UTC, and the load's year starts an hour before its row of 1 January.
    CHECK(total_output_mw(system.plants, PlantKind::solar, "ES").at(2) == 23);
    CHECK(system.zones[position_of(system.zones, "NO")].observed_price.front() ==
          Approx((3 * 48.77 + 2 * 45.36) / 5));
    CHECK(system.zones[position_of(system.zones, "PL")].observed_daily_price[24] == 40.25);

    const Result week = BoundModel("zonal", system)({{"hours", "4345-4512"}, {"bid_spread", 0.3}}, {"zonal"});
    CHECK(test::headline(week, "zonal_lost_load_mwh") == 0);
    CHECK(number(week, "zonal", "residual") < 1e-7);
}

TEST_CASE("Europe's price errors are those of the manual, and below the printed ones") {
    if (!data_path("europe/euromod/ntc_2019.csv")) return;
    const System system = load_system(source_path("configs/europe-2019/system.yaml"));
    BoundModel model("zonal", system);
    const std::map<std::string, double> in_manual{
        {"linear", 11.55}, {"quadratic", 11.76}, {"adjusted", 8.81}};
    const auto printed = read_csv(source_path("tests/validation/euromod/price_errors.csv"));
    REQUIRE(printed.size() == in_manual.size());
    for (const CsvRow& row : printed) {
        CAPTURE(row.at("model"));
        const Result result = model({{"curtailment_cost", 65.0},
                                     {"bid_spread", std::stod(row.at("bid_spread"))},
                                     {"adjustment", row.at("adjustment")},
                                     {"adjustment_slope", 6.30},
                                     {"adjustment_intercept", 6.04}});
        const double error = headline(result, "zonal_mae").value_or(1e9);
        CHECK(error == Approx(in_manual.at(row.at("model"))).margin(0.005));
        CHECK(error < std::stod(row.at("printed_mae")));
        CHECK_FALSE(has_note(result, "only within each zone"));
    }
}

TEST_CASE("a first level that EuroMod's files lack is not made up unasked") {
    const auto europe = data_path("europe");
    if (!europe) return;
    const Scratch folder;
    folder.write("load.csv", "hour,BE\n1,9000\n");
    const auto load_with = [&](const std::string& keys) {
        return load_system(
            folder.write("system.yaml", "load: {series: load.csv}\neuromod: {path: " + *europe +
                                            "/euromod, infeed: {}, " + keys + "}\n"));
    };
    CHECK_THROWS_WITH(load_with("year: 2019"),
                      Catch::Contains("system.yaml:2") && Catch::Contains("BE_PSClosed"));
    CHECK_THROWS_WITH(load_with("year: 2019, without: [BE_Gaz]"), Catch::Contains("Did you mean BE_Gas?"));
    CHECK(load_with("year: 2018, missing_initial_share: 0.25").storage.at(0).initial_mwh == 5300.0 / 4);
}
