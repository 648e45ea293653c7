#include "input/system/sections.hpp"

namespace meritsweep {

SystemSection euromod_section() {
    return {{}, [](SystemReading&) {}};  // NOT BUILT YET
}

}  // namespace meritsweep
