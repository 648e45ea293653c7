#include "input/system/sections.hpp"

namespace meritsweep {

SystemSection rts_gmlc_section() {
    return {{}, [](SystemReading&) {}};  // NOT BUILT YET
}

}  // namespace meritsweep
