#include <fmt/format.h>

#include <algorithm>

#include "core/text.hpp"
#include "formats/sections.hpp"
#include "tabular/series/other_year.hpp"

namespace meritsweep {
namespace {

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

void replace_plants(WeatherYear& year, PlantKind kind, Series series) {
    std::erase_if(year.plants, [&](const Plant& plant) { return plant.kind == kind; });
    add_plants(std::move(series), kind, year.plants);
}

/// A year's own load and renewables must be of the same times. The system's load stands for any year.
Series read_year_series(const Node& reference, Inputs& inputs, SeriesRequest request, const Timeline& load,
                        bool is_own_load) {
    request.align_to = &load;
    return is_own_load ? read_series(reference, inputs, request)
                       : read_series_of_any_year(reference, inputs, request);
}

/// For a table with a column for each year.
SeriesRequest request_for_years(const std::string& subject, double scale = 1) {
    SeriesRequest request = power_request(subject, scale);
    request.usual_column.clear();
    request.adds_up = false;
    return request;
}

void check_lengths(const WeatherYear& year, const Node& node) {
    for (const Plant& plant : year.plants) {
        if (!year.load || plant.forecast_mw.size() == year.load->timeline.hours) continue;
        node.fail(
            fmt::format("the load of weather year {0} has {1}, but the system's {2} series has {3}. Give the "
                        "year its own {2}.",
                        year.name, counted(year.load->timeline.hours, "hour"), names_of_kind(plant.kind).key,
                        with_commas(plant.forecast_mw.size())));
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
        load = known_load(read_series(*reference, reading.inputs, power_request("load", scale)), scale);
    }
    WeatherYear year = {node.key, 1, std::move(load), reading.system.plants};
    if (const Node* weight = node.find("weight")) year.weight = weight->number(above(0).up_to(1e12));
    for (const auto& [kind, key, technology] : plant_kinds) {
        if (const Node* reference = node.find(key)) {
            const Timeline& timeline = year.load ? year.load->timeline : reading.system.timeline();
            replace_plants(year, kind,
                           read_year_series(*reference, reading.inputs, power_request(key), timeline,
                                            year.load.has_value()));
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
        const Series loads = read_series(*reference, reading.inputs, request_for_years("load", scale));
        timeline = loads.timeline;
        names = loads.names;
        for (const auto& name : names) {
            years.push_back(
                {name, 1, known_load(year_column(loads, name, "load"), scale), reading.system.plants});
        }
    }
    for (const auto& [kind, key, technology] : plant_kinds) {
        const Node* reference = node.find(key);
        if (reference == nullptr) continue;
        const Series all = read_year_series(*reference, reading.inputs, request_for_years(key), timeline,
                                            node.find("load") != nullptr);
        if (years.empty()) {
            names = all.names;
            for (const auto& name : names) years.push_back({name, 1, std::nullopt, reading.system.plants});
        }
        if (!std::ranges::is_permutation(all.names, names)) {
            reference->fail(
                fmt::format("{} has the columns {}, but the weather years are {}. Give every file a "
                            "column for each year.",
                            key, join(all.names, ", "), join(names, ", ")));
        }
        for (auto& year : years) replace_plants(year, kind, year_column(all, year.name, key));
    }
    for (const auto& year : years) check_lengths(year, node);
    return years;
}

}  // namespace

void read_weather_years(SystemReading& reading) {
    const Node* node = reading.root.find("weather_years");
    if (node == nullptr) return;
    const auto& entries = node->entries();
    auto& years = reading.system.weather_years;
    if (std::ranges::find_first_of(entries, year_series_keys(), {}, &Node::key) != entries.end()) {
        years = read_year_columns(*node, reading);
    } else {
        for (const auto& entry : entries) years.push_back(read_named_year(entry, reading));
    }
    if (years.empty()) node->fail("weather_years is empty. Name at least one year, or leave it out.");
    double total = 0;
    for (const auto& year : years) total += year.weight;
    for (auto& year : years) year.weight /= total;
}

}  // namespace meritsweep
