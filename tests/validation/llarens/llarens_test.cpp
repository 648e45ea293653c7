#include <catch2/catch.hpp>
#include <cmath>

#include "support/evaluate.hpp"
#include "support/paths.hpp"

namespace meritsweep::test {
namespace {

void check_printed(const std::vector<double>& found, const std::vector<double>& printed, double hours = 1) {
    REQUIRE(found.size() == printed.size());
    for (std::size_t i = 0; i < found.size(); ++i)
        CHECK(found[i] / hours == Approx(printed[i]).epsilon(1e-12));
}

TEST_CASE("Llarens (2025), Figures 3 and 4: three units and a load of 240 MW") {
    const System system = load_system(source_path("tests/validation/llarens/three-units.yaml"));
    const Result result =
        BoundModel("production_cost", system)({}, {"production_cost", "unit_output", "production_risk"});
    check_printed(numbers(result, "production_cost", "price"), {126.72});
    check_printed(numbers(result, "production_risk", "median"), {18});
    check_printed(numbers(result, "unit_output", "energy_mwh"), {14.64, 25.5, 192});
    check_printed(numbers(result, "production_cost", "unserved_mwh"), {7.86});
}

TEST_CASE("Llarens (2025), Figure 11: three units and three loads") {
    const System system = load_system(source_path("tests/validation/llarens/three-loads.yaml"));
    const Result result = BoundModel("production_cost", system)({}, {"production_cost", "unit_output"});
    check_printed(numbers(result, "unit_output", "energy_mwh"), {5.6, 1.8, 0.7668}, 10);
    check_printed(numbers(result, "production_cost", "unserved_mwh"), {1.7332}, 10);
}

TEST_CASE("the synthetic fleet has the totals of Llarens (2025), Figure 13") {
    const System system = load_system(source_path("configs/synthetic-100/system.yaml"));
    double available_mw = 0;
    for (const auto& unit : system.units) available_mw += unit.expected_capacity_mw();
    CHECK(system.units.size() == 100);
    CHECK(total_capacity_mw(system.units) == 12560);
    CHECK(available_mw == Approx(8982));
}

TEST_CASE("production_cost gives the loss of load of IEEE RTS-79") {
    const System system = load_system(source_path("configs/ieee-rts-79/system.yaml"));
    const Result result = BoundModel("production_cost", system)({}, {"production_cost"});
    CHECK(number(result, "production_cost", "loss_of_load_h") == Approx(9.3941755).epsilon(0).margin(5e-8));
    CHECK(number(result, "production_cost", "unserved_mwh") == Approx(1176.298).epsilon(0).margin(5e-4));
}

TEST_CASE("ERCOT's monthly day-ahead prices of 2022 are met within 8 $/MWh") {
    if (!data_path("ercot-2022/hourly.csv")) return;
    const System system = load_system(source_path("configs/ercot-2022/system.yaml"));
    BoundModel model("production_cost", system);
    const auto error = [&](const char* name, const char* method, double outage_scale, double scarcity_scale) {
        return headline(model({{"method", method},
                               {"outage_scale", outage_scale},
                               {"scarcity_scale", scarcity_scale}}),
                        name)
            .value_or(NAN);
    };
    // The values that docs/models/production_cost.md reports.
    CHECK(error("production_monthly_mae", "exact", 1.4, 0.1) == Approx(5.97).margin(0.005));
    CHECK(error("production_monthly_mae", "derated", 1.4, 0.1) == Approx(9.00).margin(0.005));
    CHECK(error("production_even_months_mae", "exact", 1.2, 0.5) == Approx(6.90).margin(0.005));
}

}  // namespace
}  // namespace meritsweep::test
