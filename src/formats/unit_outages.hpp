#pragma once

#include <optional>
#include <string>
#include <vector>

#include "calendar/timeline.hpp"
#include "formats/columns.hpp"
#include "system/system.hpp"
#include "tabular/inputs.hpp"
#include "tabular/table/input_table.hpp"

namespace meritsweep {

/// What a file says about the forced outages of a unit, a store or a line.
struct OutageFigures {
    std::optional<double> rate;
    std::optional<double> mttf_h;
    std::optional<double> mttr_h;

    bool is_empty() const { return !rate && !mttf_h && !mttr_h; }
};

/// From a table whose `columns` declare the three.
template <class Columns>
OutageFigures outage_figures_in(const InputRow& row, const Columns& columns) {
    return {row.optional_number(columns.forced_outage_rate), row.optional_number(columns.mttf_h),
            row.optional_number(columns.mttr_h)};
}

/// Refuses figures that fix no rate; where the rate and the two times disagree, warns and keeps the rate.
/// `kind` says what `name` is: "store".
Failures failures_of(const std::string& name, const char* kind, const OutageFigures& figures,
                     const Location& where, Inputs& inputs);

/// Sets the named unit's outage rate and repair time by that.
void set_outages(Unit& unit, const OutageFigures& figures, const Location& where, Inputs& inputs);

/// Replaces the outage rate of each unit that the table lists (unit, capacity_mw, probability).
void read_unit_states(const InputTable& table, std::vector<Unit>& units);

/// Adds the table's outages (unit, copy, and first_hour and last_hour or first_day and last_day).
void read_planned_outages(const InputTable& table, const Timeline& timeline, std::vector<Unit>& units);

}  // namespace meritsweep
