#include "models/pool/firms.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <map>

namespace meritsweep::pool {

/// Calls `visit(selected, shares)` with equation 5's terms for each number of selected units.
template <class Visit>
void Firms::for_each_selection(const Visit& visit) const {
    const std::vector<Offer>& offers = offers_->offers();
    std::vector<double> capacity_mw(capacity_shares_.size());
    std::vector<double> cost_per_hour(capacity_shares_.size());
    std::vector<CostShare> shares(capacity_shares_.size() + 1);
    double inflexible_mw = 0;
    std::size_t firms = 0;  // They are numbered in the order in which they are first selected.
    auto next_firm = firm_of_flexible_.begin();
    for (std::size_t j = 0; j < offers.size(); ++j) {
        const Unit& unit = *offers[j].unit;
        if (unit.flexible) {
            const std::size_t firm = *next_firm++;
            capacity_mw[firm] += unit.capacity_mw;
            cost_per_hour[firm] += unit.capacity_mw * offers[j].cost_per_mwh;
            firms = std::max(firms, firm + 1);
        } else {
            inflexible_mw += unit.capacity_mw;
        }
        for (std::size_t n = 0; n < firms; ++n) {
            const double weight =
                (capacity_mw[n] + inflexible_mw / static_cast<double>(firms)) / offers_->capacity_mw(j + 1);
            shares[n] = {weight, weight * cost_per_hour[n] / capacity_mw[n]};
        }
        shares.back() = firms == 0 ? CostShare{1, offers[j].cost_per_mwh} : CostShare{};
        visit(j + 1, shares);
    }
}

Firms::Firms(const OfferCurve& offers, Ownership ownership) : offers_(&offers) {
    std::vector<const Unit*> flexible;
    flexible.reserve(offers.offers().size());
    double inflexible_mw = 0;
    for (const Offer& offer : offers.offers()) {
        if (offer.unit->flexible) {
            flexible.push_back(offer.unit);
        } else {
            inflexible_mw += offer.unit->capacity_mw;
        }
    }
    firm_of_flexible_ = firm_of_each(flexible, ownership);
    for (std::size_t i = 0; i < flexible.size(); ++i) {
        if (firm_of_flexible_[i] == capacity_shares_.size()) capacity_shares_.push_back(0);
        capacity_shares_[firm_of_flexible_[i]] += flexible[i]->capacity_mw;
    }
    const auto firms = static_cast<double>(capacity_shares_.size());
    for (double& share : capacity_shares_) {
        share /= offers.capacity_mw();
        hhi_ += share * (share + inflexible_mw / offers.capacity_mw() / firms);
    }
    set_mean_costs();
}

/// The sum of `for_each_selection`'s costs, in which one more unit changes only its own firm's term.
void Firms::set_mean_costs() {
    struct Selected {
        double capacity_mw = 0;
        double mean_cost = 0;
    };
    std::vector<Selected> firms;
    double cost_per_hour = 0;
    double mean_costs = 0;
    double inflexible_mw = 0;
    auto next_firm = firm_of_flexible_.begin();
    mean_cost_.reserve(offers_->offers().size() + 1);
    for (const auto& [unit, index, cost] : offers_->offers()) {
        if (unit->flexible) {
            if (*next_firm == firms.size()) firms.emplace_back();
            Selected& firm = firms[*next_firm++];
            firm.capacity_mw += unit->capacity_mw;
            const double change = (cost - firm.mean_cost) * (unit->capacity_mw / firm.capacity_mw);
            firm.mean_cost += change;
            mean_costs += change;
            cost_per_hour += unit->capacity_mw * cost;
        } else {
            inflexible_mw += unit->capacity_mw;
        }
        mean_cost_.push_back(
            firms.empty() ? cost
                          : (cost_per_hour + inflexible_mw / static_cast<double>(firms.size()) * mean_costs) /
                                offers_->capacity_mw(mean_cost_.size()));
    }
}

std::vector<std::string> Firms::names(Ownership ownership) const {
    std::map<std::string_view, std::size_t> units_named;
    for (const Offer& offer : offers_->offers()) {
        if (offer.unit->flexible && shared_firm(*offer.unit, ownership).empty())
            ++units_named[offer.unit->name];
    }
    std::vector<std::string> all;
    auto next_firm = firm_of_flexible_.begin();
    for (const Offer& offer : offers_->offers()) {
        const Unit& unit = *offer.unit;
        if (!unit.flexible || *next_firm++ < all.size()) continue;
        if (all.emplace_back(shared_firm(unit, ownership)).empty())
            all.back() = units_named[unit.name] > 1 || unit.copy > 0
                             ? fmt::format("{} #{}", unit.name, unit.copy + 1)
                             : unit.name;
    }
    return all;
}

std::vector<CostShare> Firms::cost_shares(const std::vector<double>& selection_frequency,
                                          double price_over_cost) const {
    std::vector<CostShare> mean(capacity_shares_.size() + 1);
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
