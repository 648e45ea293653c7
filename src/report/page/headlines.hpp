#pragma once

#include <limits>
#include <string>
#include <vector>

#include "plan/job.hpp"
#include "results/row.hpp"

namespace meritsweep::page {

/// The least, mean and greatest value of each of a study's headline results.
class Headlines {
public:
    explicit Headlines(const Study& study);

    /// Takes a row of `summary`.
    void add(const Row& row);
    std::string html() const;

private:
    struct Spread {
        Column column;
        std::size_t position = 0;
        bool leading = false;
        std::uint64_t count = 0;
        double sum = 0;
        double least = std::numeric_limits<double>::infinity();
        double greatest = -std::numeric_limits<double>::infinity();
    };

    std::string row_html(const Spread& spread) const;

    std::vector<Spread> spreads_;
    std::uint64_t rows_ = 0;
};

}  // namespace meritsweep::page
