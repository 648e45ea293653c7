#pragma once

#include "clearing/clearing.hpp"

namespace meritsweep::clearing {

/// Where a line is just full, its shadow price can have a range, and round a loop that moves each bus's price
/// by another amount. This takes the duals at which the load pays least: those of a slightly smaller load.
/// The stores' duals stay. `program` is as for `choose_duals`.
void lower_prices_round_loops(const Market& market, const StagedProgram& program, StagedSolution& solution);

}  // namespace meritsweep::clearing
