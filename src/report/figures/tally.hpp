#pragma once

#include <cstdint>
#include <limits>
#include <unordered_map>
#include <vector>

#include "report/figures/drawing.hpp"

/// What a curve keeps of its rows, in bounded memory.
namespace meritsweep::figures {

/// One row's share in a curve. If x is text, `x` is that text's place in the layer's list of them.
struct Reading : Point {
    bool x_is_text = false;
};

/// The rows at one x, or in one bin.
struct Totals {
    double rows = 0;
    double x_sum = 0;
    double values = 0;  ///< The rows whose y is not empty.
    double sum = 0;
    double least = std::numeric_limits<double>::infinity();
    double greatest = -std::numeric_limits<double>::infinity();
    double low_sum = 0;
    double high_sum = 0;

    void add(const Reading& reading);
    void add(const Totals& other);
};

struct Bin {
    double x = 0;  ///< The value itself; of a bin, its middle.
    bool x_is_text = false;
    Totals totals;
};

/// Totals for each x. Past a limit, neighbouring numbers share a bin.
class Tally {
public:
    void add(const Reading& reading);
    std::size_t size() const { return numbers_.size() + texts_.size(); }

    /// Widens the bins until there are at most half of `limit`, if there are more than `limit`.
    void shrink(std::size_t limit);
    bool is_binned() const { return width_ > 0; }

    /// Numbers in rising order, then texts. With a `width`, numbers are in bins of that width, and those
    /// at `top` count to the bin below it.
    std::vector<Bin> bins(double width = 0, double top = 0) const;

private:
    double width_ = 0;
    std::unordered_map<double, Totals> numbers_;
    std::vector<Totals> texts_;
};

/// The rows themselves or, past a limit, those with the lowest lots.
class Selection {
public:
    void add(const Reading& reading, std::uint64_t lot);
    std::size_t size() const { return kept_.size(); }
    std::uint64_t offered() const { return offered_; }
    void shrink(std::size_t limit);

    /// In the table's order.
    std::vector<Reading> readings() const;

private:
    struct Kept {
        Reading reading;
        std::uint64_t lot;
    };

    std::vector<Kept> kept_;
    std::uint64_t offered_ = 0;
    std::uint64_t highest_lot_ = std::numeric_limits<std::uint64_t>::max();
};

/// A least-squares line, updated row by row (Welford's method).
struct LineFit {
    double count = 0;
    double mean_x = 0;
    double mean_y = 0;
    double xx = 0;
    double xy = 0;

    void add(double x, double y);
    double slope() const { return xy / xx; }
    double at(double x) const { return mean_y + slope() * (x - mean_x); }
};

}  // namespace meritsweep::figures
