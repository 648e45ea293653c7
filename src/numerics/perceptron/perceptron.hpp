#pragma once

#include <cstddef>
#include <span>
#include <vector>

#include "numerics/random.hpp"

namespace meritsweep {

enum class Activation { linear, tanh, logistic, relu };

struct Layer {
    std::size_t units = 0;
    Activation activation = Activation::linear;
    bool operator==(const Layer&) const = default;
};

/// A fully connected feed-forward network. The last layer gives the outputs.
struct Perceptron {
    std::size_t inputs = 0;
    std::vector<Layer> layers;
    std::vector<double> weights;  ///< Layer by layer and unit by unit: the bias, then one for each source.

    std::size_t outputs() const { return layers.back().units; }
    bool operator==(const Perceptron&) const = default;
};

std::size_t weight_count(std::size_t inputs, const std::vector<Layer>& layers);

/// A start for training on inputs between -1 and 1.
Perceptron random_perceptron(std::size_t inputs, const std::vector<Layer>& layers, Random random);

/// The signals of a network at one point. `network` must outlive it; its weights may change between calls.
class Signals {
public:
    explicit Signals(const Perceptron& network);

    /// The outputs, valid until the next call.
    std::span<const double> forward(std::span<const double> inputs);

    /// The derivative of one output by every weight, at the point of the last `forward`.
    void backward(std::size_t output, std::span<double> derivatives);

private:
    const Perceptron* network_;
    std::vector<std::vector<double>> values_;         ///< The inputs, then each layer's units.
    std::vector<std::vector<double>> sensitivities_;  ///< The output's derivative by each of `values_`.
};

}  // namespace meritsweep
