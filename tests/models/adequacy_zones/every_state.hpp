#pragma once

#include <vector>

#include "models/adequacy_zones/hour_by_cuts.hpp"

namespace meritsweep::test {

/// A sum over a year's hours.
struct ExpectedSum {
    double mean = 0;
    double most_square = 0;  ///< At least the mean of its square, however the hours depend on each other.
};

struct ExpectedLoss {
    ExpectedSum lole_h;
    ExpectedSum lole_days;
    ExpectedSum eens_mwh;
};

struct ExpectedOfLink {
    ExpectedSum full_h;
    ExpectedSum out_h;
};

struct GridExpectation {
    ExpectedLoss whole;
    std::vector<ExpectedLoss> zones;
    std::vector<ExpectedOfLink> links;  ///< Empty if there are stores.
    std::vector<double> hourly_unserved_mwh;
};

/// What the parameters of these names do.
struct GridParameters {
    double load_uncertainty = 0;
    double added_unit_mw = 0;
    double added_unit_outage_rate = 0.05;
};

/// Serves every combination of outages in every hour, from every level that the stores can have reached. With
/// stores, nothing may have a repair time.
GridExpectation enumerate_grid(const System& system, const GridParameters& parameters = {});

}  // namespace meritsweep::test
