#include "numerics/skeleton.hpp"

#include <algorithm>
#include <map>
#include <numeric>

namespace meritsweep {

// Gram-Schmidt with pivoting. `matrix` holds what the rows taken so far leave unexplained.
Skeleton skeleton_of(PaddedMatrix matrix, std::size_t first, double tolerance) {
    const auto dot = [](std::span<const double> a, std::span<const double> b) {
        return std::transform_reduce(a.begin(), a.end(), b.begin(), 0.0);
    };
    std::vector<double> squares(matrix.rows());
    for (std::size_t i = 0; i < squares.size(); ++i) squares[i] = dot(matrix[i], matrix[i]);
    const double enough = tolerance * tolerance * std::ranges::max(squares);

    std::map<std::size_t, std::vector<double>> weights_on;
    for (std::size_t pivot = first; weights_on.empty() || squares[pivot] > enough;
         pivot = static_cast<std::size_t>(std::ranges::max_element(squares) - squares.begin())) {
        const std::vector<double> direction(matrix[pivot].begin(), matrix[pivot].end());
        const double inverse = squares[pivot] > 0 ? 1 / squares[pivot] : 0;
        std::vector<double> shares(matrix.rows());
        for (std::size_t i = 0; i < shares.size(); ++i) {
            const auto row = matrix[i];
            shares[i] = i == pivot ? 1 : dot(row, direction) * inverse;
            for (std::size_t j = 0; j < row.size(); ++j) row[j] -= shares[i] * direction[j];
            squares[i] = dot(row, row);
        }
        for (auto& [row, weights] : weights_on) {
            const double of_pivot = weights[pivot];
            for (std::size_t i = 0; i < shares.size(); ++i) weights[i] -= shares[i] * of_pivot;
        }
        weights_on.emplace(pivot, std::move(shares));
    }

    Skeleton skeleton{.weights = std::vector<float>(matrix.rows() * weights_on.size())};
    for (const auto& [row, weights] : weights_on) {
        for (std::size_t i = 0; i < weights.size(); ++i)
            skeleton.weights[i * weights_on.size() + skeleton.rows.size()] = static_cast<float>(weights[i]);
        skeleton.rows.push_back(row);
    }
    return skeleton;
}

}  // namespace meritsweep
