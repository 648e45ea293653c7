#include <catch2/catch.hpp>
#include <cmath>
#include <filesystem>

#include "numerics/statistics.hpp"
#include "support/enumeration.hpp"
#include "support/evaluate.hpp"
#include "support/program.hpp"

using namespace meritsweep;
using namespace meritsweep::test;
using Catch::Contains;

namespace {

using Settings = std::vector<Setting>;

const std::string owned_units =
    "name,owner,capacity_mw,cost_per_mwh,forced_outage_rate,mttr_h\n"
    "A1,Alder,300,20,0.1,5\nA2,Alder,200,45,0.1,5\nB1,Birch,300,25,0.1,5\nC1,Cedar,150,30,0.1,5\nF1,,50,60,0."
    "1,5\n";
const std::string one_day = "hour,load_mw\n1,400\n2,500\n3,650\n4,700\n5,600\n6,450\n";

class Market {
public:
    explicit Market(const std::string& units = owned_units, const std::string& load = one_day) {
        folder.write("units.csv", units);
        folder.write("load.csv", load);
        system = load_system(folder.write(
            "system.yaml", "units: units.csv\nload: {series: load.csv}\nbackstop: {price: 500}\n"));
    }

    Result operator()(const Settings& settings, const Settings& more = {}) const {
        return BoundModel("market_power", system)(joined({settings, more}), {"market_price", "market_firms"});
    }

    Scratch folder;
    System system;
};

const Settings by_owner{{"ownership", "owner"}, {"demand_slope", -8.0}};

double figure(const Result& result, const std::string& name) {
    return headline(result, "market_" + name).value_or(std::nan(""));
}

double of_firm(const Result& result, const std::string& firm, const std::string& column) {
    return number(result, "market_firms", column, {{"firm", firm}});
}

}  // namespace

TEST_CASE("equal firms without outages give the thesis's equation 5.30") {
    const double firms = GENERATE(1.0, 3.0, 12.0, 1e6);
    const Market market("name,capacity_mw,cost_per_mwh,forced_outage_rate\nbase,500,20,0\npeak,500,45,0\n",
                        "hour,load_mw\n1,300\n2,500\n3,800\n");
    const Result result = market({{"firms", firms}, {"demand_slope", -10.0}});
    const std::vector<double> right{20 + 30 / firms, 20 + 50 / firms, 45 + 80 / firms};
    CHECK_THAT(numbers(result, "market_price", "price", {{"zone", "all"}}),
               Catch::Approx(right).epsilon(1e-12));
    CHECK(figure(result, "hhi") == Approx(10000 / firms));
    CHECK(figure(result, "samples") == 1);
    CHECK(figure(result, "price_variance") == 0);
    CHECK(of_firm(result, "firm 1", "energy_mwh") == Approx(1600 / firms));
    CHECK(figure(result, "deadweight_loss") == 0);
}

TEST_CASE("equal firms may differ in their contracts, and in being strategic") {
    const Market market("name,capacity_mw,cost_per_mwh,forced_outage_rate\nbase,1200,20,0\n",
                        "hour,load_mw\n1,700\n");
    // The third sells its 400 MW. The others share the rest, so that each has 100 MW beyond its contract.
    const Result result = market(
        {{"firms", 3.0}, {"strategic_firms", 2.0}, {"forward_mw.Firm 2", 100.0}, {"demand_slope", -10.0}});
    CHECK(figure(result, "mean_price") == Approx(30));
    CHECK_THAT(numbers(result, "market_firms", "energy_mwh"),
               Catch::Approx(std::vector{100.0, 200.0, 400.0}));
}

TEST_CASE("with all output sold forward, or no strategic firm, the price is production_cost's") {
    const std::uint64_t seed = GENERATE(range(0, 80));
    const Setting competitive = GENERATE(Setting{"forward_share", 1.0}, Setting{"strategic_firms", 0.0});
    System system = random_system(seed, false, false);
    system.backstop.price = 1000;
    // Derated, production_cost has the expected must-run output, which is no state's.
    for (Unit& unit : system.units) {
        unit.must_run_mw = 0;
        unit.must_run = nullptr;
    }
    CAPTURE(seed);
    const Result result = BoundModel("market_power", system)(
        {competitive, {"forward_capacity_share", 0.5}, {"method", "derated"}}, {"market_price"});
    const std::vector<double> prices = enumerate(system, true).price;
    const auto right = Catch::Approx(prices).margin(1e-9);
    CHECK_THAT(numbers(result, "market_price", "price"), right);
    CHECK_THAT(numbers(result, "market_price", "competitive_price"), right);
}

