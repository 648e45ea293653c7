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

/// Whether a name with a word for something else is a load's all the same: "High speed rail load",
/// "load_low_voltage", "Wind River".
bool names_a_load_all_the_same(std::string_view name);

/// Whether what sets two names apart is how a power was measured, and not where: "Market Demand".
bool name_two_measures(std::string_view one, std::string_view other);

/// "mean", "Max (MW)", "p90".
bool names_a_statistic(std::string_view name);

/// "2022-07-01", "01.07.", "Monday", "Jan".
bool names_a_day_or_month(std::string_view name);

bool names_a_capacity_factor(std::string_view name);

}  // namespace meritsweep
