#include "tabular/series/value_subjects.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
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

bool is_no_power(const Offered& series) {
    if (is_in_power(series)) return false;
    const bool has_other_unit = series.unit && series.unit->is_certain && !is_share(series) &&
                                !factor_for(*series.unit, {measure_named("MW"), true});
    return has_other_unit || names_no_power(series.name);
}

bool names_a_total(std::string_view name) {
    return has_any_word(name, {"total", "sum", "totale", "gesamt", "summe"});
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
    for (const auto& part : parts) estimates.insert(estimate_named(part.name));
    const bool are_estimates = estimates.size() > 1 && !estimates.contains("");
    if (mixes(is_forecast) || mixes(is_net) || are_estimates ||
        (parts.size() > 1 && std::ranges::any_of(parts, is_whole))) {
        throw InputError(
            where, fmt::format("{} would be added up as parts of the {}, which they do not seem to be. {}",
                               listed(names_of(parts)), subject, advice));
    }
    const auto says_what_it_is = [&](const Offered& series) {
        return is_in_power(series) || names_subject(series.name, subject);
    };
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
    const auto is_foreign = [&](const Offered& series) {
        if (subject.empty()) return wants_money && is_in_power(series) && offered.size() > 1;
        const bool stands_out = names_other_power(series.name, subject) ||
                                (series.name == "T" && !are_letters) || (is_share(series) && !are_all_shares);
        return is_no_power(series) || (offered.size() > 1 && request.adds_up && stands_out);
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
    if (!subject.empty() && request.adds_up) check_parts(parts, subject, advice, where, inputs);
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

void leave_out_total(Series& series, const SeriesRequest& request, const Location& where, Inputs& inputs) {
    const auto total = series.total();
    const bool has_one_so_called =
        !request.subject.empty() && std::ranges::count_if(series.names, names_a_total) == 1;
    for (std::size_t i = 0; i < series.columns.size() && series.columns.size() > 1; ++i) {
        const auto is_sum_within = [&](double share) {
            return std::ranges::equal(series.columns[i], total, [&](double value, double all) {
                return std::abs(2 * value - all) <= share * std::abs(all);
            });
        };
        const std::string& name = series.names[i];
        if (has_one_so_called && names_a_total(name)) {
            // Losses and rounding set a published total a little apart.
            if (is_sum_within(0.025)) {
                inputs.note(where, fmt::format("{} is the sum of the other columns, and is not read.", name));
                series.columns.erase(series.columns.begin() + static_cast<std::ptrdiff_t>(i));
                series.names.erase(series.names.begin() + static_cast<std::ptrdiff_t>(i));
                return;
            }
            inputs.warn(where, fmt::format("{} is not the sum of the other columns, and is added to them. "
                                           "Choose with the key `column`.",
                                           name));
        } else if (series.columns.size() > 2 && std::ranges::count(total, 0) < std::ssize(total) &&
                   is_sum_within(1e-4)) {
            inputs.warn(where, fmt::format("the column {} is the sum of the others, and all were read. "
                                           "Choose with the key `column`.",
                                           name));
        }
    }
}

}  // namespace meritsweep
