// Random systems that mix the model's features, written as a user's files and judged by the tables alone.
#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <catch2/catch.hpp>
#include <cmath>
#include <numeric>

#include "numerics/random.hpp"
#include "support/evaluate.hpp"
#include "support/paths.hpp"

using namespace meritsweep;
using namespace meritsweep::test;

namespace {

constexpr std::size_t mixed_hours = 6;
using MixedSeries = std::array<double, mixed_hours>;

struct MixedUnit {
    std::string name;  ///< Also its technology, which the parts of a split unit keep.
    std::string bus;
    double capacity_mw = 0;
    double must_run_mw = 0;
    double cost = 0;
    double min_mw = 0;  ///< If 0, the unit needs no commitment, and the next three are not written.
    double ramp_mw = 0;
    double start_cost = 0;
    double min_up_h = 1;
    std::size_t out_hour = 0;  ///< Of a planned outage, if not 0.
    std::string part;
};

struct MixedFarm {
    std::string name;
    std::string bus;
    std::array<MixedSeries, 3> wind_mw{};  ///< The forecast, and two scenarios.
    std::string part;
};

struct MixedLine {
    std::string from;
    std::string to;
    double reactance = 0;
    double capacity_mw = 0;
};

struct MixedSystem {
    std::vector<std::string> buses{"a", "b", "c"};
    std::vector<MixedLine> lines;
    std::vector<MixedUnit> units;
    std::vector<MixedFarm> farms;
    std::array<std::array<MixedSeries, 3>, 2> load_mw{};  ///< Of the buses b and c, as a farm's wind.
    double shed_price = 0;
    std::vector<Setting> settings;
};

/// Round numbers, so that costs tie and loads meet capacities exactly.
MixedSystem mixed_system(std::uint64_t seed) {
    Random random(seed);
    const auto one_of = [&](std::initializer_list<double> values) {
        return values.begin()[random.index(values.size())];
    };
    const auto series = [&](double lowest_mw, std::uint64_t steps) {
        std::array<MixedSeries, 3> all{};
        for (std::size_t t = 0; t < mixed_hours; ++t) {
            all[0][t] = lowest_mw + 10 * static_cast<double>(random.index(steps));
            for (const std::size_t s : {1U, 2U}) all[s][t] = all[0][t] * one_of({0.5, 1, 1, 1.3});
        }
        return all;
    };
    MixedSystem system{.load_mw = {series(-20, 10), series(10, 18)}, .shed_price = one_of({40, 500, 10'000})};
    for (std::size_t i = 0; i < 3; ++i)
        system.lines.push_back(
            {system.buses[i], system.buses[(i + 1) % 3], one_of({0.1, 0.1, 0.3}), one_of({20, 60, 500})});
    for (int i = 0; i < 6; ++i) {
        MixedUnit& unit = system.units.emplace_back(MixedUnit{.name = fmt::format("unit {}", i),
                                                              .bus = system.buses[random.index(3)],
                                                              .capacity_mw = one_of({40, 40, 60, 100}),
                                                              .must_run_mw = one_of({0, 0, 0, 30}),
                                                              .cost = one_of({-15, 0, 20, 20, 40, 75}),
                                                              .min_mw = one_of({0, 0, 10, 30}),
                                                              .ramp_mw = one_of({10, 30, 100}),
                                                              .start_cost = one_of({0, 200}),
                                                              .min_up_h = one_of({1, 2, 4})});
        if (random.index(5) == 0) unit.out_hour = 1 + random.index(mixed_hours);
        if (unit.cost == 75 && random.index(3) == 0) unit.capacity_mw = 1e9;
    }
    for (const char* name : {"ridge", "shore", "plain"})
        system.farms.push_back({name, system.buses[random.index(3)], series(0, 6)});
    system.settings = {{"strategy", std::array{"forecast", "percentile", "cvar"}[seed % 3]},
                       {"transmission", seed % 4 == 0 ? "none" : "lines"},
                       {"mip_gap", one_of({0, 0.05})},
                       {"spinning_reserve", one_of({0, 0, 0.1})},
                       {"days", 1.0},
                       {"scenarios", 2.0},
                       {"price_samples", 2.0},
                       {"offer_segments", 3.0},
                       {"beta", 0.5}};
    return system;
}

/// Writes the forecasts as NAME.csv, and the scenarios as NAME-scenarios.csv.
void write_mixed_series(const Scratch& folder, const std::string& name, const std::string& header,
                        const std::vector<std::array<MixedSeries, 3>>& columns) {
    std::string forecasts = "hour" + header + "\n";
    std::string scenarios = "scenario," + forecasts;
    for (std::size_t s = 0; s < 3; ++s) {
        for (std::size_t t = 0; t < mixed_hours; ++t) {
            std::string row = std::to_string(t + 1);
            for (const auto& column : columns) row += fmt::format(",{}", column[s][t]);
            (s == 0 ? forecasts : scenarios) += s == 0 ? row + "\n" : fmt::format("{},{}\n", s, row);
        }
    }
    folder.write(name + ".csv", forecasts);
    folder.write(name + "-scenarios.csv", scenarios);
}

Result run_mixed(const MixedSystem& mixed) {
    const Scratch folder;
    std::string buses = "name\n";
    for (const auto& bus : mixed.buses) buses += bus + "\n";
    std::string lines = "name,from,to,reactance,capacity_mw\n";
    for (const auto& line : mixed.lines)
        lines +=
            fmt::format("{0}{1},{0},{1},{2},{3}\n", line.from, line.to, line.reactance, line.capacity_mw);
    std::string units =
        "name,technology,bus,capacity_mw,must_run_mw,cost_per_mwh,min_output_mw,ramp_mw_per_h,start_cost,min_"
        "up_h\n";
    std::string outages;
    for (const auto& unit : mixed.units) {
        units += fmt::format("{0}{1},{0},{2},{3},{4},{5},", unit.name, unit.part, unit.bus, unit.capacity_mw,
                             unit.must_run_mw, unit.cost);
        units += unit.min_mw == 0 ? ",,,\n"
                                  : fmt::format("{},{},{},{}\n", unit.min_mw, unit.ramp_mw, unit.start_cost,
                                                unit.min_up_h);
        if (unit.out_hour > 0)
            outages += fmt::format("{0}{1},{2},{2}\n", unit.name, unit.part, unit.out_hour);
    }
    std::string plants = "name,technology,bus\n";
    std::string farm_names;
    std::vector<std::array<MixedSeries, 3>> wind_mw;
    for (const auto& farm : mixed.farms) {
        plants += fmt::format("{0}{1},{0},{2}\n", farm.name, farm.part, farm.bus);
        farm_names += "," + farm.name + farm.part;
        wind_mw.push_back(farm.wind_mw);
    }
    folder.write("buses.csv", buses);
    folder.write("lines.csv", lines);
    folder.write("units.csv", units);
    folder.write("plants.csv", plants);
    folder.write("outages.csv", "unit,first_hour,last_hour\n" + outages);
    write_mixed_series(folder, "wind", farm_names, wind_mw);
    write_mixed_series(folder, "load", ",b,c", {mixed.load_mw.begin(), mixed.load_mw.end()});
    const System system = load_system(folder.write(
        "system.yaml", fmt::format(R"(
units: {{file: units.csv, defaults: {{forced_outage_rate: 0}}}}
load: {{series: load.csv}}
renewables: {{wind: wind.csv}}
backstop: {{price: {}}}
{}
network:
  buses: buses.csv
  lines: lines.csv
  plants: plants.csv
  scenarios: {{load: load-scenarios.csv, wind: wind-scenarios.csv}})",
                                   mixed.shed_price, outages.empty() ? "" : "planned_outages: outages.csv")));
    return BoundModel("two_settlement", system)(
        mixed.settings, {"day_ahead", "day_ahead_schedule", "day_ahead_price", "day_ahead_flow", "real_time",
                         "real_time_schedule", "real_time_price", "real_time_flow", "settlement"});
}

/// The hourly tables of the day-ahead market, which is scenario 0, or of a scenario.
struct MarketTables {
    const Result& result;
    std::size_t scenario = 0;

    /// By hour, summed over the rows that have this `name` under `key`.
    MixedSeries operator()(const std::string& table, const char* column, const char* key,
                           const std::string& name) const {
        std::vector<Setting> where{{key, name}};
        if (scenario > 0) where.push_back({"scenario", static_cast<double>(scenario)});
        const auto cells =
            numbers(result, (scenario > 0 ? "real_time_" : "day_ahead_") + table, column, where);
        REQUIRE(cells.size() >= mixed_hours);
        MixedSeries sums{};
        for (std::size_t i = 0; i < cells.size(); ++i) sums[i * mixed_hours / cells.size()] += cells[i];
        return sums;
    }

    MixedSeries at_bus(const char* column, const std::string& bus) const {
        return (*this)("price", column, "bus", bus);
    }
    MixedSeries of_seller(const char* column, const std::string& name) const {
        return (*this)("schedule", column, "technology", name);
    }
    MixedSeries flow_mw(const MixedLine& line) const {
        return (*this)("flow", "flow_mw", "line", line.from + line.to);
    }
};

/// What one market's tables say of a bus, by hour.
struct BusBook {
    MixedSeries price{};
    MixedSeries sold_mw{};
    MixedSeries served_mw{};
    MixedSeries import_mw{};
};

BusBook book_of(const MixedSystem& system, const MarketTables& tables, std::size_t index) {
    const std::string& bus = system.buses[index];
    BusBook book{.price = tables.at_bus("price", bus)};
    const auto add = [](MixedSeries& sum, const MixedSeries& part, double sign) {
        for (std::size_t t = 0; t < mixed_hours; ++t) sum[t] += sign * part[t];
    };
    if (index > 0) book.served_mw = system.load_mw[index - 1][tables.scenario];
    add(book.served_mw, tables.at_bus("shed_mw", bus), -1);
    // The bus's surplus that is not its units' is that of a load below 0.
    add(book.served_mw, tables.at_bus("surplus_mw", bus), 1);
    for (const auto& unit : system.units) {
        if (unit.bus != bus) continue;
        const MixedSeries surplus_mw = tables.of_seller("surplus_mw", unit.name);
        add(book.sold_mw, tables.of_seller("output_mw", unit.name), 1);
        add(book.sold_mw, surplus_mw, -1);
        add(book.served_mw, surplus_mw, -1);
    }
    for (const auto& farm : system.farms) {
        if (farm.bus == bus) add(book.sold_mw, tables.of_seller("output_mw", farm.name), 1);
    }
    for (const auto& line : system.lines) {
        if (line.from == bus || line.to == bus)
            add(book.import_mw, tables.flow_mw(line), line.to == bus ? 1 : -1);
    }
    return book;
}

double sum_of(const MixedSeries& series) {
    return std::accumulate(series.begin(), series.end(), 0.0);
}

/// Fuel and starts, and shed load and surplus at their price.
double cost_in_tables(const MixedSystem& system, const MarketTables& tables) {
    double cost = 0;
    for (const auto& unit : system.units) {
        cost += unit.cost * sum_of(tables.of_seller("output_mw", unit.name));
        bool was_on = unit.must_run_mw > 0 || unit.min_up_h > 3;
        for (const double on : tables.of_seller("on", unit.name)) {
            if (unit.min_mw > 0 && on == 1 && !was_on) cost += unit.start_cost;
            was_on = on == 1;
        }
    }
    for (const auto& bus : system.buses)
        cost += system.shed_price *
                (sum_of(tables.at_bus("shed_mw", bus)) + sum_of(tables.at_bus("surplus_mw", bus)));
    return cost;
}

void check_balances(const MixedSystem& system, const Result& result, std::size_t scenario) {
    const MarketTables tables{result, scenario};
    double to_generators = 0;
    double from_load = 0;
    double surplus_mwh = 0;
    double shed_mwh = 0;
    for (std::size_t bus = 0; bus < system.buses.size(); ++bus) {
        const BusBook ahead = book_of(system, {result, 0}, bus);
        const BusBook real = book_of(system, tables, bus);
        for (std::size_t t = 0; t < mixed_hours; ++t) {
            CAPTURE(scenario, bus, t);
            CHECK(real.sold_mw[t] + real.import_mw[t] == Approx(real.served_mw[t]).margin(1e-6).epsilon(0));
            to_generators +=
                ahead.price[t] * ahead.sold_mw[t] + real.price[t] * (real.sold_mw[t] - ahead.sold_mw[t]);
            from_load += ahead.price[t] * ahead.served_mw[t] +
                         real.price[t] * (real.served_mw[t] - ahead.served_mw[t]);
        }
        surplus_mwh += sum_of(tables.at_bus("surplus_mw", system.buses[bus]));
        shed_mwh += sum_of(tables.at_bus("shed_mw", system.buses[bus]));
    }
    const auto stated = [&](const char* column) {
        return Approx(scenario == 0 ? number(result, "day_ahead", column)
                                    : numbers(result, "real_time", column).at(scenario - 1))
            .margin(1e-3)
            .epsilon(1e-9);
    };
    CAPTURE(scenario);
    CHECK(to_generators == stated("generator_payment"));
    CHECK(from_load == stated("load_payment"));
    CHECK(from_load - to_generators == stated("congestion_rent"));
    CHECK(surplus_mwh == stated("surplus_mwh"));
    CHECK(shed_mwh == stated("shed_mwh"));
    CHECK(cost_in_tables(system, tables) == stated("cost"));
}

/// The headlines, and every hour's figures by name, in an order that `system` sets.
std::vector<double> all_figures(const MixedSystem& system, const Result& result) {
    std::vector<double> figures;
    for (const auto& value : result.headlines()) figures.push_back(value.value_or(-1));
    const auto keep = [&](const MixedSeries& series) {
        figures.insert(figures.end(), series.begin(), series.end());
    };
    for (std::size_t scenario = 0; scenario < 3; ++scenario) {
        const MarketTables tables{result, scenario};
        for (const auto& bus : system.buses) {
            for (const char* column : {"price", "shed_mw", "surplus_mw"}) keep(tables.at_bus(column, bus));
        }
        for (const auto& unit : system.units) keep(tables.of_seller("output_mw", unit.name));
        for (const auto& farm : system.farms) keep(tables.of_seller("output_mw", farm.name));
        for (const auto& line : system.lines) keep(tables.flow_mw(line));
    }
    return figures;
}

void check_same_figures(const MixedSystem& system, const MixedSystem& changed) {
    const auto expected = all_figures(system, run_mixed(system));
    const auto found = all_figures(system, run_mixed(changed));
    for (std::size_t i = 0; i < expected.size(); ++i) {
        CAPTURE(i);
        REQUIRE(found[i] == Approx(expected[i]).margin(1e-6).epsilon(1e-8));
    }
}

}  // namespace

TEST_CASE("energy and money balance in the tables") {
    int with_surplus = 0;
    int with_shed = 0;
    int with_negative_price = 0;
    int congested = 0;
    for (std::uint64_t seed = 0; seed < 60; ++seed) {
        CAPTURE(seed);
        const MixedSystem system = mixed_system(seed);
        const Result result = run_mixed(system);
        for (std::size_t scenario = 0; scenario < 3; ++scenario) check_balances(system, result, scenario);
        with_surplus += headline(result, "real_time_surplus_mwh") > 0 ? 1 : 0;
        with_shed += headline(result, "real_time_shed_mwh") > 0 ? 1 : 0;
        with_negative_price += std::ranges::min(numbers(result, "day_ahead_price", "price")) < 0 ? 1 : 0;
        congested += number(result, "day_ahead", "congestion_rent") > 1 ? 1 : 0;
    }
    CHECK(std::min({with_surplus, with_shed, with_negative_price, congested}) >= 10);
}

TEST_CASE("no result follows the order of units, farms, buses or lines") {
    for (std::uint64_t seed = 100; seed < 140; ++seed) {
        CAPTURE(seed);
        const MixedSystem system = mixed_system(seed);
        MixedSystem shuffled = system;
        Random random(seed);
        std::ranges::shuffle(shuffled.units, random);
        std::ranges::shuffle(shuffled.farms, random);
        std::ranges::shuffle(shuffled.buses, random);
        std::ranges::shuffle(shuffled.lines, random);
        check_same_figures(system, shuffled);
    }
}

TEST_CASE("no result follows the splitting of a farm, or of a unit that needs no commitment") {
    for (std::uint64_t seed = 200; seed < 240; ++seed) {
        CAPTURE(seed);
        const MixedSystem system = mixed_system(seed);
        MixedSystem split = system;
        split.farms.clear();
        std::erase_if(split.units, [](const MixedUnit& unit) { return unit.min_mw == 0; });
        for (const double share : {0.3, 0.7}) {
            for (MixedUnit unit : system.units) {
                unit.capacity_mw *= share;
                unit.must_run_mw *= share;
                unit.part = share < 0.5 ? " small" : " large";
                if (unit.min_mw == 0) split.units.push_back(unit);
            }
            for (MixedFarm farm : system.farms) {
                for (auto& series : farm.wind_mw) {
                    for (double& wind_mw : series) wind_mw *= share;
                }
                farm.part = share < 0.5 ? " small" : " large";
                split.farms.push_back(farm);
            }
        }
        check_same_figures(system, split);
    }
}
