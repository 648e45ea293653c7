#include "run/system_summary.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <numeric>

#include "calendar/time_text.hpp"
#include "core/text.hpp"

namespace meritsweep {
namespace {

std::string amount(double value, const char* unit) {
    if (value < 1000 || value > 1e18) return fmt::format("{:.4g} {}", value, unit);
    return fmt::format("{} {}", with_commas(static_cast<std::uint64_t>(std::round(value))), unit);
}

std::string peak_and_energy(const std::vector<double>& mw) {
    if (mw.empty()) return "no hours";
    return fmt::format("peak {}, energy {}", amount(std::ranges::max(mw), "MW"),
                       amount(std::accumulate(mw.begin(), mw.end(), 0.0), "MWh"));
}

}  // namespace

std::vector<Fact> system_facts(const System& system) {
    std::vector<Fact> facts{{"Units", with_commas(system.units.size())},
                            {"Capacity", amount(total_capacity_mw(system.units), "MW")}};
    if (!system.units.empty()) {
        const auto [cheapest, dearest] = std::ranges::minmax(system.units, {}, &Unit::cost_per_mwh);
        facts.emplace_back("Costs",
                           fmt::format("{:.5g} to {:.5g} {}/MWh; backstop {:.6g}", cheapest.cost_per_mwh,
                                       dearest.cost_per_mwh, system.currency, system.backstop.price));
    }
    facts.emplace_back("Period", period_text(system.loads.front().timeline));
    for (const auto& load : system.loads) {
        std::string text =
            fmt::format("{}, {}", load.sd_mw.empty() ? "series" : "profile", peak_and_energy(load.mean_mw));
        if (load.by_zone.names.size() > 1) text += ", " + counted(load.by_zone.names.size(), "zone");
        facts.emplace_back(load.name.empty() ? "Load" : "Load " + load.name, text);
    }
    if (!system.wind.empty()) facts.emplace_back("Wind", peak_and_energy(system.wind.total()));
    if (!system.solar.empty()) facts.emplace_back("Solar", peak_and_energy(system.solar.total()));
    if (!system.other_renewables.empty())
        facts.emplace_back("Other renewables", peak_and_energy(system.other_renewables.total()));
    if (!system.storage.empty()) {
        double energy_mwh = 0;
        for (const auto& store : system.storage) energy_mwh += store.energy_mwh;
        facts.emplace_back("Storage",
                           counted(system.storage.size(), "store") + ", " + amount(energy_mwh, "MWh"));
    }
    return facts;
}

}  // namespace meritsweep
