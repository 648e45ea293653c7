#include "models/adequacy/fleet_risk.hpp"

#include <algorithm>
#include <cmath>

#include "models/adequacy/subsets.hpp"

namespace meritsweep::adequacy {
namespace {

/// The fleet's own step, unless the tables of all the periods would then take too much memory.
CapacityStep affordable_step(const std::vector<Unit>& units, std::size_t periods) {
    constexpr double most_levels = 5e6;
    const CapacityStep step = capacity_step(units);
    const double least_mw = total_capacity_mw(units) * static_cast<double>(periods) / most_levels;
    if (step.mw >= least_mw) return step;
    return {std::ceil(least_mw / step.mw) * step.mw, false};
}

/// Calls `record(hour, risk, cut)` for each hour, where `cut` is how far the probability was out of range.
template <class Record>
Indices year_indices(const FleetRisk& risk, const LoadYear& year, double extra_load_mw,
                     const Record& record) {
    Indices indices;
    for (std::size_t day = 0; day < year.days.size(); ++day) {
        Indices of_day;
        for (std::size_t i = year.days[day].begin; i < year.days[day].end; ++i) {
            const HourRisk raw = risk.at(year.first_hour + i, year.net_mw[i] + extra_load_mw, year.sd_mw[i]);
            const HourRisk hour{std::clamp(raw.lolp, 0.0, 1.0), std::max(raw.unserved_mw, 0.0)};
            record(i, hour, std::abs(raw.lolp - hour.lolp));
            of_day.add({hour.lolp, i == year.peak_hours[day] ? hour.lolp : 0, hour.unserved_mw}, 1);
        }
        indices.add(of_day, 1);
    }
    return indices;
}

}  // namespace

FleetRisk::FleetRisk(std::vector<Unit> units, const std::vector<HourRange>& studied, bool edgeworth)
    : units_(std::move(units)),
      periods_(maintenance_periods(units_, std::ranges::max(studied, {}, &HourRange::end))) {
    for (std::size_t period = 0; period < periods_.size(); ++period)
        period_of_hour_.resize(periods_[period].end, period);
    const auto in_service = [&](std::size_t period, const Unit& unit) {
        return !unit.is_planned_out(periods_[period].begin);
    };
    if (edgeworth) {
        for_each_subset(
            units_, periods_.size(), Cumulants(), in_service,
            [](Cumulants& sum, const Unit& unit) { sum += cumulants_of(unit.states()); },
            [&](const Cumulants& sum) { cumulants_.push_back(sum); });
        return;
    }
    step_ = affordable_step(units_, periods_.size());
    for_each_subset(
        units_, periods_.size(), CapacityTable(step_.mw), in_service,
        [](CapacityTable& table, const Unit& unit) { table.add(unit.states()); },
        [&](CapacityTable table) { tables_.push_back(std::move(table)); });
    for (const auto& table : tables_) shortfalls_.emplace_back().assign(table);
}

HourRisk FleetRisk::at(std::size_t hour, double load_mw, double sd_mw) const {
    const std::size_t period = period_of(hour);
    if (sd_mw == 0 && load_mw <= tie_tolerance_mw) return {};
    if (!cumulants_.empty()) {
        const EdgeworthShortfall shortfall(cumulants_[period], load_mw, sd_mw);
        return {shortfall.probability(), shortfall.expected_mw()};
    }
    const Unmet unmet = shortfalls_[period].at(load_mw, sd_mw);
    return {unmet.probability, unmet.expected_mw};
}

Indices expected_indices(const FleetRisk& risk, const std::vector<LoadYear>& years, double extra_load_mw) {
    Indices expected;
    for (const auto& year : years) {
        expected.add(year_indices(risk, year, extra_load_mw, [](std::size_t, HourRisk, double) {}),
                     year.probability);
    }
    return expected;
}

Findings analytic_findings(const FleetRisk& risk, const std::vector<LoadYear>& years) {
    Findings findings{.first_hour = years.front().first_hour};
    findings.hourly.resize(risk.periods().back().end - findings.first_hour);
    findings.by_weather_year.resize(years.back().weather_year + 1, Indices());
    std::vector<double> weather_probability(findings.by_weather_year.size());
    for (const auto& year : years) weather_probability[year.weather_year] += year.probability;
    for (const auto& year : years) {
        const Indices indices = year_indices(risk, year, 0, [&](std::size_t i, HourRisk hour, double cut) {
            findings.hourly[i].lolp += year.probability * hour.lolp;
            findings.hourly[i].unserved_mw += year.probability * hour.unserved_mw;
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
