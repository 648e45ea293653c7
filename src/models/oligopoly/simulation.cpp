#include "models/oligopoly/simulation.hpp"

#include <algorithm>
#include <cmath>

#include "scenario/load_draws.hpp"
#include "scenario/outages.hpp"

namespace meritsweep::oligopoly {
namespace {

/// A unit's outages as they are seen once an hour.
class OutageChain {
public:
    OutageChain(const Unit& unit, std::size_t hours, Random random)
        : process_(unit), hours_(hours), random_(random) {
        for (std::size_t state = 0; state < process_.states(); ++state)
            stay_throughout_.push_back(
                std::exp(process_.log_same_after_an_hour(state) * static_cast<double>(hours)));
    }

    double capacity_mw() const { return capacity_mw_; }
    std::size_t next_change() const { return next_change_; }
    void start() { enter(process_.first_state(random_), 0); }
    void change() { enter(process_.next_state(state_, random_), next_change_); }

private:
    void enter(std::size_t state, std::size_t hour) {
        state_ = state;
        capacity_mw_ = process_.capacity_mw(state);
        const double u = random_.uniform();
        next_change_ =
            u <= stay_throughout_[state]
                ? hours_
                : hour + 1 + static_cast<std::size_t>(std::log(u) / process_.log_same_after_an_hour(state));
    }

    OutageProcess process_;
    std::size_t hours_;
    Random random_;
    std::vector<double> stay_throughout_;
    std::size_t state_ = 0;
    double capacity_mw_ = 0;
    std::size_t next_change_ = 0;
};

/// The available capacity of the first j units, hour after hour.
class AvailableStack {
public:
    AvailableStack(const Market& market, HourRange hours, const Random& random)
        : stack_mw_(market.units.size()) {
        const std::vector<Random> streams = unit_streams(market.units, random);
        for (std::size_t i = 0; i < streams.size(); ++i)
            chains_.emplace_back(market.units[i], hours.size(), streams[i]);
        for (const HourRange period : maintenance_periods(market.units, hours)) {
            for (std::size_t hour = period.begin; hour < period.end; ++hour) {
                if (hour == period.begin || market.ladder_of(hour) != market.ladder_of(hour - 1))
                    add_run(market, hour);
                runs_.back().end = hour + 1 - hours.begin;
            }
        }
    }

    void start() {
        for (OutageChain& chain : chains_) chain.start();
        run_ = 0;
        next_change_ = 0;
    }

    /// Call it for every hour in turn, from 0.
    std::uint32_t marginal_unit(std::size_t hour, double load_mw) {
        if (hour == next_change_) update(hour);
        const double needed_mw = load_mw - must_run_mw_ - tie_tolerance_mw;
        if (needed_mw <= 0 && runs_[run_].has_must_run) return 0;
        return static_cast<std::uint32_t>(std::ranges::lower_bound(stack_mw_, needed_mw) -
                                          stack_mw_.begin()) +
               1;
    }

private:
    struct Position {
        OutageChain* chain;
        double share;  ///< 0 in a planned outage.
        double must_run_mw;
    };

    /// Consecutive hours with one ladder and the same units in service.
    struct Run {
        bool has_must_run = false;
        std::size_t end = 0;
        std::vector<Position> positions;
    };

    void add_run(const Market& market, std::size_t hour) {
        Run& run = runs_.emplace_back(Run{market.ladder_at(hour).last_must_run > 0});
        for (const Unit* unit : market.ladder_at(hour).units) {
            run.positions.push_back({&chains_[static_cast<std::size_t>(unit - market.units.data())],
                                     unit->is_planned_out(hour) ? 0 : unit->share_at(hour),
                                     unit->must_run_at(hour)});
        }
    }

    void update(std::size_t hour) {
        if (hour == runs_[run_].end) ++run_;
        std::size_t next_change = runs_[run_].end;
        double total_mw = 0;
        double forced_mw = 0;
        double* stack_mw = stack_mw_.data();
        for (const auto& [chain, share, must_run_mw] : runs_[run_].positions) {
            if (chain->next_change() == hour) chain->change();
            next_change = std::min(next_change, chain->next_change());
            const double available_mw = share * chain->capacity_mw();
            const double bound_mw = std::min(available_mw, must_run_mw);
            forced_mw += bound_mw;
            *stack_mw++ = total_mw += available_mw - bound_mw;
        }
        must_run_mw_ = forced_mw;
        next_change_ = next_change;
    }

    std::vector<OutageChain> chains_;
    std::vector<Run> runs_;
    std::vector<double> stack_mw_;  ///< Above the must-run output.
    double must_run_mw_ = 0;
    std::size_t run_ = 0;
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
