#include "models/production_cost/price_tables.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <numeric>

#include "numerics/level_kernels.hpp"

namespace meritsweep::production {
namespace {

/// A mean that is nothing until something is added.
class Mean {
public:
    void add(double value) {
        sum_ += value;
        ++count_;
    }
    std::optional<double> value() const { return count_ > 0 ? std::optional(sum_ / count_) : std::nullopt; }

private:
    double sum_ = 0;
    double count_ = 0;
};

std::optional<double> observed_at(std::span<const double> observed, std::size_t hour) {
    if (observed.empty() || std::isnan(observed[hour])) return {};
    return observed[hour];
}

void write_hourly_errors(std::span<const double> prices, std::span<const double> observed, Result& result) {
    Mean bias;
    Mean absolute;
    for (std::size_t hour = 0; hour < observed.size(); ++hour) {
        if (std::isnan(observed[hour])) continue;
        bias.add(prices[hour] - observed[hour]);
        absolute.add(std::abs(prices[hour] - observed[hour]));
    }
    result.set_headline("production_bias", bias.value());
    result.set_headline("production_hourly_mae", absolute.value());
}

void write_months(const ScenarioLoad& load, std::span<const double> prices, std::span<const double> observed,
                  Result& result) {
    Table* table = result.table("production_monthly");
    if (table == nullptr && observed.empty()) return;
    const Timeline& timeline = load.source->timeline;
    Mean absolute;
    std::array<Mean, 2> by_parity;
    for (const HourRange month : timeline.months(load.hours)) {
        const std::size_t first = month.begin - load.hours.begin;
        Mean price;
        Mean seen;
        Mean error;
        for (std::size_t hour = first; hour < first + month.size(); ++hour) {
            price.add(prices[hour]);
            if (const auto actual = observed_at(observed, hour)) {
                seen.add(*actual);
                error.add(prices[hour] - *actual);
            }
        }
        const LocalHour start = timeline.local(month.begin);
        if (const auto miss = error.value()) {
            absolute.add(std::abs(*miss));
            by_parity.at(static_cast<std::size_t>(start.month % 2)).add(std::abs(*miss));
        }
        if (table == nullptr) continue;
        // Hours that are only numbered have no calendar year, so their years count from 1.
        const int year = timeline.start_utc_s ? start.year : start.year - timeline.local(0).year + 1;
        table->add({year, start.month, price.value(),
                    weighted_price(prices.subspan(first, month.size()),
                                   std::span(load.mean_mw).subspan(first, month.size())),
                    seen.value(), error.value()});
    }
    result.set_headline("production_monthly_mae", absolute.value());
    result.set_headline("production_even_months_mae", by_parity[0].value());
    result.set_headline("production_odd_months_mae", by_parity[1].value());
}

std::vector<double> highest_first(std::span<const double> prices) {
    std::vector<double> sorted(prices.begin(), prices.end());
    std::erase_if(sorted, [](double price) { return std::isnan(price); });
    std::ranges::sort(sorted, std::greater());
    return sorted;
}

void write_duration(std::span<const double> prices, std::span<const double> observed, Table& table) {
    const auto modelled = highest_first(prices);
    const auto seen = highest_first(observed);
    for (std::size_t rank = 0; rank < modelled.size(); ++rank) {
        // Observations with gaps are stretched over all the hours.
        table.add({rank + 1, modelled[rank], observed_at(seen, rank * seen.size() / modelled.size())});
    }
}

}  // namespace

std::optional<double> weighted_price(std::span<const double> prices, std::span<const double> weights) {
    const double total = std::reduce(weights.begin(), weights.end());
    if (total <= 0) return {};
    return dot_levels(prices, weights) / total;
}

void write_prices(const ScenarioLoad& load, std::span<const double> prices, std::span<const double> observed,
                  Result& result) {
    if (Table* table = result.table("production_price")) {
        for (std::size_t hour = 0; hour < prices.size(); ++hour) {
            table->add({load.hours.begin + hour + 1, prices[hour], observed_at(observed, hour)});
        }
    }
    write_hourly_errors(prices, observed, result);
    write_months(load, prices, observed, result);
    if (Table* table = result.table("production_duration")) write_duration(prices, observed, *table);
}

}  // namespace meritsweep::production