TEST_CASE("the competitive price and its risk under an uncertain load are oligopoly's Bertrand ones") {
    const System system = load_system(source_path("configs/ruibal-96/system.yaml"));
    const Result exact = BoundModel("oligopoly", system)({{"hours", "13-16"}});
    const Result drawn = BoundModel(
        "oligopoly", system)({{"hours", "13-16"}, {"method", "monte_carlo"}, {"samples", 200000.0}});
    const Result result = BoundModel(
        "market_power", system)({{"hours", "13-16"}, {"forward_share", 1.0}, {"samples", 40000.0}});
    const auto agrees = [&](const Result& other, const std::string& name, const std::string& own) {
        CAPTURE(own);
        CHECK(
            figure(result, own) ==
            Approx(headline(other, "bertrand_" + name).value_or(0)).margin(4 * figure(result, own + "_se")));
        CHECK(figure(result, own + "_se") < 0.1 * figure(result, own));
    };
    agrees(exact, "mean", "average_price");
    agrees(exact, "variance", "price_variance");
    agrees(drawn, "value_at_risk", "price_value_at_risk");
    agrees(drawn, "cvar", "price_cvar");
}

TEST_CASE("LOLE is adequacy's while demand is fixed, and falls as demand responds") {
    const Market market;
    const Result fixed = market(by_owner);
    const double right = headline(BoundModel("adequacy", market.system)({}), "lole_h").value_or(0);
    CHECK(figure(fixed, "lole_h") == Approx(right).margin(4 * figure(fixed, "lole_h_se")));
    double last = figure(fixed, "lole_h");
    for (const double slope : {-0.2, -0.5, -1.0}) {
        const double lole_h = figure(
            market({{"ownership", "owner"}, {"demand_slope", slope}, {"reference_price", 40.0}}), "lole_h");
        CHECK(lole_h < 0.9 * last);
        last = lole_h;
    }
}

TEST_CASE("the screens of one hour, by hand") {
    const Result result = Market(owned_units, "hour,load_mw\n1,750\n")(by_owner, {{"outage_scale", 0.0}});
    CHECK(figure(result, "hhi") == Approx(50 * 50 + 30 * 30 + 15 * 15));
    CHECK(figure(result, "rsi") == Approx(500.0 / 750));
    CHECK(of_firm(result, "Cedar", "rsi") == Approx(850.0 / 750));
    CHECK(of_firm(result, "Birch", "pivotal_h") == 1);
    CHECK(of_firm(result, "Cedar", "pivotal_h") == 0);
    // Alder's 300 MW, Cedar's 150 MW and Birch's 8 × (p − 25) reach 750 MW only at 62.5; the fringe comes in
    // at 60.
    CHECK(figure(result, "mean_price") == Approx(60));
    CHECK(of_firm(result, "(no owner)", "energy_mwh") == Approx(20));
    CHECK(figure(result, "lerner") == Approx(0.5));
    CHECK(figure(result, "output_hhi") == Approx(1e4 * (300 * 300 + 280 * 280 + 150 * 150) / (750.0 * 750)));
    CHECK(figure(result, "deadweight_loss") == Approx(20 * (60 - 25)));
}

TEST_CASE("a merger's effects are the differences from none") {
    const Market market;
    const Settings usual = joined(
        {by_owner, {{"samples", 2000.0}, {"forward_mw.birch", 60.0}, {"forward_capacity_share", 0.2}}});
    const Result none = market(usual, {{"merge", "none"}});
    const Result merged = market(usual, {{"merge", "Birch+cedar"}});
    for (const auto& [change, level] :
         std::map<std::string, std::string>{{"price", "mean_price"},
                                            {"variance", "price_variance"},
                                            {"cvar", "price_cvar"},
                                            {"hhi", "hhi"},
                                            {"output_hhi", "output_hhi"},
                                            {"consumer_cost", "consumer_cost"},
                                            {"deadweight_loss", "deadweight_loss"}}) {
        CAPTURE(change);
        CHECK(figure(merged, change + "_change") ==
              Approx(figure(merged, level) - figure(none, level)).margin(1e-7));
        CHECK(figure(none, change + "_change") == 0);
    }
    CHECK(figure(merged, "hhi_change") == Approx(2 * 30 * 15));
    CHECK(figure(merged, "price_change") > 0);
    CHECK(figure(merged, "price_change_se") < figure(merged, "mean_price_se") / 5);
    CHECK(of_firm(merged, "Birch+Cedar", "forward_mw") == Approx(60 + 30));
    const double gain = of_firm(merged, "Birch+Cedar", "profit") - of_firm(none, "Birch", "profit") -
                        of_firm(none, "Cedar", "profit");
    CHECK(figure(merged, "profit_change") == Approx(gain));
    CHECK(of_firm(merged, "Alder", "profit_change") ==
          Approx(of_firm(merged, "Alder", "profit") - of_firm(none, "Alder", "profit")));
}

