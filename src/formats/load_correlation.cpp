#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <numeric>

#include "core/text.hpp"
#include "formats/load_parts.hpp"
#include "tabular/table/input_table.hpp"

namespace meritsweep {
namespace {

using Matrix = std::vector<std::vector<double>>;

constexpr double arithmetic_error = 1e-9;

/// The first row at which the Cholesky factorisation of matrix + shift × I breaks down, if it does.
std::optional<std::size_t> first_indefinite_row(const Matrix& matrix, double shift) {
    Matrix factor(matrix.size());
    for (std::size_t i = 0; i < matrix.size(); ++i) {
        auto& row = factor[i];
        for (std::size_t j = 0; j < i; ++j) {
            row.push_back(
                (matrix[i][j] - std::inner_product(row.begin(), row.end(), factor[j].begin(), 0.0)) /
                factor[j][j]);
        }
        const double pivot =
            matrix[i][i] + shift - std::inner_product(row.begin(), row.end(), row.begin(), 0.0);
        if (pivot <= 0) return i;
        row.push_back(std::sqrt(pivot));
    }
    return {};
}

/// The last decimal place that the numbers were rounded to. Tenths are taken as meant, not rounded.
double rounding_step(const Matrix& matrix) {
    for (int decimals = 1; decimals < 6; ++decimals) {
        const double step = std::pow(10, -decimals);
        const auto on_step = [&](double value) { return std::abs(std::remainder(value, step)) < 1e-12; };
        if (std::ranges::all_of(matrix, [&](const auto& row) { return std::ranges::all_of(row, on_step); })) {
            return decimals == 1 ? 1e-6 : step;
        }
    }
    return 1e-6;
}

/// Numbered rows and columns must run in the order of the hours.
void check_order(const InputTable& table, std::size_t first_column) {
    const auto out_of_order = [](std::string_view before, std::string_view label) {
        return parse_number(before) && parse_number(label) &&
               parse_number(label) != *parse_number(before) + 1;
    };
    const auto& headers = table.headers();
    for (std::size_t i = 1; i < table.rows(); ++i) {
        if (out_of_order(headers[first_column + i - 1], headers[first_column + i])) {
            throw InputError(
                table.header_location(),
                fmt::format("the correlation matrix has column {} after {}, but its hours must be in order.",
                            headers[first_column + i], headers[first_column + i - 1]));
        }
        if (first_column == 1 && out_of_order(table.text(i - 1, 0), table.text(i, 0))) {
            table.fail(
                i, fmt::format("the correlation matrix has row {} after {}, but its hours must be in order.",
                               table.text(i, 0), table.text(i - 1, 0)));
        }
    }
}

Matrix read_cells(const InputTable& table, std::size_t hours) {
    const std::size_t columns = table.headers().size();
    if (table.rows() != hours || (columns != hours && columns != hours + 1)) {
        throw InputError(
            table.header_location(),
            fmt::format("the correlation matrix has {} and {}, but the profile has {}. Expected a header, "
                        "then a row and a column "
                        "for each hour, and optionally a first column of hours.",
                        counted(table.rows(), "row"), counted(columns, "column"), counted(hours, "hour")));
    }
    check_order(table, columns - hours);
    Matrix matrix(hours, std::vector<double>(hours));
    for (std::size_t i = 0; i < hours; ++i) {
        for (std::size_t j = 0; j < hours; ++j) {
            matrix[i][j] = table.number(i, columns - hours + j);
            if (std::abs(matrix[i][j]) <= 1 + arithmetic_error) continue;
            table.fail(i,
                       fmt::format("the correlation of hours {} and {} is {}, but it must be from -1 to 1.{}",
                                   i + 1, j + 1, format_number(matrix[i][j]),
                                   i == j ? " Is this a covariance matrix?" : ""));
        }
    }
    return matrix;
}

Matrix read_matrix(const InputTable& table, std::size_t hours, Inputs& inputs) {
    Matrix matrix = read_cells(table, hours);
    const double step = rounding_step(matrix);
    for (std::size_t i = 0; i < hours; ++i) {
        if (std::abs(matrix[i][i] - 1) > 1e-6) {
            table.fail(i, fmt::format("the correlation of hour {} with itself is {}, but a correlation "
                                      "matrix has 1 on its diagonal.",
                                      i + 1, format_number(matrix[i][i])));
        }
        matrix[i][i] = 1;
        for (std::size_t j = 0; j < i; ++j) {
            if (std::abs(matrix[i][j] - matrix[j][i]) > 1.5 * std::min(step, 1e-4)) {
                table.fail(i, fmt::format("the correlation of hours {} and {} is {} here and {} on line {}, "
                                          "but a correlation matrix is symmetric.",
                                          i + 1, j + 1, format_number(matrix[i][j]),
                                          format_number(matrix[j][i]), table.where(j).line));
            }
            matrix[i][j] = matrix[j][i] = std::clamp((matrix[i][j] + matrix[j][i]) / 2, -1.0, 1.0);
        }
    }
    if (!first_indefinite_row(matrix, arithmetic_error)) return matrix;

    // Rounding errors have a spread of step/√12, and move an eigenvalue by about twice that times √n.
    double shift = 0.7 * step * std::sqrt(static_cast<double>(hours));
    if (const auto row = first_indefinite_row(matrix, shift)) {
        table.fail(*row, fmt::format("the correlation matrix is not positive semi-definite: no load can have "
                                     "these correlations among hours 1 to {}. "
                                     "Compute them all from the same days.",
                                     *row + 1));
    }
    while (!first_indefinite_row(matrix, shift / 2)) shift /= 2;
    for (std::size_t i = 0; i < hours; ++i) {
        for (std::size_t j = 0; j < hours; ++j) matrix[i][j] /= i == j ? 1 : 1 + shift;
    }
    if (shift > 1e-4) {
        inputs.warn(table.header_location(),
                    fmt::format("rounding leaves the correlation matrix just short of positive "
                                "semi-definite, so its correlations "
                                "are made {:.2g}% smaller. Give more decimals to avoid this.",
                                100 * shift / (1 + shift)));
    }
    return matrix;
}

}  // namespace

LoadCorrelation read_load_correlation(const Node& correlation, std::size_t hours, Inputs& inputs) {
    if (correlation.is_scalar() && parse_number(correlation.scalar))
        return {correlation.number(at_least(-1).up_to(1))};
    return {.matrix = read_matrix(read_table(correlation, inputs), hours, inputs)};
}

}  // namespace meritsweep
