#pragma once

#include <functional>
#include <optional>

#include "models/adequacy/indices.hpp"
#include "models/adequacy/resources.hpp"

namespace meritsweep::adequacy {

/// The MW over which a search for a capacity ranges.
struct SystemSize {
    /// Of one zone, or else of all.
    SystemSize(const Resources& resources, std::optional<std::size_t> zone, bool with_stores);

    double own_mw = 1;    ///< The larger of its peak and its capacity, without any unit that dwarfs the peak.
    double whole_mw = 1;  ///< The same with every unit of every zone.
};

/// One index of one system, as a function of a constant load on top of its own.
struct RiskCurve {
    SystemSize size;
    std::function<double(double)> at;

    /// Null unless it is simulated. The standard error of the index at a load; or, for true, that of its
    /// difference from the index of the system without the resource, on the same years.
    std::function<double(double, bool)> error;
};

struct CapacityEstimate {
    std::optional<double> mw;
    std::optional<double> error_mw;
    bool lacks_losses = false;  ///< There is none, because it would rest on a handful of simulated years.
};

// Loads are found in steps of a power of ten: about 1e-6 of the system's size, or 1e-4 if simulated. For a
// small resource they are finer.

/// The effective load-carrying capability: how much more constant load the system carries with the
/// resource than without it, at the risk that it has without it.
CapacityEstimate elcc(const RiskCurve& with, const RiskCurve& without, double resource_mw);

/// The least capacity that never fails with which the index is within `target`. Negative if there is some to
/// spare.
CapacityEstimate firm_capacity(const RiskCurve& system, double target);

}  // namespace meritsweep::adequacy
