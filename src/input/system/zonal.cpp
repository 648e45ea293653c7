#include "input/system/sections.hpp"

namespace meritsweep {

SystemSection zonal_section() {
    return {{}, [](SystemReading&) {}};  // NOT BUILT YET
}

}  // namespace meritsweep
