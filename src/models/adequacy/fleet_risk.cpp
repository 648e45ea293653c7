#include "models/adequacy/fleet_risk.hpp"

#include <algorithm>
#include <cmath>

#include "models/adequacy/subsets.hpp"

namespace meritsweep::adequacy {
namespace {

/// The fleet's own step, unless the tables of all the periods would then have more than `most_levels`.
CapacityStep affordable_step(CapacityStep step, const std::vector<Unit>& units, std::size_t periods,
                             double most_levels) {
    const double least_mw = total_capacity_mw(units) * static_cast<double>(periods) / most_levels;
    if (step.mw >= least_mw) return step;
    return {std::ceil(least_mw / step.mw) * step.mw, false};
}

HourRisk expanded_risk(const Cumulants& capacity, double load_mw, double sd_mw) {
    const EdgeworthShortfall shortfall(capacity, load_mw, sd_mw);
    return {shortfall.probability(), shortfall.expected_mw()};
}

HourRisk convolved_risk(NormalShortfall& shortfall, double load_mw, double sd_mw) {
    const Unmet unmet = shortfall.at(load_mw, sd_mw);
    return {unmet.probability, unmet.expected_mw};
}

/// Calls `record(hour, risk, cut)` for each hour, where `cut` is how far the probability was out of range.
template <class Record>
Indices year_indices(const std::vector<HourRisk>& risks, const LoadYear& year, const Record& record) {
    Indices indices;
    for (std::size_t day = 0; day < year.days.size(); ++day) {
        Indices of_day;
        for (std::size_t i = year.days[day].begin; i < year.days[day].end; ++i) {
            const HourRisk raw = risks[i];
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
    if (std::ranges::any_of(units_, &Unit::capacity_varies)) {
        plan_varying({periods_.front().begin, periods_.back().end}, edgeworth);
        return;
    }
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
    constexpr double most_levels_held = 5e6;
    step_ = affordable_step(capacity_step(units_), units_, periods_.size(), most_levels_held);
    for_each_subset(
        units_, periods_.size(), CapacityTable(step_.mw), in_service,
        [](CapacityTable& table, const Unit& unit) { table.add(unit.states()); },
        [&](CapacityTable table) { tables_.push_back(std::move(table)); });
    for (const auto& table : tables_) shortfalls_.emplace_back().assign(table);
}

HourRisk FleetRisk::at(std::size_t hour, double load_mw, double sd_mw) const {
    const std::size_t period = period_of(hour);
    if (sd_mw == 0 && load_mw <= tie_tolerance_mw) return {};
    return cumulants_.empty() ? convolved_risk(shortfalls_[period], load_mw, sd_mw)
                              : expanded_risk(cumulants_[period], load_mw, sd_mw);
}

void FleetRisk::plan_varying(HourRange hours, bool edgeworth) {
    constexpr double most_work = 4e11;  // in levels that a unit is added to
    for (Period& period : periods_of(units_, hours)) varying_.push_back({std::move(period)});
    if (edgeworth) return;
    for (auto& [period, step_mw] : varying_) {
        const CapacityStep step =
            affordable_step(choose_step(capacities_in(units_, hours.begin + period.front())), units_,
                            varying_.size(), most_work / static_cast<double>(units_.size()));
        step_mw = step.mw;
        if (!step.exact && (step_.exact || step.mw > step_.mw)) step_ = step;
    }
}

std::vector<std::vector<HourRisk>> FleetRisk::in_every_hour(const std::vector<LoadYear>& years,
                                                            double extra_load_mw) const {
    std::vector<std::vector<HourRisk>> risks;
    for (const LoadYear& year : years) {
        auto& own = risks.emplace_back(year.net_mw.size());
        for (std::size_t i = 0; i < own.size() && !varies(); ++i)
            own[i] = at(year.first_hour + i, year.net_mw[i] + extra_load_mw, year.sd_mw[i]);
    }
    CapacityTable table(1);
    NormalShortfall shortfall;
    for (const auto& [period, step_mw] : varying_) {
        const std::size_t hour = periods_.front().begin + period.front();
        Cumulants cumulants;
        if (step_mw > 0) table.reset(step_mw);
        for (const Unit& unit : units_) {
            if (unit.is_planned_out(hour)) continue;
            const auto states = unit.as_in(hour).states();
            if (step_mw > 0) {
                table.add(states);
            } else {
                cumulants += cumulants_of(states);
            }
        }
        if (step_mw > 0) shortfall.assign(table);
        for (std::size_t y = 0; y < years.size(); ++y) {
            for (const std::size_t i : period) {
                if (i >= risks[y].size()) break;
                const double load_mw = years[y].net_mw[i] + extra_load_mw;
                const double sd_mw = years[y].sd_mw[i];
                if (sd_mw > 0 || load_mw > tie_tolerance_mw)
                    risks[y][i] = step_mw > 0 ? convolved_risk(shortfall, load_mw, sd_mw)
                                              : expanded_risk(cumulants, load_mw, sd_mw);
            }
        }
    }
    return risks;
}

Indices expected_indices(const FleetRisk& risk, const std::vector<LoadYear>& years, double extra_load_mw) {
    const auto risks = risk.in_every_hour(years, extra_load_mw);
    Indices expected;
    for (std::size_t y = 0; y < years.size(); ++y)
        expected.add(year_indices(risks[y], years[y], [](std::size_t, HourRisk, double) {}),
                     years[y].probability);
    return expected;
}

Findings analytic_findings(const FleetRisk& risk, const std::vector<LoadYear>& years) {
    Findings findings{.first_hour = years.front().first_hour};
    findings.hourly.resize(risk.periods().back().end - findings.first_hour);
    findings.by_weather_year.resize(years.back().weather_year + 1, Indices());
    std::vector<double> weather_probability(findings.by_weather_year.size());
    for (const auto& year : years) weather_probability[year.weather_year] += year.probability;
    const auto risks = risk.in_every_hour(years, 0);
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
