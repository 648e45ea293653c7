#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "models/oligopoly/stack_runs.hpp"
#include "numerics/skeleton.hpp"
#include "numerics/two_hour_kernels.hpp"

namespace meritsweep::oligopoly {

/// Neighbouring stacks of a large fleet differ by far less than their standard deviation, so a few of them,
/// the nodes, can stand for a whole band. Each event's covariance with anything is taken as a combination of
/// its band's nodes', with weights that hold at any load and so in every hour of the run. They depend on no
/// price but the costs, whose largest step in each band is a node.
class Bands {
public:
    /// Each level has bands half as wide as the one before, and fits them more closely.
    Bands(const Market& market, const StackRun& run, std::span<const UnitOutages> outages, EventRange events,
          std::size_t level);

    std::size_t size() const { return nodes_.size(); }
    std::size_t event_of(std::size_t node) const { return nodes_[node]; }
    EventRange nodes_among(EventRange events) const;

    /// For each unit of the fleet, the first node whose stack has all of it.
    std::span<const std::uint32_t> first_with() const { return first_with_; }

    /// Adds the steps of a price curve to the nodes that stand for their events.
    void gather(std::span<const double> prices, std::span<double> steps) const;

private:
    struct Band {
        EventRange events;
        EventRange nodes;
        std::size_t first_weight;
    };

    std::vector<Band> bands_;
    std::vector<std::uint32_t> nodes_;
    std::vector<float> weights_;
    std::vector<std::uint32_t> first_with_;
};

}  // namespace meritsweep::oligopoly
