#include "tabular/table/stacking.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <numeric>

#include "core/text.hpp"
#include "tabular/inputs.hpp"
#include "tabular/table/header.hpp"

namespace meritsweep {
namespace {

using StackedPart = InputTable::Content::Part;

std::string_view cell_below(const StackedPart& part, std::size_t column) {
    return part.units_row ? part.cells.at(*part.units_row, column) : "";
}

std::optional<Measure> unit_of_column(const StackedPart& part, const std::vector<std::string>& names,
                                      std::size_t column) {
    auto unit = measure_in(names[column], names);
    auto below = measure_in(fmt::format("({})", cell_below(part, column)));
    if (!below) return unit;
    below->stem = unit && unit->is_certain ? unit->stem : names[column];
    return below;
}

/// A header taken apart: `capacity_mw (kW)` is a capacity, in kW.
struct Quantity {
    std::string name;
    std::optional<Measure> unit;
};

std::vector<Quantity> quantities_in(const std::vector<std::string>& headers) {
    std::vector<Quantity> quantities;
    for (const auto& header : headers) {
        auto unit = measure_in(header, headers);
        const auto inner = unit ? measure_in(unit->stem) : std::nullopt;
        std::string name = inner && inner->is_certain ? inner->stem : unit ? unit->stem : header;
        quantities.push_back({join(header_words(name), ""), std::move(unit)});
    }
    return quantities;
}

bool is_same_quantity(const Quantity& first, const Quantity& second) {
    if (first.name != second.name) return false;
    if (first.unit && second.unit) {
        // `zone_h` and `zone_d` are two names.
        const bool are_letters =
            !first.unit->is_certain && first.unit->written.size() == 1 && second.unit->written.size() == 1;
        return !are_letters &&
               (factor_between(*first.unit, *second.unit) || factor_between(*second.unit, *first.unit));
    }
    const auto& unit = first.unit ? first.unit : second.unit;
    return !first.name.empty() && unit && (unit->is_certain || unit->written.size() > 2);
}

/// For each of `headers`, its place among `names`. None serves twice, and closer matches choose first.
std::vector<std::size_t> places_among(const std::vector<std::string>& headers,
                                      const std::vector<std::string>& names) {
    std::vector<std::size_t> places(headers.size(), absent_column);
    if (names == headers) {
        std::iota(places.begin(), places.end(), 0);
        return places;
    }
    std::vector<bool> taken(names.size());
    const auto match = [&](const auto& candidates_for) {
        for (std::size_t column = 0; column < headers.size(); ++column) {
            if (places[column] != absent_column) continue;
            std::vector<std::size_t> found = candidates_for(column);
            std::erase_if(found, [&](std::size_t i) { return taken[i]; });
            if (found.empty() || names[found.front()] != names[found.back()]) continue;
            places[column] = found[0];
            taken[found[0]] = true;
        }
    };
    const auto those = [&](const auto& fits) {
        std::vector<std::size_t> found;
        for (std::size_t i = 0; i < names.size(); ++i) {
            if (fits(i)) found.push_back(i);
        }
        return found;
    };
    match([&](std::size_t column) {
        return those([&](std::size_t i) { return names[i] == headers[column]; });
    });
    match([&](std::size_t column) { return matching_headers(names, headers[column]); });
    const auto ours = quantities_in(headers), theirs = quantities_in(names);
    match([&](std::size_t column) {
        return those([&](std::size_t i) { return is_same_quantity(ours[column], theirs[i]); });
    });
    return places;
}

/// Gives the table a column for each of `names` that it lacks. One without a name is only an index.
void add_new_columns(InputTable::Content& content, StackedPart& part, const std::vector<std::string>& names,
                     Inputs& inputs) {
    std::vector<std::string> lacking;
    std::vector<bool> is_new(names.size(), true);
    for (std::size_t column = 0; column < part.columns.size(); ++column) {
        if (part.columns[column] == absent_column) {
            lacking.push_back(content.headers[column]);
        } else {
            is_new[part.columns[column]] = false;
        }
    }
    for (std::size_t i = 0; i < names.size(); ++i) {
        const bool is_index = names[i].empty() || names[i].starts_with("Unnamed: ");
        if (!is_new[i] || (is_index && !content.parts.empty())) continue;
        if (content.headers.size() == most_table_columns)
            part.cells.refuse(counted(most_table_columns, "column"));
        if (const auto near = names[i].size() > 4 ? nearest(names[i], lacking) : std::nullopt;
            near && near->find_first_of("0123456789") == std::string::npos) {
            inputs.warn(part.cells.where(part.first_row - 1),
                        fmt::format("{} is not taken for the column {} of the tables before this one. If it "
                                    "is the same, give both one name.",
                                    names[i], *near));
        }
        content.headers.push_back(names[i]);
        content.in_percent.emplace_back();
        part.columns.push_back(i);
        for (auto& earlier : content.parts) {
            earlier.columns.push_back(absent_column);
            // Readers tell what a column holds by the unit of its first row.
            earlier.units.push_back(unit_of_column(part, names, i));
        }
    }
}

/// The unit that leaves numbers as they stand, for a part that must not inherit `named` from the table's
/// header.
std::optional<Measure> unconverted(std::optional<Measure> named) {
    if (!named || !named->is_certain || named->top.exponent == named->bottom.exponent) return {};
    named->top.exponent = named->bottom.exponent = 0;
    named->written = named->top.base;
    if (!named->bottom.base.empty()) named->written.append("/").append(named->bottom.base);
    return named;
}

/// Whoever states a unit once may mean it for all the tables.
void warn_of_unit_stated_once(const StackedPart& first, const StackedPart& second, std::size_t column,
                              Inputs& inputs) {
    if (first.columns[column] == absent_column || second.columns[column] == absent_column ||
        first.units[column].has_value() == second.units[column].has_value())
        return;
    const StackedPart& with = first.units[column] ? first : second;
    const StackedPart& without = first.units[column] ? second : first;
    const auto& unit = with.units[column];
    if (!unit || (unit->top.exponent == unit->bottom.exponent && !unit->is(Measure::Dimension::share) &&
                  !(unit->is(Measure::Dimension::time) && unit->top.size != 60)))
        return;
    inputs.warn(without.cells.where(without.first_row - 1),
                fmt::format("{} has no unit here, and its numbers are read as they stand, though {} gives it "
                            "in {}. If that holds here too, add it to this header.",
                            without.cells.at(without.first_row - 1, without.columns[column]),
                            with.cells.name(), unit->written));
}

}  // namespace

std::vector<std::string> headers_of(const StackedPart& part) {
    std::vector<std::string> names;
    for (std::size_t column = 0; column < part.cells.extent(part.first_row - 1); ++column)
        std::ranges::replace(names.emplace_back(part.cells.at(part.first_row - 1, column)), '\n', ' ');
    return names;
}

void stack_part(InputTable::Content& content, StackedPart part, Inputs& inputs) {
    const auto names = headers_of(part);
    if (content.parts.empty()) {
        content.header_location = part.cells.where(part.first_row - 1);
        content.follows_titles = part.first_row > 1;
    }
    part.columns = places_among(content.headers, names);
    add_new_columns(content, part, names, inputs);
    part.units.resize(part.columns.size());
    for (std::size_t column = 0; column < part.columns.size(); ++column) {
        const std::size_t own = part.columns[column];
        if (own == absent_column) continue;
        part.units[column] = unit_of_column(part, names, own);
        if (names_percentages(names[own]) || names_percentages(cell_below(part, own)))
            content.in_percent[column].insert(content.parts.size());
        const auto earlier = std::ranges::find_if(
            content.parts, [&](const StackedPart& other) { return other.columns[column] != absent_column; });
        if (earlier == content.parts.end()) continue;
        warn_of_unit_stated_once(*earlier, part, column, inputs);
        if (!part.units[column])
            part.units[column] = unconverted(measure_in(content.headers[column], content.headers));
    }
    content.parts.push_back(std::move(part));
}

}  // namespace meritsweep
