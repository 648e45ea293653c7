#pragma once

#include "core/model.hpp"

namespace meritsweep::adequacy {

ModelSpec spec();

/// The column of `summary` that repeats a column of the table `adequacy` or `adequacy_capacity`.
std::string headline_name(const std::string& column);

}  // namespace meritsweep::adequacy
