#include "scenario/node_view.hpp"

#include <algorithm>

namespace meritsweep {

std::vector<double> part_of(const std::vector<double>& series, HourRange hours, double scale,
                            double otherwise) {
    std::vector<double> part(hours.size(), otherwise);
    for (std::size_t i = 0; i < part.size() && !series.empty(); ++i)
        part[i] = series[std::min(hours.begin + i, series.size() - 1)] * scale;
    return part;
}

std::vector<double> mean_load_mw(const Scenario& scenario, std::optional<std::size_t> zone) {
    std::vector<double> load_mw =
        part_of(scenario.unscaled_load_mw(zone), scenario.hours(), scenario.load_scale());
    const double added_mw = scenario.added_load_mw(zone);
    for (double& mw : load_mw) mw += added_mw;
    return load_mw;
}

std::vector<double> renewable_mw(const Scenario& scenario, PlantKind kind, std::optional<std::size_t> zone) {
    const HourRange hours = scenario.hours();
    const std::vector<double> scales = zone ? scenario.plant_scales_in(*zone) : scenario.plant_scales();
    std::vector<double> output_mw;
    for (std::size_t p = 0; p < scales.size(); ++p) {
        const Plant& plant = scenario.plants()[p];
        if (plant.kind != kind || (zone && plant.zone != zone && scales[p] == 0)) continue;
        output_mw.resize(hours.size());
        for (std::size_t i = 0; i < hours.size(); ++i)
            output_mw[i] += scales[p] * plant.forecast_mw[hours.begin + i];
    }
    return output_mw;
}

double NodeLoad::highest_mw(double deviations) const {
    double highest = 0;
    for (std::size_t i = 0; i < net_mw.size(); ++i)
        highest = std::max(highest, net_mw[i] + deviations * sd_mw[i]);
    return highest;
}

NodeLoad node_load(const Scenario& scenario) {
    const HourRange hours = scenario.hours();
    NodeLoad load{&scenario.load(),
                  hours,
                  mean_load_mw(scenario),
                  part_of(scenario.load().sd_mw, hours, scenario.load_scale()),
                  renewable_mw(scenario, PlantKind::wind),
                  renewable_mw(scenario, PlantKind::solar),
                  renewable_mw(scenario, PlantKind::other)};
    for (auto* output_mw : {&load.wind_mw, &load.solar_mw, &load.net_mw}) output_mw->resize(hours.size());
    for (std::size_t i = 0; i < hours.size(); ++i)
        load.net_mw[i] = load.mean_mw[i] - load.wind_mw[i] - load.solar_mw[i] - load.net_mw[i];
    return load;
}

}  // namespace meritsweep
