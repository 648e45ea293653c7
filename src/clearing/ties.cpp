#include "clearing/ties.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <functional>
#include <limits>
#include <numeric>
#include <set>
#include <utility>
#include <vector>

#include "clearing/program.hpp"
#include "numerics/network_graph.hpp"

namespace meritsweep::clearing {
namespace {

enum Tier : std::size_t { must_run, renewables, units, lost_load, tiers };

/// What is offered at just a zone's price in one hour, and how much of it is used.
struct Margin {
    double price = 0;  ///< Without the solver's noise, if anything is offered at it.
    std::array<double, tiers> offered_mw{};
    double used_mw = 0;

    double total_mw() const { return std::accumulate(offered_mw.begin(), offered_mw.end(), 0.0); }
};

class Ties {
public:
    Ties(const Market& market, Dispatch& dispatch)
        : market_(market),
          dispatch_(dispatch),
          blocks_(market.zones.size()),
          islands_(islands_of(market.zones.size(), branches_of(market.lines))) {
        for (std::size_t i = 0; i < market.blocks.size(); ++i) {
            blocks_[market.blocks[i].zone].push_back(i);
            for (const double cost : market.blocks[i].cost_per_mwh) see_cost(cost);
        }
        see_cost(market.curtailment_cost);
        see_cost(market.lost_load_cost);
        if (std::isinf(least_cost_)) least_cost_ = 1;
        for (std::size_t zone = 0; zone < market.zones.size(); ++zone) {
            const Inflexible own(market, zone);
            auto& margins = margins_.emplace_back();
            for (std::size_t t = 0; t < market.hours.size(); ++t) margins.push_back(margin_at(zone, t, own));
        }
    }

    void net_links() {
        const auto& links = market_.links;
        for (std::size_t out = 0; out < links.size(); ++out) {
            for (std::size_t back = 0; back < links.size(); ++back) {
                if (links[out].from != links[back].to || links[out].to != links[back].from) continue;
                const double arriving = 1 - links[out].loss;
                cancel(links[out].from, dispatch_.flow_mw[out], dispatch_.flow_mw[back], arriving,
                       1 - arriving * (1 - links[back].loss));
            }
        }
    }

    void net_stores() {
        for (std::size_t i = 0; i < market_.stores.size(); ++i) {
            const Storage& store = market_.stores[i];
            StoreDispatch& use = dispatch_.stores[i];
            cancel(store.zone, use.pump_mw, use.turbine_mw, store.efficiency, 1 - store.efficiency);
            cancel(store.zone, use.pump_mw, use.spill_mwh, store.efficiency, 1);
        }
    }

    /// Full lines can leave an hour's program all but singular. So with lines, a failure costs only that
    /// hour its rule.
    bool share_between_zones(int iteration_limit) {
        const std::size_t hours = market_.hours.size();
        if (market_.lines.empty()) return market_.links.empty() || share_during({0, hours}, iteration_limit);
        constexpr std::size_t at_once = 48;
        bool all_shared = true;
        for (std::size_t first = 0; first < hours; first += at_once) {
            const HourRange some{first, std::min(first + at_once, hours)};
            if (share_during(some, std::min(iteration_limit, 60))) continue;
            for (std::size_t t = some.begin; t < some.end; ++t)
                all_shared &= share_during({t, t + 1}, iteration_limit);
        }
        return all_shared;
    }

