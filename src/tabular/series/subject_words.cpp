#include "tabular/series/subject_words.hpp"

#include <algorithm>
#include <set>

#include "core/text.hpp"
#include "tabular/series/written_time.hpp"
#include "tabular/table/header.hpp"
#include "tabular/table/measure.hpp"

namespace meritsweep {
namespace {

using Vocabulary = std::set<std::string, std::less<>>;

Vocabulary vocabulary(const std::string& words) {
    const auto each = split(words, ' ');
    return {each.begin(), each.end()};
}

/// Whether it has one of `words`, which also stand in the names of places, and is no such name: "Cloud Cover"
/// and "rain_mm", but neither "St Cloud" nor "BC Hydro".
bool has_as_common_noun(std::string_view name, std::initializer_list<std::string_view> words) {
    static const Vocabulary common = vocabulary(
        "cover generation gen power output total actual net mw mwh gw gwh kw kwh mm of year public is market "
        "in");
    if (!has_any_word(name, words)) return false;
    const auto own = header_words(name);
    const auto is_common = [&](const std::string& word) {
        return common.contains(word) || std::ranges::count(words, word) > 0;
    };
    const bool is_spelt_as_a_name =
        name[0] >= 'A' && name[0] <= 'Z' && name.find('_') == std::string_view::npos;
    return !is_spelt_as_a_name || std::ranges::all_of(own, is_common);
}

bool names_the_load(std::string_view name) {
    return has_as_common_noun(name, {"last"}) ||
           has_any_word(name, {"load", "loads", "demand", "totaldemand", "consumption", "netzlast",
                               "verbrauch", "consommation", "demanda", "consumo", "carga"});
}

/// "temp2m", "AIRTEMP", "Außentemperatur", "T_amb", "T (C)".
bool names_a_temperature(std::string_view name) {
    static const Vocabulary after_t =
        vocabulary("amb ambient air out outdoor ext db wb 2m max min avg mean c f k");
    const auto words = header_words(name);
    if (words.size() > 1 && words[0] == "t" && after_t.contains(words[1])) return true;
    return std::ranges::any_of(words, [](std::string_view word) {
        const auto letters = word.substr(0, word.find_first_of("0123456789"));
        return letters.ends_with("temp") || word.find("temperat") != std::string_view::npos ||
               word.find("températ") != std::string_view::npos ||
               (word.size() > 2 && word[0] == 't' && after_t.contains(word.substr(1)));
    });
}

/// "day_of_week", "Weather year", "is_peak": all of its words are of the calendar. MO is Missouri, DAY
/// Dayton.
bool names_a_calendar_column(std::string_view name) {
    static const Vocabulary nouns = vocabulary(
        "day week month year hour minute minutes seconds yr doy woy wday yday mday dayofweek weekofyear "
        "dayofmonth "
        "daytype jour mois année woche wochentag unix unixtime epoch scenario");
    static const Vocabulary others =
        vocabulary("of the in weather climate iso num number no nr id type name elapsed");
    const auto words = header_words(name);
    const auto is_noun = [](const std::string& word) { return nouns.contains(word); };
    if (name == "DAY") return false;
    return name.starts_with("is_") || name == "Mo" || name == "Da" ||
           (std::ranges::any_of(words, is_noun) && std::ranges::all_of(words, [&](const std::string& word) {
                return is_noun(word) || others.contains(word);
            }));
}

}  // namespace

bool names_subject(std::string_view name, const std::string& subject) {
    if (subject == "load") return names_the_load(name);
    if (subject == "wind") return has_any_word(name, {"wind", "onshore", "offshore"});
    if (subject == "solar") return has_any_word(name, {"solar", "pv", "photovoltaic"});
    return has_any_word(name, {subject});
}

bool names_no_power(std::string_view name) {
    static const Vocabulary words = vocabulary(
        "usd eur elspot co2 temps tempc tempf bulb drybulb wetbulb dew dewpoint humidity pressure "
        "precipitation "
        "speed windspeed direction irradiance irradiation radiation ghi dni dhi hdd cdd weekday weekend dst "
        "latitude "
        "longitude weight weights frequency voltage ptid version");
    return names_a_price(name) || names_a_temperature(name) || names_a_calendar_column(name) ||
           name == "rh" ||
           std::ranges::any_of(header_words(name),
                               [](const std::string& word) { return words.contains(word); }) ||
           has_as_common_noun(name, {"spot", "rain", "cloud", "dow", "holiday", "season", "quarter", "flag"});
}

bool names_other_power(std::string_view name, const std::string& subject) {
    if (subject == "reserve") return false;
    if (has_any_word(name, {"capacity", "installed"}) && !names_a_capacity_factor(name)) return true;
    if (has_any_word(name, {"curtailment", "curtailments", "curtailed", "curtail", "spill", "spilled",
                            "spillage", "abregelung", "shed", "unserved", "error", "deviation", "imbalance"}))
        return true;
    if (names_subject(name, subject)) return false;
    if (subject == "other") return names_the_load(name);
    return names_the_load(name) || names_subject(name, "wind") || names_subject(name, "solar") ||
           has_as_common_noun(name, {"hydro", "nuclear"}) ||
           (subject == "load" &&
            (has_any_word(name, {"generation"}) || has_as_common_noun(name, {"imports", "exports"})));
}

std::string estimate_named(std::string_view name) {
    static const Vocabulary estimates =
        vocabulary("forecast da dam ahead rt rtm actual mean avg median min max std p10 p50 p90");
    const auto words = header_words(name);
    const auto found =
        std::ranges::find_if(words, [](const std::string& word) { return estimates.contains(word); });
    return found == words.end() ? "" : *found;
}

bool names_a_load_all_the_same(std::string_view name) {
    static const Vocabulary places = vocabulary("river city county lake creek town island");
    static const Vocabulary grades = vocabulary("low medium mid high");
    // A remark in brackets does not say what the column is.
    const auto stem = name.substr(0, name.find_first_of("(["));
    const auto words = header_words(stem);
    if (words.size() < 2 || names_a_price(name)) return false;
    if (words.size() == 2 && places.contains(words[1])) return true;
    if (!names_the_load(stem) || names_other_power(name, "load")) return false;
    // The last noun of a compound says what it is.
    if (names_the_load(words.back()) || !names_no_power(stem)) return true;
    return grades.contains(words[words.size() - 2]) && !names_a_temperature(stem);
}

bool name_two_measures(std::string_view one, std::string_view other) {
    static const Vocabulary measures = vocabulary(
        "market national transmission tsd gross metered measured estimated adjusted corrected raw cleaned "
        "imputed settled initial preliminary final revised statistics transparency scada operational");
    const auto has_its_own = [](std::string_view name, std::string_view beside) {
        const auto others = header_words(beside);
        return std::ranges::any_of(header_words(name), [&](const std::string& word) {
            return measures.contains(word) && std::ranges::count(others, word) == 0;
        });
    };
    const auto words = header_words(one), others = header_words(other);
    // Names with no word in common may be places: Market Harborough, Corby.
    const bool are_akin =
        std::ranges::find_first_of(words, others) != words.end() || (words.size() == 1 && others.size() == 1);
    return are_akin && (has_its_own(one, other) || has_its_own(other, one));
}

bool names_a_statistic(std::string_view name) {
    return has_any_word(name, {"mean",    "avg", "average", "median", "min",    "minimum",    "max",
                               "maximum", "std", "sd",      "stdev",  "sum",    "total",      "p5",
                               "p10",     "p50", "p90",     "p95",    "mittel", "mittelwert", "moyenne"});
}

bool names_a_day_or_month(std::string_view name) {
    static const Vocabulary calendar = vocabulary(
        "mon tue wed thu fri sat sun monday tuesday wednesday thursday friday saturday sunday jan feb mar "
        "apr may "
        "jun jul aug sep oct nov dec january february march april june july august september october "
        "november "
        "december");
    // R puts an X before a header that starts with a digit.
    if (name.starts_with('X')) name.remove_prefix(1);
    name = trimmed(name.substr(0, name.find_first_of("([")));
    const auto time = parse_written_time(name);
    return (time && (time->midnight(false) || time->midnight(true))) || parse_day_of_any_year(name) ||
           calendar.contains(lower_case(name));
}

bool names_a_capacity_factor(std::string_view name) {
    return has_any_word(name, {"capacity"}) && has_any_word(name, {"factor", "factors"});
}

}  // namespace meritsweep
