#pragma once

#include <string>
#include <vector>

#include "calendar/series.hpp"
#include "core/range.hpp"

namespace meritsweep {

class Inputs;
struct Node;

struct SeriesRequest {
    /// Read alone if the table has it and the user names no `column`. Otherwise every column is read.
    std::string usual_column;
    Range range;
    /// If set, the result has exactly these hours: matched by time if both have times, otherwise by
    /// row. A series that does not cover them is refused.
    const Timeline* align_to = nullptr;
    /// Each value holds until the next one's time, as a daily or weekly price does.
    bool holds_until_next = false;
    /// Gaps with no `fill` rule become NaN and are not refused: for observations and histories.
    bool gaps_allowed = false;
    /// Keys of the reference that the caller reads itself.
    std::vector<std::string> other_keys;
    /// What the values are wanted in: "MW", "$/MWh". If empty, the usual unit of whatever they are.
    std::string unit;
    /// The user's factor that the caller applies, and that may be there to convert the unit.
    double callers_scale = 1;
    /// What is added up from the columns: "load", "wind", "solar". Columns of other things are left out.
    std::string subject;
    /// False if each column is a whole of its own, as weather years are.
    bool adds_up = true;
    /// Names that columns may have, in which nothing is a unit: a store called "Battery 500 kW".
    std::vector<std::string> names;
};

/// For the load or a renewable output, in MW: `subject` is "load", "wind", "solar", "other" or "reserve".
SeriesRequest power_request(const std::string& subject, double callers_scale = 1);

/// Reads the hourly series that a system file names: `load.csv`, or `{file: F, column: C, ...}`.
Series read_series(const Node& reference, Inputs& inputs, const SeriesRequest& request);

/// The keys that say how to read a series, beyond `table_keys`.
std::vector<std::string> series_keys();

}  // namespace meritsweep
