#pragma once

#include <cstdint>

#include "models/production_cost/expectations.hpp"
#include "numerics/normal_shortfall.hpp"

namespace meritsweep::production {

/// Memory that one evaluation leaves to the next. Its content never matters.
struct ConvolutionMemory {
    CapacityTable fleet{1};
    CapacityTable price_steps{1};
    NormalShortfall unserved;
    NormalShortfall price_curve;
};

/// Over every outage state (Llarens 2025, section 3). Checked against enumeration and the paper's examples.
Expectations by_convolution(const Market& market, const Request& request, ConvolutionMemory& memory);

/// The same for a market that `is_large`, but without revenues; nothing if its convolutions are quicker.
/// Checked against `by_convolution`.
std::optional<Expectations> of_large_fleet(const Market& market, const Request& request);

/// With every unit always at its expected capacity: the paper's "traditional model".
Expectations by_derating(const Market& market, const Request& request);

/// Over `samples` drawn states of the fleet for each period (section 4.2).
Expectations by_simulation(const Market& market, const Request& request, std::int64_t samples,
                           std::uint64_t seed);

}  // namespace meritsweep::production
