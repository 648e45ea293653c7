#pragma once

#include <map>
#include <optional>
#include <vector>

#include "models/adequacy/fleet_risk.hpp"

namespace meritsweep::adequacy {

/// The exact loss-of-load frequency. A shortfall begins when a unit fails within an hour, or when an
/// hour begins: the load steps, planned outages start, and units with no repair time are drawn afresh.
/// The year wraps round, so that its last hour comes before its first.
class Frequency {
public:
    /// `risk` is by convolution, and must outlive the object.
    Frequency(const FleetRisk& risk, const std::vector<HourRange>& studied);
    Frequency(const Frequency&) = delete;

    /// The expected number of shortfalls. None for a normal load if units change as an hour begins.
    std::optional<double> events(const std::vector<LoadYear>& years);

private:
    /// The parts of a CrossingTable.
    struct FallRates {
        CapacityTable weighted;
        double offset_per_h;
        NormalShortfall sums;
    };

    /// The start of an hour: the units that keep their state, and the others on either side.
    struct Changeover {
        CapacityTable held;
        Shortfall before;
        Shortfall after;
    };

    struct HourLoad {
        std::size_t hour;
        double mean_mw;
        double sd_mw;
    };

    void build_changeovers(const std::vector<HourRange>& studied);
    double falls_within(const HourLoad& load, double lolp);
    std::optional<double> onset(const HourLoad& before, const HourLoad& after, double correlation,
                                double lolp);
    double onset_by_normal_load(const HourLoad& before, const HourLoad& after, double correlation,
                                double lolp);

    const FleetRisk* risk_;
    std::vector<FallRates> fall_rates_;  ///< For each period; empty if no unit has a repair time.
    /// By the periods on either side; absent where only the load changes.
    std::map<std::pair<std::size_t, std::size_t>, Changeover> changeovers_;
    /// The fleet's table, by its period and the number of levels taken together.
    std::map<std::pair<std::size_t, std::size_t>, std::vector<CapacityState>> thinned_;
};

}  // namespace meritsweep::adequacy
