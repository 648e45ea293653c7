#include "tabular/table/sheet_times.hpp"

#include <algorithm>
#include <cmath>
#include <limits>

#include "tabular/series/time_header.hpp"
#include "tabular/table/header.hpp"

namespace meritsweep {
namespace {

/// The days that a series takes for dates, from either start.
constexpr double least_day_count = 28'500;
constexpr double most_day_count = 80'000;

/// The numbers of one format in one column.
struct NumberRun {
    std::size_t count = 0;
    double least = std::numeric_limits<double>::infinity();
    double most = 0;
    double last = 0;
    std::size_t clock_steps = 0;  ///< Of whole minutes, up to a day.
    std::size_t short_steps = 0;  ///< Those of them under an hour.
    std::size_t hour_steps = 0;
    std::size_t repeats = 0;

    void add(double days) {
        const double minutes = 1440 * std::abs(days - last);
        if (count++ > 0 && minutes < 1440.5 && std::abs(minutes - std::round(minutes)) < 0.02) {
            ++(minutes < 0.5 ? repeats : clock_steps);
            if (minutes > 0.5 && minutes < 60.5) ++(minutes < 59.5 ? short_steps : hour_steps);
        }
        least = std::min(least, days);
        most = std::max(most, days);
        last = days;
    }

    bool ticks() const { return clock_steps > 0 && 10 * (clock_steps + repeats) >= 9 * (count - 1); }
};

struct SheetColumn {
    NumberRun elapsed;
    NumberRun plain;
    bool is_headed_as_time = false;
    bool is_headed_as_duration = false;

    /// A running clock is not: plain numbers would not say how long its steps are. But hours that end with
    /// 25:00 are the numbered ones of autumn's long day.
    bool is_in_hours() const {
        if (is_headed_as_duration) return true;
        const double most_h = std::round(86400 * elapsed.most) / 3600;
        const std::size_t running_steps = elapsed.short_steps + (most_h > 25 ? elapsed.hour_steps : 0);
        return most_h > 24 && elapsed.most < least_day_count &&
               !(elapsed.ticks() && 2 * running_steps > elapsed.clock_steps);
    }

    bool counts_days() const {
        return plain.least >= least_day_count && plain.most <= most_day_count &&
               (is_headed_as_time || plain.ticks());
    }
};

/// "Delivery date" and "Time (UTC)" do, but not "Real-time load".
bool speaks_of_time(std::string_view header) {
    return header.size() < 100 && (has_any_word(header, {"date", "datum"}) ||
                                   read_time_header(header).is({"time", "datetime", "timestamp"}));
}

/// "mttr_h" and "Minimum up time (h)" do, but not "Time (h)".
bool speaks_of_duration(std::string_view header) {
    return header.size() < 100 && (has_any_word(header, {"mttr", "mttf", "duration"}) ||
                                   (has_any_word(header, {"h", "hours"}) &&
                                    has_any_word(header, {"up", "down", "after", "initial", "repair"})));
}

}  // namespace

void settle_time_columns(SheetContent& sheet, const SheetContext& context) {
    using Kind = SheetCell::Kind;
    std::vector<SheetColumn> columns;
    for (const SheetCell& cell : sheet.cells) {
        if (cell.column >= columns.size()) columns.resize(cell.column + 1U);
        SheetColumn& column = columns[cell.column];
        if (cell.kind == Kind::number && cell.format == CellFormat::elapsed) column.elapsed.add(cell.value);
        if (cell.kind == Kind::formula_without_result) continue;
        const auto text = [&] {
            return (cell.kind == Kind::shared_text ? context.shared_texts
                                                   : sheet.own_texts)[static_cast<std::size_t>(cell.value)];
        };
        constexpr int last_header_row = 20;
        if (cell.kind != Kind::number && cell.row <= last_header_row)
            column.is_headed_as_duration |= speaks_of_duration(text());
        if (!context.counts_from_1904) continue;
        if (cell.kind == Kind::number) {
            if (cell.format == CellFormat::number) column.plain.add(cell.value);
        } else if (column.plain.count == 0 || column.plain.most < least_day_count) {
            column.is_headed_as_time |= speaks_of_time(text());
            column.plain = {};  // A number above the header, such as a year, is no part of the column.
        }
    }
    for (SheetCell& cell : sheet.cells) {
        const SheetColumn& column = columns[cell.column];
        if (cell.kind != Kind::number) continue;
        if (cell.format == CellFormat::elapsed && column.is_in_hours() && cell.value > -least_day_count) {
            cell.value = std::round(86400 * cell.value) / 3600;
            cell.format = CellFormat::number;
        } else if (cell.format == CellFormat::number && cell.value >= column.plain.least &&
                   column.counts_days()) {
            cell.value = std::round(1440 * cell.value) / 1440;
            cell.format = CellFormat::date;
        }
    }
}

}  // namespace meritsweep
