#include <algorithm>
#include <array>
#include <map>

#include "models/zonal/results.hpp"
#include "numerics/statistics.hpp"

namespace meritsweep::zonal {
namespace {

std::span<const double> during(const Hourly& values, HourRange hours) {
    return std::span(values).subspan(hours.begin, hours.size());
}

bool has_gap(std::span<const double> prices) {
    return std::ranges::any_of(prices, [](double price) { return std::isnan(price); });
}

/// The highest price less the lowest.
std::optional<double> spread_of(std::span<const double> prices) {
    if (has_gap(prices)) return std::nullopt;
    const auto [lowest, highest] = std::ranges::minmax(prices);
    return highest - lowest;
}

std::optional<double> observed_day(const ZoneHours& zone, HourRange day) {
    for (const Hourly* prices : {&zone.observed_daily_price, &zone.observed_price}) {
        if (!has_gap(during(*prices, day))) return mean_of(during(*prices, day));
    }
    return std::nullopt;
}

struct Variation {
    std::optional<double> deviation;
    std::optional<double> daily_spread;
    std::optional<double> volatility;  ///< The standard deviation of the change from hour to hour.
};

Variation variation_of(const Hourly& prices, const std::vector<HourRange>& days) {
    Average spread;
    for (const HourRange day : days) spread.add(spread_of(during(prices, day)));
    Hourly changes;
    for (std::size_t t = 1; t < prices.size(); ++t) changes.push_back(prices[t] - prices[t - 1]);
    return {standard_deviation_of(prices), spread.mean(), standard_deviation_of(changes)};
}

/// Mean absolute errors against the observed prices.
struct Errors {
    PriceErrors of_hours;
    Average daily;

