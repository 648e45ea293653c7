#include "input/system/sections.hpp"

namespace meritsweep {

SystemSection storage_section() {
    return {{}, [](SystemReading&) {}};  // NOT BUILT YET
}

}  // namespace meritsweep
