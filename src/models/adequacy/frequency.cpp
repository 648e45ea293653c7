#include "models/adequacy/frequency.hpp"

#include <algorithm>
#include <cmath>
#include <map>
#include <set>

#include "numerics/bivariate_normal_cdf.hpp"
#include "numerics/normal.hpp"
#include "numerics/two_hour_table.hpp"
#include "scenario/outages.hpp"

namespace meritsweep::adequacy {
namespace {

/// A term is skipped if a bound on it is below this share of the sum that it belongs to.
constexpr double negligible = 1e-13;

bool is_redrawn_hourly(const Unit& unit) {
    const auto occurs = [](const CapacityState& state) { return state.probability > 0; };
    return !redraws_per_h(unit) && std::ranges::count_if(unit.states(), occurs) > 1;
}

/// The table with the levels within each `width_mw` replaced by two of the same mean and variance.
std::vector<CapacityState> thinned(const CapacityTable& table, double width_mw) {
    const auto probabilities = table.probabilities();
    std::vector<CapacityState> points;
    for (std::size_t first = 0, i = 0; first < probabilities.size(); first = i) {
        double mass = 0;
        double sum_mw = 0;
        double squares = 0;
        for (; i < probabilities.size(); ++i) {
            const double offset_mw = table.level_mw(i) - table.level_mw(first);
            if (offset_mw >= width_mw - table.step_mw() / 2) break;
            mass += probabilities[i];
            sum_mw += probabilities[i] * offset_mw;
            squares += probabilities[i] * offset_mw * offset_mw;
        }
        if (mass == 0) continue;
        const double mean_mw = table.level_mw(first) + sum_mw / mass;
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

/// From one hour to the next, in one year.
struct Turn {
    double probability = 0;
    std::size_t period_before = 0;
    HourLoad before;
    HourLoad after;
    double correlation = 0;
    double lolp_before = 0;
    double lolp = 0;

    bool is_known() const { return before.sd_mw == 0 && after.sd_mw == 0; }
};

/// The terms are smooth on the scale of one load's deviation given the other, so a table much finer than that
/// is thinned first, to this width. That moves the sum by less than a millionth.
double thinning_width_mw(const Turn& turn, double step_mw) {
    const double smooth_mw = std::min(turn.before.sd_mw, turn.after.sd_mw) *
                             std::sqrt(std::max(1 - turn.correlation * turn.correlation, 1e-4));
    const double least_mw = step_mw > 0 ? step_mw : 1e-9;
    return std::ldexp(least_mw, std::ilogb(std::max(smooth_mw / 8 / least_mw, 1.0)));
}

double onset_by_normal_load(const Turn& turn, const std::vector<CapacityState>& points) {
    double sum = 0;
    for (const auto& [capacity_mw, probability] : points) {
        if (probability <= negligible * turn.lolp) continue;
        const double met = score(capacity_mw, turn.before.mean_mw, turn.before.sd_mw);
        const double exceeded = -score(capacity_mw, turn.after.mean_mw, turn.after.sd_mw);
        if (probability * normal_cdf(std::min(met, exceeded)) <= negligible * turn.lolp) continue;
        sum += probability * both_normals_below(met, exceeded, -turn.correlation);
    }
    return sum;
}

double onset_by_changeover(const Turn& turn, const CapacityTable& held, const Shortfall& before,
                           const Shortfall& after) {
    const auto probabilities = held.probabilities();
    double sum = 0;
    for (std::size_t i = 0; i < probabilities.size(); ++i) {
        if (probabilities[i] <= negligible * turn.lolp) continue;
        const double held_mw = held.level_mw(i);
        const double short_after = after.probability(turn.after.mean_mw - held_mw);
        if (short_after <= negligible * turn.lolp) break;
        sum += probabilities[i] * short_after * (1 - before.probability(turn.before.mean_mw - held_mw));
    }
    return sum;
}

double falls_of_large_fleet(const LargeFleet& fleet, const std::vector<LoadYear>& years) {
    std::vector<LoadSeries> series(years.size());
    std::ranges::transform(years, series.begin(),
                           [](const LoadYear& year) { return LoadSeries(year.net_mw); });
    const auto falls = fleet.falls_per_h(series);
    double sum = 0;
    for (std::size_t y = 0; y < years.size(); ++y)
        sum += years[y].probability * std::reduce(falls[y].begin(), falls[y].end());
    return sum;
}

}  // namespace

/// The turns into every hour whose risk is not negligible.
class Frequency::Turns {
public:
    Turns(const std::vector<Period>& periods, const std::vector<LoadYear>& years, const HourlyRisks& risks)
        : periods_(periods), years_(years), risks_(risks) {
        for (std::size_t y = 0; y < years.size(); ++y) {
            double year_lole_h = 0;
            for (const HourRisk& hour : risks[y]) year_lole_h += hour.lolp;
            least_lolp_.push_back(negligible * year_lole_h / static_cast<double>(risks[y].size()));
            lole_h_ += years[y].probability * year_lole_h;
        }
    }

    double lole_h() const { return lole_h_; }

    static std::size_t period_of(const std::vector<Period>& periods, std::size_t hour) {
        const auto found =
            std::ranges::lower_bound(periods, hour, {}, [](const Period& period) { return period.back(); });
        return static_cast<std::size_t>(found - periods.begin());
    }

    template <class Visit>
    void into(std::size_t period, const Visit& visit) const {
        const std::size_t first = periods_[period].front();
        for (std::size_t y = 0; y < years_.size(); ++y) {
            const LoadYear& year = years_[y];
            for (std::size_t i = first; i < std::min(periods_[period].back() + 1, year.net_mw.size()); ++i) {
                if (risks_[y][i].lolp <= least_lolp_[y]) continue;
                const std::size_t last = (i == 0 ? year.net_mw.size() : i) - 1;
                visit(Turn{year.probability,
                           i == first ? period_of(periods_, last) : period,
                           {year.net_mw[last], year.sd_mw[last]},
                           {year.net_mw[i], year.sd_mw[i]},
                           year.correlation != nullptr
                               ? year.correlation->between(year.first_hour + last, year.first_hour + i)
                               : 0,
                           risks_[y][last].lolp,
                           risks_[y][i].lolp});
            }
        }
    }

    bool any_into(std::size_t period) const {
        for (std::size_t y = 0; y < years_.size(); ++y) {
            const auto matters = [&](std::size_t i) {
                return i < risks_[y].size() && risks_[y][i].lolp > least_lolp_[y];
            };
            if (std::ranges::any_of(periods_[period], matters)) return true;
        }
        return false;
    }

private:
    const std::vector<Period>& periods_;
    const std::vector<LoadYear>& years_;
    const HourlyRisks& risks_;
    std::vector<double> least_lolp_;
    double lole_h_ = 0;
};

void Frequency::ChangeoverSums::assign(const Changeover& tables) {
    before.assign(tables[1]);
    after.assign(tables[2]);
}

Frequency::Frequency(const FleetRisk& risk, const std::vector<HourRange>& studied)
    : risk_(&risk), falls_(risk.periods().size(), risk.step().levels) {
    const auto& units = risk.units();
    for (std::size_t i = 0; i < units.size(); ++i) {
        const bool is_as_last = i > 0 && units[i].fails_like(units[i - 1]);
        is_redrawn_hourly_.push_back(is_as_last ? is_redrawn_hourly_.back() : is_redrawn_hourly(units[i]));
        has_repair_times_ = has_repair_times_ || redraws_per_h(units[i]);
    }

    std::set<std::pair<std::size_t, std::size_t>> met;
    for (std::size_t period = 0; period < risk.periods().size(); ++period) {
        met.emplace(period, period);
        if (period > 0) met.emplace(period - 1, period);
    }
    for (const HourRange hours : studied) met.emplace(Turns::period_of(risk.periods(), hours.size() - 1), 0);
    for (const auto& [first, second] : met) {
        bool changes = false;
        for (std::size_t i = 0; i < units.size() && !changes; ++i) {
            const bool before = risk.serves(first, units[i]);
            changes = before != risk.serves(second, units[i]) || (before && is_redrawn_hourly_[i]);
        }
        if (changes) sides_.emplace_back(first, second);
    }
    changeovers_ = {sides_.size(), risk.step().levels};
}

std::optional<std::size_t> Frequency::changeover_at(std::size_t before, std::size_t after) const {
    const auto found = std::ranges::lower_bound(sides_, std::pair(before, after));
    if (found == sides_.end() || *found != std::pair(before, after)) return std::nullopt;
    return static_cast<std::size_t>(found - sides_.begin());
}

double Frequency::falls_within_hours(const Turns& turns, const std::vector<LoadYear>& years) {
    if (!has_repair_times_) return 0;
    if (const auto large = risk_->as_large(years)) return falls_of_large_fleet(*large, years);
    const auto& units = risk_->units();
    std::vector<std::size_t> periods;
    for (std::size_t period = 0; period < risk_->periods().size(); ++period) {
        if (turns.any_into(period)) periods.push_back(period);
    }
    const auto build = [&](std::span<const std::size_t> wanted, const auto& built) {
        SubsetRecipe<CrossingTable>{
            risk_->smallest_first(), CrossingTable(risk_->step().mw, risk_->step().limits()),
            [&](std::size_t period, std::size_t i) { return risk_->serves(period, units[i]); },
            [&](CrossingTable& table, std::size_t i) {
                table.add(units[i].states(), redraws_per_h(units[i]).value_or(0));
            }}
            .build(wanted, built);
    };
    double sum = 0;
    falls_.for_each(periods, build, [&](std::size_t period, const CrossingTable& table, FallSums& sums) {
        turns.into(period, [&](const Turn& turn) {
            const double weighted = sums.weighted.at(turn.after.mean_mw, turn.after.sd_mw).probability;
            sum += turn.probability * std::max(0.0, weighted - table.offset_per_h() * turn.lolp);
        });
    });
    return sum;
}

double Frequency::onsets_by_changeovers(const Turns& turns, const std::vector<std::size_t>& changeovers) {
    const auto& units = risk_->units();
    // Item 3 i + k is unit i in table k.
    const auto includes = [&](std::size_t changeover, std::size_t item) {
        const bool before = risk_->serves(sides_[changeover].first, units[item / 3]);
        const bool after = risk_->serves(sides_[changeover].second, units[item / 3]);
        const bool is_held = before && after && !is_redrawn_hourly_[item / 3];
        return item % 3 == 0 ? is_held : !is_held && (item % 3 == 1 ? before : after);
    };
    const auto build = [&](std::span<const std::size_t> wanted, const auto& built) {
        const CapacityTable empty(risk_->step().mw, risk_->step().limits());
        std::vector<std::size_t> items;
        for (const std::size_t i : risk_->smallest_first())
            items.insert(items.end(), {3 * i, 3 * i + 1, 3 * i + 2});
        SubsetRecipe<Changeover>{
            std::move(items),
            {empty, empty, empty},
            includes,
            [&](Changeover& tables, std::size_t item) { tables.at(item % 3).add(units[item / 3].states()); }}
            .build(wanted, built);
    };
    double sum = 0;
    changeovers_.for_each(changeovers, build,
                          [&](std::size_t changeover, const Changeover& tables, const ChangeoverSums& sums) {
                              turns.into(sides_[changeover].second, [&](const Turn& turn) {
                                  if (turn.period_before == sides_[changeover].first)
                                      sum += turn.probability *
                                             onset_by_changeover(turn, tables[0], sums.before, sums.after);
                              });
                          });
    return sum;
}

double Frequency::onsets_by_normal_loads(const Turns& turns, const std::vector<std::size_t>& periods) {
    double sum = 0;
    risk_->for_each_table(
        periods, [&](std::size_t period, const CapacityTable& table, const NormalShortfall& /*sums*/) {
            std::map<double, std::vector<CapacityState>> by_width;
            turns.into(period, [&](const Turn& turn) {
                if (turn.is_known()) return;
                const auto [points, is_new] = by_width.try_emplace(thinning_width_mw(turn, table.step_mw()));
                if (is_new) points->second = thinned(table, points->first);
                sum += turn.probability * onset_by_normal_load(turn, points->second);
            });
        });
    return sum;
}

std::optional<double> Frequency::events(const std::vector<LoadYear>& years, const HourlyRisks& risks) {
    const Turns turns(risk_->periods(), years, risks);
    double events = 0;
    std::vector<std::size_t> changeovers;
    std::vector<std::size_t> of_normal_loads;
    bool is_possible = true;
    const auto add_once = [](std::vector<std::size_t>& list, std::size_t item) {
        if (list.empty() || list.back() != item) list.push_back(item);
    };
    for (std::size_t period = 0; period < risk_->periods().size(); ++period) {
        const auto within = changeover_at(period, period);
        turns.into(period, [&](const Turn& turn) {
            if (const auto change =
                    turn.period_before == period ? within : changeover_at(turn.period_before, period)) {
                is_possible = is_possible && turn.is_known();
                if (has_repair_times_) return add_once(changeovers, *change);
                events += turn.probability * turn.lolp * std::max(0.0, 1 - turn.lolp_before);
            } else if (turn.is_known()) {
                events += turn.probability * std::max(0.0, turn.lolp - turn.lolp_before);
            } else {
                add_once(of_normal_loads, period);
            }
        });
    }
    if (!is_possible) return std::nullopt;
    std::ranges::sort(changeovers);
    changeovers.erase(std::unique(changeovers.begin(), changeovers.end()), changeovers.end());
    events += onsets_by_changeovers(turns, changeovers);
    events += onsets_by_normal_loads(turns, of_normal_loads);
    events += falls_within_hours(turns, years);
    // A shortfall that never ends never begins either, whatever rounding leaves.
    return events > 1e-10 * turns.lole_h() ? events : 0;
}

}  // namespace meritsweep::adequacy
