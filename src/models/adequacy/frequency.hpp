#pragma once

#include <array>
#include <optional>
#include <utility>
#include <vector>

#include "models/adequacy/fleet_risk.hpp"
#include "numerics/crossing_table.hpp"

namespace meritsweep::adequacy {

/// The exact loss-of-load frequency. A shortfall begins when a unit fails within an hour, or when an
/// hour begins: the load steps, planned outages start, and units with no repair time are drawn afresh.
/// The year wraps round, so that its last hour comes before its first.
class Frequency {
public:
    /// `risk` is by convolution, does not vary, and must outlive the object.
    Frequency(const FleetRisk& risk, const std::vector<HourRange>& studied);
    Frequency(const Frequency&) = delete;

    /// The expected number of shortfalls. None for a normal load if units change as an hour begins.
    std::optional<double> events(const std::vector<LoadYear>& years, const HourlyRisks& risks);

private:
    struct FallSums {
        NormalShortfall weighted;
        void assign(const CrossingTable& table) { weighted.assign(table.weighted()); }
    };

    /// The start of an hour: the units that keep their state, and the others before and after it.
    using Changeover = std::array<CapacityTable, 3>;
    struct ChangeoverSums {
        Shortfall before;
        Shortfall after;
        void assign(const Changeover& tables);
    };

    class Turns;

    double falls_within_hours(const Turns& turns, const std::vector<LoadYear>& years);
    double onsets_by_changeovers(const Turns& turns, const std::vector<std::size_t>& changeovers);
    double onsets_by_normal_loads(const Turns& turns, const std::vector<std::size_t>& periods);
    std::optional<std::size_t> changeover_at(std::size_t before, std::size_t after) const;

    const FleetRisk* risk_;
    std::vector<bool> is_redrawn_hourly_;  ///< By unit.
    bool has_repair_times_ = false;        ///< Otherwise the hours are independent.

    /// The periods on either side of each changeover, sorted. There is none where only the load changes.
    std::vector<std::pair<std::size_t, std::size_t>> sides_;
    SubsetTables<CrossingTable, FallSums> falls_;
    SubsetTables<Changeover, ChangeoverSums> changeovers_{0, 0};
};

}  // namespace meritsweep::adequacy
