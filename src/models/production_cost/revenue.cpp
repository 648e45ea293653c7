#include "models/production_cost/revenue.hpp"

#include <algorithm>
#include <cmath>
#include <deque>

// A unit earns the rise of each later stack that falls short on all that it has available, and the rise of
// each earlier one on its must-run output. Both sums split into a part from the load and the cheaper units,
// built forwards, and a part from the dearer units, built backwards. Loads lie mirrored below the `top`
// level, so that capacity falls short whenever the levels of the two parts and the unit add up to less.

namespace meritsweep::production {
namespace {

/// Before a unit.
struct Cheaper {
    CapacityTable spare{1};  ///< The cheaper units' capacity less the load, in hours.
    CapacityTable rises{1};  ///< The same for each earlier stack, weighted by its rise.
};

class RevenueSweep {
public:
    RevenueSweep(const Stacks& stacks, std::vector<UnitAccount>& accounts)
        : order_(stacks.order),
          step_mw_(stacks.step_mw),
          highest_mw_(stacks.limits.highest_mw),
          accounts_(accounts) {
        // Loads are raised by the scarcity curve's width, so that each of its steps lies on a level from 0.
        const std::size_t raised = levels_in(stacks.market.scarce_below_mw());
        top_ = stacks.limits.levels + raised;
        const TableLimits limits{top_, stacks.limits.low_tail, stacks.limits.low_tail, highest_mw_};

        std::vector<double> weights(raised + 1);
        weights.back() = 1;
        must_run_.reset(step_mw_, weights, limits);
        weights.back() = order_.rise(order_.size());
        double adder = 0;
        for (const auto& step : stacks.market.scarcity_curve) {
            weights[raised - levels_in(step.reserve_mw)] += step.adder - adder;
            adder = step.adder;
        }
        weights.back() -= adder;
        rises_.reset(step_mw_, weights, limits);

        weights = load_levels(stacks, top_, static_cast<double>(raised) * step_mw_).hours;
        std::ranges::reverse(weights);
        start_.spare.reset(step_mw_, weights, limits);
        start_.rises.reset(step_mw_, std::span<const double>(), limits);
        for (std::size_t i = 0; i < order_.size(); ++i) {
            if (unit(i).must_run_mw > 0) must_run_end_ = i + 1;
        }
        start_.rises.mix_in(start_.spare, order_.rise(0));
    }

    void run() {
        if (order_.size() > 0) sweep_back(0, order_.size(), start_, 0);
    }

private:
    const Unit& unit(std::size_t i) const { return *order_.offers[i].unit; }
    std::size_t levels_in(double mw) const { return static_cast<std::size_t>(std::llround(mw / step_mw_)); }

    /// Settles the units from `end` - 1 down to `first`. Halving rebuilds the forward tables in reverse
    /// order while only a logarithmic number of them is held.
    void sweep_back(std::size_t first, std::size_t end, const Cheaper& before_first, std::size_t depth) {
        if (halves_.size() <= depth) halves_.emplace_back();
        Cheaper& cheaper = halves_[depth];
        while (end - first > 1) {
            const std::size_t middle = (first + end) / 2;
            cheaper.spare = before_first.spare;
            if (middle < must_run_end_) cheaper.rises = before_first.rises;
            for (std::size_t i = first; i < middle; ++i) {
                cheaper.spare.add(unit(i).states());
                if (middle >= must_run_end_) continue;
                if (unit(i).must_run_mw > 0) cheaper.rises.add(unit(i).must_run_states());
                cheaper.rises.mix_in(cheaper.spare, order_.rise(i + 1));
            }
            sweep_back(middle, end, cheaper, depth + 1);
            end = middle;
        }
        settle(first, before_first);
    }

    void settle(std::size_t i, const Cheaper& cheaper) {
        double& revenue = accounts_[order_.offers[i].index].revenue;
        revenue += earned(cheaper.spare, unit(i).states(), rises_);
        rises_.add(unit(i).states());
        if (unit(i).must_run_mw > 0) {
            revenue += earned(cheaper.rises, unit(i).must_run_states(), must_run_);
            must_run_.add(unit(i).must_run_states());
        }
        rises_.mix_in(must_run_, order_.rise(i));
    }

