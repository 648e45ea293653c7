#include "tabular/series/series_reading.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <limits>

#include "core/text.hpp"
#include "tabular/inputs.hpp"
#include "tabular/series/gaps.hpp"
#include "tabular/series/written_time.hpp"
#include "tabular/table/encoding.hpp"
#include "tabular/yaml/node.hpp"

namespace meritsweep {
namespace {

constexpr double no_value = std::numeric_limits<double>::quiet_NaN();
/// Far above any power or price, and low enough that no sum of values overflows.
constexpr double largest_value = 1e100;

}  // namespace

SeriesReading::SeriesReading(const InputTable& table, const RowTimes& times, const HourGrid& grid,
                             const SeriesRequest& request, const Node& options)
    : table_(table), times_(times), grid_(grid), request_(request) {
    if (const Node* node = options.find("fill")) fill_ = node->choice(fill_rules());
    if (const Node* node = options.find("duplicates"))
        duplicates_ = node->choice({"first", "last", "mean", "sum"});
    if (const Node* node = options.find("scale")) scale_ = node->number(above(0));
    if (const Node* node = options.find("dip_below")) dip_share_ = node->number(above(0).below(1));
    if (const Node* node = options.find("valid")) {
        node->allow_keys({"from", "to"});
        Range& valid = valid_.emplace();
        if (const Node* from = node->find("from")) valid.low = from->number();
        if (const Node* to = node->find("to")) valid.high = to->number(at_least(valid.low));
    }
}

double SeriesReading::cell_value(std::size_t row, std::size_t column, ValueUnits& units) const {
    if (marks_a_gap(table_.text(row, column))) return no_value;
    if (valid_ && !valid_->contains(table_.unconverted_number(row, column))) return no_value;
    Range unscaled = request_.range;
    const Factor& factor = units.of_row(row).factor;
    unscaled.low /= scale_ * factor.size();
    unscaled.high /= scale_ * factor.size();
    const double value = scale_ * factor.applied_to(table_.unconverted_number(row, column, unscaled));
    if (std::abs(value) > largest_value) {
        table_.fail(row, fmt::format("{} is {}, which is too large.", table_.headers()[column],
                                     in_quotes(table_.text(row, column))));
    }
    return value;
}

double SeriesReading::interval_value(const Intervals& rows, const Interval& interval, std::size_t column,
                                     ValueUnits& units) {
    if (interval.end_s <= grid_.start_s || interval.start_s >= grid_.end_s()) return no_value;
    if (interval.count == 1) return cell_value(rows.rows[interval.first], column, units);
    if (duplicates_.empty())
        refuse_duplicate(rows.rows[interval.first], rows.rows[interval.first + 1], column);
    if (merged_times_++ == 0) first_merged_s_ = interval.start_s;
    double kept = no_value, sum = 0, count = 0;
    for (std::size_t i = 0; i < interval.count; ++i) {
        const double value = cell_value(rows.rows[interval.first + i], column, units);
        if (std::isnan(value)) continue;
        if (count == 0 || duplicates_ == "last") kept = value;
        sum += value;
        ++count;
    }
    if (count == 0 || duplicates_ == "first" || duplicates_ == "last") return kept;
    return duplicates_ == "sum" ? sum : sum / count;
}

std::vector<double> SeriesReading::read(const Intervals& rows, std::size_t column, ValueUnits& units) {
    const bool summed = !rows.rows.empty() && units.of_row(rows.rows.front()).is_amount;
    const std::string name = units.name();
    std::vector<double> values;
    values.reserve(rows.intervals.size());
    for (const auto& interval : rows.intervals)
        values.push_back(interval_value(rows, interval, column, units));
    HourlyValues hourly = hourly_values(rows.intervals, values, grid_, summed);
    if (dip_share_) remove_dips(hourly, *dip_share_);
    const auto gaps = static_cast<std::size_t>(std::ranges::count(hourly.complete, false));
    if (gaps == 0) return std::move(hourly.values);

    const auto first = static_cast<std::size_t>(
        std::find(hourly.complete.begin(), hourly.complete.end(), false) - hourly.complete.begin());
    if (fill_.empty()) {
        if (!request_.gaps_allowed) refuse_gap(rows, values, first, gaps, name);
        for (std::size_t hour = first; hour < grid_.hours; ++hour) {
            if (!hourly.complete[hour]) hourly.values[hour] = no_value;
        }
    } else if (fill_gaps(hourly.values, fill_)) {
        if (filled_hours_ == 0) first_filled_s_ = grid_.time_of(first);
        filled_hours_ += gaps;
        filled_columns_.push_back(fmt::format("{}: {}", name, with_commas(gaps)));
    } else if (!request_.gaps_allowed) {
        throw InputError(
            table_.header_location(),
            fmt::format("{} has too few values to fill its gaps by {}. Leave it out with the key "
                        "`column`, or set the key `fill` to zero.",
                        name, fill_));
    }
    return std::move(hourly.values);
}

std::string SeriesReading::clock_advice() const {
    if (!times_.dated || times_.whole_days || times_.clock.is_known()) return "";
    return " If the clocks change then, name their zone with the key `time_zone`, such as Europe/Berlin.";
}

void SeriesReading::refuse_duplicate(std::size_t first_row, std::size_t second_row,
                                     std::size_t column) const {
    const Location first = table_.where(first_row);
    const std::string place = first.file == table_.where(second_row).file
                                  ? fmt::format("line {}", first.line)
                                  : fmt::format("{}:{}", first.file, first.line);
    std::vector<std::string> differing;
    for (std::size_t other = 0; other < table_.headers().size(); ++other) {
        const auto a = table_.text(first_row, other), b = table_.text(second_row, other);
        if (other == column || a == b || a.empty() || parse_written_time(a)) continue;
        if (a.find_first_not_of("0123456789+-., ") == std::string_view::npos || marks_a_gap(a)) continue;
        differing.push_back(fmt::format("{} ({}, {})", table_.headers()[other], in_quotes(a), in_quotes(b)));
    }
    differing.resize(std::min<std::size_t>(differing.size(), 5));
    const std::string advice =
        differing.empty()
            ? clock_advice() + " To merge such rows, set the key `duplicates` to first, last, mean or sum."
            : fmt::format(
                  " The rows differ in {}: keep one series with the key `where`, or make one of each with "
                  "the key `by`.",
                  join(differing, ", "));
    table_.fail(second_row, fmt::format("{} is a duplicate: it also stands on {}.{}",
                                        times_.text(times_.start_s[second_row].value_or(0)), place, advice));
}

void SeriesReading::refuse_gap(const Intervals& rows, const std::vector<double>& values, std::size_t hour,
                               std::size_t gaps, const std::string& name) const {
    // Walks through the hour to the first moment without a value, and to the row at or after it.
    const auto& intervals = rows.intervals;
    std::int64_t moment = grid_.time_of(hour);
    std::size_t i = 0;
    for (; i < intervals.size(); ++i) {
        if (intervals[i].end_s <= moment) continue;
        if (intervals[i].start_s > moment || std::isnan(values[i]) ||
            intervals[i].end_s >= grid_.time_of(hour + 1))
            break;
        moment = intervals[i].end_s;
    }
    const bool uncovered = i == intervals.size() || (i == 0 && intervals[0].start_s > moment);
    std::string cause = fmt::format("{} has a gap: no value for {}.", name, times_.text(moment));
    if (gaps > 1)
        cause +=
            fmt::format(" In all, {} of {} lack values.", with_commas(gaps), counted(grid_.hours, "hour"));
    if (uncovered && !intervals.empty()) {
        cause += fmt::format(" Its rows run from {} to {}.", times_.text(intervals.front().start_s),
                             times_.text(intervals.back().start_s));
    } else if (i < intervals.size() && intervals[i].start_s - moment <= hour_s &&
               moment % day_s <= 3 * hour_s) {  // Clocks change at night.
        cause += clock_advice();
    }
    cause += times_.gap_advice;
    cause += fmt::format(" To fill gaps, set the key `fill` to {}.", one_of(fill_rules()));
    if (intervals.empty()) throw InputError(table_.header_location(), cause);
    table_.fail(rows.rows[intervals[std::min(i, intervals.size() - 1)].first], cause);
}

void SeriesReading::warn(Inputs& inputs) const {
    const Location file{table_.header_location().file};
    if (filled_hours_ > 0) {
        auto shown = filled_columns_;
        shown.resize(std::min<std::size_t>(shown.size(), 30));
        inputs.warn(file, fmt::format("filled {} by the rule {} ({}), the first at {}.",
                                      counted(filled_hours_, "hourly value"), fill_, join(shown, ", "),
                                      times_.text(first_filled_s_)));
    }
    if (merged_times_ > 0) {
        inputs.warn(file,
                    fmt::format("merged duplicates into {} by the rule {}, the first at {}.",
                                counted(merged_times_, "value"), duplicates_, times_.text(first_merged_s_)));
    }
}

}  // namespace meritsweep
