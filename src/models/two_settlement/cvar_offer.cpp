#include "models/two_settlement/cvar_offer.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "core/error.hpp"
#include "numerics/linear_program.hpp"
#include "numerics/risk.hpp"

namespace meritsweep::two_settlement {
namespace {

constexpr double unlimited = LinearProgram::unlimited;

// The mean only breaks ties. Both weights stay well clear of the solver's tolerances.
constexpr double cvar_weight = 1e4;
constexpr double mean_weight = 1e-3;

double score(const std::vector<double>& profits, double beta) {
    const double mean =
        std::accumulate(profits.begin(), profits.end(), 0.0) / static_cast<double>(profits.size());
    return cvar_weight * profit_cvar(profits, beta) + mean_weight * mean;
}

std::vector<double> profits_of(const LinearOffer& offer, const std::vector<Prospect>& prospects) {
    std::vector<double> profits(prospects.size());
    std::ranges::transform(prospects, profits.begin(), [&](const Prospect& prospect) {
        return prospect.profit(offer.quantity_mw(prospect.day_ahead_price));
    });
    return profits;
}

/// With the prospects in order of price, the offers that sell nothing before `first`, the cap from `end`
/// on, and follow the line between. Clipping makes equation 6 non-concave, but within a region it is an LP.
struct Region {
    std::size_t first = 0;
    std::size_t end = 0;
    double bound = 0;  ///< On the score of its offers.
};

struct OfferProblem {
    std::vector<Prospect> prospects;
    double cap_mw;
    double beta;

    double price(std::size_t i) const { return prospects[i].day_ahead_price; }

    /// The score if, on the line, the farm knew the prospect beforehand.
    double bound(std::size_t first, std::size_t end) const {
        std::vector<double> profits(prospects.size());
        for (std::size_t i = first; i < prospects.size(); ++i) {
            const Prospect& prospect = prospects[i];
            profits[i] = prospect.profit(cap_mw);
            if (i < end)
                profits[i] = std::max({profits[i], 0.0, prospect.profit(std::min(prospect.wind_mw, cap_mw))});
        }
        return score(profits, beta);
    }

    /// The most promising first. An offer with no prospect on its line also lies in a region that has one.
    std::vector<Region> regions() const {
        std::vector<std::size_t> edges{0};
        for (std::size_t i = 1; i <= prospects.size(); ++i) {
            if (i == prospects.size() || price(i) != price(i - 1)) edges.push_back(i);
        }
        std::vector<Region> all;
        for (const std::size_t first : edges) {
            for (const std::size_t end : edges) {
                if (first < end) all.push_back({first, end, bound(first, end)});
            }
        }
        std::ranges::stable_sort(all, std::greater<>(), &Region::bound);
        return all;
    }

