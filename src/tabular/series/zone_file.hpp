#pragma once

#include <filesystem>
#include <optional>
#include <string>

#include "tabular/series/clock.hpp"

namespace meritsweep {

/// The time zone database: $TZDIR, or that of the conda environment of the build, or the system's.
std::filesystem::path zone_folder();

/// The clock of a zone of the database, named in any letter case. A zone's file (RFC 8536) lists changes up
/// to some year, and ends with a rule for all later ones. Throws InputError if the file is damaged or has no
/// rule. Checked against the C library, for every installed zone.
std::optional<Clock> read_zone(const std::string& name);

}  // namespace meritsweep
