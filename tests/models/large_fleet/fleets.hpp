#pragma once

#include <cstdint>
#include <vector>

#include "system/system.hpp"

namespace meritsweep::test {

/// Every capacity, derated state and must-run output of `large_system` is a whole number of these.
inline constexpr double large_step_mw = 0.5;

/// A synthetic fleet of 150 to 600 units. By the seed, it has any of: sizes that are nearly all round, a few
/// very large units, rare or common outages, derated states, must-run output, planned outages, availability,
/// a fuel price that reorders the units, negative costs, a very dear unit, a placeholder of 1e9 MW, and loads
/// from below 0 to above the fleet, or all far below it.
System large_system(std::uint64_t seed, std::size_t hours);

/// The same system, with a load that counts as uncertain but is not, so that every model convolves it in
/// full.
System for_full_convolution(System system);

/// By one plain convolution of every stack of every hour's merit order. It shares no code with the models.
struct Convolved {
    std::vector<double> price;
    std::vector<double> lolp;
    std::vector<double> energy_mwh;  ///< By unit.
    double cost = 0;
    double lole_h = 0;
    double unserved_mwh = 0;
};

Convolved convolved(const System& system);

/// The pool's two LOLEs for a demand that does not respond.
std::pair<double, double> convolved_pool(const System& system);

}  // namespace meritsweep::test
