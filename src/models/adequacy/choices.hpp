#pragma once

#include <cstddef>
#include <optional>
#include <string>

#include "scenario/scenario.hpp"

namespace meritsweep::adequacy {

/// What `elcc_of` names, as the system spells it.
std::optional<std::string> valued_resource(const Scenario& scenario);

bool is_name_of_links(const System& system, const std::string& name);

/// The zone whose load and index a search for a capacity is for; none for the whole system.
std::optional<std::size_t> valued_zone(const Scenario& scenario);

/// Throws unless those exist, and the method can answer for this market.
void check_choices(const Scenario& scenario);

}  // namespace meritsweep::adequacy
