#include "tabular/series/value_subjects.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <functional>
#include <set>

#include "core/names.hpp"
#include "core/text.hpp"
#include "tabular/inputs.hpp"
#include "tabular/series/subject_words.hpp"
#include "tabular/table/header.hpp"

namespace meritsweep {
namespace {

bool is_in_power(const Offered& series) {
    return series.unit &&
           (series.unit->is(Measure::Dimension::power) || series.unit->is(Measure::Dimension::energy));
}

bool is_share(const Offered& series) {
    if (series.unit && series.unit->is_certain)
        return factor_for(*series.unit, {measure_named("pu")}).has_value();
    return names_a_capacity_factor(series.name);
}

bool has_foreign_unit(const Offered& series) {
    return !is_in_power(series) && series.unit && series.unit->is_certain && !is_share(series) &&
           !factor_for(*series.unit, {measure_named("MW"), true});
}

bool is_no_power(const Offered& series) {
    return has_foreign_unit(series) ||
           (!is_in_power(series) && (names_no_power(series.name) || names_no_power(series.group)));
}

bool has_a_digit(const Offered& series) {
    return series.name.find_first_of("0123456789") != std::string::npos;
}

bool says_it_is(const Offered& series, const std::string& subject) {
    return is_in_power(series) || names_subject(series.name, subject) || names_subject(series.group, subject);
}

template <class Test>
std::vector<std::string> names_where(const std::vector<Offered>& offered, const Test& test) {
    std::vector<std::string> names;
    for (const auto& series : offered) {
        if (test(series)) names.push_back(series.name);
    }
    return names;
}

/// Columns for days or years follow each other, and are no parts of one hour's power.
void check_for_periods(const std::vector<Offered>& parts, const std::string& subject, const Location& where,
                       Inputs& inputs) {
    const auto days =
        names_where(parts, [](const Offered& series) { return names_a_day_or_month(series.name); });
    if (days.size() > 1 && 2 * days.size() > parts.size()) {
        throw InputError(where,
                         fmt::format("{} are days or months, and would be added up as parts of the {}. Put "
                                     "them below each other, with a column for the date.",
                                     listed(days), subject));
    }
    const auto is_a_year = [](const Offered& series) {
        const auto words = header_words(series.name);
        return std::ranges::any_of(words,
                                   [](const std::string& word) {
                                       const double year =
                                           word.size() == 4 ? parse_number(word).value_or(0) : 0;
                                       return year >= 1950 && year <= 2100;
                                   }) &&
               std::ranges::none_of(words, [&](const std::string& word) {
                   return !parse_number(word) &&
                          !has_any_word(word, {"year", "weather", "load", "wind", "solar", "mw"});
               });
    };
    if (parts.size() > 1 && std::ranges::all_of(parts, is_a_year)) {
        inputs.warn(where,
                    fmt::format("{} look like years, but are added up as parts of the {}. Name one with the "
                                "key `column`, or give the table as `weather_years`.",
                                listed(names_of(parts)), subject));
    }
}

/// Series that are added up must be parts of one whole.
void check_parts(const std::vector<Offered>& parts, const std::string& subject, const std::string& advice,
                 const Location& where, Inputs& inputs) {
    const auto is_forecast = [](const Offered& series) {
        return has_any_word(series.group + " " + series.name,
                            {"forecast", "forecasted", "predicted", "prévision", "prognose"});
    };
    const auto is_potential = [](const Offered& series) {
        return has_any_word(series.name, {"available", "potential", "possible", "uncurtailed"});
    };
    const auto is_net = [](const Offered& series) {
        return has_any_word(series.name, {"residuallast"}) ||
               (has_any_word(series.name, {"net", "residual"}) && names_subject(series.name, "load"));
    };
    const auto is_whole = [&](const Offered& series) {
        const std::string stem = is_in_power(series) && series.unit ? series.unit->stem : series.name;
        return subject == "load" && header_words(stem).size() == 1 &&
               (names_subject(stem, subject) ||
                has_any_word(stem, {"power", "energy", "leistung", "energie"}));
    };
    const auto mixes = [&](const auto& test) {
        return std::ranges::any_of(parts, test) && !std::ranges::all_of(parts, test);
    };
    std::set<std::string> estimates;
    for (const auto& part : parts) estimates.insert(estimate_named(part.group + " " + part.name));
    const bool are_estimates = estimates.size() > 1 && !estimates.contains("");
    if (mixes(is_forecast) || mixes(is_potential) || mixes(is_net) || are_estimates ||
        (parts.size() > 1 && std::ranges::any_of(parts, is_whole))) {
        throw InputError(
            where, fmt::format("{} would be added up as parts of the {}, which they do not seem to be. {}",
                               listed(names_of(parts)), subject, advice));
    }
    const auto says_what_it_is = [&](const Offered& series) { return says_it_is(series, subject); };
    // The GW of `load_GW` beside `load_North` may be a zone's name.
    const auto is_converted = [](const Offered& series) {
        return is_in_power(series) && series.unit && series.unit->top.exponent != 0;
    };
    if (mixes(is_in_power) && std::ranges::any_of(parts, is_converted)) {
        inputs.warn(where, fmt::format("{} is converted to MW, and {} is taken to be in MW already. If all "
                                       "have one unit, name it with the key `unit`.",
                                       listed(names_where(parts, is_converted)),
                                       listed(names_where(parts, std::not_fn(is_in_power)))));
        return;
    }
    if (!mixes(says_what_it_is) || (subject != "load" && !mixes(is_in_power))) return;
    inputs.warn(
        where,
        fmt::format(
            "{} is added to the {} in MW, though unlike the others its name does not say that it is one. {}",
            listed(names_where(parts, std::not_fn(says_what_it_is))), subject, advice));
}

}  // namespace

std::vector<std::size_t> of_requested_subject(const std::vector<Offered>& offered,
                                              const SeriesRequest& request, const std::string& key,
                                              const Location& where, Inputs& inputs) {
    const std::string& subject = request.subject;
    const bool wants_money = request.unit.starts_with('$');
    const bool are_all_shares = std::ranges::all_of(
        offered, [](const Offered& series) { return is_share(series) || is_no_power(series); });
    // Among A, B and C, a T is no temperature.
    const bool are_letters =
        std::ranges::count_if(offered, [](const Offered& series) { return series.name.size() == 1; }) > 1;
    const auto seems_foreign = [&](const Offered& series) {
        if (subject.empty()) return wants_money && is_in_power(series) && offered.size() > 1;
        const bool stands_out = names_other_power(series.name, subject) ||
                                names_other_power(series.group, subject) ||
                                (series.name == "T" && !are_letters) || (is_share(series) && !are_all_shares);
        return is_no_power(series) || (offered.size() > 1 && request.adds_up && stands_out);
    };
    const auto is_kept_in_doubt = [&](const Offered& series) {
        return subject == "load" && seems_foreign(series) && !has_foreign_unit(series) && !is_share(series) &&
               !seems_foreign({series.group}) && names_a_load_all_the_same(series.name);
    };
    // Beside numbered years, a mean is made of them. Among named ones, it may be a year of its own.
    const auto is_statistic = [&](const Offered& series) {
        return !request.adds_up && names_a_statistic(series.name);
    };
    const auto years = names_where(offered, std::not_fn(is_statistic));
    const bool are_years_numbered =
        years.size() > 1 && std::ranges::all_of(offered, [&](const Offered& series) {
            return is_statistic(series) || has_a_digit(series) || is_no_power(series);
        });
    const auto is_foreign = [&](const Offered& series) {
        return (seems_foreign(series) && !is_kept_in_doubt(series)) ||
               (are_years_numbered && is_statistic(series));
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
    if (!subject.empty() && request.adds_up) {
        check_for_periods(parts, subject, where, inputs);
        check_parts(parts, subject, advice, where, inputs);
    }
    const auto doubtful = names_where(parts, [&](const Offered& series) {
        return is_kept_in_doubt(series) || (is_statistic(series) && years.size() > 1);
    });
    if (!doubtful.empty()) {
        inputs.warn(where,
                    fmt::format("read as {}, though a word of the name suggests something else: {}. {}",
                                request.adds_up ? wanted : "a weather year", listed(doubtful), advice));
    }
    if (foreign.empty()) return kept;
    const std::string left_out = fmt::format("not read as {}: {}.", wanted, foreign);
    // One word of a longer name proves nothing, and among bare names any could be a zone's.
    const bool are_parts_plain = request.adds_up && std::ranges::all_of(parts, [&](const Offered& part) {
                                     return says_it_is(part, subject);
                                 });
    const auto is_beyond_doubt = [&](const Offered& series) {
        return !is_foreign(series) || has_foreign_unit(series) ||
               (!is_in_power(series) && header_words(series.name).size() == 1);
    };
    if (subject.empty() || (are_parts_plain && std::ranges::all_of(offered, is_beyond_doubt))) {
        inputs.note(where, left_out);
    } else {
        inputs.warn(where, left_out + " " + advice);
    }
    return kept;
}

}  // namespace meritsweep
