#pragma once

#include "models/oligopoly/market.hpp"
#include "numerics/padded_matrix.hpp"

namespace meritsweep::oligopoly {

// `survival` is that of the window's hours.

/// Whether the Edgeworth expansion gets the single hours right, which is the best sign that it gets pairs
/// right too.
bool expansion_fits(const Market& market, HourRange window, const PaddedMatrix& survival);

/// Whether the expansion of the normal scores fits. It has the single hours right by design, so this asks
/// that the capacity up to the marginal unit is not too far from normal: on average, its squared skewness and
/// its excess kurtosis are at most 0.5, and it does not keep to the multiples of one size.
bool scores_fit(const Market& market, HourRange window, const PaddedMatrix& survival);

/// The variance of an hour's Bertrand price, from its row of a survival matrix.
double bertrand_variance(const Market& market, std::size_t hour, std::span<const double> survival);

}  // namespace meritsweep::oligopoly
