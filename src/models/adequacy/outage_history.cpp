#include "models/adequacy/outage_history.hpp"

#include <algorithm>
#include <utility>

namespace meritsweep::adequacy {

Calendar::Calendar(std::size_t first_hour, const std::vector<HourRange>& days, const std::vector<Unit>& units)
    : first_hour_(first_hour) {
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

OutageHistory::OutageHistory(const std::vector<Unit>& units, const Random& random) {
    const auto streams = unit_streams(units, random);
    for (std::size_t i = 0; i < units.size(); ++i)
        chains_.push_back({units[i], OutageProcess(units[i]), streams[i]});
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

/// A failure takes away only what the unit's availability had left of it, hour by hour.
void OutageHistory::add_outage(const Unit& unit, double from_h, double to_h, double out_mw) {
    if (from_h >= to_h) return;
    double share = 1;
    if (unit.availability) {
        auto slot = static_cast<std::size_t>(from_h);
        share = unit.share_at(calendar_->hour_of(slot));
        add_change(from_h, share * out_mw);
        while (static_cast<double>(++slot) < to_h) {
            const double before = std::exchange(share, unit.share_at(calendar_->hour_of(slot)));
            if (share != before) add_change(static_cast<double>(slot), (share - before) * out_mw);
        }
    } else {
        add_change(from_h, out_mw);
    }
    if (to_h < end_h_) add_change(to_h, -share * out_mw);
}

void OutageHistory::draw_unit(const Chain& chain, Random random, std::span<const HourRange> planned) {
    for (const HourRange slots : planned) {
        add_outage(chain.unit, static_cast<double>(slots.begin), static_cast<double>(slots.end),
                   chain.unit.capacity_mw);
    }
    std::size_t current = chain.process.first_state(random);
    for (double time_h = 0; time_h < end_h_;) {
        const double out_mw = chain.unit.capacity_mw - chain.process.capacity_mw(current);
        const double until_h = std::min(end_h_, time_h + chain.process.stay_h(current, random));
        if (out_mw > 0) {
            // A planned outage already counts the whole unit, so only the time around it is added.
            for (const HourRange slots : planned) {
                add_outage(chain.unit, time_h, std::min(until_h, static_cast<double>(slots.begin)), out_mw);
                time_h = std::max(time_h, static_cast<double>(slots.end));
            }
            add_outage(chain.unit, time_h, until_h, out_mw);
        }
        time_h = until_h;
        current = chain.process.states() == 2 ? 1 - current : chain.process.next_state(current, random);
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
