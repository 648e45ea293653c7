#include "models/production_cost/tables.hpp"

#include <algorithm>
#include <cmath>
#include <functional>
#include <numeric>
#include <optional>
#include <span>
#include <vector>

#include "numerics/level_kernels.hpp"

namespace meritsweep::production {
namespace {

constexpr double hours_per_year = 8760;

/// The level of the risk tables, whether or not the job sets `beta`.
double beta_of(const Scenario& scenario) {
    return scenario[asked_beta].value_or(std::get<double>(shared::beta.default_value));
}

/// Nothing if the weights add up to 0.
std::optional<double> weighted_price(std::span<const double> prices, std::span<const double> weights) {
    const double total = std::reduce(weights.begin(), weights.end());
    if (total <= 0) return {};
    return dot_levels(prices, weights) / total;
}

std::optional<double> observed_at(std::span<const double> observed, std::size_t hour) {
    if (observed.empty() || std::isnan(observed[hour])) return {};
    return observed[hour];
}

void write_totals(const Scenario& scenario, const Market& market, const Expectations& expected,
                  Result& result) {
    const auto hours = static_cast<double>(expected.price.size());
    const double price = std::reduce(expected.price.begin(), expected.price.end()) / hours;
    const WeightedPrices weighted{.load = weighted_price(expected.price, market.load.mean_mw),
                                  .wind = weighted_price(expected.price, market.load.wind_mw),
                                  .solar = weighted_price(expected.price, market.load.solar_mw)};
    const auto cost_of = [&](double added_mw, const RealParameter& yearly) {
        return added_mw * scenario[yearly] * hours / hours_per_year;
    };
    const double added_cost = cost_of(scenario.firm_mw(), firm_cost_per_mw_year) +
                              cost_of(scenario.added_mw(PlantKind::wind), wind_cost_per_mw_year) +
                              cost_of(scenario.added_mw(PlantKind::solar), solar_cost_per_mw_year);
    const auto error = [&](double StandardErrors::*member) {
        return expected.errors ? std::optional(*expected.errors.*member) : std::nullopt;
    };
    const double backstop_cost = expected.unserved_mwh * market.backstop_price;

    result.set(Figures{.mean_price = price,
                       .mean_price_se = error(&StandardErrors::price),
                       .weighted = weighted,
                       .operating_cost = expected.cost,
                       .total_cost = expected.cost + added_cost,
                       .unserved_mwh = expected.unserved_mwh},
               headline_prefix);
    result.add(TotalRow{.price = price,
                        .cost = expected.cost,
                        .unserved_mwh = expected.unserved_mwh,
                        .loss_of_load_h = expected.lole_h,
                        .weighted = weighted,
                        .fleet_cost = expected.cost - backstop_cost,
                        .backstop_cost = backstop_cost,
                        .added_capacity_cost = added_cost,
                        .total_cost = expected.cost + added_cost,
                        .price_se = error(&StandardErrors::price),
                        .cost_se = error(&StandardErrors::cost),
                        .unserved_mwh_se = error(&StandardErrors::unserved_mwh),
                        .surplus_mwh = expected.surplus_mwh});
}

void write_units(const Market& market, const Expectations& expected, Result& result) {
    for (std::size_t i = 0; i < expected.units.size();) {
        const Unit& unit = market.units[i];
        UnitAccount row;
        double capacity_mw = 0;
        for (; i < expected.units.size() && market.units[i].row == unit.row &&
               market.units[i].name == unit.name;
             ++i) {
            row.energy_mwh += expected.units[i].energy_mwh;
            row.cost += expected.units[i].cost;
            row.revenue += expected.units[i].revenue;
            capacity_mw += market.units[i].capacity_mw;
        }
        const auto per_mw = [&](double value) {
            return capacity_mw > 0 ? std::optional(value / capacity_mw) : std::nullopt;
        };
        const UnitFigures figures{.unit = unit.name, .energy_mwh = row.energy_mwh, .cost = row.cost};
        const double profit = row.revenue - row.cost;
        result.add(
            OutputRow{.figures = figures,
                      .capacity_factor = per_mw(row.energy_mwh / static_cast<double>(expected.price.size())),
                      .technology = unit.technology});
        result.add(RevenueRow{.figures = figures,
                              .revenue = row.revenue,
                              .profit = profit,
                              .profit_per_mw = per_mw(profit),
                              .technology = unit.technology});
    }
}

RiskRow risk_row(const PriceRisk& risk) {
    return {.median = risk.median, .value_at_risk = risk.tail.value_at_risk, .cvar = risk.tail.cvar};
}

void write_risks(const Scenario& scenario, const Market& market, const Expectations& expected,
                 Result& result) {
    for (std::size_t i = 0; i < expected.hourly_risk.size(); ++i) {
        const std::size_t hour = market.load.hours.begin + i;
        result.add(HourlyRiskRow{.hour = hour + 1,
                                 .price = expected.price[i],
                                 .risk = risk_row(expected.hourly_risk[i]),
                                 .time = utc_text(market.load.source->timeline, hour)});
    }
    if (!request_of(scenario, result).distribution) return;
    const std::vector<Chance> chances = expected.distribution.chances();
    const double tie_share = market.is_large ? large_fleet_tie_share : usual_tie_share;
    const RiskRow risk = risk_row(price_risk(chances, beta_of(scenario), tie_share));
    result.add(risk);
    if (scenario[asked_beta])
        result.set(Figures{.value_at_risk = risk.value_at_risk, .cvar = risk.cvar}, headline_prefix);
    for (const double probability :
         {0.01, 0.05, 0.1, 0.2, 0.25, 0.3, 0.4, 0.5, 0.6, 0.7, 0.75, 0.8, 0.9, 0.95, 0.99, 0.999, 0.9999}) {
        result.add(
            QuantileRow{.probability = probability, .price = quantile(chances, probability, tie_share)});
    }
}

void write_months(const NodeLoad& load, std::span<const double> prices, std::span<const double> observed,
                  Result& result) {
    const Timeline& timeline = load.source->timeline;
    for (const HourRange month : timeline.months(load.hours)) {
        const auto during = [&](std::span<const double> values) {
            return values.empty() ? values : values.subspan(month.begin - load.hours.begin, month.size());
        };
        PriceErrors errors;
        errors.add(timeline, month, during(prices), during(observed));
        const LocalHour start = timeline.local(month.begin);
        // Hours that are only numbered have no calendar year, so their years count from 1.
        result.add(
            MonthRow{.year = timeline.start_utc_s ? start.year : start.year - timeline.local(0).year + 1,
                     .month = start.month,
                     .price = mean_of(during(prices)),
                     .load_price = weighted_price(during(prices), during(load.mean_mw)),
                     .observed = mean_of(during(observed)),
                     .error = errors.bias.mean()});
    }
}

std::vector<double> highest_first(std::span<const double> prices) {
    std::vector<double> sorted(prices.begin(), prices.end());
    std::erase_if(sorted, [](double price) { return std::isnan(price); });
    std::ranges::sort(sorted, std::greater());
    return sorted;
}

void write_duration(std::span<const double> prices, std::span<const double> observed, Result& result) {
    const auto modelled = highest_first(prices);
    const auto seen = highest_first(observed);
    for (std::size_t rank = 0; rank < modelled.size(); ++rank) {
        // Observations with gaps are stretched over all the hours.
        result.add(DurationRow{.duration_h = rank + 1,
                               .price = modelled[rank],
                               .observed = observed_at(seen, rank * seen.size() / modelled.size())});
    }
}

}  // namespace

Request request_of(const Scenario& scenario, const Result& result) {
    return {.energy = result.wants<OutputRow>() || result.wants<RevenueRow>(),
            .revenue = result.wants<RevenueRow>(),
            .distribution = scenario[asked_beta] || result.wants<RiskRow>() || result.wants<QuantileRow>(),
            .hourly_beta = result.wants<HourlyRiskRow>() ? std::optional(beta_of(scenario)) : std::nullopt};
}

void write_results(const Scenario& scenario, const Market& market, const Expectations& expected,
                   Result& result) {
    const HourRange hours = market.load.hours;
    const auto observed = observed_in(scenario.system(), hours);
    write_totals(scenario, market, expected, result);
    write_units(market, expected, result);
    write_risks(scenario, market, expected, result);
    result.set(price_errors(scenario, hours, expected.price), headline_prefix);
    for (std::size_t i = 0, count = result.wants<PriceRow>() ? hours.size() : 0; i < count; ++i) {
        result.add(PriceRow{.hour = hours.begin + i + 1,
                            .price = expected.price[i],
                            .observed = observed_at(observed, i),
                            .time = utc_text(market.load.source->timeline, hours.begin + i)});
    }
    if (result.wants<MonthRow>()) write_months(market.load, expected.price, observed, result);
    if (result.wants<DurationRow>()) write_duration(expected.price, observed, result);
}

}  // namespace meritsweep::production
