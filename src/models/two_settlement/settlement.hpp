#pragma once

#include <vector>

#include "models/two_settlement/simulation.hpp"

namespace meritsweep::two_settlement {

/// What a generator, or a group of them, did and earned in one scenario.
struct Account {
    double day_ahead_mwh = 0;
    double real_time_mwh = 0;
    double payment = 0;  ///< Equation 8, for its output less any surplus.
    double cost = 0;     ///< Of what it really made, with starts and stops.

    double redispatch_mwh() const { return real_time_mwh - day_ahead_mwh; }
    double profit() const { return payment - cost; }
    Account& operator+=(const Account& other);
};

/// Both markets' settlement of some hours.
struct Settlement {
    std::vector<Account> units;
    std::vector<Account> plants;
    double load_payment = 0;
    double congestion_rent = 0;  ///< From the lines' own prices and flows.
    double shed_mwh = 0;
    double surplus_mwh = 0;
    double cost = 0;  ///< The units', and shed load and surplus at their price.

    Account generators() const;
};

/// Throws EvaluationError unless the load pays what the generators get plus the congestion rent. Passing
/// the day-ahead schedule as `real_time` too settles that market alone.
Settlement settle(const Grid& grid, const std::vector<ClearedHour>& day_ahead,
                  const std::vector<ClearedHour>& real_time, HourRange hours);

}  // namespace meritsweep::two_settlement
