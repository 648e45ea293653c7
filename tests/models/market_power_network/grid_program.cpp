#include "models/market_power_network/grid_program.hpp"

#include <ClpSimplex.hpp>
#include <catch2/catch.hpp>

namespace meritsweep::market_power::trials {

GridProgram::GridProgram(const ZoneView& view)
    : places_(view.zones.size()), sides_(places_ * view.hours.size()) {
    for (std::size_t t = 0; t < view.hours.size(); ++t) {
        for (const Link& link : view.links) {
            columns_.push_back({{{balance(link.from, t), -1}, {balance(link.to, t), 1 - link.loss}},
                                0,
                                link.capacity_mw[t]});
        }
        add_lines(view, t);
    }
    for (const Storage& store : view.stores) add_store(store);
}

int GridProgram::add_row(double side) {
    sides_.push_back(side);
    return static_cast<int>(sides_.size() - 1);
}

void GridProgram::add_lines(const ZoneView& view, std::size_t t) {
    std::vector<Column> angles(places_, {{}, -unbounded, unbounded});
    for (const auto& [name, branch, capacity_mw] : view.lines) {
        const int law = add_row(0);
        columns_.push_back(
            {{{balance(branch.from, t), -1}, {balance(branch.to, t), 1}, {law, branch.reactance}},
             -capacity_mw,
             capacity_mw});
        angles[branch.from].terms.emplace_back(law, -1);
        angles[branch.to].terms.emplace_back(law, 1);
    }
    columns_.insert(columns_.end(), angles.begin() + 1, angles.end());
}

void GridProgram::add_store(const Storage& store) {
    const std::size_t hours = store.inflow_mwh.size();
    for (std::size_t t = 0; t < hours; ++t) {
        const int row = add_row(store.inflow_mwh[t] + (t == 0 ? store.initial_mwh : 0));
        columns_.push_back({{{balance(store.zone, t), 1}, {row, 1}}, 0, store.turbine_mw});
        columns_.push_back({{{balance(store.zone, t), -1}, {row, -store.efficiency}}, 0, store.pump_mw});
        columns_.push_back({{{row, 1}}, 0, store.inflow_mwh[t]});
        Column& level = columns_.emplace_back(Column{{{row, 1}}, 0, store.energy_mwh});
        if (t + 1 < hours) level.terms.emplace_back(row + 1, -1);
        if (t + 1 == hours) level.lower = store.initial_mwh;
    }
}

void GridProgram::add_supply(std::size_t place, std::size_t t, double least_mw, double most_mw, double cost) {
    columns_.push_back({{{balance(place, t), 1}}, least_mw, most_mw, cost});
}

double GridProgram::least_cost() const {
    ClpSimplex clp;
    clp.setLogLevel(0);
    clp.resize(static_cast<int>(sides_.size()), 0);
    for (std::size_t row = 0; row < sides_.size(); ++row)
        clp.setRowBounds(static_cast<int>(row), sides_[row], sides_[row]);
    for (const Column& column : columns_) {
        std::vector<int> rows;
        std::vector<double> coefficients;
        for (const auto& [row, coefficient] : column.terms) {
            rows.push_back(row);
            coefficients.push_back(coefficient);
        }
        clp.addColumn(static_cast<int>(rows.size()), rows.data(), coefficients.data(), column.lower,
                      column.upper, column.cost);
    }
    clp.primal();
    REQUIRE(clp.isProvenOptimal());
    return clp.objectiveValue();
}

}  // namespace meritsweep::market_power::trials