    /// Rockafellar and Uryasev's form: the CVaR is the most, over a threshold, of the threshold less the
    /// mean amount by which profit falls below it, over 1 − β.
    LinearOffer best_in(const Region& region) const {
        const auto count = static_cast<double>(prospects.size());
        const double middle = (price(region.first) + price(region.end - 1)) / 2;
        double price_sum = 0;
        double price_moment = 0;
        for (std::size_t i = region.first; i < region.end; ++i) {
            price_sum += price(i);
            price_moment += price(i) * (price(i) - middle);
        }
        LinearProgram program;
        const std::size_t slope = program.add({.cost = -mean_weight * price_moment / count});
        const std::size_t level = program.add({.upper = cap_mw, .cost = -mean_weight * price_sum / count});
        const double most_profit = std::max(price(prospects.size() - 1), 0.0) * cap_mw;
        const std::size_t threshold = program.add({-unlimited, most_profit, -cvar_weight});
        const auto line = [&](std::size_t i, double factor) {
            return LinearProgram::Terms{{slope, factor * (price(i) - middle)}, {level, factor}};
        };
        if (region.first > 0) program.add(line(region.first - 1, 1), {.upper = 0});
        program.add(line(region.first, 1), {.lower = 0});
        program.add(line(region.end - 1, 1), {.upper = cap_mw});
        if (region.end < prospects.size()) program.add(line(region.end, 1), {.lower = cap_mw});

        for (std::size_t i = 0; i < prospects.size(); ++i) {
            const Prospect& prospect = prospects[i];
            const std::size_t below = program.add({.cost = cvar_weight / (count * (1 - beta))});
            if (i < region.first || i >= region.end) {
                program.add({{threshold, 1}, {below, -1}},
                            {.upper = prospect.profit(i < region.first ? 0 : cap_mw)});
                continue;
            }
            const std::size_t shortfall =
                program.add({.cost = mean_weight * prospect.real_time_price / count});
            auto excess = line(i, 1);
            excess.push_back({shortfall, -1});
            program.add(excess, {.upper = prospect.wind_mw});
            auto loss = line(i, -price(i));
            loss.insert(loss.end(), {{shortfall, prospect.real_time_price}, {threshold, 1}, {below, -1}});
            program.add(loss, {.upper = 0});
        }
        const ProgramSolution solution = solve_relaxation(program);
        if (!solution.solved()) throw EvaluationError("Clp found no wind offer");
        const double mw_per_price = solution.values[slope] > 1e-9 ? solution.values[slope] : 0;
        return {mw_per_price, solution.values[level] - mw_per_price * middle, cap_mw};
    }
};

}  // namespace

double profit_cvar(std::vector<double> profits, double beta) {
    for (double& profit : profits) profit = -profit;
    return 0 - tail_risk(equally_likely(std::move(profits)), beta).cvar;
}

double LinearOffer::quantity_mw(double price) const {
    return std::clamp(mw_per_price * price + mw_at_zero_price, 0.0, cap_mw);
}

std::vector<OfferSegment> LinearOffer::segments(int count) const {
    const double free_mw = quantity_mw(0);
    std::vector<OfferSegment> steps;
    if (free_mw > 0) steps.push_back({free_mw, 0});
    if (mw_per_price == 0 || free_mw == cap_mw) return steps;
    const double width_mw = (cap_mw - free_mw) / count;
    for (int i = 0; i < count; ++i) {
        steps.push_back({width_mw, (free_mw + (i + 0.5) * width_mw - mw_at_zero_price) / mw_per_price});
    }
    return steps;
}

double Prospect::profit(double sold_mw) const {
    return day_ahead_price * sold_mw - real_time_price * std::max(sold_mw - wind_mw, 0.0);
}

double profit_cvar(const LinearOffer& offer, const std::vector<Prospect>& prospects, double beta) {
    return profit_cvar(profits_of(offer, prospects), beta);
}

LinearOffer best_offer(std::vector<Prospect> prospects, double cap_mw, double beta) {
    if (cap_mw <= 0) return {};
    std::ranges::stable_sort(prospects, {}, &Prospect::day_ahead_price);
    // Solved for a farm and for prices of a standard size, so that neither size decides among equal offers.
    constexpr double standard_mw = 128;
    const double size = cap_mw / standard_mw;
    const double highest = prospects.back().day_ahead_price;
    const double price_unit = highest > 0 ? std::ldexp(1.0, std::ilogb(highest) - 5) : 1;
    for (Prospect& prospect : prospects)
        prospect = {prospect.day_ahead_price / price_unit, prospect.real_time_price / price_unit,
                    prospect.wind_mw / size};
    const OfferProblem problem{std::move(prospects), standard_mw, beta};
    LinearOffer best{.cap_mw = standard_mw};
    double best_score = 0;
    for (const Region& region : problem.regions()) {
        const double to_beat = best_score + 1e-12 * best_score;
        if (region.bound <= to_beat) break;
        const LinearOffer offer = problem.best_in(region);
        const double offer_score = score(profits_of(offer, problem.prospects), beta);
        if (offer_score > to_beat) {
            best = offer;
            best_score = offer_score;
        }
    }
    return {best.mw_per_price * size / price_unit, best.mw_at_zero_price * size, cap_mw};
}

}  // namespace meritsweep::two_settlement
