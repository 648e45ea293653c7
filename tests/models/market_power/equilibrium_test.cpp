#include <algorithm>
#include <catch2/catch.hpp>
#include <cmath>
#include <functional>
#include <numeric>

#include "models/market_power/bisection.hpp"
#include "models/market_power/histories.hpp"
#include "numerics/statistics.hpp"
#include "support/evaluate.hpp"

using namespace meritsweep;
using namespace meritsweep::test;

namespace {

/// The model's auction on drawn histories, with what the units had in each hour.
class Replay {
public:
    explicit Replay(const Oligopoly& market)
        : definition_(&model_named("market_power")),
          parameters_(definition_->spec.parameters, market.settings),
          game_(market_power::game_of({market.system, parameters_, definition_->use})),
          industry_(
              market_power::industry_of({market.system, parameters_, definition_->use}, game_.view.units)),
          histories_(game_.view.units, game_.view.hours, Random(7)),
          auction_(market_power::node_auction(game_, industry_)) {}

    const market_power::Outcome& run(std::uint64_t number) {
        histories_.draw(number);
        available_mw.clear();
        std::vector<double> now_mw(game_.view.units.size());
        for (std::size_t hour = 0; hour < game_.view.hours.size(); ++hour) {
            const auto changes = histories_.changes_in(hour);
            for (const auto& change : changes) now_mw[change.unit] = change.available_mw;
            available_mw.push_back(now_mw);
            auction_->pass(hour, changes, 0);
        }
        return auction_->outcome();
    }

    std::string owner(std::size_t firm) const {
        return firm < industry_.firms.size() ? industry_.firms[firm].name : "";
    }

    std::vector<std::vector<double>> available_mw;

private:
    const ModelDefinition* definition_;
    Parameters parameters_;
    market_power::Game game_;
    market_power::Industry industry_;
    market_power::Histories histories_;
    std::unique_ptr<market_power::Auction> auction_;
};

Approx close_to(double value) {
    return Approx(value).epsilon(1e-7).margin(1e-4);
}

void check_histories(const Oligopoly& market, std::uint64_t runs) {
    Replay replay(market);
    for (std::uint64_t run = 0; run < runs; ++run) {
        const market_power::Outcome& outcome = replay.run(run);
        std::map<std::string, double> energy_mwh;
        std::map<std::string, double> profit;
        double consumer_cost = 0;
        for (std::size_t hour = 0; hour < replay.available_mw.size(); ++hour) {
            CAPTURE(run, hour);
            const Equilibrium right(market, hour, replay.available_mw[hour]);
            REQUIRE(outcome.price[0][hour] == close_to(right.price));
            REQUIRE(outcome.lost_load_mw[hour] == close_to(right.lost_mw));
            for (const auto& [owner, mwh] : right.energy_mwh) energy_mwh[owner] += mwh;
            for (const auto& [owner, gain] : right.profit) profit[owner] += gain;
            consumer_cost += right.price * right.served_mw;
        }
        CHECK(outcome.consumer_cost == close_to(consumer_cost));
        for (std::size_t firm = 0; firm < outcome.accounts.size(); ++firm) {
            const auto [mwh, revenue, cost] = outcome.accounts[firm];
            CHECK(mwh == close_to(energy_mwh[replay.owner(firm)]));
            CHECK(revenue - cost == close_to(profit[replay.owner(firm)]));
        }
    }
}

/// Is given each combination of the units' states in an hour, with its probability.
void for_each_state(const std::vector<Unit>& units, std::size_t hour, std::vector<double>& available_mw,
                    double probability, const std::function<void(double)>& visit) {
    if (available_mw.size() == units.size()) return visit(probability);
    const Unit& unit = units[available_mw.size()];
    for (const auto& state :
         unit.is_planned_out(hour) ? std::vector<CapacityState>{{0, 1}} : unit.states_at(hour)) {
        available_mw.push_back(state.capacity_mw);
        if (state.probability > 0)
            for_each_state(units, hour, available_mw, probability * state.probability, visit);
        available_mw.pop_back();
    }
}

/// What one hour adds to each of the model's figures. A firm's have its name in front.
std::map<std::string, double> figures_of(const Oligopoly& market, std::size_t hour,
                                         const std::vector<double>& available_mw) {
    const Equilibrium cournot(market, hour, available_mw);
    const Equilibrium competition(market, hour, available_mw, true);
    const auto& load_mw = market.system.loads.front().mean_mw;
    const auto hours = static_cast<double>(load_mw.size());
    std::map<std::string, double> figures{{"market_mean_price", cournot.price / hours},
                                          {"market_competitive_price", competition.price / hours},
                                          {"market_lole_h", cournot.lost_mw > 0 ? 1 : 0},
                                          {"market_eens_mwh", cournot.lost_mw},
                                          {"market_consumer_cost", cournot.price * cournot.served_mw},
                                          {"market_deadweight_loss", competition.welfare - cournot.welfare},
                                          {"market_pivotal_h", 0}};
    const double supply_mw =
        std::accumulate(available_mw.begin(), available_mw.end(), renewable_mw(market.system, hour));
    for (const auto& [owner, profit] : cournot.profit) {
        figures["market_profit"] += profit;
        if (owner.empty()) continue;
        double own_mw = 0;
        for (std::size_t i = 0; i < available_mw.size(); ++i)
            own_mw += market.system.units[i].owner == owner ? available_mw[i] : 0;
        const bool is_pivotal = own_mw > 0 && supply_mw - own_mw < load_mw[hour] - 1e-9;
        if (is_pivotal) figures["market_pivotal_h"] = 1;
        figures[owner + " pivotal_h"] = is_pivotal ? 1 : 0;
        if (std::ranges::min(load_mw) > 0)
            figures[owner + " rsi"] = (supply_mw - own_mw) / load_mw[hour] / hours;
        figures[owner + " profit"] = profit;
        figures[owner + " energy_mwh"] = cournot.energy_mwh.at(owner);
    }
    return figures;
}

double reported(const Result& result, const std::string& name) {
    const Texts words = split(name, ' ');
    return words.size() == 1 ? headline(result, name).value_or(std::nan(""))
                             : number(result, "market_firms", words[1], {{"firm", words[0]}});
}

/// The least that it costs a firm to make this much.
double cost_of_making(double mw, const std::string& firm, const Oligopoly& market, const Equilibrium& state,
                      const std::vector<double>& available_mw) {
    double cost = 0;
    std::vector<std::pair<double, double>> steps;
    for (std::size_t i = 0; i < available_mw.size(); ++i) {
        if (market.system.units[i].owner != firm) continue;
        mw -= state.must_run_mw[i];
        steps.emplace_back(state.cost_per_mwh[i], available_mw[i] - state.must_run_mw[i]);
    }
    std::ranges::sort(steps);
    for (const auto& [per_mwh, free_mw] : steps) {
        cost += per_mwh * std::clamp(mw, 0.0, free_mw);
        mw -= free_mw;
    }
    return cost;
}

}  // namespace

