#include "scenario/outages.hpp"

#include <algorithm>
#include <cstdint>
#include <limits>
#include <map>
#include <string_view>

namespace meritsweep {

namespace {

/// The hazard of a change that has this probability. No draw of `Random::exponential` reaches that of a
/// certain one, and the sums stay finite.
double hazard_of_chance(double probability) {
    return probability >= 1 ? 40 : -std::log1p(-std::max(probability, 0.0));
}

/// Of a failure and of a repair.
struct Hazards {
    double failing = 0;
    double repairing = 0;
};

Hazards as_hour_begins(double before, double rate, double mttr_h) {
    if (mttr_h == 0) return {hazard_of_chance(rate), hazard_of_chance(1 - rate)};
    if (rate > before) return {hazard_of_chance((rate - before) / (1 - before)), 0};
    return {0, rate < before ? hazard_of_chance((before - rate) / before) : 0};
}

Hazards within_hour(double rate, double mttr_h) {
    if (mttr_h == 0 || rate <= 0 || rate >= 1) return {};
    // Faster failures would leave the sums no digits for other hours. Repairs slow down to keep the rate.
    constexpr double most_failures_per_h = 1e4;
    const double failing = std::min(rate / (1 - rate) / mttr_h, most_failures_per_h);
    return {failing, failing * (1 - rate) / rate};
}

}  // namespace

OutageProcess::OutageProcess(const Unit& unit) : is_hourly_(!redraws_per_h(unit)) {
    for (const auto& [capacity_mw, probability] : unit.states()) {
        if (probability > 0) states_.push_back({capacity_mw, probability});
    }
    const auto redraws = redraws_per_h(unit);
    for (auto& state : states_) {
        for (const auto& other : states_) state.leaving += &other == &state ? 0 : other.probability;
        const double leaves_per_h =
            redraws ? *redraws * state.leaving : -std::log1p(-std::min(state.leaving, 1.0));
        state.mean_stay_h = leaves_per_h > 0 ? 1 / leaves_per_h : std::numeric_limits<double>::infinity();
        state.log_same = std::log1p(-(1 - unit.state_correlation(1)) * std::min(state.leaving, 1.0));
    }
}

HourlyOutageProcess::HourlyOutageProcess(const Unit& unit, std::span<const std::size_t> hours)
    : first_rate_(value_at(unit.outage_rates, hours.front())) {
    for (const auto& [capacity_mw, probability] : unit.states_with_rate(1)) {
        if (probability > 0)
            outages_.push_back({capacity_mw > 0 ? capacity_mw / unit.capacity_mw : 0, probability});
    }
    Hazards sum;
    const auto add = [&](Hazards step) {
        failing_.push_back(sum.failing += step.failing);
        repairing_.push_back(sum.repairing += step.repairing);
    };
    double before = first_rate_;
    for (const std::size_t hour : hours) {
        const double rate = value_at(unit.outage_rates, hour);
        add(as_hour_begins(before, rate, unit.mttr_h));
        add(within_hour(rate, unit.mttr_h));
        before = rate;
    }
}

std::size_t HourlyOutageProcess::first_state(Random& random) const {
    return random.uniform() < first_rate_ ? drawn_outage(random) : outages_.size();
}

std::size_t HourlyOutageProcess::next_state(std::size_t left, Random& random) const {
    return is_out(left) ? outages_.size() : drawn_outage(random);
}

std::size_t HourlyOutageProcess::drawn_outage(Random& random) const {
    if (outages_.size() == 1) return 0;
    std::size_t state = 0;
    for (double rest = random.uniform(); state + 1 < outages_.size() && rest >= outages_[state].probability;
         ++state)
        rest -= outages_[state].probability;
    return state;
}

double HourlyOutageProcess::leaves_at_h(std::size_t state, double time_h, Random& random) const {
    constexpr double never = std::numeric_limits<double>::infinity();
    const std::vector<double>& sums = is_out(state) ? repairing_ : failing_;
    if (2 * time_h >= static_cast<double>(sums.size())) return never;
    const auto hour = static_cast<std::size_t>(time_h);
    const auto now = sums.begin() + static_cast<std::ptrdiff_t>(2 * hour);
    const double goal =
        now[0] + (time_h - static_cast<double>(hour)) * (now[1] - now[0]) + random.exponential();
    if (goal >= sums.back()) return never;

    const auto passed = std::upper_bound(now + 1, sums.end(), goal);
    const auto position = static_cast<std::size_t>(passed - sums.begin());
    const auto start_h = static_cast<double>(position >> 1U);
    if (position % 2 == 0) return start_h;
    // Rounded up to the hour's end, a change would skip the next hour's beginning.
    const double leaves_h = std::max(start_h + (goal - passed[-1]) / (passed[0] - passed[-1]), time_h);
    return leaves_h < start_h + 1 ? leaves_h : std::nextafter(start_h + 1, 0.0);
}

bool shares_hourly_process(const Unit& one, const Unit& other) {
    if (one.outage_rates != other.outage_rates || one.mttr_h != other.mttr_h) return false;
    if (one.derated_states.empty() && other.derated_states.empty()) return true;
    return std::ranges::equal(one.states(), other.states(), [](CapacityState a, CapacityState b) {
        return a.capacity_mw == b.capacity_mw && a.probability == b.probability;
    });
}

std::optional<Alternations::Rhythm> OutageProcess::rhythm(double full_mw) const {
    if (states() != 2 || capacity_mw(1) != full_mw ||
        std::isinf(states_[0].mean_stay_h + states_[1].mean_stay_h))
        return std::nullopt;
    return {{states_[1].mean_stay_h, states_[0].mean_stay_h, is_hourly_}};
}

std::optional<double> redraws_per_h(const Unit& unit) {
    const double correlation = unit.state_correlation(1);
    if (correlation <= 0) return std::nullopt;
    return -std::log(correlation);
}

std::vector<Random> unit_streams(const std::vector<Unit>& units, const Random& parent) {
    std::map<std::string_view, std::uint64_t> seen;
    std::vector<Random> streams;
    streams.reserve(units.size());
    for (const auto& unit : units) streams.push_back(parent.of(unit.name).of(seen[unit.name]++));
    return streams;
}

}  // namespace meritsweep
