#include "models/adequacy/frequency.hpp"

#include <algorithm>
#include <bit>
#include <cmath>
#include <numeric>
#include <set>

#include "models/adequacy/subsets.hpp"
#include "numerics/bivariate_normal_cdf.hpp"
#include "numerics/crossing_table.hpp"
#include "numerics/normal.hpp"
#include "scenario/outages.hpp"

namespace meritsweep::adequacy {
namespace {

/// A term is skipped if a bound on it is below this share of the sum that it belongs to.
constexpr double negligible = 1e-13;

bool is_redrawn_hourly(const Unit& unit) {
    const auto states = unit.states();
    return !redraws_per_h(unit) && std::ranges::count_if(states, [](const CapacityState& state) {
                                       return state.probability > 0;
                                   }) > 1;
}

double level_mw(const CapacityTable& table, std::size_t index) {
    return static_cast<double>(table.first_level() + index) * table.step_mw();
}

/// The table with each `width` levels replaced by two of the same mean and variance.
std::vector<CapacityState> thinned(const CapacityTable& table, std::size_t width) {
    const auto probabilities = table.probabilities();
    std::vector<CapacityState> points;
    for (std::size_t first = 0; first < probabilities.size(); first += width) {
        double mass = 0;
        double sum_mw = 0;
        double squares = 0;
        for (std::size_t i = first; i < std::min(first + width, probabilities.size()); ++i) {
            const double offset_mw = static_cast<double>(i - first) * table.step_mw();
            mass += probabilities[i];
            sum_mw += probabilities[i] * offset_mw;
            squares += probabilities[i] * offset_mw * offset_mw;
        }
        if (mass == 0) continue;
        const double mean_mw = level_mw(table, first) + sum_mw / mass;
        const double sd_mw = std::sqrt(std::max(0.0, squares / mass - std::pow(sum_mw / mass, 2)));
        if (sd_mw == 0) {
            points.push_back({mean_mw, mass});
        } else {
            points.insert(points.end(), {{mean_mw - sd_mw, mass / 2}, {mean_mw + sd_mw, mass / 2}});
        }
    }
    return points;
}

/// The standard score of a capacity, among the values of a load that may be known.
double score(double capacity_mw, double mean_mw, double sd_mw) {
    constexpr double certain_z = 40;
    if (sd_mw == 0) return capacity_mw < mean_mw - tie_tolerance_mw ? -certain_z : certain_z;
    return std::clamp((capacity_mw - mean_mw) / sd_mw, -certain_z, certain_z);
}

}  // namespace

Frequency::Frequency(const FleetRisk& risk, const std::vector<HourRange>& studied) : risk_(&risk) {
    build_changeovers(studied);
    if (std::ranges::none_of(risk.units(), [](const Unit& unit) { return redraws_per_h(unit).has_value(); }))
        return;
    for_each_subset(
        risk.units(), risk.periods().size(), CrossingTable(risk.step().mw),
        [&](std::size_t period, const Unit& unit) {
            return !unit.is_planned_out(risk.periods()[period].begin);
        },
        [](CrossingTable& table, const Unit& unit) {
            table.add(unit.states(), redraws_per_h(unit).value_or(0));
        },
        [&](const CrossingTable& table) {
            fall_rates_.push_back({table.weighted(), table.offset_per_h(), {}});
        });
    for (auto& rates : fall_rates_) rates.sums.assign(rates.weighted);
}

void Frequency::build_changeovers(const std::vector<HourRange>& studied) {
    const auto& periods = risk_->periods();
    const auto& units = risk_->units();
    std::set<const Unit*> hourly;
    for (const auto& unit : units) {
        if (is_redrawn_hourly(unit)) hourly.insert(&unit);
    }
    std::set<std::pair<std::size_t, std::size_t>> met;
    for (std::size_t period = 0; period < periods.size(); ++period) {
        met.emplace(period, period);
        if (period > 0) met.emplace(period - 1, period);
    }
    for (const HourRange hours : studied) met.emplace(risk_->period_of(hours.end - 1), 0);
    std::vector<std::pair<std::size_t, std::size_t>> pairs;
    const auto serves = [&](std::size_t period, const Unit& unit) {
        return !unit.is_planned_out(periods[period].begin);
    };
    for (const auto& pair : met) {
        const auto changes = [&](const Unit& unit) {
            const bool before = serves(pair.first, unit);
            return before != serves(pair.second, unit) || (before && hourly.contains(&unit));
        };
        if (std::ranges::any_of(units, changes)) pairs.push_back(pair);
    }

    const auto is_held = [&](std::size_t i, const Unit& unit) {
        return serves(pairs[i].first, unit) && serves(pairs[i].second, unit) && !hourly.contains(&unit);
    };
    const auto tables = [&](const auto& includes) {
        std::vector<CapacityTable> built;
        for_each_subset(
            units, pairs.size(), CapacityTable(risk_->step().mw), includes,
            [](CapacityTable& table, const Unit& unit) { table.add(unit.states()); },
            [&](CapacityTable table) { built.push_back(std::move(table)); });
        return built;
    };
    auto held = tables(is_held);
    const auto before = tables(
        [&](std::size_t i, const Unit& unit) { return serves(pairs[i].first, unit) && !is_held(i, unit); });
    const auto after = tables(
        [&](std::size_t i, const Unit& unit) { return serves(pairs[i].second, unit) && !is_held(i, unit); });
    for (std::size_t i = 0; i < pairs.size(); ++i) {
        changeovers_.emplace(pairs[i],
                             Changeover{std::move(held[i]), Shortfall(before[i]), Shortfall(after[i])});
    }
}

double Frequency::falls_within(const HourLoad& load, double lolp) {
    if (fall_rates_.empty()) return 0;
    FallRates& rates = fall_rates_[risk_->period_of(load.hour)];
    return std::max(0.0, rates.sums.at(load.mean_mw, load.sd_mw).probability - rates.offset_per_h * lolp);
}

double Frequency::onset_by_normal_load(const HourLoad& before, const HourLoad& after, double correlation,
                                       double lolp) {
    // The terms are smooth on the scale of one load's deviation given the other, so a table much finer
    // than that is thinned first. This moves the sum by less than a millionth.
    const std::size_t period = risk_->period_of(after.hour);
    const CapacityTable& table = risk_->table(period);
    const double smooth_mw =
        std::min(before.sd_mw, after.sd_mw) * std::sqrt(std::max(1 - correlation * correlation, 1e-4));
    const double levels =
        std::clamp(smooth_mw / 8 / table.step_mw(), 1.0, static_cast<double>(table.probabilities().size()));
    const std::size_t width = std::bit_floor(static_cast<std::size_t>(levels));
    auto& points = thinned_[{period, width}];
    if (points.empty()) points = thinned(table, width);
    double sum = 0;
    for (const auto& [capacity_mw, probability] : points) {
        if (probability <= negligible * lolp) continue;
        const double met = score(capacity_mw, before.mean_mw, before.sd_mw);
        const double exceeded = -score(capacity_mw, after.mean_mw, after.sd_mw);
        if (probability * normal_cdf(std::min(met, exceeded)) <= negligible * lolp) continue;
        sum += probability * both_normals_below(met, exceeded, -correlation);
    }
    return sum;
}

std::optional<double> Frequency::onset(const HourLoad& before, const HourLoad& after, double correlation,
                                       double lolp) {
    const bool known = before.sd_mw == 0 && after.sd_mw == 0;
    const auto found = changeovers_.find({risk_->period_of(before.hour), risk_->period_of(after.hour)});
    if (found == changeovers_.end()) {
        if (!known) return onset_by_normal_load(before, after, correlation, lolp);
        return std::max(0.0, lolp - risk_->at(before.hour, before.mean_mw, 0).lolp);
    }
    if (!known) return std::nullopt;
    const Changeover& change = found->second;
    const auto probabilities = change.held.probabilities();
    double sum = 0;
    for (std::size_t i = 0; i < probabilities.size(); ++i) {
        if (probabilities[i] <= negligible * lolp) continue;
        const double held_mw = level_mw(change.held, i);
        const double short_after = change.after.probability(after.mean_mw - held_mw);
        if (short_after <= negligible * lolp) break;
        sum += probabilities[i] * short_after * (1 - change.before.probability(before.mean_mw - held_mw));
    }
    return sum;
}

std::optional<double> Frequency::events(const std::vector<LoadYear>& years) {
    double events = 0;
    double lole_h = 0;
    for (const auto& year : years) {
        const std::size_t hours = year.net_mw.size();
        const auto load = [&](std::size_t i) {
            return HourLoad{year.first_hour + i, year.net_mw[i], year.sd_mw[i]};
        };
        std::vector<double> lolp(hours);
        for (std::size_t i = 0; i < hours; ++i)
            lolp[i] = risk_->at(year.first_hour + i, year.net_mw[i], year.sd_mw[i]).lolp;
        const double year_lole_h = std::accumulate(lolp.begin(), lolp.end(), 0.0);
        for (std::size_t i = 0; i < hours; ++i) {
            if (lolp[i] <= negligible * year_lole_h / static_cast<double>(hours)) continue;
            const HourLoad before = load((i == 0 ? hours : i) - 1);
            const HourLoad after = load(i);
            const double correlation =
                year.correlation != nullptr ? year.correlation->between(before.hour, after.hour) : 0;
            const auto at_start = onset(before, after, correlation, lolp[i]);
            if (!at_start) return std::nullopt;
            events += year.probability * (*at_start + falls_within(after, lolp[i]));
        }
        lole_h += year.probability * year_lole_h;
    }
    // A shortfall that never ends never begins either, whatever rounding leaves.
    return events > 1e-10 * lole_h ? events : 0;
}

}  // namespace meritsweep::adequacy
