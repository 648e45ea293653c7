#pragma once

#include <limits>
#include <utility>
#include <vector>

#include "scenario/zone_view.hpp"

namespace meritsweep::market_power::trials {

/// A linear program of a view's links, lines and stores, solved by Clp. It shares nothing with the clearing,
/// and states the voltage law by angles.
class GridProgram {
public:
    static constexpr double unbounded = std::numeric_limits<double>::max();

    explicit GridProgram(const ZoneView& view);

    /// Feeds a place in one hour, or draws from it if below 0. All must balance.
    void add_supply(std::size_t place, std::size_t t, double least_mw, double most_mw, double cost);

    double least_cost() const;

private:
    struct Column {
        std::vector<std::pair<int, double>> terms;
        double lower = 0;
        double upper = 0;
        double cost = 0;
    };

    int balance(std::size_t place, std::size_t t) const { return static_cast<int>(t * places_ + place); }
    int add_row(double side);
    void add_lines(const ZoneView& view, std::size_t t);
    void add_store(const Storage& store);

    std::size_t places_;
    std::vector<double> sides_;
    std::vector<Column> columns_;
};

}  // namespace meritsweep::market_power::trials
