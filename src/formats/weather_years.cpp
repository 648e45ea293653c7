#include <fmt/format.h>

#include <algorithm>

#include "core/fields.hpp"
#include "core/names.hpp"
#include "core/text.hpp"
#include "formats/outage_curves.hpp"
#include "formats/year_dates.hpp"
#include "formats/year_zones.hpp"
#include "tabular/series/other_year.hpp"

namespace meritsweep {
namespace {

const std::vector<std::string>& year_series_keys() {
    static const std::vector<std::string> keys{"load", "wind", "solar", "other", "temperature", "scale"};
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

void replace_plants(WeatherYear& year, PlantKind kind, Series series, const Node& reference,
                    const SystemReading& reading) {
    std::erase_if(year.plants, [&](const Plant& plant) { return plant.kind == kind; });
    add_plants(std::move(series), kind, year.plants);
    place_year_plants(year, kind, reference, reading);
}

void set_temperatures(WeatherYear& year, Series temperatures, const std::vector<const Node*>& references,
                      SystemReading& reading) {
    const Node* rates = reading.root.find("outage_rates");
    const Node* table = rates != nullptr && rates->is_map() ? rates->find("by_temperature") : nullptr;
    if (table == nullptr) {
        references.front()->fail(
            "a weather year's temperature sets only the outage rates, but the system has no table of them. "
            "Add "
            "outage_rates: {by_temperature: TABLE, temperature: SERIES}, or leave temperature out.");
    }
    std::vector<Unit> units = reading.system.units;
    set_outage_curves(*table, references, std::move(temperatures), reading, units);
    for (const Unit& unit : units) year.outages.push_back({unit.outage_rates, unit.outage_curve});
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
    if (year.load) match_load_to_zones(year, node.at("load"), reading);
    if (const Node* weight = node.find("weight")) year.weight = weight->number(above(0).up_to(1e12));
    match_system_by_date(year, node, reading);
    const Timeline& timeline = year.load ? year.load->timeline : reading.system.timeline();
    if (const Node* reference = node.find("temperature")) {
        set_temperatures(year,
                         read_year_series(*reference, reading.inputs, temperature_request(reading.system),
                                          timeline, year.load.has_value()),
                         {reference}, reading);
    }
    for (const auto& [kind, key, technology] : plant_kinds) {
        if (const Node* reference = node.find(key)) {
            replace_plants(year, kind,
                           read_year_series(*reference, reading.inputs, power_request(key), timeline,
                                            year.load.has_value()),
                           *reference, reading);
        }
    }
    check_lengths(year, node);
    return year;
}

/// A file with a column for each year: of one zone, or of the whole system.
struct YearFile {
    const Node* reference;
    std::string name;  ///< That its column has within a year.
    Series years;
};

/// The one file that `node` names, or those of `{North: F, South: F}`.
std::vector<YearFile> year_files(const Node& node, const SystemReading& reading) {
    const auto options = joined({table_keys(), series_keys()});
    if (!node.is_map() || node.children.empty() || node.find("file") != nullptr ||
        std::ranges::find_first_of(node.children, options, {}, &Node::key) != node.children.end())
        return {{&node, node.key + "_mw"}};
    std::vector<YearFile> files;
    for (const Node& entry : node.children) {
        const std::size_t zone = reading.require_zone(entry.key, entry.where, node.key + " has a file for");
        const std::string& name = reading.system.zones[zone].name;
        if (std::ranges::count(files, name, &YearFile::name) > 0)
            entry.fail(fmt::format("{} is listed twice, in two spellings. Keep one.", entry.key));
        files.push_back({&entry, name});
    }
    return files;
}

/// The first file names the years, and the others must have the same.
void match_years(const YearFile& file, const System& system, std::vector<WeatherYear>& years) {
    if (years.empty()) {
        for (const auto& name : file.years.names) years.push_back({name, 1, std::nullopt, system.plants});
    }
    if (std::ranges::is_permutation(file.years.names, names_of(years))) return;
    file.reference->fail(
        fmt::format("{} has the columns {}, but the weather years are {}. Give every file a "
                    "column for each year.",
                    file.reference->key, join(file.years.names, ", "), join(names_of(years), ", ")));
}

Series year_columns(const std::vector<YearFile>& files, const std::string& year) {
    Series series{files.front().years.timeline, names_of(files)};
    for (const YearFile& file : files) series.columns.push_back(*file.years.find(year));
    return series;
}

/// `{load: F, wind: F}`, where each file has a column for each year.
std::vector<WeatherYear> read_year_columns(const Node& node, SystemReading& reading) {
    node.allow_keys(year_series_keys());
    const double scale = load_scale(node, reading.root);
    std::vector<WeatherYear> years;
    Timeline timeline = reading.system.loads.front().timeline;
    if (const Node* reference = node.find("load")) {
        std::vector<YearFile> files = year_files(*reference, reading);
        for (YearFile& file : files) {
            SeriesRequest request = request_for_years("load", scale);
            if (!years.empty()) request.align_to = &timeline;
            file.years = read_series(*file.reference, reading.inputs, request);
            timeline = file.years.timeline;
            match_years(file, reading.system, years);
        }
        for (auto& year : years) {
            year.load = known_load(year_columns(files, year.name), scale);
            match_load_to_zones(year, *reference, reading);
            match_system_by_date(year, node, reading);
        }
    }
    const auto read_files = [&](const Node& reference, const SeriesRequest& request) {
        std::vector<YearFile> files = year_files(reference, reading);
        for (YearFile& file : files) {
            file.years = read_year_series(*file.reference, reading.inputs, request, timeline,
                                          node.find("load") != nullptr);
            match_years(file, reading.system, years);
        }
        return files;
    };
    for (const auto& [kind, key, technology] : plant_kinds) {
        const Node* reference = node.find(key);
        if (reference == nullptr) continue;
        const auto files = read_files(*reference, request_for_years(key));
        for (auto& year : years)
            replace_plants(year, kind, year_columns(files, year.name), *reference, reading);
    }
    if (const Node* reference = node.find("temperature")) {
        SeriesRequest request = temperature_request(reading.system);
        request.usual_column.clear();
        request.names.clear();
        const auto files = read_files(*reference, request);
        std::vector<const Node*> references(files.size());
        std::ranges::transform(files, references.begin(), &YearFile::reference);
        for (auto& year : years) set_temperatures(year, year_columns(files, year.name), references, reading);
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
    const auto lacks_outages = [](const WeatherYear& year) { return year.outages.empty(); };
    if (const Node* rates = reading.root.find("outage_rates");
        rates != nullptr && std::ranges::any_of(years, lacks_outages)) {
        reading.inputs.warn(
            rates->where,
            "outage_rates stands for every weather year that has no temperature of its own, so outages "
            "do not follow that year's weather. Give each year a temperature, for a table by_temperature.");
    }
    double total = 0;
    for (const auto& year : years) total += year.weight;
    for (auto& year : years) year.weight /= total;
}

}  // namespace meritsweep
