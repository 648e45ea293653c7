#include <fmt/format.h>

#include <algorithm>
#include <set>

#include "core/names.hpp"
#include "core/text.hpp"
#include "formats/network_tables.hpp"
#include "formats/rts_gmlc_series.hpp"
#include "formats/sections.hpp"
#include "formats/unit_outages.hpp"

namespace meritsweep {
namespace {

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
    std::vector<CostPoint> points{
        {min_mw, min_mw * cost_per_mwh("HR_avg_0"), where, min_mw * generator.number("HR_avg_0") / 1000}};
    for (int i = 1; min_mw != max_mw && (i == 1 || generator.has(share(i))); ++i) {
        const double output_mw = generator.has(share(i + 1)) ? generator.number(share(i)) * max_mw : max_mw;
        const double width_mw = output_mw - points.back().output_mw;
        const std::string heat_rate = fmt::format("HR_incr_{}", i);
        points.push_back({output_mw, points.back().cost_per_h + width_mw * cost_per_mwh(heat_rate), where,
                          points.back().fuel_per_h + width_mw * generator.number(heat_rate) / 1000});
    }
    return points;
}

/// A start is warm or cold once the unit has been off for that kind's "Start Time".
std::vector<StartCost> start_costs(const Generator& generator) {
    std::vector<StartCost> costs;
    for (const std::string_view kind : {"Cold", "Warm", "Hot"}) {
        const double fuel = generator.number(fmt::format("Start Heat {} MBTU", kind));
        const double cost = fuel * generator.fuel_price() + generator.number("Non Fuel Start Cost $");
        const int after_h =
            kind == "Hot" ? 0 : whole_hours(generator.number(fmt::format("Start Time {} Hr", kind)));
        if (costs.empty()) {
            costs.push_back({after_h, cost, fuel});
        } else if (after_h < costs.front().after_h) {
            costs.insert(costs.begin(),
                         {after_h, std::min(cost, costs.front().cost), std::min(fuel, costs.front().fuel)});
        }
    }
    return costs;
}

Operation operation_of(const Generator& generator) {
    Operation unit{.fuel_price = generator.fuel_price()};
    set_cost_curve(unit, generator.text("GEN UID"), cost_curve(generator));
    unit.ramp_mw_per_h = 60 * generator.number("Ramp Rate MW/Min");
    unit.min_up_h = whole_hours(generator.number("Min Up Time Hr"));
    unit.min_down_h = whole_hours(generator.number("Min Down Time Hr"));
    unit.start_costs = start_costs(generator);
    unit.stop_cost = generator.number("Non Fuel Shutdown Cost $");
    unit.initial.on = generator.text("Category") == "Coal" || generator.text("Category") == "Nuclear" ||
                      generator.text("Unit Type") == "CC";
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

class RtsReading {
public:
    RtsReading(SystemReading& reading, const std::string& folder, const Location& where)
        : reading_(reading),
          system_(reading.system),
          inputs_(reading.inputs),
          folder_(folder),
          where_(where),
          series_(folder, where, inputs_) {}

    void read(const Node* without) {
        read_buses();
        LineColumns columns;
        columns.name.name = "UID";
        columns.from.name = "From Bus";
        columns.to.name = "To Bus";
        columns.reactance.name = "X";
        columns.capacity_mw.name = "Cont Rating";
        read_lines(table("branch.csv"), columns, system_);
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
        system_.operation_keys = {"the commitment data of rts_gmlc"};
        link_zones_along_lines(system_);
    }

private:
    InputTable table(const std::string& name) { return read_table(folder_ + "/" + name, where_, inputs_); }

    void read_buses() {
        const InputTable buses = table("bus.csv");
        if (buses.rows() == 0) throw InputError(buses.header_location(), "there are no buses.");
        Load load;
        system_.zones.clear();
        for (std::size_t row = 0; row < buses.rows(); ++row) {
            const std::string area(buses.text(row, buses.require("Area")));
            const auto zone = static_cast<std::size_t>(std::ranges::find(areas_, area) - areas_.begin());
            if (zone == areas_.size()) {
                areas_.push_back(area);
                auto forecast = series_.read(area, "MW Load", area, buses.where(row));
                load.by_zone.columns.push_back(std::move(forecast.day_ahead_mw));
                system_.zones.push_back({.name = area, .load_uncertainty = std::move(forecast.uncertainty)});
            }
            system_.buses.push_back({buses_.add(buses, row, buses.require("Bus ID")), zone,
                                     buses.number(row, buses.require("MW Load"), at_least(0))});
        }

        load.by_zone.names = areas_;
        load.timeline = load.by_zone.timeline = series_.timeline();
        load.mean_mw = load.by_zone.total();
        system_.loads.push_back(std::move(load));
        share_out_load(buses.header_location(), system_);
    }

    void add(const Generator& generator, std::size_t bus) {
        const std::string type = generator.text("Unit Type");
        if (type == "WIND") {
            add_plant(generator, bus, PlantKind::wind);
        } else if (type == "PV" || type == "RTPV" || type == "CSP") {
            add_plant(generator, bus, PlantKind::solar);
        } else if (type == "HYDRO" || type == "ROR") {
            add_plant(generator, bus, PlantKind::other);
        } else if (type == "STORAGE") {
            add_store(generator, bus);
        } else if (generator.number("PMax MW") > 0) {  // Synchronous condensers make no energy.
            add_unit(generator, bus);
        }
    }

    /// Models without a commitment see a unit at its average cost at full load.
    void add_unit(const Generator& generator, std::size_t bus) {
        const Operation operation = operation_of(generator);
        Unit unit{.name = generator.text("GEN UID"),
                  .row = system_.units.size(),
                  .capacity_mw = operation.max_mw,
                  .cost_per_mwh = operation.cost({.on = true}, true, operation.max_mw) / operation.max_mw,
                  .technology = reading_.technology(generator.text("Category")),
                  .zone = system_.buses[bus].zone,
                  .bus = bus,
                  .operation = std::make_shared<const Operation>(operation)};
        add_fuel(generator, unit);
        const InputTable& table = generator.table;
        set_outages(unit,
                    {table.number(generator.row, table.require("FOR"), at_least(0).up_to(1)),
                     generator.number("MTTF Hr"), generator.number("MTTR Hr")},
                    table.where(generator.row), inputs_);
        system_.units.push_back(std::move(unit));
    }

    /// A unit whose fuel costs what it does for the first to burn it follows that fuel's price.
    void add_fuel(const Generator& generator, Unit& unit) {
        double fuel_per_h = unit.operation->fuel_at_min_per_h;
        for (const auto& segment : unit.operation->segments)
            fuel_per_h += segment.width_mw * segment.heat_rate;
        const double heat_rate = fuel_per_h / unit.capacity_mw;
        constexpr double tonnes_per_pound = 0.45359237e-3;
        if (const char* column = "Emissions CO2 Lbs/MMBTU"; generator.has(column))
            unit.co2_t_per_mwh = heat_rate * generator.number(column) * tonnes_per_pound;
        if (!generator.has("Fuel")) return;
        const std::string name = reading_.fuel(generator.text("Fuel"));
        auto fuel = std::ranges::find(system_.fuels, name, &Fuel::name);
        if (fuel == system_.fuels.end())
            fuel = system_.fuels.insert(
                fuel, {name, shared_series(std::vector(system_.timeline().hours, generator.fuel_price()))});
        if (fuel->price->front() != generator.fuel_price()) {
            inputs_.warn(
                generator.table.where(generator.row),
                fmt::format(
                    "{} has its own price of {}, and keeps it whatever fuel_prices and the parameters say.",
                    unit.name, name));
            return;
        }
        unit.fuel = name;
        unit.heat_rate = heat_rate;
        unit.cost_per_mwh -= heat_rate * generator.fuel_price();
    }

    void add_plant(const Generator& generator, std::size_t bus, PlantKind kind) {
        const bool is_csp = generator.text("Unit Type") == "CSP";
        const Location where = generator.table.where(generator.row);
        const std::size_t zone = system_.buses[bus].zone;
        Plant plant{generator.text("GEN UID"),  areas_[zone], generator.text("Category"), kind, zone, bus,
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

        system_.plants.push_back(std::move(plant));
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
             .zone = system_.buses[bus].zone,
             .turbine_mw = generator.number("PMax MW"),
             .pump_mw = generator.number("Pump Load MW"),
             .energy_mwh = energy_mwh,
             .efficiency = table.number(generator.row, table.require("Storage Roundtrip Efficiency"),
                                        above(0).up_to(100)) /
                           100,
             .initial_mwh = std::min(energy_mwh, 1000 * head.number("Initial Volume GWh")),
             .bus = bus});
    }

    SystemReading& reading_;
    System& system_;
    Inputs& inputs_;
    std::string folder_;
    Location where_;
    RtsSeries series_;

    NameIndex buses_{"bus"};
    std::vector<std::string> areas_;
    std::optional<InputTable> stores_;
};

}  // namespace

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

}  // namespace meritsweep
