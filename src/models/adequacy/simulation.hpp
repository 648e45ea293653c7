#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "models/adequacy/indices.hpp"
#include "models/adequacy/outage_history.hpp"
#include "models/adequacy/resources.hpp"
#include "models/adequacy/store_dispatch.hpp"

namespace meritsweep::adequacy {

struct SimulatedYear {
    std::size_t weather_year = 0;
    Indices indices;
    double events = 0;
    double loss_days = 0;
};

/// Chronological simulation in continuous time. A year depends only on the seed and its number, and
/// two systems see the same load and the same outages of the units that they share.
class Simulation {
public:
    /// `years` must outlive the object.
    Simulation(const std::vector<Unit>& units, const std::vector<Storage>& stores,
               const std::vector<LoadYear>& years, std::uint64_t seed);

    /// With `extra_load_mw` on top of every hour's load. Adds each hour's losses to `hourly`, if given.
    SimulatedYear year(std::uint64_t number, double extra_load_mw, std::span<HourRisk> hourly = {});

private:
    /// By the slots and blocks of a Calendar.
    struct Demand {
        std::vector<double> slot_mw;
        std::vector<double> block_peak_mw;
    };

    struct Walk;

    void lay_out(std::span<const double> net_mw, std::size_t weather_year, Demand& demand) const;
    const Demand& demand(std::size_t load_year, Random& random);
    void walk_block(std::size_t block, HourRange slots, std::size_t peak_slot, const Demand& demand,
                    Walk& walk);

    const std::vector<LoadYear>* years_;
    Random random_;
    double capacity_mw_;
    OutageHistory outages_;
    StoreDispatch stores_;
    std::vector<Calendar> calendars_;  ///< By weather year.
    std::vector<std::vector<double>>
        unavailable_mw_;                          ///< By weather year and slot, if any unit has availability.
    std::vector<double> cumulative_probability_;  ///< By load year.
    std::vector<Demand> demands_;                 ///< By load year; drawn again each time for a profile.
    std::vector<double> drawn_mw_;
};

Findings simulated_findings(const std::vector<Unit>& units, const std::vector<Storage>& stores,
                            const std::vector<LoadYear>& years, std::uint64_t samples, std::uint64_t seed);

}  // namespace meritsweep::adequacy
