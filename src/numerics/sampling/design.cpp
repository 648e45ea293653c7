#include "numerics/sampling/design.hpp"

namespace meritsweep {

std::unique_ptr<Design> make_design(const Sample&) {
    return nullptr;  // NOT BUILT YET
}

}  // namespace meritsweep
