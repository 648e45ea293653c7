#include "models/market_power/histories.hpp"

#include <algorithm>
#include <numeric>

namespace meritsweep::market_power {
namespace {

/// The first hour that begins at this time or later. Time 1 is the start of hour 0.
std::size_t first_hour_from(double time_h) {
    const auto whole_h = static_cast<std::int64_t>(time_h);
    return static_cast<std::size_t>(
        std::max<std::int64_t>(whole_h - (static_cast<double>(whole_h) < time_h ? 0 : 1), 0));
}

double expected_out_mw(const Unit& unit, std::size_t hour) {
    if (unit.is_planned_out(hour)) return unit.capacity_mw;
    if (!unit.outage_rates) return unit.capacity_mw - unit.expected_capacity_mw();
    double out_mw = 0;
    for (const auto& state : unit.states_with_rate(value_at(unit.outage_rates, hour)))
        out_mw += state.probability * (unit.capacity_mw - state.capacity_mw);
    return out_mw;
}

}  // namespace

Histories::Histories(const std::vector<Unit>& units, HourRange hours, const std::optional<Random>& random)
    : units_(&units), hours_(hours), calendar_(hours.begin, {{0, hours.size()}}) {
    for (const Unit& unit : units) {
        if (unit.availability || unit.must_run) varying_.push_back(static_cast<std::uint32_t>(sizes_.size()));
        sizes_.push_back({.capacity_mw = unit.capacity_mw, .must_run_mw = unit.must_run_mw});
    }
    for (const double share : {0, 1}) {
        for (std::uint32_t unit = 0; unit < units.size(); ++unit)
            kinds_.push_back({share * units[unit].capacity_mw, unit});
    }
    if (!random) {
        derate();
        return;
    }
    const std::vector<Random> streams = unit_streams(units, *random);
    std::vector<Component> components;
    components.reserve(units.size());
    for (std::size_t i = 0; i < units.size(); ++i) components.push_back({units[i], streams[i]});
    outages_.emplace(std::move(components), 0);
}

inline std::uint32_t Histories::kind_of(Event event) {
    if (event.out_mw == sizes_[event.unit].capacity_mw)
        return static_cast<std::uint32_t>(sizes_.size() + event.unit);
    kinds_.push_back(event);
    return static_cast<std::uint32_t>(kinds_.size() - 1);
}

void Histories::derate() {
    std::vector<std::uint32_t> changing(units_->size());
    std::iota(changing.begin(), changing.end(), 0U);
    std::vector<double> out_mw(units_->size());
    ends_ = {0};
    for (std::size_t hour = hours_.begin; hour < hours_.end; ++hour) {
        for (const std::uint32_t unit : changing) {
            const double mw = expected_out_mw((*units_)[unit], hour);
            if (std::exchange(out_mw[unit], mw) != mw) events_.push_back(kind_of({mw, unit}));
        }
        ends_.insert(ends_.end(), 2, events_.size());
        if (hour == hours_.begin)
            std::erase_if(changing, [&](std::uint32_t unit) {
                return !(*units_)[unit].outage_rates && (*units_)[unit].planned_outages.empty();
            });
    }
}

void Histories::draw(std::uint64_t run) {
    if (!outages_) return;
    const auto outages = outages_->draw_unsorted(run, calendar_);
    // A counting sort. Repairs come first, since an outage may begin just as the unit's last one ends.
    const auto for_each_event = [&](const auto& take) {
        for (const auto& outage : outages) {
            const std::size_t begin = first_hour_from(outage.from_h);
            const std::size_t end = first_hour_from(outage.to_h);
            if (begin == end) continue;
            take(2 * begin + 1, 2 * end, outage);
        }
    };
    ends_.assign(2 * hours_.size() + 3, 0);
    for_each_event([&](std::size_t failure, std::size_t repair, const auto& /*outage*/) {
        ++ends_[failure + 2];
        ++ends_[repair + 2];
    });
    std::partial_sum(ends_.begin(), ends_.end(), ends_.begin());
    if (events_.size() < ends_.back()) events_.resize(ends_.back() + ends_.back() / 16);
    kinds_.resize(2 * sizes_.size());
    for_each_event([&](std::size_t failure, std::size_t repair, const auto& outage) {
        events_[ends_[failure + 1]++] = kind_of({outage.mw, outage.component});
        events_[ends_[repair + 1]++] = outage.component;
    });
}

inline UnitState Histories::state_of(std::uint32_t unit) const {
    const Sizes& sizes = sizes_[unit];
    const double available_mw = sizes.share * (sizes.capacity_mw - sizes.out_mw);
    return {available_mw, std::min(sizes.must_run_mw, available_mw), unit};
}

std::span<const UnitState> Histories::changes_in(std::size_t hour) {
    const auto events = std::span(events_).subspan(ends_[2 * hour], ends_[2 * hour + 2] - ends_[2 * hour]);
    changes_.resize(std::max(changes_.size(), events.size() + sizes_.size()));
    std::size_t count = 0;
    if (hour == 0) {
        for (Sizes& sizes : sizes_) sizes.out_mw = 0;
    }
    for (const std::uint32_t unit : varying_) {
        Sizes& sizes = sizes_[unit];
        const double share = (*units_)[unit].share_at(hours_.begin + hour);
        const double must_run_mw = (*units_)[unit].must_run_at(hours_.begin + hour);
        if (share == sizes.share && must_run_mw == sizes.must_run_mw) continue;
        sizes.share = share;
        sizes.must_run_mw = must_run_mw;
        changes_[count++] = state_of(unit);
    }
    for (const std::uint32_t kind : events) {
        const auto [out_mw, unit] = kinds_[kind];
        sizes_[unit].out_mw = out_mw;
        changes_[count++] = state_of(unit);
    }
    if (hour > 0) return std::span(changes_).first(count);
    for (std::uint32_t unit = 0; unit < sizes_.size(); ++unit) changes_[unit] = state_of(unit);
    return std::span(changes_).first(sizes_.size());
}

}  // namespace meritsweep::market_power
