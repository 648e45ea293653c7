#pragma once

#include <cstddef>
#include <cstdint>
#include <span>
#include <vector>

#include "numerics/random.hpp"

namespace meritsweep {

/// Many things that are up and down by turns, for exponential times, drawn side by side in vector lanes. Each
/// has a stream of its own, and takes from it just what `Random::exponential` would, stay by stay. Neighbours
/// should change about equally often.
class Alternations {
public:
    static constexpr std::size_t most_lanes = 8;

    struct Rhythm {
        double mean_up = 1;
        double mean_down = 1;
        bool is_whole = false;  ///< Each stay is rounded down, and 1 is added.
    };

    /// The times down, in no order, and cut at the end. Lanes that have passed the end go on with the others,
    /// so some are empty: `from` is not below `to`.
    struct Downs {
        std::span<const double> from;
        std::span<const double> to;
        std::span<const std::uint64_t> whose;
    };

    /// The means are finite.
    explicit Alternations(std::span<const Rhythm> rhythms = {});

    /// Before each `draw`: from when one is up, and what is left of its stream.
    void start(std::size_t which, double time, const Random& random) {
        lanes_.times[which] = time;
        lanes_.states[which] = random.state();
    }

    /// Valid until the next call.
    Downs draw(double end);

    /// What the vector code works on.
    struct Lanes {
        // Padded to whole vectors, with things that begin after any end.
        std::vector<std::uint64_t> numbers;
        std::vector<double> mean_up;
        std::vector<double> mean_down;
        std::vector<double> is_whole;
        std::vector<double> times;
        std::vector<std::uint64_t> states;

        std::vector<double> from;
        std::vector<double> to;
        std::vector<std::uint64_t> whose;
    };

private:
    Lanes lanes_;
};

}  // namespace meritsweep
