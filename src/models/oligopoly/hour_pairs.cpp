#include "models/oligopoly/hour_pairs.hpp"

#include <algorithm>
#include <cmath>

#include "models/oligopoly/marginal_unit.hpp"
#include "numerics/two_hour_kernels.hpp"

namespace meritsweep::oligopoly {
namespace {

/// Hours whose loads and outages are all less correlated than this count as independent.
constexpr double no_correlation = 1e-12;

std::vector<UnitLink> links_of(const Stack& stack, const HourPair& pair) {
    std::vector<UnitLink> links;
    links.reserve(stack.units.size());
    for (const Unit& unit : stack.units) {
        links.push_back({unit.state_correlation(static_cast<double>(pair.second - pair.first)),
                         !unit.is_planned_out(pair.first), !unit.is_planned_out(pair.second)});
    }
    return links;
}

/// It is the cumulative capacity that is rounded, so the errors do not add up along the merit order.
std::vector<std::vector<CapacityState>> rounded_states(const Stack& stack, double step_mw) {
    const auto rounded = [step_mw](double mw) { return std::round(mw / step_mw) * step_mw; };
    std::vector<std::vector<CapacityState>> units = stack.states;
    for (std::size_t i = 0; i < units.size(); ++i) {
        const double before_mw = stack.ladder.cumulative_mw[i];
        for (auto& state : units[i])
            state.capacity_mw = rounded(before_mw + state.capacity_mw) - rounded(before_mw);
    }
    return units;
}

}  // namespace

LoadPair loads_of(const Market& market, const HourPair& pair) {
    LoadPair loads{market.net_load(pair.first), market.net_load(pair.second), 0, pair.weight};
    if (loads.first.sd_mw > 0 && loads.second.sd_mw > 0)
        loads.correlation = market.load.source->correlation.between(pair.first, pair.second);
    return loads;
}

Persistence::Persistence(const Market& market, HourRange window) : market_(&market), bounds_(window.size()) {
    double slowest_decay = 0;
    for (const Unit& unit : market.units) {
        if (unit.full_probability() < 1 && unit.outage_rate < 1)
            slowest_decay = std::max(slowest_decay, unit.state_correlation(1));
    }
    const LoadCorrelation& load = market.load.source->correlation;
    for (std::size_t lag = 0; lag < bounds_.size(); ++lag) {
        bounds_[lag] = std::pow(slowest_decay, static_cast<double>(lag));
        if (bounds_[lag] > no_correlation) longest_outage_link_ = lag;
        if (market.load.is_known()) continue;
        // Without a matrix, the load's correlation depends on the lag alone.
        const std::size_t end = load.matrix.empty() ? window.begin + 1 : window.end - lag;
        for (std::size_t hour = window.begin; hour < end; ++hour)
            bounds_[lag] = std::max(bounds_[lag], std::abs(load.between(hour, hour + lag)));
    }
}

// By the Cauchy-Schwarz inequality, all pairs of one lag add at most twice its bound times the own variances.
std::size_t Persistence::longest_lag(double share) const {
    std::size_t lag = bounds_.size() - 1;
    for (double lost = 0; lag > 0; --lag) {
        lost += 2 * bounds_[lag];
        if (lost > share) break;
    }
    return lag;
}

bool Persistence::links(const HourPair& pair) const {
    if (market_->is_idle(pair.first) || market_->is_idle(pair.second)) return false;
    return pair.second - pair.first <= longest_outage_link_ ||
           std::abs(loads_of(*market_, pair).correlation) > no_correlation;
}

std::size_t Persistence::longest_link() const {
    std::size_t lag = bounds_.size() - 1;
    while (lag > 0 && bounds_[lag] <= no_correlation) --lag;
    return lag;
}

void for_dependent_pairs(const Market& market, HourRange window,
                         const std::function<void(AlikePairs)>& visit) {
    const Persistence persistence(market, window);
    const std::size_t longest_lag = persistence.longest_link();
    const std::vector<double> weights = market.load_weights(window);
    std::vector<bool> begins_period(window.size());
    for (const HourRange period : maintenance_periods(market.units, window)) {
        begins_period[period.begin - window.begin] = true;
    }
    std::vector<HourPair> alike;
    const auto flush = [&] {
        if (!alike.empty()) visit(alike);
        alike.clear();
    };
    for (std::size_t lag = 1; lag <= longest_lag; ++lag) {
        for (std::size_t i = 0; i + lag < window.size(); ++i) {
            if (begins_period[i] || begins_period[i + lag]) flush();
            const HourPair pair{window.begin + i, window.begin + i + lag, 2 * weights[i] * weights[i + lag]};
            if (persistence.links(pair)) alike.push_back(pair);
        }
        flush();
    }
}

bool has_one_stack(const Market& market, HourRange window, const PaddedMatrix& survival) {
    const Ladder& first = market.ladder_at(window.begin);
    const auto is_like_first = [&](const Ladder& ladder) {
        return ladder.units == first.units && std::ranges::all_of(first.units, [&](const Unit* unit) {
                   return unit->share_at(ladder.hour) == unit->share_at(first.hour);
               });
    };
    for (std::size_t hour = window.begin; hour < window.end; ++hour) {
        const Ladder& ladder = market.ladder_at(hour);
        if (hour > window.begin && &ladder != &market.ladder_at(hour - 1) && !is_like_first(ladder))
            return false;
        if (ladder.last_must_run == 0 || market.is_idle(hour)) continue;
        if (survival[hour - window.begin][ladder.last_must_run - 1] <= 1 - 1e-12) return false;
    }
    return true;
}

ExpandedCovariances::ExpandedCovariances(const Stack& stack, HourRange hours, double negligible)
    : stack_(&stack), hours_(hours), negligible_(negligible) {
    std::vector<Exceedance> events(stack.backstop());
    for (const HourRange period : maintenance_periods(stack.units, hours)) {
        const std::vector<Cumulants> capacity = stacked_cumulants(stack, stack.in_service(period.begin));
        for (std::size_t hour = period.begin; hour < period.end; ++hour) {
            const HourLoad load = stack.market.net_load(hour);
            for (std::size_t j = 1; j < events.size(); ++j) {
                const EdgeworthShortfall unmet(capacity[j], load.mean_mw, load.sd_mw);
                events[j] = {unmet.z, unmet.spread_mw > 0 ? 1 / unmet.spread_mw : 0, unmet.skewness};
            }
            events_.emplace_back(events);
        }
    }
}

void ExpandedCovariances::add(AlikePairs pairs, PaddedMatrix& sum) {
    CrossCumulants cross(stack_->backstop());
    double second = 0;
    double third = 0;
    const std::vector<UnitLink> links = links_of(*stack_, pairs.front());
    for (std::size_t i = 0; i < links.size(); ++i) {
        if (links[i].serves_first && links[i].serves_second) {
            const Cumulants unit = cumulants_of(stack_->states[i]);
            second += links[i].correlation * unit.variance;
            third -= links[i].correlation * unit.third;
        }
        cross.second[i + 1] = static_cast<float>(second);
        cross.third[i + 1] = static_cast<float>(third);
    }
    for (const HourPair& pair : pairs) {
        const LoadPair loads = loads_of(stack_->market, pair);
        add_expanded_covariances(
            {events_[pair.first - hours_.begin], events_[pair.second - hours_.begin], cross,
             loads.correlation * loads.first.sd_mw * loads.second.sd_mw, pair.weight},
            negligible_, sum);
    }
}

std::optional<TwoHourTable> ExactCovariances::plan(const Stack& stack, HourRange hours, double step_mw,
                                                   double most_work) {
    if (stack.units.size() > most_units_in_matrix) return std::nullopt;
    constexpr std::size_t most_levels = 4096;  // two stages then take 270 MB
    double highest_mw = 0;
    for (std::size_t hour = hours.begin; hour < hours.end; ++hour) {
        const HourLoad load = stack.market.net_load(hour);
        highest_mw = std::max(highest_mw, load.mean_mw + 8 * load.sd_mw);
    }
    return TwoHourTable::plan(step_mw > 0 ? rounded_states(stack, step_mw) : stack.states, highest_mw,
                              most_levels, most_work);
}

double ExactCovariances::work(const Stack& stack, const TwoHourTable& table, AlikePairs pairs) {
    double total = table.work_per_call();
    for (const HourPair& pair : pairs)
        total += table.work_per_pair(loads_of(stack.market, pair).correlation != 0);
    return total;
}

ExactCovariances::ExactCovariances(const Stack& stack, HourRange hours, TwoHourTable table)
    : stack_(&stack), hours_(hours), table_(std::move(table)) {
    // The table's own margins: a capacity table may round capacities that this one keeps.
    for (std::size_t hour = hours.begin; hour < hours.end; ++hour) {
        survival_.push_back(table_.survival(stack.market.net_load(hour), stack.in_service(hour)));
    }
}

void ExactCovariances::add(AlikePairs pairs, PaddedMatrix& sum) {
    std::vector<LoadPair> loads;
    for (const HourPair& pair : pairs) {
        loads.push_back(loads_of(stack_->market, pair));
        add_outer_product(-pair.weight, survival_[pair.first - hours_.begin],
                          survival_[pair.second - hours_.begin], sum);
    }
    table_.add_joint(links_of(*stack_, pairs.front()), loads, sum);
}

}  // namespace meritsweep::oligopoly
