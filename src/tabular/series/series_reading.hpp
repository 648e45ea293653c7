#pragma once

#include <optional>
#include <string>
#include <vector>

#include "tabular/series/hourly_values.hpp"
#include "tabular/series/read_series.hpp"
#include "tabular/series/value_units.hpp"

namespace meritsweep {

/// Turns the rows of a table into whole hourly columns, by the user's rules for duplicates and gaps.
class SeriesReading {
public:
    /// Everything given must outlive the reading.
    SeriesReading(const InputTable& table, const RowTimes& times, const HourGrid& grid,
                  const SeriesRequest& request, const Node& options);

    std::vector<double> read(const Intervals& rows, std::size_t column, ValueUnits& units);

    /// Says what was filled and merged in all the columns read.
    void warn(Inputs& inputs) const;

private:
    double cell_value(std::size_t row, std::size_t column, ValueUnits& units) const;
    double interval_value(const Intervals& rows, const Interval& interval, std::size_t column,
                          ValueUnits& units);
    [[noreturn]] void refuse_duplicate(std::size_t first_row, std::size_t second_row,
                                       std::size_t column) const;
    [[noreturn]] void refuse_gap(const Intervals& rows, const std::vector<double>& values, std::size_t hour,
                                 std::size_t gaps, const std::string& name) const;
    std::string clock_advice() const;

    const InputTable& table_;
    const RowTimes& times_;
    const HourGrid& grid_;
    const SeriesRequest& request_;
    std::string fill_, duplicates_;
    double scale_ = 1;
    std::optional<Range> valid_;
    std::optional<double> dip_share_;

    std::size_t filled_hours_ = 0, merged_times_ = 0;
    std::vector<std::string> filled_columns_;
    std::int64_t first_filled_s_ = 0, first_merged_s_ = 0;
};

}  // namespace meritsweep
