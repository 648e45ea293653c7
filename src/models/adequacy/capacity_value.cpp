#include "models/adequacy/capacity_value.hpp"

#include <algorithm>
#include <cmath>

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

double steps_per_mw_of(const RiskCurve& curve, double resource_mw = 0) {
    const double size_digits = std::floor(std::log10(curve.size.own_mw));
    double digits = (curve.error ? 4 : 6) - size_digits;
    if (resource_mw > 0)
        digits = std::clamp(std::ceil(std::log10(250 / resource_mw)), digits, 9 - size_digits);
    return std::pow(10, std::max(0.0, digits));
}

/// A standard error of half the mean is what four years with equal losses give, among any number without.
bool has_few_losses(const RiskCurve& curve, double extra_load_mw) {
    return curve.error && curve.error(extra_load_mw, false) > 0.5 * curve.at(extra_load_mw);
}

/// The most extra load, in steps, with which the index is within `limit`. None if there is no most.
std::optional<double> steps_carried(const RiskCurve& curve, double limit, double steps_per_mw) {
    const auto trial = [&](double steps) { return Trial{steps, curve.at(steps / steps_per_mw)}; };
    Trial near = trial(0);
    const bool has_room = near.value <= limit;
    // Beyond a few times the system's size, no load changes which hours are short.
    for (double share = 1.0 / 32; share * curve.size.own_mw <= 4 * curve.size.whole_mw; share *= 2) {
        const Trial far = trial(std::ceil(share * curve.size.own_mw * steps_per_mw) * (has_room ? 1 : -1));
        if ((far.value <= limit) != has_room) {
            return has_room ? last_within(near, far, limit, trial) : last_within(far, near, limit, trial);
        }
        near = far;
    }
    return std::nullopt;
}

/// The standard error of a load so found: that of the index, over its slope.
std::optional<double> error_mw(const RiskCurve& curve, double extra_load_mw, bool is_paired) {
    if (!curve.error) return std::nullopt;
    const double reach_mw = curve.size.own_mw / 200;
    const double below = curve.at(extra_load_mw - reach_mw);
    const double rise = curve.at(extra_load_mw + reach_mw) - below;
    if (rise <= 0) return std::nullopt;
    return curve.error(extra_load_mw, is_paired) / (rise / (2 * reach_mw));
}

}  // namespace

SystemSize::SystemSize(const Resources& resources, std::optional<std::size_t> zone, bool with_stores) {
    const double whole_peak_mw = std::max(largest_load_mw(resources.years), 1.0);
    const double peak_mw = zone ? std::max(largest_load_mw(resources.years_of(*zone)), 1.0) : whole_peak_mw;
    double ordinary_mw = 0;
    double all_mw = 0;
    for (const Storage& store : resources.stores) {
        all_mw += with_stores ? store.turbine_mw : 0;
        ordinary_mw += with_stores && store.zone == zone.value_or(store.zone) ? store.turbine_mw : 0;
    }
    for (const Unit& unit : resources.units) {
        all_mw += unit.capacity_mw;
        if (unit.zone == zone.value_or(unit.zone) && unit.capacity_mw <= 100 * peak_mw)
            ordinary_mw += unit.capacity_mw;
    }
    own_mw = std::max(ordinary_mw, peak_mw);
    whole_mw = std::max({all_mw, whole_peak_mw, own_mw});
}

CapacityEstimate elcc(const RiskCurve& with, const RiskCurve& without, double resource_mw) {
    const double limit = without.at(0) * rounding;
    const double steps_per_mw = steps_per_mw_of(with, resource_mw);
    // Where risk is a staircase, the system has room up to its next step even without the resource.
    const bool has_room = without.at(1 / steps_per_mw) <= limit;
    const auto room = has_room ? steps_carried(without, limit, steps_per_mw) : 0;
    if (!room) return {};
    const auto steps = steps_carried(with, limit, steps_per_mw);
    if (!steps) return {};
    if (has_few_losses(without, (*room + 1) / steps_per_mw) ||
        has_few_losses(with, (*steps + 1) / steps_per_mw))
        return {.lacks_losses = true};
    return {(*steps - *room) / steps_per_mw, error_mw(with, *steps / steps_per_mw, true)};
}

CapacityEstimate firm_capacity(const RiskCurve& system, double target) {
    const double steps_per_mw = steps_per_mw_of(system);
    const auto steps = steps_carried(system, target * rounding, steps_per_mw);
    if (!steps) return {};
    if (has_few_losses(system, (*steps + 1) / steps_per_mw)) return {.lacks_losses = true};
    const double spare_mw = *steps / steps_per_mw;
    return {0 - spare_mw, error_mw(system, spare_mw, false)};
}

}  // namespace meritsweep::adequacy
