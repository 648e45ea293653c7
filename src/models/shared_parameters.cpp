#include "models/shared_parameters.hpp"

#include "models/scenario_load.hpp"
#include "models/scenario_units.hpp"

namespace meritsweep {

ParameterSpec firms_parameter(Stage stage) {
    return {.name = "firms",
            .kind = ParameterKind::whole,
            .label = "Number of firms",
            .range = at_least(1),
            .default_value = 6.0,
            .help = "Number of equal firms.",
            .stage = stage};
}

ParameterSpec beta_parameter(Stage stage) {
    return {.name = "beta",
            .label = "CVaR level β",
            .range = at_least(0).below(1),
            .default_value = 0.95,
            .help = "Level of VaR and CVaR: the CVaR is the mean of the worst 1 − β share.",
            .stage = stage};
}

ParameterSpec method_parameter(Stage stage, const std::vector<std::string>& other_methods) {
    ParameterSpec spec{.name = "method",
                       .kind = ParameterKind::choice,
                       .label = "Method",
                       .choices = {"exact", "edgeworth", "monte_carlo"},
                       .default_value = "exact",
                       .help = "How outages are summed over; exact is by convolution.",
                       .stage = stage};
    spec.choices.insert(spec.choices.end(), other_methods.begin(), other_methods.end());
    return spec;
}

ParameterSpec samples_parameter(Stage stage) {
    return {.name = "samples",
            .kind = ParameterKind::whole,
            .label = "Samples",
            .range = at_least(2).up_to(1e9),
            .default_value = 100000.0,
            .help = "Number of draws under method monte_carlo.",
            .stage = stage};
}

ParameterSpec seed_parameter(Stage stage) {
    return {.name = "seed",
            .kind = ParameterKind::whole,
            .label = "Seed",
            .range = at_least(0),
            .default_value = 1.0,
            .help = "Seed of all random draws.",
            .stage = stage};
}

ParameterSpec scale_parameter(std::string name, std::string label, std::string help) {
    return {.name = std::move(name),
            .label = std::move(label),
            .range = at_least(0),
            .default_value = 1.0,
            .help = std::move(help)};
}

std::vector<ParameterSpec> with_scenario_parameters(std::vector<ParameterSpec> own) {
    for (auto& spec : load_parameters()) own.push_back(std::move(spec));
    for (auto& spec : unit_parameters()) own.push_back(std::move(spec));
    return own;
}

}  // namespace meritsweep
