#pragma once

#include <optional>
#include <string>
#include <vector>

#include "system/system.hpp"
#include "tabular/inputs.hpp"
#include "tabular/table/input_table.hpp"
#include "tabular/yaml/node.hpp"

namespace meritsweep {

/// A system while its file is being read.
struct SystemReading {
    const Node& root;
    Inputs& inputs;
    System system;
    std::optional<InputTable> units_table;  ///< So that later sections can read columns of their own.
};

struct SystemKey {
    std::string name;
    std::string help;
};

/// Some top-level keys of a system file, and the function that reads those of them that are there.
struct SystemSection {
    std::vector<SystemKey> keys;
    void (*read)(SystemReading&);
};

// In the order in which they are read. A published data set fills units and loads itself.
SystemSection rts_gmlc_section();
SystemSection loads_section();
SystemSection euromod_section();
SystemSection units_section();
SystemSection prices_section();
SystemSection storage_section();
SystemSection weather_years_section();
SystemSection zonal_section();
SystemSection network_section();

}  // namespace meritsweep
