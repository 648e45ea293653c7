#pragma once

#include "models/oligopoly/simulation.hpp"
#include "models/oligopoly/solver.hpp"

namespace meritsweep::oligopoly {

/// A square matrix over the positions of the merit order.
struct UnitMatrix {
    PaddedMatrix values;
    Basis basis;
};

/// Pr[J(r) = m, J(t) = l] for the first hour r and the last hour t (eq. 6.8). `survival` and `simulation` are
/// those of all the hours. Throws ParameterError if the fleet is too large.
UnitMatrix joint_units(const Market& market, const Solver& solver, HourRange hours,
                       const PaddedMatrix& survival, Simulation& simulation);

}  // namespace meritsweep::oligopoly
