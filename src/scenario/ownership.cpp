#include "scenario/ownership.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <unordered_map>

namespace meritsweep {

void check_ownership(const Scenario& scenario) {
    const Ownership ownership = scenario[ownership_parameter];
    if (ownership == Ownership::symmetric || ownership == Ownership::unit) return;
    const auto stands_alone = [&](const Unit& unit) { return shared_firm(unit, ownership).empty(); };
    if (std::ranges::all_of(scenario.system().units, stands_alone)) {
        throw ParameterError("ownership",
                             fmt::format("ownership is {0}, but no unit has one. Add the column {0} to the "
                                         "units, or choose symmetric or unit.",
                                         ownership_parameter.name_of(ownership)));
    }
}

std::string_view shared_firm(const Unit& unit, Ownership ownership) {
    if (ownership == Ownership::symmetric) return "firm";
    if (ownership == Ownership::technology) return unit.technology;
    return ownership == Ownership::owner ? unit.owner : std::string_view();
}

std::vector<std::size_t> firm_of_each(const std::vector<const Unit*>& units, Ownership ownership) {
    if (ownership == Ownership::symmetric) return std::vector<std::size_t>(units.size());
    std::unordered_map<std::string_view, std::size_t> shared;
    std::vector<std::size_t> firms;
    firms.reserve(units.size());
    std::size_t count = 0;
    for (const Unit* unit : units) {
        const std::string_view name = shared_firm(*unit, ownership);
        firms.push_back(name.empty() ? count : shared.try_emplace(name, count).first->second);
        count = std::max(count, firms.back() + 1);
    }
    return firms;
}

}  // namespace meritsweep
