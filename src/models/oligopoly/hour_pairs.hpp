#pragma once

#include <cstddef>
#include <functional>
#include <optional>
#include <span>
#include <vector>

#include "models/oligopoly/market.hpp"
#include "numerics/padded_matrix.hpp"
#include "numerics/two_hour_expansion.hpp"
#include "numerics/two_hour_table.hpp"

namespace meritsweep::oligopoly {

/// The most units for which a matrix over every two is ever made: 800 MB.
inline constexpr std::size_t most_units_in_matrix = 10'000;

/// Two hours, counted from 0 in the whole load, the first one earlier.
struct HourPair {
    std::size_t first = 0;
    std::size_t second = 0;
    double weight = 1;
};

/// Pairs that are equally far apart and have the same units in service. They share all the work on outages.
using AlikePairs = std::span<const HourPair>;

/// Hands a visitor the pairs of hours that a computation needs.
using PairWalk = std::function<void(const std::function<void(AlikePairs)>&)>;

LoadPair loads_of(const Market& market, const HourPair& pair);

/// How long a window's outages and loads remember. No two prices are more correlated than the most correlated
/// of the independent things that they depend on (Witsenhausen 1975): the load, and each unit's state.
class Persistence {
public:
    Persistence(const Market& market, HourRange window);

    /// The bound for any two hours that are this far apart.
    double at(std::size_t lag) const { return bounds_[lag]; }

    /// All longer lags together add at most this share of what the hours' own variances add to the window's.
    std::size_t longest_lag(double share) const;

    /// Whether two of the window's hours depend on each other at all, and the longest lag at which any do.
    bool links(const HourPair& pair) const;
    std::size_t longest_link() const;

private:
    const Market* market_;
    std::size_t longest_outage_link_ = 0;
    std::vector<double> bounds_;
};

/// Visits every pair of the window's hours that are not independent, with the weight 2 w_r w_t of eq. 6.3.
void for_dependent_pairs(const Market& market, HourRange window,
                         const std::function<void(AlikePairs)>& visit);

/// Whether the thesis's covariances hold: every hour has the same units in the same order, and any must-run
/// output is of units that surely run in full. `survival` is that of the window's hours.
bool has_one_stack(const Market& market, HourRange window, const PaddedMatrix& survival);

/// The covariances of the events J(r) > m and J(t) > l in two of these hours (Ruibal 2006, section 6.3).
/// They depend on no price, but hold only for one order of units, without must-run output. The stack must
/// outlive the object.
class PairCovariances {
public:
    virtual ~PairCovariances() = default;

    /// Adds each pair's covariances, times its weight, to sum[m][l].
    virtual void add(AlikePairs pairs, PaddedMatrix& sum) = 0;
};

/// By the bivariate Edgeworth expansion, leaving out covariances that are provably below `negligible`.
class ExpandedCovariances final : public PairCovariances {
public:
    ExpandedCovariances(const Stack& stack, HourRange hours, double negligible);
    void add(AlikePairs pairs, PaddedMatrix& sum) override;

private:
    const Stack* stack_;
    HourRange hours_;
    double negligible_;
    std::vector<Exceedances> events_;
};

/// From the exact two-hour distribution.
class ExactCovariances final : public PairCovariances {
public:
    /// Nothing if the capacities add up to too many distinct levels to hold, or one call of `add` would
    /// take more than `most_work`. A `step_mw` above 0 rounds them.
    static std::optional<TwoHourTable> plan(const Stack& stack, HourRange hours, double step_mw,
                                            double most_work);

    /// The multiply-adds that `add` takes for these pairs.
    static double work(const Stack& stack, const TwoHourTable& table, AlikePairs pairs);

    ExactCovariances(const Stack& stack, HourRange hours, TwoHourTable table);
    void add(AlikePairs pairs, PaddedMatrix& sum) override;

private:
    const Stack* stack_;
    HourRange hours_;
    TwoHourTable table_;
    std::vector<std::vector<double>> survival_;
};

}  // namespace meritsweep::oligopoly
