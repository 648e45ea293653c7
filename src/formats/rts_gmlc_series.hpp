#pragma once

#include <map>
#include <string>
#include <vector>

#include "calendar/timeline.hpp"
#include "system/system.hpp"
#include "tabular/inputs.hpp"
#include "tabular/table/input_table.hpp"

namespace meritsweep {

/// The time series of RTS-GMLC, found through timeseries_pointers.csv. They are in MW as they stand: the
/// pointers' "Scaling Factor" is not applied.
class RtsSeries {
public:
    struct Forecast {
        std::vector<double> day_ahead_mw;
        Uncertainty uncertainty;  ///< Empty if the real-time file is absent.
    };

    RtsSeries(std::string source_folder, const Location& asked_by, Inputs& inputs);

    /// Hourly means of a column in the files that an object's parameter points to. `where` is the row that
    /// needs them.
    Forecast read(const std::string& object, const std::string& parameter, const std::string& column,
                  const Location& where);

    /// Of the first series read; the others must have the same hours.
    const Timeline& timeline() const { return timeline_; }

private:
    std::optional<std::size_t> pointer(std::string_view simulation, const std::string& object,
                                       const std::string& parameter) const;
    std::optional<std::string> located_file(std::size_t pointer);
    std::vector<double> hourly(const std::string& path, std::size_t pointer, const std::string& name);

    struct File {
        InputTable table;
        std::size_t periods_per_hour;
    };
    File open(const std::string& path, const Location& asked_by);

    std::string folder_;
    Inputs& inputs_;
    InputTable pointers_;
    std::map<std::string, File> files_;
    Timeline timeline_;
};

}  // namespace meritsweep