    /// The sum over the states of output × probability × the two tables' weight of falling short.
    double earned(const CapacityTable& cheaper, const std::vector<CapacityState>& states,
                  const CapacityTable& dearer) {
        const auto weights = dearer.probabilities();
        if (cheaper.probabilities().empty() || weights.empty()) return 0;
        // short_[i] is the dearer weight that falls short beside the cheaper table's level first + i.
        const std::size_t first = cheaper.first_level() + dearer.first_level();
        if (first >= top_) return 0;
        short_.resize(top_ - first);
        double sum = 0;
        for (std::size_t i = 0; i < short_.size(); ++i) {
            if (i < weights.size()) sum += weights[i];
            short_[short_.size() - 1 - i] = sum;
        }
        set_taps(taps_, states, step_mw_, {.highest_mw = highest_mw_});
        double revenue = 0;
        for (const Tap& tap : taps_) {
            if (tap.shift == 0 || tap.shift >= short_.size()) continue;
            revenue += static_cast<double>(tap.shift) * step_mw_ * tap.weight *
                       dot_levels(cheaper.probabilities(), std::span(short_).subspan(tap.shift));
        }
        return revenue;
    }

    const MeritOrder& order_;
    double step_mw_;
    double highest_mw_;
    std::vector<UnitAccount>& accounts_;
    std::size_t top_ = 0;
    std::size_t must_run_end_ = 0;  ///< No unit from here on has must-run output.
    Cheaper start_;
    std::deque<Cheaper> halves_;  ///< One for each depth of halving, so that their memory is used again.
    // After the unit that is settled next.
    CapacityTable rises_{1};     ///< What the dearer units add to each later stack, weighted by its rise.
    CapacityTable must_run_{1};  ///< Their must-run output.
    std::vector<double> short_;
    std::vector<Tap> taps_;
};

/// Lists of capacities cannot be joined level by level, so each unit is held in each of its states in turn.
void add_revenues_by_state(const Stacks& stacks, std::vector<UnitAccount>& accounts) {
    for (std::size_t i = 0; i < stacks.order.size(); ++i) {
        for (const auto& [capacity_mw, probability] : stacks.order.offers[i].unit->states()) {
            if (capacity_mw == 0 || probability == 0) continue;
            const Unit held{.capacity_mw = capacity_mw,
                            .must_run_mw = std::min(capacity_mw, stacks.order.offers[i].unit->must_run_mw)};
            MeritOrder order = stacks.order;
            order.offers[i].unit = &held;
            const ShortHours hours =
                totals_by_hour({stacks.market, stacks.period, order, stacks.step_mw, stacks.limits})
                    .short_hours;
            const Earning earning = earnings_per_mw(order, stacks.market.scarcity_curve, hours)[i];
            accounts[order.offers[i].index].revenue +=
                probability * (held.must_run_mw * earning.of_must_run + capacity_mw * earning.of_capacity);
        }
    }
}

}  // namespace

std::vector<Earning> earnings_per_mw(const MeritOrder& order, const std::vector<ScarcityStep>& curve,
                                     const ShortHours& short_hours) {
    std::vector<Earning> earnings(order.size());
    double earlier = 0;
    for (std::size_t i = 0; i < order.size(); ++i)
        earnings[i].of_must_run = earlier += order.rise(i) * short_hours.of_stack[i];
    double later = expected_adder(curve, short_hours.of_reserve, short_hours.of_stack.back());
    for (std::size_t i = order.size(); i-- > 0;)
        earnings[i].of_capacity = later += order.rise(i + 1) * short_hours.of_stack[i + 1];
    return earnings;
}

void add_revenues(const Stacks& stacks, std::vector<UnitAccount>& accounts) {
    if (stacks.step_mw == 0) return add_revenues_by_state(stacks, accounts);
    RevenueSweep(stacks, accounts).run();
}

}  // namespace meritsweep::production
