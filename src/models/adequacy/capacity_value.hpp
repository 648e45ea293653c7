#pragma once

#include <cstdint>
#include <memory>
#include <optional>
#include <vector>

#include "models/adequacy/fleet_risk.hpp"
#include "models/adequacy/simulation.hpp"

namespace meritsweep::adequacy {

/// One system's risk as a function of a constant load on top of its own. What it is built from must outlive
/// it.
class RiskCurve {
public:
    RiskCurve(const FleetRisk& risk, const std::vector<LoadYear>& years);
    RiskCurve(const std::vector<Unit>& units, const std::vector<Storage>& stores,
              const std::vector<LoadYear>& years, std::uint64_t samples, std::uint64_t seed);

    double at(Index index, double extra_load_mw);

    /// Loads are found in steps of a power of ten: about 1e-6 of the system's size, or 1e-4 if simulated.
    double steps_per_mw() const;

    /// The most extra load, in steps, with which `index` is within `limit`. None if there is no most.
    std::optional<double> steps_carried(Index index, double limit, double steps_per_mw);

    /// The standard error of a load so found, where the limit is a given number or the index of
    /// `reference`: that of the index, over its slope. None unless simulated.
    std::optional<double> error_mw(Index index, double extra_load_mw, RiskCurve* reference = nullptr);

private:
    void measure(const std::vector<Unit>& units, double stores_mw);
    const std::vector<LoadYear>* years_;
    double highest_mw_;   ///< Of the load.
    double size_mw_ = 1;  ///< The larger of its peak and its capacity, without any unit that dwarfs the peak.
    double whole_mw_ = 1;  ///< The same with every unit.
    const FleetRisk* risk_ = nullptr;
    std::unique_ptr<FleetRisk> wider_;  ///< Takes its place once a load is beyond its reach.
    std::optional<Simulation> simulation_;
    std::uint64_t samples_ = 0;
};

struct CapacityEstimate {
    std::optional<double> mw;
    std::optional<double> error_mw;
};

/// The effective load-carrying capability: how much more constant load the system carries with the
/// resource than without it, at the risk that it has without it.
CapacityEstimate elcc(RiskCurve& with, RiskCurve& without, Index index);

/// The least capacity that never fails with which `index` is within `target`. Negative if there is some to
/// spare.
CapacityEstimate firm_capacity(RiskCurve& system, Index index, double target);

}  // namespace meritsweep::adequacy
