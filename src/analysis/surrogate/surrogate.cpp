#include "analysis/surrogate/surrogate.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "core/text.hpp"

namespace meritsweep {

double ScaledColumn::scaled(double value) const {
    return scale == 0 ? 0 : ((logarithmic ? std::log(value) : value) - centre) / scale;
}

double ScaledColumn::unscaled(double signal) const {
    if (scale == 0) return low;
    const double value = centre + scale * signal;
    return logarithmic ? std::exp(value) : value;
}

std::vector<double> scaled(const std::vector<ScaledColumn>& columns, std::span<const double> values) {
    std::vector<double> signals(columns.size());
    for (std::size_t i = 0; i < columns.size(); ++i) signals[i] = columns[i].scaled(values[i]);
    return signals;
}

std::vector<double> predict(const Surrogate& surrogate, std::span<const double> inputs) {
    Signals signals(surrogate.network);
    const auto last_layer = signals.forward(scaled(surrogate.inputs, inputs));
    std::vector<double> outputs(last_layer.size());
    for (std::size_t i = 0; i < outputs.size(); ++i)
        outputs[i] = surrogate.outputs[i].unscaled(last_layer[i]);
    return outputs;
}

const std::vector<std::string>& activation_names() {
    static const std::vector<std::string> names{"linear", "tanh", "logistic", "relu"};
    return names;
}

Activation parse_activation(const std::string& name, const Location& where) {
    const auto& names = activation_names();
    const auto found = std::ranges::find(names, name);
    if (found == names.end()) {
        throw InputError(
            where, fmt::format("there is no activation called \"{}\".{}", name, suggestion(name, names)));
    }
    return static_cast<Activation>(found - names.begin());
}

}  // namespace meritsweep
