#include "models/adequacy_zones/grids.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "numerics/random.hpp"
#include "support/evaluate.hpp"

namespace meritsweep::test {
namespace {

class GridDraws {
public:
    GridDraws(std::uint64_t seed, const GridKind& kind) : random_(seed), kind_(kind), is_round_(one_in(2)) {}

    System system() {
        std::vector<Unit> fleet = units();
        capacity_mw_.resize(kind_.zones, 5);
        for (const Unit& unit : fleet) capacity_mw_[unit.zone] += unit.capacity_mw;
        System system = system_of_zones(std::move(fleet), loads(kind_.hours));
        add_lines(system);
        for (std::size_t i = 0; i < kind_.stores; ++i) system.storage.push_back(store(i));
        if (kind_.has_weather_years) {
            system.weather_years = {{"own", 0.5},
                                    {"shorter", 0.3, load_of_zones(loads(kind_.hours - 1))},
                                    {"longer", 0.2, load_of_zones(loads(kind_.hours + 1))}};
        }
        return system;
    }

private:
    bool one_in(std::uint64_t count) { return random_.index(count) == 0; }

    double mw(double least, double most) {
        const double drawn = random_.uniform(least, most);
        return is_round_ ? 5 * std::ceil(drawn / 5) : std::ceil(drawn * 10) / 10;
    }

    template <class Draw>
    std::vector<double> hourly(const Draw& draw) {
        std::vector<double> values(kind_.hours);
        std::ranges::generate(values, draw);
        return values;
    }

    Failures failures() {
        return {random_.uniform(0.1, 0.35),
                kind_.has_repair_times && !one_in(4) ? random_.uniform(0.5, 4) : 0};
    }

    std::vector<Unit> units() {
        std::vector<Unit> all(kind_.zones + 1 + random_.index(3));
        for (std::size_t row = 0; row < all.size(); ++row) {
            Unit& unit = all[row];
            unit = {.name = fmt::format("unit {}", row), .row = row, .capacity_mw = mw(5, 60)};
            unit.zone = one_in(4) ? random_.index(kind_.zones) : row % kind_.zones;
            if (one_in(5)) unit.planned_outages = {{1, 2 + random_.index(kind_.hours - 1)}};
            if (one_in(5))
                unit.availability = shared_series(hourly([&] { return 0.25 * double(random_.index(5)); }));
            if (row >= kind_.most_failing) continue;
            const Failures own = failures();
            unit.outage_rate = own.rate;
            unit.mttr_h = own.mttr_h;
            if (one_in(5)) {
                unit.derated_states = {{unit.capacity_mw / 2, random_.uniform(0.05, 0.2)}};
            } else if (one_in(4)) {
                unit.outage_rates = shared_series(hourly([&] { return random_.uniform(0.02, 0.6); }));
            }
        }
        return all;
    }

    LoadByZone loads(std::size_t hours) {
        LoadByZone load_mw(kind_.zones, std::vector<double>(hours));
        for (std::size_t zone = 0; zone < kind_.zones; ++zone) {
            for (double& value : load_mw[zone]) value = mw(0, 1.2 * capacity_mw_[zone] + 15);
        }
        return load_mw;
    }

    std::vector<double> link_capacity() {
        if (one_in(4)) return hourly([&] { return one_in(5) ? 0 : mw(1, 25); });
        const double constant_mw = one_in(12) ? any_capacity_mw : mw(1, 20);
        return hourly([&] { return constant_mw; });
    }

    void add_lines(System& system) {
        const std::uint64_t lines = one_in(15) ? 0 : 1 + random_.index(2 * kind_.zones - 1);
        for (std::size_t line = 0; line < lines; ++line) {
            const std::size_t one = random_.index(kind_.zones);
            const std::size_t other = (one + 1 + random_.index(kind_.zones - 1)) % kind_.zones;
            add_line(system, one, other, 0,
                     line < kind_.most_failing / 2 && !one_in(4) ? failures() : Failures());
            Link& onward = system.links.end()[-2];
            onward.capacity_mw = link_capacity();
            system.links.back().capacity_mw = one_in(2) ? onward.capacity_mw : link_capacity();
            if (one_in(5)) system.links.pop_back();
        }
    }

    Storage store(std::size_t number) {
        Storage store{.name = fmt::format("store {}", number),
                      .zone = random_.index(kind_.zones),
                      .turbine_mw = mw(2, 20),
                      .pump_mw = one_in(5) ? 0 : mw(2, 20),
                      .energy_mwh = mw(5, 50),
                      .efficiency = one_in(2) ? 1 : 0.8};
        store.initial_mwh = store.energy_mwh * double(random_.index(3)) / 2;
        if (one_in(3)) store.inflow_mwh = hourly([&] { return one_in(2) ? 0 : mw(0, 25); });
        if (number < kind_.most_failing / 2) store.failures = failures();
        return store;
    }

    Random random_;
    GridKind kind_;
    bool is_round_;
    std::vector<double> capacity_mw_;  ///< By zone.
};

Result across_links(const System& system, std::vector<Setting> settings) {
    settings.push_back({"transmission", "links"});
    return BoundModel("adequacy", system)(settings, {"adequacy_zones", "adequacy_links", "adequacy_hourly"});
}

}  // namespace

Load load_of_zones(const LoadByZone& load_mw) {
    Series series{.timeline = {.hours = load_mw.front().size()}, .columns = load_mw};
    for (std::size_t zone = 0; zone < load_mw.size(); ++zone) series.names.emplace_back(1, char('A' + zone));
    return {.timeline = series.timeline, .mean_mw = series.total(), .by_zone = series};
}

System system_of_zones(std::vector<Unit> units, const LoadByZone& load_mw) {
    System system{.units = std::move(units), .loads = {load_of_zones(load_mw)}};
    for (std::size_t row = 0; row < system.units.size(); ++row) system.units[row].row = row;
    system.zones.clear();
    for (const std::string& name : system.loads.front().by_zone.names) system.zones.push_back({name});
    return system;
}

void add_line(System& system, std::size_t one, std::size_t other, double capacity_mw, Failures failures) {
    const std::string line = fmt::format("line {}", system.links.size());
    for (const auto& [from, to] : {std::pair(one, other), std::pair(other, one)}) {
        system.links.push_back({.name = fmt::format("{} to {}", line, system.zones[to].name),
                                .from = from,
                                .to = to,
                                .capacity_mw = std::vector(system.timeline().hours, capacity_mw),
                                .line = line,
                                .failures = failures});
    }
}

System random_grid(std::uint64_t seed, const GridKind& kind) {
    return GridDraws(seed, kind).system();
}

Result exact_across_links(const System& system, std::vector<Setting> settings) {
    settings.push_back({"method", "exact"});
    return across_links(system, std::move(settings));
}

Result simulated_across_links(const System& system, double years, std::vector<Setting> settings) {
    settings.insert(settings.end(), {{"method", "monte_carlo"}, {"samples", years}});
    return across_links(system, std::move(settings));
}

double of_zone(const Result& result, const std::string& zone, const std::string& column) {
    return number(result, "adequacy_zones", column, {{"zone", zone}});
}

double of_link(const Result& result, const std::string& link, const std::string& column) {
    return number(result, "adequacy_links", column, {{"link", link}});
}

}  // namespace meritsweep::test
