#pragma once

#include "tabular/table/sheet.hpp"

namespace meritsweep {

/// Settles what only a whole column shows of its times.
/// - Durations that pass 24:00 are no times of day. They become numbers of hours: 36:30 gives 36.5.
/// - Dates that have lost their format are later read as days from 1900. Where they count from 1904, they get
///   their format back.
void settle_time_columns(SheetContent& sheet, const SheetContext& context);

}  // namespace meritsweep
