#include "tabular/series/hour_labels.hpp"

#include <algorithm>
#include <map>
#include <optional>

#include "core/text.hpp"
#include "tabular/series/time_columns.hpp"
#include "tabular/series/time_header.hpp"
#include "tabular/series/written_time.hpp"
#include "tabular/table/header.hpp"
#include "tabular/table/measure.hpp"

namespace meritsweep {
namespace {

constexpr std::size_t hours_of_shortest_day = 23;

struct NumberedLabel {
    TimeHeader word;
    std::string number;  ///< With any mark of the repeated hour.
    int value = 0;
    std::string quarter;
};

std::string without_measure(std::string_view header) {
    const auto unit = measure_in(header);
    return unit && unit->is_certain ? unit->stem : std::string(header);
}

std::optional<NumberedLabel> numbered_label(std::string_view header) {
    const std::size_t digit = header.find_first_of("0123456789");
    if (digit == std::string_view::npos || header.size() > 30) return {};
    NumberedLabel label{read_time_header(header.substr(0, digit)), std::string(header.substr(digit))};
    if (const auto space = label.number.find_first_of(" _("); space != std::string::npos) {
        if (const auto after = read_time_header(label.number.substr(space));
            after.name.empty() && !after.zone.empty()) {
            label.word.zone = after.zone;
            label.number.resize(space);
        }
    }
    // R puts an X before a header that is a number.
    if (!label.word.is(
            {"", "x", "h", "he", "hb", "hr", "hour", "hora", "heure", "stunde", "ora", "p", "sp", "period"}))
        return {};
    if (const auto quarter = label.number.find_first_of("Qq"); quarter != std::string::npos) {
        label.quarter = label.number.substr(quarter + 1);
        label.number.resize(quarter);
        if (!parse_ordinal(label.quarter)) return {};
    }
    for (const std::string_view hour : {"h", "時", "時台", "时", "点", "시", " Uhr"}) {
        if (label.number.ends_with(hour)) label.number.resize(label.number.size() - hour.size());
    }
    const auto hour = parse_numbered_hour(label.number);
    if (!hour || hour->number > 300) return {};
    label.value = hour->number;
    return label;
}

using NumberedLabels = std::vector<std::pair<std::size_t, NumberedLabel>>;

NumberedLabels labels_of_hours(const Cells& cells, std::size_t header) {
    NumberedLabels labels;
    for (std::size_t column = 0; column < cells.width(header); ++column) {
        if (auto label = numbered_label(without_measure(cells.at(header, column))))
            labels.emplace_back(column, std::move(*label));
    }
    return labels;
}

HourLabels numbered_labels(NumberedLabels labels) {
    // A pivot sorts them as text: HE1, HE10, HE11.
    std::ranges::stable_sort(labels, {}, [](const auto& one) { return one.second.value; });
    HourLabels found;
    std::optional<NumberedLabel> first;
    int last = 0;
    for (const auto& [column, label] : labels) {
        if (!first) first = label;
        // Spring's day leaves a number out.
        const bool is_extra = !parse_ordinal(label.number);
        if (label.word.name != first->word.name || label.quarter.empty() != first->quarter.empty() ||
            (!is_extra && label.value > last + 2))
            return {};
        last = std::max(last, label.value);
        found.labels.push_back({column, {label.number}, is_extra});
        if (!label.quarter.empty()) found.labels.back().cells.push_back(label.quarter);
    }
    if (!first || first->value > 1) return {};
    found.may_be_names = first->word.is({"", "x", "h", "p"}) && first->quarter.empty();
    if (found.labels.size() < (found.may_be_names ? hours_of_shortest_day : 2)) return {};
    const int steps = last + 1 - first->value;
    const int per_hour = steps <= 25 ? 1 : (steps + 12) / 24;
    if (steps > 25 && (std::abs(steps - 24 * per_hour) > per_hour || 60 % per_hour != 0)) return {};
    for (auto& label : found.labels) {
        const int number = parse_ordinal(label.cells[0]).value_or(0);
        label.may_be_unused = label.may_be_unused || number - first->value >= 23 * per_hour;
    }
    found.zone = first->word.zone;
    const bool are_periods = per_hour > 1 || first->word.is({"sp", "period"});
    found.headers = {are_periods                       ? "period"
                     : !first->word.says_ending        ? "hour"
                     : first->word.says_ending == true ? "hour ending"
                                                       : "hour beginning"};
    if (!first->quarter.empty()) found.headers.emplace_back("period");
    return found;
}

/// `load_0` to `load_23`: the only headers that differ in just a number, if they are as many as a day's
/// steps.
HourLabels labels_of_one_stem(const Cells& cells, std::size_t header) {
    std::map<std::string, NumberedLabels> by_stem;
    for (std::size_t column = 0; column < cells.width(header); ++column) {
        const std::string cell = without_measure(cells.at(header, column));
        const std::size_t end = cell.find_last_of("0123456789") + 1;
        if (end == 0) continue;
        const std::size_t begin = cell.find_last_not_of("0123456789", end - 1) + 1;
        const std::string number = cell.substr(begin, end - begin),
                          stem = cell.substr(0, begin) + cell.substr(end);
        if (const auto value = parse_ordinal(number))
            by_stem[stem].emplace_back(column, NumberedLabel{read_time_header(stem), number, *value});
    }
    std::erase_if(by_stem, [](const auto& one) { return one.second.size() < hours_of_shortest_day; });
    if (by_stem.size() != 1) return {};
    const auto& [stem, labels] = *by_stem.begin();
    const std::size_t count = labels.size();
    if ((count != 24 && count != 25 && count != 48 && count != 50 && count != 96 && count != 100) ||
        has_any_word(stem, {"zone", "z", "bus", "node", "region", "area", "plant", "unit", "farm", "site",
                            "meter", "year", "scenario", "member"}))
        return {};
    HourLabels found = numbered_labels(labels);
    const std::size_t end = stem.find_last_not_of(" _.-");
    found.stem = end == std::string::npos ? stem : stem.substr(0, end + 1);
    return found;
}

HourLabels clock_labels(const Cells& cells, std::size_t header) {
    HourLabels found{.headers = {"time"}};
    std::int32_t last_s = 0;
    for (std::size_t column = 0; column < cells.width(header); ++column) {
        std::string cell = without_measure(cells.at(header, column));
        // R makes X01.00 of 01:00.
        if (cell.size() == 6 && cell[0] == 'X' && cell[3] == '.')
            cell = cell.substr(1, 2) + ":" + cell.substr(4);
        const auto time = parse_written_time(cell);
        if (!time || time->has_date()) continue;
        // A day that began after midnight ends with it.
        const bool closes_the_day = time->seconds == 0 && last_s >= 23 * 3600 && !time->is_range;
        last_s = time->seconds.value_or(0);
        found.labels.push_back({column, {closes_the_day ? "24:00" : cell}, time->is_repeat});
    }
    return found.labels.size() < 3 ? HourLabels() : found;
}

}  // namespace

HourLabels find_hour_labels(const Cells& cells, std::size_t header) {
    HourLabels found = numbered_labels(labels_of_hours(cells, header));
    if (found.labels.empty()) found = clock_labels(cells, header);
    return found.labels.empty() ? labels_of_one_stem(cells, header) : found;
}

}  // namespace meritsweep
