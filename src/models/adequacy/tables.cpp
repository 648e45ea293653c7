#include "models/adequacy/tables.hpp"

#include <algorithm>
#include <optional>
#include <vector>

namespace meritsweep::adequacy {
namespace {

template <class Figures>
Figures figures_of(const std::optional<Indices>& indices) {
    if (!indices) return {};
    return {.lole_h = indices->lole_h, .lole_days = indices->lole_days, .eens_mwh = indices->eens_mwh};
}

FurtherFigures further_figures(const Findings& findings) {
    FurtherFigures figures{.lolf = findings.events};
    if (findings.events && *findings.events > 0) {
        figures.lold_h = findings.expected.lole_h / *findings.events;
    } else if (findings.events && findings.expected.lole_h == 0) {
        figures.lold_h = 0;
    }
    if (const auto& simulated = findings.simulated) {
        figures.errors = figures_of<IndexErrorFigures>(simulated->errors);
        figures.lolf_se = simulated->events_error;
        figures.loss_days = simulated->loss_days;
        figures.loss_days_se = simulated->loss_days_error;
        figures.years_with_loss = simulated->years_with_loss;
    }
    return figures;
}

}  // namespace

void write_findings(const Findings& findings, const Scenario& scenario, Result& result) {
    const IndexRow row{figures_of<IndexFigures>(findings.expected), further_figures(findings)};
    result.set(row.indices);
    result.set(row.further, headline_prefix);
    result.add(row);

    const auto& years = scenario.system().weather_years;
    const auto& simulated = findings.simulated;
    for (std::size_t i = 0; i < years.size(); ++i) {
        const auto& indices = findings.by_weather_year[i];
        result.add(WeatherYearRow{
            .year = years[i].name,
            .weight = years[i].weight,
            .indices = figures_of<IndexFigures>(indices),
            .errors = figures_of<IndexErrorFigures>(
                indices && simulated ? std::optional(simulated->errors_by_weather_year[i]) : std::nullopt)});
    }
    for (const auto& point : simulated ? simulated->quantiles : std::vector<YearlyQuantile>()) {
        result.add(QuantileRow{.level = point.level,
                               .loss_h = point.loss_h,
                               .events = point.events,
                               .unserved_mwh = point.unserved_mwh});
    }
    if (!result.wants<HourRow>()) return;
    // An hour of several years' loads has no one time.
    const Timeline timeline =
        std::ranges::any_of(years, [](const WeatherYear& year) { return year.load.has_value(); })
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
