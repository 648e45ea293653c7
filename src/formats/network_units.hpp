#pragma once

#include "formats/network_tables.hpp"
#include "formats/sections.hpp"

namespace meritsweep {

/// The system's units, with what the further columns of their table, and a table of `cost_curves` if
/// there is one, say about committing them. With no `buses`, they all stand at one.
std::vector<CommittableUnit> read_committable_units(SystemReading& reading, const NameIndex* buses,
                                                    const Node* cost_curves);

}  // namespace meritsweep
