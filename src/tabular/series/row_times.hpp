#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "tabular/series/clock.hpp"
#include "tabular/series/time_columns.hpp"

namespace meritsweep {

/// The rows that make one series: all of a wide table, or one zone's of a long one.
struct RowGroup {
    std::string name;
    std::vector<std::size_t> rows;
    std::optional<Measure> unit;  ///< That the name states.
};

/// The interval of time that each row of a table stands for.
struct RowTimes {
    /// Unix time, or seconds from the start of hour 1. Nothing for an empty row in spring's skipped hour.
    std::vector<std::optional<std::int64_t>> start_s;
    std::int64_t step_s = hour_s;  ///< The most common distance between rows.
    bool dated = true;
    bool whole_days = false;
    Clock clock;             ///< The local one, on which days and months are counted.
    std::string gap_advice;  ///< If the gaps may come of how the rows were counted.

    /// For messages: a time, or "hour 7".
    std::string text(std::int64_t time_s) const;
};

struct RowTimesRequest {
    const TimeColumns& columns;
    const std::vector<RowGroup>& groups;
    const std::vector<bool>& has_value;   ///< By row.
    const std::vector<bool>& is_nonzero;  ///< By row: it has a value other than 0.
    const Timeline* align_to = nullptr;   ///< Lends its clock to times that name none.
};

RowTimes read_row_times(const InputTable& table, const RowTimesRequest& request, const Node& options,
                        Inputs& inputs);

/// The moment that a key such as `from: 2022-01-01` names. With `day_included`, a date means its end.
std::int64_t read_moment(const Node& node, const Clock& clock, bool day_included = false);

}  // namespace meritsweep