TEST_CASE("each hour of each drawn history has the price, outputs and profits of plain bisection") {
    const std::uint64_t seed = GENERATE(range(0, 600));
    CAPTURE(seed);
    check_histories(Oligopoly(seed), 4);
}

TEST_CASE("a long history of many units keeps its running sums") {
    const std::uint64_t seed = GENERATE(range(0, 12));
    CAPTURE(seed);
    Oligopoly market(seed);
    Random random(seed);
    std::vector<double> gas;
    std::vector<double> load_mw;
    for (int hour = 0; hour < 200; ++hour) {
        gas.push_back(hour % 24 == 0 ? random.uniform(2, 8) : gas.back());
        load_mw.push_back(1300 + 1200 * std::sin(hour / 3.8) + random.uniform(0, 200));
    }
    System& system = market.system;
    system = {.loads = {{.timeline = {.hours = load_mw.size()}, .mean_mw = load_mw}},
              .backstop = {300},
              .fuels = {{"gas", shared_series(gas)}}};
    for (std::size_t row = 0; row < 30; ++row) {
        system.units.push_back({.name = "U" + std::to_string(row),
                                .row = row,
                                .capacity_mw = random.uniform(10, 200),
                                .cost_per_mwh = 10 * static_cast<double>(random.index(6)),
                                .outage_rate = 0.15,
                                .mttr_h = 10,
                                .owner = Texts{"A", "B", "C", "D", "E", ""}[row % 6],
                                .must_run_mw = row % 7 == 0 ? 8.0 : 0});
        if (row % 4 > 0) continue;
        system.units.back().fuel = "gas";
        system.units.back().heat_rate = random.uniform(6, 12);
        system.units.back().fuel_price = system.fuels[0].price;
    }
    if (seed % 3 == 0)
        system.units.push_back(
            {.name = "Slack", .row = 30, .capacity_mw = 1e9, .cost_per_mwh = 90.5, .outage_rate = 0.3});
    market.demand_slope = seed % 2 == 0 ? -3 : -40;
    market.forward_mw = {{"A", 0}, {"B", 250}, {"C", 0}, {"D", 0}, {"E", 0}};
    market.settings = {{"ownership", "owner"},
                       {"demand_slope", market.demand_slope},
                       {"forward_share", market.forward_share},
                       {"forward_mw.B", 250.0}};
    if (market.reference_price) market.settings.push_back({"reference_price", *market.reference_price});
    check_histories(market, 2);
}

