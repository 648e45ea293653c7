#include "models/price_errors.hpp"

#include <algorithm>
#include <cmath>

namespace meritsweep {

std::vector<Column> error_columns(const std::string& prefix, const std::string& price) {
    auto columns = columns_of<PriceErrorFigures>(prefix, price);
    for (Column& column : std::span(columns).last(columns_of<HourlyErrorsByMonth>().size())) {
        column.is_late = true;
        column.late_rank = 2;
    }
    return columns;
}

std::vector<Column> late_error_columns(const std::string& prefix, const std::string& price) {
    auto columns = error_columns(prefix, price);
    for (Column& column : columns) column.is_late = true;
    return columns;
}

void PriceErrors::add(const Timeline& timeline, HourRange hours, std::span<const double> prices,
                      std::span<const double> observed) {
    if (observed.empty()) return;
    for (const HourRange month : timeline.months(hours)) {
        const auto parity = static_cast<std::size_t>(timeline.local(month.begin).month % 2);
        Average of_month;
        for (std::size_t i = month.begin - hours.begin; i < month.end - hours.begin; ++i) {
            const double error = prices[i] - observed[i];
            bias.add(error);
            of_month.add(error);
            hourly.add(std::abs(error));
            (parity == 0 ? hourly_in_even_months : hourly_in_odd_months).add(std::abs(error));
        }
        const double miss = std::abs(of_month.mean().value_or(std::nan("")));
        monthly.add(miss);
        monthly_by_parity.at(parity).add(miss);
    }
}

PriceErrorFigures PriceErrors::figures() const {
    return {.bias = bias.mean(),
            .hourly_mae = hourly.mean(),
            .monthly_mae = monthly.mean(),
            .odd_months_mae = monthly_by_parity[1].mean(),
            .even_months_mae = monthly_by_parity[0].mean(),
            .hourly_by_month = {.odd = hourly_in_odd_months.mean(), .even = hourly_in_even_months.mean()}};
}

std::span<const double> observed_in(const System& system, HourRange hours) {
    if (system.observed_price.size() < hours.end) return {};
    return std::span(system.observed_price).subspan(hours.begin, hours.size());
}

PriceErrorFigures price_errors(const Scenario& scenario, HourRange hours, std::span<const double> prices) {
    PriceErrors errors;
    errors.add(scenario.timeline(), hours, prices, observed_in(scenario.system(), hours));
    return errors.figures();
}

void MarketPrice::add(std::size_t zone, std::size_t hour, double price, double load_mw) {
    if (!system_->observed_by_zone || !system_->zones[zone].observed_price.empty())
        hours_[hour].add(price, std::max(load_mw, 0.0));
}

std::vector<double> MarketPrice::prices() const {
    std::vector<double> all(hours_.size());
    std::ranges::transform(hours_, all.begin(),
                           [](const Average& price) { return price.mean().value_or(std::nan("")); });
    return all;
}

}  // namespace meritsweep
