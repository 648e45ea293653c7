#include "models/adequacy/resources.hpp"

#include <algorithm>

#include "models/adequacy/spec.hpp"
#include "scenario/node_view.hpp"
#include "scenario/outages.hpp"

namespace meritsweep::adequacy {
namespace {

struct ForecastStep {
    double load_factor;
    double probability;
};

/// The usual seven steps of a normal error, from -3σ to 3σ.
std::vector<ForecastStep> forecast_steps(double sigma) {
    if (sigma == 0) return {{1, 1}};
    std::vector<ForecastStep> steps;
    for (const double probability : {0.006, 0.061, 0.242, 0.382, 0.242, 0.061, 0.006}) {
        steps.push_back({1 + sigma * (static_cast<double>(steps.size()) - 3), probability});
    }
    return steps;
}

void find_daily_peaks(LoadYear& year) {
    for (const HourRange day : year.days) {
        const auto hours = std::span(year.net_mw).subspan(day.begin, day.size());
        year.peak_hours.push_back(day.begin +
                                  static_cast<std::size_t>(std::ranges::max_element(hours) - hours.begin()));
    }
}

void add_load_years(const Scenario& weather, std::size_t number, std::vector<LoadYear>& years) {
    const NodeLoad load = node_load(weather);
    std::shared_ptr<const LoadDraws> deviations;
    if (is_simulated(weather) && !load.is_known()) deviations = std::make_shared<LoadDraws>(load, load.hours);
    std::vector<HourRange> days = load.source->timeline.days(load.hours);
    for (auto& day : days) day = {day.begin - load.hours.begin, day.end - load.hours.begin};

    const double firm_mw = weather.firm_mw();
    for (const auto& step : forecast_steps(weather[load_uncertainty])) {
        LoadYear year{.weather_year = number,
                      .load_factor = step.load_factor,
                      .probability = weather.weather_probability() * step.probability,
                      .first_hour = load.hours.begin,
                      .net_mw = load.net_mw,
                      .sd_mw = load.sd_mw,
                      .correlation = load.is_known() ? nullptr : &load.source->correlation,
                      .deviations = deviations,
                      .days = days};
        for (std::size_t i = 0; i < year.net_mw.size(); ++i) {
            year.net_mw[i] =
                load.mean_mw[i] * step.load_factor - (load.mean_mw[i] - load.net_mw[i]) - firm_mw;
            year.sd_mw[i] *= step.load_factor;
        }
        find_daily_peaks(year);
        years.push_back(std::move(year));
    }
}

}  // namespace

bool is_simulated(const Scenario& scenario) {
    return scenario[shared::method] == Method::monte_carlo;
}

Resources::Resources(const Scenario& scenario) : units(scenario.units_but_firm()), stores(scenario.stores()) {
    for (const Scenario& weather : scenario.weather_years()) {
        add_load_years(weather, hours.size(), years);
        hours.push_back(weather.hours());
    }
    // A share that stays the same is just a smaller unit, for which there is also an exact frequency.
    const HourRange all = std::ranges::max(hours, {}, &HourRange::end);
    for (Unit& unit : units) {
        std::size_t hour = all.begin;
        while (unit.availability && hour < all.end && unit.share_at(hour) == unit.share_at(all.begin)) ++hour;
        if (hour == all.end) unit = unit.as_in(all.begin);
    }
    units = with_capacity(std::move(units));
    std::erase_if(stores,
                  [](const Storage& store) { return store.turbine_mw == 0 || store.energy_mwh == 0; });
}

}  // namespace meritsweep::adequacy
