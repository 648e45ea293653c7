#include "models/adequacy/fleet_risk.hpp"

#include <algorithm>
#include <cmath>
#include <map>

namespace meritsweep::adequacy {
namespace {

void add_states(CapacityTable& table, const std::vector<CapacityState>& states) {
    table.add(states);
}
void add_states(Cumulants& sum, const std::vector<CapacityState>& states) {
    sum += cumulants_of(states);
}

/// Calls `record(hour, risk, cut)` for each hour, where `cut` is how far the probability was out of range.
template <class Record>
Indices year_indices(const std::vector<HourRisk>& risks, const LoadYear& year, const Record& record) {
    Indices indices;
    for (std::size_t day = 0; day < year.days.size(); ++day) {
        Indices of_day;
        for (std::size_t i = year.days[day].begin; i < year.days[day].end; ++i) {
            const HourRisk raw = risks[i];
            const HourRisk hour = raw.in_range();
            record(i, hour, std::abs(raw.lolp - hour.lolp));
            of_day.add({hour.lolp, i == year.peak_hours[day] ? hour.lolp : 0, hour.unserved_mw}, 1);
        }
        indices.add(of_day, 1);
    }
    return indices;
}

/// Each period is a fleet of its own to `LargeFleet`, while tables share the units that never change. So with
/// many periods it pays only if enough units are out for it to need no convolutions.
bool suits_periods(const std::vector<Unit>& units, std::size_t periods) {
    double variance = 0;
    for (const Unit& unit : units) variance += unit.full_probability() * (1 - unit.full_probability());
    return periods <= 4 || (periods <= 1000 && variance > 45);
}

HourlyRisks of_large_fleet(const LargeFleet& fleet, const std::vector<LoadYear>& years, double extra_load_mw,
                           LargeFleet::Depth depth) {
    std::vector<std::vector<double>> loads_mw;
    for (const LoadYear& year : years) {
        for (double& load_mw : loads_mw.emplace_back(year.net_mw)) load_mw += extra_load_mw;
    }
    HourlyRisks risks;
    for (const std::vector<Unmet>& year :
         fleet.unmet(std::vector<LoadSeries>(loads_mw.begin(), loads_mw.end()), depth)) {
        std::ranges::transform(year, risks.emplace_back(year.size()).begin(), [](const Unmet& unmet) {
            return HourRisk{unmet.probability, unmet.expected_mw};
        });
    }
    return risks;
}

}  // namespace

FleetRisk::FleetRisk(std::vector<Unit> units, const std::vector<HourRange>& studied, bool edgeworth,
                     double reach_mw)
    : units_(std::move(units)),
      hours_(std::ranges::max(studied, {}, &HourRange::end)),
      reach_mw_(reach_mw),
      varies_(std::ranges::any_of(units_, &Unit::capacity_varies)),
      periods_(periods_of(units_, hours_)) {
    if (edgeworth) {
        build(all_periods(), Cumulants(),
              [&](std::size_t /*period*/, const Cumulants& sum) { cumulants_.push_back(sum); });
    } else {
        choose_steps();
    }
}

std::vector<std::size_t> FleetRisk::all_periods() const {
    std::vector<std::size_t> all(periods_.size());
    std::iota(all.begin(), all.end(), 0);
    return all;
}

std::vector<std::size_t> FleetRisk::smallest_first() const {
    std::vector<std::size_t> all(units_.size());
    std::iota(all.begin(), all.end(), 0);
    std::ranges::stable_sort(all, {}, [this](std::size_t i) { return units_[i].capacity_mw; });
    return all;
}

void FleetRisk::choose_steps() {
    // Copying a period's table and summing it up take about as long as adding this many units.
    constexpr double per_table = 8;
    const auto periods = static_cast<double>(periods_.size());
    const auto varying = static_cast<double>(std::ranges::count_if(units_, &Unit::capacity_varies));
    const double shared = static_cast<double>(units_.size()) - varying;
    // Hourly outage rates leave the periods nothing to share. `LargeFleet` at least skips those without risk.
    constexpr double few_varying = 24;
    const bool shares_little = varying > few_varying && std::ranges::any_of(units_, [](const Unit& unit) {
                                   return unit.outage_rates != nullptr;
                               });
    FleetSteps chosen =
        fleet_steps(units_, hours_.begin, periods_,
                    {.highest_mw = reach_mw_,
                     .additions = shared * (1 + std::log2(periods)) + periods * (varying + per_table)},
                    {.is_allowed = shares_little || suits_periods(units_, periods_.size()),
                     .takes_any_step = shares_little || periods_.size() == 1,
                     .even_if_small = shares_little});
    steps_ = std::move(chosen.steps);
    // A table answers a load sooner, so one that takes only a few milliseconds to make is better.
    constexpr double most_quick_work = 2e7;
    // If the tables are too many to keep, it has to be quicker than one question to `LargeFleet`.
    constexpr double most_passing_work = 5e5;
    const double levels = std::ranges::max(steps_, {}, &CapacityStep::levels).levels;
    const bool are_passing = shares_little && !Tables::fit_in_memory(periods_.size(), levels);
    is_large_ = chosen.is_large && steps_.front().levels * (shared + varying) >
                                       (are_passing ? most_passing_work : most_quick_work);
    tables_ = {periods_.size(), levels};
}

FleetRisk FleetRisk::coarser() const {
    FleetRisk other = with_reach(reach_mw_);
    for (CapacityStep& step : other.steps_) step = step.coarser();
    return other;
}

double FleetRisk::rough_step_mw() const {
    double largest_mw = 0;
    for (const CapacityStep& step : steps_) largest_mw = std::max(largest_mw, step.exact ? 0 : step.mw);
    return largest_mw;
}

/// The units whose capacity never changes are shared between the periods.
template <class Table>
void FleetRisk::build(std::span<const std::size_t> periods, const Table& empty,
                      const typename SubsetRecipe<Table>::Visit& visit) const {
    const SubsetRecipe<Table> recipe{
        smallest_first(), empty,
        [&](std::size_t period, std::size_t i) {
            return !units_[i].capacity_varies() && serves(period, units_[i]);
        },
        [&](Table& table, std::size_t i) { add_states(table, units_[i].states()); }};
    recipe.build(periods, [&](std::size_t period, Table& table) {
        for (const Unit& unit : units_) {
            if (unit.capacity_varies() && serves(period, unit))
                add_states(table, unit.states_at(hour_of(period)));
        }
        visit(period, table);
    });
}

void FleetRisk::for_each_table(std::span<const std::size_t> periods, const Tables::Visit& visit) const {
    const auto by_step = [&](std::span<const std::size_t> wanted, const auto& built) {
        std::map<double, std::vector<std::size_t>> alike;
        for (const std::size_t period : wanted) alike[steps_[period].mw].push_back(period);
        for (const auto& [step_mw, own] : alike) {
            const std::size_t widest =
                std::ranges::max(own, {}, [&](std::size_t period) { return steps_[period].levels; });
            build(own, CapacityTable(step_mw, steps_[widest].limits()), built);
        }
    };
    tables_.for_each(periods, by_step, visit);
}

std::optional<LargeFleet> FleetRisk::as_large(const std::vector<LoadYear>& years) const {
    if (!is_large_ ||
        std::ranges::any_of(years, [](const LoadYear& year) { return year.correlation != nullptr; }))
        return std::nullopt;
    return LargeFleet(units_, hours_.begin, periods_, steps_);
}

HourlyRisks FleetRisk::in_every_hour(const std::vector<LoadYear>& years, double extra_load_mw,
                                     LargeFleet::Depth depth) const {
    if (const auto large = as_large(years)) return of_large_fleet(*large, years, extra_load_mw, depth);
    HourlyRisks risks;
    for (const LoadYear& year : years) risks.emplace_back(year.net_mw.size());
    const auto fill = [&](std::size_t period, const auto& risk_at) {
        for (std::size_t y = 0; y < years.size(); ++y) {
            for (const std::size_t i : periods_[period]) {
                if (i >= risks[y].size()) break;
                const double load_mw = years[y].net_mw[i] + extra_load_mw;
                const double sd_mw = years[y].sd_mw[i];
                if (sd_mw > 0 || load_mw > tie_tolerance_mw) risks[y][i] = risk_at(load_mw, sd_mw);
            }
        }
    };
    for (std::size_t period = 0; period < cumulants_.size(); ++period) {
        fill(period, [&](double load_mw, double sd_mw) {
            const EdgeworthShortfall shortfall(cumulants_[period], load_mw, sd_mw);
            return HourRisk{shortfall.probability(), shortfall.expected_mw()};
        });
    }
    if (!cumulants_.empty()) return risks;
    for_each_table(all_periods(),
                   [&](std::size_t period, const CapacityTable& /*table*/, NormalShortfall& shortfall) {
                       fill(period, [&](double load_mw, double sd_mw) {
                           const Unmet unmet = shortfall.at(load_mw, sd_mw);
                           return HourRisk{unmet.probability, unmet.expected_mw};
                       });
                   });
    return risks;
}

double highest_load_mw(const std::vector<LoadYear>& years) {
    double highest = 0;
    for (const auto& year : years) {
        for (std::size_t i = 0; i < year.net_mw.size(); ++i)
            highest = std::max(highest, year.net_mw[i] + never_above_sd * year.sd_mw[i]);
    }
    return highest;
}

Indices expected_indices(const HourlyRisks& risks, const std::vector<LoadYear>& years) {
    Indices expected;
    for (std::size_t y = 0; y < years.size(); ++y)
        expected.add(year_indices(risks[y], years[y], [](std::size_t, HourRisk, double) {}),
                     years[y].probability);
    return expected;
}

Findings analytic_findings(const HourlyRisks& risks, const std::vector<LoadYear>& years) {
    Findings findings{.first_hour = years.front().first_hour};
    for (const auto& year : years)
        findings.hourly.resize(std::max(findings.hourly.size(), year.net_mw.size()));
    findings.by_weather_year.resize(years.back().weather_year + 1, Indices());
    std::vector<double> weather_probability(findings.by_weather_year.size());
    for (const auto& year : years) weather_probability[year.weather_year] += year.probability;

    for (const auto& year : years) {
        const Indices indices = year_indices(risks[static_cast<std::size_t>(&year - years.data())], year,
                                             [&](std::size_t i, HourRisk hour, double cut) {
                                                 findings.hourly[i].lolp += year.probability * hour.lolp;
                                                 findings.hourly[i].unserved_mw +=
                                                     year.probability * hour.unserved_mw;
                                                 findings.left_range = findings.left_range || cut > 1e-6;
                                             });
        findings.expected.add(indices, year.probability);
        if (auto& given_weather = findings.by_weather_year[year.weather_year]) {
            given_weather->add(indices, year.probability / weather_probability[year.weather_year]);
        }
    }
    return findings;
}

}  // namespace meritsweep::adequacy
