#pragma once

#include <cstddef>
#include <vector>

#include "numerics/perceptron/perceptron.hpp"

namespace meritsweep {

/// A point to learn, scaled so that inputs lie between -1 and 1 and each target has a spread of about 1.
struct Example {
    std::vector<double> inputs;
    std::vector<double> targets;
};

/// Sets each output's bias to the mean of its targets, so that a rectified output starts switched on.
void centre_outputs(Perceptron& network, const std::vector<Example>& examples);

/// Trains by Levenberg-Marquardt (Hagan and Menhaj 1994), and gives the number of epochs taken. Memory
/// grows with the square of the number of weights, and not with the number of examples.
std::size_t train(Perceptron& network, const std::vector<Example>& examples, std::size_t most_epochs);

}  // namespace meritsweep
