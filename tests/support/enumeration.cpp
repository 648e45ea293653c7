#include "support/enumeration.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "numerics/normal.hpp"
#include "numerics/random.hpp"

namespace meritsweep::test {
namespace {

Unit random_unit(Random& random, std::size_t row, double grid_mw, const SharedSeries& gas) {
    const auto on_grid = [&](std::uint64_t most) {
        return grid_mw * static_cast<double>(random.index(most + 1));
    };
    Unit unit{.name = "U" + std::to_string(row), .row = row, .capacity_mw = on_grid(40)};
    unit.cost_per_mwh = 10 * static_cast<double>(random.index(8)) - 10;
    unit.outage_rate = random.index(6) == 0 ? 0 : random.uniform(0, 0.4);
    if (random.index(3) == 0)
        unit.derated_states = {{std::min(on_grid(20), unit.capacity_mw), random.uniform(0, 0.3)}};
    if (random.index(3) == 0) unit.must_run_mw = std::min(on_grid(20), unit.capacity_mw);
    if (random.index(5) == 0) unit.planned_outages = {{1 + random.index(2), 3 + random.index(2)}};
    if (random.index(3) == 0) {
        unit.fuel = "gas";
        unit.heat_rate = random.uniform(5, 12);
        unit.cost_per_mwh = 3;
        unit.fuel_price = gas;
    }
    return unit;
}

void add_hourly_series(Random random, double grid_mw, System& system) {
    system.co2_price = shared_series({10, 10, 10, 40, 40, 10});
    for (Unit& unit : system.units) {
        if (random.index(4) == 0) unit.availability = shared_series({1, 0.5, 0, 1, 0.5, 1});
        if (random.index(5) == 0) unit.must_run = shared_series({0, 0, 3 * grid_mw, 3 * grid_mw, grid_mw, 0});
        if (random.index(3) > 0) continue;
        unit.co2_t_per_mwh = random.uniform(0.3, 1);
        unit.co2_price = system.co2_price;
    }
}

/// One hour of one state of the fleet.
struct Dispatch {
    const System& system;
    std::size_t hour;
    std::vector<double> available_mw;

    double cost(std::size_t i) const {
        const Unit& unit = system.units[i];
        return unit.cost_per_mwh + unit.heat_rate * system.fuels[0].price->at(hour) +
               unit.co2_t_per_mwh * system.co2_price->at(hour);
    }
    double must_run_mw(std::size_t i) const {
        const Unit& unit = system.units[i];
        return std::min(available_mw[i], unit.must_run ? unit.must_run->at(hour) : unit.must_run_mw);
    }

    std::vector<std::size_t> cheapest_first() const {
        std::vector<std::size_t> order(available_mw.size());
        std::iota(order.begin(), order.end(), 0U);
        std::ranges::stable_sort(order, {}, [&](std::size_t i) { return cost(i); });
        return order;
    }

    void add(double load_mw, bool may_be_scarce, double probability, Enumerated& sums) const {
        std::vector<double> output_mw;
        double rest_mw = load_mw;
        for (std::size_t i = 0; i < available_mw.size(); ++i)
            rest_mw -= output_mw.emplace_back(must_run_mw(i));
        sums.surplus_mwh += probability * std::max(-rest_mw, 0.0);
        double price = 0;
        for (const std::size_t i : cheapest_first()) {
            if (rest_mw < 1e-9) break;
            const double taken_mw = std::min(rest_mw, available_mw[i] - output_mw[i]);
            output_mw[i] += taken_mw;
            rest_mw -= taken_mw;
            price = cost(i);
        }
        double adder = 0;
        if (rest_mw >= 1e-9) {
            price = system.backstop.price;
            sums.lole_h += probability;
            sums.unserved_mwh += probability * rest_mw;
            sums.cost += probability * rest_mw * price;
        } else if (may_be_scarce) {
            const double reserve_mw = std::accumulate(available_mw.begin(), available_mw.end(), -load_mw);
            for (const auto& step : system.scarcity_curve)
                adder = reserve_mw < step.reserve_mw - 1e-9 ? step.adder : adder;
        }
        sums.price[hour] += probability * (price + adder);
        if (probability > 0) sums.probability_of_price[hour][price + adder] += probability;
        for (std::size_t i = 0; i < output_mw.size(); ++i) {
            sums.cost += probability * output_mw[i] * cost(i);
            sums.unit_energy_mwh[i] += probability * output_mw[i];
            sums.unit_cost[i] += probability * output_mw[i] * cost(i);
            sums.unit_revenue[i] += probability * (output_mw[i] * price + available_mw[i] * adder);
        }
    }

