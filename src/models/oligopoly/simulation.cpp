#include "models/oligopoly/simulation.hpp"

#include <algorithm>
#include <cmath>

#include "models/load_draws.hpp"
#include "models/unit_streams.hpp"

namespace meritsweep::oligopoly {
namespace {

/// One unit's state from hour to hour. Each hour it keeps its state with the probability of its one-hour
/// correlation, or else draws it afresh: for two states, that is the continuous-time chain seen every hour.
class OutageChain {
public:
    OutageChain(std::span<const CapacityState> states, double correlation, std::size_t hours, Random random)
        : states_(states), hours_(hours), random_(random) {
        for (const auto& state : states) {
            log_stay_.push_back(std::log1p(-(1 - correlation) * (1 - state.probability)));
            stay_throughout_.push_back(std::exp(log_stay_.back() * static_cast<double>(hours)));
        }
    }

    double capacity_mw() const { return states_[state_].capacity_mw; }
    std::size_t next_change() const { return next_change_; }

    void start() { enter(draw_state(states_.size(), 1), 0); }
    void change() { enter(draw_state(state_, 1 - states_[state_].probability), next_change_); }

private:
    std::size_t draw_state(std::size_t excluded, double total_probability) {
        double rest = random_.uniform() * total_probability;
        std::size_t chosen = state_;
        for (std::size_t s = 0; s < states_.size() && rest > 0; ++s) {
            if (s == excluded) continue;
            chosen = s;
            rest -= states_[s].probability;
        }
        return chosen;
    }

    void enter(std::size_t state, std::size_t hour) {
        state_ = state;
        const double u = random_.uniform();
        next_change_ = u <= stay_throughout_[state]
                           ? hours_
                           : hour + 1 + static_cast<std::size_t>(std::log(u) / log_stay_[state]);
    }

    std::span<const CapacityState> states_;
    std::size_t hours_;
    Random random_;
    std::vector<double> log_stay_;
    std::vector<double> stay_throughout_;
    std::size_t state_ = 0;
    std::size_t next_change_ = 0;
};

/// The available capacity of the first j units, hour after hour.
class AvailableStack {
public:
    AvailableStack(const Market& market, HourRange hours, const Random& random)
        : stack_mw_(market.units.size()) {
        const std::vector<Random> streams = unit_streams(market.units, random);
        for (std::size_t i = 0; i < streams.size(); ++i) {
            chains_.emplace_back(market.states[i], market.units[i].state_correlation(1), hours.size(),
                                 streams[i]);
        }
        for (const HourRange period : maintenance_periods(market.units, hours)) {
            const std::vector<bool> serves = market.in_service(period.begin);
            periods_.push_back({period.end - hours.begin, {serves.begin(), serves.end()}});
        }
    }

    void start() {
        for (OutageChain& chain : chains_) chain.start();
        period_ = 0;
        next_change_ = 0;
    }

    /// Call it for every hour in turn, from 0.
    std::uint32_t marginal_unit(std::size_t hour, double load_mw) {
        if (hour == next_change_) update(hour);
        const auto meeting = std::ranges::lower_bound(stack_mw_, load_mw - tie_tolerance_mw);
        return static_cast<std::uint32_t>(meeting - stack_mw_.begin()) + 1;
    }

private:
    struct Period {
        std::size_t end;
        std::vector<double> in_service;
    };

    void update(std::size_t hour) {
        if (hour == periods_[period_].end) ++period_;
        const Period& period = periods_[period_];
        std::size_t next_change = period.end;
        double total_mw = 0;
        for (std::size_t i = 0; i < chains_.size(); ++i) {
            OutageChain& chain = chains_[i];
            if (chain.next_change() == hour) chain.change();
            next_change = std::min(next_change, chain.next_change());
            stack_mw_[i] = total_mw += period.in_service[i] * chain.capacity_mw();
        }
        next_change_ = next_change;
    }

    std::vector<OutageChain> chains_;
    std::vector<Period> periods_;
    std::vector<double> stack_mw_;
    std::size_t period_ = 0;
    std::size_t next_change_ = 0;
};

}  // namespace

Simulation::Simulation(const Market& market, HourRange hours, std::size_t samples, std::uint64_t seed)
    : market_(&market), hours_(hours), samples_(samples), seed_(seed) {
    constexpr std::size_t most_kept = 25'000'000;
    if (samples * hours.size() > most_kept) return;
    kept_.reserve(samples * hours.size());
    draw_paths([&](Path path) { kept_.insert(kept_.end(), path.begin(), path.end()); });
}

void Simulation::for_each_path(const std::function<void(Path)>& visit) const {
    if (kept_.empty()) draw_paths(visit);
    for (std::size_t at = 0; at < kept_.size(); at += hours_.size())
        visit(Path(kept_).subspan(at, hours_.size()));
}

void Simulation::draw_paths(const std::function<void(Path)>& visit) const {
    const Random random = Random(seed_).of("oligopoly").of(hours_.begin).of(hours_.end);
    Random load_random = random.of("load");
    const LoadDraws load(market_->load, hours_);
    AvailableStack stack(*market_, hours_, random.of("outages"));
    std::vector<double> deviations_mw(hours_.size());
    std::vector<std::uint32_t> path(hours_.size());
    for (std::size_t sample = 0; sample < samples_; ++sample) {
        load.draw(load_random, deviations_mw);
        stack.start();
        for (std::size_t i = 0; i < path.size(); ++i) {
            const std::size_t hour = hours_.begin + i;
            path[i] = stack.marginal_unit(i, market_->net_load(hour).mean_mw + deviations_mw[i]);
            if (path[i] == 1 && market_->is_idle(hour)) path[i] = 0;
        }
        visit(path);
    }
}

}  // namespace meritsweep::oligopoly
