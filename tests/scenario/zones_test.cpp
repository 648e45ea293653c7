#include <catch2/catch.hpp>
#include <numeric>

#include "core/fields.hpp"
#include "core/names.hpp"
#include "scenario/bus_view.hpp"
#include "scenario/market_files.hpp"
#include "scenario/node_view.hpp"
#include "scenario/zone_view.hpp"

using namespace meritsweep;
using namespace meritsweep::test;
using Catch::Contains;

namespace {

/// The shipped market as a model sees it that reads everything, and has links by default.
class WholeView {
public:
    explicit WholeView(const Settings& settings, const Edits& edits = {})
        : system_(MarketFiles(edits).system()),
          use_(everything_read()),
          parameters_(with_market_parameters({}, use_), settings) {}
    WholeView(const WholeView&) = delete;

    Scenario scenario() const { return {system_, parameters_, use_}; }

private:
    static FeatureUse everything_read() {
        FeatureUse use{.usual_transmission = Transmission::links};
        for (std::size_t i = 0; i < all_features().size(); ++i) use.read.push_back(static_cast<Feature>(i));
        return use;
    }

    System system_;
    FeatureUse use_;
    Parameters parameters_;
};

double energy_of(const std::vector<double>& mw) {
    return std::accumulate(mw.begin(), mw.end(), 0.0);
}

double wind_mwh_in(const ZoneHours& zone) {
    const auto wind = std::ranges::find(zone.renewables, "wind", &Infeed::technology);
    return wind == zone.renewables.end() ? 0 : energy_of(wind->mw);
}

}  // namespace

TEST_CASE("added load goes to every zone, after the scale, and a zone's own comes on top") {
    const Settings settings{{"load_scale", 2.0}, {"added_load_mw", 10.0}, {"added_load_mw.south", -25.0}};
    const WholeView view(settings);
    const Scenario scenario = view.scenario();
    CHECK(scenario.added_load_mw() == -5);
    CHECK(zone_hours(scenario)[0].load_mw[0] == 2 * 260 + 10);
    CHECK(zone_hours(scenario)[1].load_mw[0] == 2 * 397 - 15);
    CHECK(outlook(scenario, {0, 1}).load_mw == std::vector<std::vector<double>>{{530}, {779}});
    CHECK(node_load(scenario).mean_mw[0] == 530 + 779);
    CHECK(
        zone_hours(WholeView(joined({settings, {{"transmission", "none"}}})).scenario()).front().load_mw[0] ==
        530 + 779);
}

TEST_CASE("an unknown zone is refused with a suggestion") {
    const Setting setting = GENERATE(Setting{"added_load_mw.Sout", 1.0}, Setting{"added_zone", "Sout"});
    CHECK_THROWS_WITH(WholeView({setting}).scenario().check(),
                      Contains(setting.name) && Contains("Did you mean South?"));
}

TEST_CASE("added_zone takes all added capacity, and wind there has the shape of the system's") {
    const Settings added{{"added_firm_mw", 30.0},
                         {"added_battery_mw", 20.0},
                         {"added_wind_mw", 50.0},
                         {"wind_capacity_mw", 200.0},
                         {"wind_scale", 2.0}};
    const WholeView spread(added);
    const WholeView placed(joined({added, {{"added_zone", "SOUTH"}}}));
    const double own_mwh = energy_of(placed.scenario().plants().front().forecast_mw);

    const ZoneView by_zone = zone_view(placed.scenario());
    CHECK((by_zone.units.back().zone == 1 && by_zone.units.back().capacity_mw == 30));
    CHECK((by_zone.stores.back().zone == 1 && by_zone.stores.back().turbine_mw == 20));
    CHECK(wind_mwh_in(by_zone.zones[0]) == Approx(2 * own_mwh));
    CHECK(wind_mwh_in(by_zone.zones[1]) == Approx(0.25 * own_mwh));
    CHECK(wind_mwh_in(zone_hours(spread.scenario())[0]) == Approx(2.25 * own_mwh));
    CHECK(node_load(placed.scenario()).net_mw == node_load(spread.scenario()).net_mw);

    const BusView by_bus = bus_view(placed.scenario());
    const Outlook forecast = outlook(placed.scenario(), {0, 48});
    CHECK(by_bus.buses[by_bus.units.back().bus].name == "city");
    CHECK(names_of(by_bus.plants) == Texts{"ridge", "roofs", "added wind at city"});
    CHECK(by_bus.plant_buses.back() == 2);
    CHECK(energy_of(forecast.plant_mw.front()) == Approx(2 * own_mwh));
    CHECK(energy_of(forecast.plant_mw.back()) == Approx(0.25 * own_mwh));
}

