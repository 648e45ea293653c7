#pragma once

#include <span>
#include <string>
#include <vector>

#include "core/error.hpp"
#include "numerics/perceptron/perceptron.hpp"

namespace meritsweep {

/// An input or output of a network, which sees (x - centre) / scale, or the same of log x.
struct ScaledColumn {
    std::string name;
    bool logarithmic = false;
    double centre = 0;
    double scale = 0;  ///< 0 for a column that was constant.
    double low = 0;    ///< The range of the training points.
    double high = 0;

    double scaled(double value) const;
    double unscaled(double signal) const;
    bool operator==(const ScaledColumn&) const = default;
};

/// A trained network that stands in for a sweep's models.
struct Surrogate {
    std::vector<ScaledColumn> inputs;
    std::vector<ScaledColumn> outputs;
    Perceptron network;

    bool operator==(const Surrogate&) const = default;
};

std::vector<double> scaled(const std::vector<ScaledColumn>& columns, std::span<const double> values);

/// The outputs at a point. Far outside the training range they may overflow.
std::vector<double> predict(const Surrogate& surrogate, std::span<const double> inputs);

/// In the order of the enumerators of Activation.
const std::vector<std::string>& activation_names();

/// Throws InputError at `where` unless `name` is one of `activation_names`.
Activation parse_activation(const std::string& name, const Location& where);

}  // namespace meritsweep
