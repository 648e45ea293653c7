#include "input/series/read_series.hpp"
#include "input/system/sections.hpp"

namespace meritsweep {
namespace {

Load read_load(const Node& node, Inputs& inputs) {
    node.allow_keys({"profile", "series", "correlation", "scale"});
    const double scale = node.find("scale") != nullptr ? node.at("scale").number(at_least(0)) : 1;
    Load load;
    if (const Node* series = node.find("series")) {
        load.by_zone = read_series(*series, inputs, {.usual_column = "load_mw"});
        for (auto& column : load.by_zone.columns) {
            for (double& value : column) value *= scale;
        }
        load.timeline = load.by_zone.timeline;
        load.mean_mw = load.by_zone.total();
        return load;
    }
    const InputTable table = read_table(node.at("profile"), inputs);
    load.timeline.hours = table.rows();
    for (std::size_t row = 0; row < table.rows(); ++row) {
        load.mean_mw.push_back(scale * table.number(row, table.require("mean_mw")));
        load.sd_mw.push_back(scale * table.number(row, table.require("sd_mw"), at_least(0)));
    }
    if (const Node* correlation = node.find("correlation")) {
        if (!correlation->text().ends_with(".csv")) {
            load.correlation.per_hour = correlation->number(at_least(-1).up_to(1));
            return load;
        }
        const InputTable matrix = read_table(*correlation, inputs);
        for (std::size_t row = 0; row < matrix.rows(); ++row) {
            auto& values = load.correlation.matrix.emplace_back();
            for (std::size_t i = 1; i < matrix.headers().size(); ++i) values.push_back(matrix.number(row, i));
        }
    }
    return load;
}

void read_loads(SystemReading& reading) {
    System& system = reading.system;
    if (const Node* loads = reading.root.find("loads")) {
        for (const auto& entry : loads->entries()) {
            system.loads.push_back(read_load(entry, reading.inputs));
            system.loads.back().name = entry.key;
        }
    } else if (system.loads.empty()) {
        system.loads.push_back(read_load(reading.root.at("load"), reading.inputs));
    }
    const Node* renewables = reading.root.find("renewables");
    if (renewables == nullptr) return;
    renewables->allow_keys({"wind", "solar", "other"});
    for (const auto& entry : renewables->entries()) {
        Series& series = entry.key == "wind"    ? system.wind
                         : entry.key == "solar" ? system.solar
                                                : system.other_renewables;
        series = read_series(entry, reading.inputs,
                             {.usual_column = entry.key + "_mw", .align_to = &system.loads.front().timeline});
    }
}

}  // namespace

SystemSection loads_section() {
    return {{{"load", "The load: a profile or a series."},
             {"loads", "Several loads by name, chosen with load_case."},
             {"renewables", "wind, solar and other: series in MW, taken off the load."}},
            read_loads};
}

}  // namespace meritsweep
