#pragma once

#include <algorithm>
#include <cstdint>
#include <span>
#include <vector>

#include "numerics/capacity_step.hpp"
#include "numerics/large_fleet/taps.hpp"

namespace meritsweep {

/// Units of one kind have the same taps.
using Kind = std::uint32_t;

/// Numbers the kinds of unit in the order in which they are met. A real fleet has far fewer kinds than units.
class UnitKinds {
public:
    /// Has no capacity.
    static constexpr Kind nothing = 0;

    explicit UnitKinds(const CapacityStep& step);

    /// `states` are in rising order. One above the step's `highest_mw` is lowered to just above it.
    Kind kind_of(std::span<const CapacityState> states, double redraws_per_h = 0);

    const std::vector<Taps>& all() const& { return taps_; }
    std::vector<Taps> all() && { return std::move(taps_); }

private:
    /// Where these taps are in `by_hash_`, or else the empty place for them.
    std::size_t place_of(const Taps& taps) const;

    CapacityStep step_;
    std::vector<Taps> taps_;
    std::vector<Kind> by_hash_;  ///< At most half full. `nothing` marks an empty place.
};

struct AlikeUnits {
    Taps taps;
    std::size_t count = 0;

    bool operator==(const AlikeUnits&) const = default;
};

/// Independent units in no order.
using UnitMix = std::vector<AlikeUnits>;

UnitMix mix_of(const std::vector<Taps>& kinds, std::span<const Kind> units);

/// The highest level that falls short of a load; -1 if none does.
inline double level_short_of(double load_mw, double step_mw) {
    const double steps = std::clamp((load_mw - tie_tolerance_mw) / step_mw, 0.0, 1e18);
    const auto whole = static_cast<double>(static_cast<std::int64_t>(steps));
    return whole < steps ? whole : whole - 1;
}

}  // namespace meritsweep
