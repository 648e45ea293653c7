#pragma once

#include <optional>
#include <string_view>

#include "tabular/table/measure.hpp"

namespace meritsweep {

/// The unit that one lower-case word or sign stands for: "kwh", "€", "days".
std::optional<Measure::Term> term_named(std::string_view word);

}  // namespace meritsweep
