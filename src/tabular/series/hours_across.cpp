#include "tabular/series/hours_across.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <map>
#include <set>

#include "core/names.hpp"
#include "core/text.hpp"
#include "tabular/inputs.hpp"
#include "tabular/series/hour_labels.hpp"
#include "tabular/series/subject_words.hpp"
#include "tabular/series/time_columns.hpp"
#include "tabular/series/time_header.hpp"
#include "tabular/series/written_time.hpp"
#include "tabular/table/content.hpp"
#include "tabular/table/encoding.hpp"
#include "tabular/table/header.hpp"

namespace meritsweep {
namespace {

using Part = InputTable::Content::Part;

/// The day that a title ends with: "Date: 17/07/2024", "Prices for 17 July 2024".
std::string_view day_ending(std::string_view title) {
    for (std::size_t at = 0; at < std::min<std::size_t>(title.size(), 200);
         at = std::min(title.find_first_of(" :", at), title.size()) + 1) {
        const auto date = trimmed(title.substr(at));
        const auto time = parse_written_time(date);
        if (!time || !time->has_date()) continue;
        const bool is_a_month =
            std::ranges::count_if(date, [](char c) { return c >= '0' && c <= '9'; }) == 4 && time->day == 1 &&
            time->order == WrittenTime::Order::settled;
        return time->seconds.value_or(0) == 0 && !is_a_month ? date : "";
    }
    return "";
}

/// The one date that the lines above the header give, other than when the file was made; or nothing.
std::string date_in_titles(const Part& part) {
    std::set<std::string> dates;
    for (std::size_t row = 0; row + 1 < part.first_row; ++row) {
        bool is_of_the_file = false;
        for (std::size_t column = 0; column < part.cells.width(row); ++column) {
            const auto cell = part.cells.at(row, column);
            const auto date = day_ending(cell);
            is_of_the_file = is_of_the_file ||
                             read_time_header(cell).mentions({"publish", "creat", "updat", "generat", "emisi",
                                                              "export", "print", "download", "retriev"});
            if (!date.empty() && !is_of_the_file) dates.emplace(date);
            if (cell.find_first_of("0123456789") != std::string_view::npos) is_of_the_file = false;
        }
    }
    return dates.size() == 1 ? *dates.begin() : "";
}

/// The columns beside the hours.
struct Beside {
    std::vector<std::size_t> dates;
    std::vector<std::size_t> labels;  ///< Of text or codes, which tell the rows of one day apart.
};

Beside columns_beside(const InputTable& table, const TimeColumns& times, const HourLabels& hours,
                      const Node& options) {
    Beside beside;
    const Node* by = options.find("by");
    for (std::size_t column = 0; column < table.headers().size(); ++column) {
        if (std::ranges::count(hours.labels, column, &HourLabels::Label::column) > 0) continue;
        if (std::ranges::count(times.all, column) > 0) {
            beside.dates.push_back(column);
        } else if ((by != nullptr && table.find(by->text()) == column) ||
                   has_any_word(table.headers()[column], {"id", "code", "zone", "node", "bus", "meter"}) ||
                   (!marks_a_gap(table.text(0, column)) && !is_figure(table.text(0, column)))) {
            beside.labels.push_back(column);
        }
    }
    return beside;
}

std::vector<std::string> labels_in(const InputTable& table, std::size_t column) {
    std::vector<std::string> labels;
    std::set<std::string_view> seen;
    for (std::size_t row = 0; row < table.rows(); ++row) {
        if (seen.insert(table.text(row, column)).second) labels.emplace_back(table.text(row, column));
    }
    return labels;
}

/// The column whose cells name the series, and those of them that are wanted; all, if none is listed.
struct RowChoice {
    std::optional<std::size_t> column;
    std::vector<std::string> names;
};

std::optional<RowChoice> rows_named(const InputTable& table, const Beside& beside,
                                    const std::vector<std::string>& names) {
    for (const std::size_t column : beside.labels) {
        const auto labels = labels_in(table, column);
        RowChoice choice{column};
        for (const auto& name : names) {
            if (const auto found = matching_headers(labels, name); found.size() == 1)
                choice.names.push_back(labels[found[0]]);
        }
        if (choice.names.size() == names.size()) return choice;
    }
    return {};
}

/// Then what differs between the rows, such as the day of the week, names no series.
bool has_one_row_a_day(const InputTable& table, const Beside& beside) {
    std::set<std::vector<std::string_view>> days;
    for (std::size_t row = 0; row < table.rows(); ++row) {
        std::vector<std::string_view> day;
        day.reserve(beside.dates.size());
        for (const std::size_t column : beside.dates) day.push_back(table.text(row, column));
        if (!days.insert(day).second) return false;
    }
    return true;
}

RowChoice choose_rows(const InputTable& table, const Beside& beside, const Node& options,
                      const std::string& usual_column) {
    const Node* names = options.find("column");
    if (names != nullptr || !usual_column.empty()) {
        if (auto choice =
                rows_named(table, beside, names != nullptr ? names->texts() : std::vector{usual_column}))
            return *choice;
    }
    std::vector<std::size_t> varying;
    std::vector<std::string> labels;
    for (const std::size_t column : beside.labels) {
        const auto own = labels_in(table, column);
        if (own.size() > 1 && !has_one_row_a_day(table, beside)) varying.push_back(column);
        labels.insert(labels.end(), own.begin(), own.end());
    }
    if (names != nullptr) {
        // Any name will do for the values, unless it could be a misspelt label.
        const bool is_general =
            has_any_word(names->texts()[0], {"value", "values"}) || labels.empty() ||
            (varying.empty() &&
             matching_headers({"price", "load", "load_mw", "demand"}, names->texts()[0]).size() == 1);
        if (names->texts().size() > 1 || !is_general) {
            names->fail(
                fmt::format("{} has its hours across the columns, so the key `column` names a row, but no "
                            "row is {}. They are {}.{}",
                            table.header_location().file, in_quotes(names->texts()[0]), listed(labels),
                            encoding_remark(table.content())));
        }
    }
    if (varying.size() == 1 && names == nullptr) return {varying[0]};
    for (const std::size_t column : beside.labels) {
        if (varying.empty() && measure_in(table.text(0, column))) return {column};
    }
    return {};
}

/// Lays the rows of a table out again, with one for each hour.
class Turning {
public:
    Turning(const InputTable& table, const Beside& beside, RowChoice choice, bool has_dates,
            std::string values_header)
        : table_(table),
          beside_(beside),
          choice_(std::move(choice)),
          has_dates_(has_dates),
          values_header_(std::move(values_header)) {}

