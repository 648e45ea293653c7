#include "numerics/perceptron/levenberg_marquardt.hpp"

#include <Eigen/Cholesky>
#include <Eigen/Core>
#include <algorithm>

namespace meritsweep {
namespace {

using Eigen::Index;
using Eigen::MatrixXd;
using Eigen::VectorXd;

constexpr double good_enough_mse = 1e-9;
constexpr double least_damping = 1e-12;
constexpr double most_damping = 1e10;
constexpr Index block_rows = 256;

/// A normal prior on the weights, with the noise estimated from the fit: it smooths a fit to noisy points
/// and fades on exact ones. It is weaker on few points, where it would otherwise flatten the network.
double weight_penalty(double squared_error, double errors) {
    return std::min(3.0, errors / 200) * squared_error / errors;
}

double squared_error(const Perceptron& network, const std::vector<Example>& examples) {
    Signals signals(network);
    double sum = 0;
    for (const auto& example : examples) {
        const auto outputs = signals.forward(example.inputs);
        for (std::size_t i = 0; i < outputs.size(); ++i) {
            sum += (outputs[i] - example.targets[i]) * (outputs[i] - example.targets[i]);
        }
    }
    return sum;
}

/// The lower half of J'J, and J'r, for the errors r and their Jacobian J.
struct GaussNewtonTerms {
    MatrixXd curvature;
    VectorXd gradient;
};

/// Holds only a block of the Jacobian's rows at a time.
GaussNewtonTerms gauss_newton_terms(const Perceptron& network, const std::vector<Example>& examples) {
    const auto size = static_cast<Index>(network.weights.size());
    GaussNewtonTerms equations{MatrixXd::Zero(size, size), VectorXd::Zero(size)};
    MatrixXd block(size, block_rows);
    Index filled = 0;
    const auto add_block = [&] {
        equations.curvature.selfadjointView<Eigen::Lower>().rankUpdate(block.leftCols(filled));
        filled = 0;
    };
    Signals signals(network);
    for (const auto& example : examples) {
        const auto outputs = signals.forward(example.inputs);
        for (std::size_t i = 0; i < outputs.size(); ++i) {
            if (filled == block_rows) add_block();
            signals.backward(i, {block.col(filled).data(), network.weights.size()});
            equations.gradient += (outputs[i] - example.targets[i]) * block.col(filled++);
        }
    }
    add_block();
    return equations;
}

}  // namespace

void centre_outputs(Perceptron& network, const std::vector<Example>& examples) {
    const std::size_t layers = network.layers.size();
    const std::size_t per_unit = 1 + (layers > 1 ? network.layers[layers - 2].units : network.inputs);
    for (std::size_t i = 0; i < network.outputs(); ++i) {
        double sum = 0;
        for (const auto& example : examples) sum += example.targets[i];
        network.weights[network.weights.size() - (network.outputs() - i) * per_unit] =
            sum / static_cast<double>(examples.size());
    }
}

std::size_t train(Perceptron& network, const std::vector<Example>& examples, std::size_t most_epochs) {
    Eigen::Map<VectorXd> weights(network.weights.data(), static_cast<Index>(network.weights.size()));
    const auto errors = static_cast<double>(examples.size() * network.outputs());
    double error = squared_error(network, examples);
    double damping = 0.01 * errors;
    MatrixXd damped;
    for (std::size_t epoch = 0; epoch < most_epochs; ++epoch) {
        if (error / errors < good_enough_mse) return epoch;
        const double penalty = weight_penalty(error, errors);
        const auto [curvature, gradient] = gauss_newton_terms(network, examples);
        const VectorXd start = weights;
        const double objective = error + penalty * start.squaredNorm();
        for (;; damping *= 2) {
            if (damping > most_damping) {
                weights = start;
                return epoch;
            }
            damped = curvature;
            damped.diagonal().array() += penalty + damping;
            const Eigen::LLT<Eigen::Ref<MatrixXd>> cholesky(damped);
            if (cholesky.info() != Eigen::Success) continue;
            weights = start - cholesky.solve(gradient + penalty * start);
            error = squared_error(network, examples);
            if (error + penalty * weights.squaredNorm() < objective) break;
        }
        damping = std::max(damping / 2, least_damping);
    }
    return most_epochs;
}

}  // namespace meritsweep
