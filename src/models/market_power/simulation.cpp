#include "models/market_power/simulation.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "models/market_power/spec.hpp"

namespace meritsweep::market_power {
namespace {

double profit_of(const Account& account) {
    return account.revenue - account.cost;
}

double output_concentration(const Industry& industry, const Outcome& outcome) {
    std::vector<double> energy_mwh(outcome.accounts.size());
    std::ranges::transform(outcome.accounts, energy_mwh.begin(), &Account::energy_mwh);
    return concentration(industry, energy_mwh);
}

/// 0 where they differ only by the rounding of long sums.
double difference(double one, double other) {
    return std::abs(one - other) <= 1e-10 * std::abs(other) ? 0 : one - other;
}

}  // namespace

Simulation::Simulation(const Scenario& scenario)
    : game_(game_of(scenario)),
      industry_(industry_of(scenario, game_.view.units)),
      competition_(competitive_industry(game_.view.units.size())),
      screens_(game_, industry_),
      random_(Random(static_cast<std::uint64_t>(scenario[shared::seed])).of("market_power")),
      load_shifts_mw_(game_.view.hours.size()) {
    const std::vector<Unit>& units = game_.view.units;
    if (scenario.has_merger()) {
        const Scenario unmerged = scenario.before_merger();
        before_ = industry_of(unmerged, zone_view(unmerged).units);
        if (before_->firms.size() == industry_.firms.size()) before_.reset();
    }
    const auto auction = is_on_network() ? network_auction : node_auction;
    auctions_.push_back(auction(game_, industry_));
    if (industry_.has_strategic_firm()) auctions_.push_back(auction(game_, competition_));
    if (before_) auctions_.push_back(auction(game_, *before_));

    const bool is_derated = scenario[simulating_method] == Method::derated;
    const bool may_fail = !is_derated && std::ranges::any_of(units, [](const Unit& unit) {
        return unit.outage_rates || unit.full_probability() < 1;
    });
    histories_.emplace(units, game_.view.hours,
                       may_fail ? std::optional(random_.of("outages")) : std::nullopt);
    if (const NodeLoad load = node_load(scenario);
        !is_derated && game_.view.zones.size() == 1 && std::ranges::max(load.sd_mw) > 0)
        load_draws_.emplace(load, load.hours);
    if (may_fail || load_draws_) plan_runs(scenario);
    weigh_hours();
}

void Simulation::plan_runs(const Scenario& scenario) {
    const auto hours = static_cast<double>(game_.view.hours.size());
    const double usual =
        is_on_network() ? std::clamp(5e4 / hours, 5.0, 1000.0) : std::clamp(2e6 / hours, 20.0, 20000.0);
    runs_ = static_cast<std::uint64_t>(scenario[market_power::runs].value_or(std::round(usual)));
    // A shorter part would take less time than dealing and storing it does, and each of too many brings its
    // own sums by hour, which one rank must add up.
    const double least_hours = is_on_network() ? 2e3 : 1e5;
    constexpr std::uint64_t most_parts = 256;
    const double hours_in_a_run = hours + static_cast<double>(game_.view.units.size()) / 10;
    runs_in_a_part_ = std::max(static_cast<std::uint64_t>(std::ceil(least_hours / hours_in_a_run)),
                               (runs_ + most_parts - 1) / most_parts);
}

void Simulation::weigh_hours() {
    const auto& places = game_.view.zones;
    place_weights_.assign(places.size(), load_shifts_mw_);
    std::vector<double> loads_mw(places.size());
    for (std::size_t hour = 0; hour < game_.view.hours.size(); ++hour) {
        for (std::size_t place = 0; place < places.size(); ++place)
            loads_mw[place] = std::max(places[place].load_mw[hour], 0.0);
        hour_weights_.push_back(std::accumulate(loads_mw.begin(), loads_mw.end(), 0.0));
        const std::vector<double> weights = shared_out(1, loads_mw);
        for (std::size_t place = 0; place < places.size(); ++place)
            place_weights_[place][hour] = weights[place];
    }
    hour_weights_ = shared_out(1, std::move(hour_weights_));
}

Simulation::Prices Simulation::prices_of(const Outcome& outcome) const {
    Prices prices;
    for (std::size_t place = 0; place < outcome.price.size(); ++place) {
        for (std::size_t hour = 0; hour < hour_weights_.size(); ++hour) {
            const double part = place_weights_[place][hour] * outcome.price[place][hour];
            prices.mean += part;
            prices.average += hour_weights_[hour] * part;
        }
    }
    prices.mean /= static_cast<double>(hour_weights_.size());
    return prices;
}

void Simulation::play(std::uint64_t run) {
    histories_->draw(run);
    if (load_draws_) {
        Random random = random_.of("load").of(run);
        load_draws_->draw(random, load_shifts_mw_);
    }
    for (std::size_t hour = 0; hour < load_shifts_mw_.size(); ++hour) {
        const auto changes = histories_->changes_in(hour);
        screens_.pass(hour, changes, load_shifts_mw_[hour]);
        for (const auto& auction : auctions_) auction->pass(hour, changes, load_shifts_mw_[hour]);
    }
}

void Simulation::record(const Outcome& outcome, const Outcome& competitive, Tally& tally) const {
    const std::size_t hours = hour_weights_.size();
    for (std::size_t place = 0; place < outcome.price.size(); ++place) {
        for (std::size_t hour = 0; hour < hours; ++hour) {
            tally.prices[place * hours + hour].add(outcome.price[place][hour]);
            tally.competitive_sums[place * hours + hour] += competitive.price[place][hour];
        }
    }
    const std::vector<Dependence> dependences = screens_.dependences();
    double profit = 0;
    for (std::size_t firm = 0; firm < outcome.accounts.size(); ++firm) {
        const Account& account = outcome.accounts[firm];
        Measures<FirmMeasure>& own = tally.firms[firm];
        profit += profit_of(account);
        own.add(FirmMeasure::energy_mwh, account.energy_mwh);
        own.add(FirmMeasure::revenue, account.revenue);
        own.add(FirmMeasure::profit, difference(account.revenue, account.cost));
        if (firm == industry_.firms.size()) continue;
        own.add(FirmMeasure::pivotal_h, dependences[firm].pivotal_h);
        own.add(FirmMeasure::residual_supply, dependences[firm].residual_supply);
    }

    const Prices prices = prices_of(outcome);
    const Prices competitive_prices = prices_of(competitive);
    const Hourly& lost_mw = outcome.lost_load_mw;
    tally.average_prices.push_back(prices.average);
    if (std::ranges::max(lost_mw) > 0) ++tally.runs_with_loss;
    Measures<Measure>& market = tally.market;
    market.add(Measure::mean_price, prices.mean);
    market.add(Measure::competitive_mean_price, competitive_prices.mean);
    market.add(Measure::competitive_average_price, competitive_prices.average);
    market.add(Measure::output_hhi, output_concentration(industry_, outcome));
    market.add(Measure::residual_supply, dependences.back().residual_supply);
    market.add(Measure::pivotal_h, dependences.back().pivotal_h);
    market.add(Measure::lole_h,
               static_cast<double>(std::ranges::count_if(lost_mw, [](double mw) { return mw > 0; })));
    market.add(Measure::eens_mwh, std::accumulate(lost_mw.begin(), lost_mw.end(), 0.0));
    market.add(Measure::consumer_cost, outcome.consumer_cost);
    market.add(Measure::profit, profit);
    market.add(Measure::deadweight_loss, difference(competitive.welfare, outcome.welfare));
}

void Simulation::record_merger(const Industry& unmerged, const Outcome& outcome, const Outcome& before,
                               Tally& tally) const {
    std::vector<std::size_t> successors(before.accounts.size(), industry_.firms.size());
    for (std::size_t i = 0; i < industry_.holdings.size(); ++i)
        successors[unmerged.holdings[i].firm] = industry_.holdings[i].firm;
    std::vector<double> earlier_profits(outcome.accounts.size());
    std::vector<int> members(outcome.accounts.size());
    for (std::size_t firm = 0; firm < before.accounts.size(); ++firm) {
        earlier_profits[successors[firm]] += profit_of(before.accounts[firm]);
        ++members[successors[firm]];
    }
    double members_gain = 0;
    for (std::size_t firm = 0; firm < outcome.accounts.size(); ++firm) {
        const double gain = difference(profit_of(outcome.accounts[firm]), earlier_profits[firm]);
        tally.firms[firm].add(FirmMeasure::profit_change, gain);
        if (members[firm] > 1) members_gain += gain;
    }

    const Prices earlier = prices_of(before);
    tally.average_prices_before.push_back(earlier.average);
    Measures<Measure>& market = tally.market;
    market.add(Measure::price_change, difference(prices_of(outcome).mean, earlier.mean));
    market.add(Measure::output_hhi_change,
               output_concentration(industry_, outcome) - output_concentration(unmerged, before));
    market.add(Measure::profit_change, members_gain);
    market.add(Measure::consumer_cost_change, difference(outcome.consumer_cost, before.consumer_cost));
    market.add(Measure::deadweight_loss_change, difference(before.welfare, outcome.welfare));
}

Tally Simulation::part(std::uint64_t number) {
    Tally tally;
    tally.firms.resize(industry_.firms.size() + 1);
    tally.prices.resize(place_weights_.size() * hour_weights_.size());
    tally.competitive_sums.resize(tally.prices.size());
    for (std::uint64_t run = number * runs_in_a_part_; run < std::min(runs_, (number + 1) * runs_in_a_part_);
         ++run) {
        play(run);
        const Outcome& outcome = auctions_.front()->outcome();
        record(outcome, industry_.has_strategic_firm() ? auctions_[1]->outcome() : outcome, tally);
        if (before_) record_merger(*before_, outcome, auctions_.back()->outcome(), tally);
    }
    return tally;
}

}  // namespace meritsweep::market_power
