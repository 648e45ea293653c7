#include "numerics/correlated_normals.hpp"

#include <algorithm>
#include <boost/math/special_functions/owens_t.hpp>
#include <cmath>
#include <numeric>

#include "numerics/normal.hpp"

namespace meritsweep {

double both_normals_below(double x, double y, double correlation) {
    const double below_x = normal_cdf(x);
    const double below_y = normal_cdf(y);
    const double least = std::max(0.0, below_x + below_y - 1);
    const double most = std::min(below_x, below_y);
    if (correlation >= 1 || least >= most) return most;
    if (correlation <= -1) return least;
    // The formula divides by x and y, and is continuous at 0.
    constexpr double near_zero = 1e-100;
    if (std::abs(x) < near_zero) x = near_zero;
    if (std::abs(y) < near_zero) y = near_zero;
    const double spread = std::sqrt((1 - correlation) * (1 + correlation));
    const auto wedge = [&](double a, double b) {
        using InDoubles = boost::math::policies::policy<boost::math::policies::promote_double<false>>;
        return boost::math::owens_t(a, (b - correlation * a) / (a * spread), InDoubles());
    };
    const double opposite_signs = (x < 0) == (y < 0) ? 0 : 0.5;
    return std::clamp((below_x + below_y) / 2 - wedge(x, y) - wedge(y, x) - opposite_signs, least, most);
}

CorrelatedNormals::CorrelatedNormals(const std::vector<std::vector<double>>& matrix, std::size_t first,
                                     std::size_t count) {
    // Cholesky's rows, where a variable that the earlier ones fix gets no draw of its own.
    for (std::size_t i = 0; i < count; ++i) {
        std::vector<double>& row = factor_.emplace_back();
        for (std::size_t j = 0; j <= i; ++j) {
            const double rest = matrix[first + i][first + j] -
                                std::inner_product(row.begin(), row.end(), factor_[j].begin(), 0.0);
            if (j == i) {
                row.push_back(rest > 1e-9 ? std::sqrt(rest) : 0);
            } else {
                row.push_back(factor_[j][j] > 0 ? rest / factor_[j][j] : 0);
            }
        }
        // A matrix typed to a few digits can be slightly indefinite; the variances must stay 1.
        const double length = std::sqrt(std::inner_product(row.begin(), row.end(), row.begin(), 0.0));
        for (double& weight : row) weight /= length;
    }
}

void CorrelatedNormals::draw(Random& random, std::span<double> values) const {
    for (double& value : values) value = random.normal();
    if (factor_.empty()) {
        const double fresh = std::sqrt(1 - per_step_ * per_step_);
        for (std::size_t i = 1; i < values.size(); ++i)
            values[i] = per_step_ * values[i - 1] + fresh * values[i];
        return;
    }
    for (std::size_t i = values.size(); i-- > 0;) {
        values[i] = std::inner_product(factor_[i].begin(), factor_[i].end(), values.begin(), 0.0);
    }
}

}  // namespace meritsweep