    Part turned(std::size_t index, const HourLabels& hours, const std::string& date, std::size_t& row) {
        const auto& content = table_.content();
        const Part& part = content.parts[index];
        Part result{.cells = Cells(part.cells.name()),
                    .first_row = 1,
                    .may_group_with_points = part.may_group_with_points};
        result.cells.begin_row(part.cells.line(part.first_row - 1));
        for (const auto& name : headers(hours, !date.empty())) result.cells.add(name);
        for (std::size_t i = 0; i < result.cells.open_row_width(); ++i) result.columns.push_back(i);
        result.cells.end_row();
        result.units.resize(result.columns.size());
        result.units.back() = part.units[std::min(hours.labels[0].column, part.units.size() - 1)];
        if (!result.units.back() && !hours.stem.empty())
            result.units.back() = measure_in(measure_named(hours.stem) ? "(" + hours.stem + ")" : hours.stem);
        for (; row < table_.rows() && content.rows[row].part == index; ++row) {
            if (!choice_.names.empty() &&
                std::ranges::count(choice_.names, table_.text(row, choice_.column)) == 0)
                continue;
            const std::string day = date.empty() && !has_dates_ ? next_day(row) : date;
            for (const auto& label : hours.labels) add_hour(result.cells, row, day, label);
        }
        return result;
    }

    std::vector<std::string> headers(const HourLabels& hours, bool has_title_date) const {
        std::vector<std::string> names;
        for (const std::size_t column : beside_.labels) names.push_back(label_header(column));
        for (const std::size_t column : beside_.dates) names.push_back(table_.headers()[column]);
        if (!has_dates_) names.emplace_back(has_title_date ? "date" : "day");
        names.insert(names.end(), hours.headers.begin(), hours.headers.end());
        names.push_back(values_header_);
        return names;
    }

    std::string label_header(std::size_t column) const {
        return table_.headers()[column].empty() ? fmt::format("column {}", column + 1)
                                                : table_.headers()[column];
    }

private:
    /// Without dates, the rows with the same labels are days that follow each other.
    std::string next_day(std::size_t row) {
        std::vector<std::string_view> labels;
        labels.reserve(beside_.labels.size());
        for (const std::size_t column : beside_.labels) labels.push_back(table_.text(row, column));
        return std::to_string(++days_[labels]);
    }

    void add_hour(Cells& cells, std::size_t row, const std::string& day,
                  const HourLabels::Label& label) const {
        const auto& place = table_.content().rows[row];
        const Cells& source = table_.content().parts[place.part].cells;
        const auto value = place.lines_above == 0 ? source.at(place.row, label.column) : "";
        if (label.may_be_unused && marks_a_gap(value)) return;
        cells.begin_row(table_.where(row).line);
        for (const std::size_t column : beside_.labels) cells.add(table_.text(row, column));
        for (const std::size_t column : beside_.dates) cells.add(table_.text(row, column));
        if (!has_dates_) cells.add(day);
        for (const auto& cell : label.cells) cells.add(cell);
        cells.add(value, source.is_number(place.row, label.column));
        cells.end_row();
        if (cells.bytes() > 50 * source.bytes() + (std::size_t{16} << 20U))
            cells.refuse("fifty times its size, with a row for each hour");
    }

