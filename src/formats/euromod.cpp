#include <fmt/core.h>

#include <algorithm>
#include <map>
#include <numeric>

#include "core/text.hpp"
#include "formats/euromod_folder.hpp"
#include "formats/zones.hpp"
#include "tabular/series/read_series.hpp"

namespace meritsweep {
namespace {

/// EuroMod's kinds of infeed, and the technology that each is reported under.
const std::map<std::string, std::string, std::less<>>& infeed_technologies() {
    static const std::map<std::string, std::string, std::less<>> technologies{
        {"WindOn", wind_technology},
        {"WindOff", wind_technology},
        {"Solar", solar_technology},
        {"RoR", other_renewables_technology},
        {"Other", other_renewables_technology}};
    return technologies;
}

std::vector<std::string> infeed_kinds() {
    std::vector<std::string> kinds;
    for (const auto& [kind, technology] : infeed_technologies()) kinds.push_back(kind);
    return kinds;
}

/// The year's records of generation.csv, under EuroMod's own names of technologies.
std::vector<ZonalMarket::Generation> read_yearly_generation(const EuromodFolder& folder,
                                                            const ZonalMarket& market) {
    const InputTable table = folder.table("generation.csv");
    std::vector<ZonalMarket::Generation> records;
    for (std::size_t row = 0; row < table.rows(); ++row) {
        const auto zone = find_zone(market, table.text(row, table.require("country_sym")));
        const auto energy_gwh = table.optional_number(row, table.require("GWh"));
        if (!zone || !energy_gwh || table.number(row, table.require("year")) != folder.year) continue;
        records.push_back(
            {*zone, std::string(table.text(row, table.require("technology"))), 1000 * *energy_gwh});
    }
    return records;
}

std::vector<double>& country_column(Series& series, const std::string& name) {
    if (series.find(name) == nullptr) {
        series.names.push_back(name);
        series.columns.emplace_back(series.timeline.hours);
    }
    return series
        .columns[static_cast<std::size_t>(std::ranges::find(series.names, name) - series.names.begin())];
}

double energy_of(const std::vector<double>& hourly) {
    return std::accumulate(hourly.begin(), hourly.end(), 0.0);
}

/// Applies the `top_up` and `scale_to_gwh` rules of one kind of infeed.
void match_totals(const Node& node, const EuromodFolder& folder, const ZonalMarket& market,
                  const std::vector<ZonalMarket::Generation>& published, Series& series) {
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
            require_zone(market, entry.key, entry.where, "scale_to_gwh names");
            auto& hourly = country_column(series, entry.key);
            const double total_mwh = energy_of(hourly);
            if (total_mwh <= 0) entry.fail(fmt::format("{} has no {} output to scale.", entry.key, node.key));
            const double scale = 1000 * entry.number(at_least(0)) / total_mwh;
            for (double& mw : hourly) mw *= scale;
        }
    }
    if (const Node* top_up = rule("top_up"); top_up != nullptr && top_up->flag()) {
        for (const auto& record : published) {
            if (record.technology != node.key) continue;
            auto& hourly = country_column(series, market.zones[record.zone].name);
            const double missing_mw =
                std::max(0.0, record.energy_mwh - energy_of(hourly)) / static_cast<double>(hourly.size());
            for (double& mw : hourly) mw += missing_mw;
        }
    }
}

void read_infeed(const Node& node, const EuromodFolder& folder, const ZonalMarket& market,
                 const std::vector<ZonalMarket::Generation>& published, System& system) {
    Series series = read_series(node, folder.inputs,
                                {.align_to = &folder.timeline, .other_keys = {"top_up", "scale_to_gwh"}});
    match_totals(node, folder, market, published, series);
    const std::string& technology = infeed_technologies().at(node.key);
    Series& sum = technology == wind_technology    ? system.wind
                  : technology == solar_technology ? system.solar
                                                   : system.other_renewables;
    sum.timeline = folder.timeline;
    for (std::size_t i = 0; i < series.names.size(); ++i) {
        if (!find_zone(market, series.names[i]) || energy_of(series.columns[i]) == 0) continue;
        auto& hourly = country_column(sum, series.names[i]);
        std::ranges::transform(hourly, series.columns[i], hourly.begin(), std::plus());
    }
}

void read_transfer_capacities(const EuromodFolder& folder, ZonalMarket& market) {
    const Node* loss = folder.node.find("link_loss");
    const InputTable table = folder.table(fmt::format("ntc_{}.csv", folder.year));
    for (std::size_t row = 0; row < table.rows(); ++row) {
        const auto from = find_zone(market, table.text(row, table.require("from")));
        const auto to = find_zone(market, table.text(row, table.require("to")));
        if (!from || !to) continue;
        if (*from == *to) table.fail(row, "the link goes from a country to itself.");
        market.links.push_back(
            {.name = fmt::format("{}-{}", market.zones[*from].name, market.zones[*to].name),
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
                                        const ZonalMarket& market) {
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
        if (block.capacity_mw > 0 && find_zone(market, block.country) &&
            !infeed_technologies().contains(block.technology) &&
            std::ranges::count(unwanted, block.name) == 0) {
            blocks.push_back(std::move(block));
        }
    }
    for (const auto& name : unwanted) {
        if (std::ranges::count(names, name) == 0)
            without->fail(fmt::format("EuroMod has no block {}.{}", name, suggestion(name, names)));
    }
    for (const auto& zone : market.zones) {
        if (std::ranges::count(countries, zone.name) > 0) continue;
        folder.node.fail(fmt::format("the load is for {}, which is none of EuroMod's countries.{}", zone.name,
                                     suggestion(zone.name, countries)));
    }
    return blocks;
}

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
    ZonalMarket market = market_of_load_zones(system);

    const InputTable capacities = folder.table(fmt::format("capacities_block_{}.csv", folder.year));
    std::vector<EuromodBlock> thermal;
    std::vector<EuromodBlock> hydro;
    for (auto& block : chosen_blocks(capacities, folder, market)) {
        (is_hydro(block.technology) ? hydro : thermal).push_back(std::move(block));
    }
    add_euromod_units(folder, capacities, thermal, system, market);
    add_euromod_stores(folder, capacities, hydro, system, market);
    read_transfer_capacities(folder, market);

    market.observed_generation = read_yearly_generation(folder, market);
    node->at("infeed").allow_keys(infeed_kinds());
    for (const Node& infeed : node->at("infeed").entries())
        read_infeed(infeed, folder, market, market.observed_generation, system);
    for (auto& record : market.observed_generation) {
        const auto infeed = infeed_technologies().find(record.technology);
        record.technology = infeed != infeed_technologies().end() ? infeed->second
                            : is_hydro(record.technology)         ? euromod_store_technology
                                                                  : lower_case(record.technology);
    }
    system.zonal = std::make_shared<const ZonalMarket>(std::move(market));
}

}  // namespace

SystemSection euromod_section() {
    return {{{"euromod",
              "In place of units: the path of EuroMod's input folder, the year, and the infeed series."}},
            read_euromod};
}

}  // namespace meritsweep
