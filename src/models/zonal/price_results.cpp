#include <algorithm>
#include <array>
#include <map>

#include "models/zonal/average.hpp"
#include "models/zonal/results.hpp"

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

std::optional<double> observed_day(const Zone& zone, HourRange day) {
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
    Average hourly;
    Average even_months;
    Average daily;

    void add(const ClearedMarket& cleared, const Zone& zone, const Hourly& prices) {
        for (std::size_t t = 0; t < prices.size(); ++t) {
            const double error = std::abs(prices[t] - zone.observed_price[t]);
            hourly.add(error);
            if (cleared.clock[t].month % 2 == 0) even_months.add(error);
        }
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
    for (std::size_t index = 0; index < cleared.market.zones.size(); ++index) {
        const Zone& zone = cleared.market.zones[index];
        const Hourly& prices = valuation.price[index];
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

        Table* table = result.table("zonal_price_statistics");
        if (table == nullptr) continue;
        Errors errors;
        errors.add(cleared, zone, prices);
        const Variation observed = variation_of(zone.observed_price, cleared.days);
        const auto observed_mean = mean_of(zone.observed_daily_price);
        const auto [lowest, highest] = std::ranges::minmax(prices);
        table->add({zone.name, rounded(mean_of(prices)), rounded(paid.mean()), rounded(lowest),
                    rounded(highest), rounded(variation.deviation), rounded(variation.daily_spread),
                    rounded(variation.volatility),
                    rounded(observed_mean ? observed_mean : mean_of(zone.observed_price)),
                    rounded(observed.deviation), rounded(observed.daily_spread), rounded(observed.volatility),
                    rounded(errors.hourly.mean()), rounded(errors.even_months.mean()),
                    rounded(errors.daily.mean())});
    }
    result.set_headline("zonal_mean_price", rounded(all_prices.mean()));
    result.set_headline("zonal_price_sd", rounded(all_variation[0].mean()));
    result.set_headline("zonal_daily_spread", rounded(all_variation[1].mean()));
    result.set_headline("zonal_volatility", rounded(all_variation[2].mean()));
    result.set_headline("zonal_mae", rounded(all_errors.hourly.mean()));
    result.set_headline("zonal_even_month_mae", rounded(all_errors.even_months.mean()));
    result.set_headline("zonal_daily_mae", rounded(all_errors.daily.mean()));
}

void report_months(const ClearedMarket& cleared, const Zone& zone, const Hourly& prices, Table& table) {
    for (const HourRange month : cleared.months) {
        const auto daily = mean_of(during(zone.observed_daily_price, month));
        const LocalHour& first = cleared.clock[month.begin];
        table.add({zone.name, first.year, first.month, rounded(mean_of(during(prices, month))),
                   rounded(daily ? daily : mean_of(during(zone.observed_price, month)))});
    }
}

void report_daily_shape(const ClearedMarket& cleared, const Zone& zone, const Hourly& prices, Table& table) {
    std::map<int, std::pair<Average, Average>> by_hour;
    for (std::size_t t = 0; t < prices.size(); ++t) {
        auto& [modelled, observed] = by_hour[cleared.clock[t].hour + 1];
        modelled.add(prices[t]);
        observed.add(zone.observed_price[t]);
    }
    for (const auto& [hour, means] : by_hour) {
        table.add({zone.name, hour, rounded(means.first.mean()), rounded(means.second.mean())});
    }
}

void report_days(const ClearedMarket& cleared, const Zone& zone, const Hourly& prices, Table& table) {
    for (const HourRange day : cleared.days) {
        const auto number = cleared.clock[day.begin].day_number - cleared.first_day_number + 1;
        table.add({zone.name, number, rounded(mean_of(during(prices, day))),
                   rounded(spread_of(during(prices, day))), rounded(observed_day(zone, day)),
                   rounded(spread_of(during(zone.observed_price, day)))});
    }
}

/// The paper's figure 3, with the hours in bins a quarter of a standard deviation wide.
void report_errors_by_demand(const ClearedMarket& cleared, std::size_t index, Adjustment adjustment,
                             Table& table) {
    struct Bin {
        Average demand;
        Average error;
        int hours = 0;
    };
    const Zone& zone = cleared.market.zones[index];
    std::map<double, Bin> bins;
    for (std::size_t t = 0; t < zone.observed_price.size(); ++t) {
        if (std::isnan(zone.observed_price[t])) continue;
        const double demand = cleared.standardised_demand[index][t];
        Bin& bin = bins[std::floor(4 * demand)];
        bin.demand.add(demand);
        bin.error.add(zone.observed_price[t] - cleared.dispatch.price[index][t]);
        ++bin.hours;
    }
    for (const auto& [edge, bin] : bins) {
        const double demand = bin.demand.mean().value_or(0);
        table.add({zone.name, rounded(demand), bin.hours, rounded(bin.error.mean()),
                   rounded(adjustment.at(demand))});
    }
}

}  // namespace

void report_prices(const ClearedMarket& cleared, const Valuation& valuation, Result& result) {
    report_zones(cleared, valuation, result);
    for (std::size_t index = 0; index < cleared.market.zones.size(); ++index) {
        const Zone& zone = cleared.market.zones[index];
        const Hourly& prices = valuation.price[index];
        if (Table* table = result.table("zonal_monthly_price")) report_months(cleared, zone, prices, *table);
        if (Table* table = result.table("zonal_daily_shape"))
            report_daily_shape(cleared, zone, prices, *table);
        if (Table* table = result.table("zonal_error_by_demand")) {
            report_errors_by_demand(cleared, index, valuation.adjustment, *table);
        }
        if (!valuation.in_detail[index]) continue;
        if (Table* table = result.table("zonal_daily_price")) report_days(cleared, zone, prices, *table);
        if (Table* table = result.table("zonal_price")) {
            for (std::size_t t = 0; t < prices.size(); ++t) {
                table->add({zone.name, cleared.market.hours.begin + t + 1, rounded(prices[t]),
                            rounded(zone.observed_price[t])});
            }
        }
    }
}

}  // namespace meritsweep::zonal
