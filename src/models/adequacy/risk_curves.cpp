#include "models/adequacy/risk_curves.hpp"

#include <memory>

namespace meritsweep::adequacy {
namespace {

std::vector<double> load_by_zone(const Resources& resources, const Measure& measure, double mw) {
    std::vector<double> loads_mw(resources.zones.size());
    for (std::size_t zone = 0; zone < loads_mw.size(); ++zone) {
        const double own_share = zone == measure.zone ? 1 : 0;
        loads_mw[zone] = mw * (measure.zone ? own_share : resources.zones[zone].peak_share);
    }
    return loads_mw;
}

}  // namespace

RiskCurve one_node_curve(const FleetRisk& risk, const Resources& resources, const Measure& measure) {
    // A wider fleet takes the place of the given one, once a load is beyond its reach.
    const auto at = [&risk, &years = resources.years, measure, highest_mw = highest_load_mw(resources.years),
                     wider = std::make_shared<std::optional<FleetRisk>>()](double extra_load_mw) {
        if (const double load_mw = highest_mw + extra_load_mw; load_mw > (*wider ? **wider : risk).reach_mw())
            wider->emplace(risk.with_reach(reach_for(risk.units(), load_mw)));
        return measure.of(
            expected_indices((*wider ? **wider : risk).in_every_hour(years, extra_load_mw), years));
    };
    return {{resources, measure.zone, false}, at};
}

RiskCurve two_zone_curve(TwoZones& zones, const Resources& resources, const Measure& measure) {
    const auto at = [&zones, &resources, measure,
                     years = measure.zone ? resources.years_of(*measure.zone)
                                          : resources.years](double extra_load_mw) {
        const TwoZoneRisks risks = zones.in_every_hour(load_by_zone(resources, measure, extra_load_mw));
        return measure.of(
            expected_indices(measure.zone ? risks.zones.at(*measure.zone) : risks.whole, years));
    };
    return {{resources, measure.zone, false}, at};
}

RiskCurve simulated_curve(const Resources& resources, bool is_without, const Measure& measure,
                          std::uint64_t years, const InParts& in_parts) {
    const auto moments = [&resources, &in_parts, is_without, measure, years](double extra_load_mw,
                                                                             bool is_paired) {
        std::vector<Term> terms{{is_without, load_by_zone(resources, measure, extra_load_mw)}};
        if (is_paired) terms.push_back({true, load_by_zone(resources, measure, 0), -1});
        return simulated_moments(resources, years, std::move(terms), measure, in_parts);
    };
    return {{resources, measure.zone, true},
            [moments](double extra_load_mw) { return moments(extra_load_mw, false).mean; },
            [moments](double extra_load_mw, bool is_paired) {
                return moments(extra_load_mw, is_paired).standard_error();
            }};
}

}  // namespace meritsweep::adequacy
