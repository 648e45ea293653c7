#include <fmt/core.h>

#include <algorithm>
#include <set>

#include "core/text.hpp"
#include "formats/network_tables.hpp"
#include "formats/rts_gmlc_series.hpp"
#include "formats/sections.hpp"
#include "formats/unit_outages.hpp"
#include "formats/zones.hpp"

namespace meritsweep {
namespace {

using Kind = Network::Plant::Kind;

/// A row of gen.csv.
struct Generator {
    const InputTable& table;
    std::size_t row;

    std::string text(std::string_view column) const {
        return std::string(table.text(row, table.require(column)));
    }
    double number(std::string_view column) const {
        return table.number(row, table.require(column), at_least(0));
    }
    bool has(std::string_view column) const {
        const std::string_view cell = table.text(row, table.find(column));
        return !cell.empty() && cell != "NA";
    }
    double fuel_price() const { return number("Fuel Price $/MMBTU"); }
};

/// Heat rates are in BTU/kWh: the average at the minimum output, and then each segment's increment.
std::vector<CostPoint> cost_curve(const Generator& generator) {
    const auto cost_per_mwh = [&](const std::string& heat_rate) {
        return generator.number(heat_rate) / 1000 * generator.fuel_price() + generator.number("VOM");
    };
    const auto share = [](int point) { return fmt::format("Output_pct_{}", point); };
    const double min_mw = generator.number("PMin MW");
    const double max_mw = generator.number("PMax MW");
    const Location where = generator.table.where(generator.row);
    std::vector<CostPoint> points{{min_mw, min_mw * cost_per_mwh("HR_avg_0"), where}};
    for (int i = 1; min_mw != max_mw && (i == 1 || generator.has(share(i))); ++i) {
        const double output_mw = generator.has(share(i + 1)) ? generator.number(share(i)) * max_mw : max_mw;
        const double added =
            (output_mw - points.back().output_mw) * cost_per_mwh(fmt::format("HR_incr_{}", i));
        points.push_back({output_mw, points.back().cost_per_h + added, where});
    }
    return points;
}

/// A start is warm or cold once the unit has been off for that kind's "Start Time".
std::vector<StartCost> start_costs(const Generator& generator) {
    std::vector<StartCost> costs;
    for (const std::string_view kind : {"Cold", "Warm", "Hot"}) {
        const double cost =
            generator.number(fmt::format("Start Heat {} MBTU", kind)) * generator.fuel_price() +
            generator.number("Non Fuel Start Cost $");
        const int after_h =
            kind == "Hot" ? 0 : whole_hours(generator.number(fmt::format("Start Time {} Hr", kind)));
        if (costs.empty()) {
            costs.push_back({after_h, cost});
        } else if (after_h < costs.front().after_h) {
            costs.insert(costs.begin(), {after_h, std::min(cost, costs.front().cost)});
        }
    }
    return costs;
}

CommittableUnit committable_unit(const Generator& generator, std::size_t bus) {
    CommittableUnit unit{
        .name = generator.text("GEN UID"), .technology = generator.text("Category"), .bus = bus};
    set_cost_curve(unit, cost_curve(generator));
    unit.ramp_mw_per_h = 60 * generator.number("Ramp Rate MW/Min");
    unit.min_up_h = whole_hours(generator.number("Min Up Time Hr"));
    unit.min_down_h = whole_hours(generator.number("Min Down Time Hr"));
    unit.start_costs = start_costs(generator);
    unit.stop_cost = generator.number("Non Fuel Shutdown Cost $");
    unit.initial.on =
        unit.technology == "Coal" || unit.technology == "Nuclear" || generator.text("Unit Type") == "CC";
    set_usual_flexibility(unit);
    return unit;
}

std::set<std::string> types_left_out(const Node* without, const InputTable& generators) {
    if (without == nullptr || (without->is_list() && without->children.empty())) return {};
    std::set<std::string> types;
    for (std::size_t row = 0; row < generators.rows(); ++row)
        types.insert(Generator{generators, row}.text("Unit Type"));
    std::set<std::string> left_out;
    for (const auto& item : without->items()) left_out.insert(item.choice({types.begin(), types.end()}));
    return left_out;
}

/// For the zonal model, two areas are linked by the sum of the ratings of the lines between them.
ZonalMarket linked_areas(const System& system, const Network& network) {
    std::map<std::pair<std::size_t, std::size_t>, double> capacities_mw;
    for (const auto& line : network.lines) {
        const std::size_t from = network.buses[line.branch.from].zone;
        const std::size_t to = network.buses[line.branch.to].zone;
        if (from == to) continue;
        capacities_mw[{from, to}] += line.capacity_mw;
        capacities_mw[{to, from}] += line.capacity_mw;
    }
    ZonalMarket market = market_of_load_zones(system);
    for (const auto& [ends, capacity_mw] : capacities_mw) {
        market.links.push_back(
            {.name = fmt::format("{}-{}", market.zones[ends.first].name, market.zones[ends.second].name),
             .from = ends.first,
             .to = ends.second,
             .capacity_mw = std::vector<double>(system.loads.front().timeline.hours, capacity_mw)});
    }
    return market;
}

class RtsReading {
public:
    RtsReading(SystemReading& reading, const std::string& folder, const Location& where)
        : system_(reading.system),
          inputs_(reading.inputs),
          folder_(folder),
          where_(where),
          series_(folder, where, inputs_) {}

