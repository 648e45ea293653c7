#include "analysis/surrogate/fit.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <numeric>
#include <set>

#include "core/text.hpp"
#include "numerics/statistics.hpp"

namespace meritsweep {
namespace {

/// Training holds two square matrices of this size: 144 MB.
constexpr std::size_t most_weights = 3000;
constexpr std::size_t fewest_points = 5;
constexpr double poor_share_of_spread = 0.05;

using Side = std::vector<double> Example::*;

void check_names(const FitSettings& settings) {
    auto names = settings.choice.inputs;
    names.insert(names.end(), settings.choice.outputs.begin(), settings.choice.outputs.end());
    for (const auto& name : names) {
        if (std::ranges::count(names, name) == 1) continue;
        throw InputError({"--inputs and --outputs"},
                         fmt::format("{} is named twice. Name each column once.", name));
    }
    for (const auto& name : settings.logarithmic) {
        if (std::ranges::count(names, name) > 0) continue;
        throw InputError(
            {"--log"}, fmt::format("{} is neither an input nor an output.{}", name, suggestion(name, names)));
    }
}

std::vector<Layer> layers_of(const FitSettings& settings) {
    std::vector<Layer> layers;
    layers.reserve(settings.hidden_units.size() + 1);
    for (const auto units : settings.hidden_units) layers.push_back({units, settings.activation});
    layers.push_back({settings.choice.outputs.size(), settings.output_activation});
    const std::size_t weights = weight_count(settings.choice.inputs.size(), layers);
    if (weights > most_weights) {
        throw InputError({"--layers"},
                         fmt::format("this network has {}, but training takes at most {}. Use fewer units.",
                                     counted(weights, "weight"), with_commas(most_weights)));
    }
    return layers;
}

struct Split {
    std::vector<Example> training;
    std::vector<Example> held_out;
};

/// Points with equal inputs stay together, so that no held-out point was seen in training. A point at each
/// end of each input is trained on, so that the network covers the whole range.
Split split_points(const SweepPoints& sweep, const FitSettings& settings) {
    const Random random = Random(settings.seed).of("held out");
    std::set<std::uint64_t> candidates;
    for (const auto& point : sweep.points) candidates.insert(lot_of(point.inputs, random));
    const std::size_t distinct = candidates.size();
    for (std::size_t i = 0; distinct > 0 && i < settings.choice.inputs.size(); ++i) {
        const auto [least, most] = std::ranges::minmax_element(
            sweep.points, {}, [i](const Example& point) { return point.inputs[i]; });
        candidates.erase(lot_of(least->inputs, random));
        candidates.erase(lot_of(most->inputs, random));
    }
    if (distinct < fewest_points || candidates.empty()) {
        throw InputError(
            {sweep.file},
            fmt::format("there are too few points to train on and to keep back: {} with different "
                        "inputs and every output{}. Sweep more points.",
                        distinct, settings.choice.where.empty() ? "" : ", among those that --where keeps"));
    }
    const auto wanted =
        static_cast<std::size_t>(std::round(settings.held_out_share * static_cast<double>(distinct)));
    while (candidates.size() > std::max<std::size_t>(wanted, 1)) candidates.erase(candidates.begin());
    Split split;
    for (const auto& point : sweep.points) {
        (candidates.contains(lot_of(point.inputs, random)) ? split.held_out : split.training)
            .push_back(point);
    }
    return split;
}

/// Inputs are scaled to run from -1 to 1, and outputs to a standard deviation of 1.
std::vector<ScaledColumn> scaled_columns(const std::vector<Example>& points, Side side,
                                         const FitSettings& settings) {
    const bool is_input = side == &Example::inputs;
    std::vector<ScaledColumn> columns;
    for (const auto& name : is_input ? settings.choice.inputs : settings.choice.outputs) {
        const bool logarithmic = std::ranges::count(settings.logarithmic, name) > 0;
        RunningMoments values;
        RunningMoments seen;
        for (const auto& point : points) {
            const double value = (point.*side)[columns.size()];
            values.add(value);
            seen.add(logarithmic ? std::log(value) : value);
        }
        if (logarithmic && values.least <= 0) {
            throw InputError({"--log"}, fmt::format("{} goes down to {}, which has no logarithm.", name,
                                                    format_number(values.least)));
        }
        ScaledColumn column{name,         logarithmic, seen.mean, std::sqrt(seen.variance()),
                            values.least, values.most};
        if (is_input) {
            column.centre = std::midpoint(seen.least, seen.most);
            column.scale = seen.most - column.centre;
        } else if (settings.output_activation == Activation::relu) {
            // A rectified output cannot go below the centre. A centre of 0 would put a result with a small
            // spread hundreds of standard deviations away, out of the reach of training.
            column.centre = seen.least - 2 * column.scale;
            if (!logarithmic && seen.least >= 0) column.centre = std::max(column.centre, 0.0);
        }
        if (values.is_constant()) column.scale = 0;
        if (!std::isfinite(column.scale))
            throw InputError({settings.choice.folder}, fmt::format("{} is too large to scale.", name));
        columns.push_back(std::move(column));
    }
    return columns;
}

std::vector<OutputFit> compare(const Surrogate& surrogate, const Split& split) {
    std::vector<OutputFit> fits(surrogate.outputs.size());
    std::vector<RunningMoments> moments(fits.size());
    const auto add = [&](const std::vector<Example>& points, Comparison OutputFit::*kind) {
        for (const auto& point : points) {
            const auto predicted = predict(surrogate, point.inputs);
            for (std::size_t i = 0; i < fits.size(); ++i) {
                (fits[i].*kind).truth.push_back(point.targets[i]);
                (fits[i].*kind).predicted.push_back(predicted[i]);
                moments[i].add(point.targets[i]);
            }
        }
    };
    add(split.training, &OutputFit::training);
    add(split.held_out, &OutputFit::held_out);
    for (std::size_t i = 0; i < fits.size(); ++i)
        fits[i].spread = moments[i].is_constant() ? 0 : std::sqrt(moments[i].variance());
    return fits;
}

void add_warnings(Fit& fit) {
    for (const auto& input : fit.surrogate.inputs) {
        if (input.scale == 0)
            fit.warnings.push_back(
                fmt::format("{} does not vary in the sweep, so the network ignores it.", input.name));
    }
    for (std::size_t i = 0; i < fit.outputs.size(); ++i) {
        const OutputFit& output = fit.outputs[i];
        if (output.spread == 0 || output.held_out.rms_error() <= poor_share_of_spread * output.spread)
            continue;
        fit.warnings.push_back(
            fmt::format("The fit of {} is poor. More points may help, or --log for a result that spans "
                        "orders of magnitude.",
                        fit.surrogate.outputs[i].name));
    }
}

}  // namespace

double Comparison::rms_error() const {
    double sum = 0;
    for (std::size_t i = 0; i < truth.size(); ++i)
        sum += (predicted[i] - truth[i]) * (predicted[i] - truth[i]);
    return std::sqrt(sum / static_cast<double>(truth.size()));
}

double Comparison::largest_error() const {
    double largest = 0;
    for (std::size_t i = 0; i < truth.size(); ++i)
        largest = std::max(largest, std::abs(predicted[i] - truth[i]));
    return largest;
}

Fit fit_surrogate(const FitSettings& settings) {
    check_names(settings);
    const auto layers = layers_of(settings);
    const SweepPoints sweep = read_sweep_points(settings.choice, settings.seed);
    const Split split = split_points(sweep, settings);

    Fit fit{.warnings = sweep.warnings};
    Surrogate& surrogate = fit.surrogate;
    surrogate.inputs = scaled_columns(split.training, &Example::inputs, settings);
    surrogate.outputs = scaled_columns(split.training, &Example::targets, settings);
    surrogate.network =
        random_perceptron(surrogate.inputs.size(), layers, Random(settings.seed).of("weights"));
    std::vector<Example> examples;
    examples.reserve(split.training.size());
    for (const auto& point : split.training) {
        examples.push_back(
            {scaled(surrogate.inputs, point.inputs), scaled(surrogate.outputs, point.targets)});
    }
    centre_outputs(surrogate.network, examples);
    fit.epochs = train(surrogate.network, examples, settings.epochs);
    fit.outputs = compare(surrogate, split);
    add_warnings(fit);
    return fit;
}

}  // namespace meritsweep
