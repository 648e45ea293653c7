#pragma once

#include <cstddef>
#include <string>
#include <vector>

#include "core/parameter.hpp"
#include "system/system.hpp"

namespace meritsweep {

ParameterSpec ownership_parameter(Stage stage);

/// Throws ParameterError if `ownership` names a column that no unit fills.
void check_ownership(const System& system, const Parameters& parameters);

/// The owner or technology that joins the unit to others; empty if it is a firm of its own.
/// `symmetric` joins all units, since every equal firm has a share of each.
std::string shared_firm(const Unit& unit, const std::string& ownership);

/// Each unit's firm, numbered from 0 in the order in which the firms first appear.
std::vector<std::size_t> firm_of_each(const std::vector<Unit>& units, const std::string& ownership);

}  // namespace meritsweep
