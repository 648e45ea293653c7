#include <algorithm>
#include <cmath>

#include "models/production_cost/methods.hpp"
#include "numerics/statistics.hpp"
#include "scenario/outages.hpp"

namespace meritsweep::production {
namespace {

/// The hours of one draw in which a stack was the first to meet the load.
struct AtMargin {
    double hours = 0;
    double energy_mwh = 0;  ///< Above the stack before it; for stack 0, its surplus.
};

/// Draws states of the fleet, and dispatches each against all the hours of a period.
class PeriodSimulation {
public:
    PeriodSimulation(const Market& market, Period period, const Request& request, const Random& seeded,
                     Expectations& totals)
        : market_(market),
          period_(std::move(period)),
          order_(market.order_in(period_)),
          request_(request),
          totals_(totals),
          load_stream_(seeded.of("load")),
          available_mw_(order_.size()),
          stacks_mw_(order_.size() + 1),
          counts_((order_.size() + 2) * (market.scarcity_curve.size() + 1)),
          hourly_(request.hourly_beta ? period_.size() : 0) {
        const auto streams = unit_streams(market.units, seeded.of("outages"));
        for (const Offer& offer : order_.offers) {
            streams_.push_back(streams[offer.index]);
            outages_.emplace_back(*offer.unit);
        }
        // In order of load, the marginal unit moves little from one hour to the next.
        std::ranges::stable_sort(period_, {}, [&](std::size_t hour) { return market.load.net_mw[hour]; });
    }

    /// Adds the means to the totals, and gives the standard errors of the period's sums.
    StandardErrors run(std::int64_t samples) {
        for (std::int64_t draw = 0; draw < samples; ++draw) {
            draw_fleet();
            const double adders = clear_hours();
            settle(adders, 1 / static_cast<double>(samples));
        }
        for (const std::size_t hour : period_) totals_.price[hour] /= static_cast<double>(samples);
        totals_.cost += cost_.mean;
        totals_.unserved_mwh += unserved_mwh_.mean;
        const std::size_t bands = market_.scarcity_curve.size() + 1;
        totals_.lole_h += counts_[(order_.size() + 1) * bands] / static_cast<double>(samples);
        for (std::size_t i = 0; request_.distribution && i < counts_.size(); ++i) {
            totals_.distribution.add(order_.price(i / bands) + adder(i % bands), counts_[i]);
        }
        for (std::size_t i = 0; i < hourly_.size(); ++i) {
            totals_.hourly_risk[period_[i]] =
                price_risk(hourly_[i].chances(), request_.hourly_beta.value_or(0));
        }
        return {price_sum_.standard_error(), cost_.standard_error(), unserved_mwh_.standard_error()};
    }

private:
    double adder(std::size_t steps) const { return steps > 0 ? market_.scarcity_curve[steps - 1].adder : 0; }
    double must_run_mw(std::size_t i) const {
        return std::min(available_mw_[i], order_.offers[i].unit->must_run_mw);
    }

    void draw_fleet() {
        stacks_mw_.front() = 0;
        for (std::size_t i = 0; i < order_.size(); ++i) {
            available_mw_[i] = outages_[i].capacity_mw(outages_[i].first_state(streams_[i]));
            stacks_mw_.front() += must_run_mw(i);
        }
        for (std::size_t i = 0; i < order_.size(); ++i) {
            stacks_mw_[i + 1] = stacks_mw_[i] + (available_mw_[i] - must_run_mw(i));
        }
    }

