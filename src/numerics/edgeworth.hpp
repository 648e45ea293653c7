#pragma once

#include <span>

#include "numerics/capacity_table.hpp"

namespace meritsweep {

/// The first four cumulants of an available capacity in MW. Those of independent units add up.
struct Cumulants {
    double mean = 0;
    double variance = 0;
    double third = 0;
    double fourth = 0;

    Cumulants& operator+=(const Cumulants& other);
};

Cumulants cumulants_of(std::span<const CapacityState> states);

/// A normal load less an available capacity, by the Edgeworth expansion (Ruibal 2006, eq. 5.9).
/// The expansion is not a distribution: on few units its values can leave their range.
struct EdgeworthShortfall {
    /// `sd_mw` is 0 for a known load.
    EdgeworthShortfall(const Cumulants& capacity, double load_mw, double sd_mw);

    /// Pr[available capacity < load].
    double probability() const;

    /// E[max(load - available capacity, 0)].
    double expected_mw() const;

    double mean_mw;
    double spread_mw = 0;  ///< The standard deviation; 0 if nothing is random.
    double z = 0;          ///< The shortfall is above 0 when its standardised value is above this.
    double skewness = 0;
    double excess_kurtosis = 0;
};

}  // namespace meritsweep
