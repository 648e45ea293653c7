#include "input/job/sample.hpp"

namespace meritsweep {

Sample read_sample(const Node& node, const std::vector<ParameterSpec>&, std::uint64_t, Inputs&) {
    node.fail("NOT BUILT YET");
}

}  // namespace meritsweep
