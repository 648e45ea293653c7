#pragma once

#include <cstdint>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "numerics/sampling/design.hpp"
#include "plan/job.hpp"

namespace meritsweep {

/// A place in each of a grid's dimensions.
using Coordinates = std::vector<std::uint64_t>;

/// The points of a study. Each axis is a dimension, and so is the sample. No point is held in memory.
class Grid {
public:
    struct Dimension {
        std::vector<std::string> parameters;
        std::uint64_t size = 0;
    };

    /// `study` must outlive the grid.
    explicit Grid(const Study& study);

    const Study& study() const { return *study_; }
    const std::vector<Dimension>& dimensions() const { return dimensions_; }

    /// The number of points; the largest integer if they are more than that.
    std::uint64_t size() const;

    /// The values of a dimension's parameters at one place in it.
    void values(std::size_t dimension, std::uint64_t place, std::vector<Value>& out) const;

    /// Steps to the next point in grid order, moving only in `dimensions`; false after the last.
    bool advance(Coordinates& point, const std::vector<std::size_t>& dimensions) const;

    /// Which of the study's systems a point is on.
    std::size_t system_at(const Coordinates& point) const {
        return system_dimension_ ? point[*system_dimension_] : 0;
    }

private:
    std::optional<std::size_t> system_dimension_;
    const Study* study_;
    std::shared_ptr<const Design> design_;
    std::vector<Dimension> dimensions_;
};

}  // namespace meritsweep