    /// Everything is linear in the load between the kinks, so each piece is dispatched at its own mean.
    void add_normal(double mean_mw, double sd_mw, double probability, Enumerated& sums) const {
        double stack_mw = 0;
        for (std::size_t i = 0; i < available_mw.size(); ++i) stack_mw += must_run_mw(i);
        std::vector<double> kinks{-1e12, 1e12, stack_mw};
        for (const std::size_t i : cheapest_first())
            kinks.push_back(stack_mw += available_mw[i] - must_run_mw(i));
        for (const auto& step : system.scarcity_curve) kinks.push_back(stack_mw - step.reserve_mw);
        std::ranges::sort(kinks);
        for (std::size_t k = 1; k < kinks.size(); ++k) {
            const double low = (kinks[k - 1] - mean_mw) / sd_mw;
            const double high = (kinks[k] - mean_mw) / sd_mw;
            const double share =
                low > 0 ? normal_cdf(-low) - normal_cdf(-high) : normal_cdf(high) - normal_cdf(low);
            if (share < 1e-14 || high - low < 1e-9) continue;
            add(mean_mw + sd_mw * (normal_pdf(low) - normal_pdf(high)) / share, true, probability * share,
                sums);
        }
    }
};

void add_states(Dispatch& dispatch, bool derated, double probability, Enumerated& sums) {
    const System& system = dispatch.system;
    if (dispatch.available_mw.size() == system.units.size()) {
        const Load& load = system.loads[0];
        const double net_mw = load.mean_mw[dispatch.hour] - system.plants[0].forecast_mw[dispatch.hour];
        if (load.sd_mw.empty()) return dispatch.add(net_mw, net_mw > 1e-9, probability, sums);
        return dispatch.add_normal(net_mw, load.sd_mw[dispatch.hour], probability, sums);
    }
    const Unit& unit = system.units[dispatch.available_mw.size()];
    const double share = unit.availability ? unit.availability->at(dispatch.hour) : 1;
    auto states = unit.states();
    if (derated) states = {{unit.expected_capacity_mw(), 1}};
    if (unit.is_planned_out(dispatch.hour)) states = {{0, 1}};
    for (const auto& state : states) {
        dispatch.available_mw.push_back(share * state.capacity_mw);
        add_states(dispatch, derated, probability * state.probability, sums);
        dispatch.available_mw.pop_back();
    }
}

}  // namespace

System random_system(std::uint64_t seed, bool normal_load, bool scarcity) {
    Random random(seed);
    const double grid_mw = random.index(2) == 0 ? 5 : 0.7;
    System system;
    system.fuels = {{"gas", shared_series({2, 2, 6, 2, 6, 4})}};
    for (std::size_t row = 0, count = 1 + random.index(6); row < count; ++row) {
        system.units.push_back(random_unit(random, row, grid_mw, system.fuels[0].price));
    }
    add_hourly_series(random.of("hourly"), grid_mw, system);
    system.backstop.price = random.index(5) == 0 ? 35 : 1000;
    const Timeline timeline{.hours = 6};
    Load load{.timeline = timeline};
    system.plants = {{.kind = PlantKind::wind}};
    const double base_mw = random.index(2) == 0 ? 0 : 0.5 * total_capacity_mw(system.units);
    for (std::size_t hour = 0; hour < timeline.hours; ++hour) {
        const double load_mw = base_mw + random.uniform(0, 0.7 * total_capacity_mw(system.units) + grid_mw);
        load.mean_mw.push_back(hour % 2 == 0 ? load_mw : grid_mw * std::round(load_mw / grid_mw));
        if (normal_load) load.sd_mw.push_back(grid_mw * random.uniform(0.2, 8));
        system.plants[0].forecast_mw.push_back(grid_mw * static_cast<double>(random.index(8)));
    }
    system.loads = {load};
    if (scarcity) system.scarcity_curve = {{12 * grid_mw, 40}, {5 * grid_mw, 300}};
    return system;
}

System with_awkward_sizes(System system, std::uint64_t seed) {
    Random random = Random(seed).of("sizes");
    const auto resize = [](Unit& unit, double factor) {
        unit.capacity_mw *= factor;
        unit.must_run_mw *= factor;
        for (auto& state : unit.derated_states) state.capacity_mw *= factor;
    };
    const std::uint64_t kinds = 1 + random.index(7);
    for (Unit& unit : system.units) {
        if (kinds % 2 == 1) resize(unit, random.uniform(0.7, 1.3));
        if (kinds / 2 % 2 == 1 && random.index(3) == 0) resize(unit, 1e-4);
    }
    if (kinds >= 4) {
        system.units.push_back({.name = "placeholder",
                                .row = system.units.size(),
                                .capacity_mw = 1e9,
                                .cost_per_mwh = random.index(3) == 0 ? 25.0 : 500.0,
                                .outage_rate = random.index(3) == 0 ? 0 : 0.2});
    }
    return system;
}

Enumerated enumerate(const System& system, bool derated) {
    const std::size_t hours = system.loads[0].timeline.hours;
    const std::vector<double> per_unit(system.units.size());
    Enumerated sums{std::vector<double>(hours),
                    std::vector<std::map<double, double>>(hours),
                    0,
                    0,
                    per_unit,
                    per_unit,
                    per_unit};
    for (std::size_t hour = 0; hour < hours; ++hour) {
        System studied = system;
        for (auto& unit : studied.units) {
            const double share = unit.availability ? unit.availability->at(hour) : 1;
            const double must_run_mw = unit.must_run ? unit.must_run->at(hour) : unit.must_run_mw;
            double mean_mw = 0;
            for (const auto& state : unit.states())
                mean_mw += state.probability * std::min(share * state.capacity_mw, must_run_mw);
            unit.must_run = nullptr;
            unit.must_run_mw = derated ? mean_mw : must_run_mw;
        }
        Dispatch dispatch{studied, hour, {}};
        add_states(dispatch, derated, 1, sums);
    }
    return sums;
}

}  // namespace meritsweep::test
