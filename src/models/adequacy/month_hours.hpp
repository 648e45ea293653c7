#pragma once

#include <cstddef>
#include <optional>
#include <span>
#include <vector>

#include "models/adequacy/indices.hpp"
#include "models/adequacy/resources.hpp"

namespace meritsweep::adequacy {

/// The cells of the heat map: by month from January, and then by local hour of the day.
inline constexpr std::size_t month_hours = std::size_t{12} * 24;

/// Adds the risks of a weather year's studied hours to their cells, on that year's own clock.
void add_by_month_and_hour(const Resources& resources, std::size_t weather_year,
                           std::span<const HourRisk> risks, double weight, std::span<HourRisk> cells);

/// The expected risk of each cell.
std::vector<HourRisk> by_month_and_hour(const Resources& resources, const HourlyRisks& risks);

/// By cell: whether any hour falls in it.
std::vector<bool> studied_month_hours(const Resources& resources);

}  // namespace meritsweep::adequacy