    /// A second, small program: each tier's cost rises with the share that is used, and stays below the next
    /// tier's.
    bool share_during(HourRange range, int iteration_limit) {
        std::vector<std::size_t> hours;
        std::vector<std::vector<bool>> sharing;
        for (std::size_t t = range.begin; t < range.end; ++t) {
            if (auto zones = zones_that_share(t); std::ranges::count(zones, true) > 0) {
                hours.push_back(t);
                sharing.push_back(std::move(zones));
            }
        }
        if (hours.empty()) return true;
        Hourly used_mw(hours.size());
        Hourly steepness(hours.size(), 1);
        for (std::size_t k = 0; k < hours.size(); ++k) {
            std::array<double, tiers> offered_mw{};
            for (const auto& margins : margins_) {
                used_mw[k] += std::abs(margins[hours[k]].used_mw);
                std::ranges::transform(offered_mw, margins[hours[k]].offered_mw, offered_mw.begin(),
                                       std::plus());
            }
            // Beside a placeholder all shares are too small to tell apart, so the last tier's are magnified.
            if (offered_mw[lost_load] == 0 && used_mw[k] > 0)
                steepness[k] = std::clamp(offered_mw[units] / (100 * used_mw[k]), 1.0, 1e4);
        }
        const auto is_open = [&](const Link& link, std::size_t k) {
            return sharing[k][link.from] && is_tied(link, hours[k]);
        };

        StagedProgram program{hours.size(), std::vector<Hourly>(market_.zones.size(), Hourly(hours.size()))};
        const auto add = [&](std::vector<StagedProgram::Term> terms, double cost, const auto& upper_mw,
                             bool is_steep = false) {
            StagedProgram::Variable variable{
                .terms = std::move(terms), .lower = Hourly(hours.size()), .cost = Hourly(hours.size(), cost)};
            for (std::size_t k = 0; k < hours.size(); ++k) {
                // A placeholder's size sets its share, but as a bound it would cost the solver its precision.
                const double mw = upper_mw(k);
                variable.upper.push_back(cost > 0 && mw > 1e4 * used_mw[k] ? 4 * used_mw[k] : mw);
                variable.curvature.push_back(cost > 0 && mw > 0 ? (is_steep ? steepness[k] : 1) / mw : 0);
            }
            if (cost == 0 || std::ranges::max(variable.upper) > 0)
                program.variables.push_back(std::move(variable));
        };
        for (std::size_t i = 0; i < market_.links.size(); ++i) {
            const Link& link = market_.links[i];
            add({{link.from, -1}, {link.to, 1 - link.loss}}, 0,
                [&](std::size_t k) { return is_open(link, k) ? link.capacity_mw[hours[k]] : 0; });
            for (std::size_t k = 0; k < hours.size(); ++k) {
                const double flow_mw = is_open(link, k) ? dispatch_.flow_mw[i][hours[k]] : 0;
                program.right_sides[link.from][k] -= flow_mw;
                program.right_sides[link.to][k] += (1 - link.loss) * flow_mw;
            }
        }
        open_lines(hours, sharing, std::ranges::max(used_mw), program);
        for (std::size_t zone = 0; zone < market_.zones.size(); ++zone) {
            add({{zone, 1}}, 0.01,
                [&](std::size_t k) { return sharing[k][zone] ? wasted_by_stores_mw(zone, hours[k]) : 0; });
            for (std::size_t tier = 0; tier < tiers; ++tier) {
                add(
                    {{zone, 1}}, 1 + 2 * static_cast<double>(tier),
                    [&](std::size_t k) {
                        return sharing[k][zone] ? margins_[zone][hours[k]].offered_mw.at(tier) : 0;
                    },
                    tier == units);
            }
            for (std::size_t k = 0; k < hours.size(); ++k)
                program.right_sides[zone][k] += sharing[k][zone] ? margins_[zone][hours[k]].used_mw : 0;
        }

        const StagedSolution solution = solve(program, iteration_limit);
        if (!solution.converged) return false;
        // Each zone uses what the new flows leave to it, so its balance is as exact as it was.
        for (std::size_t i = 0; i < market_.links.size(); ++i) {
            const Link& link = market_.links[i];
            for (std::size_t k = 0; k < hours.size(); ++k) {
                if (!is_open(link, k)) continue;
                const double more_mw = solution.values[i][k] -
                                       std::exchange(dispatch_.flow_mw[i][hours[k]], solution.values[i][k]);
                margins_[link.from][hours[k]].used_mw += more_mw;
                margins_[link.to][hours[k]].used_mw -= (1 - link.loss) * more_mw;
            }
        }
        take_line_flows(hours, program, solution);
        return true;
    }

