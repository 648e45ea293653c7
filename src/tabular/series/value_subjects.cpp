#include "tabular/series/value_subjects.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <functional>

#include "core/names.hpp"
#include "core/text.hpp"
#include "tabular/inputs.hpp"
#include "tabular/series/time_columns.hpp"
#include "tabular/table/header.hpp"

namespace meritsweep {
namespace {

/// How many rows' numbers follow the one above by 1, or begin again at 0 or 1; nothing if any is no count.
struct Counting {
    std::size_t steps = 0;
    std::size_t restarts = 0;
    std::optional<std::size_t> first_leap;
};

std::optional<Counting> counting_of(const InputTable& table, std::size_t column) {
    Counting counting;
    std::optional<int> before;
    for (std::size_t row = 0; row < table.rows(); ++row) {
        const auto cell = table.text(row, column);
        if (cell.empty()) continue;
        const auto number = parse_ordinal(cell);
        if (!number) return {};
        if (before && *number == *before + 1) {
            ++counting.steps;
        } else if (*number <= 1 && (!before || *before >= 23)) {
            ++counting.restarts;
        } else if (before && !counting.first_leap) {
            counting.first_leap = row;
        }
        before = number;
    }
    return counting;
}

bool names_the_load(std::string_view name) {
    return has_any_word(name, {"load", "loads", "demand", "totaldemand", "consumption", "last", "netzlast",
                               "verbrauch", "consommation", "demanda", "consumo", "carga"});
}

bool names_subject(std::string_view name, const std::string& subject) {
    if (subject == "load") return names_the_load(name);
    if (subject == "wind") return has_any_word(name, {"wind", "onshore", "offshore"});
    if (subject == "solar") return has_any_word(name, {"solar", "pv", "photovoltaic"});
    return has_any_word(name, {subject});
}

/// What no amount of power is called.
bool names_no_power(std::string_view name) {
    return names_a_price(name) ||
           has_any_word(name, {"spot",         "usd",         "temp",        "temps",       "temperature",
                               "temperatures", "temperatur",  "température", "temperatura", "t2m",
                               "tmax",         "tmin",        "tavg",        "bulb",        "drybulb",
                               "dew",          "dewpoint",    "humidity",    "pressure",    "precipitation",
                               "rain",         "cloud",       "speed",       "windspeed",   "direction",
                               "irradiance",   "irradiation", "radiation",   "ghi",         "dni",
                               "dhi",          "hdd",         "cdd",         "weekday",     "weekend",
                               "dow",          "dayofweek",   "holiday",     "season",      "quarter",
                               "flag",         "dst",         "latitude",    "longitude",   "weight",
                               "weights",      "frequency",   "voltage",     "ptid",        "version"});
}

bool names_other_power(std::string_view name, const std::string& subject) {
    if (subject == "reserve") return false;
    if (has_any_word(name, {"capacity", "installed"})) return true;
    if (names_subject(name, subject)) return false;
    if (subject == "other") return names_the_load(name);
    return names_the_load(name) || names_subject(name, "wind") || names_subject(name, "solar") ||
           has_any_word(name, {"hydro", "nuclear"}) ||
           (subject == "load" && has_any_word(name, {"generation"}));
}

bool is_in_power(const Offered& series) {
    return series.unit &&
           (series.unit->is(Measure::Dimension::power) || series.unit->is(Measure::Dimension::energy));
}

bool is_no_power(const Offered& series) {
    if (is_in_power(series)) return false;
    const bool has_other_unit = series.unit && series.unit->is_certain &&
                                !series.unit->is(Measure::Dimension::share) &&
                                !factor_for(*series.unit, {measure_named("MW"), true});
    return has_other_unit || names_no_power(series.name);
}

template <class Test>
std::vector<std::string> names_where(const std::vector<Offered>& offered, const Test& test) {
    std::vector<std::string> names;
    for (const auto& series : offered) {
        if (test(series)) names.push_back(series.name);
    }
    return names;
}

/// Series that are added up must be parts of one whole.
void check_parts(const std::vector<Offered>& parts, const std::string& subject, const std::string& advice,
                 const Location& where, Inputs& inputs) {
    const auto is_forecast = [](const Offered& series) {
        return has_any_word(series.name, {"forecast", "forecasted", "predicted", "prévision", "prognose"});
    };
    const auto is_whole = [&](const Offered& series) {
        const std::string stem = is_in_power(series) && series.unit ? series.unit->stem : series.name;
        return subject == "load" && header_words(stem).size() == 1 && names_the_load(stem);
    };
    const auto mixes = [&](const auto& test) {
        return std::ranges::any_of(parts, test) && !std::ranges::all_of(parts, test);
    };
    if (mixes(is_forecast) || mixes(is_whole)) {
        throw InputError(
            where, fmt::format("{} would be added up as parts of the {}, which they do not seem to be. {}",
                               listed(names_of(parts)), subject, advice));
    }
    const auto says_what_it_is = [&](const Offered& series) {
        return is_in_power(series) || names_subject(series.name, subject);
    };
    if (!mixes(says_what_it_is) || (subject != "load" && !mixes(is_in_power))) return;
    inputs.warn(
        where,
        fmt::format(
            "{} is added to the {} in MW, though unlike the others its name does not say that it is one. {}",
            listed(names_where(parts, std::not_fn(says_what_it_is))), subject, advice));
}

}  // namespace

bool numbers_the_rows(const InputTable& table, std::size_t column) {
    const std::string& header = table.headers()[column];
    if (header.empty() || header.starts_with("Unnamed: ") || header == "index" || header == "#") return true;
    if (const auto& unit = table.stated_unit(0, column); unit && unit->is_certain) return false;
    const auto counting = counting_of(table, column);
    if (!counting) return false;
    if (has_any_word(header, {"index", "idx", "row", "rownum", "counter", "timestep"})) return true;
    // NO is also Norway, and ID Idaho, but no load counts up by 1 MW an hour.
    const bool may_be_named_so = has_any_word(header, {"id", "no", "nr", "num", "number", "n", "i", "k", "t",
                                                       "step", "level", "obs", "hour", "time", "period"});
    if (may_be_named_so && counting->steps > 0 && 2 * counting->steps >= table.rows()) return true;
    return !counting->first_leap && counting->restarts > 0 && counting->steps >= (column == 0 ? 2 : 11);
}

void warn_of_leaping_index(const InputTable& table, std::size_t column, Inputs& inputs) {
    const auto counting = counting_of(table, column);
    if (!counting || !counting->first_leap || 3 * counting->steps < table.rows() - 1) return;
    inputs.warn(
        table.where(*counting->first_leap),
        fmt::format(
            "the rows' numbers leap to {} here, but the rows are read as hours that follow each other. If "
            "hours are missing, call that column hour.",
            table.text(*counting->first_leap, column)));
}

std::vector<std::size_t> of_requested_subject(const std::vector<Offered>& offered,
                                              const SeriesRequest& request, const std::string& key,
                                              const Location& where, Inputs& inputs) {
    const std::string& subject = request.subject;
    const bool wants_money = request.unit.starts_with('$');
    const auto is_foreign = [&](const Offered& series) {
        if (subject.empty()) return wants_money && is_in_power(series) && offered.size() > 1;
        return is_no_power(series) || (offered.size() > 1 && names_other_power(series.name, subject));
    };
    std::vector<std::size_t> kept;
    std::vector<Offered> parts;
    for (std::size_t i = 0; i < offered.size(); ++i) {
        if (is_foreign(offered[i])) continue;
        kept.push_back(i);
        parts.push_back(offered[i]);
    }
    const std::string wanted = subject.empty()      ? "a price"
                               : subject == "other" ? "renewable output"
                                                    : subject;
    const std::string advice = fmt::format("Name what to read with the key `{}`.", key);
    const std::string foreign = listed(names_where(offered, is_foreign));
    if (kept.empty())
        throw InputError(
            where, fmt::format("this table has {}, and nothing that is {}. {}", foreign, wanted, advice));
    if (!subject.empty()) check_parts(parts, subject, advice, where, inputs);
    if (foreign.empty()) return kept;
    const std::string left_out = fmt::format("not read as {}: {}.", wanted, foreign);
    // Among bare names, one that was left out could be a zone.
    if (subject.empty() || std::ranges::all_of(parts, [&](const Offered& part) {
            return is_in_power(part) || names_subject(part.name, subject);
        })) {
        inputs.note(where, left_out);
    } else {
        inputs.warn(where, left_out + " " + advice);
    }
    return kept;
}

}  // namespace meritsweep
