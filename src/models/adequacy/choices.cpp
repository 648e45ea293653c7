#include "models/adequacy/choices.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "core/names.hpp"
#include "models/adequacy/resources.hpp"
#include "models/adequacy/spec.hpp"
#include "scenario/scales.hpp"
#include "scenario/zone_view.hpp"

namespace meritsweep::adequacy {
namespace {

void check_method_across_zones(const Scenario& scenario) {
    const auto refuse = [&](const std::string& cause, const char* other_way) {
        throw ParameterError(
            market::transmission.name,
            fmt::format("transmission is links, but {}. Set adequacy.method: monte_carlo, or {}.", cause,
                        other_way));
    };
    constexpr const char* one_node = "adequacy.transmission: none for one node";
    if (scenario[shared::method] == Method::edgeworth)
        refuse("adequacy's method edgeworth knows only one node", one_node);
    if (const std::size_t zones = scenario.system().zones.size(); zones > 2)
        refuse(fmt::format("adequacy's method exact can link only two zones, and the system has {}", zones),
               one_node);
    if (!useful_stores(scenario).empty())
        refuse("adequacy's method exact can link two zones only without storage",
               "adequacy.storage_scale: 0 to do without it");
}

}  // namespace

std::optional<std::string> valued_resource(const Scenario& scenario) {
    const auto name = scenario[elcc_of];
    if (!name) return std::nullopt;
    const Texts known = scenario.resource_names();
    return known[require_name(elcc_of.name, *name, known, "resource")];
}

bool is_name_of_links(const System& system, const std::string& name) {
    return std::ranges::any_of(system.links, [&](const Link& link) {
        return name == "links" || name == link.name || name == link.line;
    });
}

std::optional<std::size_t> valued_zone(const Scenario& scenario) {
    const auto name = scenario[elcc_zone];
    if (!name) return has_zones(scenario) ? scenario.added_zone() : std::nullopt;
    Texts known = names_of(scenario.system().zones);
    const std::size_t zones = known.size();
    add_name(known, unnamed_zone);
    const std::size_t zone = require_name(elcc_zone.name, *name, known, "zone");
    return has_zones(scenario) && zone < zones ? std::optional(zone) : std::nullopt;
}

void check_choices(const Scenario& scenario) {
    if (has_zones(scenario)) check_zones(scenario);
    valued_zone(scenario);
    const auto name = valued_resource(scenario);
    if (name && scenario.is_one_node() && is_name_of_links(scenario.system(), *name) &&
        scenario.rated_mw() == scenario.without(*name).rated_mw()) {
        throw ParameterError(
            elcc_of.name,
            fmt::format("elcc_of is {}, but on one node a link has no value. Set transmission: links.",
                        *name));
    }
    if (is_simulated(scenario)) return;
    const auto needs_simulation = [&](const std::string& parameter, const std::string& value) {
        throw ParameterError(parameter,
                             fmt::format("{} is {}, but a store's use depends on the hours before, which "
                                         "method {} cannot follow. Set adequacy.method: monte_carlo.",
                                         parameter, value, shared::method.name_of(scenario[shared::method])));
    };
    if (const double battery_mw = scenario[market::added_battery_mw]; battery_mw > 0)
        needs_simulation(market::added_battery_mw.name, format_number(battery_mw));
    if (name &&
        (name == "storage" || std::ranges::count(scenario.system().storage, *name, &Storage::name) > 0))
        needs_simulation(elcc_of.name, *name);
    if (std::ranges::any_of(scenario.weather_years(), &Scenario::has_own_outages)) {
        throw ParameterError(
            shared::method.name,
            fmt::format("the weather years have temperatures of their own, which adequacy's method {} cannot "
                        "follow. Set adequacy.method: monte_carlo.",
                        shared::method.name_of(scenario[shared::method])));
    }
    if (has_zones(scenario)) check_method_across_zones(scenario);
}

}  // namespace meritsweep::adequacy
