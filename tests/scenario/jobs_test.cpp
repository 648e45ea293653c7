// Whole jobs, as a user runs them. All numbers are synthetic.
#include <fmt/format.h>

#include <catch2/catch.hpp>

#include "scenario/market_files.hpp"

using namespace meritsweep;
using namespace meritsweep::test;
using Catch::Contains;

namespace {

using Numbers = std::vector<double>;

/// Runs the job in a folder with a system.yaml.
struct JobRun {
    JobRun(const Scratch& folder, const std::string& keys, const char* ranks = "1")
        : out(folder.path("out")),
          job(folder.write("job.yaml",
                           (keys.find("system:") == std::string::npos ? "system: system.yaml\n" : "") + keys +
                               "\nfigures: []\n")),
          finished(run_meritsweep({"run", job, "--out", out, "-n", ranks})) {}

    std::vector<std::string> texts(const std::string& name, const std::string& table = "summary") const {
        INFO(finished.err);
        REQUIRE(finished.exit_code == 0);
        std::vector<std::string> cells;
        for (const CsvRow& row : read_csv(out + "/tables/" + table + ".csv")) cells.push_back(row.at(name));
        return cells;
    }

    Numbers column(const std::string& name, const std::string& table = "summary") const {
        Numbers values;
        for (const auto& cell : texts(name, table)) values.push_back(std::stod(cell));
        return values;
    }

    std::string out;
    std::string job;
    Finished finished;
};

auto near(const Numbers& expected) {
    return Catch::Approx(expected).epsilon(1e-7);
}

/// One unit, and gas at 1 and then 9.
void write_gas_spike(const Scratch& folder) {
    folder.write("hours.csv", "hour,load_mw,gas,seen\n1,50,1,12\n2,50,9,84\n");
    folder.write("units.csv", "name,capacity_mw,fuel,heat_rate,forced_outage_rate\ngas,100,gas,10,0\n");
    folder.write("system.yaml",
                 "units: units.csv\nload: {series: hours.csv}\nfuel_prices: {gas: {file: hours.csv, column: "
                 "gas}}\nobserved_price: {file: hours.csv, column: seen}\n");
}

/// Ten units. `last` has the name of a further column, and its three cells.
void write_ten_units(const Scratch& folder, const std::array<const char*, 4>& last,
                     const std::string& keys = "",
                     const char* load = "hour,load_mw\n1,700\n2,950\n3,1000\n") {
    folder.write("units.csv",
                 fmt::format("name,count,capacity_mw,cost_per_mwh,forced_outage_rate,technology,{}\ncoal,3,"
                             "200,30,0.08,coal,{}\nccgt,3,150,50,0.05,gas,{}\nturbine,4,50,95,0.07,gas,{}\n",
                             last[0], last[1], last[2], last[3]));
    folder.write("load.csv", load);
    folder.write("system.yaml",
                 "units: units.csv\nload: {series: load.csv}\nbackstop: {price: 3000}\n" + keys);
}

const std::string day_ahead_only = "days: 1, scenarios: 0, strategy: forecast";

}  // namespace

TEST_CASE("temperature_shift moves the load of the zonal and nodal models too") {
    const Scratch folder;
    std::string history = "time,load_mw,temperature_f\n";
    for (int hour = 0; hour < 240; ++hour) {
        const int temperature = 66 + 2 * (hour / 24);
        history += fmt::format("2021-06-{:02} {:02}:00,{},{}\n", 1 + hour / 24, hour % 24,
                               2 * temperature - 60, temperature);
    }
    folder.write("history.csv", history);
    folder.write("units.csv",
                 "name,capacity_mw,cost_per_mwh,forced_outage_rate\nbase,100,10,0\npeak,100,50,0\n");
    folder.write("system.yaml", R"(units: units.csv
load:
  fit:
    model: regression
    history: {file: history.csv, column: load_mw, time_zone: UTC}
    temperature: {column: temperature_f}
    forecast: 70
)");
    const JobRun run(
        folder,
        "models: [production_cost, zonal, two_settlement]\nsweep: {temperature_shift: [0, 20]}\nset: {" +
            day_ahead_only + "}");
    for (const char* cost : {"production_total_cost", "zonal_cost", "day_ahead_cost"})
        CHECK_THAT(run.column(cost), near({19200, 48000}));
}

