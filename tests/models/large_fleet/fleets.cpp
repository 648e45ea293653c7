#include "fleets.hpp"

#include <algorithm>
#include <cmath>
#include <map>
#include <numeric>

#include "support/reliability.hpp"

namespace meritsweep::test {
namespace {

constexpr std::size_t periods = 3;

/// A value for each third of the hours.
SharedSeries by_period(const std::vector<double>& values, std::size_t hours) {
    std::vector<double> series(hours);
    for (std::size_t hour = 0; hour < hours; ++hour) series[hour] = values[hour * periods / hours];
    return shared_series(std::move(series));
}

std::vector<Unit> plain_units(Random& random) {
    std::vector<Unit> units(150 + random.index(451));
    const bool is_round = random.index(4) == 0;
    const bool has_giants = random.index(3) == 0;
    const double rate = std::array{0.004, 0.05, 0.1, 0.1, 0.2, 0.45}[random.index(6)];
    for (std::size_t row = 0; row < units.size(); ++row) {
        Unit& unit = units[row];
        unit = {.name = std::to_string(row), .row = row, .cost_per_mwh = std::round(random.uniform(10, 120))};
        const double grid_mw = is_round && random.index(50) > 0 ? 5 : 1;
        unit.capacity_mw = grid_mw * std::ceil(std::exp(2 + 0.8 * random.normal()) / grid_mw);
        if (has_giants && row % 70 == 0) unit.capacity_mw += 200;
        if (!is_round && row % 3 == 0) unit.capacity_mw += large_step_mw;
        unit.outage_rate = random.index(30) == 0 ? 0 : rate * random.uniform(0.5, 1.5);
        unit.mttr_h = random.uniform(5, 100);
    }
    return units;
}

void add_features(Random& random, std::size_t hours, bool has_one_order, System& system) {
    const auto some_units = [&](std::size_t most, const auto& change) {
        for (std::size_t left = random.index(2) * random.index(most + 1); left > 0; --left)
            change(system.units[random.index(system.units.size())]);
    };
    const auto half_of = [](const Unit& unit) { return std::floor(unit.capacity_mw / 2); };
    some_units(80, [&](Unit& unit) { unit.derated_states = {{half_of(unit), 0.1}}; });
    some_units(5, [&](Unit& unit) { unit.must_run_mw = unit.capacity_mw; });
    some_units(20, [&](Unit& unit) { unit.cost_per_mwh = -5; });
    if (has_one_order) return;
    some_units(7, [&](Unit& unit) { unit.must_run_mw = half_of(unit); });
    some_units(20, [&](Unit& unit) {
        unit.planned_outages = {{0, hours / periods * (1 + random.index(2))}};
    });
    some_units(5, [&](Unit& unit) { unit.availability = by_period({1, 0, 1}, hours); });
    system.fuels = {{"gas", by_period({4, random.uniform(3, 5), random.uniform(1, 12)}, hours)}};
    some_units(400, [&](Unit& unit) {
        unit.fuel = "gas";
        unit.heat_rate = random.uniform(6, 12);
        unit.cost_per_mwh = 3;
        unit.fuel_price = system.fuels[0].price;
    });
}

/// Probabilities by level. What lies above the highest load is left out.
using Levels = std::vector<double>;

void add_states(Levels& table, const Unit& unit, double most_mw) {
    Levels next(table.size());
    for (const auto& [capacity_mw, probability] : unit.states()) {
        const auto shift = static_cast<std::size_t>(std::min(capacity_mw, most_mw) / large_step_mw);
        for (std::size_t i = shift; i < table.size(); ++i) next[i] += probability * table[i - shift];
    }
    table = std::move(next);
}

/// The probability of falling short of each load, and the mean shortfall.
std::vector<std::pair<double, double>> shortfalls(const Levels& table, const std::vector<double>& loads_mw) {
    std::vector<std::pair<double, double>> below{{0, 0}};  // At the load of each level.
    for (const double probability : table) {
        const double sum = below.back().first + probability;
        below.emplace_back(sum, below.back().second + sum * large_step_mw);
    }
    std::vector<std::pair<double, double>> all;
    for (const double load_mw : loads_mw) {
        const double level = std::max(std::ceil(load_mw / large_step_mw), 0.0);
        const auto [probability, unmet_mw] = below[static_cast<std::size_t>(level)];
        all.emplace_back(probability, unmet_mw - probability * (level * large_step_mw - load_mw));
    }
    return all;
}

/// Hours with the same units at the same costs.
struct AlikeHours {
    std::vector<std::size_t> hours;
    std::vector<double> loads_mw;
    std::vector<const Unit*> units;  ///< Those in service, cheapest first.
    Levels empty;
};

std::vector<AlikeHours> by_order(const System& system) {
    const std::vector<double>& loads_mw = system.loads[0].mean_mw;
    std::vector<AlikeHours> all(system.fuels.empty() ? 1 : periods);
    for (std::size_t hour = 0; hour < loads_mw.size(); ++hour) {
        all[hour * all.size() / loads_mw.size()].hours.push_back(hour);
        all[hour * all.size() / loads_mw.size()].loads_mw.push_back(loads_mw[hour]);
    }
    for (AlikeHours& alike : all) {
        const std::size_t hour = alike.hours.front();
        for (const Unit& unit : system.units) {
            if (!unit.is_planned_out(hour) && unit.share_at(hour) > 0) alike.units.push_back(&unit);
        }
        std::ranges::stable_sort(alike.units, {}, [&](const Unit* unit) { return unit->cost_at(hour); });
        alike.empty.resize(static_cast<std::size_t>(std::ranges::max(loads_mw) / large_step_mw) + 2);
        alike.empty[0] = 1;
    }
    return all;
}

}  // namespace

System large_system(std::uint64_t seed, std::size_t hours) {
    Random random = Random(seed).of("large");
    System system = system_with_load(plain_units(random), std::vector<double>(hours));
    const bool has_one_order = hours >= 1000;
    add_features(random, hours, has_one_order, system);
    double mean_mw = 0;
    for (const Unit& unit : system.units) mean_mw += unit.expected_capacity_mw();
    const double top = std::array{0.55, 0.8, 0.9, 0.97, 1.0, 1.5}[random.index(6)];
    const double bottom = random.index(3) == 0 && !has_one_order ? -0.1 : 0.6 * std::min(top, 1.0);
    for (double& load_mw : system.loads[0].mean_mw) {
        load_mw = mean_mw * random.uniform(bottom, top);
        if (random.index(3) == 0) load_mw = std::round(load_mw);
    }
    system.loads[0].mean_mw[1] = 0;
    if (random.index(6) == 0) {
        system.units.push_back({.name = "imports",
                                .row = system.units.size(),
                                .capacity_mw = 1e9,
                                .cost_per_mwh = 90,
                                .outage_rate = 0.3 * static_cast<double>(random.index(2)),
                                .mttr_h = 10});
    }
    if (random.index(4) == 0) {
        system.units.push_back(
            {.name = "shedding", .row = system.units.size(), .capacity_mw = 300, .cost_per_mwh = 30000});
    }
    system.backstop.price = 50000;
    return system;
}

System for_full_convolution(System system) {
    system.loads[0].sd_mw.assign(system.loads[0].mean_mw.size(), 0);
    return system;
}

Convolved convolved(const System& system) {
    const std::size_t all_hours = system.loads[0].mean_mw.size();
    Convolved truth{std::vector<double>(all_hours), std::vector<double>(all_hours),
                    std::vector<double>(system.units.size())};
    for (const auto& [hours, loads_mw, units, empty] : by_order(system)) {
        Levels cheaper = empty;
        double price = 0;
        double unmet_before_mwh = 0;
        for (std::size_t k = 0; k <= units.size(); ++k) {
            Levels stack = cheaper;
            for (std::size_t i = k; i < units.size(); ++i) {
                if (units[i]->must_run_mw > 0) add_states(stack, *units[i], units[i]->must_run_mw);
            }
            const double next_price =
                k < units.size() ? units[k]->cost_at(hours.front()) : system.backstop.price;
            const auto all = shortfalls(stack, loads_mw);
            double unmet_mwh = 0;
            for (std::size_t i = 0; i < hours.size(); ++i) {
                truth.price[hours[i]] += (next_price - price) * all[i].first;
                truth.lolp[hours[i]] = all[i].first;
                unmet_mwh += all[i].second;
            }
            if (k > 0) {
                const double energy_mwh =
                    unmet_before_mwh - unmet_mwh +
                    static_cast<double>(hours.size()) * units[k - 1]->expected_must_run_mw();
                truth.energy_mwh[units[k - 1]->row] += energy_mwh;
                truth.cost += energy_mwh * price;
            }
            price = next_price;
            unmet_before_mwh = unmet_mwh;
            if (k < units.size()) add_states(cheaper, *units[k], units[k]->capacity_mw);
        }
        truth.unserved_mwh += unmet_before_mwh;
    }
    truth.cost += truth.unserved_mwh * system.backstop.price;
    truth.lole_h = std::reduce(truth.lolp.begin(), truth.lolp.end());
    return truth;
}

std::pair<double, double> convolved_pool(const System& system) {
    std::pair<double, double> loles;
    for (auto [hours, loads_mw, units, table] : by_order(system)) {
        double total_mw = 0;
        for (const Unit* unit : units) total_mw += unit->capacity_mw;
        for (double& load_mw : loads_mw) load_mw = std::min(load_mw, total_mw);
        double selected_mw = 0;
        for (const Unit* unit : units) {
            add_states(table, *unit, unit->capacity_mw);
            const auto all = shortfalls(table, loads_mw);
            for (std::size_t i = 0; i < hours.size(); ++i) {
                if (selected_mw < loads_mw[i] && loads_mw[i] <= selected_mw + unit->capacity_mw)
                    loles.first += all[i].first;
                if (unit == units.back()) loles.second += all[i].first;
            }
            selected_mw += unit->capacity_mw;
        }
    }
    return loles;
}

}  // namespace meritsweep::test
