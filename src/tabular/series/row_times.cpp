#include "tabular/series/row_times.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <map>

#include "calendar/time_text.hpp"
#include "tabular/inputs.hpp"
#include "tabular/series/wall_times.hpp"
#include "tabular/series/written_clock.hpp"
#include "tabular/series/written_time.hpp"
#include "tabular/table/encoding.hpp"
#include "tabular/yaml/node.hpp"

namespace meritsweep {
namespace {

/// Around a clock change, files that give an interval's end show it on the clock either of the interval
/// (spring has 02:00 and no 03:00) or of the moment itself (03:00 and no 02:00).
enum class Stamping { beginning, ending_on_own_clock, ending_on_next_clock };

struct Placement {
    std::vector<std::optional<std::int64_t>> start_s;
    std::optional<std::size_t> skipped_row;  ///< The first with a value at a time that the clock skips.
    std::optional<std::size_t> unordered_repeat;
    std::size_t faults = 0;  ///< Skipped times and duplicates.
};

std::int64_t most_common_step_s(const WallTimes& times, const std::vector<RowGroup>& groups) {
    std::map<std::int64_t, std::size_t> counts;
    for (const auto& group : groups) {
        std::vector<std::int64_t> sorted;
        sorted.reserve(group.rows.size());
        for (const std::size_t row : group.rows)
            sorted.push_back(times.rows[row].wall_s + times.rows[row].elapsed_s);
        std::ranges::sort(sorted);
        for (std::size_t i = 1; i < sorted.size(); ++i) {
            if (sorted[i] > sorted[i - 1]) ++counts[sorted[i] - sorted[i - 1]];
        }
    }
    if (counts.empty()) return times.whole_days ? day_s : hour_s;
    return std::ranges::max_element(counts, {}, [](const auto& count) { return count.second; })->first;
}

/// Some files end spring's hours at 01:00 and 03:00, though they count autumn's on the hours' own clock. The
/// row of the skipped hour then stands for the hour before, unless another row has a value for that.
void place_before_the_skip(const WallTimes& times, const RowGroup& group, const Clock& clock,
                           std::int64_t back_on_wall_s, const std::vector<bool>& has_value,
                           std::vector<std::size_t>& skipped, Placement& placement) {
    std::multimap<std::int64_t, std::size_t> rows_at;
    for (const std::size_t row : group.rows) {
        if (const auto start = placement.start_s[row]) rows_at.emplace(*start, row);
    }
    std::erase_if(skipped, [&](std::size_t row) {
        const auto before = clock.moments(times.rows[row].wall_s - back_on_wall_s - hour_s);
        const auto other = rows_at.find(before.first_utc_s);
        if (before.count != 1 || (other != rows_at.end() && has_value[other->second])) return false;
        if (other != rows_at.end()) placement.start_s[other->second].reset();
        placement.start_s[row] = before.first_utc_s;
        return true;
    });
}

/// Of two rows with the same time in the repeated hour, the earlier is the one that the file runs into first.
void place_group(const WallTimes& times, const RowGroup& group, const Clock& clock,
                 std::int64_t back_on_wall_s, std::int64_t back_in_utc_s, const std::vector<bool>& has_value,
                 Placement& placement) {
    const auto wall = [&](std::size_t row) { return times.rows[row].wall_s + times.rows[row].elapsed_s; };
    std::size_t rises = 0, falls = 0;
    for (std::size_t i = 1; i < group.rows.size(); ++i) {
        rises += wall(group.rows[i]) > wall(group.rows[i - 1]) ? 1 : 0;
        falls += wall(group.rows[i]) < wall(group.rows[i - 1]) ? 1 : 0;
    }
    const bool shuffled =
        5 * std::min(rises, falls) > group.rows.size() + 5;  // The repeat itself is one turn.
    const bool backwards = falls > rises && !shuffled;
    const bool marked =
        std::ranges::any_of(group.rows, [&](std::size_t row) { return times.rows[row].is_repeat; });
    std::map<std::int64_t, int> passes;
    std::vector<std::int64_t> starts;
    std::vector<std::size_t> skipped;
    for (std::size_t i = 0; i < group.rows.size(); ++i) {
        const std::size_t row = group.rows[backwards ? group.rows.size() - 1 - i : i];
        const WallTime& time = times.rows[row];
        if (time.is_padding) continue;
        const std::int64_t wall_s = time.wall_s - back_on_wall_s;
        std::int64_t moment = wall_s - time.utc_offset_s.value_or(0);
        if (!time.utc_offset_s) {
            const auto moments = (time.clock != nullptr ? *time.clock : clock).moments(wall_s);
            // Where midnight is skipped, a day still has a start.
            if (moments.count == 0 && !times.whole_days && time.elapsed_s == 0) {
                if (has_value[row]) skipped.push_back(row);
                continue;
            }
            const bool second = moments.count == 2 && (marked ? time.is_repeat : passes[wall(row)]++ > 0);
            if (second && shuffled && !marked) placement.unordered_repeat = row;
            moment = second ? moments.last_utc_s : moments.first_utc_s;
        }
        placement.start_s[row] = starts.emplace_back(moment + time.elapsed_s - back_in_utc_s);
    }
    if (!skipped.empty() && (times.numbered_by_ends || (back_on_wall_s != 0 && times.ending == true)))
        place_before_the_skip(times, group, clock, back_on_wall_s, has_value, skipped, placement);
    if (!skipped.empty() && !placement.skipped_row) placement.skipped_row = skipped.front();
    placement.faults += skipped.size();
    std::ranges::sort(starts);
    placement.faults += static_cast<std::size_t>(starts.end() - std::unique(starts.begin(), starts.end()));
}

Placement place(const WallTimes& times, const RowTimesRequest& request, const Clock& clock,
                std::int64_t step_s, Stamping stamping) {
    Placement placement{.start_s = std::vector<std::optional<std::int64_t>>(times.rows.size())};
    step_s = std::min(step_s, hour_s);
    for (const auto& group : request.groups) {
        place_group(times, group, clock, stamping == Stamping::ending_on_own_clock ? step_s : 0,
                    stamping == Stamping::ending_on_next_clock ? step_s : 0, request.has_value, placement);
    }
    return placement;
}

/// Whole days of local times that run from one step after midnight up to midnight.
bool runs_up_to_midnight(const WallTimes& times, std::int64_t step_s) {
    const auto [first, last] = std::ranges::minmax(times.rows, {}, &WallTime::wall_s);
    return step_s <= hour_s && (first.wall_s - step_s) % day_s == 0 && last.wall_s % day_s == 0;
}

/// Whether the first row's time is the moment that another column calls its end in UTC.
bool is_the_utc_end(const InputTable& table, const TimeColumns& columns, const Placement& placement) {
    const auto end = parse_written_time(table.text(0, columns.utc_end));
    const auto is_it = [&](bool day_first) {
        return end && end->midnight(day_first).value_or(0) + end->seconds.value_or(0) == placement.start_s[0];
    };
    return is_it(false) || is_it(true);
}

Placement best_placement(const InputTable& table, const WallTimes& times, const RowTimesRequest& request,
                         const Clock& clock, std::int64_t step_s, Inputs& inputs) {
    const auto as_ending = [&] {
        Placement own = place(times, request, clock, step_s, Stamping::ending_on_own_clock);
        if (own.faults == 0) return own;
        Placement next = place(times, request, clock, step_s, Stamping::ending_on_next_clock);
        return next.faults < own.faults ? next : own;
    };
    if (times.ending == true) return as_ending();
    Placement beginning = place(times, request, clock, step_s, Stamping::beginning);
    const bool is_absolute = times.rows[0].utc_offset_s || request.columns.written_zone == "Z" ||
                             (clock.is_utc() && request.columns.local_stamp);
    if (times.ending || is_absolute) return beginning;
    if (is_the_utc_end(table, request.columns, beginning)) return as_ending();
    const bool by_span = runs_up_to_midnight(times, step_s);
    if (!by_span && !beginning.skipped_row) return beginning;
    Placement ending = as_ending();
    if (ending.skipped_row) return beginning;
    inputs.warn(
        table.header_location(),
        fmt::format("the times were read as the ends of their intervals, because {}. Set the key `stamps` to "
                    "ending or beginning to say so yourself.",
                    by_span ? "they run from just after midnight up to midnight"
                            : "only then do they fit the change of the clocks"));
    return ending;
}

/// Tables that have 24 rows for every day fill the hour that spring skips with a zero or a copy.
void drop_skipped_hour(const InputTable& table, const WallTimes& walls, const TimeColumns& columns,
                       std::size_t row, const Clock& clock, const Node& options, Inputs& inputs) {
    const std::int64_t wall_s = walls.rows[row].wall_s;
    const std::int64_t start_s = wall_s - (walls.ending == true ? 1 : 0);
    const auto is_that_day = [&](const WallTime& time) {
        return (time.wall_s - wall_s + start_s) / day_s == start_s / day_s;
    };
    const bool is_a_grid =
        (columns.hour || columns.time_of_day) && std::ranges::count_if(walls.rows, is_that_day) >= 24;
    const std::string cause =
        fmt::format("{} does not exist in {}: the clocks skip it.", Clock().text(wall_s), clock.name());
    const std::string if_standard = fmt::format(
        "Only if its publisher keeps standard time in summer too, set the key `time_zone` to UTC{}.",
        clock.offset_at(wall_s - day_s) == 0 ? "" : utc_offset_text(clock.offset_at(wall_s - day_s)));
    const Node* rule = options.find("skipped_hour");
    if (rule != nullptr ? rule->choice({"drop", "refuse"}) == "refuse" : !is_a_grid) {
        table.fail(row, fmt::format("{} If the file is in local time and only fills that hour in, set the "
                                    "key `skipped_hour` to drop. {}",
                                    cause, if_standard));
    }
    if (rule != nullptr) {
        inputs.note(table.where(row), cause + " Its row is left out.");
    } else {
        inputs.warn(table.where(row),
                    fmt::format("{} Its row is left out, as the file has 24 hours for every day. {}", cause,
                                if_standard));
    }
}

/// The clock that the rows' own offsets describe.
Clock observed_clock(const WallTimes& times, const Placement& placement) {
    std::map<std::int64_t, std::int32_t> offsets;
    for (std::size_t row = 0; row < times.rows.size(); ++row) {
        const auto& start = placement.start_s[row];
        const auto& offset = times.rows[row].utc_offset_s;
        if (start && offset) offsets.emplace_hint(offsets.end(), *start, *offset);
    }
    std::vector<Clock::Period> periods;
    for (const auto& [start, offset] : offsets) {
        if (periods.empty() || periods.back().offset_s != offset) periods.push_back({start, offset});
    }
    if (periods.empty()) return {};
    const std::int32_t offset = periods[0].offset_s;
    std::string name = periods.size() > 1 ? "the file's local time"
                       : offset == 0      ? "UTC"
                                          : "UTC" + utc_offset_text(offset);
    return {std::move(name), std::move(periods)};
}

void warn_of_mixed_clocks(const InputTable& table, const RowTimes& times, bool names_its_clock,
                          const Timeline& load, Inputs& inputs) {
    if (!times.dated || !load.start_utc_s || names_its_clock == !load.time_zone.empty() || times.whole_days)
        return;
    inputs.warn(
        table.header_location(),
        names_its_clock
            ? "these times have a time zone and the load's have none, so the load's were taken as UTC. Give "
              "the load the key `time_zone`."
            : fmt::format("these times name no time zone, so they were taken on the load's clock, {}. The "
                          "key `time_zone` names their own.",
                          load.time_zone));
}

}  // namespace

std::string RowTimes::text(std::int64_t time_s) const {
    return dated ? clock.text(time_s) : fmt::format("hour {}", time_s / hour_s + 1);
}

RowTimes read_row_times(const InputTable& table, const RowTimesRequest& request, const Node& options,
                        Inputs& inputs) {
    const TimeColumns& columns = request.columns;
    const Node* zone = options.find("time_zone");
    const Clock chosen = zone != nullptr ? clock_named(zone->text(), zone->where) : Clock();
    Clock written = written_clock(table, columns, chosen, inputs);
    const bool names_a_zone = written.is_known();
    if (!names_a_zone && request.align_to != nullptr) written = Clock::of(*request.align_to);

    const WallTimes walls = read_wall_times(table, columns, written, request.is_nonzero, options);
    if (const auto padding = std::ranges::find_if(walls.rows, &WallTime::is_padding);
        padding != walls.rows.end()) {
        inputs.note(table.where(static_cast<std::size_t>(padding - walls.rows.begin())),
                    "hours that their day does not have, and that hold 0 or nothing, are left out.");
    }
    RowTimes times{.step_s = walls.step_s, .dated = walls.dated, .whole_days = walls.whole_days};
    if (times.step_s == 0) times.step_s = most_common_step_s(walls, request.groups);
    Placement placement =
        best_placement(table, walls, request, walls.dated ? written : Clock(), times.step_s, inputs);
    if (const auto row = placement.skipped_row)
        drop_skipped_hour(table, walls, columns, *row, written, options, inputs);
    if (const auto row = placement.unordered_repeat) {
        inputs.warn(table.where(*row),
                    "the clocks go back and this time comes twice. The rows are not in order of "
                    "time, so the one higher in the file was taken as the earlier.");
    }
    const Clock observed = observed_clock(walls, placement);
    if (chosen.is_known()) {
        times.clock = chosen;
    } else if (observed.is_utc() && !columns.local_zone.empty()) {
        times.clock = clock_named(columns.local_zone, table.header_location());
    } else {
        times.clock = observed.is_known() ? observed : written;
    }
    times.start_s = std::move(placement.start_s);

    if (const Node* start = options.find("start")) {
        if (times.dated)
            start->fail(
                "start gives times to numbered hours, but this table has times. Use `from` to cut it.");
        const std::int64_t start_s = read_moment(*start, times.clock);
        for (auto& time : times.start_s) time = time.value_or(0) + start_s;
        times.dated = true;
    }
    if (request.align_to != nullptr) {
        warn_of_mixed_clocks(table, times, names_a_zone || observed.is_known(), *request.align_to, inputs);
    }
    return times;
}

std::int64_t read_moment(const Node& node, const Clock& clock, bool day_included) {
    const auto time = parse_written_time(node.text());
    const bool is_plain = time && time->order == WrittenTime::Order::settled && time->zone.empty();
    const auto midnight = is_plain ? time->midnight() : std::nullopt;
    if (!time || !midnight) {
        node.fail(fmt::format(
            "{} is {}, but it must be a date such as 2022-12-31, or a time such as 2022-12-31 23:00.",
            node.key, in_quotes(node.text())));
    }
    const std::int64_t wall_s = *midnight + time->seconds.value_or(day_included ? day_s : 0);
    return time->utc_offset_s ? wall_s - *time->utc_offset_s : clock.moments(wall_s).first_utc_s;
}

}  // namespace meritsweep