TEST_CASE(
    "every price model follows each hour's fuel price, and is compared with the observed prices alike") {
    const Scratch folder;
    write_gas_spike(folder);
    const std::string keys =
        "models: [production_cost, zonal, oligopoly, pool, two_settlement]\nset: {hhi: 0, " + day_ahead_only +
        "}\n";
    const JobRun by_hour(folder, keys + "sweep: {hours: [1-1, 2-2]}");
    for (const char* price : {"production_mean_price", "zonal_mean_price", "bertrand_mean", "pool_price"})
        CHECK_THAT(by_hour.column(price), near({10, 90}));
    CHECK_THAT(by_hour.column("price", "day_ahead_price"), near({10, 90}));

    const JobRun whole(folder, keys + "minimise: pool_price");
    CHECK_THAT(read_file(whole.out + "/tables/optimum.csv"), Contains(",at_edge,zonal_bias,"));
    CHECK_THAT(whole.column("zonal_bias", "optimum"), near({2}));
    for (const std::string model : {"production", "zonal", "bertrand", "pool", "day_ahead"}) {
        CAPTURE(model);
        CHECK_THAT(whole.column(model + "_bias"), near({2}));
        CHECK_THAT(whole.column(model + "_hourly_mae"), near({4}));
    }
}

TEST_CASE("added firm capacity undercuts no unit in any hour") {
    const Scratch folder;
    write_gas_spike(folder);
    const JobRun run(folder, "models: [production_cost]\nsweep: {added_firm_mw: [0, 100]}");
    CHECK_THAT(run.column("price", "production_price"), near({10, 90, 10, 90}));
    CHECK_THAT(run.column("production_total_cost"), near({5000, 5000}));
}

TEST_CASE("a CO2 price raises each unit's cost by its emissions") {
    const Scratch folder;
    write_ten_units(folder, {"co2_t_per_mwh", "0.9", "0.4", "0.4"}, "co2_price: 80\n");
    const JobRun run(folder, "models: [oligopoly]\ntables: [oligopoly_supply]");
    auto costs = run.column("price", "oligopoly_supply");
    costs.erase(std::unique(costs.begin(), costs.end()), costs.end());
    costs.resize(3);
    CHECK_THAT(costs, near({50 + 32, 30 + 72, 95 + 32}));
}

TEST_CASE("what a model leaves out is the same line in check, the run, run.json and the report") {
    const Scratch folder;
    folder.write("links.csv", "from,to,capacity_mw\nN,S,50\nS,N,50\n");
    write_ten_units(folder, {"zone", "N", "n", "S"}, "links: links.csv\n",
                    "hour,N,S\n1,300,400\n2,450,500\n3,500,500\n");
    const JobRun run(folder, "models: [adequacy, zonal]");
    for (const std::string& text : {run_meritsweep({"check", run.job}).out, run.finished.err,
                                    read_file(run.out + "/run.json"), read_file(run.out + "/report.html")}) {
        CHECK(text.find("adequacy leaves out: links") != std::string::npos);
        CHECK(text.find("zonal leaves out") == std::string::npos);
    }
}

TEST_CASE("a window's CVaR is called a normal approximation wherever it is shown, unless it is simulated") {
    const Scratch folder;
    write_ten_units(folder, {"owner", "A", "B", "C"});
    const auto shown = [&](const std::string& keys) {
        const std::string job =
            folder.write("job.yaml",
                         "system: system.yaml\nmodels: [oligopoly]\nsweep: {firms: [2, 3]}\n"
                         "figures: [{name: risk, x: firms, y: cournot_cvar}, {name: windows, table: "
                         "average_price, x: firms, y: cvar}]\n" +
                             keys);
        const Finished run = run_meritsweep({"run", job, "--out", folder.path("out"), "--fresh"});
        REQUIRE(run.exit_code == 0);
        return std::vector{run.out, run_meritsweep({"report", folder.path("out")}).out,
                           read_file(folder.path("out/report.html")),
                           read_file(folder.path("out/figures/risk.svg")),
                           read_file(folder.path("out/figures/windows.svg"))};
    };
    for (const std::string& text : shown("")) CHECK(text.find("approximation") != std::string::npos);
    for (const std::string& text : shown("set: {method: monte_carlo, samples: 100}"))
        CHECK(text.find("approximation") == std::string::npos);
}

