#pragma once

#include <cstdint>
#include <string>
#include <vector>

#include "core/model.hpp"
#include "system/system.hpp"

namespace meritsweep::test {

using LoadByZone = std::vector<std::vector<double>>;

/// The zones are called A, B and so on.
Load load_of_zones(const LoadByZone& load_mw);
System system_of_zones(std::vector<Unit> units, const LoadByZone& load_mw);

/// A link each way, which fail together.
void add_line(System& system, std::size_t one, std::size_t other, double capacity_mw, Failures failures = {});

struct GridKind {
    std::size_t zones = 2;
    std::size_t hours = 4;
    std::size_t most_failing = 0;  ///< Of units; half as many lines and stores may fail.
    std::size_t stores = 0;
    bool has_repair_times = false;
    bool has_weather_years = false;
};

/// Synthetic, with many ties and with any of: one-way, unequal, parallel, unlimited and hourly links; zones
/// without units or links; derated states, planned outages, availability and hourly outage rates; inflow.
System random_grid(std::uint64_t seed, const GridKind& kind);

/// `adequacy` across links, with the tables of zones, links and hours.
Result exact_across_links(const System& system, std::vector<Setting> settings = {});
Result simulated_across_links(const System& system, double years, std::vector<Setting> settings = {});

double of_zone(const Result& result, const std::string& zone, const std::string& column);
double of_link(const Result& result, const std::string& link, const std::string& column);

}  // namespace meritsweep::test
