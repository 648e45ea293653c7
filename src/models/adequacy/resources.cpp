#include "models/adequacy/resources.hpp"

#include <algorithm>
#include <map>
#include <numeric>

#include "models/adequacy/spec.hpp"
#include "scenario/node_view.hpp"
#include "scenario/zone_view.hpp"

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
    year.peak_hours.clear();
    for (const HourRange day : year.days) {
        const auto hours = std::span(year.net_mw).subspan(day.begin, day.size());
        year.peak_hours.push_back(day.begin +
                                  static_cast<std::size_t>(std::ranges::max_element(hours) - hours.begin()));
    }
}

void add_load_years(const Scenario& weather, const NodeLoad& load, std::size_t number,
                    std::vector<LoadYear>& years) {
    std::shared_ptr<const LoadDraws> deviations;
    if (is_simulated(weather) && !load.is_known()) deviations = std::make_shared<LoadDraws>(load, load.hours);
    std::vector<HourRange> days = load.source->timeline.days(load.hours);
    for (auto& day : days) day = {day.begin - load.hours.begin, day.end - load.hours.begin};

    const double firm_mw = weather.firm_mw();
    const double added_mw = weather.added_load_mw();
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
            const double forecast_mw = load.mean_mw[i] - added_mw;
            year.net_mw[i] = forecast_mw * step.load_factor - (forecast_mw - load.net_mw[i]) - firm_mw;
            year.sd_mw[i] *= step.load_factor;
        }
        find_daily_peaks(year);
        years.push_back(std::move(year));
    }
}

double expected_energy_mwh(const Scenario& weather, const std::vector<double>& load_mw) {
    return weather.weather_probability() * std::reduce(load_mw.begin(), load_mw.end());
}

/// `gross_mw` and `net_mw` both have the added load in them.
ZoneLoad zone_load(std::vector<double> gross_mw, std::vector<double> net_mw, double added_mw,
                   double firm_mw) {
    for (std::size_t i = 0; i < gross_mw.size(); ++i) {
        gross_mw[i] -= added_mw;
        net_mw[i] -= gross_mw[i] + firm_mw;
    }
    return {std::move(gross_mw), std::move(net_mw)};
}

void add_zone_loads(const Scenario& weather, const std::vector<double>& firm_shares,
                    std::vector<ZoneResources>& zones) {
    const std::vector<ZoneHours> all = zone_hours(weather);
    for (std::size_t zone = 0; zone < zones.size(); ++zone) {
        zones[zone].energy_mwh += expected_energy_mwh(weather, all[zone].load_mw);
        zones[zone].loads.push_back(zone_load(all[zone].load_mw, all[zone].net_demand_mw(),
                                              weather.added_load_mw(zone),
                                              firm_shares[zone] * weather.firm_mw()));
    }
}

/// A share or a rate that stays the same is just another unit, for which there is also an exact frequency.
void settle_steady_series(Unit& unit, HourRange hours) {
    const auto is_steady = [&](const SharedSeries& series) {
        std::size_t hour = hours.begin;
        while (series && hour < hours.end && value_at(series, hour) == value_at(series, hours.begin)) ++hour;
        return hour == hours.end;
    };
    if (is_steady(unit.availability)) unit = unit.as_in(hours.begin);
    if (is_steady(unit.outage_rates)) unit.fix_outage_rate(value_at(unit.outage_rates, hours.begin));
}

std::vector<Unit> placed_units(const Scenario& scenario, HourRange hours) {
    std::vector<Unit> units = scenario.units_but_firm();
    std::vector<Storage> no_stores;
    place_in_zones(scenario, units, no_stores);
    for (Unit& unit : units) settle_steady_series(unit, hours);
    return with_capacity(std::move(units));
}

}  // namespace

bool is_simulated(const Scenario& scenario) {
    return scenario[shared::method] == Method::monte_carlo;
}

bool has_zones(const Scenario& scenario) {
    return !scenario.is_one_node() && scenario.system().zones.size() > 1;
}

std::vector<Storage> useful_stores(const Scenario& scenario) {
    std::vector<Storage> stores = scenario.stores();
    std::erase_if(stores, [](const Storage& store) {
        return store.turbine_mw == 0 || (store.energy_mwh == 0 && store.inflow_mwh.empty());
    });
    return stores;
}

Resources::Resources(const Scenario& scenario) : stores(useful_stores(scenario)), links(scenario.links()) {
    const bool is_zonal = has_zones(scenario);
    place_in_zones(scenario, units, stores);
    const std::vector<double> shares = is_zonal ? peak_load_shares(scenario) : std::vector{1.0};
    const std::vector<double> firm_shares = is_zonal ? added_shares(scenario) : shares;
    for (std::size_t zone = 0; zone < shares.size(); ++zone)
        zones.push_back(
            {scenario.is_one_node() ? unnamed_zone : scenario.system().zones[zone].name, shares[zone]});
    const std::vector<Scenario> weather_years = scenario.weather_years();
    for (const Scenario& weather : weather_years) {
        const NodeLoad load = node_load(weather);
        add_load_years(weather, load, hours.size(), years);
        hours.push_back(load.hours);
        timelines.push_back(&weather.timeline());
        if (is_zonal) {
            add_zone_loads(weather, firm_shares, zones);
            continue;
        }
        zones.front().energy_mwh += expected_energy_mwh(weather, load.mean_mw);
        if (is_simulated(scenario))
            zones.front().loads.push_back(
                zone_load(load.mean_mw, load.net_mw, weather.added_load_mw(), weather.firm_mw()));
    }
    const HourRange longest = std::ranges::max(hours, {}, &HourRange::end);
    units = placed_units(scenario, longest);
    if (std::ranges::none_of(weather_years, &Scenario::has_own_outages)) return;
    for (const Scenario& weather : weather_years)
        units_by_weather_year.push_back(placed_units(weather, longest));
}

LoadYear Resources::year_of(std::size_t zone, LoadYear year) const {
    if (zones.size() == 1) return year;
    const ZoneLoad& load = zones[zone].loads[year.weather_year];
    for (std::size_t i = 0; i < year.net_mw.size(); ++i) year.net_mw[i] = load.net_mw(i, year.load_factor);
    find_daily_peaks(year);
    return year;
}

double Resources::least_probability() const {
    std::map<std::size_t, double> by_weather;
    std::map<double, double> by_step;
    for (const LoadYear& year : years) {
        by_weather[year.weather_year] += year.probability;
        by_step[year.load_factor] += year.probability;
    }
    double least = 1;
    for (const auto& [weather_year, probability] : by_weather) least = std::min(least, probability);
    for (const auto& [load_factor, probability] : by_step) least = std::min(least, probability);
    return least;
}

std::vector<LoadYear> Resources::years_of(std::size_t zone) const {
    std::vector<LoadYear> own;
    own.reserve(years.size());
    for (const LoadYear& year : years) own.push_back(year_of(zone, year));
    return own;
}

}  // namespace meritsweep::adequacy
