#include "formats/outage_curves.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <map>
#include <memory>
#include <optional>
#include <string>
#include <utility>

#include "core/fields.hpp"
#include "core/names.hpp"
#include "core/text.hpp"
#include "tabular/table/encoding.hpp"
#include "tabular/table/header.hpp"

namespace meritsweep {
namespace {

/// Wide enough for kelvin, and too narrow for the -99 or -999 that marks a gap.
constexpr Range any_temperature = at_least(-98).up_to(400);

/// A scale of temperature.
struct Degrees {
    const char* letter;
    const char* word;
    double freezing;
    double per_celsius;
};

constexpr std::array<Degrees, 3> all_degrees{
    {{"c", "celsius", 0, 1}, {"f", "fahrenheit", 32, 1.8}, {"k", "kelvin", 273.15, 1}}};

/// A header's words, with the sign of a scale as its letter.
std::vector<std::string> words_with_degrees(std::string text) {
    for (const auto& [sign, plain] :
         {std::pair<std::string, const char*>{"°", " "}, {"º", " "}, {"℃", " c"}, {"℉", " f"}}) {
        if (const auto place = text.find(sign); place != std::string::npos)
            text.replace(place, sign.size(), plain);
    }
    return header_words(text);
}

/// The scale that a text ends with: "°F", "temperature_c", "North (degC)". Null if there is none.
const Degrees* degrees_in(const std::string& text) {
    const auto words = words_with_degrees(text);
    for (const Degrees& degrees : all_degrees) {
        const std::vector<std::string> names{degrees.letter, degrees.word,
                                             std::string("deg") + degrees.letter};
        if (!words.empty() && find_name(names, words.back())) return &degrees;
    }
    return nullptr;
}

const Node* option_of(const Node& reference, const char* key) {
    return reference.is_map() ? reference.find(key) : nullptr;
}

/// What the key `degrees` says, or else the header.
const Degrees* stated_degrees(const Node& reference, const std::string& header) {
    const Node* given = option_of(reference, "degrees");
    if (given == nullptr) return degrees_in(header);
    const Degrees* degrees = degrees_in(given->text());
    if (degrees == nullptr)
        given->fail(fmt::format("degrees is {}, but it must be C, F or K.", in_quotes(given->text())));
    return degrees;
}

struct RateTable {
    const Degrees* degrees = nullptr;
    std::vector<double> temperatures;                  ///< Rising.
    std::map<std::string, std::vector<double>> rates;  ///< By unit or technology, as the system spells it.
};

std::size_t temperature_column(const InputTable& table) {
    for (std::size_t column = 0; column < table.headers().size(); ++column) {
        const auto words = header_words(table.headers()[column]);
        if (!words.empty() && (words.front() == "temperature" || words.front() == "temp")) return column;
    }
    return table.require("temperature");
}

/// By the unit or technology that each is for. A published table has more technologies than most fleets.
std::map<std::string, std::size_t> rate_columns(const InputTable& table, std::size_t temperature,
                                                SystemReading& reading) {
    const auto& units = reading.system.units;
    const auto known = joined({names_among(units, &Unit::technology), names_among(units, &Unit::name)});
    std::map<std::string, std::size_t> columns;
    std::vector<std::string> unread;
    for (std::size_t column = 0; column < table.headers().size(); ++column) {
        if (column == temperature || table.headers()[column].empty()) continue;
        const std::string& header = table.headers()[column];
        const auto found = find_series_name(known, header);
        if (!found) {
            unread.push_back(header);
        } else if (!columns.emplace(known[*found], column).second) {
            throw InputError(table.header_location(),
                             fmt::format("there are two columns for {}. Keep one.", known[*found]));
        }
    }
    if (columns.empty()) {
        throw InputError(table.header_location(),
                         fmt::format("no column is named after a unit or technology. {} Say which is which: "
                                     "{{file: ..., columns: {{{}: NAME}}}}.",
                                     table.header_sentence(), known.front()));
    }
    for (const std::string& header : unread) {
        if (const auto near = nearest(header, known); near && !columns.contains(*near))
            reading.inputs.warn(table.header_location(),
                                fmt::format("the column {} is not read. Did you mean {}?", header, *near));
    }
    if (!unread.empty())
        reading.inputs.note(table.header_location(),
                            fmt::format("the system has no unit or technology for {}.", listed(unread)));
    return columns;
}

bool states_its_unit(const InputTable& table, std::size_t row, std::size_t column) {
    const auto& unit = table.stated_unit(row, column);
    return (unit && unit->is(Measure::Dimension::share)) || table.text(row, column).ends_with('%');
}

/// Of the cells that do not say. A few numbers above 1 are mistakes; most of them are a published table.
bool holds_percentages(const InputTable& table, const Node& reference, std::size_t temperature,
                       const std::map<std::string, std::size_t>& columns, Inputs& inputs) {
    if (const Node* unit = option_of(reference, "unit"))
        return unit->choice({"percent", "share"}) == "percent";
    int lead = 0;
    for (const auto& [name, column] : columns) {
        for (std::size_t row = 0; row < table.rows(); ++row) {
            const double value =
                states_its_unit(table, row, column) ? 0 : table.unconverted_number(row, column);
            if (value > 0) lead += value > 1 ? 1 : -1;
        }
    }
    int lead_of_all = 0;
    for (std::size_t column = 0; column < table.headers().size(); ++column) {
        for (std::size_t row = 0;
             row < table.rows() && column != temperature && !table.headers()[column].empty(); ++row) {
            const double value = parse_number(table.text(row, column)).value_or(0);
            if (value > 0 && !states_its_unit(table, row, column)) lead_of_all += value > 1 ? 1 : -1;
        }
    }
    if ((lead > 0) != (lead_of_all > 0) && lead != 0 && lead_of_all != 0) {
        throw InputError(
            table.header_location(),
            "some columns look like percentages, and others like shares from 0 to 1. Say which they "
            "are: {file: ..., unit: percent} or {file: ..., unit: share}.");
    }
    if (lead > 0)
        inputs.note(table.header_location(),
                    "most outage rates are above 1, so all are read as percentages.");
    return lead > 0;
}

RateTable read_rate_table(const Node& reference, SystemReading& reading) {
    const InputTable table = read_table(reference, reading.inputs, {"degrees", "unit"});
    if (table.rows() == 0)
        throw InputError(table.header_location(), "there are no rows. Add one for each temperature.");
    const std::size_t temperature = temperature_column(table);
    const auto columns = rate_columns(table, temperature, reading);
    const bool in_percent = holds_percentages(table, reference, temperature, columns, reading.inputs);
    std::map<double, std::size_t> rows;
    for (std::size_t row = 0; row < table.rows(); ++row) {
        const auto [first, is_new] =
            rows.emplace(table.unconverted_number(row, temperature, any_temperature), row);
        if (!is_new)
            table.fail(row, fmt::format("the temperature {} is already on line {}. Keep one.",
                                        format_number(first->first), table.where(first->second).line));
    }
    RateTable found{stated_degrees(
        reference, fmt::format("{} {}", table.headers()[temperature], table.below_header(temperature)))};
    for (const auto& [degrees, row] : rows) {
        found.temperatures.push_back(degrees);
        for (const auto& [name, column] : columns) {
            found.rates[name].push_back(in_percent && !states_its_unit(table, row, column)
                                            ? table.unconverted_number(row, column, at_least(0).up_to(100)) /
                                                  100
                                            : table.number(row, column, any_share));
        }
    }
    return found;
}

/// Without a scale on both sides the numbers are compared as they stand, unless they plainly differ in scale.
void check_same_degrees(const std::vector<double>& points, const std::vector<double>& hourly,
                        const Node& reference, Inputs& inputs) {
    constexpr double hottest_celsius = 60;
    const auto [least, most] = std::ranges::minmax(hourly);
    const std::string cause = fmt::format(
        "the temperature runs from {:.4g} to {:.4g}, and the table by_temperature from {:.4g} to {:.4g}. Say "
        "for "
        "each whether that is °C or °F: {{file: ..., degrees: C}}.",
        least, most, points.front(), points.back());
    if (most > hottest_celsius && points.back() <= 45) reference.fail(cause);
    const auto above = static_cast<std::size_t>(
        std::ranges::count_if(hourly, [&](double value) { return value > points.back(); }));
    if ((most <= 45 && points.back() > hottest_celsius) || 2 * above > hourly.size())
        inputs.warn(reference.where, cause);
}

/// "North", "North (°C)" and "temperature_north" are all of the zone North.
std::optional<std::size_t> zone_of_temperature(const std::vector<std::string>& zones,
                                               const std::string& header) {
    if (const auto zone = find_series_name(zones, header)) return zone;
    auto words = words_with_degrees(header);
    if (degrees_in(header) != nullptr) words.pop_back();
    std::erase_if(words, [](const std::string& word) {
        return word == "temperature" || word == "temp" || word == "deg" || word == "degrees";
    });
    for (std::size_t zone = 0; zone < zones.size() && !words.empty(); ++zone) {
        if (same_name(join(header_words(zones[zone]), " "), join(words, " "))) return zone;
    }
    return {};
}

/// For each column of the temperature, a curve that lacks only its rates.
struct ZoneTemperatures {
    std::vector<OutageCurve> curves;
    std::vector<std::optional<std::size_t>> column_of_zone;
};

ZoneTemperatures zone_temperatures(const std::vector<const Node*>& references, Series series,
                                   const RateTable& table, SystemReading& reading) {
    const auto zones = names_of(reading.system.zones);
    ZoneTemperatures found{.column_of_zone = std::vector<std::optional<std::size_t>>(zones.size())};
    for (std::size_t i = 0; i < series.names.size(); ++i) {
        const std::string& name = series.names[i];
        const Node& reference = *references[std::min(i, references.size() - 1)];
        if (const auto zone = zone_of_temperature(zones, name)) {
            if (const auto other = std::exchange(found.column_of_zone[*zone], i))
                reference.fail(fmt::format("temperature has two columns for {}: {} and {}. Keep one.",
                                           zones[*zone], series.names[*other], name));
        } else if (series.names.size() == 1) {
            std::ranges::fill(found.column_of_zone, i);
        } else {
            reference.fail(
                fmt::format("temperature has a column {}, but the system has no zone of that name.{} "
                            "For one temperature in all zones, pick it: {{file: ..., column: ...}}.",
                            name, suggestion(name, zones)));
        }
        std::vector<double> points = table.temperatures;
        // A zone may be called C.
        const Degrees* degrees = stated_degrees(reference, find_name(zones, name) ? "" : name);
        if (degrees == nullptr) degrees = stated_degrees(*references.front(), "");
        if (degrees == nullptr || table.degrees == nullptr) {
            check_same_degrees(points, series.columns[i], reference, reading.inputs);
        } else if (degrees != table.degrees) {
            for (double& point : points)
                point =
                    (point - table.degrees->freezing) / table.degrees->per_celsius * degrees->per_celsius +
                    degrees->freezing;
        }
        found.curves.push_back({.temperatures = std::move(points),
                                .hourly_temperature = shared_series(std::move(series.columns[i]))});
    }
    return found;
}

}  // namespace

SeriesRequest temperature_request(const System& system) {
    return {.usual_column = "temperature",
            .range = any_temperature,
            .other_keys = {"degrees"},
            .adds_up = false,
            .names = names_of(system.zones)};
}

void set_outage_curves(const Node& by_temperature, const std::vector<const Node*>& references,
                       Series temperatures, SystemReading& reading, std::vector<Unit>& units) {
    const RateTable table = read_rate_table(by_temperature, reading);
    const ZoneTemperatures by_zone = zone_temperatures(references, std::move(temperatures), table, reading);
    std::map<std::pair<std::string, std::size_t>, const Unit*> first_with;
    for (Unit& unit : units) {
        const auto rates = table.rates.find(table.rates.contains(unit.name) ? unit.name : unit.technology);
        if (rates == table.rates.end()) continue;
        const auto column = by_zone.column_of_zone[unit.zone];
        if (!column) {
            const std::string& zone = reading.system.zones[unit.zone].name;
            references.front()->fail(
                zone.empty()
                    ? fmt::format(
                          "temperature has a column for each zone, but {} is in none. Give it a zone.",
                          unit.name)
                    : fmt::format(
                          "temperature has no column for {}, the zone of {}. Add one or, for one temperature "
                          "in all zones, give a single one that is named after none of them.",
                          zone, unit.name));
        }
        const auto [first, is_new] = first_with.try_emplace({rates->first, *column}, &unit);
        if (is_new) {
            OutageCurve curve = by_zone.curves[*column];
            curve.rates = rates->second;
            unit.outage_rates = curve.hourly_rates(0);
            unit.outage_curve = std::make_shared<const OutageCurve>(std::move(curve));
        } else {
            unit.outage_rates = first->second->outage_rates;
            unit.outage_curve = first->second->outage_curve;
        }
    }
}

}  // namespace meritsweep
