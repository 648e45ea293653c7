#pragma once

#include "core/model.hpp"
#include "models/adequacy/capacity_value.hpp"
#include "models/adequacy/indices.hpp"

namespace meritsweep::adequacy {

struct CapacityFindings {
    CapacityEstimate elcc;
    std::optional<double> elcc_share;
    CapacityEstimate for_target_h;
    CapacityEstimate for_target_days;
};

/// Each fills the headlines, and those of its tables that are wanted.
void write_findings(const Findings& findings, const System& system, Result& result);
void write_capacities(const CapacityFindings& capacities, Result& result);

}  // namespace meritsweep::adequacy
