#include "tabular/series/clock.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>

#include "calendar/time_text.hpp"
#include "core/text.hpp"
#include "tabular/series/written_time.hpp"
#include "tabular/series/zone_file.hpp"

namespace meritsweep {
namespace {

struct Abbreviation {
    std::string_view name;
    int offset_minutes;
};

constexpr std::array<Abbreviation, 38> abbreviations{
    {{"utc", 0},    {"gmt", 0},     {"wet", 0},     {"west", 60},  {"bst", 60},   {"cet", 60},
     {"mez", 60},   {"cest", 120},  {"mesz", 120},  {"eet", 120},  {"eest", 180}, {"ast", -240},
     {"adt", -180}, {"est", -300},  {"edt", -240},  {"cst", -360}, {"cdt", -300}, {"mst", -420},
     {"mdt", -360}, {"pst", -480},  {"pdt", -420},  {"hst", -600}, {"awst", 480}, {"acst", 570},
     {"acdt", 630}, {"akst", -540}, {"akdt", -480}, {"aest", 600}, {"aedt", 660}, {"jst", 540},
     {"kst", 540},  {"nzst", 720},  {"nzdt", 780},  {"sgt", 480},  {"hkt", 480},  {"sast", 120},
     {"msk", 180},  {"brt", -180}}};

}  // namespace

Clock::Clock(std::string name, std::vector<Period> periods)
    : name_(std::move(name)), periods_(std::move(periods)) {}

std::optional<Clock> Clock::named(const std::string& name) {
    if (const auto offset = parse_utc_offset(name)) {
        return Clock(*offset == 0 ? "UTC" : "UTC" + utc_offset_text(*offset), {{0, *offset}});
    }
    if (auto zone = read_zone(name)) return zone;
    const auto offset = Clock().offset_named(lower_case(name));
    return offset ? named(utc_offset_text(*offset)) : std::nullopt;
}

Clock Clock::of(const Timeline& timeline) {
    if (timeline.utc_offset_s.empty()) return {timeline.time_zone, {Period{}}};
    if (auto zone = named(timeline.time_zone)) return std::move(*zone);
    std::vector<Period> periods;
    std::int64_t time = timeline.start_utc_s.value_or(0);
    for (const std::int32_t offset : timeline.utc_offset_s) {
        if (periods.empty() || periods.back().offset_s != offset) periods.push_back({time, offset});
        time += hour_s;
    }
    return {timeline.time_zone, std::move(periods)};
}

std::size_t Clock::period_at(std::int64_t utc_s) const {
    const auto after =
        std::ranges::upper_bound(periods_.begin() + 1, periods_.end(), utc_s, {}, &Period::from_utc_s);
    return static_cast<std::size_t>(after - periods_.begin()) - 1;
}

Clock::Moments Clock::moments(std::int64_t wall_s) const {
    const std::int64_t by_old = wall_s - offset_at(wall_s - day_s);
    const std::int64_t by_new = wall_s - offset_at(wall_s + day_s);
    const bool old_holds = by_old + offset_at(by_old) == wall_s;
    const bool new_holds = by_new != by_old && by_new + offset_at(by_new) == wall_s;
    if (old_holds && new_holds) return {2, by_old, by_new};
    const std::int64_t moment = new_holds ? by_new : by_old;
    return {old_holds || new_holds ? 1 : 0, moment, moment};
}

std::optional<std::int32_t> Clock::offset_named(std::string_view abbreviation) const {
    for (std::size_t i = periods_.size(); i > 0 && i + 2 > periods_.size(); --i) {
        if (!abbreviation.empty() && periods_[i - 1].abbreviation == abbreviation)
            return periods_[i - 1].offset_s;
    }
    const auto* known = std::ranges::find(abbreviations, abbreviation, &Abbreviation::name);
    if (known == abbreviations.end()) return {};
    return 60 * known->offset_minutes;
}

Timeline Clock::timeline(std::int64_t start_utc_s, std::size_t hours) const {
    Timeline timeline{.hours = hours, .start_utc_s = start_utc_s, .time_zone = name_};
    for (std::size_t hour = 0; hour < hours && !is_utc(); ++hour) {
        timeline.utc_offset_s.push_back(offset_at(start_utc_s + hour_s * static_cast<std::int64_t>(hour)));
    }
    return timeline;
}

std::string Clock::text(std::int64_t utc_s) const {
    std::string local = wall_time_text(utc_s + offset_at(utc_s)).replace(10, 1, " ");
    return is_known() ? fmt::format("{} ({}Z)", local, wall_time_text(utc_s)) : local;
}

std::optional<std::string> zone_of_header_word(const std::string& word) {
    // ENTSO-E writes CET for the clock that changes; American operators call that one "prevailing time".
    static constexpr std::array<std::array<std::string_view, 2>, 12> changing{
        {{"cet", "Europe/Brussels"},
         {"cest", "Europe/Brussels"},
         {"mez", "Europe/Berlin"},
         {"mesz", "Europe/Berlin"},
         {"eet", "Europe/Athens"},
         {"eest", "Europe/Athens"},
         {"wet", "Europe/Lisbon"},
         {"bst", "Europe/London"},
         {"ept", "America/New_York"},
         {"cpt", "America/Chicago"},
         {"mpt", "America/Denver"},
         {"ppt", "America/Los_Angeles"}}};
    for (const auto& [name, zone] : changing) {
        if (word == name) return std::string(zone);
    }
    const auto offset = word == "west" ? std::nullopt : Clock().offset_named(word);
    if (!offset) return {};
    return utc_offset_text(*offset);
}

}  // namespace meritsweep
