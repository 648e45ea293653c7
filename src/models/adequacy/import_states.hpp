#pragma once

#include <cstddef>
#include <span>
#include <vector>

#include "system/system.hpp"

namespace meritsweep::adequacy {

/// The distribution of the working capacity of the links into one of two zones.
class ImportStates {
public:
    struct Line {
        std::vector<std::size_t> rows;  ///< Those of the links that lead into the zone.
        double outage_rate = 0;
        double capacity_mw = -1;            ///< In the hour.
        std::vector<CapacityState> others;  ///< The states of all other lines together.
    };

    /// `links` must outlive the object.
    ImportStates(const std::vector<Link>& links, std::size_t zone);

    /// The hour counts from 0 in the whole load. Throws ParameterError if there are too many states.
    void set_hour(std::size_t hour);

    /// By rising capacity.
    std::span<const CapacityState> states() const { return states_; }
    std::span<const Line> lines() const { return lines_; }

private:
    std::vector<CapacityState> states_without(const Line* left_out) const;

    const std::vector<Link>* links_;
    std::vector<Line> lines_;
    std::vector<CapacityState> states_{{0, 1}};
};

}  // namespace meritsweep::adequacy
