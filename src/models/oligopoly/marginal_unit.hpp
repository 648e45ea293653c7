#pragma once

#include <span>
#include <vector>

#include "models/oligopoly/market.hpp"
#include "numerics/edgeworth.hpp"
#include "numerics/padded_matrix.hpp"

namespace meritsweep::oligopoly {

// The distribution of the marginal unit J(t) (Ruibal 2006, section 5.2). A survival matrix has a row for each
// of the hours, and Pr[J(t) > j] in column j, from 0 to N.

PaddedMatrix survival_by_convolution(const Market& market, HourRange hours, Steps steps = Steps::own);

/// The expansion for one hour (eq. 5.9) has all its terms. That for two hours (eq. 6.9) ends at the skewness.
enum class Terms { all, to_skewness };

PaddedMatrix survival_by_edgeworth(const Market& market, HourRange hours, Terms terms);

/// Pr[J = j] for every position, from one row of a survival matrix (eq. 5.4).
std::vector<double> position_probabilities(std::span<const double> survival);

/// For each hour and position, the mean of the equivalent load given J(t) = j, by convolution.
PaddedMatrix mean_equivalent_load(const Market& market, HourRange hours);

/// The cumulants of the available capacity of the first j units and the others' must-run output, for j from 0
/// to N (eq. 5.10 to 5.13).
std::vector<Cumulants> stacked_cumulants(const Stack& stack, const std::vector<bool>& in_service);

}  // namespace meritsweep::oligopoly
