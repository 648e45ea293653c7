#include "models/market_power/screens.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

namespace meritsweep::market_power {

double concentration(const Industry& industry, std::span<const double> amounts) {
    const double total = std::accumulate(amounts.begin(), amounts.end(), 0.0);
    if (total <= tie_tolerance_mw) return std::nan("");
    double index = 0;
    for (std::size_t i = 0; i < industry.firms.size(); ++i)
        index += std::pow(100 * amounts[i] / total, 2) / static_cast<double>(industry.firms[i].copies);
    return index;
}

double capacity_concentration(const Industry& industry, const std::vector<Unit>& units) {
    std::vector<double> installed_mw(industry.firms.size() + 1);
    for (const auto& [unit, firm, share] : industry.holdings)
        installed_mw[firm] += share * units[unit].capacity_mw;
    return concentration(industry, installed_mw);
}

Screens::Screens(const Game& game, const Industry& industry)
    : industry_(&industry),
      first_holdings_(industry.first_holdings()),
      load_mw_(game.view.hours.size()),
      renewable_mw_(load_mw_) {
    for (const auto& [unit, firm, share] : industry.holdings) {
        const std::size_t copies = firm < industry.firms.size() ? industry.firms[firm].copies : 1;
        stakes_.push_back({share / static_cast<double>(copies), firm});
    }
    const auto add = [](const Hourly& mw, Hourly& sum) {
        std::ranges::transform(sum, mw, sum.begin(), std::plus());
    };
    for (const ZoneHours& place : game.view.zones) {
        add(place.load_mw, load_mw_);
        for (const Infeed& infeed : place.renewables) add(infeed.mw, renewable_mw_);
    }
}

void Screens::pass(std::size_t hour, std::span<const UnitState> changes, double load_shift_mw) {
    const std::size_t firms = industry_->firms.size();
    if (hour == 0) {
        units_mw_.assign(first_holdings_.size() - 1, 0);
        firms_.assign(firms + 1, {});
        largest_ = {};
        total_mw_ = hours_ = per_loads_ = supply_ratios_ = 0;
    }
    double total_mw = total_mw_;
    for (const auto& [available_mw, must_run_mw, unit] : changes) {
        const double added_mw = available_mw - std::exchange(units_mw_[unit], available_mw);
        total_mw += added_mw;
        for (std::size_t i = first_holdings_[unit]; i < first_holdings_[unit + 1]; ++i) {
            const auto [share, firm] = stakes_[i];
            firms_[firm].available_mw += share * added_mw;
            firms_[firm].ratios -= share * added_mw * per_loads_;
        }
    }
    total_mw_ = total_mw;

    const double load_mw = load_mw_[hour] + load_shift_mw;
    if (load_mw <= 0) return;
    const double supply_mw = total_mw + renewable_mw_[hour];
    // In a shortage, every firm that has anything is pivotal.
    const double spare_mw = std::max(supply_mw - load_mw, 0.0) + tie_tolerance_mw + 1e-11 * supply_mw;
    const double per_load = 1 / load_mw;
    double most_mw = 0;
    // The firms stand by size, so the rest can be neither the largest nor pivotal.
    for (std::size_t i = 0; i < firms && industry_->firms[i].installed_mw > std::min(most_mw, spare_mw);
         ++i) {
        most_mw = std::max(most_mw, firms_[i].available_mw);
        firms_[i].pivotal_h += firms_[i].available_mw > spare_mw ? 1 : 0;
    }
    largest_.pivotal_h += most_mw > spare_mw ? 1 : 0;
    largest_.ratios += most_mw * per_load;
    supply_ratios_ += supply_mw * per_load;
    per_loads_ += per_load;
    ++hours_;
}

std::vector<Dependence> Screens::dependences() const {
    std::vector<Dependence> all(firms_.size());
    for (std::size_t i = 0; i < all.size(); ++i) {
        const Sums& own = i + 1 < all.size() ? firms_[i] : largest_;
        const double others = std::max(supply_ratios_ - (own.ratios + own.available_mw * per_loads_), 0.0);
        all[i] = {own.pivotal_h, hours_ > 0 ? others / hours_ : std::nan("")};
    }
    return all;
}

}  // namespace meritsweep::market_power
