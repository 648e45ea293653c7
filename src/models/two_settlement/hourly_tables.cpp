#include <cmath>
#include <functional>
#include <optional>

#include "models/two_settlement/tables.hpp"
#include "models/two_settlement/unit_constraints.hpp"

namespace meritsweep::two_settlement {
namespace {

/// `in_table` makes a row that of the day-ahead market, or of a scenario.
template <class InTable>
void write_market(const Setup& setup, const std::vector<ClearedHour>& hours, const InTable& in_table,
                  Result& result) {
    const Grid& grid = setup.grid;
    const auto& plants = setup.plants;
    for (std::size_t t = 0; t < setup.period.settled_hours(); ++t) {
        const ClearedHour& cleared = hours[t];
        const std::string time = setup.period.time(t);
        const auto utc = utc_text(*setup.period.timeline, setup.period.first_hour + t);
        const When when{.hour = setup.period.number(t), .time = time};
        for (const std::size_t i : setup.file_order.units) {
            // The market leaves on a unit that runs freely, but such a unit is committed only if it is used.
            const bool is_idle =
                cleared.unit_mw[i] == 0 && !cleared.holds_reserve && runs_freely(grid.operation(i, t));
            result.add(in_table(ScheduleRow{.unit = grid.units[i].name,
                                            .technology = grid.units[i].technology,
                                            .when = when,
                                            .on = cleared.on[i] && !is_idle ? 1 : 0,
                                            .output_mw = cleared.unit_mw[i],
                                            .surplus_mw = cleared.unit_surplus_mw[i],
                                            .utc = utc}));
        }
        for (std::size_t i = 0; i < plants.size(); ++i) {
            result.add(in_table(ScheduleRow{.unit = plants[i].name,
                                            .technology = plants[i].technology,
                                            .when = when,
                                            .output_mw = cleared.plant_mw[i],
                                            .surplus_mw = 0,
                                            .utc = utc}));
        }
        for (const std::size_t i : setup.file_order.buses) {
            result.add(in_table(PriceRow{.bus = setup.buses[i].name,
                                         .when = when,
                                         .price = cleared.price[i],
                                         .shed_mw = cleared.shed_mw[i],
                                         .surplus_mw = cleared.surplus_mw[i],
                                         .utc = utc}));
        }
        for (const std::size_t i : setup.file_order.lines) {
            result.add(in_table(FlowRow{.line = grid.lines[i].name,
                                        .when = when,
                                        .flow_mw = cleared.flow_mw[i],
                                        .shadow_price = std::abs(cleared.line_price[i]),
                                        .utc = utc}));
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
    const std::string& name = setup.plants[plant].name;
    for (std::size_t t = 0; t < setup.period.settled_hours(); ++t) {
        const LinearOffer& offer = simulation.offers.curves[farm][t];
        const std::string time = setup.period.time(t);
        const auto utc = utc_text(*setup.period.timeline, setup.period.first_hour + t);
        const When when{.hour = setup.period.number(t), .time = time};
        const auto if_sloped = [&](double numerator) {
            return offer.mw_per_price > 0 ? std::optional(numerator / offer.mw_per_price) : std::nullopt;
        };
        const ClearedHour& cleared = simulation.day_ahead[t];
        std::vector<Corner> curve = corners(offer);
        result.add(OfferRow{.offers = offers,
                            .farm = name,
                            .when = when,
                            .a = if_sloped(0.5),
                            .b = if_sloped(-offer.mw_at_zero_price),
                            .offered_mw = curve.back().quantity_mw,
                            .sold_mw = cleared.plant_mw[plant],
                            .price = cleared.price[setup.grid.plant_buses[plant]],
                            .utc = utc});
        if (curve.back().price < setup.grid.shed_price)
            curve.push_back({curve.back().quantity_mw, setup.grid.shed_price});
        for (const Corner& corner : curve)
            result.add(CornerRow{.offers = offers,
                                 .farm = name,
                                 .when = when,
                                 .quantity_mw = corner.quantity_mw,
                                 .price = corner.price,
                                 .utc = utc});
        for (std::size_t s = 0; s < setup.scenarios.size(); ++s) {
            result.add(WindRow{.farm = name,
                               .when = when,
                               .scenario = s + 1,
                               .available_mw = setup.scenarios[s].plant_mw[plant][t],
                               .forecast_mw = setup.forecast.plant_mw[plant][t],
                               .utc = utc});
        }
    }
}

}  // namespace

void write_hourly_tables(const Setup& setup, const Simulation& simulation, const std::string& offers,
                         Result& result) {
    write_market(setup, simulation.day_ahead, std::identity(), result);
    for (std::size_t scenario = 0; scenario < simulation.real_time.size(); ++scenario) {
        const auto in_table = [&]<class Row>(const Row& row) { return InRealTime<Row>{scenario + 1, row}; };
        write_market(setup, simulation.real_time[scenario].hours, in_table, result);
    }
    for (std::size_t farm = 0; farm < setup.farms.size(); ++farm)
        write_farm(setup, simulation, offers, farm, result);
}

}  // namespace meritsweep::two_settlement
