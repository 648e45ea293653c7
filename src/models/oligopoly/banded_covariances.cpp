#include "models/oligopoly/banded_covariances.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <utility>

#include "numerics/normal.hpp"

namespace meritsweep::oligopoly {
namespace {

// What may be lost, as shares of the hours' own variance.
constexpr double lost_to_lags = 2e-4;
constexpr double lost_to_a_tail = 1e-4;

// A span has settled when narrower bands move its sum by less than these shares of it and of the variance.
constexpr double settled_share_of_span = 2e-4;
constexpr double settled_share_of_variance = 5e-5;

/// True probabilities are less smooth than expanded ones, and the expansion of the scores is itself rougher
/// than this.
constexpr double more_slack_for_scores = 3;

constexpr std::size_t span_growth = 3;
constexpr std::size_t finest_level = 5;

/// With a correlation near 1, a covariance has a sharp ridge, which wide bands can miss and yet agree by
/// chance.
std::size_t least_level(double correlation) {
    if (correlation > 0.9995) return 4;
    return correlation > 0.998 ? 3 : 1;
}

/// The kept covariances share 80 MB with the hours' own probabilities.
std::size_t bytes_to_keep(const Market& market, HourRange hours) {
    const std::size_t taken = hours.size() * market.backstop() * sizeof(double);
    return 80'000'000 - std::min<std::size_t>(taken, 72'000'000);
}

/// A variance below this is that of rounding errors in the prices, or of events that never happen.
double trifling_variance(const PriceCurve& prices) {
    return std::pow(1e-7 * prices.back(), 2);
}

std::size_t size_of(EventRange range) {
    return range.end - range.begin;
}

}  // namespace

BandedCovariances::BandedCovariances(const Market& market, HourRange hours, const PaddedMatrix* survival)
    : market_(&market),
      hours_(hours),
      survival_(survival),
      weights_(market.load_weights(hours)),
      persistence_(market, hours),
      outages_(outages_of(market)),
      runs_(stack_runs(market, hours)),
      spare_bytes_(bytes_to_keep(market, hours)) {
    for (const StackRun& run : runs_) {
        for (std::size_t hour = run.hours.begin; hour < run.hours.end; ++hour)
            tails_.push_back(survival ? Tails((*survival)[hour - hours.begin]) : Tails(market, run, hour));
    }
}

bool BandedCovariances::add(const HourlyCurves& curves, ByBidding<double>& variances) {
    const Reach reach = reach_for(curves, variances);
    const std::size_t end_lag = persistence_.longest_lag(lost_to_lags) + 1;
    std::map<std::size_t, NodeSteps> steps;
    bool all_settled = true;
    for (std::size_t lag = 1; lag < end_lag; lag *= span_growth) {
        ByBidding<double> sums{};
        bool is_settled = false;
        const std::size_t least = least_level(persistence_.at(lag));
        for (std::size_t level = least - 1; level <= finest_level && !is_settled; ++level) {
            if (!steps.contains(level)) steps.emplace(level, node_steps(curves, level));
            const Pass pass{lag, std::min(span_growth * lag, end_lag), level, reach, !curves.are_by_ladder()};
            const ByBidding<double> coarser = std::exchange(sums, sum_of(pass, steps[level]));
            is_settled = level >= least;
            for (std::size_t b = 0; b < sums.size(); ++b) {
                const double slack = settled_share_of_span * std::abs(sums[b]) +
                                     settled_share_of_variance * std::abs(variances[b]) +
                                     trifling_variance(curves[0][b]);
                is_settled = is_settled && std::abs(sums[b] - coarser[b]) <=
                                               slack * (survival_ ? more_slack_for_scores : 1);
            }
        }
        all_settled = all_settled && is_settled;
        for (std::size_t b = 0; b < sums.size(); ++b) variances[b] += sums[b];
    }
    if (!survival_) add_remainder(end_lag, reach, curves, variances);
    return all_settled;
}

/// As the correlation fades, the expansion tends not to 0, but to minus the product of the two hours'
/// corrections for skewness, which its margins have and its joint probability lacks. The sum over every two
/// units has that at all linked lags. So that the two agree, this adds it for the lags from `lag` on.
void BandedCovariances::add_remainder(std::size_t lag, Reach reach, const HourlyCurves& curves,
                                      ByBidding<double>& sums) {
    constexpr std::size_t level = 1;
    const std::size_t longest = persistence_.longest_link();
    if (lag > longest) return;
    const NodeSteps steps = node_steps(curves, level);
    std::vector<ByBidding<double>> before(hours_.size() + 1);  // The corrections of all earlier hours.
    for (std::size_t run = 0; run < runs_.size(); ++run) {
        for (std::size_t hour = runs_[run].hours.begin; hour < runs_[run].hours.end; ++hour) {
            const std::size_t t = hour - hours_.begin;
            const auto [nodes, events] = at_nodes(run, hour, level, reach);
            for (std::size_t b = 0; b < sums.size(); ++b) {
                const double* first = &steps[curves.are_by_ladder() ? run : t][b][nodes.begin];
                const double own = weights_[t] * std::transform_reduce(first, first + events.size,
                                                                       events.correction.begin(), 0.0);
                before[t + 1][b] = before[t][b] + own;
                if (t >= lag)
                    sums[b] -= 2 * own * (before[t + 1 - lag][b] - before[t - std::min(t, longest)][b]);
            }
        }
    }
}

Reach BandedCovariances::reach_for(const HourlyCurves& curves, const ByBidding<double>& own) const {
    const auto least_reach = [&](auto stake_of) {
        ByBidding<double> lost{};
        for (std::size_t reach = Reach::most; reach > 0; --reach) {
            for (std::size_t b = 0; b < lost.size(); ++b) {
                for (std::size_t i = 0; i < tails_.size(); ++i)
                    lost[b] += weights_[i] * weights_[i] * (tails_[i].*stake_of)(reach - 1, curves[i][b]);
                if (lost[b] > lost_to_a_tail * own[b]) return reach;
            }
        }
        return std::size_t{0};
    };
    return {least_reach(&Tails::stake_below), least_reach(&Tails::stake_above)};
}

/// From the first to the last event that is within reach in any of the run's hours.
EventRange BandedCovariances::events_of(const StackRun& run, Reach reach) const {
    EventRange all{run.stacks.size(), 0};
    for (std::size_t hour = run.hours.begin; hour < run.hours.end; ++hour) {
        const EventRange events = tails_[hour - hours_.begin].within(reach);
        if (size_of(events) > 0) all = {std::min(all.begin, events.begin), std::max(all.end, events.end)};
    }
    return {std::min(all.begin, all.end), all.end};
}

const std::vector<Bands>& BandedCovariances::bands(std::size_t level) {
    std::vector<Bands>& of_runs = bands_[level];
    for (std::size_t i = of_runs.size(); i < runs_.size(); ++i)
        of_runs.emplace_back(*market_, runs_[i], outages_, events_of(runs_[i], {}), level);
    return of_runs;
}

BandedCovariances::HourNodes BandedCovariances::at_nodes(std::size_t run, std::size_t hour, std::size_t level,
                                                         Reach reach) {
    const Bands& of_run = bands(level)[run];
    const EventRange nodes = of_run.nodes_among(tails_[hour - hours_.begin].within(reach));
    std::vector<Exceedance> events;
    events.reserve(size_of(nodes));
    for (std::size_t node = nodes.begin; node < nodes.end; ++node) {
        const std::size_t m = of_run.event_of(node);
        Exceedance& event = events.emplace_back(runs_[run].event(m, market_->net_load(hour)));
        if (!survival_) continue;
        const double probability = (*survival_)[hour - hours_.begin][m];
        if (probability > 0 && probability < 1) {
            event.z = -normal_quantile(probability);
        } else {
            event = {};
        }
    }
    return {nodes, Exceedances(events)};
}

BandedCovariances::NodeSteps BandedCovariances::node_steps(const HourlyCurves& curves, std::size_t level) {
    NodeSteps steps;
    for (std::size_t run = 0; run < runs_.size(); ++run) {
        const Bands& of_run = bands(level)[run];
        const HourRange hours = runs_[run].hours;
        const std::size_t end = curves.are_by_ladder() ? hours.begin + 1 : hours.end;
        for (std::size_t hour = hours.begin; hour < end; ++hour) {
            auto& by_bidding = steps.emplace_back();
            for (std::size_t b = 0; b < by_bidding.size(); ++b) {
                by_bidding[b].resize(of_run.size() + widest_vector);
                of_run.gather(curves[hour - hours_.begin][b], by_bidding[b]);
            }
        }
    }
    return steps;
}

ByBidding<double> BandedCovariances::sum_of(const Pass& pass, const NodeSteps& steps) {
    ByBidding<double> sums{};
    const auto add_block = [&](const KeptBlock& kept) {
        const auto& [first, second, rows, columns] = kept.block;
        for (std::size_t b = 0; b < sums.size(); ++b) {
            sums[b] += bilinear_form(std::span(steps[first][b]).subspan(rows.begin, size_of(rows)),
                                     kept.values.data(),
                                     std::span(steps[second][b]).subspan(columns.begin, size_of(columns)));
        }
    };
    if (const auto found = kept_.find(pass.key()); found != kept_.end()) {
        for (const KeptBlock& kept : found->second) add_block(kept);
        return sums;
    }

    std::vector<KeptBlock> made;
    std::size_t bytes = 0;
    compute(pass, [&](const Block& block, const PaddedMatrix& values) {
        const std::size_t cells = values.rows() * values.columns();
        KeptBlock& kept = made.emplace_back(KeptBlock{block, std::vector<float>(cells + widest_vector)});
        std::transform(values[0].data(), values[0].data() + cells, kept.values.begin(),
                       [](double value) { return static_cast<float>(value); });
        add_block(kept);
        bytes += sizeof(KeptBlock) + kept.values.size() * sizeof(float);
        if (bytes > spare_bytes_) made.clear();
    });
    if (bytes <= spare_bytes_) {
        spare_bytes_ -= bytes;
        kept_.emplace(pass.key(), std::move(made));
    }
    return sums;
}

void BandedCovariances::compute(const Pass& pass, const BlockVisitor& visit) {
    const std::vector<Bands>& of_runs = bands(pass.level);
    std::vector<ChosenStacks> chosen;
    std::vector<HourNodes> by_hour;
    for (std::size_t i = 0; i < runs_.size(); ++i) {
        const StackRun& run = runs_[i];
        const EventRange nodes = of_runs[i].nodes_among(events_of(run, pass.reach));
        chosen.push_back({run, of_runs[i].first_with(), nodes.begin, nodes.end});
        for (std::size_t hour = run.hours.begin; hour < run.hours.end; ++hour)
            by_hour.push_back(at_nodes(i, hour, pass.level, pass.reach));
    }

    CrossTable table;
    PaddedMatrix sum(0, 0);
    const auto add_hours = [&](std::size_t first, std::size_t second, Corner origin) {
        const std::size_t r = first - hours_.begin;
        const std::size_t t = second - hours_.begin;
        const HourNodes& a = by_hour[r];
        const HourNodes& b = by_hour[t];
        if (a.events.size == 0 || b.events.size == 0 || !persistence_.links({first, second})) return;
        const LoadPair loads = loads_of(*market_, {first, second});
        const Corner corner{a.nodes.begin - origin.row, b.nodes.begin - origin.column};
        if (pass.is_hourly) sum.reset(a.events.size, b.events.size);
        add_expanded_covariances(
            {a.events, b.events, table, corner, loads.correlation * loads.first.sd_mw * loads.second.sd_mw,
             2 * weights_[r] * weights_[t], persistence_.at(t - r),
             survival_ ? Margins::exact : Margins::expanded},
            pass.is_hourly ? Corner{} : corner, sum);
        if (pass.is_hourly) visit({r, t, a.nodes, b.nodes}, sum);
    };
    for (std::size_t i = 0; i < runs_.size(); ++i) {
        const HourRange early = runs_[i].hours;
        for (std::size_t j = i; j < runs_.size() && runs_[j].hours.begin + 1 < early.end + pass.end_lag;
             ++j) {
            const HourRange late = runs_[j].hours;
            const std::size_t first_lag = std::max(pass.first_lag, j > i ? late.begin + 1 - early.end : 1);
            const std::size_t end_lag = std::min(pass.end_lag, late.end - early.begin);
            const Block block{i, j, {chosen[i].begin, chosen[i].end}, {chosen[j].begin, chosen[j].end}};
            if (first_lag >= end_lag || size_of(block.rows) == 0 || size_of(block.columns) == 0) continue;
            SharedOutages shared(*market_, outages_, chosen[i], chosen[j], first_lag);
            if (!pass.is_hourly) sum.reset(size_of(block.rows), size_of(block.columns));
            for (std::size_t lag = first_lag; lag < end_lag; ++lag) {
                shared.next(table);
                for (std::size_t hour = std::max(early.begin + lag, late.begin);
                     hour < std::min(early.end + lag, late.end); ++hour)
                    add_hours(hour - lag, hour, {block.rows.begin, block.columns.begin});
            }
            if (!pass.is_hourly) visit(block, sum);
        }
    }
}

}  // namespace meritsweep::oligopoly
