#pragma once

#include <cstddef>
#include <span>
#include <vector>

namespace meritsweep {

/// The most floats that one vector of any instruction set holds.
inline constexpr std::size_t widest_vector = 64;

/// Doubles in rows, all 0 at first. A kernel may load and store a whole vector at the end of any row.
class PaddedMatrix {
public:
    PaddedMatrix(std::size_t rows, std::size_t columns)
        : rows_(rows), columns_(columns), values_(rows * columns + widest_vector) {}

    /// A new shape, all 0 again, in the same memory.
    void reset(std::size_t rows, std::size_t columns) {
        rows_ = rows;
        columns_ = columns;
        values_.assign(rows * columns + widest_vector, 0);
    }

    std::size_t rows() const { return rows_; }
    std::size_t columns() const { return columns_; }
    std::span<double> operator[](std::size_t row) { return {values_.data() + row * columns_, columns_}; }
    std::span<const double> operator[](std::size_t row) const {
        return {values_.data() + row * columns_, columns_};
    }

private:
    std::size_t rows_;
    std::size_t columns_;
    std::vector<double> values_;
};

}  // namespace meritsweep
