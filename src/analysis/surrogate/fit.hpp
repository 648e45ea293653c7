#pragma once

#include "analysis/surrogate/surrogate.hpp"
#include "analysis/surrogate/sweep_points.hpp"

namespace meritsweep {

struct FitSettings {
    PointChoice choice;
    std::vector<std::size_t> hidden_units{12, 8};
    Activation activation = Activation::tanh;
    Activation output_activation = Activation::linear;
    std::vector<std::string> logarithmic;  ///< Inputs and outputs that the network sees as logarithms.
    double held_out_share = 0.2;
    std::size_t epochs = 300;
    std::uint64_t seed = 1;
};

/// One output's true and predicted values over some points.
struct Comparison {
    std::vector<double> truth;
    std::vector<double> predicted;

    double rms_error() const;
    double largest_error() const;
};

struct OutputFit {
    Comparison training;
    Comparison held_out;
    double spread = 0;  ///< The standard deviation of the true values, over both kinds of point.
};

struct Fit {
    Surrogate surrogate;
    std::size_t epochs = 0;
    std::vector<OutputFit> outputs;
    std::vector<std::string> warnings;
};

/// Trains on a sweep's summary. The held-out points take no part in it. Throws InputError.
Fit fit_surrogate(const FitSettings& settings);

}  // namespace meritsweep
