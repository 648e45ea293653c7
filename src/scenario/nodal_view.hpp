#pragma once

#include <string>
#include <vector>

#include "scenario/zone_view.hpp"

namespace meritsweep {

// The part of the view by zone in which each bus is a zone: for a scenario that `is_by_bus`.

/// Throws InputError for whatever has no bus to stand at.
void check_nodes(const Scenario& scenario);

std::vector<ZoneHours> nodal_hours(const Scenario& scenario);

/// Makes the `zone` of each unit and store the position of its bus.
void place_at_buses(const Scenario& scenario, std::vector<Unit>& units, std::vector<Storage>& stores);

/// The same for the two ends of each link.
void place_at_buses(const System& system, std::vector<Link>& links);

/// What the user should know of how `transmission: lines` was read, for the notes of the model of this name.
/// None under another `transmission`.
std::vector<std::string> notes_on_lines(const Scenario& scenario, const std::string& model);

}  // namespace meritsweep
