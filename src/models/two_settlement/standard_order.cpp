#include "models/two_settlement/standard_order.hpp"

#include <algorithm>
#include <numeric>
#include <tuple>

#include "scenario/merit_order.hpp"

namespace meritsweep::two_settlement {
namespace {

/// Gives each item's new position.
template <class Item, class Key>
std::vector<std::size_t> sort_by(std::vector<Item>& items, const Key& key_of) {
    std::vector<std::pair<decltype(key_of(items.front())), std::size_t>> keys;
    keys.reserve(items.size());
    for (const Item& item : items) keys.emplace_back(key_of(item), keys.size());
    std::sort(keys.begin(), keys.end());
    std::vector<Item> sorted;
    std::vector<std::size_t> positions(items.size());
    for (const auto& [key, former] : keys) {
        positions[former] = sorted.size();
        sorted.push_back(std::move(items[former]));
    }
    items = std::move(sorted);
    return positions;
}

/// All that a market reads of a unit.
std::vector<double> data_of(const Unit& unit, const std::vector<std::size_t>& distinct_hours) {
    const Operation first = operation_in(unit, distinct_hours.front());
    const CommitmentState& initial = first.initial;
    std::vector<double> data{
        first.max_mw,        first.min_mw,    first.ramp_mw_per_h,           first.start_limit_mw,
        first.stop_limit_mw, first.stop_cost, initial.output_mw.value_or(-1)};
    for (const int whole : {first.min_up_h, first.min_down_h, initial.on ? initial.hours : -initial.hours,
                            first.must_run ? 1 : 0, first.fast_start ? 1 : 0})
        data.push_back(whole);
    for (const std::size_t hour : distinct_hours) {
        const Operation own = operation_in(unit, hour);
        data.insert(data.end(), {own.cost_at_min_per_h, own.floor_mw, own.ceiling_mw});
        for (const auto& segment : own.segments) data.insert(data.end(), {segment.price, segment.width_mw});
        for (const auto& start : own.start_costs)
            data.insert(data.end(), {start.cost, static_cast<double>(start.after_h)});
    }
    return data;
}

}  // namespace

FileOrder put_in_standard_order(BusView& view, HourRange hours) {
    FileOrder order{.buses = sort_by(view.buses, [](const Bus& bus) { return bus.name; })};
    for (std::size_t& bus : view.plant_buses) bus = order.buses[bus];
    for (Unit& unit : view.units) unit.bus = order.buses[unit.bus];
    for (Line& line : view.lines)
        line.branch = {order.buses[line.branch.from], order.buses[line.branch.to], line.branch.reactance};

    order.lines = sort_by(view.lines, [](const Line& line) {
        return std::tuple(line.branch.from, line.branch.to, line.branch.reactance, line.capacity_mw,
                          line.name);
    });
    std::vector<std::size_t> distinct_hours;
    for (const Period& period : periods_of(view.units, hours))
        distinct_hours.push_back(hours.begin + period.front());
    std::ranges::sort(distinct_hours);
    order.units = sort_by(view.units, [&](const Unit& unit) {
        return std::tuple(unit.bus, data_of(unit, distinct_hours), unit.technology,
                          unit.name.substr(0, unit.name.rfind(" #")), unit.copy);
    });
    return order;
}

}  // namespace meritsweep::two_settlement
