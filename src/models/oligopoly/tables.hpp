#pragma once

#include "core/model.hpp"
#include "models/oligopoly/stages.hpp"

namespace meritsweep::oligopoly {

/// Sets the headlines, and fills those of the tables that the job wants.
void write_results(const Scenario& scenario, Outlook& outlook, Pricing& pricing, Result& result);

}  // namespace meritsweep::oligopoly
