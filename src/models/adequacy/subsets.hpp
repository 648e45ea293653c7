#pragma once

#include <cstddef>
#include <vector>

#include "system/unit.hpp"

namespace meritsweep::adequacy {

/// Builds a table for each of several subsets of a fleet, such as the units in service in each week.
/// Neighbouring subsets share the work on the units that they have in common.
///
/// `includes(subset, unit)` defines the subsets, `add(table, unit)` convolves, and `visit(table)` gets
/// each finished table in order.
template <class Table, class Includes, class Add, class Visit>
void for_each_subset(const std::vector<Unit>& units, std::size_t subsets, const Table& empty,
                     const Includes& includes, const Add& add, const Visit& visit) {
    struct Part {
        std::size_t first;
        std::size_t end;
        Table table;
        std::vector<const Unit*> undecided;
    };
    std::vector<Part> pending;
    if (subsets > 0) pending.push_back({0, subsets, empty, {}});
    for (auto& whole : pending) {
        for (const auto& unit : units) whole.undecided.push_back(&unit);
    }
    while (!pending.empty()) {
        Part part = std::move(pending.back());
        pending.pop_back();
        std::vector<const Unit*> undecided;
        for (const Unit* unit : part.undecided) {
            std::size_t members = 0;
            for (std::size_t subset = part.first; subset < part.end; ++subset)
                members += includes(subset, *unit) ? 1 : 0;
            if (members == part.end - part.first) {
                add(part.table, *unit);
            } else if (members > 0) {
                undecided.push_back(unit);
            }
        }
        if (part.end - part.first == 1) {
            visit(std::move(part.table));
            continue;
        }
        const std::size_t middle = (part.first + part.end) / 2;
        pending.push_back({middle, part.end, part.table, undecided});
        pending.push_back({part.first, middle, std::move(part.table), std::move(undecided)});
    }
}

}  // namespace meritsweep::adequacy
