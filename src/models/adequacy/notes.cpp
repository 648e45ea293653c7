#include "models/adequacy/notes.hpp"

#include <algorithm>
#include <cmath>

namespace meritsweep::adequacy {
namespace {

void add_simulation_notes(const Findings& findings, const SimulatedFindings& whole, double beta,
                          Result& result) {
    const auto years = static_cast<double>(findings.years);
    const double enough = std::min(static_cast<double>(enough_years_with_loss), years);
    const auto has_few_losses = [&](const SimulatedFindings& part) {
        return std::round(part.years_with_loss * years) < enough;
    };
    if (has_few_losses(whole)) {
        result.note(
            "adequacy saw a loss in fewer than 30 simulated years, too few to trust the standard "
            "errors. Raise samples.");
    } else if (std::ranges::any_of(findings.zones, [&](const ZoneFindings& zone) {
                   return zone.simulated && has_few_losses(*zone.simulated);
               })) {
        result.note(
            "Some zone lost load in fewer than 30 simulated years, too few to trust its standard errors in "
            "adequacy_zones. Where it lost none, lole_h_upper gives a bound.");
    }
    if (findings.lacks_precision)
        result.note(
            "adequacy reached samples before it reached precision. Raise samples, or ask for less "
            "precision.");
    if (whole.unserved_mwh.size() > 1 && (1 - beta) * static_cast<double>(whole.ranked_years) < 10 - 1e-9)
        result.note(
            "Fewer than 10 simulated years lie beyond beta, too few to trust adequacy's CVaR. Raise "
            "samples.");
}

}  // namespace

void add_notes(const Findings& findings, const Resources& resources, const Scenario& scenario,
               Result& result) {
    if (resources.zones.size() > 1 && resources.links.empty())
        result.note("transmission is links, but the system has none, so adequacy takes each zone alone.");
    if (findings.simulated) {
        if (resources.years.size() > 1 &&
            resources.least_probability() * static_cast<double>(findings.years) < 10) {
            result.note(
                "adequacy draws its rarest weather year, or step of load_uncertainty, fewer than 10 times, "
                "too few to "
                "trust the standard errors. Raise samples.");
        }
        add_simulation_notes(findings, *findings.simulated, scenario.parameters().or_default(shared::beta),
                             result);
        return;
    }
    if (scenario[shared::method] == Method::edgeworth) {
        result.note(
            "Under method edgeworth, adequacy approximates the tail that its indices come from, and "
            "gives no frequency. Method exact gives both exactly.");
        if (findings.left_range)
            result.note(
                "The Edgeworth expansion gave loss-of-load probabilities below 0 or above 1, which were "
                "cut. It does not suit this fleet: use method exact.");
        return;
    }
    if (!findings.step_note.empty()) result.note(findings.step_note);
    const auto& units = resources.units;
    if (resources.zones.size() > 1) {
        result.note("Across zones, adequacy gives the frequency only under method monte_carlo.");
    } else if (std::ranges::any_of(units, [](const Unit& unit) { return unit.availability != nullptr; })) {
        result.note(
            "Where availability changes between hours, adequacy gives the frequency only under method "
            "monte_carlo.");
    } else if (std::ranges::any_of(units, &Unit::capacity_varies)) {
        result.note(
            "Where outage rates change between hours, adequacy gives the frequency only under method "
            "monte_carlo.");
    } else if (!findings.events) {
        result.note(
            "With a load profile, adequacy's exact frequency needs a repair time for every unit, and no "
            "planned outage that begins or ends. Method monte_carlo gives it in any case.");
    }
}

}  // namespace meritsweep::adequacy
