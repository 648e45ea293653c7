#include "models/market_power_network/trials.hpp"

#include <algorithm>
#include <cmath>

#include "numerics/random.hpp"

namespace meritsweep::market_power::trials {
namespace {

bool one_in(std::uint64_t count, Random& random) {
    return random.index(count) == 0;
}

/// Round in half of all cases, so that ties and kinks occur.
double amount(double most, Random& random) {
    return one_in(2, random) ? most / 10 * static_cast<double>(1 + random.index(10))
                             : random.uniform(0, most);
}

void add_places(const Kind& kind, Random& random, Game& game) {
    const std::size_t places = 2 + random.index(3);
    const double slope = kind.is_extreme ? -std::pow(10, random.uniform(-1, 5)) : -amount(10, random) - 0.5;
    for (std::size_t place = 0; place < places; ++place) {
        ZoneHours zone{.name = std::to_string(place), .renewables = {{"wind", {}}}, .zone = place};
        const bool is_empty = place == 2 && one_in(2, random);
        for (std::size_t t = 0; t < kind.hours; ++t) {
            zone.load_mw.push_back(is_empty ? 0 : amount(200, random));
            zone.renewables[0].mw.push_back(kind.has_surplus && !is_empty ? amount(100, random) : 0);
        }
        game.view.zones.push_back(zone);
        game.demand_slopes.push_back(is_empty ? 0 : slope * random.uniform(0.2, 0.6));
        game.demand_slope += game.demand_slopes.back();
    }
}

void add_grid(const Kind& kind, Random& random, ZoneView& view) {
    const bool is_unlimited = kind.grid == Grid::unlimited_links || kind.grid == Grid::unlimited_lines;
    for (std::size_t to = 1; to < view.zones.size(); ++to) {
        for (std::size_t from = 0; from < to; ++from) {
            if (from + 1 < to && one_in(3, random)) continue;
            const double mw = is_unlimited ? 1e9 : one_in(8, random) ? 0 : amount(80, random);
            if (kind.grid == Grid::lines || kind.grid == Grid::unlimited_lines) {
                view.lines.push_back(
                    {"line", {from, to, random.uniform(0.1, 1)}, is_unlimited ? mw : mw + 1});
                continue;
            }
            const double loss = kind.grid == Grid::lossy_links ? 0.03 : 0;
            view.links.push_back({"out", from, to, loss, Hourly(kind.hours, mw)});
            view.links.push_back({"back", to, from, loss, Hourly(kind.hours, mw)});
        }
    }
}

void add_stores(const Kind& kind, Random& random, ZoneView& view) {
    for (std::uint64_t left = 1 + random.index(2); left > 0; --left) {
        const double energy_mwh = amount(150, random);
        view.stores.push_back({.name = "store",
                               .zone = random.index(view.zones.size()),
                               .turbine_mw = amount(60, random),
                               .pump_mw = amount(60, random),
                               .energy_mwh = energy_mwh,
                               .efficiency = one_in(3, random) ? 1 : 0.8,
                               .initial_mwh = energy_mwh / 2,
                               .inflow_mwh = Hourly(kind.hours, one_in(2, random) ? 0 : 5)});
    }
}

void add_firms(const Kind& kind, Random& random, Industry& industry) {
    industry.forward_share = one_in(2, random) ? 0 : 0.4;
    for (std::uint64_t left = 2 + random.index(3); left > 0; --left) {
        industry.firms.push_back(
            {.name = "firm",
             .copies = one_in(5, random) ? 3U : 1U,
             .forward_mw = kind.is_below_zero && one_in(2, random) ? amount(400, random) : 0,
             .is_strategic = !one_in(4, random)});
    }
}

void add_units(const Kind& kind, Random& random, Trial& trial) {
    ZoneView& view = trial.game.view;
    const std::size_t count = 3 * view.zones.size();
    for (std::size_t i = 0; i < count; ++i) {
        Unit unit{.name = std::to_string(i),
                  .row = i,
                  .capacity_mw = one_in(12, random) ? 0 : amount(120, random),
                  .cost_per_mwh = amount(100, random) - (kind.is_below_zero ? 20 : 0)};
        do {
            unit.zone = random.index(view.zones.size());
        } while (trial.game.demand_slopes[unit.zone] == 0);
        if (kind.has_surplus && one_in(3, random)) unit.must_run_mw = unit.capacity_mw / 2;
        if (kind.is_extreme && one_in(15, random)) unit.capacity_mw = 1e9;
        if (one_in(4, random)) {
            Hourly fuel(kind.hours);
            for (double& price : fuel) price = amount(10, random);
            unit.heat_rate = 2;
            unit.fuel_price = shared_series(fuel);
        }
        view.units.push_back(unit);
        const std::size_t owners = trial.industry.firms.size() + 1;
        const std::size_t firm = random.index(owners);
        const bool is_shared = one_in(5, random);
        trial.industry.holdings.push_back({i, firm, is_shared ? 0.75 : 1});
        if (is_shared) trial.industry.holdings.push_back({i, (firm + 1) % owners, 0.25});
    }
    for (const Holding& holding : trial.industry.holdings) {
        if (holding.firm < trial.industry.firms.size())
            trial.industry.firms[holding.firm].installed_mw +=
                holding.share * view.units[holding.unit].capacity_mw;
    }
}

}  // namespace

Trial random_trial(std::uint64_t seed, const Kind& kind) {
    Random random(seed);
    Trial trial;
    Game& game = trial.game;
    game.view.hours = {0, kind.hours};
    game.price_cap = kind.is_extreme ? 1e4 : one_in(2, random) ? 90 : 500;
    if (kind.responds && one_in(2, random)) game.reference_price = amount(80, random);
    add_places(kind, random, game);
    add_grid(kind, random, game.view);
    if (kind.has_stores) add_stores(kind, random, game.view);
    add_firms(kind, random, trial.industry);
    add_units(kind, random, trial);
    for (std::size_t t = 0; t < kind.hours; ++t) {
        auto& states = trial.states.emplace_back();
        for (const Unit& unit : game.view.units) {
            const double mw = one_in(6, random) ? 0 : unit.capacity_mw;
            states.push_back({mw, std::min(mw, unit.must_run_mw), static_cast<std::uint32_t>(states.size())});
        }
    }
    return trial;
}

Trial on_one_node(Trial trial) {
    ZoneView& view = trial.game.view;
    ZoneHours all{.name = "all", .load_mw = Hourly(view.hours.size())};
    for (const ZoneHours& zone : view.zones) {
        for (std::size_t t = 0; t < all.load_mw.size(); ++t) all.load_mw[t] += zone.load_mw[t];
        all.renewables.insert(all.renewables.end(), zone.renewables.begin(), zone.renewables.end());
    }
    view = {.hours = view.hours, .zones = {all}, .units = view.units, .stores = view.stores};
    for (Unit& unit : view.units) unit.zone = 0;
    for (Storage& store : view.stores) store.zone = 0;
    trial.game.demand_slopes = {trial.game.demand_slope};
    return trial;
}

Outcome outcome_of(Auction& auction, const Trial& trial) {
    for (std::size_t hour = 0; hour < trial.states.size(); ++hour) auction.pass(hour, trial.states[hour], 0);
    return auction.outcome();
}

Outcome network_outcome(const Trial& trial) {
    return outcome_of(*network_auction(trial.game, trial.industry), trial);
}

}  // namespace meritsweep::market_power::trials