TEST_CASE("wind that is added in a zone is cleared there by the models with a grid") {
    const System system = MarketFiles().system();
    for (const std::string model : {"zonal", "two_settlement"}) {
        CHECK(everything(model, system, {{"added_wind_mw", 300.0}, {"added_zone", "South"}}) !=
              everything(model, system, {{"added_wind_mw", 300.0}, {"added_zone", "North"}}));
    }
}

TEST_CASE("a weather year has its own zones' hours, and the system's shares of added capacity") {
    const WholeView view(
        {{"added_load_mw.North", 1.0}},
        {{"system.yaml", "", "weather_years: {odd: {load: odd.csv, wind: gusts.csv, solar: sun.csv}}\n"},
         {"odd.csv", "", "hour,south,north\n1,10,900\n2,20,800\n"},
         {"gusts.csv", "", "hour,RIDGE,South\n1,1,30\n2,2,40\n"},
         {"sun.csv", "", "hour,solar_mw\n1,0\n2,5\n"}});
    const Scenario year = view.scenario().weather_years().front();
    CHECK_NOTHROW(check_zones(view.scenario()));
    const std::vector<ZoneHours> zones = zone_hours(year);
    CHECK(zones[0].net_demand_mw() == Hourly{900, 799});
    CHECK(zones[1].net_demand_mw() == Hourly{-20, -25});
    CHECK(added_shares(year) == added_shares(view.scenario()));
}

TEST_CASE("what is in no zone is refused with its file and line, unless the zones are one node") {
    const auto [edits, words] = GENERATE(table<Edits, std::string>(
        {{{{"system.yaml", "", "weather_years: {odd: {load: {file: load.csv, column: South}}}\n"}},
          "system.yaml:27: the load of weather year odd in load.csv"},
         {{{"storage.csv", "Lake,North", "Lake,"}}, "storage.csv:3: Lake is in no zone"},
         {{{"storage.csv", "Lake,North", "Lake,West"}}, "storage.csv:3: Lake is in zone West"}}));
    CHECK_THROWS_WITH(check_zones(WholeView({}, edits).scenario()), Contains(words));
    CHECK_NOTHROW(check_zones(WholeView({{"transmission", "none"}}, edits).scenario()));
}

TEST_CASE("a link's name or its line's stands for the whole line") {
    const Edits edits{
        {"links.csv", "loss", "line"},
        {"links.csv", "", "North,South,40,cable\nSouth,North,70,cable\nNorth,South,5,Nuclear\n"}};
    const WholeView view({}, edits);
    const Scenario all = view.scenario();
    const auto [name, links_left, lost_mw] =
        GENERATE(table<std::string, std::size_t, double>({{"links", 0, 375},
                                                          {"cable", 3, 70},
                                                          {"South-North cable", 3, 70},
                                                          {"North-South 0.01", 3, 300},
                                                          {"Nuclear", 5, 250}}));
    CAPTURE(name);
    CHECK(find_name(all.resource_names(), name));
    CHECK(all.without(name).links().size() == links_left);
    CHECK(all.rated_mw() - all.without(name).rated_mw() == Approx(lost_mw));
    CHECK(all.rated_mw() - WholeView({{"transmission", "none"}}, edits).scenario().rated_mw() == Approx(375));
}

TEST_CASE("outage_scale and temperature_shift move hourly outage rates") {
    const Edits edits{
        {"system.yaml", "", "outage_rates: {by_temperature: rates.csv, temperature: weather.csv}\n"},
        {"rates.csv", "", "temperature,gas,oil\n0,0.4,0.02\n40,0,0.02\n"},
        {"weather.csv", "", hourly_csv("temperature", [](int hour) { return 0.5 * hour; })}};
    const WholeView view({{"outage_scale", 2.0}, {"temperature_shift", 10.0}}, edits);
    CHECK_NOTHROW(view.scenario().check());
    const std::vector<Unit> units = view.scenario().units();
    CHECK(value_at(units[3].outage_rates, 20) == Approx(0.4));
    CHECK(units[3].outage_rates == units[5].outage_rates);
    CHECK((units.back().outage_rates == nullptr && units.back().outage_rate == 0.04));
    CHECK_THROWS_WITH(WholeView({{"outage_scale.gas", 3.0}}, edits).scenario().check(),
                      Contains("outage_scale.gas multiplies the highest outage rate") && Contains("2.5"));
}
