#pragma once

#include <cstdint>
#include <string>
#include <vector>

#include "scenario/scenario.hpp"

namespace meritsweep::market_power {

/// A firm, or several equal ones that behave alike. Its figures are those of all its copies together.
struct Firm {
    std::string name;
    std::size_t copies = 1;
    std::size_t first_number = 0;  ///< Of equal firms, the first one's, from 1.
    double installed_mw = 0;
    double forward_mw = 0;
    bool is_strategic = false;

    /// Copies count from 0.
    std::string name_of_copy(std::size_t copy) const;
};

/// A firm's share of a unit. The shares of a unit add up to 1.
struct Holding {
    std::size_t unit = 0;
    std::size_t firm = 0;  ///< One past the last firm, if it has no owner.
    double share = 1;
};

/// Who owns the units, and how they bid.
struct Industry {
    std::vector<Firm> firms;        ///< The largest first.
    std::vector<Holding> holdings;  ///< In the order of the units.
    double forward_share = 0;       ///< Below 1 if any firm is strategic.

    bool has_strategic_firm() const;
    bool is_strategic(const Holding& holding) const {
        return holding.firm < firms.size() && firms[holding.firm].is_strategic;
    }
    /// Where each unit's holdings begin, and then where the last one's end.
    std::vector<std::uint32_t> first_holdings() const;

    /// How much a strategic firm's offers rise with each MW that its copies make together, where demand has
    /// this slope.
    double markup_per_mw(const Firm& firm, double demand_slope) const {
        return (1 - forward_share) / (-demand_slope * static_cast<double>(firm.copies));
    }
};

/// Throws ParameterError if the units lack what `ownership` needs, or a contract names no firm.
void check_firms(const Scenario& scenario);

/// `units` are those of the scenario, in which whatever was added may have been split.
Industry industry_of(const Scenario& scenario, const std::vector<Unit>& units);

/// Nobody owns anything, so every unit bids its cost.
Industry competitive_industry(std::size_t units);

}  // namespace meritsweep::market_power
