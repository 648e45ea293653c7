#include "models/scenario_load.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "core/text.hpp"
#include "models/shared_parameters.hpp"
#include "system/load_model.hpp"

namespace meritsweep {
namespace {

std::vector<double> scaled(const std::vector<double>& values, HourRange hours, double scale) {
    std::vector<double> part(hours.size());
    if (values.empty()) return part;
    for (std::size_t i = 0; i < part.size(); ++i) part[i] = values[hours.begin + i] * scale;
    return part;
}

std::vector<double> shifted_mean(const FittedLoad& fitted, double temperature_shift) {
    std::vector<double> mean;
    for (const double mw : fitted.mean_mw(temperature_shift)) mean.push_back(fitted.scale * mw);
    return mean;
}

}  // namespace

std::vector<ParameterSpec> load_parameters() {
    return {scale_parameter("load_scale", "Load scale", "Multiplies the load, after the system's own scale."),
            scale_parameter("wind_scale", "Wind scale", "Multiplies the wind series."),
            scale_parameter("solar_scale", "Solar scale", "Multiplies the solar series."),
            {.name = "temperature_shift",
             .label = "Temperature shift",
             .unit = "°",
             .range = at_least(-100).up_to(100),
             .default_value = 0.0,
             .help = "Added to the temperature forecast of a load that is fitted to a history."},
            {.name = "load_case",
             .kind = ParameterKind::text,
             .label = "Load case",
             .default_meaning = "the first",
             .help = "Which of the system's named loads to use."},
            {.name = "hours",
             .kind = ParameterKind::text,
             .label = "Hours",
             .default_meaning = "all",
             .help = "A range such as \"4369-8736\"; hours count from 1, both ends included."}};
}

const Load& chosen_load(const System& system, const Parameters& parameters) {
    if (!parameters.has("load_case")) return system.loads.front();
    const std::string& name = parameters.text("load_case");
    std::vector<std::string> known;
    for (const auto& load : system.loads) {
        if (load.name == name) return load;
        if (!load.name.empty()) known.push_back(load.name);
    }
    throw ParameterError(
        "load_case",
        fmt::format("load_case is \"{}\", but the system has no load of that name.{}", name,
                    known.empty() ? " Name its loads under `loads:`." : suggestion(name, known)));
}

HourRange chosen_hours(const System& system, const Parameters& parameters) {
    const HourRange all{0, chosen_load(system, parameters).timeline.hours};
    return parameters.has("hours") ? parse_hour_range("hours", parameters.text("hours"), all) : all;
}

void check_temperature_shift(const System& system, const Parameters& parameters) {
    const auto responds = [](const Load& load) {
        return load.fitted && load.fitted->model.kind != LoadModelKind::historical;
    };
    if (parameters.number("temperature_shift") == 0 || std::ranges::any_of(system.loads, responds)) return;
    throw ParameterError("temperature_shift",
                         "temperature_shift would change nothing: it needs a load with a fit whose model is "
                         "regression or arima.");
}

void check_load_parameters(const System& system, const Parameters& parameters) {
    chosen_hours(system, parameters);
    check_temperature_shift(system, parameters);
}

ScenarioLoad scenario_load(const System& system, const Parameters& parameters) {
    ScenarioLoad load{.source = &chosen_load(system, parameters), .hours = chosen_hours(system, parameters)};
    const auto& fitted = load.source->fitted;
    load.mean_mw =
        scaled(fitted ? shifted_mean(*fitted, parameters.number("temperature_shift")) : load.source->mean_mw,
               load.hours, parameters.number("load_scale"));
    load.sd_mw = scaled(load.source->sd_mw, load.hours, parameters.number("load_scale"));
    load.wind_mw = scaled(system.wind.total(), load.hours, parameters.number("wind_scale"));
    load.solar_mw = scaled(system.solar.total(), load.hours, parameters.number("solar_scale"));
    load.net_mw = scaled(system.other_renewables.total(), load.hours, -1);
    for (std::size_t i = 0; i < load.net_mw.size(); ++i) {
        load.net_mw[i] += load.mean_mw[i] - load.wind_mw[i] - load.solar_mw[i];
    }
    return load;
}

}  // namespace meritsweep
