#pragma once

#include <cstddef>
#include <string>
#include <vector>

#include "formats/sections.hpp"

namespace meritsweep {

/// The `input/` folder of EuroMod (Mendes, Staffell and Green), read for one year and the load's hours.
struct EuromodFolder {
    const Node& node;
    Inputs& inputs;
    const Timeline& timeline;
    int year = 0;

    InputTable table(const std::string& name) const {
        const Node& path = node.at("path");
        return read_table(inputs.resolve(path.text() + "/" + name, path.where), path.where, inputs);
    }
};

/// A row of capacities_block_YEAR.csv: all of one technology in one country.
struct EuromodBlock {
    std::size_t row = 0;
    std::string name;
    std::string country;
    std::string technology;
    double capacity_mw = 0;
};

/// Dams and pumped storage go together, because the published totals draw the line between them elsewhere.
inline constexpr const char* euromod_store_technology = "hydro";

void add_euromod_units(const EuromodFolder& folder, const InputTable& capacities,
                       const std::vector<EuromodBlock>& blocks, SystemReading& reading);

void add_euromod_stores(const EuromodFolder& folder, const InputTable& capacities,
                        const std::vector<EuromodBlock>& blocks, SystemReading& reading);

}  // namespace meritsweep
