#include "hours_read.hpp"

#include <fmt/format.h>

#include "calendar/time_text.hpp"
#include "files.hpp"

namespace meritsweep::test {

Series series_of(const std::string& bytes, const std::string& keys, const SeriesRequest& request) {
    UsersFile file(bytes, keys);
    return read_series(file.reference, file.inputs, request);
}

std::string start_of(const Series& series) {
    return series.timeline.start_utc_s ? wall_time_text(*series.timeline.start_utc_s) : "undated";
}

std::string hours_read(const std::string& bytes, const std::string& keys, const SeriesRequest& request) {
    const Series series = series_of(bytes, keys, request);
    std::string text = start_of(series);
    for (const double value : series.columns[0]) text += fmt::format(" {}", value);
    return text;
}

std::string said_of(const std::string& bytes, const std::string& keys, const SeriesRequest& request) {
    UsersFile file(bytes, keys);
    read_series(file.reference, file.inputs, request);
    std::string text;
    for (const auto& warning : file.inputs.warnings()) text += "warning: " + warning + "\n";
    for (const auto& note : file.inputs.notes()) text += "note: " + note + "\n";
    return text;
}

}  // namespace meritsweep::test
