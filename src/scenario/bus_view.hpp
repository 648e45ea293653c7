#pragma once

#include <optional>
#include <vector>

#include "scenario/scenario.hpp"

namespace meritsweep {

/// The market by bus. A system without buses gets one for each zone, joined by lines without a limit; under
/// `transmission: none`, no line has one. What the parameters add is spread as the peak load is, within
/// any `added_zone`. Added wind and solar are plants of their own there, and otherwise enlarge the system's.
struct BusView {
    std::vector<Bus> buses;
    std::vector<Line> lines;
    std::vector<Unit> units;    ///< Each copy has a name of its own.
    std::vector<Plant> plants;  ///< Without their series, which an Outlook has.
    std::vector<std::size_t> plant_buses;
};

/// Throws InputError if the system cannot be put on the buses of one island, for a unit commitment.
void check_buses(const Scenario& scenario);

BusView bus_view(const Scenario& scenario);

/// Each bus's share of the capacity that the parameters add.
std::vector<double> added_bus_shares(const Scenario& scenario);

/// What it costs and takes to run the unit in one hour of the whole load.
Operation operation_in(const Unit& unit, std::size_t hour);

/// Load and renewable output over some hours: the forecast, or one way in which it may turn out.
struct Outlook {
    std::vector<std::vector<double>> load_mw;   ///< By zone and hour.
    std::vector<std::vector<double>> plant_mw;  ///< By plant and hour.
};

struct ErrorDraw {
    std::size_t scenario = 0;  ///< Among the user's own, if there are any.
    std::size_t shift_days =
        0;  ///< Otherwise: to the days whose errors it takes. The data's end joins their start.
};

Outlook outlook(const Scenario& scenario, HourRange hours, const std::optional<ErrorDraw>& draw = {});

/// Of forecast errors: the load's whole days, and at least one.
std::size_t days_of_errors(const System& system);

}  // namespace meritsweep
