#include "models/two_settlement/settlement.hpp"

#include <fmt/format.h>

#include <cmath>

namespace meritsweep::two_settlement {
namespace {

/// Equation 8. It holds for a generator, for load, and for a line.
double payment(double day_ahead_price, double day_ahead_mw, double real_time_price, double real_time_mw) {
    return day_ahead_price * day_ahead_mw + real_time_price * (real_time_mw - day_ahead_mw);
}

}  // namespace

Account& Account::operator+=(const Account& other) {
    day_ahead_mwh += other.day_ahead_mwh;
    real_time_mwh += other.real_time_mwh;
    payment += other.payment;
    cost += other.cost;
    return *this;
}

Account Settlement::generators() const {
    Account total;
    for (const auto& account : units) total += account;
    for (const auto& account : plants) total += account;
    return total;
}

Settlement settle(const Grid& grid, const std::vector<ClearedHour>& day_ahead,
                  const std::vector<ClearedHour>& real_time, HourRange hours) {
    Settlement settled{std::vector<Account>(grid.units.size()),
                       std::vector<Account>(grid.plant_buses.size())};
    double turnover = 0;
    for (std::size_t hour = hours.begin; hour < hours.end; ++hour) {
        const ClearedHour& ahead = day_ahead[hour];
        const ClearedHour& real = real_time[hour];
        const auto paid_at = [&](std::size_t bus, double ahead_mw, double real_mw) {
            return payment(ahead.price[bus], ahead_mw, real.price[bus], real_mw);
        };
        for (std::size_t i = 0; i < grid.units.size(); ++i) {
            settled.units[i] +=
                {ahead.unit_mw[i], real.unit_mw[i],
                 paid_at(grid.units[i].bus, ahead.sold_mw(i), real.sold_mw(i)), real.unit_cost[i]};
        }
        for (std::size_t i = 0; i < grid.plant_buses.size(); ++i) {
            settled.plants[i] += {ahead.plant_mw[i], real.plant_mw[i],
                                  paid_at(grid.plant_buses[i], ahead.plant_mw[i], real.plant_mw[i])};
        }
        for (std::size_t bus = 0; bus < grid.buses; ++bus) {
            settled.load_payment += paid_at(bus, ahead.served_mw[bus], real.served_mw[bus]);
            settled.shed_mwh += real.shed_mw[bus];
            settled.surplus_mwh += real.surplus_mw[bus];
            turnover +=
                (std::abs(ahead.price[bus]) + std::abs(real.price[bus])) * std::abs(real.served_mw[bus]);
        }
        for (std::size_t line = 0; line < grid.lines.size(); ++line) {
            settled.congestion_rent += payment(ahead.line_price[line], ahead.flow_mw[line],
                                               real.line_price[line], real.flow_mw[line]);
        }
    }
    const Account generators = settled.generators();
    settled.cost = generators.cost + grid.shed_price * (settled.shed_mwh + settled.surplus_mwh);
    if (std::abs(settled.load_payment - generators.payment - settled.congestion_rent) >
        1e-6 * turnover + 0.01) {
        throw EvaluationError(
            fmt::format("the settlement does not balance: load pays {}, generators get {}, and "
                        "the congestion rent is {}",
                        settled.load_payment, generators.payment, settled.congestion_rent));
    }
    return settled;
}

}  // namespace meritsweep::two_settlement
