#include "models/pool/periods.hpp"

#include "numerics/statistics.hpp"
#include "scenario/outages.hpp"

namespace meritsweep::pool {
namespace {

Estimate estimate(const RunningMoments& draws, double scale) {
    return {scale * draws.mean, scale * draws.standard_error()};
}

}  // namespace

PeriodTotals exact_totals(const Market& market, const OutageRisk& risk) {
    const auto periods = static_cast<double>(market.loads_mw.size());
    PeriodTotals totals{.selection_frequency = std::vector<double>(market.offers.units().size() + 1)};
    for (const double load_mw : market.loads_mw) {
        const Clearing clearing = market.offers.clear(load_mw, market.elasticity);
        totals.mean_cost.value += market.firms.mean_cost(clearing.selected);
        totals.lole_selected.value += risk.of_selected(clearing);
        totals.lole_all.value += risk.of_all(clearing);
        totals.selection_frequency[clearing.selected] += 1 / periods;
    }
    totals.mean_cost.value /= periods;
    return totals;
}

PeriodTotals simulated_totals(const Market& market, std::int64_t samples, const Random& random) {
    const auto& units = market.offers.units();
    const std::vector<OutageProcess> outages(units.begin(), units.end());
    std::vector<Random> outage_draws = unit_streams(units, random.of("outages"));
    Random period_draws = random.of("periods");

    RunningMoments cost;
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
        cost.add(market.firms.mean_cost(clearing.selected));
        selected_short.add(selected_mw < clearing.quantity_mw - tie_tolerance_mw ? 1 : 0);
        all_short.add(all_mw < clearing.quantity_mw - tie_tolerance_mw ? 1 : 0);
        frequency[clearing.selected] += 1 / static_cast<double>(samples);
    }
    const auto periods = static_cast<double>(market.loads_mw.size());
    return {estimate(cost, 1), estimate(selected_short, periods), estimate(all_short, periods), frequency};
}

}  // namespace meritsweep::pool
