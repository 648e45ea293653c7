#include "models/market_power/tally.hpp"

#include "core/bytes.hpp"

namespace meritsweep::market_power {

void Tally::add(const Tally& other) {
    market.add(other.market);
    runs_with_loss += other.runs_with_loss;
    firms.resize(other.firms.size());
    for (std::size_t i = 0; i < firms.size(); ++i) firms[i].add(other.firms[i]);
    prices.resize(other.prices.size());
    competitive_sums.resize(prices.size());
    for (std::size_t i = 0; i < prices.size(); ++i) {
        prices[i].add(other.prices[i]);
        competitive_sums[i] += other.competitive_sums[i];
    }
    average_prices.insert(average_prices.end(), other.average_prices.begin(), other.average_prices.end());
    average_prices_before.insert(average_prices_before.end(), other.average_prices_before.begin(),
                                 other.average_prices_before.end());
}

void TallySum::add(std::string_view part) {
    sum_.add(unpack<Tally>(part));
}

std::string TallySum::finish() {
    return pack(sum_);
}

}  // namespace meritsweep::market_power
