#include "models/adequacy/simulation.hpp"

#include <algorithm>

#include "numerics/risk.hpp"
#include "numerics/statistics.hpp"

namespace meritsweep::adequacy {

/// Where a year stands.
struct Simulation::Walk {
    double supply_mw = 0;  ///< The available capacity, less the extra load.
    double tolerance_mw = 0;
    bool is_short = false;
    SimulatedYear year;
    std::span<HourRisk> hourly;

    /// A span of time in which neither load nor capacity changes.
    void serve(double load_mw, double span_h, StoreDispatch& stores, HourRisk& hour) {
        if (span_h <= 0) return;
        double shortfall_mw = load_mw - supply_mw;
        if (shortfall_mw > tolerance_mw) {
            shortfall_mw = stores.discharge(shortfall_mw, span_h);
        } else if (shortfall_mw < 0 && !stores.is_idle()) {
            stores.charge(-shortfall_mw, span_h);
        }
        const bool was_short = is_short;
        is_short = shortfall_mw > tolerance_mw;
        if (!is_short) return;
        if (!was_short) ++year.events;
        hour.lolp += span_h;
        hour.unserved_mw += shortfall_mw * span_h;
    }
};

Simulation::Simulation(const std::vector<Unit>& units, const std::vector<Storage>& stores,
                       const std::vector<LoadYear>& years, std::uint64_t seed)
    : years_(&years),
      random_(Random(seed).of("adequacy load")),
      capacity_mw_(total_capacity_mw(units)),
      outages_(units, Random(seed).of("adequacy outages")),
      stores_(stores) {
    double probability = 0;
    for (const auto& year : years) {
        if (year.weather_year == calendars_.size()) {
            const Calendar& calendar = calendars_.emplace_back(year.first_hour, year.days, units);
            auto& lost_mw = unavailable_mw_.emplace_back();
            for (const Unit& unit : units) {
                if (!unit.availability) continue;
                lost_mw.resize(calendar.slots());
                for (std::size_t slot = 0; slot < lost_mw.size(); ++slot)
                    lost_mw[slot] += (1 - unit.share_at(calendar.hour_of(slot))) * unit.capacity_mw;
            }
        }
        cumulative_probability_.push_back(probability += year.probability);
        lay_out(year.net_mw, year.weather_year, demands_.emplace_back());
    }
}

void Simulation::lay_out(std::span<const double> net_mw, std::size_t weather_year, Demand& demand) const {
    demand.slot_mw.assign(1, net_mw.back());
    demand.slot_mw.insert(demand.slot_mw.end(), net_mw.begin(), net_mw.end());
    std::ranges::transform(unavailable_mw_[weather_year], demand.slot_mw, demand.slot_mw.begin(),
                           std::plus());
    demand.block_peak_mw.clear();
    for (const HourRange slots : calendars_[weather_year].blocks()) {
        demand.block_peak_mw.push_back(
            std::ranges::max(std::span(demand.slot_mw).subspan(slots.begin, slots.size())));
    }
}

const Simulation::Demand& Simulation::demand(std::size_t load_year, Random& random) {
    const LoadYear& year = (*years_)[load_year];
    if (year.deviations) {
        drawn_mw_.resize(year.net_mw.size());
        year.deviations->draw(random, drawn_mw_);
        for (std::size_t i = 0; i < drawn_mw_.size(); ++i)
            drawn_mw_[i] = year.net_mw[i] + year.load_factor * drawn_mw_[i];
        lay_out(drawn_mw_, year.weather_year, demands_[load_year]);
    }
    return demands_[load_year];
}

void Simulation::walk_block(std::size_t block, HourRange slots, std::size_t peak_slot, const Demand& demand,
                            Walk& walk) {
    const auto changes = outages_.changes_within(block);
    auto change = changes.begin();
    bool any_loss = false;
    for (std::size_t slot = slots.begin; slot < slots.end; ++slot) {
        walk.supply_mw -= outages_.change_at_start_mw(slot);
        auto time_h = static_cast<double>(slot);
        const double end_h = time_h + 1;
        HourRisk hour;
        for (; change != changes.end() && change->time_h < end_h; ++change) {
            walk.serve(demand.slot_mw[slot], change->time_h - time_h, stores_, hour);
            walk.supply_mw -= change->out_mw;
            time_h = change->time_h;
        }
        walk.serve(demand.slot_mw[slot], end_h - time_h, stores_, hour);
        if (hour.lolp == 0) continue;
        any_loss = true;
        walk.year.indices.add({hour.lolp, slot == peak_slot ? hour.lolp : 0, hour.unserved_mw}, 1);
        if (walk.hourly.empty()) continue;
        walk.hourly[slot - 1].lolp += hour.lolp;
        walk.hourly[slot - 1].unserved_mw += hour.unserved_mw;
    }
    if (any_loss) ++walk.year.loss_days;
}

SimulatedYear Simulation::year(std::uint64_t number, double extra_load_mw, std::span<HourRisk> hourly) {
    Random random = random_.of(number);
    const auto drawn = std::lower_bound(cumulative_probability_.begin(), cumulative_probability_.end() - 1,
                                        random.uniform());
    const auto load_year = static_cast<std::size_t>(drawn - cumulative_probability_.begin());
    const LoadYear& load = (*years_)[load_year];
    const Calendar& calendar = calendars_[load.weather_year];
    const Demand& hours = demand(load_year, random);
    outages_.draw(number, calendar);

    // The supply is a running sum, which a huge unit leaves with a larger rounding error.
    Walk walk{.supply_mw = capacity_mw_ - extra_load_mw,
              .tolerance_mw = std::max(tie_tolerance_mw, 1e-14 * capacity_mw_)};
    stores_.reset();
    walk_block(0, calendar.blocks().front(), 0, hours, walk);
    stores_.reset();
    walk.year = {.weather_year = load.weather_year};
    walk.hourly = hourly;
    for (std::size_t day = 1; day < calendar.blocks().size(); ++day) {
        const auto& changes = outages_.totals(day);
        if (stores_.is_idle() && walk.supply_mw - changes.failures_mw >= hours.block_peak_mw[day]) {
            walk.supply_mw -= changes.net_mw;
            walk.is_short = false;
        } else {
            walk_block(day, calendar.blocks()[day], load.peak_hours[day - 1] + 1, hours, walk);
        }
    }
    return walk.year;
}

namespace {

struct IndexMeans {
    RunningMoments lole_h;
    RunningMoments lole_days;
    RunningMoments eens_mwh;

