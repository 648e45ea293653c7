#pragma once

#include <vector>

#include "core/model.hpp"

namespace meritsweep::oligopoly {

ModelSpec spec();

/// For each way of bidding: the mean, variance, VaR and CVaR of the first window's price, then their standard
/// errors.
std::vector<Column> headline_columns();

}  // namespace meritsweep::oligopoly
