#include "numerics/interior_point/normal_equations.hpp"

#include <Eigen/Core>
#include <algorithm>
#include <set>

#include "numerics/interior_point/dense_block.hpp"

namespace meritsweep {
namespace {

/// Below this share of its diagonal entry, a pivot is rounding error.
constexpr double pivot_floor = 1e-15;
/// Outside a network, rows can depend on each other with mixed signs, and dividing by a pivot that is
/// rounding error would blow up the later ones. This share of its diagonal entry is then added to each pivot.
constexpr double pivot_margin = 1e-14;

Eigen::Map<Eigen::ArrayXd> array(double* first, std::size_t size) {
    return {first, static_cast<Eigen::Index>(size)};
}

Eigen::Map<const Eigen::ArrayXd> array(const double* first, std::size_t size) {
    return {first, static_cast<Eigen::Index>(size)};
}

std::size_t triangle(std::size_t size) {
    return size * (size + 1) / 2;
}

/// out = Vᵀ Λ⁻¹ V in, with one pass over the packed rows.
void apply_inverse(const double* packed, std::size_t size, const double* in, double* out) {
    for (std::size_t k = 0; k < size; packed += ++k) {
        const auto row = array(packed, k);
        out[k] = ((row * array(in, k)).sum() + in[k]) * packed[k];
        array(out, k) += out[k] * row;
    }
}

}  // namespace

NormalEquations::NormalEquations(const StagedProgram& program)
    : program_(program),
      periods_(program.periods),
      rows_(program.right_sides.size()),
      stock_of_row_(rows_, rows_) {
    for (std::size_t row = 0; row < rows_; ++row) slot(row, row);
    for (const auto& variable : program.variables) {
        if (variable.is_stock) {
            stock_of_row_[variable.terms.front().row] = stock_rows_.size();
            stock_rows_.push_back(variable.terms.front().row);
        }
        const auto& terms = variable.terms;
        if (terms.size() > 2) margin_ = pivot_margin;
        auto& slots = variable_slots_.emplace_back();
        for (std::size_t i = 0; i < terms.size(); ++i) {
            for (std::size_t j = 0; j <= i; ++j) slots.push_back(slot(terms[i].row, terms[j].row));
        }
    }
    order_local_rows();
    values_.resize(slots_.size() * periods_);
    stock_weights_.resize(stock_rows_.size() * periods_);
    chain_sides_.resize(stock_rows_.size() * periods_);
    chain_.resize(triangle(stock_rows_.size()) * periods_);
}

std::size_t NormalEquations::slot(std::size_t row, std::size_t column) {
    return slots_.try_emplace(std::minmax(row, column), slots_.size()).first->second;
}

/// Sorts the entries by kind, and orders the local rows by minimum degree.
void NormalEquations::order_local_rows() {
    std::map<std::size_t, std::set<std::size_t>> neighbours;
    for (const auto& [place, at] : slots_) {
        const auto [row, column] = place;
        const bool row_is_local = stock_of_row_[row] == rows_;
        const bool column_is_local = stock_of_row_[column] == rows_;
        if (row_is_local && column_is_local) {
            neighbours[row].insert(column);
            neighbours[column].insert(row);
        } else if (row_is_local || column_is_local) {
            border_.push_back(row_is_local ? Entry{row, column, at} : Entry{column, row, at});
        } else if (row != column) {
            between_stocks_.push_back({row, column, at});
        }
    }
    std::set<std::pair<std::size_t, std::size_t>> by_degree;
    for (const auto& [row, others] : neighbours) by_degree.emplace(others.size(), row);
    while (!by_degree.empty()) {
        auto next = neighbours.extract(by_degree.extract(by_degree.begin()).value().second);
        Pivot& pivot = pivots_.emplace_back(Pivot{.row = next.key()});
        next.mapped().erase(pivot.row);
        for (const std::size_t row : next.mapped()) {
            pivot.below.push_back({row, pivot.row, slot(row, pivot.row)});
            std::set<std::size_t>& others = neighbours[row];
            by_degree.erase({others.size(), row});
            others.erase(pivot.row);
            others.insert(next.mapped().begin(), next.mapped().end());
            by_degree.emplace(others.size(), row);
        }
    }
    std::vector<bool> meets_stocks(rows_);
    for (const Entry& entry : border_) meets_stocks[entry.row] = true;
    for (Pivot& pivot : pivots_) {
        pivot.meets_stocks = meets_stocks[pivot.row];
        for (const Entry& entry : pivot.below)
            meets_stocks[entry.row] = meets_stocks[entry.row] || pivot.meets_stocks;
        for (auto first = pivot.below.begin(); first != pivot.below.end(); ++first) {
            for (auto second = first; second != pivot.below.end(); ++second)
                pivot.updated.push_back(slot(first->row, second->row));
        }
    }
}

void NormalEquations::clear() {
    std::ranges::fill(values_, 0.0);
}

void NormalEquations::add(std::size_t variable, std::span<const double> weights) {
    const auto& terms = program_.variables[variable].terms;
    if (program_.variables[variable].is_stock) {
        const std::size_t stock = stock_of_row_[terms.front().row];
        for (std::size_t t = 0; t < periods_; ++t)
            stock_weights_[t * stock_rows_.size() + stock] = weights[t];
        return;
    }
    auto at = variable_slots_[variable].begin();
    for (std::size_t i = 0; i < terms.size(); ++i) {
        for (std::size_t j = 0; j <= i; ++j) {
            array(values(*at++), periods_) +=
                terms[i].coefficient * terms[j].coefficient * array(weights.data(), periods_);
        }
    }
}

void NormalEquations::factorise(std::span<const double> damping) {
    for (std::size_t row = 0; row < rows_; ++row) array(values(row), periods_) += damping[row];
    factorise_local_rows();
    if (!stock_rows_.empty()) factorise_chain();
}

void NormalEquations::factorise_local_rows() {
    local_sides_.assign(values(0), values(rows_));
    for (const Pivot& pivot : pivots_) {
        double* diagonal = values(pivot.row);
        const double* original = local_sides_.data() + pivot.row * periods_;
        for (std::size_t t = 0; t < periods_; ++t) {
            diagonal[t] = original[t] > 0
                              ? 1 / std::max(diagonal[t] + margin_ * original[t], pivot_floor * original[t])
                              : 0;
        }
        const auto inverse = array(diagonal, periods_);
        auto at = pivot.updated.begin();
        for (auto first = pivot.below.begin(); first != pivot.below.end(); ++first) {
            auto multiplier = array(values(first->slot), periods_);
            for (auto second = first; second != pivot.below.end(); ++second) {
                array(values(*at++), periods_) -=
                    multiplier * inverse * array(values(second->slot), periods_);
            }
            multiplier *= inverse;
        }
    }
}

/// Adds to `block` one period's Schur complement on the stocks' rows, without the stocks' own weights.
void NormalEquations::eliminate_local_rows(std::size_t period, std::span<double> work,
                                           std::span<double> block) {
    const std::size_t stocks = stock_rows_.size();
    const std::size_t stride = block.size() / stocks;
    const auto value = [&](std::size_t at) { return values(at)[period]; };
    const auto work_row = [&](std::size_t row) { return array(&work[row * stocks], stocks); };
    for (const Pivot& pivot : pivots_) {
        if (pivot.meets_stocks) work_row(pivot.row).setZero();
    }
    for (const Entry& entry : border_)
        work[entry.row * stocks + stock_of_row_[entry.column]] = value(entry.slot);
    for (const Pivot& pivot : pivots_) {
        if (!pivot.meets_stocks) continue;
        for (const Entry& entry : pivot.below) work_row(entry.row) -= value(entry.slot) * work_row(pivot.row);
        work_row(pivot.row) *= value(pivot.row);
    }
    for (auto pivot = pivots_.rbegin(); pivot != pivots_.rend(); ++pivot) {
        if (!pivot->meets_stocks) continue;
        for (const Entry& entry : pivot->below)
            work_row(pivot->row) -= value(entry.slot) * work_row(entry.row);
    }
    for (std::size_t i = 0; i < stocks; ++i) block[i * stride + i] += value(stock_rows_[i]);
    for (const Entry& entry : between_stocks_) {
        block[stock_of_row_[entry.row] * stride + stock_of_row_[entry.column]] += value(entry.slot);
        block[stock_of_row_[entry.column] * stride + stock_of_row_[entry.row]] += value(entry.slot);
    }
    for (const Entry& entry : border_) {
        array(&block[stock_of_row_[entry.column] * stride], stocks) -=
            value(entry.slot) * work_row(entry.row);
    }
}

/// With D the stocks' weights, a period's block is K = G + D, and it passes D − D K⁻¹ D on to the next G.
void NormalEquations::factorise_chain() {
    const std::size_t stocks = stock_rows_.size();
    DenseBlock block(stocks);
    const std::size_t stride = block.stride;
    std::vector<double> passed(stocks * stride);
    std::vector<double> work(rows_ * stocks);
    double* packed = chain_.data();
    for (std::size_t t = 0; t < periods_; ++t) {
        const double* weights = &stock_weights_[t * stocks];
        for (std::size_t i = 0; i < stocks; ++i) {
            block.floors[i] = pivot_floor * (passed[i * stride + i] + values(stock_rows_[i])[t]);
        }
        eliminate_local_rows(t, work, passed);
        for (std::size_t i = 0; i < stocks; ++i) {
            passed[i * stride + i] = std::max(passed[i * stride + i], block.floors[i]);
            block.floors[i] += weights[i];
        }
        block.matrix = passed;
        for (std::size_t i = 0; i < stocks; ++i) block.matrix[i * stride + i] += weights[i];
        invert(block);
        for (std::size_t i = 0; i < stocks; ++i) {
            packed = std::copy_n(&block.factor[i * stride], i, packed);
            *packed++ = block.inverse_pivots[i];
            const auto inverse = array(&block.inverse[i * stride], stocks);
            auto row = array(&passed[i * stride], stocks);
            // A large stock far from its bounds has a weight that would cancel G away. D K⁻¹ G is the same
            // matrix, and keeps it.
            const double share = weights[i] > passed[i * stride + i]
                                     ? (inverse * row).sum()
                                     : 1 - weights[i] * block.inverse[i * stride + i];
            row = -weights[i] * inverse * array(weights, stocks);
            passed[i * stride + i] = weights[i] * std::max(share, 0.0);
        }
    }
}

void NormalEquations::solve(std::span<double> sides) {
    const auto row_of = [&](std::span<double> all, std::size_t row) {
        return array(&all[row * periods_], periods_);
    };
    if (!stock_rows_.empty()) {
        local_sides_.assign(sides.begin(), sides.end());
        solve_local_rows(local_sides_);
        for (const Entry& entry : border_) {
            row_of(sides, entry.column) -=
                array(values(entry.slot), periods_) * row_of(local_sides_, entry.row);
        }
        solve_chain(sides);
        for (const Entry& entry : border_) {
            row_of(sides, entry.row) -= array(values(entry.slot), periods_) * row_of(sides, entry.column);
        }
    }
    solve_local_rows(sides);
}

void NormalEquations::solve_local_rows(std::span<double> sides) {
    const auto side = [&](std::size_t row) { return array(&sides[row * periods_], periods_); };
    for (const Pivot& pivot : pivots_) {
        for (const Entry& entry : pivot.below) {
            side(entry.row) -= array(values(entry.slot), periods_) * side(pivot.row);
        }
        side(pivot.row) *= array(values(pivot.row), periods_);
    }
    for (auto pivot = pivots_.rbegin(); pivot != pivots_.rend(); ++pivot) {
        for (const Entry& entry : pivot->below) {
            side(pivot->row) -= array(values(entry.slot), periods_) * side(entry.row);
        }
    }
}

void NormalEquations::solve_chain(std::span<double> sides) {
    const std::size_t stocks = stock_rows_.size();
    std::vector<double> neighbour(stocks);
    for (std::size_t t = 0; t < periods_; ++t) {
        double* side = &chain_sides_[t * stocks];
        for (std::size_t i = 0; i < stocks; ++i)
            side[i] = sides[stock_rows_[i] * periods_ + t] + neighbour[i];
        apply_inverse(&chain_[t * triangle(stocks)], stocks, side, neighbour.data());
        array(neighbour.data(), stocks) *= array(&stock_weights_[t * stocks], stocks);
    }
    std::ranges::fill(neighbour, 0.0);
    for (std::size_t t = periods_; t-- > 0;) {
        double* side = &chain_sides_[t * stocks];
        array(side, stocks) += array(&stock_weights_[t * stocks], stocks) * array(neighbour.data(), stocks);
        apply_inverse(&chain_[t * triangle(stocks)], stocks, side, neighbour.data());
        for (std::size_t i = 0; i < stocks; ++i) sides[stock_rows_[i] * periods_ + t] = neighbour[i];
    }
}

}  // namespace meritsweep
