#pragma once

#include <cstddef>
#include <map>
#include <vector>

#include "numerics/capacity_table.hpp"

namespace meritsweep {

/// A capacity this many standard deviations below a normal load falls short, to the precision of a double.
inline constexpr double surely_below_sd = 9;
/// One this many above it does so with less than the smallest probability that is kept.
inline constexpr double never_above_sd = 36;

struct Unmet {
    double probability = 0;  ///< Pr[available capacity < load].
    double expected_mw = 0;  ///< E[max(load - available capacity, 0)].
};

/// What a sure capacity leaves of a normal load, or of a known one if `sd_mw` is 0.
Unmet unmet_by(double capacity_mw, double mean_mw, double sd_mw);

/// A capacity table summed up, to answer for normal and known loads.
class NormalShortfall {
public:
    /// `table` must stay as it is while questions are asked.
    void assign(const CapacityTable& table);

    Unmet at(double mean_mw, double sd_mw) {
        if (sd_mw > 0) return at_normal(mean_mw, sd_mw);
        return {known_.probability(mean_mw), known_.expected_mw(mean_mw)};
    }

private:
    /// The levels of a list, in groups of at most some width.
    struct Groups {
        std::vector<double> first_mw;
        std::vector<double> middle_mw;
        std::vector<double> moments;
    };

    Unmet at_normal(double mean_mw, double sd_mw);
    Unmet at_normal_by_list(double mean_mw, double sd_mw);
    Unmet surely_unmet(double below_mw, double mean_mw) const;
    const Groups& groups(double width_mw);
    const std::vector<double>& moments(std::size_t width);

    const CapacityTable* table_ = nullptr;
    Shortfall known_;
    std::map<std::size_t, std::vector<double>> moments_;  ///< By the width of a group of levels.
    std::map<double, Groups> groups_;
};

}  // namespace meritsweep
