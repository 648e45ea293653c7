#include "report/fit_report.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "core/text.hpp"
#include "report/plot.hpp"

namespace meritsweep {
namespace {

std::string share_of_spread(const Comparison& comparison, double spread) {
    return spread == 0 ? "constant" : fmt::format("{:.3f}%", 100 * comparison.rms_error() / spread);
}

}  // namespace

std::string describe(const Fit& fit) {
    const Perceptron& network = fit.surrogate.network;
    std::vector<std::string> layers;
    layers.reserve(network.layers.size());
    for (const auto& layer : network.layers) {
        layers.push_back(fmt::format("{} {}", layer.units,
                                     activation_names()[static_cast<std::size_t>(layer.activation)]));
    }
    std::size_t width = 6;
    for (const auto& output : fit.surrogate.outputs) width = std::max(width, output.name.size());

    std::string text = fmt::format(
        "{}; layers of {}; {}.\nTrained on {} for {}. Errors on the {} held out:\n\n",
        counted(network.inputs, "input"), join(layers, ", "), counted(network.weights.size(), "weight"),
        counted(fit.outputs.front().training.truth.size(), "point"), counted(fit.epochs, "epoch"),
        counted(fit.outputs.front().held_out.truth.size(), "point"));
    text += fmt::format("{:<{}}   RMS error     largest  RMS / spread  in training\n", "output", width);
    for (std::size_t i = 0; i < fit.outputs.size(); ++i) {
        const auto& [training, held_out, spread] = fit.outputs[i];
        text += fmt::format("{:<{}}  {:10.3g}  {:10.3g}  {:>12}  {:>11}\n", fit.surrogate.outputs[i].name,
                            width, held_out.rms_error(), held_out.largest_error(),
                            share_of_spread(held_out, spread), share_of_spread(training, spread));
    }
    return text;
}

std::optional<std::string> plot_fit(const Fit& fit, const std::string& svg_path) {
    Scatter scatter{.title = "The network against the model, on held-out points"};
    for (std::size_t i = 0; i < fit.outputs.size(); ++i) {
        const Comparison& held_out = fit.outputs[i].held_out;
        scatter.panels.push_back({.title = fit.surrogate.outputs[i].name,
                                  .x_label = "True",
                                  .y_label = "Predicted",
                                  .series = {{"Held-out points", held_out.truth, held_out.predicted}},
                                  .diagonal = true});
    }
    return draw_scatter(scatter, svg_path);
}

}  // namespace meritsweep