    void share_within_zones() {
        for (std::size_t zone = 0; zone < margins_.size(); ++zone) {
            for (std::size_t t = 0; t < market_.hours.size(); ++t) {
                const Margin& margin = margins_[zone][t];
                std::array<double, tiers> used_mw{};
                double left_mw = std::max(margin.used_mw, 0.0);
                for (std::size_t tier = 0; tier < tiers; ++tier)
                    left_mw -= used_mw.at(tier) = std::min(left_mw, margin.offered_mw.at(tier));
                const auto idle_mw = [&](Tier tier) { return margin.offered_mw.at(tier) - used_mw.at(tier); };
                if (same_price(-market_.curtailment_cost, margin.price))
                    dispatch_.curtailed_mw[zone][t] = idle_mw(must_run) + idle_mw(renewables);
                if (same_price(market_.lost_load_cost, margin.price))
                    dispatch_.lost_load_mw[zone][t] = used_mw[lost_load];
                for (const std::size_t i : blocks_[zone]) {
                    const Block& block = market_.blocks[i];
                    if (is_tied(block, t, margin.price))
                        dispatch_.output_mw[i][t] = std::lerp(block.must_run_mw[t], block.available_mw[t],
                                                              used_mw[units] / margin.offered_mw[units]);
                }
            }
        }
    }

private:
    /// Adds the lines, after the links. A full one keeps its flow, and then no change among offers at their
    /// buses' prices can alter the cost.
    void open_lines(const std::vector<std::size_t>& hours, const std::vector<std::vector<bool>>& sharing,
                    double used_mw, StagedProgram& program) const {
        double most_mw = 0;
        for (const Hourly& flows : dispatch_.line_flow_mw) {
            for (const std::size_t t : hours) most_mw = std::max(most_mw, std::abs(flows[t]));
        }
        const auto is_open = [&](std::size_t i, std::size_t k) {
            const Line& line = market_.lines[i];
            return sharing[k][line.branch.from] &&
                   std::abs(dispatch_.line_flow_mw[i][hours[k]]) < (1 - 1e-4) * line.capacity_mw;
        };
        std::vector<double> limits_mw(market_.lines.size());
        for (std::size_t i = 0; i < limits_mw.size(); ++i) {
            for (std::size_t k = 0; k < hours.size(); ++k) {
                if (is_open(i, k))
                    limits_mw[i] = std::min(market_.lines[i].capacity_mw, 2 * (most_mw + used_mw));
            }
        }
        add_lines(market_, limits_mw, program);
        for (std::size_t i = 0; i < market_.lines.size(); ++i) {
            StagedProgram::Variable& flow = program.variables[market_.links.size() + i];
            for (std::size_t k = 0; k < hours.size(); ++k) {
                const double mw = dispatch_.line_flow_mw[i][hours[k]];
                if (is_open(i, k)) {
                    for (const auto& [row, coefficient] : flow.terms)
                        program.right_sides[row][k] += coefficient * mw;
                } else {
                    flow.lower[k] = flow.upper[k] = 0;
                }
            }
        }
    }

    void take_line_flows(const std::vector<std::size_t>& hours, const StagedProgram& program,
                         const StagedSolution& solution) {
        for (std::size_t i = 0; i < market_.lines.size(); ++i) {
            const std::size_t variable = market_.links.size() + i;
            for (std::size_t k = 0; k < hours.size(); ++k) {
                if (program.variables[variable].upper[k] == 0) continue;
                const double mw = solution.values[variable][k];
                const double more_mw = mw - std::exchange(dispatch_.line_flow_mw[i][hours[k]], mw);
                margins_[market_.lines[i].branch.from][hours[k]].used_mw += more_mw;
                margins_[market_.lines[i].branch.to][hours[k]].used_mw -= more_mw;
            }
        }
    }

    void see_cost(double cost) {
        if (cost != 0) least_cost_ = std::min(least_cost_, std::abs(cost));
    }

    static bool same_price(double a, double b) { return std::abs(a - b) <= 1e-12 * std::abs(a); }
    /// Loop flows make true differences of any size, so less passes for noise with lines.
    double noise_at(double price) const {
        return 1e-6 * ((market_.lines.empty() ? 1 : 0.1) * std::abs(price) + least_cost_);
    }

    bool is_tied(const Block& block, std::size_t t, double price) const {
        const Bid bid = bid_of(block, t, market_.bid_spread);
        return bid.slope == 0 && block.available_mw[t] > block.must_run_mw[t] && same_price(bid.price, price);
    }

    bool is_tied(const Link& link, std::size_t t) const {
        const double price = margins_[link.from][t].price;
        return link.capacity_mw[t] > 0 &&
               std::abs((1 - link.loss) * margins_[link.to][t].price - price) <= noise_at(price) / 10;
    }

