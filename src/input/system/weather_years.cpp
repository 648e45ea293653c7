#include "input/system/sections.hpp"

namespace meritsweep {

SystemSection weather_years_section() {
    return {{}, [](SystemReading&) {}};  // NOT BUILT YET
}

}  // namespace meritsweep
