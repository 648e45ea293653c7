#include "models/pool/periods.hpp"

#include <algorithm>

#include "numerics/statistics.hpp"
#include "scenario/outages.hpp"

namespace meritsweep::pool {
namespace {

Estimate estimate(const RunningMoments& draws, double scale) {
    return {scale * draws.mean, scale * draws.standard_error()};
}

}  // namespace

std::vector<Clearing> clear_each(const Market& market) {
    std::vector<Clearing> clearings(market.loads_mw.size());
    std::ranges::transform(market.loads_mw, clearings.begin(),
                           [&](double load_mw) { return market.offers.clear(load_mw, market.elasticity); });
    return clearings;
}

PeriodTotals cost_totals(const Market& market, const std::vector<Clearing>& clearings) {
    const auto periods = static_cast<double>(clearings.size());
    PeriodTotals totals{.selection_frequency = std::vector<double>(market.offers.offers().size() + 1)};
    for (const Clearing& clearing : clearings) {
        const double cost = market.firms.mean_cost(clearing.selected);
        (cost > 0 ? totals.mean_cost : totals.negative_cost).value += cost;
        totals.selection_frequency[clearing.selected] += 1 / periods;
    }
    totals.mean_cost.value /= periods;
    totals.negative_cost.value /= periods;
    return totals;
}

void set_risks(const OutageRisk& risk, const std::vector<Clearing>& clearings, PeriodTotals& totals) {
    for (const Clearing& clearing : clearings) {
        if (const OutageRisk* coarser = risk.coarser()) {
            totals.selected_error.add(risk.of_selected(clearing), coarser->of_selected(clearing));
            totals.all_error.add(risk.of_all(clearing), coarser->of_all(clearing));
        }
        totals.lole_selected.value += risk.of_selected(clearing);
        totals.lole_all.value += risk.of_all(clearing);
    }
}

PeriodTotals simulated_totals(const Market& market, std::int64_t samples, const Random& random) {
    std::vector<Unit> units;
    for (const Offer& offer : market.offers.offers()) units.push_back(*offer.unit);
    const std::vector<OutageProcess> outages(units.begin(), units.end());
    std::vector<Random> outage_draws = unit_streams(units, random.of("outages"));
    Random period_draws = random.of("periods");

    RunningMoments cost;
    RunningMoments negative_cost;
    RunningMoments selected_short;
    RunningMoments all_short;
    std::vector<double> frequency(units.size() + 1);
    for (std::int64_t sample = 0; sample < samples; ++sample) {
        const double load_mw = market.loads_mw[period_draws.index(market.loads_mw.size())];
        const Clearing clearing = market.offers.clear(load_mw, market.elasticity);
        double selected_mw = 0;
        double all_mw = 0;
        for (std::size_t j = 0; j < units.size(); ++j) {
            all_mw += outages[j].capacity_mw(outages[j].first_state(outage_draws[j]));
            if (j < clearing.selected) selected_mw = all_mw;
        }
        cost.add(std::max(market.firms.mean_cost(clearing.selected), 0.0));
        negative_cost.add(std::min(market.firms.mean_cost(clearing.selected), 0.0));
        selected_short.add(selected_mw < clearing.quantity_mw - tie_tolerance_mw ? 1 : 0);
        all_short.add(all_mw < clearing.quantity_mw - tie_tolerance_mw ? 1 : 0);
        frequency[clearing.selected] += 1 / static_cast<double>(samples);
    }
    const auto periods = static_cast<double>(market.loads_mw.size());
    return {.mean_cost = estimate(cost, 1),
            .negative_cost = estimate(negative_cost, 1),
            .cost_covariance = -cost.mean * negative_cost.mean / static_cast<double>(samples - 1),
            .lole_selected = estimate(selected_short, periods),
            .lole_all = estimate(all_short, periods),
            .selection_frequency = frequency};
}

}  // namespace meritsweep::pool
