#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <chrono>
#include <map>

#include "core/text.hpp"
#include "formats/euromod_folder.hpp"

namespace meritsweep {
namespace {

/// A table's rows by the cells of some of its columns.
class Lookup {
public:
    Lookup(InputTable table, const std::vector<std::string>& key_columns) : table_(std::move(table)) {
        for (std::size_t row = 0; row < table_.rows(); ++row) {
            std::vector<std::string> key;
            key.reserve(key_columns.size());
            for (const auto& column : key_columns) key.emplace_back(table_.text(row, table_.require(column)));
            rows_.emplace(std::move(key), row);
        }
    }

    /// Nothing if there is no such row, or its cell is empty.
    std::optional<double> number(const std::vector<std::string>& key, const std::string& column) const {
        const auto found = rows_.find(key);
        if (found == rows_.end()) return std::nullopt;
        return table_.optional_number(found->second, table_.require(column), at_least(0));
    }

private:
    InputTable table_;
    std::map<std::vector<std::string>, std::size_t> rows_;
};

/// For each hour of the load, the hours since its local year began.
std::vector<std::size_t> hours_of_year(const Timeline& timeline) {
    std::vector<std::size_t> hours(timeline.hours);
    for (std::size_t t = 0; t < hours.size(); ++t) {
        const LocalHour local = timeline.local(t);
        const std::chrono::sys_days new_year = std::chrono::year(local.year) / 1 / 1;
        hours[t] = static_cast<std::size_t>((local.day_number - new_year.time_since_epoch().count()) * 24 +
                                            local.hour);
    }
    return hours;
}

/// A country's own monthly figures come before the technology's. Some exceed 1, and count as 1.
std::vector<double> availability_of(const EuromodBlock& block, const EuromodFolder& folder,
                                    const Lookup& by_country, const Lookup& by_technology) {
    constexpr std::array months{"jan", "feb", "mar", "apr", "may", "jun",
                                "jul", "aug", "sep", "oct", "nov", "dec"};
    std::vector<double> shares;
    shares.reserve(folder.timeline.hours);
    for (const HourRange hours : folder.timeline.months({0, folder.timeline.hours})) {
        const char* month = months.at(static_cast<std::size_t>(folder.timeline.local(hours.begin).month - 1));
        auto share = by_country.number({std::to_string(folder.year), block.country, block.technology}, month);
        if (!share) share = by_technology.number({block.technology}, month);
        if (!share)
            folder.node.fail(
                fmt::format("availabilities.csv has no figure for {} in {}.", block.technology, month));
        shares.resize(hours.end, std::min(1.0, share.value_or(0)));
    }
    return shares;
}

/// Each hour's share of the year's electricity from combined heat and power.
std::vector<double> heat_profile(const EuromodFolder& folder) {
    const InputTable table = folder.table("chp_profile.csv").with_empty_rows();
    if (table.rows() < 8760) throw InputError(table.header_location(), "the profile must have 8,760 hours.");
    const std::size_t column = table.require("chp_profile");
    std::vector<double> shares;
    for (const std::size_t hour : hours_of_year(folder.timeline)) {
        // A leap year's last day repeats the one before.
        shares.push_back(table.number(hour < table.rows() ? hour : hour - 24, column, at_least(0).up_to(1)));
    }
    return shares;
}

std::vector<double> hourly_inflow(const EuromodBlock& block, const Lookup& inflows,
                                  const std::vector<std::size_t>& hours) {
    if (block.technology == "PSClosed") return {};
    constexpr std::size_t week_h = 168;
    std::array<double, 53> weekly_mwh{};
    for (std::size_t week = 0; week < weekly_mwh.size(); ++week) {
        const auto inflow = inflows.number({block.country, fmt::format("w{}", week + 1)},
                                           block.technology == "Dam" ? "dam_inflow_MWh" : "pump_inflow_MWh");
        // Some countries' years have 52 weeks; the day left over belongs to the last of them.
        weekly_mwh[week] = inflow.value_or(week == 52 ? weekly_mwh[51] : 0);
    }
    if (std::ranges::max(weekly_mwh) == 0) return {};
    std::vector<double> hourly;
    hourly.reserve(hours.size());
    for (const std::size_t hour : hours) hourly.push_back(weekly_mwh.at(hour / week_h) / week_h);
    return hourly;
}

double initial_level_mwh(const EuromodBlock& block, double size_mwh, const EuromodFolder& folder,
                         const Lookup& levels, const Lookup& ratios) {
    const auto level = levels.number({block.country, std::to_string(folder.year), "w1"}, block.technology);
    if (level && *level <= size_mwh) return *level;
    const double ratio = ratios.number({block.country, "w1"}, block.technology).value_or(0);
    if (ratio > 0 && ratio <= 1) return ratio * size_mwh;
    const Node* share = folder.node.find("missing_initial_share");
    if (share == nullptr) {
        folder.node.fail(
            fmt::format("EuroMod's files give no first level for {}. Say how full such stores start, as in "
                        "missing_initial_share: 0.5.",
                        block.name));
    }
    return share->number(at_least(0).up_to(1)) * size_mwh;
}

}  // namespace

void add_euromod_units(const EuromodFolder& folder, const InputTable& capacities,
                       const std::vector<EuromodBlock>& blocks, SystemReading& reading) {
    const Lookup by_country(folder.table("avail_country.csv"), {"year", "country_sym", "technology"});
    const Lookup by_technology(folder.table("availabilities.csv"), {"technology"});
    const Lookup heat_demand(folder.table("chp_demand.csv"), {"country_sym"});
    const std::vector<double> profile = heat_profile(folder);
    const auto makes_heat = [&](const EuromodBlock& block) {
        return capacities.optional_flag(block.row, capacities.require("CHP")).value_or(false);
    };
    std::map<std::string, double> heat_capacity_mw;
    for (const auto& block : blocks)
        heat_capacity_mw[block.country] += makes_heat(block) ? block.capacity_mw : 0;

    for (const auto& block : blocks) {
        const auto cell = [&](const char* column, Range range) {
            return capacities.number(block.row, capacities.require(column), range);
        };
        const std::string fuel = lower_case(capacities.text(block.row, capacities.require("fuel")));
        auto& units = reading.system.units;
        Unit& unit = units.emplace_back(
            Unit{.name = block.name,
                 .row = units.size(),
                 .capacity_mw = block.capacity_mw,
                 .cost_per_mwh = cell("var_costs", {}),
                 .technology = reading.technology(lower_case(block.technology)),
                 .zone = reading.find_zone(block.country).value(),
                 .fuel = reading.fuel(fuel == "uran" ? "nuclear" : fuel),
                 .heat_rate = 1 / cell("efficiency", above(0).up_to(1)),
                 .availability = shared_series(availability_of(block, folder, by_country, by_technology))});
        unit.co2_t_per_mwh = cell("emission_factor", at_least(0)) * unit.heat_rate;
        if (!makes_heat(block)) continue;
        const double yearly_mwh =
            heat_demand.number({block.country}, std::to_string(folder.year)).value_or(0) * block.capacity_mw /
            heat_capacity_mw[block.country];
        std::vector<double> output_mw = profile;
        for (double& share : output_mw) share *= yearly_mwh;
        unit.must_run = shared_series(std::move(output_mw));
    }
}

void add_euromod_stores(const EuromodFolder& folder, const InputTable& capacities,
                        const std::vector<EuromodBlock>& blocks, SystemReading& reading) {
    const Lookup pumps(folder.table("capacities_pump.csv"), {"country_sym", "technology"});
    const Lookup sizes(folder.table("capacities_storage_hydro.csv"), {"country_sym", "technology"});
    const Lookup inflows(folder.table("inflows_weekly.csv"), {"country_sym", "week"});
    const Lookup levels(folder.table("initial_storage.csv"), {"country_sym", "year", "week"});
    const Lookup ratios(folder.table("initial_storage_ratios.csv"), {"country_sym", "week"});
    const auto hours = hours_of_year(folder.timeline);
    for (const auto& block : blocks) {
        Storage store{
            .name = block.name,
            .technology = reading.technology(euromod_store_technology),
            .zone = reading.find_zone(block.country).value(),
            .turbine_mw = block.capacity_mw,
            .pump_mw = pumps.number({block.country, block.technology}, "MW").value_or(0),
            .energy_mwh = sizes.number({block.country, block.technology}, "MWh").value_or(0),
            .efficiency = capacities.number(block.row, capacities.require("efficiency"), above(0).up_to(1)),
            .inflow_mwh = hourly_inflow(block, inflows, hours)};
        if (store.pump_mw == 0 && store.inflow_mwh.empty()) continue;
        if (store.energy_mwh > 0)
            store.initial_mwh = initial_level_mwh(block, store.energy_mwh, folder, levels, ratios);
        reading.system.storage.push_back(std::move(store));
    }
}

}  // namespace meritsweep