TEST_CASE("the standard errors of the risk, and of a merger's effects, are their spread over seeds") {
    const Market market;
    std::map<std::string, std::pair<RunningMoments, RunningMoments>> seen;
    for (int seed = 0; seed < 120; ++seed) {
        const Result result = market(by_owner, {{"merge", "Alder+Birch"},
                                                {"samples", 1000.0},
                                                {"beta", 0.8},
                                                {"seed", static_cast<double>(seed)}});
        for (const std::string name : {"price_variance", "price_value_at_risk", "price_cvar", "price_change",
                                       "variance_change", "cvar_change", "profit_change"}) {
            seen[name].first.add(figure(result, name));
            seen[name].second.add(figure(result, name + "_se"));
        }
    }
    for (const auto& [name, moments] : seen) {
        CAPTURE(name);
        CHECK(moments.second.mean == Approx(std::sqrt(moments.first.variance())).epsilon(0.25));
    }
}

TEST_CASE("hourly outage rates, and planned outages, fall in their own hours") {
    Market market(
        "name,capacity_mw,cost_per_mwh,forced_outage_rate,mttr_h\nbase,100,20,0.1,4\npeak,100,120,0,0\n",
        "hour,load_mw\n1,60\n2,60\n3,60\n4,60\n5,60\n");
    market.system.units[0].outage_rates = shared_series({0.9, 0, 0.5, 0.1, 0.2});
    market.system.units[0].planned_outages = {{3, 4}};
    const Settings later{{"hours", "2-5"}};
    CHECK_THAT(numbers(market(later), "market_price", "competitive_price"),
               Catch::Approx(std::vector{20.0, 70.0, 120.0, 40.0}).margin(1.5));
    CHECK(numbers(market(later, {{"method", "derated"}}), "market_price", "competitive_price") ==
          std::vector{20.0, 120.0, 120.0, 20.0});
}

TEST_CASE("on one node, the zones' slopes add up") {
    const Market market("name,zone,capacity_mw,cost_per_mwh,forced_outage_rate\nbase,North,900,20,0\n",
                        "hour,North,South\n1,100,300\n");
    CHECK(figure(market({{"firms", 1.0}, {"demand_slope", -8.0}, {"demand_slope.south", -18.0}}),
                 "mean_price") == Approx(20 + 400 / (2.0 + 18)));
}

TEST_CASE("the zones' slopes are oligopoly's too, and do not depend on the hours studied") {
    const Market market("name,zone,capacity_mw,cost_per_mwh,forced_outage_rate\nbase,North,400,20,0\n",
                        "hour,North,South\n1,100,300\n2,300,100\n");
    const Settings first_hour{
        {"firms", 1.0}, {"demand_slope", -8.0}, {"demand_slope.South", -16.0}, {"hours", "1-1"}};
    CHECK(figure(market(first_hour), "mean_price") == Approx(20 + 400 / (4.0 + 16)));
    CHECK(headline(BoundModel("oligopoly", market.system)(first_hour), "cournot_mean").value_or(0) ==
          Approx(40));
}

TEST_CASE("units whose owner is missing are no firm") {
    const std::string missing = GENERATE("", "NA", "-", "#N/A", "n/a");
    const Market market("name,owner,capacity_mw,cost_per_mwh,forced_outage_rate\nA,Alder,100,10,0\nB," +
                            missing + ",500,20,0\n",
                        "hour,load_mw\n1,300\n");
    CHECK(figure(market(by_owner), "mean_price") == 20);
}

TEST_CASE("what would mislead is warned of") {
    const Market market;
    const auto notes = [&](const Settings& settings) { return join(market(by_owner, settings).notes(), ""); };
    CHECK(notes({{"merge", "Alder+Birch"}}).empty());
    CHECK_THAT(notes({{"samples", 300.0}, {"load_scale", 0.6}}), Contains("fewer than 30 runs"));
    CHECK_THAT(notes({{"merge", "Alder;Birch"}}), Contains("joins no two firms"));
    CHECK_THAT(notes({{"merge", "Alder+Birch"}, {"strategic_firms", 2.0}}), Contains("changes which units"));
    CHECK_THAT(notes({{"forward_mw.Cedar", 1500.0}}), Contains("more forward than its installed capacity"));
}

