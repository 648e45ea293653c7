#include "formats/read_system.hpp"

#include <filesystem>

namespace meritsweep {
namespace {

void read_basics(SystemReading& reading) {
    System& system = reading.system;
    system.where = {reading.root.where.file, 0};
    const Node* name = reading.root.find("name");
    system.name = name != nullptr ? name->text() : std::filesystem::path(system.where.file).stem().string();
    if (const Node* currency = reading.root.find("currency")) system.currency = currency->text();
    if (const Node* backstop = reading.root.find("backstop")) {
        backstop->allow_keys({"price", "capacity_mw"});
        system.backstop.price = backstop->at("price").number(at_least(0));
        if (const Node* capacity = backstop->find("capacity_mw")) {
            system.backstop.capacity_mw = capacity->number(at_least(0));
        }
    }
}

std::vector<SystemSection> sections() {
    const SystemSection basics{
        {{"name", "The system's name, for reports."},
         {"currency", "The sign of the currency that costs are in, for axes. Default: $."},
         {"backstop", "price (default 10,000) and capacity_mw of what serves load that the units cannot."}},
        read_basics};
    return {basics,          rts_gmlc_section(), loads_section(),   euromod_section(),
            units_section(), prices_section(),   storage_section(), weather_years_section(),
            zonal_section(), network_section()};
}

}  // namespace

std::vector<SystemKey> system_keys() {
    std::vector<SystemKey> keys;
    for (const auto& section : sections()) keys.insert(keys.end(), section.keys.begin(), section.keys.end());
    return keys;
}

System read_system(const Node& root, Inputs& inputs) {
    std::vector<std::string> names;
    for (const auto& key : system_keys()) names.push_back(key.name);
    root.allow_keys(names);
    SystemReading reading{root, inputs};
    for (const auto& section : sections()) section.read(reading);
    if (reading.units_table) reading.units_table->warn_of_misspelt_columns(inputs);
    return std::move(reading.system);
}

}  // namespace meritsweep