    const InputTable& table_;
    const Beside& beside_;
    RowChoice choice_;
    bool has_dates_;
    std::string values_header_;
    std::map<std::vector<std::string_view>, int> days_;
};

}  // namespace

std::optional<HoursDown> with_hours_down(const InputTable& given, const Node& options,
                                         const std::string& usual_column, Inputs& inputs) {
    const Part& first = given.content().parts[0];
    const HourLabels hours = find_hour_labels(first.cells, first.first_row - 1);
    if (hours.labels.empty()) return {};
    const TimeColumns times = find_time_columns(given, options);
    if (times.has_times_of_day) return {};
    if (const Node* names = options.find("column")) {
        const auto named = matching_headers(given.headers(), names->texts()[0]);
        if (!named.empty() && std::ranges::count(hours.labels, named[0], &HourLabels::Label::column) > 0)
            return {};
    }
    const Beside beside = columns_beside(given, times, hours, options);
    const bool has_dates = times.stamp || times.day;
    const bool has_title_date = !has_dates && !date_in_titles(first).empty();
    if (!hours.stem.empty()) {
        if (!has_dates || (usual_column.ends_with("_mw") && names_no_power(hours.stem))) return {};
        inputs.warn(
            given.header_location(),
            fmt::format("{} to {} are read as the times of each row's day. If they are series of their own, "
                        "list them under the key `column`.",
                        given.headers()[hours.labels.front().column],
                        given.headers()[hours.labels.back().column]));
    }
    if (hours.may_be_names && !has_dates &&
        !(has_title_date && (!beside.labels.empty() || given.rows() == 1))) {
        inputs.warn(
            given.header_location(),
            "the numbered columns are read as series, and the rows as hours. If the columns are the hours of "
            "a day, add a column of dates, or call them HE 1, HE 2 and so on.");
        return {};
    }
    const InputTable table = has_dates || !beside.labels.empty() ? given : given.with_empty_rows();
    const RowChoice choice = choose_rows(table, beside, options, usual_column);
    // Under its usual name, a single load is no zone.
    const bool is_usual = usual_column.ends_with("_mw") && !table.find(usual_column);
    const std::string values_header = is_usual ? usual_column : "the value";
    Turning turning(table, beside, choice, has_dates, values_header);
    const auto content = std::make_shared<InputTable::Content>(
        InputTable::Content{.inputs = &inputs,
                            .headers = turning.headers(hours, has_title_date),
                            .header_location = table.header_location(),
                            .guessed_encoding = table.content().guessed_encoding,
                            .decimal_mark = table.content().decimal_mark});
    content->in_percent.resize(content->headers.size());
    if (const std::string zone = hours.zone.empty() ? zone_in_titles(table.titles(), "hour") : hours.zone;
        !zone.empty()) {
        const std::string name =
            zone == "Z"                                                                      ? "UTC"
            : parse_utc_offset(zone) && !zone.starts_with("utc") && !zone.starts_with("gmt") ? "UTC" + zone
                                                                                             : zone;
        content->headers[content->headers.size() - 1 - hours.headers.size()] += fmt::format(" ({})", name);
        if (hours.zone.empty())
            inputs.note(table.header_location(),
                        fmt::format("the hours are in {}, as the lines above the header say.", name));
    }
    std::size_t row = 0;
    for (std::size_t i = 0; i < table.content().parts.size(); ++i) {
        const Part& part = table.content().parts[i];
        const HourLabels own = find_hour_labels(part.cells, part.first_row - 1);
        const std::string date = has_title_date ? date_in_titles(part) : "";
        if (own.headers != hours.headers || (has_title_date && date.empty())) {
            throw InputError(
                part.cells.where(part.first_row - 1),
                fmt::format(
                    "this table lacks the date above its header, or the hours across it, that {} has.",
                    first.cells.name()));
        }
        const Cells& cells = content->parts.emplace_back(turning.turned(i, own, date, row)).cells;
        for (std::size_t at = 1; at < cells.rows(); ++at)
            content->rows.push_back({static_cast<std::uint32_t>(i), static_cast<std::uint32_t>(at)});
    }
    if (content->rows.empty())
        throw InputError(table.header_location(), "the hours below this header hold no values.");
    HoursDown down{InputTable(content), reading_options(options, {"column", "time_column"})};
    down.options.children.push_back(scalar_node("column", values_header));
    if (choice.column && options.find("by") == nullptr)
        down.options.children.push_back(scalar_node("by", turning.label_header(*choice.column)));
    return down;
}

}  // namespace meritsweep
