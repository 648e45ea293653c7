#pragma once

#include <optional>
#include <span>

#include "core/model.hpp"
#include "models/scenario_load.hpp"

namespace meritsweep::production {

/// Nothing if the weights add up to 0.
std::optional<double> weighted_price(std::span<const double> prices, std::span<const double> weights);

/// Writes the hourly, monthly and duration tables, and the errors against `observed`, which is empty or
/// has a price or NaN for each of the hours studied.
void write_prices(const ScenarioLoad& load, std::span<const double> prices, std::span<const double> observed,
                  Result& result);

}  // namespace meritsweep::production
