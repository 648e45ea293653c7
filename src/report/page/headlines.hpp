#pragma once

#include <string>

#include "results/outcome.hpp"

namespace meritsweep::page {

/// The least, mean and greatest value of each of a study's headline results.
std::string headlines_html(const Study& study, const StudyOutcome& outcome);

}  // namespace meritsweep::page
