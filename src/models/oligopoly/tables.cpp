#include "models/oligopoly/tables.hpp"

#include <algorithm>
#include <cmath>

#include "models/oligopoly/marginal_bands.hpp"
#include "models/oligopoly/marginal_unit.hpp"
#include "models/oligopoly/spec.hpp"

namespace meritsweep::oligopoly {
namespace {

/// One point on its way into the tables.
struct Point {
    const Scenario& scenario;
    Outlook& outlook;
    Pricing& pricing;
    Result& result;
    const Market& market = outlook.market();
    const ChosenHours& hours = outlook.hours();
    double beta = scenario[shared::beta];

    std::optional<std::string> time(std::size_t hour) const {
        return utc_text(market.load.source->timeline, hour);
    }
    const AveragePrice& average(std::size_t window) const {
        return pricing.average_price(outlook, window, result);
    }

    /// 0 is left out where it cannot be marginal.
    std::size_t first_position(std::size_t hour) const { return market.has_position_zero(hour) ? 0 : 1; }
};

Statistics statistics_of(const PriceDistribution& price, double beta) {
    const Risk risk = risk_of(price, beta);
    const StandardErrors errors = standard_errors(price, beta);
    return {.mean = price.mean,
            .variance = price.variance,
            .value_at_risk = risk.value_at_risk,
            .cvar = risk.cvar,
            .mean_se = errors.mean,
            .variance_se = errors.variance,
            .value_at_risk_se = errors.risk.value_at_risk,
            .cvar_se = errors.risk.cvar};
}

std::optional<std::string_view> risk_basis(const PriceDistribution& price) {
    if (!price.variance) return std::nullopt;
    return price.outcomes.empty() ? "normal approximation" : "simulated";
}

/// A price with rare spikes is far from normal.
void note_normal_risk(const PriceDistribution& price, double beta, Result& result) {
    if (!price.variance || !price.outcomes.empty()) return;
    const Risk risk = risk_of(price, beta);
    const double rounding = 1e-6 * std::max(std::abs(price.lowest), std::abs(price.highest));
    if (risk.cvar.value_or(price.mean) > price.highest + rounding ||
        risk.value_at_risk.value_or(price.mean) < price.lowest - rounding) {
        result.note(
            "Warning: the normal approximation puts oligopoly's VaR or CVaR beyond any price that can occur. "
            "Use method: monte_carlo.");
    }
}

std::string_view position_name(const Ladder& ladder, std::size_t j) {
    if (j == 0) return "no load";
    return j == ladder.backstop() ? std::string_view("backstop") : ladder.units[j - 1]->name;
}

void write_headlines(const Point& point) {
    const AveragePrice& average = point.average(0);
    for (std::size_t b = 0; b < bidding_prefixes.size(); ++b) {
        point.result.set(statistics_of(average.by_bidding[b], point.beta), bidding_prefixes[b]);
        note_normal_risk(average.by_bidding[b], point.beta, point.result);
        if (!point.scenario.system().observed_price.empty())
            point.result.set(point.pricing.errors(point.scenario, point.outlook, point.result)[b],
                             bidding_prefixes[b]);
    }
}

using HourlyStatistics = std::vector<ByBidding<Statistics>>;

HourlyStatistics statistics_of_bands(const Point& point, const MarginalBands& bands) {
    HourlyStatistics all(point.hours.all.size());
    const Ladder* ladder = nullptr;
    ByBidding<PriceCurve> curves;
    std::vector<double> prices;
    bands.for_each_hour([&](const MarginalBands::Outcomes& outcomes) {
        if (std::exchange(ladder, &point.market.ladder_at(outcomes.hour)) !=
            &point.market.ladder_at(outcomes.hour))
            curves = point.pricing.curves_of(*ladder, point.pricing.own_load());
        prices.resize(outcomes.positions.size());
        for (std::size_t b = 0; b < curves.size(); ++b) {
            std::ranges::transform(outcomes.positions, prices.begin(),
                                   [&](std::size_t j) { return curves[b][j]; });
            PriceDistribution price = discrete_price(prices, outcomes.probabilities, 0);
            price.tie_share = large_fleet_tie_share;
            all[outcomes.hour - point.hours.all.begin][b] = statistics_of(price, point.beta);
        }
    });
    return all;
}

HourlyStatistics hourly_statistics(const Point& point) {
    if (const MarginalBands* bands = point.pricing.bands(point.outlook, point.result))
        return statistics_of_bands(point, *bands);
    Window& window = point.outlook.window(point.hours.all, point.result);
    const HourlyCurves curves = point.pricing.curves(point.market, window, point.pricing.own_load());
    const Solver& solver = point.outlook.solver();
    HourlyStatistics all(point.hours.all.size());
    for (std::size_t i = 0; i < all.size(); ++i) {
        const std::vector<double> probabilities = position_probabilities(window.survival()[i]);
        for (std::size_t b = 0; b < bidding_names.size(); ++b) {
            PriceDistribution price = discrete_price(
                curves[i][b], probabilities, solver.method == Method::monte_carlo ? solver.samples : 0);
            if (point.market.is_large) price.tie_share = large_fleet_tie_share;
            note_negative_variance(price, point.result);
            all[i][b] = statistics_of(price, point.beta);
        }
    }
    return all;
}

void write_hourly_prices(const Point& point) {
    const HourlyStatistics statistics = hourly_statistics(point);
    for (std::size_t b = 0; b < bidding_names.size(); ++b) {
        for (std::size_t i = 0; i < statistics.size(); ++i) {
            const std::size_t hour = point.hours.all.begin + i;
            point.result.add(HourlyRow{.bidding = bidding_names[b],
                                       .hour = hour + 1,
                                       .statistics = statistics[i][b],
                                       .time = point.time(hour)});
        }
    }
}

void write_average_prices(const Point& point) {
    for (std::size_t b = 0; b < bidding_names.size(); ++b) {
        for (std::size_t w = 0; w < point.hours.windows.size(); ++w) {
            const AveragePrice& average = point.average(w);
            if (w > 0) note_normal_risk(average.by_bidding[b], point.beta, point.result);
            point.result.add(AverageRow{
                .bidding = bidding_names[b],
                .window = point.hours.labels[w],
                .statistics = statistics_of(average.by_bidding[b], point.beta),
                .covariances = average.basis ? std::optional(to_text(*average.basis)) : std::nullopt,
                .risk = risk_basis(average.by_bidding[b])});
        }
    }
}

/// The seller gains the strike price less the window's price, so its worst cases are the buyer's too
/// (section 3.2.1).
void write_forward_contract(const Point& point) {
    const auto strike = point.scenario[strike_price];
    if (!strike) return;
    const double energy_mwh = point.scenario[contract_mwh];
    const auto gain = [&](std::optional<double> price) {
        return price ? (*strike - *price) * energy_mwh : price;
    };
    const auto error = [&](std::optional<double> of_price) {
        return of_price ? *of_price * energy_mwh : of_price;
    };
    for (std::size_t b = 0; b < bidding_names.size(); ++b) {
        for (std::size_t w = 0; w < point.hours.windows.size(); ++w) {
            const PriceDistribution& price = point.average(w).by_bidding[b];
            note_normal_risk(price, point.beta, point.result);
            const Risk risk = risk_of(price, point.beta);
            const StandardErrors errors = standard_errors(price, point.beta);
            point.result.add(ForwardRow{.bidding = bidding_names[b],
                                        .window = point.hours.labels[w],
                                        .mean = gain(price.mean),
                                        .value_at_risk = gain(risk.value_at_risk),
                                        .cvar = gain(risk.cvar),
                                        .mean_se = error(errors.mean),
                                        .value_at_risk_se = error(errors.risk.value_at_risk),
                                        .cvar_se = error(errors.risk.cvar),
                                        .risk = risk_basis(price)});
        }
    }
}

void write_supply(const Point& point) {
    const Ladder& ladder = point.market.ladders.front();
    const std::vector<double> load_mw =
        equivalent_load_bound(ladder, point.pricing.own_load() == EquivalentLoad::lower);
    const ByBidding<PriceCurve> curves = price_curves(ladder, point.pricing.competition(), load_mw);
    for (std::size_t b = 0; b < curves.size(); ++b) {
        for (std::size_t j = 1; j <= ladder.backstop(); ++j) {
            point.result.add(SupplyRow{.bidding = bidding_names[b],
                                       .unit = j,
                                       .name = position_name(ladder, j),
                                       .load_mw = load_mw[j],
                                       .price = curves[b][j]});
        }
    }
}

void write_load(const Point& point) {
    const NodeLoad& load = point.market.load;
    for (std::size_t i = 0; i < load.hours.size(); ++i) {
        point.result.add(LoadRow{.hour = load.hours.begin + i + 1,
                                 .mean_mw = load.mean_mw[i],
                                 .variance_mw2 = load.sd_mw[i] * load.sd_mw[i],
                                 .sd_mw = load.sd_mw[i],
                                 .net_mw = load.net_mw[i],
                                 .time = point.time(load.hours.begin + i)});
    }
}

void write_marginal_units(const Point& point) {
    const PaddedMatrix& survival = point.outlook.window(point.hours.all, point.result).survival();
    for (std::size_t i = 0; i < survival.rows(); ++i) {
        const std::size_t hour = point.hours.all.begin + i;
        const auto time = point.time(hour);
        const std::vector<double> probabilities = position_probabilities(survival[i]);
        for (std::size_t j = point.first_position(hour); j < probabilities.size(); ++j) {
            point.result.add(MarginalRow{.hour = hour + 1,
                                         .unit = j,
                                         .name = position_name(point.market.ladder_at(hour), j),
                                         .probability = probabilities[j],
                                         .time = time});
        }
    }
}

void write_joint_units(const Point& point) {
    const HourRange hours = point.hours.joint;
    const UnitMatrix joint = point.outlook.window(hours, point.result).joint_units();
    note_fallback(point.outlook, joint.basis, point.result);
    for (std::size_t m = point.first_position(hours.begin); m < joint.values.rows(); ++m) {
        for (std::size_t l = point.first_position(hours.end - 1); l < joint.values.columns(); ++l) {
            // Differences of exact probabilities can fall below 0 by rounding alone.
            const double probability =
                joint.basis.method == Method::exact ? std::max(joint.values[m][l], 0.0) : joint.values[m][l];
            point.result.add(JointRow{.first_hour = hours.begin + 1,
                                      .second_hour = hours.end,
                                      .first_unit = m,
                                      .second_unit = l,
                                      .probability = probability});
        }
    }
}

/// The thesis's Table A1.
void write_equivalent_loads(const Point& point) {
    const auto add_row = [&](std::size_t w, std::size_t b, const char* statistic, double upper, double lower,
                             double exact) {
        point.result.add(EquivalentRow{
            .window = point.hours.labels[w],
            .bidding = bidding_names[b],
            .statistic = statistic,
            .upper = upper,
            .lower = lower,
            .exact = exact,
            .difference = upper - lower,
            .percent = upper != 0 ? std::optional(100 * (upper - lower) / upper) : std::nullopt});
    };
    for (std::size_t w = 0; w < point.hours.windows.size(); ++w) {
        Window& window = point.outlook.window(point.hours.windows[w], point.result);
        const auto at = [&](EquivalentLoad load) {
            AveragePrice average = window.average_price(point.pricing.curves(point.market, window, load),
                                                        point.hours.with_variance);
            note_fallback(point.outlook, average.basis, point.result);
            for (const PriceDistribution& price : average.by_bidding)
                note_negative_variance(price, point.result);
            return std::move(average.by_bidding);
        };
        const auto upper = at(EquivalentLoad::upper);
        const auto lower = at(EquivalentLoad::lower);
        const auto exact = at(EquivalentLoad::exact);
        // Bertrand's prices do not depend on the equivalent load.
        for (std::size_t b = 1; b < bidding_names.size(); ++b) {
            add_row(w, b, "mean", upper[b].mean, lower[b].mean, exact[b].mean);
            if (!point.hours.with_variance) continue;
            add_row(w, b, "variance", upper[b].variance.value_or(0), lower[b].variance.value_or(0),
                    exact[b].variance.value_or(0));
        }
    }
}

}  // namespace

void write_results(const Scenario& scenario, Outlook& outlook, Pricing& pricing, Result& result) {
    const Point point{scenario, outlook, pricing, result};
    write_headlines(point);
    if (result.wants<HourlyRow>()) write_hourly_prices(point);
    if (result.wants<AverageRow>()) write_average_prices(point);
    if (result.wants<ForwardRow>()) write_forward_contract(point);
    if (result.wants<SupplyRow>()) write_supply(point);
    if (result.wants<LoadRow>()) write_load(point);
    if (result.wants<MarginalRow>()) write_marginal_units(point);
    if (result.wants<JointRow>()) write_joint_units(point);
    if (result.wants<EquivalentRow>()) write_equivalent_loads(point);
    if (result.wants<NormalRiskRow>()) {
        const Risk risk = standard_normal_risk(point.beta);
        result.add(NormalRiskRow{
            .confidence_percent = 100 * point.beta, .value_at_risk = risk.value_at_risk, .cvar = risk.cvar});
    }
}

}  // namespace meritsweep::oligopoly
