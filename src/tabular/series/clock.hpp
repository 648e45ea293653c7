#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "calendar/timeline.hpp"

namespace meritsweep {

constexpr std::int64_t hour_s = 3600;
constexpr std::int64_t day_s = 24 * hour_s;

/// A local clock: its offset from UTC at every moment. "Wall" times are seconds since 1970 on its face.
class Clock {
public:
    struct Period {
        std::int64_t from_utc_s = 0;
        std::int32_t offset_s = 0;
        std::string abbreviation;
    };
    /// The moments at which the clock shows one time: none in spring's skipped hour, two in autumn's.
    struct Moments {
        int count = 0;
        std::int64_t first_utc_s = 0;  ///< With a count of 0, as if the clock had not changed yet.
        std::int64_t last_utc_s = 0;
    };

    /// The clock of times that name no zone. It never changes, and counts as UTC.
    Clock() = default;
    /// `periods` are in order of time; the first reaches back for ever.
    Clock(std::string name, std::vector<Period> periods);

    /// "Europe/Berlin" from the time zone database, or an offset such as "UTC+10".
    static std::optional<Clock> named(const std::string& name);
    static Clock of(const Timeline& timeline);

    const std::string& name() const { return name_; }
    bool is_known() const { return !name_.empty(); }
    bool is_utc() const { return periods_.size() == 1 && periods_[0].offset_s == 0; }
    std::int32_t offset_at(std::int64_t utc_s) const { return periods_[period_at(utc_s)].offset_s; }
    Moments moments(std::int64_t wall_s) const;

    /// The offset that "CST" stands for: on this clock if it uses that name, otherwise by common use.
    std::optional<std::int32_t> offset_named(std::string_view abbreviation) const;

    Timeline timeline(std::int64_t start_utc_s, std::size_t hours) const;

    /// For messages: "2022-11-06 01:00 (2022-11-06T07:00Z)".
    std::string text(std::int64_t utc_s) const;

private:
    std::size_t period_at(std::int64_t utc_s) const;

    std::string name_;
    std::vector<Period> periods_{Period{}};
};

/// The name for `Clock::named` that a lower-case word of a header stands for: "cest", "ept", "gmt".
std::optional<std::string> zone_of_header_word(const std::string& word);

}  // namespace meritsweep
