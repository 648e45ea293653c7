#include <catch2/catch.hpp>

#include "support/evaluate.hpp"
#include "support/paths.hpp"
#include "support/reliability.hpp"

namespace meritsweep::test {
namespace {

const std::vector<std::string> market_tables{"market_price", "market_firms"};

std::vector<Setting> with(std::vector<Setting> settings, const std::vector<Setting>& more) {
    settings.insert(settings.end(), more.begin(), more.end());
    return settings;
}

void check_close(const std::vector<double>& found, const std::vector<double>& expected, double margin) {
    REQUIRE(found.size() == expected.size());
    REQUIRE(!found.empty());
    for (std::size_t i = 0; i < found.size(); ++i) {
        CAPTURE(i);
        CHECK(found[i] == Approx(expected[i]).epsilon(1e-6).margin(margin));
    }
}

}  // namespace

TEST_CASE("The three buses after Hobbs have the values of their README") {
    System system = load_system(source_path("configs/hobbs/system.yaml"));
    const auto check = [&](const std::vector<Setting>& settings, const std::vector<double>& prices,
                           const std::vector<double>& outputs_mw) {
        const Result result = BoundModel("market_power", system)(with({{"ownership", "owner"},
                                                                       {"method", "derated"},
                                                                       {"transmission", "lines"},
                                                                       {"reference_price", 20.0},
                                                                       {"demand_slope.bus1", -12.5},
                                                                       {"demand_slope.bus2", -12.5},
                                                                       {"demand_slope.bus3", -1 / 0.0516}},
                                                                      settings),
                                                                 market_tables);
        check_close(numbers(result, "market_price", "price"), prices, 5e-4);
        check_close(numbers(result, "market_firms", "energy_mwh"), outputs_mw, 5e-3);
    };
    check({{"forward_share", 1.0}}, {15, 20, 17.5}, {490.50, 353.00});
    check({}, {22.544, 25.127, 23.836}, {334.81, 227.53});
    check({{"forward_mw.firm1", 200.0}, {"forward_mw.firm2", 100.0}}, {19.412, 23.753, 21.582},
          {395.80, 266.54});
    for (Line& line : system.lines) line.capacity_mw = std::numeric_limits<double>::infinity();
    check({}, {23.836, 23.836, 23.836}, {392.12, 170.22});
}

TEST_CASE("With all output sold forward, the prices are those of zonal") {
    const auto [name, transmission] =
        GENERATE(std::pair("three-zones", "links"), std::pair("three-bus", "lines"));
    const System system = load_system(source_path(std::string("configs/") + name + "/system.yaml"));
    const Result zonal = BoundModel("zonal", system)(
        {{"transmission", transmission}, {"bid_spread", 0.0}, {"curtailment_cost", 0.0}}, {"zonal_price"});
    const std::vector<double> expected = numbers(zonal, "zonal_price", "price");
    BoundModel market("market_power", system);
    const std::vector<Setting> settings{{"transmission", transmission}, {"method", "derated"}};
    const Result sold = market(with(settings, {{"forward_share", 1.0}}), market_tables);
    check_close(numbers(sold, "market_price", "price"), expected, 1e-6);
    const Result strategic = market(settings, market_tables);
    check_close(numbers(strategic, "market_price", "competitive_price"), expected, 1e-6);
    CHECK(figure(strategic, "market_mean_price") > figure(sold, "market_mean_price") + 0.1);
}

TEST_CASE("Unlimited links give the figures of one node, on the same outages") {
    System system = load_system(source_path("configs/three-zones/system.yaml"));
    system.storage.clear();
    for (Link& link : system.links) {
        link.loss = 0;
        std::ranges::fill(link.capacity_mw, std::numeric_limits<double>::infinity());
    }
    BoundModel market("market_power", system);
    const std::vector<Setting> settings{
        {"samples", 6.0}, {"load_scale", 1.3}, {"forward_capacity_share", 0.3}};
    const Result node = market(with(settings, {{"transmission", "none"}}), market_tables);
    const Result linked = market(with(settings, {{"transmission", "links"}}), market_tables);
    for (const char* name : {"market_mean_price", "market_competitive_price", "market_price_variance",
                             "market_lole_h", "market_eens_mwh", "market_consumer_cost", "market_profit"}) {
        CAPTURE(name);
        CHECK(figure(node, name) > 0);
        CHECK(figure(linked, name) == Approx(figure(node, name)).epsilon(1e-6));
    }
    check_close(numbers(linked, "market_firms", "energy_mwh"), numbers(node, "market_firms", "energy_mwh"),
                0);
}

}  // namespace meritsweep::test