TEST_CASE("a sweep may include all firms and no reference price, and its figures show the merger") {
    const Market market;
    const auto job = market.folder.write(
        "job.yaml",
        "system: system.yaml\nmodels: [market_power]\nset: {ownership: owner, demand_slope: -8, samples: "
        "300}\n"
        "sweep: {merge: [none, Alder+Birch], strategic_firms: [all, 3], reference_price: [none, 40]}\n");
    const Finished run = run_meritsweep({"run", job, "--out", market.folder.path("out")});
    INFO(run.err);
    REQUIRE(run.exit_code == 0);
    const auto rows = read_csv(market.folder.path("out/tables/summary.csv"));
    REQUIRE(rows.size() == 8);
    CHECK(std::stod(rows[0].at("market_mean_price")) ==
          Approx(figure(market(by_owner, {{"samples", 300.0}}), "mean_price")));
    CHECK(rows[1].at("market_mean_price") != rows[0].at("market_mean_price"));
    CHECK(rows[2].at("market_mean_price") == rows[0].at("market_mean_price"));
    CHECK_THAT(read_file(market.folder.path("out/figures/market_price_change.gp")),
               Contains("merge = Alder+Birch"));
    CHECK_FALSE(std::filesystem::exists(market.folder.path("out/figures/market_price_change_se.gp")));
}

TEST_CASE("a line that is just full gives the prices of a slightly smaller load") {
    const Scratch folder;
    folder.write("units.csv",
                 "name,bus,owner,capacity_mw,cost_per_mwh,forced_outage_rate\ncoal,a,A,500,20,0\ngas,c,B,150,"
                 "50,0\noil,c,,100,200,0\n");
    folder.write("buses.csv", "name,load_share\na,0\nb,0\nc,1\n");
    folder.write("lines.csv", "from,to,reactance,capacity_mw\na,b,1,500\nb,c,1,500\na,c,1,100\n");
    folder.write("load.csv", "hour,load_mw\n1,300\n");
    const System system = load_system(folder.write(
        "system.yaml",
        "units: units.csv\nload: {series: load.csv}\nnetwork: {buses: buses.csv, lines: lines.csv}\n"));
    const Result result = BoundModel("market_power", system)(
        {{"transmission", "lines"}, {"ownership", "owner"}, {"demand_slope", -20.0}}, {"market_price"});
    CHECK_THAT(numbers(result, "market_price", "price"), Catch::Approx(std::vector{27.5, 42.5, 57.5}));
    CHECK_THAT(numbers(result, "market_price", "competitive_price"),
               Catch::Approx(std::vector{20.0, 35.0, 50.0}));
    CHECK_THAT(numbers(BoundModel("zonal", system)({{"transmission", "lines"}}, {"zonal_price"}),
                       "zonal_price", "price"),
               Catch::Approx(std::vector{20.0, 35.0, 50.0}));
}

TEST_CASE("too few runs in the tail give a warning, and no standard error of it") {
    const Result result = Market()(by_owner, {{"samples", 20.0}});
    CHECK_FALSE(headline(result, "market_price_cvar_se"));
    CHECK_THAT(join(result.notes(), ""), Contains("Raise samples"));
}

TEST_CASE("bad input is refused with its cause, before any work") {
    const auto [set, cause] = GENERATE(table<std::string, std::string>({
        {"ownership: owner, forward_mw.Aldr: 5", "no such firm. Did you mean"},
        {"forward_mw.Alder: 5", "set ownership: owner"},
        {"firms: 3, forward_mw.firm 4: 5", "\"firm 1\" to \"firm 3\""},
        {"ownership: owner, merge: Alder+Elm", "no such owner"},
        {"ownership: technology", "no unit has one"},
        {"forward_share: 1.2", "forward_share is 1.2"},
        {"forward_capacity_share: -0.1", "forward_capacity_share is -0.1"},
        {"strategic_firms: 1.5", "strategic_firms is 1.5"},
        {"demand_slope.West: -5", "no such zone"},
        {"samples: 20000000", "can hold at most"},
    }));
    const Market market;
    const auto job =
        market.folder.write("job.yaml", "system: system.yaml\nmodels: [market_power]\nset: {" + set + "}\n");
    const Finished run = run_meritsweep({"check", job});
    CHECK(run.exit_code == 2);
    CHECK_THAT(run.err, Contains("job.yaml:3") && Contains(cause));
}
