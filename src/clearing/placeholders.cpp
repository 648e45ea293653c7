#include "clearing/placeholders.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <numeric>

namespace meritsweep::clearing {
namespace {

class PlaceholderCut {
public:
    PlaceholderCut(Market& market, double multiple);

    /// A unit, link or store that the dispatch uses up to a new limit; empty if there is none.
    std::string reached_by(const Dispatch& dispatch) const;

    /// Gives the units their true sizes again, and the stores their true levels.
    void restore(Dispatch& dispatch);

private:
    Market* market_;
    double limit_mw_ = 0;
    std::vector<Hourly> available_mw_;  ///< By block; empty if it was not cut.
    std::vector<double> idle_mwh_;      ///< By store: what it holds below any level that it can reach.
};

PlaceholderCut::PlaceholderCut(Market& market, double multiple)
    : market_(&market), available_mw_(market.blocks.size()), idle_mwh_(market.stores.size()) {
    double use_mw = 0;
    for (std::size_t zone = 0; zone < market.zones.size(); ++zone) {
        const Inflexible own(market, zone);
        use_mw += std::ranges::max(own.demand_mw) + std::ranges::max(own.curtailable_mw());
    }
    if (use_mw == 0) use_mw = 1;
    const double limit_mw = multiple * use_mw;
    const double largest_kept_mw = std::max(100 * use_mw, limit_mw);
    const auto cut = [&](double& mw) {
        if (mw > largest_kept_mw) mw = limit_mw_ = limit_mw;
    };
    for (std::size_t i = 0; i < market.blocks.size(); ++i) {
        Hourly& available_mw = market.blocks[i].available_mw;
        if (std::ranges::max(available_mw) > largest_kept_mw) available_mw_[i] = available_mw;
        std::ranges::for_each(available_mw, cut);
    }
    for (Link& link : market.links) std::ranges::for_each(link.capacity_mw, cut);
    for (std::size_t i = 0; i < market.stores.size(); ++i) {
        Storage& store = market.stores[i];
        cut(store.turbine_mw);
        cut(store.pump_mw);
        // More than the level can move either way, so that these limits never bind.
        const double by_machines_mwh =
            static_cast<double>(market.hours.size()) * (store.turbine_mw + store.pump_mw);
        const double reach_mwh =
            1 + 2 * std::accumulate(store.inflow_mwh.begin(), store.inflow_mwh.end(), by_machines_mwh);
        if (store.energy_mwh <= 10 * reach_mwh) continue;
        idle_mwh_[i] = std::max(0.0, store.initial_mwh - reach_mwh);
        store.energy_mwh = std::min(store.energy_mwh, store.initial_mwh + reach_mwh) - idle_mwh_[i];
        store.initial_mwh -= idle_mwh_[i];
    }
}

std::string PlaceholderCut::reached_by(const Dispatch& dispatch) const {
    if (limit_mw_ == 0) return "";
    const auto reaches = [&](double mw, double most_mw) {
        return most_mw == limit_mw_ && mw > 0.999 * most_mw;
    };
    const Market& market = *market_;
    for (std::size_t t = 0; t < market.hours.size(); ++t) {
        for (std::size_t i = 0; i < market.links.size(); ++i) {
            if (reaches(dispatch.flow_mw[i][t], market.links[i].capacity_mw[t]))
                return "the link " + market.links[i].name;
        }
        for (std::size_t i = 0; i < market.stores.size(); ++i) {
            if (reaches(dispatch.stores[i].turbine_mw[t], market.stores[i].turbine_mw) ||
                reaches(dispatch.stores[i].pump_mw[t], market.stores[i].pump_mw))
                return "the store " + market.stores[i].name;
        }
        for (std::size_t i = 0; i < market.blocks.size(); ++i) {
            if (reaches(dispatch.output_mw[i][t], market.blocks[i].available_mw[t]))
                return market.blocks[i].technology;
        }
    }
    return "";
}

void PlaceholderCut::restore(Dispatch& dispatch) {
    for (std::size_t i = 0; i < available_mw_.size(); ++i) {
        if (!available_mw_[i].empty()) market_->blocks[i].available_mw = std::move(available_mw_[i]);
    }
    for (std::size_t i = 0; i < idle_mwh_.size(); ++i) {
        for (double& level_mwh : dispatch.stores[i].level_mwh) level_mwh += idle_mwh_[i];
    }
}

}  // namespace

Dispatch cleared_in_scale(Market& market, double widest, const std::function<Dispatch(Market&)>& clear) {
    std::string reached;
    for (std::int64_t multiple = 4; static_cast<double>(multiple) <= widest; multiple *= 100) {
        Market trial = market;
        PlaceholderCut cut(trial, static_cast<double>(multiple));
        Dispatch dispatch = clear(trial);
        if (reached = cut.reached_by(dispatch); !reached.empty()) continue;
        cut.restore(dispatch);
        market = std::move(trial);
        return dispatch;
    }
    throw EvaluationError(
        fmt::format("at a negative price it pays to waste energy in losses, and the size of {} sets no limit "
                    "to that. Give it its true size.",
                    reached));
}

}  // namespace meritsweep::clearing
