#pragma once

#include <cstddef>
#include <span>
#include <vector>

#include "numerics/padded_matrix.hpp"

namespace meritsweep {

/// An event "X > 0", as "the standardised X is above z".
struct Exceedance {
    double z = 0;
    double inverse_sd = 0;  ///< 0 if X is not random.
    double skewness = 0;
};

/// One hour's events X_0 > 0, X_1 > 0, ..., laid out for the vector kernel.
struct Exceedances {
    explicit Exceedances(std::span<const Exceedance> events);

    std::size_t size;
    std::vector<float> z;
    std::vector<float> inverse_sd;
    std::vector<float> skew;        ///< A sixth of the skewness.
    std::vector<float> tail;        ///< The event's probability if X were normal.
    std::vector<float> correction;  ///< What the skewness adds to that.
    float largest_skew = 0;
};

/// The cross cumulants of X_m in one hour and X_l in another, at index min(m, l) (Ruibal 2006,
/// eq. 6.18, 6.19).
struct CrossCumulants {
    explicit CrossCumulants(std::size_t size) : second(size + widest_vector), third(size + widest_vector) {}

    std::vector<float> second;
    std::vector<float> third;
};

/// Two hours whose X share `cross`, and `load_covariance` besides.
struct ExpandedPair {
    const Exceedances& first;
    const Exceedances& second;
    const CrossCumulants& cross;
    double load_covariance = 0;
    double weight = 1;
};

/// Adds to sum[m][l] the weight times the covariance of the first hour's event m and the second's event l:
/// the bivariate Edgeworth expansion (Ruibal 2006, eq. 6.9) in closed form, less the product of its own
/// margins. Each covariance is right to 1e-5, and most to 1e-7. Those that are provably smaller than
/// `negligible` are left out.
void add_expanded_covariances(const ExpandedPair& pair, double negligible, PaddedMatrix& sum);

/// A cell of a matrix, at which a block begins.
struct Corner {
    std::size_t row = 0;
    std::size_t column = 0;
};

/// The cross cumulants of every X of one hour with every X of another, row after row. Unlike
/// `CrossCumulants`, it can describe hours whose units stand in different orders.
struct CrossTable {
    /// A new shape, all 0.
    void reset(std::size_t row_count, std::size_t column_count);

    /// Makes each cell the sum of all those up to its row and its column.
    void accumulate();

    std::size_t rows = 0;
    std::size_t columns = 0;
    std::vector<float> second;
    std::vector<float> first_twice;  ///< The third cumulant that has the first hour's X twice.
    std::vector<float> second_twice;
};

/// With `exact` margins, each event's z is the normal score of its true probability, and only the dependence
/// of the scores is expanded. That holds much further into the tails.
enum class Margins { expanded, exact };

/// Two hours whose cross cumulants are a block of a table.
struct TabledPair {
    const Exceedances& first;
    const Exceedances& second;
    const CrossTable& cross;
    Corner in_table;
    double load_covariance = 0;
    double weight = 1;
    double correlation = 1;  ///< No X of one hour is more correlated than this with any of the other.
    Margins margins = Margins::expanded;
};

/// The same expansion for all of their events, into the block of `sum` that begins at `corner`.
void add_expanded_covariances(const TabledPair& pair, Corner corner, PaddedMatrix& sum);

}  // namespace meritsweep
