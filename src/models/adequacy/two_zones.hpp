#pragma once

#include <array>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "models/adequacy/fleet_risk.hpp"
#include "models/adequacy/indices.hpp"
#include "models/adequacy/resources.hpp"

namespace meritsweep::adequacy {

struct TwoZoneRisks {
    HourlyRisks whole;  ///< The probability that either zone is short, and the sum of their shortfalls.
    std::array<HourlyRisks, 2> zones;
    std::vector<LinkFindings> links;
};

/// The exact risk of two zones without stores. A zone is short by what it lacks beyond the lesser of the
/// other's surplus and the links that work.
class TwoZones {
public:
    /// `resources` must outlive the object.
    explicit TwoZones(const Resources& resources);

    /// With a constant load on top of each zone's own.
    TwoZoneRisks in_every_hour(std::span<const double> extra_load_mw);

    /// What the steps of the tables do to `risks`, which are those without extra load. Empty if nothing.
    std::string step_note(const TwoZoneRisks& risks);

private:
    /// Those of the fleets, which are made anew if these loads need another reach.
    std::array<const FleetRisk*, 2> fleets_for(std::span<const double> extra_load_mw);
    TwoZoneRisks risks_of(std::array<const FleetRisk*, 2> fleets,
                          std::span<const double> extra_load_mw) const;

    const Resources* resources_;
    std::array<std::vector<LoadYear>, 2> years_;
    std::array<std::vector<Unit>, 2> units_;  ///< Those that fail independently.
    std::vector<Unit> added_parts_;
    std::array<std::optional<FleetRisk>, 2> fleets_;
};

}  // namespace meritsweep::adequacy