    /// Finds each hour's price, and gives the sum of the scarcity adders.
    double clear_hours() {
        const auto& curve = market_.scarcity_curve;
        margins_.assign(order_.size() + 2, {});
        double adders = 0;
        std::size_t stack = 0;
        for (std::size_t i = 0; i < period_.size(); ++i) {
            const std::size_t hour = period_[i];
            const double sd_mw = market_.load.sd_mw[hour];
            const double load_mw =
                market_.load.net_mw[hour] + (sd_mw > 0 ? sd_mw * load_stream_.normal() : 0);
            const double needed_mw = load_mw - tie_tolerance_mw;
            while (stack > 0 && stacks_mw_[stack - 1] >= needed_mw) --stack;
            while (stack <= order_.size() && stacks_mw_[stack] < needed_mw) ++stack;
            std::size_t steps = 0;
            if (!curve.empty() && stack <= order_.size() && market_.has_load(hour)) {
                while (steps < curve.size() && stacks_mw_.back() < needed_mw + curve[steps].reserve_mw)
                    ++steps;
                adders += adder(steps);
            }
            const double price = order_.price(stack) + adder(steps);
            totals_.price[hour] += price;
            margins_[stack].hours += 1;
            margins_[stack].energy_mwh +=
                stack > 0 ? load_mw - stacks_mw_[stack - 1] : std::max(stacks_mw_[0] - load_mw, 0.0);
            counts_[stack * (curve.size() + 1) + steps] += 1;
            if (!hourly_.empty()) hourly_[i].add(price, 1);
        }
        return adders;
    }

    /// Adds up one draw's costs and, with that `weight`, its units' accounts.
    void settle(double adders, double weight) {
        double prices = 0;
        for (std::size_t stack = 0; stack < margins_.size(); ++stack)
            prices += margins_[stack].hours * order_.price(stack);
        double cost = margins_.back().energy_mwh * order_.backstop_price;
        double full_hours = 0;
        double full_prices = 0;
        for (std::size_t i = order_.size(); i-- > 0;) {
            full_hours += margins_[i + 2].hours;
            full_prices += margins_[i + 2].hours * order_.price(i + 2);
            const Offer& offer = order_.offers[i];
            const double flexible_mw = available_mw_[i] - must_run_mw(i);
            const double marginal_mwh = margins_[i + 1].energy_mwh;
            const double energy_mwh = must_run_mw(i) * static_cast<double>(period_.size()) +
                                      flexible_mw * full_hours + marginal_mwh;
            cost += energy_mwh * offer.cost_per_mwh;
            if (!request_.energy) continue;
            UnitAccount& account = totals_.units[offer.index];
            account.energy_mwh += weight * energy_mwh;
            account.cost += weight * energy_mwh * offer.cost_per_mwh;
            account.revenue += weight * (must_run_mw(i) * prices + flexible_mw * full_prices +
                                         marginal_mwh * offer.cost_per_mwh + available_mw_[i] * adders);
        }
        totals_.surplus_mwh += weight * margins_.front().energy_mwh;
        price_sum_.add(prices + adders);
        cost_.add(cost);
        unserved_mwh_.add(margins_.back().energy_mwh);
    }

    const Market& market_;
    Period period_;
    MeritOrder order_;
    const Request& request_;
    Expectations& totals_;
    Random load_stream_;
    std::vector<Random> streams_;
    std::vector<OutageProcess> outages_;

    // Of the present draw.
    std::vector<double> available_mw_;
    std::vector<double> stacks_mw_;
    std::vector<AtMargin> margins_;

    // Of all draws.
    std::vector<double> counts_;  ///< Hours, by marginal stack and number of scarcity steps passed.
    std::vector<PriceDistribution> hourly_;
    RunningMoments price_sum_;
    RunningMoments cost_;
    RunningMoments unserved_mwh_;
};

}  // namespace

Expectations by_simulation(const Market& market, const Request& request, std::int64_t samples,
                           std::uint64_t seed) {
    Expectations totals = no_expectations(market, request);
    StandardErrors errors;
    for (const Period& period : market.periods) {
        const Random seeded = Random(seed).of("production_cost").of(market.load.hours.begin + period.front());
        const StandardErrors own = PeriodSimulation(market, period, request, seeded, totals).run(samples);
        errors = {std::hypot(errors.price, own.price), std::hypot(errors.cost, own.cost),
                  std::hypot(errors.unserved_mwh, own.unserved_mwh)};
    }
    errors.price /= static_cast<double>(totals.price.size());
    totals.errors = errors;
    return totals;
}

}  // namespace meritsweep::production
