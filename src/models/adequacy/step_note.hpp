#pragma once

#include <string>
#include <vector>

#include "models/adequacy/indices.hpp"
#include "models/adequacy/resources.hpp"

namespace meritsweep::adequacy {

/// Tells how far `risks` may be off for resting on steps that the capacities do not share, from those on
/// `coarser` ones.
std::string rough_step_note(double step_mw, const std::vector<LoadYear>& years, const HourlyRisks& risks,
                            const HourlyRisks& coarser);

}  // namespace meritsweep::adequacy
