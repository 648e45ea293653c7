#include "numerics/shift_factors.hpp"

#include <Eigen/SparseCholesky>
#include <cmath>

#include "core/error.hpp"

namespace meritsweep {

std::vector<std::vector<double>> shift_factors(std::size_t nodes, const std::vector<Branch>& branches) {
    // Node 0 is the reference: its row and column of the susceptance matrix are those of the identity.
    std::vector<Eigen::Triplet<double>> entries{{0, 0, 1}};
    const auto add = [&](std::size_t row, std::size_t column, double susceptance) {
        if (row > 0 && column > 0) entries.emplace_back(row, column, susceptance);
    };
    for (const auto& branch : branches) {
        add(branch.from, branch.from, 1 / branch.reactance);
        add(branch.to, branch.to, 1 / branch.reactance);
        add(branch.from, branch.to, -1 / branch.reactance);
        add(branch.to, branch.from, -1 / branch.reactance);
    }
    const auto size = static_cast<Eigen::Index>(nodes);
    Eigen::SparseMatrix<double> susceptance(size, size);
    susceptance.setFromTriplets(entries.begin(), entries.end());
    const Eigen::SimplicialLDLT<Eigen::SparseMatrix<double>> factorised(susceptance);
    if (factorised.info() != Eigen::Success)
        throw EvaluationError("the lines' reactances differ too much in size for flows to be computed");

    std::vector<std::vector<double>> factors;
    for (const auto& branch : branches) {
        Eigen::VectorXd ends = Eigen::VectorXd::Zero(size);
        ends[static_cast<Eigen::Index>(branch.from)] = 1 / branch.reactance;
        ends[static_cast<Eigen::Index>(branch.to)] = -1 / branch.reactance;
        ends[0] = 0;
        const Eigen::VectorXd row = factorised.solve(ends);
        for (double& factor : factors.emplace_back(row.begin(), row.end())) {
            if (std::abs(factor) < 1e-10) factor = 0;
        }
    }
    return factors;
}

}  // namespace meritsweep