TEST_CASE("simulated figures are those of enumerating the outages, and their standard errors are honest") {
    RunningMoments scores;
    for (std::uint64_t seed = 0; seed < 60; ++seed) {
        Oligopoly market(seed);
        std::map<std::string, double> right;
        std::map<std::string, double>
            spread;  // The sum of the hours' standard deviations bounds that of a run.
        for (std::size_t hour = 0; hour < market.system.timeline().hours; ++hour) {
            std::map<std::string, std::pair<double, double>> moments;
            std::vector<double> available_mw;
            for_each_state(market.system.units, hour, available_mw, 1, [&](double probability) {
                for (const auto& [name, value] : figures_of(market, hour, available_mw)) {
                    moments[name].first += probability * value;
                    moments[name].second += probability * value * value;
                }
            });
            for (const auto& [name, sums] : moments) {
                right[name] += sums.first;
                spread[name] += std::sqrt(std::max(sums.second - sums.first * sums.first, 0.0));
            }
        }
        constexpr double samples = 4000;
        market.settings.insert(market.settings.end(),
                               {{"samples", samples}, {"seed", static_cast<double>(seed)}});
        const Result result = BoundModel("market_power", market.system)(market.settings, {"market_firms"});
        for (const auto& [name, value] : right) {
            CAPTURE(seed, name);
            CHECK(reported(result, name) ==
                  Approx(value).epsilon(1e-7).margin(1e-4 + 4.5 * spread[name] / std::sqrt(samples)));
            if (const double error = name.ends_with("rsi") ? 0 : reported(result, name + "_se"); error > 1e-4)
                scores.add((reported(result, name) - value) / error);
        }
    }
    REQUIRE(scores.count > 400);
    CHECK(std::abs(scores.mean) < 0.2);
    CHECK(std::sqrt(scores.variance()) == Approx(1).margin(0.2));
}

TEST_CASE("under derated, the figures are those of the expected capacities") {
    const std::uint64_t seed = GENERATE(range(0, 200));
    Oligopoly market(seed);
    std::map<std::string, double> right;
    for (std::size_t hour = 0; hour < market.system.timeline().hours; ++hour) {
        std::vector<double> available_mw;
        for (const Unit& unit : market.system.units)
            available_mw.push_back(
                unit.is_planned_out(hour) ? 0 : unit.share_at(hour) * unit.expected_capacity_mw());
        for (const auto& [name, value] : figures_of(market, hour, available_mw)) right[name] += value;
    }
    market.settings.push_back({"method", "derated"});
    const Result result = BoundModel("market_power", market.system)(market.settings, {"market_firms"});
    for (const auto& [name, value] : right) {
        CAPTURE(seed, name);
        CHECK(reported(result, name) == close_to(value));
    }
}

TEST_CASE("below the cap, no firm gains by changing its output") {
    int tried = 0;
    for (std::uint64_t seed = 0; seed < 1500; ++seed) {
        Oligopoly market(seed);
        const std::size_t hour = seed % market.system.timeline().hours;
        market.settings.push_back({"hours", std::to_string(hour + 1) + "-" + std::to_string(hour + 1)});
        Replay replay(market);
        const market_power::Outcome& outcome = replay.run(0);
        const std::vector<double>& available_mw = replay.available_mw[0];
        const Equilibrium state(market, hour, available_mw);
        const double price = outcome.price[0][0];
        if (state.is_surplus || price == market.system.backstop.price) continue;
        for (std::size_t firm = 0; firm < outcome.accounts.size(); ++firm) {
            const std::string owner = replay.owner(firm);
            if (!market.forward_mw.contains(owner)) continue;
            const double output_mw = outcome.accounts[firm].energy_mwh;
            // What is sold forward earns the same whatever the firm now does.
            const double sold_mw =
                market.forward_share * output_mw + (1 - market.forward_share) * market.forward_mw.at(owner);
            const auto gain_at = [&](double mw) {
                return (price + (mw - output_mw) / market.demand_slope) * (mw - sold_mw) -
                       cost_of_making(mw, owner, market, state, available_mw);
            };
            double least_mw = 0;
            double most_mw = 0;
            for (std::size_t i = 0; i < available_mw.size(); ++i) {
                least_mw += market.system.units[i].owner == owner ? state.must_run_mw[i] : 0;
                most_mw += market.system.units[i].owner == owner ? available_mw[i] : 0;
            }
            double best = gain_at(std::clamp(output_mw * 1.001, least_mw, most_mw));
            best = std::max(best, gain_at(std::clamp(output_mw * 0.999, least_mw, most_mw)));
            for (int step = 0; step <= 100; ++step)
                best = std::max(best, gain_at(std::lerp(least_mw, most_mw, step / 100.0)));
            CAPTURE(seed, owner);
            CHECK(best <= gain_at(output_mw) + 1e-6);
            ++tried;
        }
    }
    CHECK(tried > 500);
}
