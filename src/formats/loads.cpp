#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <numeric>

#include "core/names.hpp"
#include "core/text.hpp"
#include "formats/load_parts.hpp"
#include "formats/sections.hpp"
#include "tabular/series/read_series.hpp"
#include "tabular/series/time_columns.hpp"

namespace meritsweep {
namespace {

/// Far above any real load, and far below where its fourth power would overflow.
constexpr double largest_load_mw = 1e12;

/// The table's rows in the order of their `hour`, which must run from 1 (or 0) with no gap or repeat.
std::vector<std::size_t> rows_by_hour(const InputTable& table, std::size_t column) {
    std::vector<std::size_t> rows(table.rows());
    std::iota(rows.begin(), rows.end(), 0);
    std::vector<double> hours;
    for (const std::size_t row : rows) {
        hours.push_back(table.number(row, column, profile_columns.hour.range));
        if (hours.back() != std::trunc(hours.back()))
            table.fail(row, out_of_range("hour", hours.back(), at_least(1), true));
    }
    std::ranges::stable_sort(rows, {}, [&](std::size_t row) { return hours[row]; });
    for (std::size_t i = 0; i < rows.size(); ++i) {
        const double expected = static_cast<double>(i) + std::min(1.0, hours[rows.front()]);
        const double found = hours[rows[i]];
        if (found < expected) {
            table.fail(rows[i], fmt::format("hour {} is repeated; it first stands on line {}.",
                                            format_number(found), table.where(rows[i - 1]).line));
        }
        if (found > expected) {
            table.fail(
                rows[i],
                fmt::format(
                    "this is hour {}, but hour {} is missing. A profile needs every hour from 1 to its last.",
                    format_number(found), format_number(expected)));
        }
    }
    return rows;
}

/// An hour's energy is as good as its power.
std::size_t profile_column(const InputTable& table, const InputColumn& column, double scale) {
    const auto as_energy =
        table.find(column.name) ? std::nullopt : table.find(column.name + std::string("h"));
    const std::size_t found = as_energy ? *as_energy : table.require(column.name);
    table.read_in(found, {measure_named(column.unit), true, scale});
    return found;
}

/// Without a column `hour`, the rows have times or are counted as a series' are, which finds their gaps.
Series profile_as_series(const Node& reference, const InputTable& table,
                         const std::vector<std::string>& columns, double scale, Inputs& inputs) {
    Node keys = reference;
    if (!keys.is_map()) {
        keys.key = "file";
        keys = map_node(reference.key, {keys});
    }
    // A date without an hour only labels the rows.
    const TimeColumns times = find_time_columns(table, keys);
    if (keys.find("time_column") == nullptr && !times.has_times_of_day && !times.all.empty())
        keys.children.push_back(list_node("time_column", {}));
    keys.children.push_back(list_node("column", columns));
    return read_series(keys, inputs, {.range = at_least(0), .unit = "MW", .callers_scale = scale});
}

Load read_profile(const Node& keys, double scale, Inputs& inputs) {
    const Node& reference = keys.at("profile");
    const InputTable table =
        read_table(reference, inputs, {"time_zone", "time_column", "date_order", "fill"});
    if (!table.find("mean_mw") && table.find("load_mw")) {
        keys.at("profile").fail(
            "a profile has the columns mean_mw and sd_mw, but this table has load_mw. For a known load, "
            "write series in place of profile.");
    }
    const std::size_t mean = profile_column(table, profile_columns.mean_mw, scale);
    const std::size_t sd = profile_column(table, profile_columns.sd_mw, scale);
    if (table.rows() == 0)
        throw InputError(table.header_location(), "the profile has no rows. Expected one for each hour.");
    Load load;
    if (const auto hour = table.find(profile_columns.hour.name)) {
        if (reference.is_map()) reference.allow_keys(table_keys());
        for (const std::size_t row : rows_by_hour(table, *hour)) {
            load.mean_mw.push_back(table.number(row, mean, profile_columns.mean_mw.range));
            load.sd_mw.push_back(table.number(row, sd, profile_columns.sd_mw.range));
        }
    } else {
        const Series series =
            profile_as_series(reference, table, {table.headers()[mean], table.headers()[sd]}, scale, inputs);
        load.mean_mw = series.columns[0];
        load.sd_mw = series.columns[1];
    }
    load.timeline.hours = load.mean_mw.size();
    for (auto* column : {&load.mean_mw, &load.sd_mw}) {
        for (double& mw : *column) mw *= scale;
    }
    if (const Node* correlation = keys.find("correlation"))
        load.correlation = read_load_correlation(*correlation, load.timeline.hours, inputs);
    table.warn_of_misspelt_columns(inputs);
    return load;
}

Load read_known_load(const Node& series, double scale, Inputs& inputs) {
    Load load{.by_zone = read_series(series, inputs, power_request("load", scale))};
    if (find_series_name(load.by_zone.names, "sd_mw") && load.by_zone.columns.size() > 1) {
        series.fail(
            "this table has sd_mw, which a series would add to the load as if it were a zone. Write profile "
            "in place of series, or name one column.");
    }
    for (auto& column : load.by_zone.columns) {
        for (double& value : column) value *= scale;
    }
    load.timeline = load.by_zone.timeline;
    load.mean_mw = load.by_zone.total();
    if (const auto negative = std::ranges::find_if(load.mean_mw, [](double mw) { return mw < 0; });
        negative != load.mean_mw.end()) {
        inputs.warn(series.where,
                    fmt::format("the load is negative in hour {}; it is taken as a surplus of power.",
                                negative - load.mean_mw.begin() + 1));
    }
    return load;
}

/// One load; or for a `fit`, one for each of its models.
std::vector<Load> read_load(const Node& keys, Inputs& inputs) {
    if (keys.is_scalar()) {
        keys.fail(
            fmt::format("{0} must say what its file holds: {{series: {1}}} for a known load, or {{profile: "
                        "{1}}} for a mean and a spread in each hour.",
                        keys.key, keys.scalar));
    }
    keys.allow_keys(names_of(load_keys()));
    const Node* source = nullptr;
    for (const auto& entry : keys.entries()) {
        if (entry.key == "correlation" || entry.key == "scale") continue;
        if (source != nullptr)
            entry.fail(fmt::format("{} has both {} and {}. Keep one, or name several loads under loads.",
                                   keys.key, source->key, entry.key));
        source = &entry;
    }
    if (source == nullptr)
        keys.fail(fmt::format("{} needs one of the keys profile, series or fit.", keys.key));
    if (const Node* correlation = keys.find("correlation");
        correlation != nullptr && source->key != "profile") {
        correlation->fail(
            fmt::format("correlation belongs to a profile; a {}.",
                        source->key == "fit" ? "fit measures its own" : "series is known, so it has none"));
    }
    const double scale = keys.find("scale") != nullptr ? keys.at("scale").number(at_least(0)) : 1;
    auto loads = source->key == "fit"
                     ? read_fitted_loads(*source, scale, inputs)
                     : std::vector{source->key == "series" ? read_known_load(*source, scale, inputs)
                                                           : read_profile(keys, scale, inputs)};
    const auto is_usable = [](double mw) { return std::abs(mw) <= largest_load_mw; };
    for (const auto& load : loads) {
        if (std::ranges::all_of(load.mean_mw, is_usable) && std::ranges::all_of(load.sd_mw, is_usable))
            continue;
        source->fail(
            fmt::format("this load exceeds {:g} MW. Check its unit and its scale.", largest_load_mw));
    }
    return loads;
}

/// Renewables, prices and every other hourly input are read for the first load's hours.
void check_hours_fit(const Node& entry, const Load& load, const SystemReading& reading) {
    const Load& first = reading.system.loads.front();
    const Timeline& own = load.timeline;
    const bool starts_apart =
        own.start_utc_s && first.timeline.start_utc_s && own.start_utc_s != first.timeline.start_utc_s;
    if (!starts_apart && own.hours <= first.timeline.hours) return;
    const std::vector<std::string> timeless{"name",  "currency", "units",   "unit_states",
                                            "loads", "backstop", "storage", "scarcity_curve"};
    for (const auto& key : reading.root.entries()) {
        if (std::ranges::count(timeless, key.key) > 0) continue;
        entry.fail(fmt::format(
            "the load {} {}, but {} is read only for the hours of the first load, {}. {}", load.name,
            starts_apart ? "starts at another time"
                         : fmt::format("has {}, not {}", counted(own.hours, "hour"),
                                       with_commas(first.timeline.hours)),
            key.key, first.name,
            starts_apart ? "Give it a system of its own." : "Put the longest load first."));
    }
}

void read_named_loads(const Node& named, SystemReading& reading) {
    if (named.entries().empty()) named.fail("loads is empty. Expected at least one load, under its name.");
    auto& loads = reading.system.loads;
    for (const auto& entry : named.entries()) {
        if (!entry.is_map() && (entry.key == "profile" || entry.key == "series")) {
            entry.fail("loads holds several loads, each under its name. For a single one, write load.");
        }
        auto own = read_load(entry, reading.inputs);
        for (auto& load : own) {
            load.name = own.size() == 1 ? entry.key : entry.key + "_" + load.name;
            if (std::ranges::count(loads, load.name, &Load::name) > 0)
                entry.fail(fmt::format("two loads are called {}.", load.name));
            loads.push_back(std::move(load));
            check_hours_fit(entry, loads.back(), reading);
        }
    }
}

void read_renewables(const Node& renewables, SystemReading& reading) {
    for (const auto& [kind, key, technology] : plant_kinds) {
        const Node* entry = renewables.find(key);
        if (entry != nullptr)
            add_plants(reading.series(*entry, power_request(key)), kind, reading.system.plants);
    }
}

}  // namespace

std::vector<SystemKey> load_keys() {
    return {{"profile", "A table of a normal load for each hour.", listed_columns(profile_columns)},
            {"series", "A known hourly load: load_mw, or a column for each zone."},
            {"fit", "A history, and the model that forecasts a day from it."},
            {"correlation",
             "Of a profile: a number, taken to the power of the lag, or a table that holds the matrix."},
            {"scale", "Multiplies the load."}};
}

void read_loads(SystemReading& reading) {
    System& system = reading.system;
    const Node* one = reading.root.find("load");
    const Node* named = reading.root.find("loads");
    if (one != nullptr && named != nullptr) named->fail("the system has both load and loads. Keep one.");
    if (const Node* given = one != nullptr ? one : named; given != nullptr && !system.loads.empty()) {
        given->fail(fmt::format("the published system brings its own load. Leave {} out.", given->key));
    }
    if (one != nullptr) system.loads = read_load(*one, reading.inputs);
    if (named != nullptr) read_named_loads(*named, reading);
    if (system.loads.empty())
        reading.root.fail("the system needs the key load, or loads for several by name.");
    add_load_zones(system);
    if (const Node* renewables = reading.root.find("renewables")) read_renewables(*renewables, reading);
}

}  // namespace meritsweep
