#include "models/adequacy/capacity_value.hpp"

#include <algorithm>
#include <cmath>

#include "numerics/statistics.hpp"

namespace meritsweep::adequacy {
namespace {

/// A limit that is met but for rounding counts as met.
constexpr double rounding = 1 + 1e-10;

double largest_load_mw(const std::vector<LoadYear>& years) {
    double highest = 0;
    for (const auto& year : years) {
        for (std::size_t i = 0; i < year.net_mw.size(); ++i) {
            highest = std::max(highest, std::abs(year.net_mw[i]) + 3 * year.sd_mw[i]);
        }
    }
    return highest;
}

/// An extra load, in whole steps of the resolution, and the index there.
struct Trial {
    double steps;
    double value;
};

/// The last whole step at which `trial` is within the limit, between one that is and one that is not.
template <class Try>
double last_within(Trial within, Trial beyond, double limit, const Try& trial) {
    for (int round = 0; beyond.steps - within.steps > 1; ++round) {
        // Risk is nearly exponential in the load, so a line through its logarithm is a close guess.
        // A few units give a staircase instead, where only halving is sure to get on.
        double share = 0.5;
        if (within.value > 0 && (round < 4 || round % 2 == 1)) {
            share = std::log(limit / within.value) / std::log(beyond.value / within.value);
        }
        const double guess = std::round(within.steps + share * (beyond.steps - within.steps));
        const Trial next = trial(std::clamp(guess, within.steps + 1, beyond.steps - 1));
        (next.value <= limit ? within : beyond) = next;
    }
    return within.steps;
}

}  // namespace

RiskCurve::RiskCurve(const FleetRisk& risk, const std::vector<LoadYear>& years)
    : years_(&years), highest_mw_(highest_load_mw(years)), risk_(&risk) {
    measure(risk.units(), 0);
}

void RiskCurve::measure(const std::vector<Unit>& units, double stores_mw) {
    const double peak_mw = std::max(largest_load_mw(*years_), 1.0);
    double ordinary_mw = stores_mw;
    for (const Unit& unit : units) ordinary_mw += unit.capacity_mw <= 100 * peak_mw ? unit.capacity_mw : 0;
    size_mw_ = std::max(ordinary_mw, peak_mw);
    whole_mw_ = std::max(total_capacity_mw(units) + stores_mw, peak_mw);
}

RiskCurve::RiskCurve(const std::vector<Unit>& units, const std::vector<Storage>& stores,
                     const std::vector<LoadYear>& years, std::uint64_t samples, std::uint64_t seed)
    : years_(&years),
      highest_mw_(highest_load_mw(years)),
      simulation_(std::in_place, units, stores, years, seed),
      samples_(samples) {
    double stores_mw = 0;
    for (const auto& store : stores) stores_mw += store.turbine_mw;
    measure(units, stores_mw);
}

double RiskCurve::at(Index index, double extra_load_mw) {
    if (!simulation_) {
        if (const double load_mw = highest_mw_ + extra_load_mw; load_mw > risk_->reach_mw()) {
            wider_ = std::make_unique<FleetRisk>(risk_->with_reach(reach_for(risk_->units(), load_mw)));
            risk_ = wider_.get();
        }
        return expected_indices(risk_->in_every_hour(*years_, extra_load_mw), *years_).*index;
    }
    double sum = 0;
    for (std::uint64_t year = 0; year < samples_; ++year)
        sum += simulation_->year(year, extra_load_mw).indices.*index;
    return sum / static_cast<double>(samples_);
}

double RiskCurve::steps_per_mw() const {
    return std::pow(10, std::max(0.0, (simulation_ ? 4 : 6) - std::floor(std::log10(size_mw_))));
}

std::optional<double> RiskCurve::steps_carried(Index index, double limit, double steps_per_mw) {
    const auto trial = [&](double steps) { return Trial{steps, at(index, steps / steps_per_mw)}; };
    Trial near = trial(0);
    const bool has_room = near.value <= limit;
    // Beyond a few times the system's size, no load changes which hours are short.
    for (double share = 1.0 / 32; share * size_mw_ <= 4 * whole_mw_; share *= 2) {
        const Trial far = trial(std::ceil(share * size_mw_ * steps_per_mw) * (has_room ? 1 : -1));
        if ((far.value <= limit) != has_room) {
            return has_room ? last_within(near, far, limit, trial) : last_within(far, near, limit, trial);
        }
        near = far;
    }
    return std::nullopt;
}

std::optional<double> RiskCurve::error_mw(Index index, double extra_load_mw, RiskCurve* reference) {
    if (!simulation_) return std::nullopt;
    const double reach_mw = size_mw_ / 200;
    RunningMoments excess;
    double rise = 0;
    for (std::uint64_t year = 0; year < samples_; ++year) {
        const auto value = [&](Simulation& system, double load_mw) {
            return system.year(year, load_mw).indices.*index;
        };
        const double limit =
            reference != nullptr && reference->simulation_ ? value(*reference->simulation_, 0) : 0;
        excess.add(value(*simulation_, extra_load_mw) - limit);
        rise += value(*simulation_, extra_load_mw + reach_mw) - value(*simulation_, extra_load_mw - reach_mw);
    }
    if (rise <= 0) return std::nullopt;
    return excess.standard_error() / (rise / static_cast<double>(samples_) / (2 * reach_mw));
}

CapacityEstimate elcc(RiskCurve& with, RiskCurve& without, Index index) {
    const double limit = without.at(index, 0) * rounding;
    const double steps_per_mw = with.steps_per_mw();
    // Where risk is a staircase, the system has room up to its next step even without the resource.
    const bool has_room = without.at(index, 1 / steps_per_mw) <= limit;
    const auto room = has_room ? without.steps_carried(index, limit, steps_per_mw) : 0;
    if (!room) return {};
    const auto steps = with.steps_carried(index, limit, steps_per_mw);
    if (!steps) return {};
    return {(*steps - *room) / steps_per_mw, with.error_mw(index, *steps / steps_per_mw, &without)};
}

CapacityEstimate firm_capacity(RiskCurve& system, Index index, double target) {
    const auto steps = system.steps_carried(index, target * rounding, system.steps_per_mw());
    if (!steps) return {};
    const double spare_mw = *steps / system.steps_per_mw();
    return {0 - spare_mw, system.error_mw(index, spare_mw)};
}

}  // namespace meritsweep::adequacy
