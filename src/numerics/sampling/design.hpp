#pragma once

#include <cstdint>
#include <memory>
#include <vector>

#include "numerics/sampling/sample.hpp"

namespace meritsweep {

/// The points of a sample. Each depends only on its index and the seed, and none is held in memory.
class Design {
public:
    virtual ~Design() = default;
    virtual std::uint64_t size() const = 0;

    /// A value for each of the sample's parameters, in their order. Safe to call from several threads.
    virtual std::vector<Value> point(std::uint64_t index) const = 0;
};

std::unique_ptr<Design> make_design(const Sample& sample);

/// The number of points, which for `saltelli` and `morris` is a multiple of the count.
std::uint64_t design_size(const Sample& sample);

}  // namespace meritsweep
