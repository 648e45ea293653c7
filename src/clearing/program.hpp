#pragma once

#include "clearing/clearing.hpp"

namespace meritsweep::clearing {

// The steps of a clearing, for a model that adds rows and variables of its own after those of the market.

/// The first rows are the zones' balances, equation 2.
StagedProgram formulate(const Market& market);

/// Adds a variable for each line's flow, and rows for Kirchhoff's voltage law. The first rows of `program`
/// must be the zones' balances. The lines have these limits, which must be finite, in place of their own.
void add_lines(const Market& market, const std::vector<double>& limits_mw, StagedProgram& program);

/// Where a block's output stands among the variables.
std::size_t output_variable(const Market& market, std::size_t block);
std::size_t curtailment_variable(std::size_t zone);

/// Throws EvaluationError, with the residuals, if the solver does not converge.
StagedSolution solved(const StagedProgram& program, int iteration_limit);

/// Among the duals that support the solution, takes those of the rule for ties. Each added variable of
/// `program` must have just one term, in a zone's balance.
void choose_duals(const Market& market, const StagedProgram& program, StagedSolution& solution);

/// Lowers prices to the cost of lost load: one more MWh of load could always be shed. With loop flows a dual
/// can be higher, at a bus that has no load left to shed.
void cap_prices(const Market& market, std::vector<Hourly>& prices);

/// Passes over any added rows and variables.
Dispatch dispatch_of(const Market& market, StagedSolution solution);

}  // namespace meritsweep::clearing
