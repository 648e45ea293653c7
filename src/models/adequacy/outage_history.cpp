#include "models/adequacy/outage_history.hpp"

#include <algorithm>
#include <cmath>
#include <limits>

#include "models/adequacy/frequency.hpp"
#include "models/unit_streams.hpp"

namespace meritsweep::adequacy {

Calendar::Calendar(std::size_t first_hour, const std::vector<HourRange>& days,
                   const std::vector<Unit>& units) {
    for (const HourRange day : days) {
        block_of_slot_.resize(day.end + 1, static_cast<std::uint32_t>(blocks_.size()));
        blocks_.push_back({day.begin + 1, day.end + 1});
    }
    const std::size_t end_hour = first_hour + days.back().end;
    for (const auto& unit : units) {
        auto& slots = planned_slots_.emplace_back();
        if (unit.is_planned_out(end_hour - 1)) slots.push_back({0, 1});
        for (const HourRange planned : unit.planned_outages) {
            const std::size_t begin = std::max(planned.begin, first_hour);
            const std::size_t end = std::min(planned.end, end_hour);
            if (begin < end) slots.push_back({begin - first_hour + 1, end - first_hour + 1});
        }
    }
}

OutageHistory::Chain OutageHistory::chain_of(const Unit& unit, const Random& random) {
    const auto redraws = redraws_per_h(unit);
    Chain chain{unit.capacity_mw, !redraws, {}, random};
    for (const auto& [capacity_mw, probability] : unit.states()) {
        if (probability > 0) chain.states.push_back({unit.capacity_mw - capacity_mw, probability, 0, 0});
    }
    for (auto& state : chain.states) {
        for (const auto& other : chain.states) state.leaving += &other == &state ? 0 : other.probability;
        const double leaves_per_h =
            redraws ? *redraws * state.leaving : -std::log1p(-std::min(state.leaving, 1.0));
        state.mean_stay_h = leaves_per_h > 0 ? 1 / leaves_per_h : std::numeric_limits<double>::infinity();
    }
    return chain;
}

OutageHistory::OutageHistory(const std::vector<Unit>& units, const Random& random) {
    const auto streams = unit_streams(units, random);
    for (std::size_t i = 0; i < units.size(); ++i) chains_.push_back(chain_of(units[i], streams[i]));
}

void OutageHistory::add_change(double time_h, double out_mw) {
    const auto whole_h = static_cast<std::int64_t>(time_h);
    const auto slot = static_cast<std::size_t>(whole_h);
    const std::size_t block = calendar_->block_of(slot);
    totals_[block].net_mw += out_mw;
    totals_[block].failures_mw += std::max(out_mw, 0.0);
    if (static_cast<double>(whole_h) == time_h) {
        at_start_mw_[slot] += out_mw;
        return;
    }
    listed_.push_back({{time_h, out_mw}, last_listed_[block]});
    last_listed_[block] = listed_.size() - 1;
}

void OutageHistory::add_outage(double from_h, double to_h, double out_mw) {
    if (from_h >= to_h) return;
    add_change(from_h, out_mw);
    if (to_h < end_h_) add_change(to_h, -out_mw);
}

/// Any state but `left`, in proportion to its probability; any at all if `left` is none of them.
std::size_t OutageHistory::next_state(const std::vector<State>& states, std::size_t left, Random& random) {
    double draw = random.uniform() * (left < states.size() ? states[left].leaving : 1);
    std::size_t chosen = 0;
    for (std::size_t state = 0; state < states.size() && draw >= 0; ++state) {
        if (state == left) continue;
        chosen = state;
        draw -= states[state].probability;
    }
    return chosen;
}

void OutageHistory::draw_unit(const Chain& chain, Random random, std::span<const HourRange> planned) {
    for (const HourRange slots : planned) {
        add_outage(static_cast<double>(slots.begin), static_cast<double>(slots.end), chain.capacity_mw);
    }
    std::size_t current = next_state(chain.states, chain.states.size(), random);
    for (double time_h = 0; time_h < end_h_;) {
        const State& state = chain.states[current];
        const double stay_h = state.mean_stay_h * random.exponential();
        const double until_h = std::min(end_h_, time_h + (chain.hourly ? std::floor(stay_h) + 1 : stay_h));
        if (state.out_mw > 0) {
            // A planned outage already counts the whole unit, so only the time around it is added.
            for (const HourRange slots : planned) {
                add_outage(time_h, std::min(until_h, static_cast<double>(slots.begin)), state.out_mw);
                time_h = std::max(time_h, static_cast<double>(slots.end));
            }
            add_outage(time_h, until_h, state.out_mw);
        }
        time_h = until_h;
        current = chain.states.size() == 2 ? 1 - current : next_state(chain.states, current, random);
    }
}

void OutageHistory::draw(std::uint64_t year, const Calendar& calendar) {
    calendar_ = &calendar;
    end_h_ = static_cast<double>(calendar.slots());
    totals_.assign(calendar.blocks().size(), {});
    last_listed_.assign(calendar.blocks().size(), 0);
    at_start_mw_.resize(calendar.slots());
    std::ranges::fill(at_start_mw_, 0.0);
    listed_.resize(1);
    for (std::size_t unit = 0; unit < chains_.size(); ++unit) {
        draw_unit(chains_[unit], chains_[unit].random.of(year), calendar.planned_slots(unit));
    }
}

std::span<const OutageHistory::Change> OutageHistory::changes_within(std::size_t block) {
    sorted_.clear();
    for (std::size_t i = last_listed_[block]; i != 0; i = listed_[i].previous)
        sorted_.push_back(listed_[i].change);
    std::ranges::sort(sorted_, {}, &Change::time_h);
    return sorted_;
}

}  // namespace meritsweep::adequacy
