#include "system/weather_years.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>

#include "core/text.hpp"
#include "formats/sections.hpp"
#include "tabular/series/read_series.hpp"

namespace meritsweep {
namespace {

struct Renewable {
    const char* key;
    Series System::*series;
};

constexpr std::array<Renewable, 3> renewables{
    {{"wind", &System::wind}, {"solar", &System::solar}, {"other", &System::other_renewables}}};

const std::vector<std::string>& year_series_keys() {
    static const std::vector<std::string> keys{"load", "wind", "solar", "other", "scale"};
    return keys;
}

/// The `scale` beside a year's load, or else that of the system's own.
double load_scale(const Node& years, const Node& root) {
    const Node* scale = years.find("scale");
    if (scale != nullptr && years.find("load") == nullptr) {
        scale->fail("scale multiplies the load beside it, but there is none. Add load, or leave scale out.");
    }
    if (const Node* own = root.find("load"); scale == nullptr && own != nullptr) scale = own->find("scale");
    return scale != nullptr ? scale->number(at_least(0)) : 1;
}

Load known_load(Series series, double scale) {
    for (auto& column : series.columns) {
        for (double& value : column) value *= scale;
    }
    return {.timeline = series.timeline, .mean_mw = series.total(), .by_zone = series};
}

/// The year's load, and the system's own renewables until the year replaces them.
WeatherYear weather_year(const std::string& name, const System& system, std::optional<Load> load) {
    WeatherYear year{.name = name};
    year.system.where = system.where;
    year.system.loads = load ? std::vector<Load>{std::move(*load)} : system.loads;
    for (const auto& renewable : renewables) year.system.*renewable.series = system.*renewable.series;
    return year;
}

/// A year's own load and renewables must be of the same times. The system's load stands for any year,
/// so a series of other times is laid over it by row.
Series read_year_series(const Node& reference, Inputs& inputs, SeriesRequest request, bool has_own_load) {
    try {
        return read_series(reference, inputs, request);
    } catch (const InputError&) {
        if (has_own_load || !request.align_to->start_utc_s) throw;
    }
    Timeline undated = *request.align_to;
    undated.start_utc_s.reset();
    request.align_to = &undated;
    Series series = read_series(reference, inputs, request);
    inputs.warn(reference.where,
                fmt::format("{} does not cover the times of the system's load, so its first hour is "
                            "taken as the load's first.",
                            reference.key));
    return series;
}

void check_lengths(const WeatherYear& year, const Node& node) {
    const std::size_t hours = year.system.loads.front().timeline.hours;
    for (const auto& [key, member] : renewables) {
        const Series& series = year.system.*member;
        if (series.empty() || series.timeline.hours == hours) continue;
        node.fail(
            fmt::format("the load of weather year {} has {}, but the system's {} series has {}. Give the "
                        "year its own {}.",
                        year.name, counted(hours, "hour"), key, with_commas(series.timeline.hours), key));
    }
}

/// `2018: {load: F, wind: F, weight: 2}`.
WeatherYear read_named_year(const Node& node, SystemReading& reading) {
    std::vector<std::string> keys = year_series_keys();
    keys.emplace_back("weight");
    node.allow_keys(keys);
    const double scale = load_scale(node, reading.root);
    std::optional<Load> load;
    if (const Node* reference = node.find("load")) {
        load = known_load(read_series(*reference, reading.inputs, {.usual_column = "load_mw"}), scale);
    }
    WeatherYear year = weather_year(node.key, reading.system, std::move(load));
    if (const Node* weight = node.find("weight")) year.weight = weight->number(above(0).up_to(1e12));
    for (const auto& [key, member] : renewables) {
        if (const Node* reference = node.find(key)) {
            year.system.*member = read_year_series(
                *reference, reading.inputs,
                {.usual_column = fmt::format("{}_mw", key), .align_to = &year.system.loads.front().timeline},
                node.find("load") != nullptr);
        }
    }
    check_lengths(year, node);
    return year;
}

Series year_column(const Series& all, const std::string& year, const std::string& name) {
    return {all.timeline, {name + "_mw"}, {*all.find(year)}};
}

/// `{load: F, wind: F}`, where each file has a column for each year.
std::vector<WeatherYear> read_year_columns(const Node& node, SystemReading& reading) {
    node.allow_keys(year_series_keys());
    const double scale = load_scale(node, reading.root);
    std::vector<WeatherYear> years;
    std::vector<std::string> names;
    Timeline timeline = reading.system.loads.front().timeline;
    if (const Node* reference = node.find("load")) {
        const Series loads = read_series(*reference, reading.inputs, {});
        timeline = loads.timeline;
        names = loads.names;
        for (const auto& name : names) {
            years.push_back(
                weather_year(name, reading.system, known_load(year_column(loads, name, "load"), scale)));
        }
    }
    for (const auto& [key, member] : renewables) {
        const Node* reference = node.find(key);
        if (reference == nullptr) continue;
        const Series all = read_year_series(*reference, reading.inputs, {.align_to = &timeline},
                                            node.find("load") != nullptr);
        if (years.empty()) {
            names = all.names;
            for (const auto& name : names) years.push_back(weather_year(name, reading.system, std::nullopt));
        }
        if (!std::ranges::is_permutation(all.names, names)) {
            reference->fail(
                fmt::format("{} has the columns {}, but the weather years are {}. Give every file a "
                            "column for each year.",
                            key, join(all.names, ", "), join(names, ", ")));
        }
        for (auto& year : years) year.system.*member = year_column(all, year.name, key);
    }
    for (const auto& year : years) check_lengths(year, node);
    return years;
}

void read_weather_years(SystemReading& reading) {
    const Node* node = reading.root.find("weather_years");
    if (node == nullptr) return;
    const auto& entries = node->entries();
    WeatherYears weather;
    if (std::ranges::find_first_of(entries, year_series_keys(), {}, &Node::key) != entries.end()) {
        weather.years = read_year_columns(*node, reading);
    } else {
        for (const auto& entry : entries) weather.years.push_back(read_named_year(entry, reading));
    }
    if (weather.years.empty()) node->fail("weather_years is empty. Name at least one year, or leave it out.");
    double total = 0;
    for (const auto& year : weather.years) total += year.weight;
    for (auto& year : weather.years) year.weight /= total;
    reading.system.weather_years = std::make_shared<const WeatherYears>(std::move(weather));
}

}  // namespace

SystemSection weather_years_section() {
    return {{{"weather_years",
              "For adequacy: years by name, each with any of load, wind, solar, other, scale and weight; or "
              "those series once, with a column for each year."}},
            read_weather_years};
}

}  // namespace meritsweep
