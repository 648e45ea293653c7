#pragma once

#include <optional>
#include <vector>

#include "calendar/timeline.hpp"
#include "system/unit.hpp"
#include "tabular/inputs.hpp"
#include "tabular/table/input_table.hpp"

namespace meritsweep {

/// What a file says about a unit's forced outages.
struct OutageFigures {
    std::optional<double> rate;
    std::optional<double> mttf_h;
    std::optional<double> mttr_h;
};

/// Sets the named unit's outage rate and repair time. Refuses figures that fix no rate; where the rate
/// and the two times disagree, warns and keeps the rate.
void set_outages(Unit& unit, const OutageFigures& figures, const Location& where, Inputs& inputs);

/// Replaces the outage rate of each unit that the table lists (unit, capacity_mw, probability).
void read_unit_states(const InputTable& table, std::vector<Unit>& units);

/// Adds the table's outages (unit, copy, and first_hour and last_hour or first_day and last_day).
void read_planned_outages(const InputTable& table, const Timeline& timeline, std::vector<Unit>& units);

}  // namespace meritsweep
