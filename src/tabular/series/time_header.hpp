#pragma once

#include <initializer_list>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace meritsweep {

/// What the header of a column of times says, however its words are run together.
struct TimeHeader {
    std::string name;  ///< The words, in lower case and joined, without those for a zone or an end.
    std::vector<std::string> words;  ///< Of `name`.
    std::string zone;                ///< For `Clock::named`; "Z" for UTC.
    std::string abbreviation;  ///< That the zone was taken from, if it stands for a fixed offset: "cst".
    std::optional<bool> says_ending;

    bool is(std::initializer_list<std::string_view> names) const;
    bool mentions(std::initializer_list<std::string_view> parts) const;
};

TimeHeader read_time_header(std::string_view header);

/// The zone that the lines above a table give to its column `header`, as in "All hours are EST" or "time in
/// UTC"; empty if they give none.
std::string zone_in_titles(const std::vector<std::string>& titles, const std::string& header);

/// Whether the lines above a table say that its times end their intervals, or begin them.
std::optional<bool> ending_in_titles(const std::vector<std::string>& titles);

/// Whether a header in which no zone is known seems to name one: "Time (IST)", "Iran Standard Time".
bool hints_at_a_zone(std::string_view header);

}  // namespace meritsweep
