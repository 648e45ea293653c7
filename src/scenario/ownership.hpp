#pragma once

#include <string>
#include <vector>

#include "core/table.hpp"
#include "scenario/scenario.hpp"

namespace meritsweep {

enum class Ownership { symmetric, unit, technology, owner };

inline const Parameter<Ownership> ownership_parameter(
    "ownership", "Ownership", Texts{"symmetric", "unit", "technology", "owner"},
    "Who owns the units: as many equal firms as firms says, or a firm for each unit, technology or owner.");
inline const Condition by_owner{"ownership", "owner"};

/// Throws ParameterError if `ownership` names a column that no unit fills.
void check_ownership(const Scenario& scenario);

/// The owner or technology that joins the unit to others; empty if it is a firm of its own.
/// `symmetric` joins all units, since every equal firm has a share of each.
std::string_view shared_firm(const Unit& unit, Ownership ownership);

/// Each unit's firm, numbered from 0 in the order in which the firms first appear.
std::vector<std::size_t> firm_of_each(const std::vector<const Unit*>& units, Ownership ownership);

}  // namespace meritsweep
