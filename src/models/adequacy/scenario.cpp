#include "models/adequacy/scenario.hpp"

#include <algorithm>
#include <array>
#include <set>

#include "models/added_renewables.hpp"
#include "models/scenario_load.hpp"
#include "models/scenario_units.hpp"
#include "models/unit_streams.hpp"
#include "system/weather_years.hpp"

namespace meritsweep::adequacy {
namespace {

const std::string added = "added";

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

struct Renewable {
    std::string name;
    const Series& series;
    bool scalable;
};

std::array<Renewable, 3> renewables(const System& weather) {
    return {{{"wind", weather.wind, true},
             {"solar", weather.solar, true},
             {"other", weather.other_renewables, false}}};
}

/// By kind of renewable, the factor on its series.
using RenewableScales = std::array<double, 3>;

RenewableScales renewable_scales(const System& system, const Parameters& parameters,
                                 const std::string& without) {
    RenewableScales scales{};
    std::ranges::transform(renewables(system), scales.begin(), [&](const Renewable& kind) -> double {
        if (kind.name == without) return 0;
        if (!kind.scalable) return 1;
        const double scale = parameters.number(kind.name + "_scale");
        if (without == added || parameters.number("added_" + kind.name + "_mw") == 0) return scale;
        return scale + added_renewable_scale(parameters, kind.name, renewable_peak_mw(system, kind.name));
    });
    return scales;
}

std::vector<double> renewable_mw(const System& weather, const RenewableScales& scales, HourRange hours,
                                 const std::string& without) {
    std::vector<double> output(hours.size());
    const auto kinds = renewables(weather);
    for (std::size_t kind = 0; kind < kinds.size(); ++kind) {
        const Series& series = kinds[kind].series;
        for (std::size_t column = 0; column < series.columns.size(); ++column) {
            if (!without.empty() && series.names[column] == without) continue;
            for (std::size_t i = 0; i < output.size(); ++i)
                output[i] += scales[kind] * series.columns[column][hours.begin + i];
        }
    }
    return output;
}

/// Of one column of a kind's series, or of them all together if `column` is the kind's name.
double peak_mw(const System& system, std::size_t kind, const std::string& column) {
    double peak = 0;
    for (const System* weather : weather_systems(system)) {
        const Renewable renewable = renewables(*weather)[kind];
        const auto* values = renewable.series.find(column);
        for (const double value : column == renewable.name ? renewable.series.total()
                                  : values != nullptr      ? *values
                                                           : std::vector<double>()) {
            peak = std::max(peak, value);
        }
    }
    return peak;
}

void find_daily_peaks(LoadYear& year) {
    for (const HourRange day : year.days) {
        const auto hours = std::span(year.net_mw).subspan(day.begin, day.size());
        year.peak_hours.push_back(day.begin +
                                  static_cast<std::size_t>(std::ranges::max_element(hours) - hours.begin()));
    }
}

}  // namespace

bool is_simulated(const Parameters& parameters) {
    return parameters.text("method") == "monte_carlo";
}

std::vector<const System*> weather_systems(const System& system) {
    if (!system.weather_years) return {&system};
    std::vector<const System*> systems;
    for (const auto& year : system.weather_years->years) systems.push_back(&year.system);
    return systems;
}

std::vector<HourRange> studied_hours(const System& system, const Parameters& parameters) {
    std::vector<HourRange> hours;
    for (const System* weather : weather_systems(system)) hours.push_back(chosen_hours(*weather, parameters));
    return hours;
}

std::vector<LoadYear> load_years(const System& system, const Parameters& parameters,
                                 const std::string& without) {
    const auto systems = weather_systems(system);
    const RenewableScales scales = renewable_scales(system, parameters, without);
    const double firm_mw = without == added ? 0 : parameters.number("added_firm_mw");
    std::vector<LoadYear> years;
    for (std::size_t weather = 0; weather < systems.size(); ++weather) {
        const ScenarioLoad load = scenario_load(*systems[weather], parameters);
        const auto output_mw = renewable_mw(*systems[weather], scales, load.hours, without);
        std::shared_ptr<const LoadDraws> deviations;
        if (is_simulated(parameters) && !load.is_known())
            deviations = std::make_shared<LoadDraws>(load, load.hours);
        std::vector<HourRange> days = load.source->timeline.days(load.hours);
        for (auto& day : days) day = {day.begin - load.hours.begin, day.end - load.hours.begin};
        const double weight = system.weather_years ? system.weather_years->years[weather].weight : 1;
        for (const auto& step : forecast_steps(parameters.number("load_uncertainty"))) {
            LoadYear year{.weather_year = weather,
                          .load_factor = step.load_factor,
                          .probability = weight * step.probability,
                          .first_hour = load.hours.begin,
                          .net_mw = load.mean_mw,
                          .sd_mw = load.sd_mw,
                          .correlation = load.is_known() ? nullptr : &load.source->correlation,
                          .deviations = deviations,
                          .days = days};
            for (std::size_t i = 0; i < output_mw.size(); ++i) {
                year.net_mw[i] = year.net_mw[i] * step.load_factor - output_mw[i] - firm_mw;
                year.sd_mw[i] *= step.load_factor;
            }
            find_daily_peaks(year);
            years.push_back(std::move(year));
        }
    }
    return years;
}

std::vector<Unit> fleet(const System& system, const Parameters& parameters, const std::string& without) {
    std::vector<Unit> units = scenario_units(system, parameters);
    units.push_back({.name = added,
                     .capacity_mw = parameters.number("added_unit_mw"),
                     .outage_rate = parameters.number("added_unit_outage_rate"),
                     .mttr_h = parameters.number("added_unit_mttr_h")});
    if (!without.empty()) {
        std::erase_if(units,
                      [&](const Unit& unit) { return unit.name == without || unit.technology == without; });
    }
    return with_capacity(std::move(units));
}

std::vector<Storage> stores(const System& system, const Parameters& parameters, const std::string& without) {
    if (without == "storage") return {};
    std::vector<Storage> all = system.storage;
    const double power_mw = parameters.number("added_battery_mw");
    const double energy_mwh = power_mw * parameters.number("added_battery_h");
    all.push_back({.name = added,
                   .turbine_mw = power_mw,
                   .pump_mw = power_mw,
                   .energy_mwh = energy_mwh,
                   .efficiency = parameters.number("added_battery_efficiency"),
                   .initial_mwh = energy_mwh});
    std::erase_if(all, [&](const Storage& store) {
        return store.turbine_mw == 0 || store.energy_mwh == 0 || store.name == without;
    });
    return all;
}

double renewable_peak_mw(const System& system, const std::string& kind) {
    const auto kinds = renewables(system);
    return peak_mw(system,
                   static_cast<std::size_t>(std::ranges::find(kinds, kind, &Renewable::name) - kinds.begin()),
                   kind);
}

double resource_capacity_mw(const System& system, const Parameters& parameters, const std::string& name) {
    const auto rated_mw = [&](const std::string& without) {
        double sum = total_capacity_mw(fleet(system, parameters, without));
        for (const auto& store : stores(system, parameters, without)) sum += store.turbine_mw;
        const RenewableScales scales = renewable_scales(system, parameters, without);
        const auto kinds = renewables(system);
        for (std::size_t kind = 0; kind < kinds.size(); ++kind) {
            const double peak = peak_mw(system, kind, kinds[kind].name);
            const double whole_mw =
                kinds[kind].scalable ? installed_mw(parameters, kinds[kind].name, peak) : peak;
            sum += scales[kind] * (whole_mw - peak_mw(system, kind, without));
        }
        return sum + (without == added ? 0 : parameters.number("added_firm_mw"));
    };
    return rated_mw("") - rated_mw(name);
}

std::vector<std::string> resource_names(const System& system) {
    std::vector<std::string> names;
    std::set<std::string> seen{""};
    const auto add = [&](const std::string& name) {
        if (seen.insert(name).second) names.push_back(name);
    };
    add(added);
    add("storage");
    for (const System* weather : weather_systems(system)) {
        for (const auto& renewable : renewables(*weather)) {
            if (!renewable.series.empty()) add(renewable.name);
            for (const auto& column : renewable.series.names) add(column);
        }
    }
    for (const auto& store : system.storage) add(store.name);
    for (const auto& unit : system.units) add(unit.technology);
    for (const auto& unit : system.units) add(unit.name);
    return names;
}

}  // namespace meritsweep::adequacy
