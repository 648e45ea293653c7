#include "models/oligopoly/simulation.hpp"

#include <algorithm>
#include <cmath>

#include "models/oligopoly/stack_runs.hpp"
#include "scenario/load_draws.hpp"
#include "scenario/outages.hpp"

namespace meritsweep::oligopoly {
namespace {

constexpr std::size_t most_kept_positions = 25'000'000;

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

/// The marginal unit, hour after hour. Only a few units change in an hour, and the marginal one moves by a
/// few places, so it keeps the sum up to that unit in place of every stack.
class AvailableStack {
public:
    AvailableStack(const Market& market, HourRange hours, const Random& random)
        : changes_(hours.size()),
          capacity_mw_(market.units.size()),
          free_mw_(market.units.size()),
          ample_mw_(2 * std::max(market.load.highest_mw(load_reach_sd), 1.0)) {
        const std::vector<Random> streams = unit_streams(market.units, random);
        for (std::size_t i = 0; i < streams.size(); ++i)
            chains_.emplace_back(market.units[i], hours.size(), streams[i]);
        for (const HourRange hours_of_run : runs_of(market, hours)) {
            const Ladder& ladder = market.ladder_at(hours_of_run.begin);
            Run& run = runs_.emplace_back(Run{hours_of_run.begin - hours.begin, ladder.last_must_run > 0,
                                              services_in(market, hours_of_run.begin),
                                              std::vector<std::uint32_t>(chains_.size())});
            for (std::uint32_t place = 0; place < chains_.size(); ++place)
                run.places[static_cast<std::size_t>(ladder.units[place] - market.units.data())] = place;
        }
    }

    /// Draws every unit's outages in all the hours.
    void start() {
        for (std::size_t unit = 0; unit < chains_.size(); ++unit) {
            OutageChain& chain = chains_[unit];
            chain.start();
            capacity_mw_[unit] = chain.capacity_mw();
            for (std::size_t hour = chain.next_change(); hour < changes_.size(); hour = chain.next_change()) {
                chain.change();
                changes_[hour].push_back({unit, chain.capacity_mw()});
            }
        }
        begun_ = 0;
    }

    /// Call it for every hour in turn, from 0.
    std::uint32_t marginal_unit(std::size_t hour, double load_mw) {
        if (begun_ < runs_.size() && runs_[begun_].first_hour == hour) begin_run();
        const Run& run = runs_[begun_ - 1];
        for (const auto& [unit, capacity_mw] : changes_[hour]) change(run, unit, capacity_mw);
        changes_[hour].clear();

        const double needed_mw = load_mw - must_run_mw_ - tie_tolerance_mw;
        if (needed_mw <= 0) return run.has_must_run ? 0 : 1;
        std::size_t count = short_count_;
        double sum_mw = short_mw_;
        while (count > 0 && sum_mw >= needed_mw) sum_mw -= free_mw_[--count];
        while (count < free_mw_.size() && sum_mw + free_mw_[count] < needed_mw) sum_mw += free_mw_[count++];
        short_count_ = count;
        short_mw_ = sum_mw;
        return static_cast<std::uint32_t>(count + 1);
    }

private:
    struct Run {
        std::size_t first_hour;
        bool has_must_run;
        std::vector<Service> services;
        std::vector<std::uint32_t> places;  ///< Of each unit in the merit order, from 0.
    };

    struct Change {
        std::size_t unit;
        double capacity_mw;
    };

    struct Output {
        double must_run_mw;
        double free_mw;
    };

    Output output_of(const Run& run, std::size_t unit) const {
        const double available_mw = std::min(run.services[unit].share * capacity_mw_[unit], ample_mw_);
        const double bound_mw = std::min(available_mw, run.services[unit].must_run_mw);
        return {bound_mw, available_mw - bound_mw};
    }

    void begin_run() {
        const Run& run = runs_[begun_++];
        double must_run_mw = 0;
        for (std::size_t unit = 0; unit < chains_.size(); ++unit) {
            const Output output = output_of(run, unit);
            must_run_mw += output.must_run_mw;
            free_mw_[run.places[unit]] = output.free_mw;
        }
        must_run_mw_ = must_run_mw;
        short_count_ = 0;
        short_mw_ = 0;
    }

    void change(const Run& run, std::size_t unit, double capacity_mw) {
        const Output before = output_of(run, unit);
        capacity_mw_[unit] = capacity_mw;
        const Output after = output_of(run, unit);
        must_run_mw_ += after.must_run_mw - before.must_run_mw;
        free_mw_[run.places[unit]] = after.free_mw;
        if (run.places[unit] < short_count_) short_mw_ += after.free_mw - before.free_mw;
    }

    std::vector<OutageChain> chains_;
    std::vector<Run> runs_;
    std::vector<std::vector<Change>> changes_;  ///< By hour.
    std::vector<double> capacity_mw_;           ///< Of each unit's state.
    std::vector<double> free_mw_;               ///< Above the must-run output, in merit order.
    double ample_mw_;  ///< No unit counts for more, so that a huge one leaves no rounding error in the sums.
    double must_run_mw_ = 0;
    std::size_t begun_ = 0;
    std::size_t short_count_ = 0;  ///< The units before the marginal one, and their free capacity.
    double short_mw_ = 0;
};

/// The work is counted in visits to a unit, of a nanosecond or two each.
std::size_t affordable_samples(const Market& market, HourRange hours) {
    constexpr double most_work = 4e8;
    constexpr double work_of_draw = 12;
    constexpr double fewest_samples = 1000;
    const auto length = static_cast<double>(hours.size());
    const auto runs = static_cast<double>(runs_of(market, hours).size());
    double work = 1;
    for (const Unit& unit : market.units) {
        const double differs = 1 - std::pow(unit.full_probability(), 2) - std::pow(unit.outage_rate, 2);
        work += runs + length / 32 + work_of_draw * (1 + length * differs * (1 - unit.state_correlation(1)));
    }
    return static_cast<std::size_t>(
        std::max(std::min(most_work / work, most_kept_positions / length), fewest_samples));
}

}  // namespace

Simulation::Simulation(const Market& market, const Solver& solver, HourRange hours)
    : market_(&market), hours_(hours), samples_(solver.samples), seed_(solver.seed) {
    if (solver.method != Method::monte_carlo)
        samples_ = std::min(samples_, affordable_samples(market, hours));
}

void Simulation::for_each_path(const std::function<void(Path)>& visit) {
    if (samples_ * hours_.size() > most_kept_positions) return draw_paths(visit);
    if (kept_.empty()) {
        kept_.reserve(samples_ * hours_.size());
        draw_paths([&](Path path) { kept_.insert(kept_.end(), path.begin(), path.end()); });
    }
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

ByBidding<double> average_along(Path path, std::span<const double> weights, const HourlyCurves& curves) {
    ByBidding<double> sums{};
    for (std::size_t i = 0; i < path.size(); ++i) {
        for (std::size_t b = 0; b < sums.size(); ++b) sums[b] += weights[i] * curves[i][b][path[i]];
    }
    return sums;
}

}  // namespace meritsweep::oligopoly
