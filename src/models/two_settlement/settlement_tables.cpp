#include <algorithm>
#include <functional>
#include <map>

#include "models/two_settlement/settlement.hpp"
#include "models/two_settlement/tables.hpp"
#include "numerics/statistics.hpp"

namespace meritsweep::two_settlement {
namespace {

/// One figure in each of the equally likely scenarios.
template <class Item, class Figure>
RunningMoments spread_of(const std::vector<Item>& items, Figure figure) {
    RunningMoments moments;
    for (const auto& item : items) moments.add(std::invoke(figure, item));
    return moments;
}

Money money_of(const Settlement& settled) {
    return {.shed_mwh = settled.shed_mwh,
            .load_payment = settled.load_payment,
            .generator_payment = settled.generators().payment,
            .congestion_rent = settled.congestion_rent,
            .surplus_mwh = settled.surplus_mwh};
}

/// A group of generators, by scenario.
using Accounts = std::vector<Account>;

/// Shed load counts, or the dearest hours would weigh least. A load below 0 does not.
std::optional<double> mean_day_ahead_price(const Setup& setup, const Simulation& simulation) {
    Average price;
    for (std::size_t t = 0; t < setup.period.settled_hours(); ++t) {
        for (std::size_t bus = 0; bus < setup.buses.size(); ++bus)
            price.add(simulation.day_ahead[t].price[bus],
                      std::max(setup.load_mw(setup.forecast, bus, t), 0.0));
    }
    return price.mean();
}

void write_day_ahead(const Setup& setup, const Simulation& simulation, Result& result) {
    const auto settle_alone = [&](HourRange hours) {
        return settle(setup.grid, simulation.day_ahead, simulation.day_ahead, hours);
    };
    const Settlement whole = settle_alone({0, setup.period.settled_hours()});
    result.set(
        Figures{.day_ahead_cost = whole.cost, .day_ahead_price = mean_day_ahead_price(setup, simulation)});
    for (std::size_t day = 0; result.wants<DayAheadRow>() && day < simulation.days.size(); ++day) {
        const Settlement settled = settle_alone(setup.period.days[day]);
        const DayAheadSolve& solve = simulation.days[day];
        result.add(DayAheadRow{.day = day + 1,
                               .cost = settled.cost,
                               .gap = solve.gap,
                               .date = setup.period.date(setup.period.days[day].begin),
                               .objective = solve.objective,
                               .lower_bound = solve.bound,
                               .money = money_of(settled)});
    }
}

void write_real_time(const Setup& setup, const Simulation& simulation, Result& result) {
    for (std::size_t scenario = 0; scenario < simulation.real_time.size(); ++scenario) {
        const RealTimeRun& run = simulation.real_time[scenario];
        for (std::size_t day = 0; day < setup.period.days.size(); ++day) {
            const HourRange hours = setup.period.days[day];
            const Settlement settled = settle(setup.grid, simulation.day_ahead, run.hours, hours);
            result.add(
                RealTimeRow{.scenario = scenario + 1,
                            .day = day + 1,
                            .cost = settled.cost,
                            .gap = std::ranges::max(std::span(run.gaps).subspan(hours.begin, hours.size())),
                            .date = setup.period.date(hours.begin),
                            .money = money_of(settled)});
        }
    }
}

void write_technologies(const Setup& setup, const std::vector<Settlement>& scenarios,
                        const std::string& offers, Result& result) {
    std::map<std::string, Accounts> by_technology;
    Accounts total;
    for (std::size_t s = 0; s < scenarios.size(); ++s) {
        const auto book = [&](const std::string& technology, const Account& account) {
            by_technology.try_emplace(technology, scenarios.size()).first->second[s] += account;
        };
        for (std::size_t i = 0; i < setup.grid.units.size(); ++i)
            book(setup.grid.units[i].technology, scenarios[s].units[i]);
        for (std::size_t i = 0; i < setup.plants.size(); ++i) {
            book(setup.plants[i].technology, scenarios[s].plants[i]);
        }
        total.push_back(scenarios[s].generators());
    }
    const RunningMoments all_payments = spread_of(total, &Account::payment);
    result.set(Figures{.payments = all_payments.mean, .payments_sd = all_payments.estimated_sd()});
    const auto write = [&](std::string_view technology, const Accounts& accounts) {
        const RunningMoments payments = spread_of(accounts, &Account::payment);
        result.add(SettlementRow{.offers = offers,
                                 .technology = technology,
                                 .day_ahead_mwh = accounts.front().day_ahead_mwh,
                                 .redispatch_mwh = spread_of(accounts, &Account::redispatch_mwh).mean,
                                 .payment_mean = payments.mean,
                                 .payment_sd = payments.estimated_sd(),
                                 .profit_mean = spread_of(accounts, &Account::profit).mean});
    };
    for (const auto& [technology, accounts] : by_technology) {
        write(technology.empty() ? "unspecified" : technology, accounts);
    }
    write("total", total);
}

void write_wind_profits(const Setup& setup, const std::vector<Settlement>& scenarios,
                        const std::string& offers, double beta, Result& result) {
    const auto write = [&](std::string_view farm, const Accounts& accounts) {
        std::vector<double> values(accounts.size());
        std::ranges::transform(accounts, values.begin(), &Account::profit);
        const RunningMoments profits = spread_of(values, std::identity());
        const ProfitRow row{.offers = offers,
                            .farm = farm,
                            .mean = profits.mean,
                            .sd = profits.estimated_sd(),
                            .cvar = profit_cvar(values, beta),
                            .lowest = profits.least,
                            .highest = profits.most};
        result.add(row);
        return row;
    };
    Accounts total(scenarios.size());
    for (const std::size_t plant : setup.farms) {
        Accounts own;
        for (std::size_t s = 0; s < scenarios.size(); ++s)
            total[s] += own.emplace_back(scenarios[s].plants[plant]);
        write(setup.plants[plant].name, own);
    }
    const ProfitRow all = write("total", total);
    result.set(Figures{.wind_redispatch_mwh = spread_of(total, &Account::redispatch_mwh).mean,
                       .wind_profit_mean = all.mean,
                       .wind_profit_sd = all.sd,
                       .wind_profit_cvar = all.cvar});
}

}  // namespace

void write_settlement(const Setup& setup, const Simulation& simulation, const std::string& offers,
                      double beta, Result& result) {
    write_day_ahead(setup, simulation, result);
    if (simulation.real_time.empty()) return;
    if (result.wants<RealTimeRow>()) write_real_time(setup, simulation, result);
    std::vector<Settlement> scenarios(simulation.real_time.size());
    std::ranges::transform(simulation.real_time, scenarios.begin(), [&](const RealTimeRun& run) {
        return settle(setup.grid, simulation.day_ahead, run.hours, {0, run.hours.size()});
    });
    result.set(Figures{.real_time_cost = spread_of(scenarios, &Settlement::cost).mean,
                       .real_time_shed_mwh = spread_of(scenarios, &Settlement::shed_mwh).mean});
    result.set(LateFigures{.real_time_surplus_mwh = spread_of(scenarios, &Settlement::surplus_mwh).mean});
    write_technologies(setup, scenarios, offers, result);
    if (!setup.farms.empty()) write_wind_profits(setup, scenarios, offers, beta, result);
}

}  // namespace meritsweep::two_settlement
