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
    for (const auto& [unit, firm, share] : industry.holdings)
        per_copy_.push_back(
            firm < industry.firms.size() ? share / static_cast<double>(industry.firms[firm].copies) : 0);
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
        for (auto* sums : {&firms_mw_, &own_ratios_, &pivotal_h_}) sums->assign(firms + 1, 0);
        total_mw_ = hours_ = supply_ratios_ = 0;
    }
    double total_mw = total_mw_;
    for (const auto& [available_mw, must_run_mw, unit] : changes) {
        const double added_mw = available_mw - std::exchange(units_mw_[unit], available_mw);
        total_mw += added_mw;
        for (std::size_t i = first_holdings_[unit]; i < first_holdings_[unit + 1]; ++i)
            firms_mw_[industry_->holdings[i].firm] += per_copy_[i] * added_mw;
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
        most_mw = std::max(most_mw, firms_mw_[i]);
        pivotal_h_[i] += firms_mw_[i] > spare_mw ? 1 : 0;
    }
    for (std::size_t i = 0; i < firms; ++i) own_ratios_[i] += firms_mw_[i] * per_load;
    pivotal_h_.back() += most_mw > spare_mw ? 1 : 0;
    own_ratios_.back() += most_mw * per_load;
    supply_ratios_ += supply_mw * per_load;
    ++hours_;
}

std::vector<Dependence> Screens::dependences() const {
    std::vector<Dependence> all(own_ratios_.size());
    for (std::size_t i = 0; i < all.size(); ++i)
        all[i] = {pivotal_h_[i],
                  hours_ > 0 ? std::max(supply_ratios_ - own_ratios_[i], 0.0) / hours_ : std::nan("")};
    return all;
}

}  // namespace meritsweep::market_power
