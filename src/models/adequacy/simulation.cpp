#include "models/adequacy/simulation.hpp"

#include <algorithm>
#include <bit>
#include <cmath>
#include <map>
#include <numeric>
#include <string>

namespace meritsweep::adequacy {
namespace {

/// More than the hours of any day, even one on which a time zone skips back by a whole day.
constexpr std::size_t most_slots = 63;

/// After those of the zones and stores. The links of a line have the same.
std::vector<std::optional<std::size_t>> accounts_of_links(const Resources& resources) {
    const std::size_t first = resources.zones.size() + resources.stores.size();
    std::map<std::string, std::size_t> lines;
    std::vector<std::optional<std::size_t>> accounts;
    for (const Link& link : resources.links) {
        auto& account = accounts.emplace_back();
        if (link.failures.rate > 0)
            account = lines.try_emplace(link.line, first + lines.size()).first->second;
    }
    return accounts;
}

std::vector<Component> components_of(const Resources& resources, const std::vector<Unit>& units,
                                     const std::vector<Storage>& stores,
                                     std::span<const std::optional<std::size_t>> link_accounts,
                                     const Random& random) {
    std::vector<Component> components;
    const auto streams = unit_streams(units, random.of("adequacy outages"));
    const auto added =
        static_cast<std::size_t>(std::ranges::find(units, true, &Unit::is_added) - units.begin());
    for (std::size_t i = 0; i < streams.size(); ++i)
        components.push_back({units[i], streams[units[i].is_added ? added : i]});

    const auto add = [&](const Failures& failures, std::size_t account, const Random& stream) {
        if (failures.rate == 0) return;
        components.push_back(
            {{.capacity_mw = 1, .outage_rate = failures.rate, .mttr_h = failures.mttr_h, .zone = account},
             stream});
    };
    std::size_t account = resources.zones.size();
    for (const Storage& store : stores)
        add(store.failures, account++, random.of("adequacy stores").of(store.name));
    for (std::size_t i = 0; i < link_accounts.size(); ++i) {
        const Link& link = resources.links[i];
        if (link_accounts[i] == account)
            add(link.failures, account++, random.of("adequacy lines").of(link.line));
    }
    return components;
}

std::size_t count_accounts(const Resources& resources, std::span<const std::optional<std::size_t>> of_links) {
    std::size_t count = resources.zones.size() + resources.stores.size();
    for (const auto account : of_links) count = std::max(count, account.value_or(0) + 1);
    return count;
}

/// A line that carries nothing is on no island, and gets a number beyond the zones.
std::vector<std::size_t> islands_of(const Resources& resources, const std::vector<Storage>& stores,
                                    std::span<const std::optional<std::size_t>> link_accounts,
                                    std::size_t accounts) {
    std::vector<std::size_t> islands(resources.zones.size());
    std::iota(islands.begin(), islands.end(), 0);
    const auto carries = [](const Link& link) { return std::ranges::max(link.capacity_mw) > 0; };
    for (const Link& link : resources.links) {
        const std::pair<std::size_t, std::size_t> ends = std::minmax(islands[link.from], islands[link.to]);
        if (carries(link)) std::ranges::replace(islands, ends.second, ends.first);
    }
    for (const Storage& store : stores) islands.push_back(islands[store.zone]);
    islands.resize(accounts, resources.zones.size());
    for (std::size_t i = 0; i < link_accounts.size(); ++i) {
        const Link& link = resources.links[i];
        if (const auto account = link_accounts[i]; account && carries(link))
            islands[*account] = islands[link.from];
    }
    return islands;
}

}  // namespace

Simulation::Simulation(const Resources& resources, std::uint64_t seed)
    : resources_(resources),
      zones_(resources.zones.size()),
      // A huge unit leaves a margin with a larger rounding error.
      tolerance_mw_(std::max(tie_tolerance_mw, 1e-14 * total_capacity_mw(resources.units))),
      random_(Random(seed).of("adequacy load")),
      stores_(resources.stores, zones_),
      link_accounts_(accounts_of_links(resources)),
      accounts_(count_accounts(resources, link_accounts_)),
      islands_(islands_of(resources, stores_.stores(), link_accounts_, accounts_)),
      flows_(zones_, resources.links, tolerance_mw_),
      limits_(resources.links, flows_, link_accounts_),
      log_(zones_, resources.links.size()),
      base_mw_(accounts_, 1),
      bound_mw_(accounts_),
      hourly_bound_mw_(zones_ * (most_slots + 1)),
      margin_mw_(accounts_),
      steady_h_(zones_ + 1),
      alone_mw_(zones_),
      is_on_short_side_(zones_) {
    links_into_.resize(zones_);
    for (std::size_t link = 0; link < resources.links.size(); ++link)
        links_into_[resources.links[link].to].push_back(link);
    const auto& by_year = resources.units_by_weather_year;
    for (const auto& units : by_year.empty() ? std::span(&resources.units, 1) : std::span(by_year))
        histories_.emplace_back(
            components_of(resources, units, stores_.stores(), link_accounts_, Random(seed)), accounts_);
    double probability = 0;
    for (const LoadYear& year : resources.years) {
        if (year.weather_year == calendars_.size())
            weather_.emplace_back(resources, year.weather_year,
                                  calendars_.emplace_back(year.first_hour, year.days));
        margins_.emplace_back(resources, year, weather_.back(), calendars_.back());
        cumulative_probability_.push_back(probability += year.probability);
    }
}

void Simulation::choose_load(std::uint64_t number) {
    Random random = random_.of(number);
    const auto drawn = std::lower_bound(cumulative_probability_.begin(), cumulative_probability_.end() - 1,
                                        random.uniform());
    const auto load_year = static_cast<std::size_t>(drawn - cumulative_probability_.begin());
    load_ = &resources_.years[load_year];
    calendar_ = &calendars_[load_->weather_year];
    outages_ = &histories_[std::min(load_->weather_year, histories_.size() - 1)];
    own_margins_ = &margins_[load_year];
    if (!load_->deviations) return;
    // A profile has one zone.
    const auto& mean_mw = resources_.zones.front().loads[load_->weather_year].forecast_mw;
    auto& forecast_mw = weather_[load_->weather_year].forecast_mw.front();
    drawn_mw_.resize(mean_mw.size());
    load_->deviations->draw(random, drawn_mw_);
    std::ranges::transform(mean_mw, drawn_mw_, forecast_mw.begin() + 1, std::plus());
    forecast_mw.front() = forecast_mw.back();
    margins_[load_year].update();
}

HourRange Simulation::hours_of(HourRange slots) const {
    const std::size_t first = calendar_->hour_of(slots.begin);
    return {first, first + slots.size()};
}

std::span<const double> Simulation::of_stores(std::span<const double> margin_mw) const {
    return margin_mw.subspan(zones_);
}

/// True only if, with the margins in `bound_mw_`, all load is served and every store gets what it would draw.
bool Simulation::is_calm(HourRange slots) {
    std::span<const double> margin_mw = bound_mw_;
    if (!stores_.is_idle()) {
        std::copy_n(bound_mw_.begin(), zones_, alone_mw_.begin());
        if (!stores_.take_pumping(of_stores(bound_mw_), alone_mw_)) return false;
        margin_mw = alone_mw_;
    }
    if (flows_.arcs() == 0) return std::ranges::min(margin_mw.first(zones_)) >= 0;
    const auto limit_mw = limits_.least_in(hours_of(slots), bound_mw_);
    if (flows_.neighbours_suffice(margin_mw, limit_mw)) return true;
    // Among a few zones, a full search for one hour costs about as much as the walk that it might save.
    if (slots.size() == 1 && zones_ <= 4) return false;
    flows_.start(margin_mw, limit_mw);
    return flows_.can_serve_all();
}

/// For the zones that may be short in a block, finds the least margin of each hour.
void Simulation::bound_hours(HourRange slots, Outages outages) {
    const auto row_of = [&](std::size_t zone) {
        return std::span(hourly_bound_mw_).subspan(zone * (most_slots + 1), slots.size() + 1);
    };
    tight_.clear();
    for (std::size_t zone = 0; zone < zones_; ++zone) {
        if (bound_mw_[zone] >= 0 && stores_.is_idle()) continue;
        tight_.push_back(zone);
        std::ranges::fill(row_of(zone), 0.0);
    }
    for (const auto& outage : outages) {
        if (outage.account >= zones_) continue;
        // The rows of the other zones are never read.
        const auto row = row_of(outage.account);
        row[std::max(outage.first_slot(), slots.begin) - slots.begin] -= outage.mw;
        row[std::min(outage.end_slot(), slots.end) - slots.begin] += outage.mw;
    }
    tight_slots_ = 0;
    for (const std::size_t zone : tight_) {
        const auto row = row_of(zone);
        double worst_mw = base_mw_[zone];
        for (std::size_t i = 0; i < slots.size(); ++i) {
            worst_mw += row[i];
            row[i] = own_margins_->at(zone, slots.begin + i) + worst_mw;
            tight_slots_ |= static_cast<std::uint64_t>(row[i] < 0) << i;
        }
    }
}

void Simulation::walk_block(std::size_t block) {
    const HourRange slots = calendar_->blocks()[block];
    const Outages outages = outages_->touching(block);
    bound_hours(slots, outages);
    for (std::size_t slot = slots.begin; slot < slots.end; ++slot) {
        if (stores_.is_idle()) {
            const auto safe =
                static_cast<std::size_t>(std::countr_zero(tight_slots_ >> (slot - slots.begin)));
            const std::size_t next = std::min(slot + safe, slots.end);
            stores_.rest(hours_of({slot, next}));
            slot = next;
            if (slot == slots.end) break;
        }
        for (const std::size_t zone : tight_)
            bound_mw_[zone] = hourly_bound_mw_[zone * (most_slots + 1) + slot - slots.begin];
        if (is_calm({slot, slot + 1})) {
            stores_.rest(hours_of({slot, slot + 1}));
        } else {
            walk_hour(block, slot, outages);
        }
    }
}

void Simulation::walk_hour(std::size_t block, std::size_t slot, Outages outages) {
    const std::size_t hour = calendar_->hour_of(slot);
    const auto begin_h = static_cast<double>(slot);
    const double middle_h = begin_h + 0.5;
    const double end_h = begin_h + 1;
    const auto is_within = [&](double time_h) {
        return std::abs(time_h - middle_h) <= 0.5 && time_h > begin_h && time_h < end_h;
    };
    std::ranges::copy(base_mw_, margin_mw_.begin());
    for (std::size_t zone = 0; zone < zones_; ++zone) margin_mw_[zone] += own_margins_->at(zone, slot);
    changes_.clear();
    for (const auto& outage : outages) {
        // Whether an outage is on is a toss-up, so that takes no branch. Few begin or end within the hour.
        const auto is_on =
            static_cast<unsigned>(outage.from_h <= begin_h) & static_cast<unsigned>(outage.to_h > begin_h);
        const double mw = outages_->lost_mw(outage, hour);
        margin_mw_[outage.account] -= mw * is_on;
        if (is_within(outage.from_h)) changes_.push_back({outage.from_h, -mw, outage.account});
        if (is_within(outage.to_h)) changes_.push_back({outage.to_h, mw, outage.account});
    }
    if (changes_.size() > 1) std::ranges::sort(changes_, {}, &Change::time_h);
    changes_.push_back({end_h, 0, 0});

    has_flows_ = false;
    Span span{block, slot, begin_h, begin_h};
    for (std::span<const Change> coming = changes_; !coming.empty(); coming = coming.subspan(1)) {
        span.from_h = std::exchange(span.to_h, coming.front().time_h);
        if (span.length_h() > 0) {
            balance(span, coming);
            for (; coming.size() > 1 && is_harmless(coming.front()); coming = coming.subspan(1))
                apply(coming.front());
            span.to_h = coming.front().time_h;
            if (!shed_.empty()) log_losses(span);
        }
        apply(coming.front());
    }
}

/// The flows hold as long as only zones with power to spare gain or lose some of it.
bool Simulation::is_harmless(const Change& change) const {
    return has_flows_ && change.account < zones_ &&
           flows_.spare_mw(change.account) + std::min(change.mw, 0.0) > tolerance_mw_;
}

void Simulation::apply(const Change& change) {
    margin_mw_[change.account] += change.mw;
    has_flows_ = has_flows_ && change.account < zones_;
    if (has_flows_) flows_.add(change.account, change.mw);
}

/// A store spreads its last energy over the time until the next change. One that cannot reach it must not
/// count.
void Simulation::look_ahead(const Span& span, std::span<const Change> coming) {
    std::ranges::fill(steady_h_, coming.back().time_h - span.from_h);
    for (const Change& change : coming) {
        double& steady_h = steady_h_[islands_[change.account]];
        steady_h = std::min(steady_h, change.time_h - span.from_h);
    }
    for (std::size_t zone = 0; zone < zones_; ++zone) steady_h_[zone] = steady_h_[islands_[zone]];
}

void Simulation::balance(const Span& span, std::span<const Change> coming) {
    const std::size_t hour = calendar_->hour_of(span.slot);
    const bool has_stores = !stores_.stores().empty();
    std::copy_n(margin_mw_.begin(), zones_, alone_mw_.begin());
    if (has_stores) {
        look_ahead(span, coming);
        stores_.begin(hour, span.length_h(), steady_h_, of_stores(margin_mw_), alone_mw_);
    }
    if (has_flows_) {
        for (const Offer& offer : shed_) flows_.add(offer.zone, -offer.taken_mw);
    } else {
        flows_.start(alone_mw_, limits_.least_in({hour, hour + 1}, margin_mw_));
    }
    has_flows_ = !has_stores;
    shed_.clear();
    if (!flows_.route() && !(has_stores && stores_.discharge(flows_, alone_mw_))) shed();
    if (has_stores) stores_.charge(flows_);
}

/// Equal shares of what the zones would lack without links give the least sum of shortfall² over that lack.
void Simulation::shed() {
    for (std::size_t zone = 0; zone < zones_; ++zone) {
        is_on_short_side_[zone] = flows_.is_on_short_side(zone) ? 1 : 0;
        if (flows_.is_on_short_side(zone) && alone_mw_[zone] < 0)
            shed_.push_back({.zone = zone, .slope = -alone_mw_[zone], .most_mw = -alone_mw_[zone]});
    }
    flows_.take(shed_);
    const auto is_nothing = [this](const Offer& offer) { return offer.taken_mw <= tolerance_mw_; };
    for (const Offer& offer : shed_) flows_.add(offer.zone, is_nothing(offer) ? -offer.taken_mw : 0);
    std::erase_if(shed_, is_nothing);
}

void Simulation::log_losses(const Span& span) {
    double sum_mw = 0;
    for (const Offer& offer : shed_) {
        log_.add_to_zone(offer.zone, span, offer.taken_mw,
                         span.slot == own_margins_->peak_slot(offer.zone, span.block));
        sum_mw += offer.taken_mw;
    }
    log_.add_to_whole(span, sum_mw, span.block > 0 && span.slot == load_->peak_hours[span.block - 1] + 1);
    for (std::size_t zone = 0; zone < zones_ && span.block > 0; ++zone) {
        if (is_on_short_side_[zone] != 0) log_links_into(zone, span.length_h());
    }
}

void Simulation::log_links_into(std::size_t zone, double span_h) {
    for (const std::size_t link : links_into_[zone]) {
        const auto account = link_accounts_[link];
        const bool enters = is_on_short_side_[resources_.links[link].from] == 0;
        if (account && margin_mw_[*account] < 1) {
            log_.link(link).out_h += enters ? span_h : 0;
        } else if (enters || flows_.is_bottleneck(flows_.arc_of(link))) {
            log_.link(link).full_h += span_h;
        }
    }
}

const SimulatedYear& Simulation::year(std::uint64_t number, std::span<const double> extra_load_mw) {
    choose_load(number);
    outages_->draw(number, *calendar_);
    log_.begin(load_->weather_year);
    std::ranges::transform(extra_load_mw, base_mw_.begin(), std::negate());
    worst_mw_ = base_mw_;
    const auto& blocks = calendar_->blocks();
    for (std::size_t block = 0; block < blocks.size(); ++block) {
        if (block <= 1) stores_.reset();
        const auto steps_mw = outages_->steps_mw(block);
        const auto least_mw = own_margins_->least_in(block);
        double lowest_mw = 0;
        for (std::size_t zone = 0; zone < zones_; ++zone) {
            bound_mw_[zone] = least_mw[zone] + (worst_mw_[zone] -= steps_mw[zone]);
            lowest_mw = std::min(lowest_mw, bound_mw_[zone]);
        }
        for (std::size_t i = zones_; i < accounts_; ++i) bound_mw_[i] = worst_mw_[i] -= steps_mw[i];
        if ((lowest_mw == 0 && stores_.is_idle()) || is_calm(blocks[block])) {
            stores_.rest(hours_of(blocks[block]));
        } else {
            walk_block(block);
        }
    }
    return log_.year();
}

}  // namespace meritsweep::adequacy
