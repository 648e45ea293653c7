#pragma once

#include "core/model.hpp"
#include "models/oligopoly/stages.hpp"

namespace meritsweep::oligopoly {

/// Sets the headlines, and fills those of the tables that the job wants.
void write_results(const Parameters& parameters, Outlook& outlook, Pricing& pricing, Result& result);

}  // namespace meritsweep::oligopoly
