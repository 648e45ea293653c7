#include "models/market_power/bisection.hpp"

#include <algorithm>
#include <numeric>
#include <set>

#include "numerics/random.hpp"
#include "support/enumeration.hpp"

namespace meritsweep::test {
namespace {

double sum_of(const std::vector<double>& values) {
    return std::accumulate(values.begin(), values.end(), 0.0);
}

/// Shares `lacking_mw` among what the `chosen` units have left, and gives what is lacking then.
template <class Test>
double fill(double lacking_mw, const std::vector<double>& available_mw, std::vector<double>& output_mw,
            const Test& is_chosen) {
    double room_mw = 0;
    for (std::size_t i = 0; i < output_mw.size(); ++i)
        room_mw += is_chosen(i) ? available_mw[i] - output_mw[i] : 0;
    const double share = room_mw > 0 ? std::clamp(lacking_mw / room_mw, 0.0, 1.0) : 0;
    for (std::size_t i = 0; i < output_mw.size(); ++i)
        output_mw[i] += is_chosen(i) ? share * (available_mw[i] - output_mw[i]) : 0;
    return lacking_mw - share * room_mw;
}

}  // namespace

Oligopoly::Oligopoly(std::uint64_t seed) : system(random_system(seed, false, false)) {
    Random random = Random(seed).of("owners");
    const auto pick = [&](const std::vector<double>& values) { return values[random.index(values.size())]; };
    std::map<std::string, double> installed_mw;
    for (Unit& unit : system.units) {
        unit.owner = Texts{"A", "B", "C", ""}[unit.row == 0 ? 0 : random.index(4)];
        unit.mttr_h = pick({0, 3});
        if (!unit.owner.empty()) installed_mw[unit.owner] += unit.capacity_mw;
    }
    const double fleet_mw = total_capacity_mw(system.units) + 1;
    demand_slope = -fleet_mw / pick({3, 40, 400, 20000});
    forward_share = pick({0, 0, 0.4, 0.95});
    const double capacity_share = pick({0, 0, 0.3, 1});
    const auto strategic = static_cast<std::size_t>(pick({1, 2, 3, 3}));
    settings = {{"ownership", "owner"},
                {"demand_slope", demand_slope},
                {"forward_share", forward_share},
                {"forward_capacity_share", capacity_share},
                {"strategic_firms", static_cast<double>(strategic)}};
    std::set<std::pair<double, std::string>> by_size;
    for (const auto& [owner, mw] : installed_mw) by_size.emplace(-std::round(mw * 1e6), owner);
    for (const auto& entry : by_size) {
        if (forward_mw.size() < strategic)
            forward_mw[entry.second] = capacity_share * installed_mw[entry.second];
    }
    if (random.index(4) == 0) {
        const double mw = random.uniform(0, fleet_mw);
        settings.push_back({"forward_mw.a", mw});
        if (forward_mw.contains("A")) forward_mw["A"] = mw;
    }
    if (random.index(3) == 0) {
        reference_price = pick({0, 35, 80});
        settings.push_back({"reference_price", *reference_price});
    }
}

double renewable_mw(const System& system, std::size_t hour) {
    double mw = 0;
    for (const Plant& plant : system.plants) mw += plant.forecast_mw[hour];
    return mw;
}

Equilibrium::Equilibrium(const Oligopoly& market, std::size_t hour, const std::vector<double>& available_mw,
                         bool is_competitive) {
    const auto& units = market.system.units;
    const double cap = market.system.backstop.price;
    for (std::size_t i = 0; i < units.size(); ++i) {
        must_run_mw.push_back(std::min(available_mw[i], units[i].must_run_at(hour)));
        cost_per_mwh.push_back(units[i].cost_at(hour));
    }
    const auto is_strategic = [&](std::size_t i) {
        return !is_competitive && market.forward_mw.contains(units[i].owner);
    };
    const auto offers = [&](double at) {
        std::vector<double> mw = must_run_mw;
        for (std::size_t i = 0; i < units.size(); ++i) {
            const double free_mw = available_mw[i] - must_run_mw[i];
            if (!is_strategic(i)) {
                mw[i] += at >= cost_per_mwh[i] ? free_mw : 0;
                continue;
            }
            double before_mw = -market.forward_mw.at(units[i].owner);
            for (std::size_t j = 0; j < units.size(); ++j) {
                if (units[j].owner == units[i].owner)
                    before_mw += std::pair(cost_per_mwh[j], j) < std::pair(cost_per_mwh[i], i)
                                     ? available_mw[j]
                                     : must_run_mw[j];
            }
            mw[i] += std::clamp(
                -market.demand_slope / (1 - market.forward_share) * (at - cost_per_mwh[i]) - before_mw, 0.0,
                free_mw);
        }
        return mw;
    };
    const double load_mw = market.system.loads.front().mean_mw[hour];
    const double free_mw = renewable_mw(market.system, hour);
    const auto demand_mw = [&](double at) {
        return load_mw + (market.reference_price ? market.demand_slope * (at - *market.reference_price) : 0);
    };
    constexpr double rounding_mw = 1e-10;

    output_mw = must_run_mw;
    double taken_share = 1;
    is_surplus = free_mw + sum_of(must_run_mw) >= demand_mw(0) - rounding_mw;
    if (is_surplus) {
        taken_share = sum_of(must_run_mw) > 0 ? std::clamp(demand_mw(0) / sum_of(must_run_mw), 0.0, 1.0) : 0;
    } else {
        double low = -1e6;
        price = cap;
        for (int step = 0; step < 80; ++step) {
            const double middle = (low + price) / 2;
            (free_mw + sum_of(offers(middle)) >= demand_mw(middle) - rounding_mw ? price : low) = middle;
        }
        output_mw = offers(price);
        for (std::size_t i = 0; i < units.size(); ++i) {
            if (!is_strategic(i) && cost_per_mwh[i] > price - 1e-9) output_mw[i] = must_run_mw[i];
        }
        lost_mw = demand_mw(price) - free_mw - sum_of(output_mw);
        if (price < cap)
            fill(lost_mw, available_mw, output_mw,
                 [&](std::size_t i) { return !is_strategic(i) && std::abs(cost_per_mwh[i] - price) < 1e-9; });
        for (const double cost :
             price < cap ? std::set<double>() : std::set(cost_per_mwh.begin(), cost_per_mwh.end()))
            lost_mw = fill(lost_mw, available_mw, output_mw,
                           [&](std::size_t i) { return cost_per_mwh[i] == cost; });
        if (price < cap || lost_mw < 1e-6) lost_mw = 0;
    }
    served_mw = demand_mw(price) - lost_mw;
    // The area under the inverse demand curve from the load to the demand, by its mean height.
    if (market.reference_price)
        welfare = (demand_mw(price) - load_mw) * (price + *market.reference_price) / 2;
    welfare -= cap * lost_mw;
    for (std::size_t i = 0; i < units.size(); ++i) {
        energy_mwh[units[i].owner] += taken_share * output_mw[i];
        profit[units[i].owner] += (price - cost_per_mwh[i]) * output_mw[i];
        welfare -= cost_per_mwh[i] * output_mw[i];
    }
}

}  // namespace meritsweep::test
