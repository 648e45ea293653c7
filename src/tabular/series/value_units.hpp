#pragma once

#include <map>
#include <optional>
#include <string>

#include "tabular/series/read_series.hpp"
#include "tabular/series/row_times.hpp"

namespace meritsweep {

/// The column `unit` of a tidy table, whose cells are kW, MW or EUR/MWh.
std::optional<std::size_t> column_of_units(const InputTable& table, const Node& options);

/// Warns if the lines above the header name a unit that would need converting, and nothing else names one.
void warn_of_unit_in_titles(const InputTable& given, const SeriesRequest& request, const Node& options,
                            Inputs& inputs);

/// Takes one series from the unit that its file states to the one that is asked for. Files that are stacked
/// may each state their own.
class ValueUnits {
public:
    struct Reading {
        Factor factor;
        bool is_amount = false;  ///< Of energy in each step, so that the steps of an hour add up.
    };

    /// Everything given must outlive this.
    ValueUnits(const InputTable& table, std::size_t column, const RowGroup& group, const RowTimes& times,
               const SeriesRequest& request, const Node& options, Inputs& inputs);

    const Reading& of_row(std::size_t row);

    /// The series' name, without a unit that no longer holds.
    std::string name() const;

private:
    Reading settle(const std::optional<Measure>& in_header, std::size_t row, const Location& where);
    Factor of_shares(const Measure& stated, bool is_from_user, std::size_t row, const Location& where) const;
    bool adds_up(const Measure& stated, WantedUnit& wanted, const Location& where) const;

    const InputTable& table_;
    std::size_t column_;
    std::string name_;
    std::optional<Measure> in_name_;
    const RowTimes& times_;
    const SeriesRequest& request_;
    const Node& options_;
    Inputs& inputs_;
    std::optional<std::size_t> units_column_;
    /// By the file's statement of the unit, and the row's.
    std::map<std::pair<const void*, std::string_view>, Reading> readings_;
    bool is_converted_ = false;
};

}  // namespace meritsweep
