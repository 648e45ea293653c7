#pragma once

#include <map>
#include <vector>

#include "numerics/linear_program.hpp"
#include "system/operation.hpp"

namespace meritsweep::two_settlement {

/// The offers of several sellers at one bus in one hour, none of which needs a commitment. Those at one
/// price are one variable, so the program is the same however their capacity is cut into rows.
class SupplyCurve {
public:
    void offer(std::size_t seller, double width_mw, double price);

    /// Adds a variable for each price, after the last offer.
    void add_to(LinearProgram& program);

    const LinearProgram::Terms& terms() const { return terms_; }

    /// Adds to each seller's output its part of what was sold, in proportion to its offer at that price.
    void share_out(const LinearProgram& program, const ProgramSolution& solution,
                   std::vector<double>& output_mw) const;

private:
    using Part = std::pair<double, std::size_t>;  ///< A width in MW, and its seller.

    std::map<double, std::vector<Part>> by_price_;
    LinearProgram::Terms terms_;
};

/// The sum to 12 digits, which the order and the rounding of its parts do not reach.
double steady_sum(std::vector<double> parts);

}  // namespace meritsweep::two_settlement
