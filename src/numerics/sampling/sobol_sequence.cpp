#include "numerics/sampling/sobol_sequence.hpp"

#include <bit>
#include <boost/random/sobol.hpp>

namespace meritsweep {
namespace {

/// Multiplies the binary digits by a random lower-triangular matrix with a unit diagonal.
std::uint64_t scrambled(std::uint64_t digits, Random matrix) {
    std::uint64_t product = 0;
    for (std::uint64_t digit = std::uint64_t{1} << 63U; digit != 0; digit >>= 1U) {
        const std::uint64_t column = digit | (matrix() & (digit - 1));
        if ((digits & digit) != 0) product ^= column;
    }
    return product;
}

}  // namespace

SobolSequence::SobolSequence(std::size_t dimensions, const Random& random) : dimensions_(dimensions) {
    boost::random::sobol engine(dimensions);
    for (std::size_t bit = 0; bit < dimensions_.front().directions.size(); ++bit) {
        // Boost skips point 0 and counts in Gray code, where point 2^(bit+1) - 1 is one direction number.
        engine.seed((std::uint64_t{2} << bit) - 2);
        for (std::size_t d = 0; d < dimensions; ++d) {
            dimensions_[d].directions[bit] = scrambled(engine(), random.of("scramble").of(d));
        }
    }
    for (std::size_t d = 0; d < dimensions; ++d) dimensions_[d].shift = random.of("shift").of(d)();
}

double SobolSequence::coordinate(std::uint64_t index, std::size_t dimension) const {
    const Dimension& chosen = dimensions_[dimension];
    std::uint64_t digits = chosen.shift;
    for (; index != 0; index &= index - 1) {
        digits ^= chosen.directions[static_cast<std::size_t>(std::countr_zero(index))];
    }
    return (static_cast<double>(digits >> 12U) + 0.5) * 0x1p-52;
}

}  // namespace meritsweep
