#pragma once

#include <map>
#include <memory>
#include <string>
#include <vector>

#include "formats/network_tables.hpp"
#include "formats/unit_fields.hpp"

namespace meritsweep {

/// The points of the table `cost_curves`, by the unit's row.
using CostCurves = std::map<std::size_t, std::vector<CostPoint>>;

CostCurves read_cost_curves(const Node& reference, const NameIndex& units, Inputs& inputs);

/// What the row's further columns and the unit's cost curve say about committing it; null if they say
/// nothing. Adds the names of the columns that do to `keys`.
std::shared_ptr<const Operation> read_operation(const UnitRow& row, const Unit& unit,
                                                const CostCurves& curves, std::vector<std::string>& keys);

}  // namespace meritsweep
