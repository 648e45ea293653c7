#include "input/system/sections.hpp"

namespace meritsweep {

SystemSection prices_section() {
    return {{}, [](SystemReading&) {}};  // NOT BUILT YET
}

}  // namespace meritsweep
