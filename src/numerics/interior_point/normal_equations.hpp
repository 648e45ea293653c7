#pragma once

#include <cstddef>
#include <map>
#include <span>
#include <utility>
#include <vector>

#include "numerics/interior_point/staged_program.hpp"

namespace meritsweep {

/// The matrix A D Aᵀ of a staged program, for a diagonal D. It is block tridiagonal in time, and only the
/// rows with a stock reach outside their block. So the other, local rows are eliminated first, sparsely
/// and for all periods at once; what is left is a chain of dense blocks with a row per stock.
class NormalEquations {
public:
    /// The program must outlive the object.
    explicit NormalEquations(const StagedProgram& program);

    void clear();
    /// Adds one variable's part, given its entry of D in each period.
    void add(std::size_t variable, std::span<const double> weights);
    /// `damping` is first added to each row's diagonal entries.
    void factorise(std::span<const double> damping);

    /// In place. `sides` holds all periods of row 0, then all of row 1, and so on.
    void solve(std::span<double> sides);

private:
    /// One entry of the matrix, with a value for each period.
    struct Entry {
        std::size_t row = 0;
        std::size_t column = 0;
        std::size_t slot = 0;
    };

    /// A local row, and the later local rows that it meets when its turn comes.
    struct Pivot {
        std::size_t row = 0;
        std::vector<Entry> below;
        std::vector<std::size_t> updated;  ///< The slot of each pair of those.
        bool meets_stocks = false;         ///< Itself, or through an earlier pivot.
    };

    std::size_t slot(std::size_t row, std::size_t column);
    double* values(std::size_t slot) { return values_.data() + slot * periods_; }
    void order_local_rows();
    void factorise_local_rows();
    void eliminate_local_rows(std::size_t period, std::span<double> work, std::span<double> block);
    void factorise_chain();
    void solve_local_rows(std::span<double> sides);
    void solve_chain(std::span<double> sides);

    const StagedProgram& program_;
    std::size_t periods_;
    std::size_t rows_;
    std::vector<std::size_t> stock_rows_;
    std::vector<std::size_t> stock_of_row_;  ///< `rows_` for a local row.

    std::map<std::pair<std::size_t, std::size_t>, std::size_t> slots_;  ///< Row r's diagonal has slot r.
    std::vector<std::vector<std::size_t>> variable_slots_;  ///< By variable: that of each pair of its terms.
    double margin_ = 0;
    std::vector<Pivot> pivots_;
    std::vector<Entry> border_;          ///< A local row and a stock's row.
    std::vector<Entry> between_stocks_;  ///< Two stocks' rows in one period.
    std::vector<double> values_;         ///< For local rows they become multipliers and inverse pivots.

    std::vector<double> stock_weights_;  ///< By period, then by stock.
    std::vector<double> chain_;  ///< By period: V's rows, each with its inverse pivot in place of the 1.
    std::vector<double> chain_sides_;
    std::vector<double> local_sides_;
};

}  // namespace meritsweep
