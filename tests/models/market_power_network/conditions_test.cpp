#include <algorithm>
#include <catch2/catch.hpp>
#include <cmath>

#include "clearing/clearing.hpp"
#include "models/market_power_network/grid_program.hpp"
#include "models/market_power_network/trials.hpp"

namespace meritsweep::market_power::trials {
namespace {

bool reaches_cap(const Trial& trial, const Outcome& outcome) {
    return std::ranges::any_of(outcome.price, [&](const Hourly& price) {
        return std::ranges::max(price) > 0.9 * trial.game.price_cap;
    });
}

double demand_mw(const Game& game, std::size_t place, std::size_t t, double price) {
    const double load_mw = game.view.zones[place].load_mw[t];
    if (!game.reference_price) return load_mw;
    return std::max(0.0, load_mw + game.demand_slopes[place] * (price - *game.reference_price));
}

/// What a firm can earn in one hour at given prices, for each total output.
class Earnings {
public:
    Earnings(const Trial& trial, const Outcome& outcome, std::size_t firm, std::size_t t) {
        for (const Holding& holding : trial.industry.holdings) {
            if (holding.firm != firm) continue;
            const Unit& unit = trial.game.view.units[holding.unit];
            const UnitState& state = trial.states[t][holding.unit];
            const double margin = outcome.price[unit.zone][t] - unit.cost_at(t);
            least_mw += holding.share * state.must_run_mw;
            most_mw += holding.share * state.available_mw;
            at_least_ += holding.share * state.must_run_mw * margin;
            steps_.emplace_back(margin, holding.share * (state.available_mw - state.must_run_mw));
        }
        std::ranges::sort(steps_, std::greater());
    }

    double at(double output_mw) const {
        double sum = at_least_;
        double left_mw = output_mw - least_mw;
        for (const auto& [margin, mw] : steps_) {
            sum += margin * std::min(left_mw, mw);
            left_mw -= std::min(left_mw, mw);
        }
        return sum;
    }

    /// Where the margin of the next MW no longer covers the markup.
    double offered_mw(double markup_per_mw, double forward_mw) const {
        double output_mw = least_mw;
        for (const auto& [margin, mw] : steps_) {
            const double wanted_mw = markup_per_mw > 0 ? margin / markup_per_mw + forward_mw - output_mw
                                     : margin > 0      ? mw
                                                       : 0;
            output_mw += std::clamp(wanted_mw, 0.0, mw);
        }
        return output_mw;
    }

