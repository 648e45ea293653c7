#pragma once

#include <string>

#include "core/model.hpp"

namespace meritsweep {

// The models' declarations in words, for `describe`, the manual and the schema.

std::string parameter_help(const ParameterSpec& spec);
std::string followed_values(const ParameterSpec& spec);
std::string default_text(const ParameterSpec& spec);
std::string column_help(const Column& column);
std::string table_help(const TableSpec& table);

/// docs/reference.md.
std::string reference_page();

}  // namespace meritsweep
