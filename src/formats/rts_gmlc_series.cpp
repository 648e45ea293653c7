#include "formats/rts_gmlc_series.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <chrono>
#include <filesystem>

#include "core/text.hpp"

namespace meritsweep {

RtsSeries::RtsSeries(std::string source_folder, const Location& asked_by, Inputs& inputs)
    : folder_(std::move(source_folder)),
      inputs_(inputs),
      pointers_(read_table(folder_ + "/timeseries_pointers.csv", asked_by, inputs)) {}

std::optional<std::size_t> RtsSeries::pointer(std::string_view simulation, const std::string& object,
                                              const std::string& parameter) const {
    const std::size_t simulations = pointers_.require("Simulation");
    const std::size_t objects = pointers_.require("Object");
    const std::size_t parameters = pointers_.require("Parameter");
    for (std::size_t row = 0; row < pointers_.rows(); ++row) {
        if (pointers_.text(row, objects) == object && pointers_.text(row, simulations) == simulation &&
            pointers_.text(row, parameters) == parameter) {
            return row;
        }
    }
    return std::nullopt;
}

/// The published pointers differ from the files in letter case: HYDRO/ for Hydro/.
std::optional<std::string> RtsSeries::located_file(std::size_t pointer) {
    std::filesystem::path path = folder_;
    for (const auto& part : split(pointers_.text(pointer, pointers_.require("Data File")), '/')) {
        if (part == "." || part == "..") {
            path /= part;
            continue;
        }
        const std::vector<std::string> names = inputs_.list(path.string());
        auto found = std::ranges::find(names, part);
        if (found == names.end()) found = std::ranges::find(names, lower_case(part), lower_case);
        if (found == names.end()) return std::nullopt;
        path /= *found;
    }
    return path.string();
}

RtsSeries::File RtsSeries::open(const std::string& path, const Location& asked_by) {
    const InputTable table = read_table(path, asked_by, inputs_);
    const std::size_t year = table.require("Year");
    const std::size_t month = table.require("Month");
    const std::size_t day = table.require("Day");
    const std::size_t period = table.require("Period");
    const auto day_number = [&](std::size_t row) -> std::int64_t {
        const std::chrono::sys_days date =
            std::chrono::year(static_cast<int>(table.number(row, year, at_least(1).up_to(9999)))) /
            static_cast<int>(table.number(row, month, at_least(1).up_to(12))) /
            static_cast<int>(table.number(row, day, at_least(1).up_to(31)));
        return date.time_since_epoch().count();
    };
    if (table.rows() == 0) throw InputError(table.header_location(), "there are no rows.");
    const std::int64_t first_day = day_number(0);
    std::size_t per_day = 1;
    while (per_day < table.rows() && day_number(per_day) == first_day) ++per_day;
    if (per_day % 24 != 0) {
        table.fail(0, fmt::format("the first day has {}, but it must have a multiple of 24.",
                                  counted(per_day, "period")));
    }
    for (std::size_t row = 0; row < table.rows(); ++row) {
        if (table.number(row, period) != static_cast<double>(row % per_day + 1) ||
            day_number(row) != first_day + static_cast<std::int64_t>(row / per_day)) {
            table.fail(row,
                       "this period does not follow the one before. Every period must be there, in order.");
        }
    }
    const std::size_t per_hour = per_day / 24;
    const std::int64_t start_s = first_day * 86400;
    if (files_.empty()) timeline_ = {.hours = table.rows() / per_hour, .start_utc_s = start_s};
    if (timeline_.start_utc_s != start_s || timeline_.hours * per_hour != table.rows()) {
        throw InputError({path, 0}, fmt::format("its periods are not the {} hours of the day-ahead load.",
                                                with_commas(timeline_.hours)));
    }
    return {table, per_hour};
}

std::vector<double> RtsSeries::hourly(const std::string& path, std::size_t pointer, const std::string& name) {
    if (!files_.contains(path)) files_.emplace(path, open(path, pointers_.where(pointer)));
    const auto& [table, periods_per_hour] = files_.at(path);
    const std::size_t column = table.require(name);
    std::vector<double> means_mw(timeline_.hours);
    for (std::size_t row = 0; row < table.rows(); ++row) {
        means_mw[row / periods_per_hour] += table.number(row, column, at_least(0));
    }
    for (double& sum_mw : means_mw) sum_mw /= static_cast<double>(periods_per_hour);
    return means_mw;
}

RtsSeries::Forecast RtsSeries::read(const std::string& object, const std::string& parameter,
                                    const std::string& column, const Location& where) {
    const auto day_ahead = pointer("DAY_AHEAD", object, parameter);
    if (!day_ahead) {
        throw InputError(where, fmt::format("timeseries_pointers.csv has no DAY_AHEAD row for the {} of {}.",
                                            parameter, object));
    }
    const auto path = located_file(*day_ahead);
    if (!path) {
        pointers_.fail(*day_ahead,
                       fmt::format("there is no file {}. Fetch it, or list its unit type under without.",
                                   pointers_.text(*day_ahead, pointers_.require("Data File"))));
    }
    Forecast forecast{hourly(*path, *day_ahead, column)};
    const auto real_time = pointer("REAL_TIME", object, parameter);
    if (!real_time) return forecast;
    if (const auto outcome_path = located_file(*real_time)) {
        auto& error_mw = forecast.uncertainty.error_mw = hourly(*outcome_path, *real_time, column);
        std::ranges::transform(error_mw, forecast.day_ahead_mw, error_mw.begin(), std::minus<>());
    }
    return forecast;
}

}  // namespace meritsweep
