#include <fmt/format.h>

#include <algorithm>
#include <map>
#include <numeric>

#include "core/names.hpp"
#include "core/text.hpp"
#include "formats/euromod_folder.hpp"
#include "tabular/series/read_series.hpp"

namespace meritsweep {
namespace {

const std::map<std::string, PlantKind, std::less<>>& infeed_technologies() {
    static const std::map<std::string, PlantKind, std::less<>> technologies{{"WindOn", PlantKind::wind},
                                                                            {"WindOff", PlantKind::wind},
                                                                            {"Solar", PlantKind::solar},
                                                                            {"RoR", PlantKind::other},
                                                                            {"Other", PlantKind::other}};
    return technologies;
}

std::vector<std::string> infeed_kinds() {
    std::vector<std::string> kinds;
    for (const auto& [kind, technology] : infeed_technologies()) kinds.push_back(kind);
    return kinds;
}

/// The year's records of generation.csv, under EuroMod's own names of technologies.
std::vector<ObservedGeneration> read_yearly_generation(const EuromodFolder& folder,
                                                       const SystemReading& reading) {
    const InputTable table = folder.table("generation.csv");
    std::vector<ObservedGeneration> records;
    for (std::size_t row = 0; row < table.rows(); ++row) {
        const auto zone = reading.find_zone(table.text(row, table.require("country_sym")));
        const auto energy_gwh = table.optional_number(row, table.require("GWh"));
        if (!zone || !energy_gwh || table.number(row, table.require("year")) != folder.year) continue;
        records.push_back(
            {*zone, std::string(table.text(row, table.require("technology"))), 1000 * *energy_gwh});
    }
    return records;
}

std::vector<double>& country_column(Series& series, const std::string& name) {
    const std::size_t column = add_name(series.names, name);
    series.columns.resize(series.names.size(), std::vector<double>(series.timeline.hours));
    return series.columns[column];
}

double energy_of(const std::vector<double>& hourly) {
    return std::accumulate(hourly.begin(), hourly.end(), 0.0);
}

/// Applies the `top_up` and `scale_to_gwh` rules of one kind of infeed.
void match_totals(const Node& node, const EuromodFolder& folder, const SystemReading& reading,
                  Series& series) {
    const auto rule = [&](const char* key) {
        const Node* found = node.is_map() ? node.find(key) : nullptr;
        if (found != nullptr && folder.timeline.hours < 8760) {
            found->fail(fmt::format("{} matches yearly totals, but the load has only {} hours.", key,
                                    folder.timeline.hours));
        }
        return found;
    };
    if (const Node* totals = rule("scale_to_gwh")) {
        for (const Node& entry : totals->entries()) {
            reading.require_zone(entry.key, entry.where, "scale_to_gwh names");
            auto& hourly = country_column(series, entry.key);
            const double total_mwh = energy_of(hourly);
            if (total_mwh <= 0) entry.fail(fmt::format("{} has no {} output to scale.", entry.key, node.key));
            const double scale = 1000 * entry.number(at_least(0)) / total_mwh;
            for (double& mw : hourly) mw *= scale;
        }
    }
    if (const Node* top_up = rule("top_up"); top_up != nullptr && top_up->flag()) {
        for (const auto& record : reading.system.observed_generation) {
            if (record.technology != node.key) continue;
            auto& hourly = country_column(series, reading.system.zones[record.zone].name);
            const double missing_mw =
                std::max(0.0, record.energy_mwh - energy_of(hourly)) / static_cast<double>(hourly.size());
            for (double& mw : hourly) mw += missing_mw;
        }
    }
}

/// Adds one kind of infeed to `sum`, which has a column for each country with any.
void read_infeed(const Node& node, const EuromodFolder& folder, const SystemReading& reading, Series& sum) {
    Series series = reading.series(node, {.other_keys = {"top_up", "scale_to_gwh"}, .unit = "MW"});
    match_totals(node, folder, reading, series);
    sum.timeline = folder.timeline;
    for (std::size_t i = 0; i < series.names.size(); ++i) {
        if (!reading.find_zone(series.names[i]) || energy_of(series.columns[i]) == 0) continue;
        auto& hourly = country_column(sum, series.names[i]);
        std::ranges::transform(hourly, series.columns[i], hourly.begin(), std::plus());
    }
}

void read_transfer_capacities(const EuromodFolder& folder, SystemReading& reading) {
    const Node* loss = folder.node.find("link_loss");
    const InputTable table = folder.table(fmt::format("ntc_{}.csv", folder.year));
    for (std::size_t row = 0; row < table.rows(); ++row) {
        const auto from = reading.find_zone(table.text(row, table.require("from")));
        const auto to = reading.find_zone(table.text(row, table.require("to")));
        if (!from || !to) continue;
        if (*from == *to) table.fail(row, "the link goes from a country to itself.");
        reading.system.links.push_back(
            {.name = fmt::format("{}-{}", reading.system.zones[*from].name, reading.system.zones[*to].name),
             .from = *from,
             .to = *to,
             .loss = loss != nullptr ? loss->number(at_least(0).below(1)) : 0,
             .capacity_mw =
                 std::vector(folder.timeline.hours, table.number(row, table.require("ntc"), at_least(0)))});
    }
}

bool is_hydro(std::string_view technology) {
    return technology == "Dam" || technology.starts_with("PS");
}

/// The blocks with any capacity in the load's zones, but for infeed and those that `without` lists.
std::vector<EuromodBlock> chosen_blocks(const InputTable& table, const EuromodFolder& folder,
                                        const SystemReading& reading) {
    const Node* without = folder.node.find("without");
    const auto unwanted = without != nullptr ? without->texts() : std::vector<std::string>();
    std::vector<std::string> names;
    std::vector<std::string> countries;
    std::vector<EuromodBlock> blocks;
    for (std::size_t row = 0; row < table.rows(); ++row) {
        EuromodBlock block{.row = row,
                           .name = std::string(table.text(row, table.require("id"))),
                           .country = std::string(table.text(row, table.require("country_sym"))),
                           .technology = std::string(table.text(row, table.require("technology"))),
                           .capacity_mw = table.number(row, table.require("MW"), at_least(0))};
        names.push_back(block.name);
        if (std::ranges::count(countries, block.country) == 0) countries.push_back(block.country);
        if (block.capacity_mw > 0 && reading.find_zone(block.country) &&
            !infeed_technologies().contains(block.technology) &&
            std::ranges::count(unwanted, block.name) == 0) {
            blocks.push_back(std::move(block));
        }
    }
    for (const auto& name : unwanted) {
        if (std::ranges::count(names, name) == 0)
            without->fail(fmt::format("EuroMod has no block {}.{}", name, suggestion(name, names)));
    }
    for (const auto& zone : reading.system.zones) {
        if (find_name(countries, zone.name)) continue;
        folder.node.fail(fmt::format("the load is for {}, which is none of EuroMod's countries.{}", zone.name,
                                     suggestion(zone.name, countries)));
    }
    return blocks;
}

}  // namespace

void read_euromod(SystemReading& reading) {
    const Node* node = reading.root.find("euromod");
    if (node == nullptr) return;
    node->allow_keys({"path", "year", "infeed", "link_loss", "missing_initial_share", "without"});
    System& system = reading.system;
    if (!system.units.empty()) node->fail("euromod supplies the units, and so does another key. Keep one.");
    const EuromodFolder folder{*node, reading.inputs, system.loads.front().timeline,
                               static_cast<int>(node->at("year").whole(at_least(1900).up_to(2200)))};
    if (const int year = folder.timeline.local(folder.timeline.hours / 2).year;
        folder.timeline.start_utc_s && year != folder.year) {
        node->at("year").fail(fmt::format("year is {}, but the load is for {}.", folder.year, year));
    }

    const InputTable capacities = folder.table(fmt::format("capacities_block_{}.csv", folder.year));
    std::vector<EuromodBlock> thermal;
    std::vector<EuromodBlock> hydro;
    for (auto& block : chosen_blocks(capacities, folder, reading)) {
        (is_hydro(block.technology) ? hydro : thermal).push_back(std::move(block));
    }
    add_euromod_units(folder, capacities, thermal, reading);
    add_euromod_stores(folder, capacities, hydro, reading);
    read_transfer_capacities(folder, reading);

    system.observed_generation = read_yearly_generation(folder, reading);
    node->at("infeed").allow_keys(infeed_kinds());
    std::map<PlantKind, Series> sums;
    for (const Node& infeed : node->at("infeed").entries())
        read_infeed(infeed, folder, reading, sums[infeed_technologies().at(infeed.key)]);
    for (auto& [kind, sum] : sums) add_plants(std::move(sum), kind, system.plants);

    for (auto& record : system.observed_generation) {
        const auto infeed = infeed_technologies().find(record.technology);
        record.technology = infeed != infeed_technologies().end() ? names_of_kind(infeed->second).technology
                            : is_hydro(record.technology)         ? euromod_store_technology
                                                                  : lower_case(record.technology);
    }
    if (reading.root.find("observed_generation") == nullptr) system.observed_generation.clear();
}

}  // namespace meritsweep
