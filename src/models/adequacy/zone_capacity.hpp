#pragma once

#include <cstddef>
#include <vector>

#include "numerics/normal_shortfall.hpp"

namespace meritsweep::adequacy {

/// A zone's capacity table, summed up from both ends, so that a rare surplus is as accurate as a rare
/// deficit. It needs the table no longer.
class ZoneCapacity {
public:
    /// `is_cut` if the table lacks levels that meet every load.
    void assign(const CapacityTable& table, bool is_cut);

    std::size_t levels() const { return mw_.size(); }
    /// How many of them fall short of the load.
    std::size_t levels_below(double load_mw) const;

    Unmet unmet(double load_mw) const { return unmet(load_mw, levels_below(load_mw)); }
    /// The probability of that level or a higher one.
    double at_least(std::size_t level) const { return at_least_[level]; }

    /// What the two zones together leave of their joint load, counting only the neighbour's levels from
    /// `begin` to before `end`.
    Unmet unmet_beside(const ZoneCapacity& neighbour, std::size_t begin, std::size_t end,
                       double joint_load_mw) const;

private:
    /// Levels are summed, or found too unlikely to matter, in blocks of this many.
    static constexpr std::size_t block = 128;

    Unmet unmet(double load_mw, std::size_t below) const;
    Unmet unmet_beside_block(const ZoneCapacity& neighbour, std::size_t begin, std::size_t end,
                             double joint_load_mw) const;

    double step_mw_ = 0;
    std::vector<double> mw_;
    std::vector<double> probabilities_;
    std::vector<double> block_probabilities_;
    std::vector<Unmet> lowest_;  ///< Element n is of the n lowest levels, with the last of them as the load.
    std::vector<double> at_least_;
};

/// Adds `weight` times `term`.
inline void add_weighted(Unmet& sum, double weight, const Unmet& term) {
    sum.probability += weight * term.probability;
    sum.expected_mw += weight * term.expected_mw;
}

}  // namespace meritsweep::adequacy