    void add(const Indices& year) {
        lole_h.add(year.lole_h);
        lole_days.add(year.lole_days);
        eens_mwh.add(year.eens_mwh);
    }
    Indices means() const { return {lole_h.mean, lole_days.mean, eens_mwh.mean}; }
    Indices errors() const {
        return {lole_h.standard_error(), lole_days.standard_error(), eens_mwh.standard_error()};
    }
};

/// Each figure is ranked on its own: the least value that the level's share of the years do not exceed.
std::vector<YearlyQuantile> quantiles(const std::vector<YearlyQuantile>& years_with_loss,
                                      std::uint64_t years) {
    std::vector<std::uint64_t> per_mille;
    for (std::uint64_t level = 50; level < 950; level += 50) per_mille.push_back(level);
    per_mille.insert(per_mille.end(), {950, 960, 970, 980, 990, 995, 999, 1000});
    std::vector<YearlyQuantile> found(per_mille.size());
    for (const auto figure :
         {&YearlyQuantile::loss_h, &YearlyQuantile::events, &YearlyQuantile::unserved_mwh}) {
        std::vector<double> values(years);
        std::ranges::transform(years_with_loss, values.begin(), figure);
        const std::vector<Chance> chances = equally_likely(std::move(values));
        for (std::size_t i = 0; i < found.size(); ++i) {
            found[i].level = static_cast<double>(per_mille[i]) / 1000;
            found[i].*figure = quantile(chances, found[i].level);
        }
    }
    return found;
}

}  // namespace

Findings simulated_findings(const std::vector<Unit>& units, const std::vector<Storage>& stores,
                            const std::vector<LoadYear>& years, std::uint64_t samples, std::uint64_t seed) {
    // Ranking needs every year in memory, and a million settle the 99.9% point.
    const std::uint64_t ranked = std::min<std::uint64_t>(samples, 1'000'000);
    Simulation simulation(units, stores, years, seed);
    Findings findings{.first_hour = years.front().first_hour};
    for (const auto& year : years)
        findings.hourly.resize(std::max(findings.hourly.size(), year.net_mw.size()));
    IndexMeans all;
    std::vector<IndexMeans> by_weather(years.back().weather_year + 1);
    RunningMoments events;
    RunningMoments loss_days;
    double losses = 0;
    std::vector<YearlyQuantile> years_with_loss;
    for (std::uint64_t number = 0; number < samples; ++number) {
        const SimulatedYear year = simulation.year(number, 0, findings.hourly);
        all.add(year.indices);
        by_weather[year.weather_year].add(year.indices);
        events.add(year.events);
        loss_days.add(year.loss_days);
        if (year.loss_days == 0) continue;
        ++losses;
        if (number < ranked)
            years_with_loss.push_back({0, year.indices.lole_h, year.events, year.indices.eens_mwh});
    }

    const auto count = static_cast<double>(samples);
    for (auto& hour : findings.hourly) hour = {hour.lolp / count, hour.unserved_mw / count};
    findings.expected = all.means();
    findings.events = events.mean;
    SimulatedFindings simulated{.errors = all.errors(),
                                .events_error = events.standard_error(),
                                .loss_days = loss_days.mean,
                                .loss_days_error = loss_days.standard_error(),
                                .years_with_loss = losses / count,
                                .quantiles = quantiles(years_with_loss, ranked)};
    for (const auto& weather : by_weather) {
        findings.by_weather_year.push_back(weather.lole_h.count > 1 ? std::optional(weather.means())
                                                                    : std::nullopt);
        simulated.errors_by_weather_year.push_back(weather.errors());
    }
    findings.simulated = std::move(simulated);
    return findings;
}

}  // namespace meritsweep::adequacy
