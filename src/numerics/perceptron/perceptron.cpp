#include "numerics/perceptron/perceptron.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

namespace meritsweep {
namespace {

double activated(Activation activation, double sum) {
    if (activation == Activation::tanh) return std::tanh(sum);
    if (activation == Activation::logistic) return 1 / (1 + std::exp(-sum));
    return activation == Activation::relu ? std::max(sum, 0.0) : sum;
}

/// The activation's derivative, from the value that it gave.
double slope(Activation activation, double value) {
    if (activation == Activation::tanh) return 1 - value * value;
    if (activation == Activation::logistic) return value * (1 - value);
    return activation == Activation::relu && value == 0 ? 0 : 1;
}

}  // namespace

std::size_t weight_count(std::size_t inputs, const std::vector<Layer>& layers) {
    std::size_t count = 0;
    for (const auto& layer : layers) {
        count += layer.units * (inputs + 1);
        inputs = layer.units;
    }
    return count;
}

Perceptron random_perceptron(std::size_t inputs, const std::vector<Layer>& layers, Random random) {
    Perceptron network{inputs, layers, {}};
    std::size_t sources = inputs;
    for (const auto& layer : layers) {
        // A rectified unit that is off at every point never learns, so its bias starts positive.
        const bool last = &layer == &layers.back();
        const double gain = last ? 0.1 : layer.activation == Activation::logistic ? 2 : 1;
        const double limit = gain * std::sqrt(3 / static_cast<double>(sources));
        for (std::size_t unit = 0; unit < layer.units; ++unit) {
            const double bias = random.uniform(-0.5, 0.5);
            network.weights.push_back(layer.activation == Activation::relu ? std::abs(bias) : bias);
            for (std::size_t i = 0; i < sources; ++i)
                network.weights.push_back(random.uniform(-limit, limit));
        }
        sources = layer.units;
    }
    return network;
}

Signals::Signals(const Perceptron& network) : network_(&network) {
    values_.emplace_back(network.inputs);
    for (const auto& layer : network.layers) values_.emplace_back(layer.units);
    sensitivities_ = values_;
}

std::span<const double> Signals::forward(std::span<const double> inputs) {
    std::ranges::copy(inputs, values_.front().begin());
    const double* weights = network_->weights.data();
    for (std::size_t layer = 0; layer < network_->layers.size(); ++layer) {
        const auto& sources = values_[layer];
        for (double& value : values_[layer + 1]) {
            const double sum = std::inner_product(sources.begin(), sources.end(), weights + 1, weights[0]);
            value = activated(network_->layers[layer].activation, sum);
            weights += sources.size() + 1;
        }
    }
    return values_.back();
}

void Signals::backward(std::size_t output, std::span<double> derivatives) {
    for (auto& layer : sensitivities_) std::ranges::fill(layer, 0.0);
    sensitivities_.back()[output] = 1;
    std::size_t at = derivatives.size();
    for (std::size_t layer = network_->layers.size(); layer-- > 0;) {
        const auto& sources = values_[layer];
        for (std::size_t unit = values_[layer + 1].size(); unit-- > 0;) {
            const double by_sum = sensitivities_[layer + 1][unit] *
                                  slope(network_->layers[layer].activation, values_[layer + 1][unit]);
            at -= sources.size() + 1;
            derivatives[at] = by_sum;
            for (std::size_t i = 0; i < sources.size(); ++i) {
                derivatives[at + 1 + i] = by_sum * sources[i];
                sensitivities_[layer][i] += by_sum * network_->weights[at + 1 + i];
            }
        }
    }
}

}  // namespace meritsweep
