#include "scenario/outage_history.hpp"

#include <algorithm>
#include <numeric>

namespace meritsweep {

SlotCalendar::SlotCalendar(std::size_t first_hour, const std::vector<HourRange>& days)
    : first_hour_(first_hour) {
    for (const HourRange day : days) {
        block_of_slot_.resize(day.end + 1, static_cast<std::uint32_t>(blocks_.size()));
        blocks_.push_back({day.begin + 1, day.end + 1});
    }
}

OutageHistory::OutageHistory(std::vector<Component> components, std::size_t accounts)
    : components_(std::move(components)), accounts_(accounts) {
    for (const auto& component : components_) {
        const Unit& unit = component.unit;
        std::optional<std::size_t> hourly;
        if (unit.outage_rates) {
            const auto alike = std::ranges::find_if(hourly_examples_, [&](std::size_t example) {
                return shares_hourly_process(components_[example].unit, unit);
            });
            hourly = static_cast<std::size_t>(alike - hourly_examples_.begin());
            if (alike == hourly_examples_.end()) hourly_examples_.push_back(chains_.size());
        }
        chains_.push_back({OutageProcess(unit), component.random, unit.capacity_mw,
                           static_cast<std::uint32_t>(unit.zone), hourly});
        static constexpr double whole = 1;
        availability_.push_back(unit.availability ? std::span(*unit.availability) : std::span(&whole, 1));
    }

    std::vector<std::pair<Alternations::Rhythm, Alternating>> paces;
    for (std::uint32_t i = 0; i < chains_.size(); ++i) {
        const Chain& chain = chains_[i];
        const auto rhythm = chain.hourly ? std::nullopt : chain.process.rhythm(chain.capacity_mw);
        const double out_mw = chain.capacity_mw - chain.process.capacity_mw(0);
        if (rhythm) {
            paces.push_back(
                {*rhythm, {out_mw, chain.account, i, !components_[i].unit.planned_outages.empty()}});
        } else if (chain.hourly || out_mw > 0) {
            others_.push_back(i);
        }
    }
    std::ranges::stable_sort(paces, std::greater(),
                             [](const auto& pace) { return pace.first.mean_up + pace.first.mean_down; });
    std::vector<Alternations::Rhythm> rhythms;
    for (const auto& [rhythm, alternating] : paces) {
        rhythms.push_back(rhythm);
        alternating_.push_back(alternating);
    }
    alternations_ = Alternations(rhythms);
    has_planned_ = std::ranges::any_of(alternating_, &Alternating::has_planned);
}

const OutageHistory::Layout& OutageHistory::layout_of(const SlotCalendar& calendar) {
    const HourRange year{calendar.hour_of(1), calendar.hour_of(0) + 1};
    const auto [place, is_new] = layouts_.try_emplace({year.begin, year.end});
    Layout& layout = place->second;
    if (!is_new) return layout;
    for (const Component& component : components_) {
        auto& slots = layout.planned_slots.emplace_back();
        if (component.unit.is_planned_out(year.end - 1)) slots.push_back({0, 1});
        for (const HourRange planned : component.unit.planned_outages) {
            const std::size_t begin = std::max(planned.begin, year.begin);
            const std::size_t end = std::min(planned.end, year.end);
            if (begin < end) slots.push_back({begin - year.begin + 1, end - year.begin + 1});
        }
        const auto number = static_cast<std::uint32_t>(layout.planned_slots.size() - 1);
        for (const auto [begin, end] : slots) {
            layout.planned.push_back({static_cast<double>(begin), static_cast<double>(end),
                                      chains_[number].capacity_mw, chains_[number].account, number});
        }
    }
    std::vector<std::size_t> hours(calendar.slots());
    for (std::size_t slot = 0; slot < hours.size(); ++slot) hours[slot] = calendar.hour_of(slot);
    for (const std::size_t example : hourly_examples_)
        layout.hourly.emplace_back(components_[example].unit, hours);
    return layout;
}

inline void OutageHistory::add(std::uint32_t component, double from_h, double to_h, double mw) {
    if (from_h >= to_h) return;
    if (count_ == outages_.size()) outages_.emplace_back();
    outages_[count_++] = {from_h, to_h, mw, chains_[component].account, component};
}

/// A planned outage already counts the whole unit, so only the time around it is added.
inline void OutageHistory::add_around(std::span<const HourRange> planned, std::uint32_t component,
                                      double from_h, double to_h, double mw) {
    for (const HourRange slots : planned) {
        add(component, from_h, std::min(to_h, static_cast<double>(slots.begin)), mw);
        from_h = std::max(from_h, static_cast<double>(slots.end));
    }
    add(component, from_h, to_h, mw);
}

void OutageHistory::draw_steady(std::uint32_t component, Random random, std::span<const HourRange> planned) {
    const Chain& chain = chains_[component];
    const OutageProcess& process = chain.process;
    std::size_t state = process.first_state(random);
    for (double time_h = 0; time_h < end_h_;) {
        const double out_mw = chain.capacity_mw - process.capacity_mw(state);
        const double until_h = std::min(end_h_, time_h + process.stay_h(state, random));
        if (out_mw > 0) add_around(planned, component, time_h, until_h, out_mw);
        time_h = until_h;
        state = process.states() == 2 ? 1 - state : process.next_state(state, random);
    }
}

void OutageHistory::draw_hourly(std::uint32_t component, const HourlyOutageProcess& process, Random random,
                                std::span<const HourRange> planned) {
    std::size_t state = process.first_state(random);
    for (double time_h = 0; time_h < end_h_; state = process.next_state(state, random)) {
        const double out_mw = chains_[component].capacity_mw * (1 - process.share(state));
        const double until_h = std::min(end_h_, process.leaves_at_h(state, time_h, random));
        if (out_mw > 0) add_around(planned, component, time_h, until_h, out_mw);
        time_h = until_h;
    }
}

void OutageHistory::draw_alternating(std::uint64_t year, const Layout& layout) {
    for (std::size_t i = 0; i < alternating_.size(); ++i) {
        const std::uint32_t component = alternating_[i].component;
        const Chain& chain = chains_[component];
        Random random = chain.random.of(year);
        double up_from_h = 0;
        if (chain.process.first_state(random) == 0) {
            up_from_h = std::min(end_h_, chain.process.stay_h(0, random));
            add_around(layout.planned_slots[component], component, 0, up_from_h, alternating_[i].out_mw);
        }
        alternations_.start(i, up_from_h, random);
    }
    const auto [from_h, to_h, whose] = alternations_.draw(end_h_);
    std::size_t count = count_;
    outages_.resize(std::max(outages_.size(), count + whose.size()));
    for (std::size_t i = 0; i < whose.size(); ++i) {
        const Alternating& own = alternating_[whose[i]];
        outages_[count] = {from_h[i], to_h[i], own.out_mw, own.account, own.component};
        count += static_cast<std::size_t>(from_h[i] < to_h[i]) & static_cast<std::size_t>(!own.has_planned);
    }
    count_ = count;
    for (std::size_t i = 0; i < whose.size() && has_planned_; ++i) {
        const Alternating& own = alternating_[whose[i]];
        if (own.has_planned)
            add_around(layout.planned_slots[own.component], own.component, from_h[i], to_h[i], own.out_mw);
    }
}

void OutageHistory::sort_by_block() {
    const std::size_t blocks = calendar_->blocks().size();
    steps_mw_.resize((blocks + 1) * accounts_);
    std::ranges::fill(steps_mw_, 0.0);
    block_ends_.resize(blocks + 1);
    std::ranges::fill(block_ends_, 0U);
    first_blocks_.resize(count_);
    for (std::size_t i = 0; i < first_blocks_.size(); ++i) {
        const Outage outage = outages_[i];
        const std::uint32_t first = calendar_->block_of(outage.first_slot());
        const std::size_t last = calendar_->block_of(outage.end_slot() - 1);
        steps_mw_[first * accounts_ + outage.account] += outage.mw;
        steps_mw_[(last + 1) * accounts_ + outage.account] -= outage.mw;
        first_blocks_[i] = first;
        ++block_ends_[first + 1];
    }
    std::partial_sum(block_ends_.begin(), block_ends_.end(), block_ends_.begin());
    by_block_.resize(count_);
    for (std::uint32_t i = 0; i < first_blocks_.size(); ++i) by_block_[block_ends_[first_blocks_[i]]++] = i;
    if (touching_.size() <= count_) touching_.resize(count_ + 1);
    unread_ = 0;
    touching_count_ = 0;
}

void OutageHistory::draw(std::uint64_t year, const SlotCalendar& calendar) {
    draw_unsorted(year, calendar);
    sort_by_block();
}

std::span<const OutageHistory::Outage> OutageHistory::draw_unsorted(std::uint64_t year,
                                                                    const SlotCalendar& calendar) {
    const Layout& layout = layout_of(calendar);
    calendar_ = &calendar;
    end_h_ = static_cast<double>(calendar.slots());
    count_ = 0;
    for (const Outage& planned : layout.planned)
        add(planned.component, planned.from_h, planned.to_h, planned.mw);
    draw_alternating(year, layout);
    for (const std::uint32_t i : others_) {
        const Chain& chain = chains_[i];
        const auto& planned = layout.planned_slots[i];
        if (chain.hourly) {
            draw_hourly(i, layout.hourly[*chain.hourly], chain.random.of(year), planned);
        } else {
            draw_steady(i, chain.random.of(year), planned);
        }
    }
    return std::span(outages_).first(count_);
}

std::span<const OutageHistory::Outage> OutageHistory::touching(std::size_t block) {
    const auto begin_h = static_cast<double>(calendar_->blocks()[block].begin);
    std::size_t count = 0;
    // Which outages are over is a toss-up, so each is copied and only the count depends on it.
    const auto keep_if_on = [&](const Outage outage) {
        touching_[count] = outage;
        count += outage.to_h > begin_h ? 1U : 0U;
    };
    for (std::size_t i = 0; i < touching_count_; ++i) keep_if_on(touching_[i]);
    for (std::size_t i = std::exchange(unread_, block_ends_[block]); i < unread_; ++i)
        keep_if_on(outages_[by_block_[i]]);
    touching_count_ = count;
    return std::span(touching_).first(count);
}

}  // namespace meritsweep
