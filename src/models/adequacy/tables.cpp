#include "models/adequacy/tables.hpp"

#include <algorithm>
#include <cmath>
#include <optional>
#include <vector>

#include "models/adequacy/month_hours.hpp"

namespace meritsweep::adequacy {
namespace {

template <class Figures>
Figures figures_of(const std::optional<Indices>& indices) {
    if (!indices) return {};
    return {.lole_h = indices->lole_h, .lole_days = indices->lole_days, .eens_mwh = indices->eens_mwh};
}

// `Part` is Findings or ZoneFindings.

template <class Part>
FurtherFigures further_figures(const Part& part) {
    FurtherFigures figures{.lolf = part.events};
    if (part.events && *part.events > 0) {
        figures.lold_h = part.expected.lole_h / *part.events;
    } else if (part.events && part.expected.lole_h == 0) {
        figures.lold_h = 0;
    }
    if (const auto& simulated = part.simulated) {
        figures.errors = figures_of<IndexErrorFigures>(simulated->errors);
        figures.lolf_se = simulated->events_error;
        figures.loss_days = simulated->loss_days;
        figures.loss_days_se = simulated->loss_days_error;
        figures.years_with_loss = simulated->years_with_loss;
    }
    return figures;
}

/// What the figures of severity are measured against.
struct Yardsticks {
    double beta;
    double years;
    double hours;  ///< Of the longest year.
};

template <class Part>
SeverityFigures severity_figures(const Part& part, double energy_mwh, const Yardsticks& against) {
    SeverityFigures figures;
    if (energy_mwh > 0) figures.eens_ppm = 1e6 * part.expected.eens_mwh / energy_mwh;
    const auto& simulated = part.simulated;
    if (!simulated) return figures;
    figures.cvar_mwh = tail_risk(simulated->unserved_mwh, against.beta).cvar;
    figures.cvar_mwh_se = cvar_standard_error(simulated->unserved_mwh, against.beta,
                                              static_cast<double>(simulated->ranked_years));
    if (simulated->years_with_loss > 0) return figures;
    // Were losses any likelier, so many years would be free of them less than once in twenty times.
    const double most_share = -std::expm1(std::log(0.05) / against.years);
    figures.years_with_loss_upper = most_share;
    figures.lole_h_upper = most_share * against.hours;
    return figures;
}

void write_zones(const Findings& findings, const Resources& resources, const Yardsticks& against,
                 Result& result) {
    const auto add = [&](const ZoneResources& zone, const auto& part) {
        result.add(ZoneRow{zone.name, figures_of<IndexFigures>(part.expected), further_figures(part),
                           severity_figures(part, zone.energy_mwh, against)});
    };
    if (findings.zones.empty()) add(resources.zones.front(), findings);
    for (std::size_t i = 0; i < findings.zones.size(); ++i) add(resources.zones[i], findings.zones[i]);
}

void write_links(const Findings& findings, const Resources& resources, Result& result) {
    const double lole_h = findings.expected.lole_h;
    for (std::size_t i = 0; i < findings.links.size(); ++i) {
        const Link& link = resources.links[i];
        const LinkFindings& found = findings.links[i];
        result.add(LinkRow{
            .link = link.name,
            .from = resources.zones[link.from].name,
            .to = resources.zones[link.to].name,
            .line = link.line,
            .full_h = found.full_h,
            .full_h_se = found.full_h_error,
            .full_share = lole_h > 0 ? std::optional(std::min(found.full_h / lole_h, 1.0)) : std::nullopt,
            .out_h = found.out_h});
    }
}

void write_weather_years(const Findings& findings, const std::vector<WeatherYear>& years, Result& result) {
    for (std::size_t i = 0; i < years.size(); ++i) {
        const auto& indices = findings.by_weather_year[i];
        result.add(WeatherYearRow{
            .year = years[i].name,
            .weight = years[i].weight,
            .indices = figures_of<IndexFigures>(indices),
            .errors = figures_of<IndexErrorFigures>(indices && findings.simulated
                                                        ? std::optional(findings.errors_by_weather_year[i])
                                                        : std::nullopt)});
    }
}

}  // namespace

void write_findings(const Findings& findings, const Resources& resources, const Scenario& scenario,
                    Result& result) {
    const Yardsticks against{
        scenario.parameters().or_default(shared::beta), static_cast<double>(findings.years),
        static_cast<double>(std::ranges::max(resources.hours, {}, &HourRange::size).size())};
    double energy_mwh = 0;
    for (const ZoneResources& zone : resources.zones) energy_mwh += zone.energy_mwh;
    const IndexRow row{figures_of<IndexFigures>(findings.expected),
                       further_figures(findings),
                       severity_figures(findings, energy_mwh, against),
                       {findings.simulated ? std::optional(against.years) : std::nullopt}};
    result.set(row.indices);
    result.set(row.further, headline_prefix);
    result.set(row.severity, headline_prefix);
    result.set(row.effort, headline_prefix);
    result.add(row);

    if (!scenario.is_one_node() && result.wants<ZoneRow>()) write_zones(findings, resources, against, result);
    write_links(findings, resources, result);
    write_weather_years(findings, scenario.system().weather_years, result);
    for (const auto& [level, loss_h, events, unserved_mwh] : findings.quantiles)
        result.add(
            QuantileRow{.level = level, .loss_h = loss_h, .events = events, .unserved_mwh = unserved_mwh});
    for (const auto& [length_h, size_mwh, events, unserved_mwh] : findings.event_classes)
        result.add(EventRow{
            .length_h = length_h, .size_mwh = size_mwh, .events = events, .unserved_mwh = unserved_mwh});
}

void write_hours(const Findings& findings, const Resources& resources, const Scenario& scenario,
                 Result& result) {
    if (result.wants<MonthHourRow>()) {
        const std::vector<bool> is_studied = studied_month_hours(resources);
        for (std::size_t cell = 0; cell < month_hours; ++cell) {
            const HourRisk risk = findings.by_month_and_hour[cell];
            if (is_studied[cell])
                result.add(MonthHourRow{.month = cell / 24 + 1,
                                        .hour = cell % 24,
                                        .lole_h = risk.lolp,
                                        .eens_mwh = risk.unserved_mw});
        }
    }
    if (!result.wants<HourRow>()) return;
    // An hour of several years' loads has no one time.
    const Timeline timeline =
        std::ranges::any_of(scenario.system().weather_years,
                            [](const WeatherYear& year) { return year.load.has_value(); })
            ? Timeline()
            : scenario.timeline();
    for (std::size_t i = 0; i < findings.hourly.size(); ++i) {
        const std::size_t hour = findings.first_hour + i;
        result.add(HourRow{.hour = hour + 1,
                           .lolp = findings.hourly[i].lolp,
                           .unserved_mwh = findings.hourly[i].unserved_mw,
                           .time = utc_text(timeline, hour)});
    }
}

}  // namespace meritsweep::adequacy