    double least_mw = 0;
    double most_mw = 0;

private:
    double at_least_ = 0;
    std::vector<std::pair<double, double>> steps_;
};

/// Each firm as one for each place, with forward sales by its capacity there. `place_of` gives their places.
Trial split_by_place(Trial trial, std::vector<std::size_t>& place_of) {
    const std::size_t places = trial.game.view.zones.size();
    const std::vector<Firm> whole = std::exchange(trial.industry.firms, {});
    for (const Firm& firm : whole) {
        for (std::size_t place = 0; place < places; ++place) {
            trial.industry.firms.push_back({.copies = firm.copies, .is_strategic = firm.is_strategic});
            place_of.push_back(place);
        }
    }
    for (Holding& holding : trial.industry.holdings) {
        const Unit& unit = trial.game.view.units[holding.unit];
        const std::size_t owner = std::exchange(holding.firm, holding.firm * places);
        if (owner == whole.size()) continue;
        holding.firm += unit.zone;
        Firm& part = trial.industry.firms[holding.firm];
        part.installed_mw += holding.share * unit.capacity_mw;
        if (part.installed_mw > 0)
            part.forward_mw = whole[owner].forward_mw * part.installed_mw / whole[owner].installed_mw;
    }
    return trial;
}

/// In a game of one hour. The firm expects each MW more to lower its prices by 1 / |slope|, which costs it
/// nothing on what it has sold forward. One of several copies moves alone.
void check_no_gain(const Trial& trial, const Outcome& outcome, std::size_t number, double slope) {
    const Firm& firm = trial.industry.firms[number];
    const Account& account = outcome.accounts[number];
    const Earnings earnings(trial, outcome, number, 0);
    const auto copies = static_cast<double>(firm.copies);
    const double sold_mw =
        firm.forward_mw + trial.industry.forward_share * (account.energy_mwh - firm.forward_mw);
    const auto gain_at = [&](double mw) {
        const double fall = (mw - account.energy_mwh) / copies / -slope;
        return (earnings.at(mw) - fall * (mw - sold_mw) - (account.revenue - account.cost)) / copies;
    };
    double best = 0;
    for (const double share : {-1.0, -0.3, -0.1, -0.01, -0.001, 0.0, 0.001, 0.01, 0.1, 0.3, 1.0}) {
        const double mw = account.energy_mwh + share * (earnings.most_mw - earnings.least_mw);
        best = std::max(best, gain_at(std::clamp(mw, earnings.least_mw, earnings.most_mw)));
    }
    CHECK(best < 1e-5);
}

}  // namespace

TEST_CASE("No firm gains by changing its output, below the cap") {
    const Grid grid = GENERATE(Grid::links, Grid::lossy_links, Grid::lines);
    int checked = 0;
    for (std::uint64_t seed = 0; seed < 150; ++seed) {
        CAPTURE(grid, seed);
        Trial trial = random_trial(seed, {.grid = grid, .hours = 1, .is_below_zero = seed % 2 == 0});
        const auto& firms = trial.industry.firms;
        if (const Outcome whole = network_outcome(trial); !reaches_cap(trial, whole)) {
            for (std::size_t firm = 0; firm < firms.size(); ++firm) {
                if (firms[firm].is_strategic) check_no_gain(trial, whole, firm, trial.game.demand_slope);
            }
            ++checked;
        }

        // A firm that takes the flows as given plays in each zone as a firm of its own would.
        trial.game.perceived = PerceivedMarket::zone;
        std::vector<std::size_t> place_of;
        const Trial split = split_by_place(trial, place_of);
        const Outcome by_zone = network_outcome(split);
        const Outcome together = network_outcome(trial);
        for (std::size_t place = 0; place < by_zone.price.size(); ++place)
            CHECK(together.price[place][0] == Approx(by_zone.price[place][0]).epsilon(1e-6).margin(1e-6));
        if (reaches_cap(split, by_zone)) continue;
        for (std::size_t part = 0; part < place_of.size(); ++part) {
            if (split.industry.firms[part].is_strategic && split.industry.firms[part].installed_mw > 0)
                check_no_gain(split, by_zone, part, trial.game.demand_slopes[place_of[part]]);
        }
        ++checked;
    }
    CHECK(checked > 100);
}

TEST_CASE(
    "At the prices, firms and consumers choose what they get, and the grid and stores earn all they can") {
    const Grid grid = GENERATE(Grid::links, Grid::lossy_links, Grid::lines);
    const bool has_stores = GENERATE(false, true);
    int checked = 0;
    int congested = 0;
    for (std::uint64_t seed = 0; seed < 150; ++seed) {
        CAPTURE(grid, has_stores, seed);
        const Trial trial = random_trial(seed, {.grid = grid, .has_stores = has_stores});
        const Game& game = trial.game;
        const Outcome outcome = network_outcome(trial);
        if (reaches_cap(trial, outcome)) continue;
        ++checked;
        congested += std::abs(outcome.price[0][0] - outcome.price[1][0]) > 5 ? 1 : 0;

        double revenue = 0;
        double made_mwh = 0;
        for (std::size_t number = 0; number < outcome.accounts.size(); ++number) {
            const Firm firm = number < trial.industry.firms.size() ? trial.industry.firms[number] : Firm{};
            const double markup =
                firm.is_strategic ? trial.industry.markup_per_mw(firm, game.demand_slope) : 0;
            double energy_mwh = 0;
            double profit = 0;
            for (std::size_t t = 0; t < trial.states.size(); ++t) {
                const Earnings earnings(trial, outcome, number, t);
                const double mw = earnings.offered_mw(markup, firm.forward_mw);
                energy_mwh += mw;
                profit += earnings.at(mw);
            }
            const Account& account = outcome.accounts[number];
            if (firm.is_strategic) CHECK(account.energy_mwh == Approx(energy_mwh).epsilon(1e-6).margin(1e-4));
            CHECK(account.revenue - account.cost == Approx(profit).epsilon(1e-6).margin(1e-2));
            revenue += account.revenue;
            made_mwh += account.energy_mwh;
        }

        GridProgram trader(game.view);
        double bought_mwh = 0;
        double paid = 0;
        for (std::size_t place = 0; place < outcome.price.size(); ++place) {
            for (std::size_t t = 0; t < trial.states.size(); ++t) {
                const double price = outcome.price[place][t];
                trader.add_supply(place, t, -GridProgram::unbounded, GridProgram::unbounded, price);
                bought_mwh += demand_mw(game, place, t, price);
                paid += price * demand_mw(game, place, t, price);
            }
        }
        CHECK(outcome.consumer_cost == Approx(paid).epsilon(1e-6).margin(1e-2));
        CHECK(outcome.consumer_cost - revenue == Approx(-trader.least_cost()).epsilon(1e-6).margin(1e-2));
        if (grid != Grid::lossy_links && !has_stores)
            CHECK(made_mwh == Approx(bought_mwh).epsilon(1e-6).margin(1e-4));
        CHECK(std::ranges::max(outcome.lost_load_mw) == 0);
    }
    CHECK(checked > 25);
    CHECK(congested > 10);
}

TEST_CASE("Without strategic firms or costs below 0, the prices are those of the clearing") {
    const Grid grid = GENERATE(Grid::links, Grid::lossy_links, Grid::lines);
    for (std::uint64_t seed = 0; seed < 100; ++seed) {
        CAPTURE(grid, seed);
        Trial trial = random_trial(seed, {.grid = grid,
                                          .has_stores = seed % 2 == 0,
                                          .has_surplus = true,
                                          .is_below_zero = true,
                                          .responds = false});
        auto& units = trial.game.view.units;
        trial.industry = competitive_industry(units.size());
        for (std::uint32_t i = 0; i < units.size(); ++i) {
            units[i].cost_per_mwh = std::max(units[i].cost_per_mwh, 0.0);
            for (auto& states : trial.states) states[i] = {units[i].capacity_mw, units[i].must_run_mw, i};
        }
        const Outcome outcome = network_outcome(trial);
        const auto cleared =
            clearing::clear_market(clearing::market_of(trial.game.view, trial.game.price_cap), 300);
        for (std::size_t place = 0; place < outcome.price.size(); ++place) {
            for (std::size_t t = 0; t < trial.states.size(); ++t)
                CHECK(outcome.price[place][t] == Approx(cleared.price[place][t]).epsilon(1e-6).margin(1e-5));
        }
    }
}

TEST_CASE("With offers below 0 and a surplus, the lines still earn all they can at the prices") {
    int checked = 0;
    for (std::uint64_t seed = 0; seed < 400; ++seed) {
        CAPTURE(seed);
        const Trial trial =
            random_trial(seed, {.grid = Grid::lines, .hours = 1, .has_surplus = true, .is_below_zero = true});
        const Outcome outcome = network_outcome(trial);
        if (reaches_cap(trial, outcome)) continue;
        // Renewables are curtailed in full below 0, unless a unit's offer is what took the price there.
        double least_rent = outcome.consumer_cost;
        double doubt = 0;
        for (const Account& account : outcome.accounts) least_rent -= account.revenue;
        GridProgram trader(trial.game.view);
        for (std::size_t place = 0; place < outcome.price.size(); ++place) {
            const double price = outcome.price[place][0];
            const double renewable_mw = trial.game.view.zones[place].renewables[0].mw[0];
            trader.add_supply(place, 0, -GridProgram::unbounded, GridProgram::unbounded, price);
            least_rent -= std::max(price, 0.0) * renewable_mw;
            doubt -= std::min(price, 0.0) * renewable_mw;
        }
        const double most_rent = -trader.least_cost();
        CHECK(most_rent > least_rent - 1e-2);
        CHECK(most_rent < least_rent + doubt + 1e-2);
        checked += std::ranges::min(outcome.price)[0] < 1e-6 ? 1 : 0;
    }
    CHECK(checked > 100);
}

}  // namespace meritsweep::market_power::trials
