#pragma once

#include <functional>
#include <vector>

#include "models/oligopoly/market.hpp"
#include "numerics/padded_matrix.hpp"
#include "scenario/large_fleet.hpp"

namespace meritsweep::oligopoly {

/// The distribution of the marginal unit in every hour of a market that `is_large`. Only a band of positions
/// can be marginal in an hour, besides the backstop, so a year takes little memory. The market must outlive
/// it.
class MarginalBands {
public:
    MarginalBands(const Market& market, Steps steps, bool with_unmet = false);

    /// Pr[J(t) > j], or the mean of the load that the first j units leave unmet if it was made `with_unmet`.
    /// Row 0 is the first of the hours, and column j is for position j.
    PaddedMatrix survival(HourRange hours) const;
    PaddedMatrix unmet_mw(HourRange hours) const;

    /// Each hour's expected price, by each of the curves that `curves_of` gives for its ladder.
    using Curves = std::function<std::vector<std::vector<double>>(const Ladder&)>;
    std::vector<std::vector<double>> mean_prices(const Curves& curves_of) const;

    /// The positions that can be marginal in one hour, in rising order, and their probabilities.
    struct Outcomes {
        std::size_t hour = 0;
        std::vector<std::size_t> positions;
        std::vector<double> probabilities;
    };

    /// Hours of one ladder mostly come together.
    void for_each_hour(const std::function<void(const Outcomes&)>& visit) const;

private:
    /// The position of the last unit of each stack, which leaves out the units that are not in service.
    std::vector<std::size_t> positions_of_stacks(const Period& period) const;
    template <class OfStack>
    PaddedMatrix by_position(HourRange hours, double Unmet::*of_fleet, const OfStack& of_stack) const;

    const Market& market_;
    std::vector<Period> periods_;
    LargeFleet::Stacks stacks_;
    std::vector<Unmet>
        lost_;  ///< By hour. The backstop is dear, so its probability has to be right as a share.
};

}  // namespace meritsweep::oligopoly
