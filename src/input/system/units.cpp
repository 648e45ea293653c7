#include "input/system/sections.hpp"

namespace meritsweep {
namespace {

void read_units(SystemReading& reading) {
    if (!reading.system.units.empty() && reading.root.find("units") == nullptr) return;
    const InputTable& table =
        reading.units_table.emplace(read_table(reading.root.at("units"), reading.inputs));
    for (std::size_t row = 0; row < table.rows(); ++row) {
        Unit unit{.name = std::string(table.text(row, table.require("name"))), .row = row};
        unit.capacity_mw = table.number(row, table.require("capacity_mw"), at_least(0));
        unit.cost_per_mwh = table.number(row, table.require("cost_per_mwh"));
        unit.mttr_h = table.optional_number(row, table.find("mttr_h"), at_least(0)).value_or(0);
        const double mttf_h = table.optional_number(row, table.find("mttf_h"), at_least(0)).value_or(0);
        unit.outage_rate = table.optional_number(row, table.find("forced_outage_rate"), at_least(0).up_to(1))
                               .value_or(unit.mttr_h > 0 ? unit.mttr_h / (mttf_h + unit.mttr_h) : 0);
        unit.technology = table.text(row, table.find("technology"));
        unit.owner = table.text(row, table.find("owner"));
        unit.zone = table.text(row, table.find("zone"));
        unit.flexible = table.optional_flag(row, table.find("flexible")).value_or(true);
        unit.must_run_mw = table.optional_number(row, table.find("must_run_mw"), at_least(0)).value_or(0);
        const double count = table.optional_number(row, table.find("count"), at_least(0)).value_or(1);
        for (; static_cast<double>(unit.copy) < count; ++unit.copy) reading.system.units.push_back(unit);
    }
}

}  // namespace

SystemSection units_section() {
    return {{{"units", "The table of generating units."}}, read_units};
}

}  // namespace meritsweep
