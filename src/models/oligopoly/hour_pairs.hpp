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

/// Two hours, counted from 0 in the whole load, the first one earlier.
struct HourPair {
    std::size_t first = 0;
    std::size_t second = 0;
    double weight = 1;
};

/// Pairs that are equally far apart and have the same units in service. They share all the work on outages.
using AlikePairs = std::span<const HourPair>;

bool are_dependent(const Stack& stack, const HourPair& pair);

/// Visits every pair of the window's hours that are not independent, with the weight 2 w_r w_t of eq. 6.3.
void for_dependent_pairs(const Stack& stack, HourRange window, const std::function<void(AlikePairs)>& visit);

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
    /// Nothing if the capacities add up to too many distinct levels to hold. A `step_mw` above 0 rounds them.
    static std::optional<TwoHourTable> plan(const Stack& stack, HourRange hours, double step_mw);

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
