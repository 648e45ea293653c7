#pragma once

#include <memory>
#include <string>
#include <vector>

#include "core/error.hpp"
#include "system/load.hpp"
#include "system/storage.hpp"
#include "system/unit.hpp"

namespace meritsweep {

struct PriceRecords;
struct WeatherYears;
struct ZonalMarket;
struct Network;

/// What serves the load that the units cannot: imports, or lost load.
struct Backstop {
    double price = 10000;
    double capacity_mw = 0;
};

/// A power system as its files describe it, before any parameter is applied.
struct System {
    std::string name;
    Location where;  ///< The system file, for a model that finds something missing.
    std::string currency = "$";
    std::vector<Unit> units;  ///< In the file's order.
    std::vector<Load> loads;  ///< At least one. Every other series has the hours of the first.
    Series wind;
    Series solar;
    Series other_renewables;  ///< Run-of-river and the like: taken off the load, and never scaled.
    Series fuel_prices;       ///< A column for each fuel.
    Backstop backstop;
    std::vector<Storage> storage;

    // What only some models read; null if the files have none of it.
    std::shared_ptr<const PriceRecords> prices;
    std::shared_ptr<const WeatherYears> weather_years;
    std::shared_ptr<const ZonalMarket> zonal;
    std::shared_ptr<const Network> network;
};

}  // namespace meritsweep
