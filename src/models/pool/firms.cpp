#include "models/pool/firms.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <map>

namespace meritsweep::pool {

/// Calls `visit(selected, shares)` with equation 5's terms for each number of selected units.
template <class Visit>
void Firms::for_each_selection(const Visit& visit) const {
    const auto& units = offers_->units();
    std::vector<double> capacity_mw(names_.size());
    std::vector<double> cost_per_hour(names_.size());
    std::vector<CostShare> shares(names_.size() + 1);
    double inflexible_mw = 0;
    std::size_t firms = 0;  // They are numbered in the order in which they are first selected.
    auto next_firm = firm_of_flexible_.begin();
    for (std::size_t j = 0; j < units.size(); ++j) {
        if (units[j].flexible) {
            const std::size_t firm = *next_firm++;
            capacity_mw[firm] += units[j].capacity_mw;
            cost_per_hour[firm] += units[j].capacity_mw * units[j].cost_per_mwh;
            firms = std::max(firms, firm + 1);
        } else {
            inflexible_mw += units[j].capacity_mw;
        }
        for (std::size_t n = 0; n < firms; ++n) {
            const double weight =
                (capacity_mw[n] + inflexible_mw / static_cast<double>(firms)) / offers_->capacity_mw(j + 1);
            shares[n] = {weight, weight * cost_per_hour[n] / capacity_mw[n]};
        }
        shares.back() = firms == 0 ? CostShare{1, units[j].cost_per_mwh} : CostShare{};
        visit(j + 1, shares);
    }
}

Firms::Firms(const OfferCurve& offers, Ownership ownership) : offers_(&offers) {
    std::vector<const Unit*> flexible;
    double inflexible_mw = 0;
    for (const Unit& unit : offers.units()) {
        if (unit.flexible) {
            flexible.push_back(&unit);
        } else {
            inflexible_mw += unit.capacity_mw;
        }
    }
    firm_of_flexible_ = firm_of_each(flexible, ownership);

    std::map<std::string_view, std::size_t> units_named;
    for (const Unit* unit : flexible) {
        if (shared_firm(*unit, ownership).empty()) ++units_named[unit->name];
    }
    for (std::size_t i = 0; i < flexible.size(); ++i) {
        const Unit& unit = *flexible[i];
        if (firm_of_flexible_[i] == names_.size()) {
            std::string name = shared_firm(unit, ownership);
            if (name.empty()) {
                name = units_named[unit.name] > 1 || unit.copy > 0
                           ? fmt::format("{} #{}", unit.name, unit.copy + 1)
                           : unit.name;
            }
            names_.push_back(name);
            capacity_shares_.push_back(0);
        }
        capacity_shares_[firm_of_flexible_[i]] += unit.capacity_mw;
    }

    for (double& share : capacity_shares_) {
        share /= offers.capacity_mw();
        hhi_ += share * (share + inflexible_mw / offers.capacity_mw() / static_cast<double>(names_.size()));
    }
    for_each_selection([&](std::size_t, const std::vector<CostShare>& shares) {
        double cost = 0;
        for (const auto& share : shares) cost += share.cost;
        mean_cost_.push_back(cost);
    });
}

std::vector<CostShare> Firms::cost_shares(const std::vector<double>& selection_frequency,
                                          double price_over_cost) const {
    std::vector<CostShare> mean(names_.size() + 1);
    for_each_selection([&](std::size_t selected, const std::vector<CostShare>& shares) {
        const double weight = selection_frequency[selected] * (mean_cost(selected) < 0 ? 1 : price_over_cost);
        for (std::size_t n = 0; n < mean.size(); ++n) {
            mean[n].weight += weight * shares[n].weight;
            mean[n].cost += weight * shares[n].cost;
        }
    });
    return mean;
}

}  // namespace meritsweep::pool
