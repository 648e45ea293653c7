#pragma once

#include <optional>
#include <string>

#include "core/error.hpp"
#include "tabular/table/measure.hpp"

namespace meritsweep {

class Inputs;

/// The unit that a reader wants a column in.
struct WantedUnit {
    std::optional<Measure> measure;  ///< Without one, the usual unit of whatever the column holds.
    bool is_hourly = false;          ///< Each value is for an hour, so that MWh and MW are the same.
    double scale = 1;                ///< The user's own factor, which may be there to convert the unit.
};

/// Nothing if `stated` measures something else. Allows for loose usage, such as "$" for "$/MWh".
std::optional<Factor> factor_for(const Measure& stated, const WantedUnit& wanted);

/// The factor to apply to the column `name`, beside the user's scale. Notes what it converts, and refuses a
/// unit of another dimension with `advice`.
Factor settle_conversion(const std::string& name, const Measure& stated, const WantedUnit& wanted,
                         const std::string& advice, const Location& where, Inputs& inputs);

/// Whether two factors are the same but for rounding.
bool is_same_factor(double first, double second);

}  // namespace meritsweep