    Margin margin_at(std::size_t zone, std::size_t t, const Inflexible& own) const {
        Margin margin{dispatch_.price[zone][t]};
        double nearest = noise_at(margin.price);
        const auto consider = [&](double price) {
            if (const double distance = std::abs(price - dispatch_.price[zone][t]); distance < nearest) {
                nearest = distance;
                margin.price = price;
            }
        };
        consider(0);
        consider(-market_.curtailment_cost);
        consider(market_.lost_load_cost);
        for (const std::size_t i : blocks_[zone]) {
            if (const Bid bid = bid_of(market_.blocks[i], t, market_.bid_spread); bid.slope == 0)
                consider(bid.price);
        }

        if (same_price(-market_.curtailment_cost, margin.price)) {
            margin.offered_mw[must_run] = own.must_run_mw[t];
            margin.offered_mw[renewables] = own.renewable_mw[t];
            margin.used_mw += own.must_run_mw[t] + own.renewable_mw[t] - dispatch_.curtailed_mw[zone][t];
        }
        for (const std::size_t i : blocks_[zone]) {
            const Block& block = market_.blocks[i];
            if (!is_tied(block, t, margin.price)) continue;
            margin.offered_mw[units] += block.available_mw[t] - block.must_run_mw[t];
            margin.used_mw += dispatch_.output_mw[i][t] - block.must_run_mw[t];
        }
        if (same_price(market_.lost_load_cost, margin.price)) {
            margin.offered_mw[lost_load] = own.demand_mw[t];
            margin.used_mw += dispatch_.lost_load_mw[zone][t];
        }
        return margin;
    }

    /// What netting the zone's stores would free, where energy costs nothing.
    double wasted_by_stores_mw(std::size_t zone, std::size_t t) const {
        double wasted_mw = 0;
        for (std::size_t i = 0; i < market_.stores.size() && margins_[zone][t].price == 0; ++i) {
            if (market_.stores[i].zone != zone) continue;
            const double efficiency = market_.stores[i].efficiency;
            const StoreDispatch& use = dispatch_.stores[i];
            const double returned_mw = std::min(use.pump_mw[t], use.turbine_mw[t] / efficiency);
            wasted_mw += (1 - efficiency) * returned_mw +
                         std::min(use.pump_mw[t] - returned_mw, use.spill_mwh[t] / efficiency);
        }
        return wasted_mw;
    }

    /// Those that tied links join into a group in which more than one zone has something to offer, or one has
    /// at a price of 0, at which losses are free. Lines join their buses whatever the prices, and then only
    /// offers at one price count.
    std::vector<bool> zones_that_share(std::size_t t) const {
        std::vector<std::size_t> group = islands_;
        for (const Link& link : market_.links) {
            if (group[link.from] != group[link.to] && is_tied(link, t))
                std::ranges::replace(group, std::size_t{group[link.from]}, std::size_t{group[link.to]});
        }
        std::vector<int> members(group.size());
        for (const std::size_t own : group) ++members[own];
        std::set<std::pair<std::size_t, double>> offers;
        std::vector<bool> group_shares(group.size());
        for (std::size_t zone = 0; zone < group.size(); ++zone) {
            const Margin& margin = margins_[zone][t];
            if (margin.total_mw() <= 0) continue;
            const bool is_second =
                !offers.emplace(group[zone], market_.lines.empty() ? 0 : margin.price).second;
            if (is_second || (margin.price == 0 && members[group[zone]] > 1))
                group_shares[group[zone]] = true;
        }
        std::vector<bool> shares(group.size());
        for (std::size_t zone = 0; zone < group.size(); ++zone) shares[zone] = group_shares[group[zone]];
        return shares;
    }

    /// Each MW less of `first` takes `ratio` off `second`, and leaves `freed` MW over in the zone.
    void cancel(std::size_t zone, Hourly& first, Hourly& second, double ratio, double freed) {
        for (std::size_t t = 0; t < first.size(); ++t) {
            Margin& margin = margins_[zone][t];
            double less = std::min(first[t], second[t] / ratio);
            if (freed > 0)
                less = std::min(less, margin.price == 0 ? std::max(0.0, margin.used_mw) / freed : 0);
            first[t] -= less;
            second[t] = std::max(0.0, second[t] - less * ratio);
            margin.used_mw -= less * freed;
        }
    }

    const Market& market_;
    Dispatch& dispatch_;
    std::vector<std::vector<std::size_t>> blocks_;  ///< By zone.
    std::vector<std::size_t> islands_;              ///< By zone: the first that lines join it to.
    std::vector<std::vector<Margin>> margins_;      ///< By zone and hour.
    double least_cost_ = std::numeric_limits<double>::infinity();  ///< In size, of those that are not 0.
};

}  // namespace

void settle_ties(const Market& market, Dispatch& dispatch, int iteration_limit) {
    Ties ties(market, dispatch);
    ties.net_links();
    ties.net_stores();
    dispatch.shares_between_zones = ties.share_between_zones(iteration_limit);
    ties.net_stores();
    ties.net_links();
    ties.share_within_zones();
}

}  // namespace meritsweep::clearing
