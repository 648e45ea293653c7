#include "numerics/random.hpp"

#include <boost/random/normal_distribution.hpp>

namespace meritsweep {

Random Random::of(std::string_view item) const {
    Random stream = of(item.size());
    for (const char c : item) stream = stream.of(static_cast<unsigned char>(c));
    return stream;
}

double Random::normal() {
    return boost::random::normal_distribution<double>()(*this);
}

}  // namespace meritsweep
