#include "models/ownership.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <map>

namespace meritsweep {

ParameterSpec ownership_parameter(Stage stage) {
    return {.name = "ownership",
            .kind = ParameterKind::choice,
            .label = "Ownership",
            .choices = {"symmetric", "unit", "technology", "owner"},
            .default_value = "symmetric",
            .help =
                "Who owns the units: as many equal firms as firms says, or a firm for each unit, technology "
                "or owner.",
            .stage = stage};
}

void check_ownership(const System& system, const Parameters& parameters) {
    const std::string& ownership = parameters.text("ownership");
    if (ownership != "owner" && ownership != "technology") return;
    const auto stands_alone = [&](const Unit& unit) { return shared_firm(unit, ownership).empty(); };
    if (std::ranges::all_of(system.units, stands_alone)) {
        throw ParameterError("ownership",
                             fmt::format("ownership is {0}, but no unit has one. Add the column {0} to the "
                                         "units, or choose symmetric or unit.",
                                         ownership));
    }
}

std::string shared_firm(const Unit& unit, const std::string& ownership) {
    if (ownership == "symmetric") return "firm";
    if (ownership == "technology") return unit.technology;
    return ownership == "owner" ? unit.owner : "";
}

std::vector<std::size_t> firm_of_each(const std::vector<Unit>& units, const std::string& ownership) {
    std::map<std::string, std::size_t> shared;
    std::vector<std::size_t> firms;
    std::size_t count = 0;
    for (const auto& unit : units) {
        const std::string name = shared_firm(unit, ownership);
        firms.push_back(name.empty() ? count : shared.emplace(name, count).first->second);
        count = std::max(count, firms.back() + 1);
    }
    return firms;
}

}  // namespace meritsweep
