#include "models/added_renewables.hpp"

#include <fmt/core.h>

#include "core/error.hpp"

namespace meritsweep {
namespace {

std::string added_name(const std::string& kind) {
    return "added_" + kind + "_mw";
}

}  // namespace

std::vector<ParameterSpec> added_renewable_parameters(const std::string& kind, Stage stage) {
    return {
        {.name = added_name(kind),
         .label = fmt::format("Added {} capacity", kind),
         .unit = "MW",
         .range = at_least(0).up_to(1e7),
         .default_value = 0.0,
         .help = fmt::format("Capacity added with the shape of the system's {} series.", kind),
         .stage = stage},
        {.name = kind + "_capacity_mw",
         .label = fmt::format("Capacity behind the {} series", kind),
         .unit = "MW",
         .range = above(0),
         .default_meaning = "the series' peak",
         .help = fmt::format(
             "The installed capacity that gave the {} series, which sets the output of an added MW.", kind),
         .stage = stage}};
}

void check_added_renewable(const Parameters& parameters, const std::string& kind, double peak_mw) {
    if (peak_mw > 0 || parameters.number(added_name(kind)) == 0) return;
    throw ParameterError(added_name(kind),
                         fmt::format("{0} is set, but the system has no {1} output to give it a shape. Add "
                                     "renewables: {{{1}: FILE}} to the system file.",
                                     added_name(kind), kind));
}

double installed_mw(const Parameters& parameters, const std::string& kind, double peak_mw) {
    const std::string name = kind + "_capacity_mw";
    return parameters.has(name) ? parameters.number(name) : peak_mw;
}

double added_renewable_scale(const Parameters& parameters, const std::string& kind, double peak_mw) {
    const double added_mw = parameters.number(added_name(kind));
    return added_mw > 0 ? added_mw / installed_mw(parameters, kind, peak_mw) : 0;
}

}  // namespace meritsweep
