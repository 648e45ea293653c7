#include <cmath>
#include <optional>

#include "models/two_settlement/tables.hpp"

namespace meritsweep::two_settlement {
namespace {

/// A table that may be unwanted, whose rows may begin with a scenario.
struct Rows {
    Table* table;
    std::optional<std::size_t> scenario;

    void add(std::vector<Cell> row) const {
        if (scenario) row.insert(row.begin(), *scenario + 1);
        table->add(row);
    }
};

void write_market(const Setup& setup, const std::vector<ClearedHour>& hours, const std::string& market,
                  std::optional<std::size_t> scenario, Result& result) {
    const Network& network = *setup.network;
    const Rows schedule{result.table(market + "_schedule"), scenario};
    const Rows prices{result.table(market + "_price"), scenario};
    const Rows flows{result.table(market + "_flow"), scenario};
    for (std::size_t t = 0; t < setup.period.settled_hours(); ++t) {
        const ClearedHour& cleared = hours[t];
        const std::size_t hour = setup.period.number(t);
        const std::string time = setup.period.time(t);
        for (std::size_t i = 0; schedule.table != nullptr && i < network.units.size(); ++i) {
            const CommittableUnit& unit = network.units[i];
            schedule.add({unit.name, unit.technology, hour, time, cleared.on[i] ? 1 : 0, cleared.unit_mw[i]});
        }
        for (std::size_t i = 0; schedule.table != nullptr && i < network.plants.size(); ++i) {
            schedule.add(
                {network.plants[i].name, network.plants[i].technology, hour, time, {}, cleared.plant_mw[i]});
        }
        for (std::size_t i = 0; prices.table != nullptr && i < network.buses.size(); ++i) {
            prices.add({network.buses[i].name, hour, time, cleared.price[i], cleared.shed_mw[i]});
        }
        for (std::size_t i = 0; flows.table != nullptr && i < network.lines.size(); ++i) {
            flows.add(
                {network.lines[i].name, hour, time, cleared.flow_mw[i], std::abs(cleared.line_price[i])});
        }
    }
}

struct Corner {
    double quantity_mw = 0;
    double price = 0;
};

std::vector<Corner> corners(const LinearOffer& offer) {
    const double free_mw = offer.quantity_mw(0);
    if (offer.mw_per_price == 0 || free_mw == offer.cap_mw) return {{0, 0}, {free_mw, 0}};
    const auto on_line = [&](double quantity_mw) {
        return Corner{quantity_mw, (quantity_mw - offer.mw_at_zero_price) / offer.mw_per_price};
    };
    if (free_mw == 0) return {on_line(0), on_line(offer.cap_mw)};
    return {{0, 0}, on_line(free_mw), on_line(offer.cap_mw)};
}

void write_farm(const Setup& setup, const Simulation& simulation, const std::string& offers, std::size_t farm,
                Result& result) {
    const std::size_t plant = setup.farms[farm];
    const std::string& name = setup.network->plants[plant].name;
    for (std::size_t t = 0; t < setup.period.settled_hours(); ++t) {
        const LinearOffer& offer = simulation.offers.curves[farm][t];
        const std::size_t hour = setup.period.number(t);
        const std::string time = setup.period.time(t);
        if (Table* table = result.table("wind_offer")) {
            const bool sloped = offer.mw_per_price > 0;
            const ClearedHour& cleared = simulation.day_ahead[t];
            table->add({offers, name, hour, time, sloped ? Cell(0.5 / offer.mw_per_price) : Cell(),
                        sloped ? Cell(-offer.mw_at_zero_price / offer.mw_per_price) : Cell(),
                        corners(offer).back().quantity_mw, cleared.plant_mw[plant],
                        cleared.price[setup.grid.plant_buses[plant]]});
        }
        if (Table* table = result.table("wind_offer_curve")) {
            std::vector<Corner> curve = corners(offer);
            if (curve.back().price < setup.grid.shed_price)
                curve.push_back({curve.back().quantity_mw, setup.grid.shed_price});
            for (const Corner& corner : curve) {
                table->add({offers, name, hour, time, corner.quantity_mw, corner.price});
            }
        }
        if (Table* table = result.table("wind_scenario")) {
            for (std::size_t s = 0; s < setup.scenarios.size(); ++s) {
                table->add({name, hour, time, s + 1, setup.scenarios[s].plant_mw[plant][t],
                            setup.forecast.plant_mw[plant][t]});
            }
        }
    }
}

}  // namespace

void write_hourly_tables(const Setup& setup, const Simulation& simulation, const std::string& offers,
                         Result& result) {
    write_market(setup, simulation.day_ahead, "day_ahead", std::nullopt, result);
    for (std::size_t scenario = 0; scenario < simulation.real_time.size(); ++scenario) {
        write_market(setup, simulation.real_time[scenario].hours, "real_time", scenario, result);
    }
    for (std::size_t farm = 0; farm < setup.farms.size(); ++farm)
        write_farm(setup, simulation, offers, farm, result);
}

}  // namespace meritsweep::two_settlement
