#include "models/two_settlement/scenarios.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <limits>
#include <optional>

#include "core/text.hpp"
#include "models/scenario_load.hpp"
#include "numerics/random.hpp"

namespace meritsweep::two_settlement {
namespace {

/// Errors come from this many days around the start, so that they are of its season.
constexpr std::size_t season_days = 61;

struct Draw {
    std::size_t scenario = 0;
    std::size_t shift_days = 0;  ///< To the days whose errors it takes; the data's end joins their start.
};

std::size_t whole_days(const Timeline& timeline) {
    return std::max<std::size_t>(timeline.hours / 24, 1);
}

/// No day is taken twice until all have been.
std::vector<Draw> draws(const Timeline& timeline, std::size_t count, std::uint64_t seed) {
    const std::size_t days = whole_days(timeline);
    const std::size_t window = std::min(days, std::max(season_days, count));
    std::vector<std::size_t> shifts;
    for (std::size_t i = 0; i < window; ++i) shifts.push_back((days - window / 2 + i) % days);
    const Random stream = Random(seed).of("forecast errors");
    std::ranges::sort(shifts, {}, [&](std::size_t shift) { return stream.of(shift)(); });
    std::vector<Draw> drawn;
    for (std::size_t i = 0; i < count; ++i) drawn.push_back({i, shifts[i % window]});
    return drawn;
}

const std::vector<double>& load_column(const Load& load, std::size_t zone) {
    return load.by_zone.empty() ? load.mean_mw : load.by_zone.columns[zone];
}

Outlook outlook(const System& system, const Period& period, const Parameters& parameters,
                const std::optional<Draw>& draw) {
    const Network& network = *system.network;
    const std::size_t cycle_h = 24 * whole_days(system.loads.front().timeline);
    // Errors and a user's scenarios are those of `first_mw`, which only another load_case sets apart.
    const auto series = [&](const std::vector<double>& forecast_mw, const std::vector<double>& first_mw,
                            const Network::Uncertainty& uncertainty, double most_mw, double scale) {
        std::vector<double> values_mw;
        for (std::size_t hour = period.first_hour; values_mw.size() < period.hours; ++hour) {
            double value_mw = forecast_mw[hour];
            if (draw && !uncertainty.scenarios_mw.empty() && hour < network.scenario_hours.end) {
                const double given_mw =
                    uncertainty.scenarios_mw[draw->scenario][hour - network.scenario_hours.begin];
                value_mw =
                    std::max(given_mw + (value_mw - first_mw[hour]), std::min({given_mw, value_mw, 0.0}));
            } else if (draw && network.scenario_count == 0 && !uncertainty.error_mw.empty()) {
                const std::size_t source =
                    (hour + 24 * draw->shift_days) % cycle_h % uncertainty.error_mw.size();
                value_mw = std::clamp(value_mw + uncertainty.error_mw[source], std::min(value_mw, 0.0),
                                      std::max(value_mw, most_mw));
            }
            values_mw.push_back(value_mw * scale);
        }
        return values_mw;
    };

    Outlook result;
    const Load& load = chosen_load(system, parameters);
    for (std::size_t zone = 0; zone < network.load_uncertainty.size(); ++zone) {
        result.load_mw.push_back(series(load_column(load, zone), load_column(system.loads.front(), zone),
                                        network.load_uncertainty[zone], std::numeric_limits<double>::max(),
                                        parameters.number("load_scale")));
    }
    for (const auto& plant : network.plants) {
        const double scale = plant.kind == Network::Plant::Kind::wind    ? parameters.number("wind_scale")
                             : plant.kind == Network::Plant::Kind::solar ? parameters.number("solar_scale")
                                                                         : 1;
        result.plant_mw.push_back(
            series(plant.forecast_mw, plant.forecast_mw, plant.uncertainty, plant.capacity_mw, scale));
    }
    return result;
}

}  // namespace

void check_scenarios(const Network& network, const Period& period, const Parameters& parameters) {
    const auto count = static_cast<std::size_t>(parameters.whole("scenarios"));
    if (network.scenario_count == 0 || count == 0) return;
    if (count > network.scenario_count) {
        throw ParameterError(
            "scenarios",
            fmt::format("scenarios is {}, but the system's files hold {}. Set it to "
                        "{} or fewer.",
                        count, counted(network.scenario_count, "scenario"), network.scenario_count));
    }
    const HourRange wanted{period.first_hour, period.first_hour + period.settled_hours()};
    if (wanted.begin < network.scenario_hours.begin || wanted.end > network.scenario_hours.end) {
        throw ParameterError("start",
                             fmt::format("start and days ask for hours {}, but the system's scenarios "
                                         "cover hours {}. Choose days inside them.",
                                         to_text(wanted), to_text(network.scenario_hours)));
    }
}

Outlook forecast_of(const System& system, const Period& period, const Parameters& parameters) {
    return outlook(system, period, parameters, std::nullopt);
}

std::vector<Outlook> scenarios_of(const System& system, const Period& period, const Parameters& parameters) {
    std::vector<Outlook> scenarios;
    for (const Draw& draw :
         draws(system.loads.front().timeline, static_cast<std::size_t>(parameters.whole("scenarios")),
               static_cast<std::uint64_t>(parameters.whole("seed")))) {
        scenarios.push_back(outlook(system, period, parameters, draw));
    }
    return scenarios;
}

}  // namespace meritsweep::two_settlement
