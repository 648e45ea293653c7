#pragma once

#include <span>
#include <vector>

namespace meritsweep {

/// Weights on any capacities, in rising order. Sums that only rounding has parted are one level.
class LevelList {
public:
    std::span<const double> mw() const { return mw_; }
    std::span<const double> values() const { return values_; }

    void clear();

    /// Above every level so far, or on the last.
    void append(double mw, double value);

    /// Becomes `base` plus `weight` times `other`, which is moved up by `shift_mw` and cut at `highest_mw`.
    /// Neither may be this list.
    void assign_sum(const LevelList& base, const LevelList& other, double shift_mw, double weight,
                    double highest_mw);

    /// Drops this many levels at each end.
    void trim(std::size_t lowest, std::size_t highest);

private:
    std::vector<double> mw_;
    std::vector<double> values_;
};

}  // namespace meritsweep
