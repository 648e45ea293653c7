#pragma once

#include "clearing/clearing.hpp"

namespace meritsweep::clearing {

/// Round a mesh of links without losses, any amount of power can circle at no cost. This keeps each zone's
/// trade, and sends it over as few links as it can; equally long routes share by capacity. False if that
/// could not be solved.
bool take_shortest_routes(const Market& market, Dispatch& dispatch, int iteration_limit);

}  // namespace meritsweep::clearing
