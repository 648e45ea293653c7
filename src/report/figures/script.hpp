#pragma once

#include <string>

#include "report/figures/drawing.hpp"

namespace meritsweep::figures {

struct Script {
    std::string commands;  ///< NAME.gp
    std::string data;      ///< NAME.dat
    double width = 0;      ///< Of the picture, in pixels.
};

/// The script draws NAME.svg, or what its variables `format` and `file` ask for, from the folder it is in.
Script write_script(const Drawing& drawing);

}  // namespace meritsweep::figures