    void read(const Node* without) {
        read_buses();
        read_lines(table("branch.csv"), {"UID", "From Bus", "To Bus", "X", "Cont Rating"}, buses_, network_);
        const InputTable generators = table("gen.csv");
        const std::set<std::string> left_out = types_left_out(without, generators);
        NameIndex names("generator");
        for (std::size_t row = 0; row < generators.rows(); ++row) {
            const Generator generator{generators, row};
            const std::string name = names.add(generators, row, generators.require("GEN UID"));
            if (left_out.contains(generator.text("Unit Type"))) continue;
            add(generator, buses_.at(generator.text("Bus ID"), generators.where(row), name));
        }
        if (system_.units.empty())
            throw InputError(where_, "no thermal unit is left. Take a type out of without.");
        system_.zonal = std::make_shared<ZonalMarket>(linked_areas(system_, network_));
        system_.network = std::make_shared<Network>(std::move(network_));
    }

private:
    InputTable table(const std::string& name) { return read_table(folder_ + "/" + name, where_, inputs_); }

    void read_buses() {
        const InputTable buses = table("bus.csv");
        if (buses.rows() == 0) throw InputError(buses.header_location(), "there are no buses.");
        Load load;
        std::vector<Network::Uncertainty> uncertainty;
        for (std::size_t row = 0; row < buses.rows(); ++row) {
            const std::string area(buses.text(row, buses.require("Area")));
            const auto zone = static_cast<std::size_t>(std::ranges::find(areas_, area) - areas_.begin());
            if (zone == areas_.size()) {
                areas_.push_back(area);
                auto forecast = series_.read(area, "MW Load", area, buses.where(row));
                load.by_zone.columns.push_back(std::move(forecast.day_ahead_mw));
                network_.load_uncertainty.push_back(std::move(forecast.uncertainty));
            }
            network_.buses.push_back({buses_.add(buses, row, buses.require("Bus ID")), zone,
                                      buses.number(row, buses.require("MW Load"), at_least(0))});
        }
        share_out_load(areas_, buses.header_location(), network_);
        load.by_zone.names = areas_;
        load.timeline = load.by_zone.timeline = series_.timeline();
        load.mean_mw = load.by_zone.total();
        system_.loads.push_back(std::move(load));
    }

    void add(const Generator& generator, std::size_t bus) {
        const std::string type = generator.text("Unit Type");
        if (type == "WIND") {
            add_plant(generator, bus, Kind::wind, system_.wind);
        } else if (type == "PV" || type == "RTPV" || type == "CSP") {
            add_plant(generator, bus, Kind::solar, system_.solar);
        } else if (type == "HYDRO" || type == "ROR") {
            add_plant(generator, bus, Kind::other, system_.other_renewables);
        } else if (type == "STORAGE") {
            add_store(generator, bus);
        } else if (generator.number("PMax MW") > 0) {  // Synchronous condensers make no energy.
            add_unit(generator, bus);
        }
    }

    /// Models without a commitment see a unit at its average cost at full load.
    void add_unit(const Generator& generator, std::size_t bus) {
        const CommittableUnit& committable = network_.units.emplace_back(committable_unit(generator, bus));
        Unit unit{.name = committable.name, .row = system_.units.size(), .capacity_mw = committable.max_mw};
        unit.cost_per_mwh = committable.cost({.on = true}, true, committable.max_mw) / committable.max_mw;
        unit.technology = committable.technology;
        unit.zone = areas_[network_.buses[bus].zone];
        const InputTable& table = generator.table;
        set_outages(unit,
                    {table.number(generator.row, table.require("FOR"), at_least(0).up_to(1)),
                     generator.number("MTTF Hr"), generator.number("MTTR Hr")},
                    table.where(generator.row), inputs_);
        system_.units.push_back(std::move(unit));
    }

