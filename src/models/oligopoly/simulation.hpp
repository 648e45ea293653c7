#pragma once

#include <cstddef>
#include <cstdint>
#include <functional>
#include <span>
#include <vector>

#include "models/oligopoly/market.hpp"

namespace meritsweep::oligopoly {

/// The marginal unit in each of some consecutive hours.
using Path = std::span<const std::uint32_t>;

/// Independent runs of these hours, with Markov outages that start in their steady state and correlated load.
/// The market must outlive the object.
class Simulation {
public:
    Simulation(const Market& market, HourRange hours, std::size_t samples, std::uint64_t seed);

    /// Visits the same paths at every call. They are kept if they fit in memory, and otherwise drawn again.
    void for_each_path(const std::function<void(Path)>& visit) const;

    std::size_t samples() const { return samples_; }

private:
    void draw_paths(const std::function<void(Path)>& visit) const;

    const Market* market_;
    HourRange hours_;
    std::size_t samples_;
    std::uint64_t seed_;
    std::vector<std::uint32_t> kept_;
};

}  // namespace meritsweep::oligopoly
