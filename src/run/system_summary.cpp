#include "run/system_summary.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <map>
#include <numeric>
#include <set>

#include "calendar/time_text.hpp"
#include "core/names.hpp"
#include "core/text.hpp"
#include "numerics/statistics.hpp"
#include "scenario/merit_order.hpp"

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

/// The first few, and how many more there are.
std::string first_of(std::vector<std::string> items) {
    constexpr std::size_t most_listed = 40;
    if (items.size() <= most_listed) return join(items, ", ");
    return fmt::format("{}, and {} more", join({items.begin(), items.begin() + most_listed}, ", "),
                       with_commas(items.size() - most_listed));
}

/// "Alder 60%, Birch 40%": of the capacity, the largest first.
std::string shares_by(const std::vector<Unit>& units, std::string Unit::*member) {
    std::map<std::string, double> by_name;
    for (const Unit& unit : units) by_name[unit.*member] += unit.capacity_mw;
    std::vector<std::pair<std::string, double>> ranked(by_name.begin(), by_name.end());
    std::ranges::stable_sort(ranked, std::greater(),
                             [](const auto& entry) { return entry.first.empty() ? -1 : entry.second; });
    const double total_mw = total_capacity_mw(units);
    std::vector<std::string> items;
    items.reserve(ranked.size());
    for (const auto& [name, mw] : ranked)
        items.push_back(
            fmt::format("{} {:.3g}%", name.empty() ? "none" : name, total_mw > 0 ? 100 * mw / total_mw : 0));
    return first_of(items);
}

RunningMoments costs_of(const System& system) {
    RunningMoments costs;
    for (const Period& period : alike_hours(system.units, {0, system.timeline().hours})) {
        for (const Unit& unit : system.units) costs.add(unit.cost_at(period.front()));
    }
    return costs;
}

std::string outage_rates_text(const std::vector<Unit>& units) {
    std::set<SharedSeries> seen;
    RunningMoments rates;
    std::size_t count = 0;
    for (const Unit& unit : units) {
        if (!unit.outage_rates) continue;
        ++count;
        if (!seen.insert(unit.outage_rates).second) continue;
        for (const double rate : *unit.outage_rates) rates.add(rate);
    }
    if (count == 0) return "";
    const bool has_curves =
        std::ranges::any_of(units, [](const Unit& unit) { return unit.outage_curve != nullptr; });
    return fmt::format("by {} for {}, {:.3g} to {:.3g}", has_curves ? "temperature" : "hour",
                       counted(count, "unit"), rates.least, rates.most);
}

std::string failing_text(std::size_t count) {
    return count == 0 ? "" : fmt::format(", {} of which can fail", with_commas(count));
}

/// Lines are worth naming where they fail.
std::string links_text(const std::vector<Link>& links) {
    std::map<std::string, bool> fails;
    for (const Link& link : links) fails[link.line] = link.failures.rate > 0;
    const auto failing =
        static_cast<std::size_t>(std::ranges::count_if(fails, [](const auto& line) { return line.second; }));
    return counted(links.size(), "link") +
           (failing == 0 ? "" : " on " + counted(fails.size(), "line") + failing_text(failing));
}

}  // namespace

std::vector<Fact> system_facts(const System& system) {
    std::vector<Fact> facts{{"Units", with_commas(system.units.size())},
                            {"Capacity", amount(total_capacity_mw(system.units), "MW")}};
    if (!system.units.empty()) {
        const RunningMoments costs = costs_of(system);
        facts.emplace_back("Costs", fmt::format("{:.5g} to {:.5g} {}/MWh; backstop {:.6g}", costs.least,
                                                costs.most, system.currency, system.backstop.price));
    }
    if (const std::string rates = outage_rates_text(system.units); !rates.empty())
        facts.emplace_back("Outage rates", rates);
    facts.emplace_back("Period", period_text(system.loads.front().timeline));
    for (const auto& load : system.loads) {
        std::string text =
            fmt::format("{}, {}", load.sd_mw.empty() ? "series" : "profile", peak_and_energy(load.mean_mw));
        if (load.by_zone.names.size() > 1) text += ", " + counted(load.by_zone.names.size(), "zone");
        facts.emplace_back(load.name.empty() ? "Load" : "Load " + load.name, text);
    }
    for (const auto& [kind, label] : {std::pair{PlantKind::wind, "Wind"},
                                      {PlantKind::solar, "Solar"},
                                      {PlantKind::other, "Other renewables"}}) {
        if (const auto output_mw = total_output_mw(system.plants, kind); !output_mw.empty())
            facts.emplace_back(label, peak_and_energy(output_mw));
    }
    if (!system.weather_years.empty())
        facts.emplace_back("Weather years", first_of(names_of(system.weather_years)));
    if (!system.storage.empty()) {
        double energy_mwh = 0;
        for (const auto& store : system.storage) energy_mwh += store.energy_mwh;
        const auto failing = static_cast<std::size_t>(std::ranges::count_if(
            system.storage, [](const Storage& store) { return store.failures.rate > 0; }));
        facts.emplace_back("Storage", counted(system.storage.size(), "store") + failing_text(failing) + ", " +
                                          amount(energy_mwh, "MWh"));
    }
    std::vector<std::string> zones;
    zones.reserve(system.zones.size());
    for (const Zone& zone : system.zones)
        zones.push_back((zone.name.empty() ? "none" : zone.name) + (zone.has_load() ? "" : " (no load)"));
    facts.emplace_back("Zones",
                       first_of(zones) + (system.links.empty() ? "" : "; " + links_text(system.links)));
    if (!system.buses.empty())
        facts.emplace_back("Buses",
                           with_commas(system.buses.size()) + "; " + counted(system.lines.size(), "line"));
    if (!names_among(system.units, &Unit::owner).empty())
        facts.emplace_back("Owners", shares_by(system.units, &Unit::owner));
    if (!names_among(system.units, &Unit::technology).empty())
        facts.emplace_back("Technologies", shares_by(system.units, &Unit::technology));
    if (!system.fuels.empty()) facts.emplace_back("Fuels", first_of(names_of(system.fuels)));
    return facts;
}

}  // namespace meritsweep
