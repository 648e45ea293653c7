#include "numerics/bivariate_normal_cdf.hpp"

#include <algorithm>
#include <boost/math/special_functions/owens_t.hpp>
#include <cmath>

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

}  // namespace meritsweep
