#pragma once

#include <vector>

#include "system/system.hpp"

namespace meritsweep::test {

/// One state of a system in one hour.
struct GridState {
    std::size_t hour = 0;
    std::vector<double> margin_mw;  ///< By zone: capacity less load.
    std::vector<bool> link_works;
    std::vector<bool> store_works;
    std::vector<double> level_mwh;
};

struct ServedHour {
    std::vector<double> shed_mw;  ///< By zone.
    std::vector<double> level_mwh;
    std::vector<bool> link_binds;  ///< Whether it is full, or else missed if it is out, while load is lost.
};

double working_mw(const System& system, const GridState& state, std::size_t link);

/// Serves an hour by the manual's rules without ever finding a flow. By Gale's theorem there is one if no set
/// of zones lacks more than its links can bring in, so this tries every set. It shares no code with the
/// model.
ServedHour serve_by_cuts(const System& system, const GridState& state);

}  // namespace meritsweep::test