    void add_plant(const Generator& generator, std::size_t bus, Kind kind, Series& by_area) {
        const bool is_csp = generator.text("Unit Type") == "CSP";
        const Location where = generator.table.where(generator.row);
        Network::Plant plant{generator.text("GEN UID"), generator.text("Category"), kind, bus,
                             generator.number("PMax MW")};
        auto forecast =
            series_.read(is_csp ? std::string(head_storage(generator).text("Storage")) : plant.name,
                         is_csp ? "Natural_Inflow" : "PMax MW", plant.name, where);
        plant.forecast_mw = std::move(forecast.day_ahead_mw);
        if (is_csp) {
            for (double& output_mw : plant.forecast_mw) output_mw = std::min(output_mw, plant.capacity_mw);
            inputs_.warn(where,
                         fmt::format("{} is taken as a solar plant without its heat store. To leave it out, "
                                     "list CSP under without.",
                                     plant.name));
        } else {
            plant.uncertainty = std::move(forecast.uncertainty);
        }
        if (by_area.empty()) {
            by_area = {
                series_.timeline(), areas_, {areas_.size(), std::vector<double>(plant.forecast_mw.size())}};
        }
        auto& total_mw = by_area.columns[network_.buses[bus].zone];
        std::ranges::transform(total_mw, plant.forecast_mw, total_mw.begin(), std::plus<>());
        network_.plants.push_back(std::move(plant));
    }

    /// The generator's row of storage.csv.
    Generator head_storage(const Generator& generator) {
        if (!stores_) stores_ = table("storage.csv");
        for (std::size_t row = 0; row < stores_->rows(); ++row) {
            const Generator store{*stores_, row};
            if (store.text("GEN UID") == generator.text("GEN UID") && store.text("position") == "head")
                return store;
        }
        generator.table.fail(
            generator.row, fmt::format("storage.csv has no head storage for {}.", generator.text("GEN UID")));
    }

    void add_store(const Generator& generator, std::size_t bus) {
        const Generator head = head_storage(generator);
        const InputTable& table = generator.table;
        const double energy_mwh = 1000 * head.number("Max Volume GWh");
        system_.storage.push_back(
            {.name = generator.text("GEN UID"),
             .zone = areas_[network_.buses[bus].zone],
             .turbine_mw = generator.number("PMax MW"),
             .pump_mw = generator.number("Pump Load MW"),
             .energy_mwh = energy_mwh,
             .efficiency = table.number(generator.row, table.require("Storage Roundtrip Efficiency"),
                                        above(0).up_to(100)) /
                           100,
             .initial_mwh = std::min(energy_mwh, 1000 * head.number("Initial Volume GWh")),
             .where = table.where(generator.row)});
    }

    System& system_;
    Inputs& inputs_;
    std::string folder_;
    Location where_;
    RtsSeries series_;
    Network network_;
    NameIndex buses_{"bus"};
    std::vector<std::string> areas_;
    std::optional<InputTable> stores_;
};

void read_rts_gmlc(SystemReading& reading) {
    const Node* node = reading.root.find("rts_gmlc");
    if (node == nullptr) return;
    for (const char* key : {"units", "load", "loads", "renewables", "euromod"}) {
        if (const Node* other = reading.root.find(key)) {
            other->fail(fmt::format("{} is given beside rts_gmlc, which has its own. Leave one out.", key));
        }
    }
    if (node->is_map()) node->allow_keys({"path", "without"});
    const Node& path = node->is_map() ? node->at("path") : *node;
    const std::string folder = reading.inputs.resolve(path.text(), path.where);
    if (reading.inputs.list(folder + "/RTS_Data/SourceData").empty()) {
        path.fail(
            fmt::format("{} holds no RTS_Data/SourceData. Give the folder of a copy of "
                        "https://github.com/GridMod/RTS-GMLC.",
                        folder));
    }
    RtsReading(reading, folder + "/RTS_Data/SourceData", path.where)
        .read(node->is_map() ? node->find("without") : nullptr);
}

}  // namespace

SystemSection rts_gmlc_section() {
    return {
        {{"rts_gmlc",
          "In place of units and load: the path of a folder that holds RTS_Data/ as published, and the unit "
          "types to do without."}},
        read_rts_gmlc};
}

}  // namespace meritsweep
