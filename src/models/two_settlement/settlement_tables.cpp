#include <algorithm>
#include <cmath>
#include <functional>
#include <map>
#include <numeric>

#include "models/two_settlement/settlement.hpp"
#include "models/two_settlement/tables.hpp"

namespace meritsweep::two_settlement {
namespace {

/// One figure in each of the equally likely scenarios.
struct Spread {
    std::vector<double> values;

    template <class Item, class Figure>
    Spread(const std::vector<Item>& items, Figure figure) {
        for (const auto& item : items) values.push_back(std::invoke(figure, item));
    }

    double mean() const {
        return std::accumulate(values.begin(), values.end(), 0.0) / static_cast<double>(values.size());
    }

    std::optional<double> sd() const {
        if (values.size() < 2) return std::nullopt;
        const double centre = mean();
        double squares = 0;
        for (const double value : values) squares += (value - centre) * (value - centre);
        return std::sqrt(squares / static_cast<double>(values.size() - 1));
    }
};

/// A group of generators, by scenario.
using Accounts = std::vector<Account>;

void write_day_ahead(const Setup& setup, const Simulation& simulation, Result& result) {
    const auto settle_alone = [&](HourRange hours) {
        return settle(setup.grid, simulation.day_ahead, simulation.day_ahead, hours);
    };
    const Settlement whole = settle_alone({0, setup.period.settled_hours()});
    result.set_headline("day_ahead_cost", whole.cost);
    const double served_mwh = whole.generators().day_ahead_mwh;
    if (served_mwh > 0) result.set_headline("day_ahead_mean_price", whole.load_payment / served_mwh);

    Table* table = result.table("day_ahead");
    for (std::size_t day = 0; table != nullptr && day < simulation.days.size(); ++day) {
        const Settlement settled = settle_alone(setup.period.days[day]);
        const DayAheadSolve& solve = simulation.days[day];
        table->add({day + 1, settled.cost, solve.gap, setup.period.date(setup.period.days[day].begin),
                    solve.objective, solve.bound, settled.shed_mwh, settled.load_payment,
                    settled.generators().payment, settled.congestion_rent});
    }
}

void write_real_time(const Setup& setup, const Simulation& simulation, Table& table) {
    for (std::size_t scenario = 0; scenario < simulation.real_time.size(); ++scenario) {
        const RealTimeRun& run = simulation.real_time[scenario];
        for (std::size_t day = 0; day < setup.period.days.size(); ++day) {
            const HourRange hours = setup.period.days[day];
            const Settlement settled = settle(setup.grid, simulation.day_ahead, run.hours, hours);
            table.add({scenario + 1, day + 1, settled.cost,
                       std::ranges::max(std::span(run.gaps).subspan(hours.begin, hours.size())),
                       setup.period.date(hours.begin), settled.shed_mwh, settled.load_payment,
                       settled.generators().payment, settled.congestion_rent});
        }
    }
}

void write_technologies(const Network& network, const std::vector<Settlement>& scenarios,
                        const std::string& offers, Result& result) {
    std::map<std::string, Accounts> by_technology;
    Accounts total;
    for (std::size_t s = 0; s < scenarios.size(); ++s) {
        const auto book = [&](const std::string& technology, const Account& account) {
            by_technology.try_emplace(technology, scenarios.size()).first->second[s] += account;
        };
        for (std::size_t i = 0; i < network.units.size(); ++i)
            book(network.units[i].technology, scenarios[s].units[i]);
        for (std::size_t i = 0; i < network.plants.size(); ++i) {
            book(network.plants[i].technology, scenarios[s].plants[i]);
        }
        total.push_back(scenarios[s].generators());
    }
    result.set_headline("settlement_payments", Spread(total, &Account::payment).mean());
    result.set_headline("settlement_payments_sd", Spread(total, &Account::payment).sd());

    Table* table = result.table("settlement");
    if (table == nullptr) return;
    const auto write = [&](std::string_view technology, const Accounts& accounts) {
        const Spread payments(accounts, &Account::payment);
        table->add({offers, technology, accounts.front().day_ahead_mwh,
                    Spread(accounts, &Account::redispatch_mwh).mean(), payments.mean(), payments.sd(),
                    Spread(accounts, &Account::profit).mean()});
    };
    for (const auto& [technology, accounts] : by_technology) {
        write(technology.empty() ? "unspecified" : technology, accounts);
    }
    write("total", total);
}

void write_wind_profits(const Setup& setup, const std::vector<Settlement>& scenarios,
                        const std::string& offers, double beta, Result& result) {
    Table* table = result.table("wind_profit");
    const auto write = [&](std::string_view farm, const Spread& profits) {
        if (table == nullptr) return;
        table->add({offers, farm, profits.mean(), profits.sd(), profit_cvar(profits.values, beta),
                    std::ranges::min(profits.values), std::ranges::max(profits.values)});
    };
    Accounts total(scenarios.size());
    for (const std::size_t plant : setup.farms) {
        write(setup.network->plants[plant].name,
              Spread(scenarios, [&](const Settlement& settled) { return settled.plants[plant].profit(); }));
        for (std::size_t s = 0; s < scenarios.size(); ++s) total[s] += scenarios[s].plants[plant];
    }
    const Spread profits(total, &Account::profit);
    write("total", profits);
    result.set_headline("wind_redispatch_mwh", Spread(total, &Account::redispatch_mwh).mean());
    result.set_headline("wind_profit_mean", profits.mean());
    result.set_headline("wind_profit_sd", profits.sd());
    result.set_headline("wind_profit_cvar", profit_cvar(profits.values, beta));
}

}  // namespace

void write_settlement(const Setup& setup, const Simulation& simulation, const std::string& offers,
                      double beta, Result& result) {
    write_day_ahead(setup, simulation, result);
    if (simulation.real_time.empty()) return;
    if (Table* table = result.table("real_time")) write_real_time(setup, simulation, *table);
    std::vector<Settlement> scenarios(simulation.real_time.size());
    std::ranges::transform(simulation.real_time, scenarios.begin(), [&](const RealTimeRun& run) {
        return settle(setup.grid, simulation.day_ahead, run.hours, {0, run.hours.size()});
    });
    result.set_headline("real_time_cost", Spread(scenarios, &Settlement::cost).mean());
    result.set_headline("real_time_shed_mwh", Spread(scenarios, &Settlement::shed_mwh).mean());
    write_technologies(*setup.network, scenarios, offers, result);
    if (!setup.farms.empty()) write_wind_profits(setup, scenarios, offers, beta, result);
}

}  // namespace meritsweep::two_settlement
