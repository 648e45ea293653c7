#include "input/system/sections.hpp"

namespace meritsweep {

SystemSection network_section() {
    return {{}, [](SystemReading&) {}};  // NOT BUILT YET
}

}  // namespace meritsweep
