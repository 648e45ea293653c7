#pragma once

#include <string>
#include <string_view>

namespace meritsweep {

/// Whether a series' name says that it is the "load", the "wind" or the "solar" output.
bool names_subject(std::string_view name, const std::string& subject);

/// Whether it is that of a price, the weather, a part of the date, or anything else that is no power.
bool names_no_power(std::string_view name);

/// Whether it is that of a power, but not of `subject`: the wind beside a load.
bool names_other_power(std::string_view name, const std::string& subject);

/// The word that makes it one of several figures for the same thing: "da", "actual", "p90". Empty if none
/// does.
std::string estimate_named(std::string_view name);

bool names_a_capacity_factor(std::string_view name);

}  // namespace meritsweep
