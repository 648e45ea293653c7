#pragma once

#include "models/production_cost/expectations.hpp"
#include "models/production_cost/spec.hpp"

namespace meritsweep::production {

/// What the job's tables and headlines need.
Request request_of(const Scenario& scenario, const Result& result);

void write_results(const Scenario& scenario, const Market& market, const Expectations& expected,
                   Result& result);

}  // namespace meritsweep::production
