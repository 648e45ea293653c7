#include "models/two_settlement/audit.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <optional>

#include "core/error.hpp"

namespace meritsweep::two_settlement {
namespace {

constexpr double slack_mw = 1e-4;

/// States rules about one thing in one hour.
struct Rules {
    std::size_t hour;
    std::string_view subject;

    void operator()(bool holds, std::string_view rule) const {
        if (holds) return;
        throw EvaluationError(
            fmt::format("in its hour {}, the solver's schedule for {} breaks {}", hour + 1, subject, rule));
    }
};

bool within(double value_mw, double low_mw, double high_mw) {
    return value_mw >= low_mw - slack_mw && value_mw <= high_mw + slack_mw;
}

bool same_money(double first, double second, double size) {
    return std::abs(first - second) <= 1e-6 * size + 0.01;
}

/// The most that a unit which is on could make in this hour.
double reach_mw(const Grid& grid, std::size_t unit, std::size_t hour, const CommitmentState& before,
                bool stops_next) {
    double most_mw = std::min(grid.operation(unit, hour).max_mw, grid.operation(unit, hour).ceiling_mw);
    if (stops_next) most_mw = std::min(most_mw, grid.operation(unit, hour + 1).most_before_stop_mw());
    if (!before.on) return std::min(most_mw, grid.operation(unit, hour).most_at_start_mw());
    return before.output_mw ? std::min(most_mw, grid.operation(unit, hour).most_after(*before.output_mw))
                            : most_mw;
}

void audit_unit(const Operation& unit, const CommitmentState& before, bool on, double output_mw,
                const Rules& require) {
    require(
        on ? within(output_mw, std::max(unit.min_mw, unit.floor_mw), std::min(unit.max_mw, unit.ceiling_mw))
           : output_mw == 0,
        "its output limits");
    require(on || !unit.is_forced_on(), "its duty to run");
    if (on && !before.on) {
        require(before.hours >= unit.min_down_h || unit.is_forced_on(), "its minimum down time");
        require(within(output_mw, 0, unit.most_at_start_mw()), "its start limit");
    } else if (!on && before.on) {
        require(before.hours >= unit.min_up_h || unit.is_forced_off(), "its minimum up time");
        require(within(before.output_mw.value_or(0), 0, unit.most_before_stop_mw()), "its stop limit");
    } else if (on && before.output_mw) {
        require(within(output_mw, unit.least_after(*before.output_mw), unit.most_after(*before.output_mw)),
                "its ramp limit");
    }
}

/// Carries angles outwards from the first bus. A line that closes a loop must agree with them.
void audit_voltage_law(const Grid& grid, const ClearedHour& hour, std::size_t t) {
    std::vector<std::optional<double>> angle(grid.buses);
    angle.front() = 0;
    double largest_reactance = 0;
    for (bool grew = true; grew;) {
        grew = false;
        for (std::size_t i = 0; i < grid.lines.size(); ++i) {
            const auto& [from, to, reactance] = grid.lines[i].branch;
            largest_reactance = std::max(largest_reactance, reactance);
            const double drop = hour.flow_mw[i] * reactance;
            if (angle[from] && angle[to]) {
                Rules{t, grid.lines[i].name}(
                    within((*angle[from] - *angle[to] - drop) / largest_reactance, 0, 0),
                    "Kirchhoff's voltage law");
            } else if (angle[from] || angle[to]) {
                angle[from] = angle[from] ? *angle[from] : *angle[to] + drop;
                angle[to] = *angle[from] - drop;
                grew = true;
            }
        }
    }
}

void audit_network(const Grid& grid, const MarketHour& offered, const ClearedHour& hour, std::size_t t) {
    const Rules require{t, "the network"};
    std::vector<double> inflow_mw(grid.buses);
    std::vector<double> load_surplus_mw = hour.surplus_mw;
    for (std::size_t i = 0; i < grid.units.size(); ++i) {
        require(within(hour.unit_surplus_mw[i], 0, hour.unit_mw[i]), "the limits on surplus");
        inflow_mw[grid.units[i].bus] += hour.sold_mw(i);
        load_surplus_mw[grid.units[i].bus] -= hour.unit_surplus_mw[i];
    }
    for (std::size_t i = 0; i < grid.plant_buses.size(); ++i)
        inflow_mw[grid.plant_buses[i]] += hour.plant_mw[i];
    double load_pays = 0;
    double generators_get = 0;
    double turnover = 0;
    for (std::size_t bus = 0; bus < grid.buses; ++bus) {
        require(within(load_surplus_mw[bus], 0, std::max(-offered.load_mw[bus], 0.0)),
                "the limits on surplus");
        require(
            within(hour.shed_mw[bus], 0, std::max(offered.load_mw[bus], 0.0)) &&
                within(hour.served_mw[bus] + hour.shed_mw[bus] - load_surplus_mw[bus] - offered.load_mw[bus],
                       0, 0),
            "the limits on shed load");
        load_pays += hour.price[bus] * hour.served_mw[bus];
        generators_get += hour.price[bus] * inflow_mw[bus];
        turnover += std::abs(hour.price[bus] * hour.served_mw[bus]);
        inflow_mw[bus] -= hour.served_mw[bus];
    }
    double rent = 0;
    for (std::size_t i = 0; i < grid.lines.size(); ++i) {
        const Line& line = grid.lines[i];
        Rules{t, line.name}(within(hour.flow_mw[i], -line.capacity_mw, line.capacity_mw), "its capacity");
        inflow_mw[line.branch.from] -= hour.flow_mw[i];
        inflow_mw[line.branch.to] += hour.flow_mw[i];
        if (hour.line_price[i] != 0) rent += std::abs(hour.line_price[i]) * line.capacity_mw;
    }
    for (const double left_mw : inflow_mw) require(within(left_mw, 0, 0), "the balance of power at a bus");
    audit_voltage_law(grid, hour, t);
    require(same_money(load_pays, generators_get + rent, turnover), "the balance of payments");
}

}  // namespace

void audit_units(const Grid& grid, const std::vector<CommitmentState>& initial,
                 std::span<const ClearedHour> hours, std::size_t first_hour) {
    std::vector<CommitmentState> states = initial;
    for (std::size_t t = 0; t < hours.size(); ++t) {
        for (std::size_t i = 0; i < grid.units.size(); ++i) {
            audit_unit(grid.operation(i, first_hour + t), states[i], hours[t].on[i], hours[t].unit_mw[i],
                       {t, grid.units[i].name});
        }
        advance(states, hours[t]);
    }
}

void audit(const Grid& grid, const Market& market, const Clearing& clearing) {
    audit_units(grid, market.initial, clearing.hours, market.first_hour);
    std::vector<CommitmentState> states = market.initial;
    double cost = 0;
    for (std::size_t t = 0; t < market.hours.size(); ++t) {
        const MarketHour& offered = market.hours[t];
        const ClearedHour& hour = clearing.hours[t];
        double reserve_mw = 0;
        for (std::size_t i = 0; i < grid.units.size(); ++i) {
            Rules{t, grid.units[i].name}(market.fixed[i].empty() || hour.on[i] == (market.fixed[i][t] == 1),
                                         "its day-ahead commitment");
            const bool stops_next = t + 1 < market.hours.size() && !clearing.hours[t + 1].on[i];
            if (hour.on[i])
                reserve_mw +=
                    reach_mw(grid, i, market.first_hour + t, states[i], stops_next) - hour.unit_mw[i];
            cost += grid.operation(i, market.first_hour + t).cost(states[i], hour.on[i], hour.unit_mw[i]);
        }
        Rules{t, "the fleet"}(reserve_mw >= offered.reserve_mw - slack_mw, "the spinning reserve");
        for (std::size_t i = 0; i < offered.offers.size(); ++i) {
            double offered_mw = 0;
            for (const auto& segment : offered.offers[i]) offered_mw += segment.width_mw;
            Rules{t, "a renewable plant"}(within(hour.plant_mw[i], 0, offered_mw), "its offer");
            cost += cost_along(offered.offers[i], hour.plant_mw[i]);
        }
        for (std::size_t bus = 0; bus < grid.buses; ++bus)
            cost += grid.shed_price * (hour.shed_mw[bus] + hour.surplus_mw[bus]);
        audit_network(grid, offered, hour, t);
        advance(states, hour);
    }
    Rules{market.hours.size() - 1, "the market"}(same_money(cost, clearing.objective, std::abs(cost)),
                                                 "its stated cost");
}

}  // namespace meritsweep::two_settlement