TEST_CASE("a fault in the columns of a unit commitment stops that model alone") {
    const Scratch folder;
    write_ten_units(folder, {"min_output_mw", "80", "170", ""});
    CHECK_THAT(JobRun(folder, "models: [adequacy]").finished.err,
               Contains("adequacy leaves out: min_output_mw"));
    CHECK_THAT(JobRun(folder, "models: [two_settlement]").finished.err,
               Contains("units.csv:3: min_output_mw is 170"));
}

TEST_CASE("names match in any letter case, and keep their first spelling") {
    const Scratch folder;
    const std::string keys = "models: [oligopoly]\nset: {ownership: Owner, demand_slope: -5}";
    write_ten_units(folder, {"owner", "Alder Power", "Alder Power", "C"});
    const Numbers one_firm = JobRun(folder, keys).column("cournot_mean");
    write_ten_units(folder, {"owner", "Alder Power", "ALDER POWER", "C"});
    const JobRun run(folder, keys);
    CHECK(run.column("cournot_mean") == one_firm);
    CHECK_THAT(run_meritsweep({"check", run.job}).out,
               Contains("Alder Power 84%, C 16%") && Contains("gas 52%, coal 48%") && Contains("Zones"));

    folder.write("scenarios.csv", "Scenario,Firms,Cost_Scale.Gas\nbase,6,1\ndear,6,1.4\n");
    const Numbers listed =
        JobRun(folder, "models: [oligopoly]\nsample: {file: scenarios.csv}").column("bertrand_mean");
    CHECK(listed ==
          JobRun(folder, "models: [oligopoly]\nsweep: {cost_scale.gas: [1, 1.4]}").column("bertrand_mean"));
    CHECK(listed.at(1) > listed.at(0));
}

TEST_CASE("dates name local days, and every hourly table ends with the time in UTC") {
    const MarketFiles files;
    const std::string keys =
        "models: [oligopoly, adequacy, production_cost, zonal, two_settlement, market_power]\n"
        "tables: [summary, {}]\nset: "
        "{{samples: 100, days: 1, scenarios: 1, zonal.transmission: lines, {}}}";
    std::vector<std::string> hourly;
    for (const std::string& model : market_models) {
        for (const TableSpec& table : model_named(model).spec.tables) {
            if (std::ranges::count(table.columns, "hour", &Column::name) == 0) continue;
            if (table.name == "zonal_daily_shape") continue;  // Its hours are those of the clock.
            CAPTURE(table.name);
            CHECK(table.columns.back().name == "time_utc");
            if (table.name != "wind_offer_curve") hourly.push_back(table.name);
        }
    }
    const JobRun run(files, fmt::format(fmt::runtime(keys), join(hourly, ", "), "hours: 2030-01-08"));
    for (const std::string& table : hourly) {
        CAPTURE(table);
        CHECK(run.texts("hour", table).front() == "25");
        CHECK(run.texts("time_utc", table).front() == "2030-01-08T05:00Z");
    }

    const JobRun windows(files,
                         "models: [oligopoly]\nset: {samples: 100, windows: [2030-01-08, 25-48, "
                         "2030-01-07..2030-01-08, 1-48]}");
    const Numbers means = windows.column("mean", "average_price");
    REQUIRE(means.size() == 12);
    CHECK(std::ranges::all_of(means, [&](double mean) { return std::ranges::count(means, mean) % 2 == 0; }));
    CHECK_THAT(JobRun(files, "models: [pool]\nset: {hours: 2030-01-09}").finished.err,
               Contains("job.yaml:3") && Contains("2030-01-08"));
}

TEST_CASE("system is an axis, on any number of ranks") {
    const MarketFiles files;
    std::string dear = read_file(files.path("system.yaml"));
    files.write("dear.yaml", dear.replace(dear.find("co2_price: 25"), 13, "co2_price: 90"));
    const std::string models = "models: [production_cost, adequacy]\n";
    const Numbers by_parameter = JobRun(files, models + "sweep: {co2_price: [25, 90], load_scale: [1, 1.1]}")
                                     .column("production_mean_price");
    const JobRun run(files, models + "sweep: {system: [system.yaml, dear.yaml], load_scale: [1, 1.1]}", "3");
    CHECK(run.column("production_mean_price") == by_parameter);
    CHECK(run.texts("system") ==
          std::vector<std::string>{"system.yaml", "system.yaml", "dear.yaml", "dear.yaml"});
    CHECK_THAT(JobRun(files, models + "sweep: {system: [system.yaml, absent.yaml]}").finished.err,
               Contains("job.yaml:2") && Contains("absent.yaml"));
}

