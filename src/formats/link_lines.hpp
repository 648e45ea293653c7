#pragma once

#include <vector>

#include "formats/unit_outages.hpp"
#include "system/system.hpp"

namespace meritsweep {

/// What a link's start and end are called: after the bus that it names there, or else the zone.
std::pair<std::string, std::string> ends_of(const System& system, const Link& link);

/// What a row of `links` says beyond its Link. Links from elsewhere say nothing.
struct LinkRow {
    Location where;
    OutageFigures figures;
};

/// Joins the system's links into lines, by their zones and by the label that `Link::line` holds so far. Gives
/// each line a name of its own, and the outages that any of its rows state. There is a row for each link.
void join_links_into_lines(const std::vector<LinkRow>& rows, System& system, Inputs& inputs);

}  // namespace meritsweep
