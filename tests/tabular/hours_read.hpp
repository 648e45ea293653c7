#pragma once

#include <string>

#include "tabular/series/read_series.hpp"

namespace meritsweep::test {

/// Reads a file of these bytes with the YAML `keys`.
Series series_of(const std::string& bytes, const std::string& keys = "", const SeriesRequest& request = {});

/// "2022-01-01T00:00" in UTC, or "undated".
std::string start_of(const Series& series);

/// "2022-01-01T00:00 1 2 3": the start, and the first column.
std::string hours_read(const std::string& bytes, const std::string& keys = "",
                       const SeriesRequest& request = {});

/// The warnings and then the notes of the reading, each on a line that starts with its kind.
std::string said_of(const std::string& bytes, const std::string& keys = "",
                    const SeriesRequest& request = {});

}  // namespace meritsweep::test
