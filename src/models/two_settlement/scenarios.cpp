#include "models/two_settlement/scenarios.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "core/text.hpp"
#include "numerics/random.hpp"

namespace meritsweep::two_settlement {
namespace {

/// Errors come from this many days around the start, so that they are of its season.
constexpr std::size_t season_days = 61;

/// No day is taken twice until all have been.
std::vector<ErrorDraw> draws(std::size_t days, std::size_t count, std::uint64_t seed) {
    const std::size_t window = std::min(days, std::max(season_days, count));
    std::vector<std::size_t> shifts;
    for (std::size_t i = 0; i < window; ++i) shifts.push_back((days - window / 2 + i) % days);
    const Random stream = Random(seed).of("forecast errors");
    std::ranges::sort(shifts, {}, [&](std::size_t shift) { return stream.of(shift)(); });
    std::vector<ErrorDraw> drawn;
    for (std::size_t i = 0; i < count; ++i) drawn.push_back({i, shifts[i % window]});
    return drawn;
}

}  // namespace

void check_scenarios(const Scenario& scenario, const Days& period) {
    const System& system = scenario.system();
    const auto count = static_cast<std::size_t>(scenario[scenario_count]);
    if (system.scenario_count == 0 || count == 0) return;
    if (count > system.scenario_count) {
        throw ParameterError(
            "scenarios",
            fmt::format("scenarios is {}, but the system's files hold {}. Set it to "
                        "{} or fewer.",
                        count, counted(system.scenario_count, "scenario"), system.scenario_count));
    }
    const HourRange wanted = period.in_load(period.settled_hours());
    if (wanted.begin < system.scenario_hours.begin || wanted.end > system.scenario_hours.end) {
        throw ParameterError("start",
                             fmt::format("start and days ask for hours {}, but the system's scenarios "
                                         "cover hours {}. Choose days inside them.",
                                         to_text(wanted), to_text(system.scenario_hours)));
    }
}

std::vector<Outlook> scenarios_of(const Scenario& scenario, const Days& period) {
    std::vector<Outlook> scenarios;
    for (const ErrorDraw& draw :
         draws(days_of_errors(scenario.system()), static_cast<std::size_t>(scenario[scenario_count]),
               static_cast<std::uint64_t>(scenario[shared::seed]))) {
        scenarios.push_back(outlook(scenario, period.in_load(period.hours), draw));
    }
    return scenarios;
}

}  // namespace meritsweep::two_settlement