    void add(const ClearedMarket& cleared, const ZoneHours& zone, const Hourly& prices) {
        of_hours.add(*cleared.timeline, cleared.market.hours, prices, zone.observed_price);
        for (const HourRange day : cleared.days) {
            if (const auto observed = observed_day(zone, day)) {
                daily.add(std::abs(mean_of(during(prices, day)).value_or(0) - *observed));
            }
        }
    }
};

void report_zones(const ClearedMarket& cleared, const Valuation& valuation, Result& result) {
    Average all_prices;
    std::array<Average, 3> all_variation;
    Errors all_errors;
    for (std::size_t index = 0; index < cleared.zones.size(); ++index) {
        const ZoneHours& zone = cleared.zones[index];
        const Hourly& prices = valuation.zone_price[index];
        Average paid;
        for (std::size_t t = 0; t < prices.size(); ++t) {
            for (Average* average : {&paid, &all_prices})
                average->add(prices[t], std::max(0.0, zone.load_mw[t]));
        }
        const Variation variation = variation_of(prices, cleared.days);
        all_variation[0].add(variation.deviation);
        all_variation[1].add(variation.daily_spread);
        all_variation[2].add(variation.volatility);
        all_errors.add(cleared, zone, prices);

        if (!result.wants<StatisticsRow>()) continue;
        Errors errors;
        errors.add(cleared, zone, prices);
        const Variation observed = variation_of(zone.observed_price, cleared.days);
        const auto observed_mean = mean_of(zone.observed_daily_price);
        const auto [lowest, highest] = std::ranges::minmax(prices);
        result.add(StatisticsRow{
            .zone = zone.name,
            .mean = rounded(mean_of(prices)),
            .load_weighted = rounded(paid.mean()),
            .lowest = rounded(lowest),
            .highest = rounded(highest),
            .sd = rounded(variation.deviation),
            .spread = rounded(variation.daily_spread),
            .volatility = rounded(variation.volatility),
            .observed_mean = rounded(observed_mean ? observed_mean : mean_of(zone.observed_price)),
            .observed_sd = rounded(observed.deviation),
            .observed_spread = rounded(observed.daily_spread),
            .observed_volatility = rounded(observed.volatility),
            .mae = rounded(errors.of_hours.hourly.mean()),
            .even_month_mae = rounded(errors.of_hours.hourly_in_even_months.mean()),
            .daily_mae = rounded(errors.daily.mean())});
    }
    result.set(Figures{.mean_price = rounded(all_prices.mean()),
                       .price_sd = rounded(all_variation[0].mean()),
                       .daily_spread = rounded(all_variation[1].mean()),
                       .volatility = rounded(all_variation[2].mean()),
                       .slope = rounded(valuation.adjustment.slope),
                       .intercept = rounded(valuation.adjustment.intercept),
                       .mae = rounded(all_errors.of_hours.hourly.mean()),
                       .even_month_mae = rounded(all_errors.of_hours.hourly_in_even_months.mean()),
                       .daily_mae = rounded(all_errors.daily.mean())},
               headline_prefix);
}

void report_months(const ClearedMarket& cleared, const ZoneHours& zone, const Hourly& prices,
                   Result& result) {
    for (const HourRange month : cleared.months) {
        const auto daily = mean_of(during(zone.observed_daily_price, month));
        const LocalHour& first = cleared.clock[month.begin];
        result.add(
            MonthRow{.zone = zone.name,
                     .year = first.year,
                     .month = first.month,
                     .price = rounded(mean_of(during(prices, month))),
                     .observed = rounded(daily ? daily : mean_of(during(zone.observed_price, month)))});
    }
}

void report_daily_shape(const ClearedMarket& cleared, const ZoneHours& zone, const Hourly& prices,
                        Result& result) {
    std::map<int, std::pair<Average, Average>> by_hour;
    for (std::size_t t = 0; t < prices.size(); ++t) {
        auto& [modelled, observed] = by_hour[cleared.clock[t].hour + 1];
        modelled.add(prices[t]);
        observed.add(zone.observed_price[t]);
    }
    for (const auto& [hour, means] : by_hour) {
        result.add(ShapeRow{.zone = zone.name,
                            .hour_of_day = hour,
                            .price = rounded(means.first.mean()),
                            .observed = rounded(means.second.mean())});
    }
}

void report_days(const ClearedMarket& cleared, const ZoneHours& zone, const Hourly& prices, Result& result) {
    for (const HourRange day : cleared.days) {
        const auto number = cleared.clock[day.begin].day_number - cleared.first_day_number + 1;
        result.add(DayRow{.zone = zone.name,
                          .day = number,
                          .price = rounded(mean_of(during(prices, day))),
                          .spread = rounded(spread_of(during(prices, day))),
                          .observed = rounded(observed_day(zone, day)),
                          .observed_spread = rounded(spread_of(during(zone.observed_price, day)))});
    }
}

/// The paper's figure 3, with the hours in bins a quarter of a standard deviation wide.
void report_errors_by_demand(const ClearedMarket& cleared, std::size_t index, Adjustment adjustment,
                             Result& result) {
    struct Bin {
        Average demand;
        Average error;
        int hours = 0;
    };
    const ZoneHours& zone = cleared.zones[index];
    std::map<double, Bin> bins;
    for (std::size_t t = 0; t < zone.observed_price.size(); ++t) {
        if (std::isnan(zone.observed_price[t])) continue;
        const double demand = cleared.standardised_demand[index][t];
        Bin& bin = bins[std::floor(4 * demand)];
        bin.demand.add(demand);
        bin.error.add(zone.observed_price[t] - cleared.zone_price[index][t]);
        ++bin.hours;
    }
    for (const auto& [edge, bin] : bins) {
        const double demand = bin.demand.mean().value_or(0);
        result.add(DemandErrorRow{.zone = zone.name,
                                  .net_demand = rounded(demand),
                                  .observations = bin.hours,
                                  .error = rounded(bin.error.mean()),
                                  .added = rounded(adjustment.at(demand))});
    }
}

void report_bus(const ClearedMarket& cleared, const ZoneHours& bus, const Hourly& prices, Result& result) {
    const auto [lowest, highest] = std::ranges::minmax(prices);
    result.add(BusRow{.bus = bus.name,
                      .zone = cleared.zone_names[bus.zone],
                      .mean = rounded(mean_of(prices)),
                      .lowest = rounded(lowest),
                      .highest = rounded(highest),
                      .sd = rounded(standard_deviation_of(prices))});
}

}  // namespace

void report_prices(const ClearedMarket& cleared, const Valuation& valuation, Result& result) {
    report_zones(cleared, valuation, result);
    for (std::size_t index = 0; index < cleared.zones.size(); ++index) {
        const ZoneHours& zone = cleared.zones[index];
        const Hourly& prices = valuation.zone_price[index];
        if (result.wants<MonthRow>()) report_months(cleared, zone, prices, result);
        if (result.wants<ShapeRow>()) report_daily_shape(cleared, zone, prices, result);
        if (result.wants<DemandErrorRow>())
            report_errors_by_demand(cleared, index, valuation.adjustment, result);
        if (valuation.zone_in_detail[index] && result.wants<DayRow>())
            report_days(cleared, zone, prices, result);
    }
    for (std::size_t index = 0; index < cleared.market.zones.size(); ++index) {
        const ZoneHours& place = cleared.market.zones[index];
        const ZoneHours& zone = place.zone < cleared.zones.size() ? cleared.zones[place.zone] : place;
        const Hourly& prices = valuation.price[index];
        if (cleared.is_by_bus && result.wants<BusRow>()) report_bus(cleared, place, prices, result);
        for (std::size_t t = 0; t < prices.size() && valuation.in_detail[index] && result.wants<PriceRow>();
             ++t) {
            result.add(PriceRow{.zone = place.name,
                                .hour = cleared.market.hours.begin + t + 1,
                                .price = rounded(prices[t]),
                                .observed = rounded(zone.observed_price[t]),
                                .time = cleared.times[t]});
        }
    }
}

}  // namespace meritsweep::zonal
