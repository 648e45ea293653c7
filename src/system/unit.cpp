#include "system/unit.hpp"

#include <cmath>

namespace meritsweep {

SharedSeries OutageCurve::hourly_rates(double shift) const {
    std::vector<double> hourly = *hourly_temperature;
    for (double& value : hourly) {
        const double degrees = value + shift;
        const auto next =
            static_cast<std::size_t>(std::ranges::upper_bound(temperatures, degrees) - temperatures.begin());
        if (next == 0 || next == rates.size()) {
            value = next == 0 ? rates.front() : rates.back();
        } else {
            const double part =
                (degrees - temperatures[next - 1]) / (temperatures[next] - temperatures[next - 1]);
            value = std::lerp(rates[next - 1], rates[next], part);
        }
    }
    return shared_series(std::move(hourly));
}

Unit Unit::as_in(std::size_t hour) const {
    Unit unit = *this;
    unit.capacity_mw *= share_at(hour);
    for (auto& state : unit.derated_states) state.capacity_mw *= share_at(hour);
    unit.must_run_mw = std::min(must_run_at(hour), unit.capacity_mw);
    unit.availability = unit.must_run = nullptr;
    return unit;
}

void Unit::fix_outage_rate(double rate) {
    const auto all = states_with_rate(rate);
    outage_rate = all.front().probability;
    std::copy(all.begin() + 1, all.end() - 1, derated_states.begin());
    outage_rates = nullptr;
    outage_curve = nullptr;
}

std::vector<CapacityState> Unit::must_run_states() const {
    auto all = states();
    for (auto& state : all) state.capacity_mw = std::min(state.capacity_mw, must_run_mw);
    return all;
}

double Unit::expected_must_run_mw() const {
    if (must_run_mw == 0) return 0;
    double mean_mw = 0;
    for (const auto& state : must_run_states()) mean_mw += state.capacity_mw * state.probability;
    return mean_mw;
}

std::vector<CapacityState> Unit::states() const {
    std::vector<CapacityState> all;
    all.reserve(derated_states.size() + 2);
    all.push_back({0, outage_rate});
    for (const auto& state : derated_states) all.push_back(state);
    all.push_back({capacity_mw, full_probability()});
    return all;
}

std::vector<CapacityState> Unit::states_at(std::size_t hour) const {
    auto all = outage_rates ? states_with_rate(value_at(outage_rates, hour)) : states();
    for (auto& state : all) state.capacity_mw *= share_at(hour);
    return all;
}

std::vector<CapacityState> Unit::states_with_rate(double rate) const {
    auto all = states();
    double own_rate = outage_rate;
    for (const auto& state : derated_states) own_rate += state.probability;
    if (own_rate > 0) {
        for (auto& state : all) state.probability = state.probability / own_rate * rate;
    } else {
        all.front().probability = rate;
    }
    all.back().probability = 1 - rate;
    return all;
}

double Unit::full_probability() const {
    double full = 1 - outage_rate;
    for (const auto& state : derated_states) full -= state.probability;
    return std::max(full, 0.0);
}

double Unit::expected_capacity_mw() const {
    double mean_mw = capacity_mw * full_probability();
    for (const auto& state : derated_states) mean_mw += state.capacity_mw * state.probability;
    return mean_mw;
}

double Unit::state_correlation(double lag_h) const {
    if (lag_h == 0) return 1;
    // 1/MTTF + 1/MTTR = 1 / (MTTR × the share of time fully up).
    const double settling_h = mttr_h * full_probability();
    return settling_h > 0 ? std::exp(-lag_h / settling_h) : 0;
}

std::vector<Unit> with_capacity(std::vector<Unit> units) {
    std::erase_if(units, [](const Unit& unit) { return unit.capacity_mw <= 0; });
    return units;
}

std::string name_of_copy(const std::vector<Unit>& units, std::size_t position) {
    const Unit& unit = units[position];
    const bool has_copies = unit.copy > 0 || (position + 1 < units.size() && units[position + 1].copy > 0);
    return has_copies ? unit.name + " #" + std::to_string(unit.copy + 1) : unit.name;
}

double total_capacity_mw(const std::vector<Unit>& units) {
    double total = 0;
    for (const auto& unit : units) total += unit.capacity_mw;
    return total;
}

std::vector<HourRange> maintenance_periods(const std::vector<Unit>& units, HourRange within) {
    std::vector<std::size_t> cuts{within.begin, within.end};
    for (const auto& unit : units) {
        if (unit.capacity_mw <= 0) continue;
        for (const auto& outage : unit.planned_outages) {
            cuts.push_back(std::clamp(outage.begin, within.begin, within.end));
            cuts.push_back(std::clamp(outage.end, within.begin, within.end));
        }
    }
    std::ranges::sort(cuts);
    std::vector<HourRange> periods;
    for (std::size_t i = 1; i < cuts.size(); ++i) {
        if (cuts[i - 1] < cuts[i]) periods.push_back({cuts[i - 1], cuts[i]});
    }
    return periods;
}

double reach_for(const std::vector<Unit>& units, double load_mw) {
    const double reach_mw = std::ldexp(1.0, std::ilogb(std::max(load_mw, 1e-3)) + 2);
    const bool is_exceeded =
        std::ranges::any_of(units, [&](const Unit& unit) { return unit.capacity_mw > reach_mw; });
    if (is_exceeded) return reach_mw;
    return any_capacity_mw;
}

}  // namespace meritsweep
