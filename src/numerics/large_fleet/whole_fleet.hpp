#pragma once

#include <deque>
#include <memory>
#include <optional>
#include <span>
#include <vector>

#include "numerics/large_fleet/spectrum.hpp"
#include "numerics/large_fleet/tilt.hpp"
#include "numerics/normal_shortfall.hpp"

namespace meritsweep {

/// What a large fleet leaves unmet of known loads, to 2e-7 as a share down to probabilities of 1e-260.
///
/// The loads are parted into ranges, each with a tilt that makes it typical. Within one, the answer comes
/// from the characteristic function, where a bound proves that enough; and otherwise from a convolution. Each
/// part is made when it is first needed, and no answer depends on what was asked before.
class WholeFleet {
public:
    WholeFleet(UnitMix mix, double step_mw);

    /// The object that a recent call gave, if that was for the same fleet.
    static std::shared_ptr<WholeFleet> shared(UnitMix mix, double step_mw);

    /// A probability that cannot matter in a sum with the one at this load.
    double negligible_beside(double load_mw);

    /// A probability under `negligible` may be given as 0.
    std::vector<Unmet> unmet(std::span<const double> loads_mw, double negligible);

    /// How often in an hour a failure takes the capacity below each load.
    std::vector<double> falls_per_h(std::span<const double> loads_mw, double negligible);

private:
    /// Sums over a spectrum that give each quantity, but for the factor of Chernoff's bound.
    struct Series {
        std::size_t period = 0;
        Spectrum probability;
        Spectrum second;  ///< For the unmet load in steps, or the rate of falls.
        double probability_constant = 0;
        double second_constant = 0;
    };

    struct Range {
        Tilted tilted;
        double highest = 0;           ///< Of its levels. They end where the next range begins.
        std::optional<Series> unmet;  ///< Its period is 0 if it is not proven.
        std::optional<Series> falls;
    };

    bool has_range(std::size_t index);
    std::size_t range_of(double level, double log_negligible);
    Series make_series(std::size_t index, bool of_falls);
    template <class Record>
    bool sum_series(std::span<const double> loads_mw, double negligible, bool of_falls, const Record& record);
    std::optional<std::vector<Unmet>> smooth_unmet(std::span<const double> loads_mw, double negligible);
    const Shortfall& convolved(double negligible, bool of_falls);

    UnitMix mix_;
    double step_mw_;
    Tilted plain_;
    double least_ = 0;  ///< The lowest level that can occur.
    double sure_ = 0;   ///< From this level on, the capacity surely falls short.
    std::deque<Range> ranges_;
    bool has_all_ranges_ = false;
    std::optional<std::pair<double, bool>> table_made_for_;  ///< Its cut, and whether it is of falls.
    Shortfall table_;
};

}  // namespace meritsweep