TEST_CASE("a study's own system replaces an axis of systems") {
    const MarketFiles files;
    files.write("same.yaml", read_file(files.path("system.yaml")));
    const JobRun run(files,
                     "models: [adequacy]\nsweep: {system: [system.yaml, same.yaml]}\nstudies: {tables: "
                     "{system: same.yaml}}");
    CHECK(run.column("lole_h").size() == 1);
}

TEST_CASE("a run says where a model covers other hours or another grid, or a parameter moves nothing") {
    const MarketFiles files({{"system.yaml", "oil: 15", "oil: 15, peat: 1"}});
    const auto said = [](const MarketFiles& folder, const std::string& keys) {
        return JobRun(folder, keys).finished.err;
    };
    const std::string nodal = "models: [two_settlement, zonal]\nset: {scenarios: 0, strategy: forecast, ";
    CHECK_THAT(said(files, nodal + "days: 1, transmission: links, fuel_price.Peat: 2}"),
               Contains("are for 1 day, not for all 48 hours") &&
                   Contains("transmission=links (it takes that as lines)") && Contains("no unit burns peat"));
    CHECK_THAT(said(files, nodal + "hours: 2030-01-08}"),
               Contains("two_settlement leaves out") && !Contains("not for all"));
    const MarketFiles fitted(joined({as_fitted(), {{"system.yaml", "regression", "historical"}}}));
    CHECK_THAT(said(fitted, "models: [adequacy]\nset: {temperature_shift: 5}"),
               Contains("job.yaml:3") && Contains("does not follow the temperature"));
    CHECK_THAT(said(fitted, "models: [adequacy]\nset: {temperature_shift: 5, load_case: high}"),
               !Contains("changes nothing") && !Contains("job.yaml"));
}

TEST_CASE("MODEL.NAME is for that model alone, and comes before the plain name") {
    const MarketFiles files;
    const std::string models = "models: [production_cost, adequacy]\n";
    const JobRun plain(files, models + "sweep: {load_scale: [1, 1.1]}");
    const Numbers prices = plain.column("production_mean_price");
    const Numbers loles = plain.column("lole_h");
    const JobRun own(files, models + "set: {load_scale: 1.1}\nsweep: {adequacy.load_scale: [1, 1.1]}");
    CHECK(own.column("lole_h") == loles);
    CHECK(own.column("production_mean_price") == Numbers(2, prices[1]));
    CHECK_THAT(JobRun(files, models + "set: {adequacy.metod: exact}").finished.err,
               Contains("job.yaml:3") && Contains("adequacy.method"));
}

TEST_CASE("adequacy's table follows beta and link_scale only where they can matter to it") {
    const MarketFiles files;
    const std::string keys =
        "models: [oligopoly, zonal, adequacy]\ntables: [adequacy]\n"
        "sweep: {beta: [0.5, 0.9], link_scale: [0, 1]}\nset: {hours: 1-4";
    const auto rows = [&](const std::string& settings) {
        const JobRun run(files, keys + settings + "}");
        return run.column("lole_h", "adequacy").size();
    };
    CHECK(rows("") == 1);
    CHECK(rows(", adequacy.method: monte_carlo, samples: 50") == 2);
    CHECK(rows(", adequacy.method: monte_carlo, samples: 50, transmission: links") == 4);
}

TEST_CASE("newer columns of summary come after the first errors against observed prices") {
    const Scratch folder;
    write_gas_spike(folder);
    const JobRun run(folder, "models: [adequacy, production_cost]");
    REQUIRE(run.finished.exit_code == 0);
    const std::string text = read_file(run.out + "/tables/summary.csv");
    CHECK_THAT(text.substr(0, text.find('\n')),
               Catch::EndsWith(",production_even_months_mae,adequacy_eens_ppm,production_odd_months_hourly_"
                               "mae,production_even_months_hourly_mae"));
}
