#include "models/market_power/tables.hpp"

#include <algorithm>
#include <cmath>

#include "models/market_power/price_risk.hpp"
#include "models/market_power/spec.hpp"

namespace meritsweep::market_power {
namespace {

std::optional<double> unless_nan(double value) {
    return std::isnan(value) ? std::nullopt : std::optional(value);
}

PriceFigures price_figures(const Tally& tally, const PriceRisk& risk) {
    const auto [mean, mean_se] = estimate_of(tally.market[Measure::mean_price]);
    const auto [competitive, competitive_se] = estimate_of(tally.market[Measure::competitive_mean_price]);
    const auto [average, average_se] = risk.mean();
    const auto [variance, variance_se] = risk.variance();
    const auto [at_risk, at_risk_se] = risk.value_at_risk();
    const auto [cvar, cvar_se] = risk.cvar();
    return {mean,     mean_se,     competitive, competitive_se, average, average_se,
            variance, variance_se, at_risk,     at_risk_se,     cvar,    cvar_se};
}

ScreenFigures screen_figures(const Simulation& simulation, const Tally& tally, const PriceRisk& risk) {
    const double price = risk.mean().value.value_or(0);
    const double margin = price - tally.market[Measure::competitive_average_price].mean;
    const auto [pivotal_h, pivotal_h_se] = estimate_of(tally.market[Measure::pivotal_h]);
    return {.hhi = unless_nan(capacity_concentration(simulation.industry(), simulation.game().view.units)),
            .output_hhi = estimate_of(tally.market[Measure::output_hhi]).value,
            .lerner = price > 0 ? std::optional(std::abs(margin) > 1e-12 * price ? margin / price : 0)
                                : std::nullopt,
            .rsi = estimate_of(tally.market[Measure::residual_supply]).value,
            .pivotal_h = pivotal_h,
            .pivotal_h_se = pivotal_h_se};
}

WelfareFigures welfare_figures(const Tally& tally) {
    const auto [lole, lole_se] = estimate_of(tally.market[Measure::lole_h]);
    const auto [eens, eens_se] = estimate_of(tally.market[Measure::eens_mwh]);
    const auto [cost, cost_se] = estimate_of(tally.market[Measure::consumer_cost]);
    const auto [profit, profit_se] = estimate_of(tally.market[Measure::profit]);
    const auto [loss, loss_se] = estimate_of(tally.market[Measure::deadweight_loss]);
    return {lole,
            lole_se,
            eens,
            eens_se,
            cost,
            cost_se,
            profit,
            profit_se,
            loss,
            loss_se,
            tally.average_prices.size()};
}

/// Without a merger, nothing changes.
Estimate change_of(const RunningMoments& moments) {
    return moments.count > 0 ? estimate_of(moments) : Estimate{0, 0};
}

MergerFigures merger_figures(const Simulation& simulation, const Tally& tally, const PriceRisk& risk,
                             double beta) {
    Estimate variance{0, 0};
    Estimate cvar{0, 0};
    double hhi = 0;
    if (const Industry* before = simulation.industry_before()) {
        const PriceRisk earlier(tally.average_prices_before, beta);
        variance = risk.variance_less(earlier);
        cvar = risk.cvar_less(earlier);
        const std::vector<Unit>& units = simulation.game().view.units;
        hhi = capacity_concentration(simulation.industry(), units) - capacity_concentration(*before, units);
    }
    const auto [price, price_se] = change_of(tally.market[Measure::price_change]);
    const auto [output_hhi, output_hhi_se] = change_of(tally.market[Measure::output_hhi_change]);
    const auto [profit, profit_se] = change_of(tally.market[Measure::profit_change]);
    const auto [cost, cost_se] = change_of(tally.market[Measure::consumer_cost_change]);
    const auto [loss, loss_se] = change_of(tally.market[Measure::deadweight_loss_change]);
    return {price,           price_se,   variance.value, variance.error, cvar.value, cvar.error,
            unless_nan(hhi), output_hhi, output_hhi_se,  profit,         profit_se,  cost,
            cost_se,         loss,       loss_se};
}

PriceErrorFigures errors_against_observed(const Scenario& scenario, const Game& game, const Tally& tally) {
    const auto& places = game.view.zones;
    const HourRange hours = game.view.hours;
    Hourly prices(hours.size());
    if (places.size() == 1) {
        std::ranges::transform(tally.prices, prices.begin(), &RunningMoments::mean);
        return price_errors(scenario, hours, prices);
    }
    MarketPrice whole(scenario.system(), hours.size());
    for (std::size_t place = 0; place < places.size(); ++place) {
        for (std::size_t hour = 0; hour < hours.size(); ++hour)
            whole.add(places[place].zone, hour, tally.prices[place * hours.size() + hour].mean,
                      places[place].load_mw[hour]);
    }
    return price_errors(scenario, hours, whole.prices());
}

void add_price_rows(const Scenario& scenario, const Game& game, const Tally& tally, Result& result) {
    const HourRange hours = game.view.hours;
    const auto runs = static_cast<double>(tally.average_prices.size());
    std::vector<std::optional<std::string>> times;
    for (std::size_t hour = hours.begin; hour < hours.end; ++hour)
        times.push_back(utc_text(scenario.timeline(), hour));
    std::size_t i = 0;
    for (const ZoneHours& place : game.view.zones) {
        for (std::size_t hour = 0; hour < hours.size(); ++hour, ++i) {
            const auto [price, error] = estimate_of(tally.prices[i]);
            result.add(PriceRow{.zone = place.name,
                                .hour = hours.begin + hour + 1,
                                .price = price,
                                .competitive_price = tally.competitive_sums[i] / runs,
                                .price_se = error,
                                .variance = std::pow(error.value_or(0), 2) * runs,
                                .load_mw = place.load_mw[hour],
                                .observed = unless_nan(place.observed_price[hour]),
                                .time = times[hour]});
        }
    }
}

/// For one of the firm's copies.
FirmRow firm_row(const Firm& firm, const Measures<FirmMeasure>& measures) {
    const auto copies = static_cast<double>(firm.copies);
    const auto each = [&](Estimate sum) {
        return Estimate{sum.value.value_or(0) / copies, sum.error.value_or(0) / copies};
    };
    const Estimate energy = each(estimate_of(measures[FirmMeasure::energy_mwh]));
    const Estimate profit = each(estimate_of(measures[FirmMeasure::profit]));
    const Estimate change = each(change_of(measures[FirmMeasure::profit_change]));
    const Estimate pivotal = estimate_of(measures[FirmMeasure::pivotal_h]);
    return {.energy_mwh = energy.value,
            .profit = profit.value,
            .pivotal_h = pivotal.value,
            .energy_mwh_se = energy.error,
            .profit_se = profit.error,
            .pivotal_h_se = pivotal.error,
            .revenue = measures[FirmMeasure::revenue].mean / copies,
            .rsi = estimate_of(measures[FirmMeasure::residual_supply]).value,
            .capacity_mw = firm.installed_mw / copies,
            .forward_mw = firm.forward_mw / copies,
            .strategic = firm.is_strategic ? 1 : 0,
            .profit_change = change.value,
            .profit_change_se = change.error};
}

void add_firm_rows(const Simulation& simulation, const Tally& tally, Result& result) {
    constexpr std::size_t most_equal_firms = 10000;
    const Industry& industry = simulation.industry();
    std::vector<Firm> firms = industry.firms;
    Firm unowned{.name = "(no owner)"};
    for (const auto& [unit, firm, share] : industry.holdings) {
        if (firm == industry.firms.size())
            unowned.installed_mw += simulation.game().view.units[unit].capacity_mw;
    }
    if (unowned.installed_mw > 0) firms.push_back(unowned);
    for (std::size_t i = 0; i < firms.size(); ++i) {
        if (firms[i].copies > most_equal_firms)
            result.note("market_firms lists only the first 10,000 of the firms that are alike.");
        FirmRow row = firm_row(firms[i], tally.firms[i]);
        for (std::size_t copy = 0; copy < std::min(firms[i].copies, most_equal_firms); ++copy) {
            const std::string name = firms[i].name_of_copy(copy);
            row.firm = name;
            result.add(row);
        }
    }
}

}  // namespace

void write_results(const Scenario& scenario, const Simulation& simulation, const Tally& tally,
                   Result& result) {
    const double beta = scenario[shared::beta];
    const PriceRisk risk(tally.average_prices, beta);
    result.set(price_figures(tally, risk), headline_prefix);
    result.set(screen_figures(simulation, tally, risk), headline_prefix);
    result.set(welfare_figures(tally), headline_prefix);
    result.set(merger_figures(simulation, tally, risk, beta), headline_prefix);
    if (!scenario.system().observed_price.empty())
        result.set(errors_against_observed(scenario, simulation.game(), tally), headline_prefix);
    if (result.wants<PriceRow>()) add_price_rows(scenario, simulation.game(), tally, result);
    if (result.wants<FirmRow>()) add_firm_rows(simulation, tally, result);
    if (simulation.runs() > 1 && risk.runs_in_tail() < 10 - 1e-9) {
        result.note(
            "Warning: in market_power, VaR and CVaR rest on fewer than ten runs beyond beta. Raise samples "
            "before you rely on them.");
    }
}

}  // namespace meritsweep::market_power
