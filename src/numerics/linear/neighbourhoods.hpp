#pragma once

#include "numerics/linear/tree_search.hpp"

// Searches of a small part of a program, with most of its whole variables held. They find solutions far
// sooner than the whole tree does, and prove nothing: each bound is the relaxation's.

namespace meritsweep::linear {

/// Within this many times the gap that is asked for, a solution has little left to gain.
inline constexpr double nearly = 3;

/// The best solution that keeps the relaxation's whole values and rounds the others either way. When the
/// relaxation is tight, this small search is often the only one needed.
ProgramSolution search_nearby(const LinearProgram& program, const ProgramSolution& relaxed,
                              const SearchLimits& limits, Allowance& allowance);

/// A solution no worse than `best`, which may be none. It frees in turn the fractions of the relaxation, the
/// chains in which that and the solution differ, and all chains over a stretch of time.
ProgramSolution improved(ProgramSolution best, const Tightened& tight, const ProgramSolution& relaxed,
                         const SearchLimits& limits, Allowance& allowance);

}  // namespace meritsweep::linear
