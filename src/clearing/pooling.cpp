#include "clearing/pooling.hpp"

#include <algorithm>
#include <cmath>
#include <functional>
#include <numeric>
#include <tuple>
#include <utility>

namespace meritsweep::clearing {
namespace {

void add_hours(Hourly& sum, const Hourly& part) {
    std::ranges::transform(sum, part, sum.begin(), std::plus());
}

bool nearly_equal(double a, double b) {
    return std::abs(a - b) <= 1e-12 * (std::abs(a) + std::abs(b));
}

bool in_proportion(const Hourly& a, double a_size, const Hourly& b, double b_size) {
    return std::ranges::equal(a, b, [&](double x, double y) { return nearly_equal(x * b_size, y * a_size); });
}

double size_of(const Storage& store) {
    return std::accumulate(store.inflow_mwh.begin(), store.inflow_mwh.end(),
                           store.turbine_mw + store.pump_mw + store.energy_mwh);
}

auto order_of(const Block& block) {
    return std::tie(block.zone, block.runs_last, block.cost_per_mwh, block.available_mw, block.must_run_mw,
                    block.installed_mw);
}
auto order_of(const Storage& store) {
    return std::tie(store.zone, store.efficiency, store.turbine_mw, store.pump_mw, store.energy_mwh,
                    store.initial_mwh, store.inflow_mwh);
}
auto order_of(const Link& link) {
    return std::tie(link.from, link.to, link.loss, link.capacity_mw);
}

bool are_alike(const Block& a, const Block& b, double bid_spread) {
    if (a.zone != b.zone || !in_proportion(a.cost_per_mwh, 1, b.cost_per_mwh, 1)) return false;
    if (bid_spread == 0 || std::ranges::all_of(a.cost_per_mwh, [](double cost) { return cost == 0; }))
        return true;
    if (a.runs_last || b.runs_last) return a.runs_last == b.runs_last;
    return (a.installed_mw > 0) == (b.installed_mw > 0) &&
           in_proportion(a.available_mw, a.installed_mw, b.available_mw, b.installed_mw) &&
           in_proportion(a.must_run_mw, a.installed_mw, b.must_run_mw, b.installed_mw);
}

bool are_alike(const Storage& a, const Storage& b, double /*bid_spread*/) {
    const auto sizes = [](const Storage& store) {
        return Hourly{store.turbine_mw, store.pump_mw, store.energy_mwh, store.initial_mwh};
    };
    const double a_size = size_of(a);
    const double b_size = size_of(b);
    return a.zone == b.zone && a.efficiency == b.efficiency && (a_size > 0) == (b_size > 0) &&
           in_proportion(sizes(a), a_size, sizes(b), b_size) &&
           in_proportion(a.inflow_mwh, a_size, b.inflow_mwh, b_size);
}

bool are_alike(const Link& a, const Link& b, double /*bid_spread*/) {
    return a.from == b.from && a.to == b.to && a.loss == b.loss;
}

void add_to_pool(Block& pool, const Block& block) {
    pool.installed_mw += block.installed_mw;
    add_hours(pool.must_run_mw, block.must_run_mw);
    add_hours(pool.available_mw, block.available_mw);
}

void add_to_pool(Storage& pool, const Storage& store) {
    for (const auto size :
         {&Storage::turbine_mw, &Storage::pump_mw, &Storage::energy_mwh, &Storage::initial_mwh})
        pool.*size += store.*size;
    add_hours(pool.inflow_mwh, store.inflow_mwh);
}

void add_to_pool(Link& pool, const Link& link) {
    add_hours(pool.capacity_mw, link.capacity_mw);
}

/// Fills `pools`, and gives the rows of each.
template <class Row>
std::vector<std::vector<std::size_t>> pool_rows(const std::vector<Row>& rows, double bid_spread,
                                                std::vector<Row>& pools) {
    std::vector<std::size_t> sorted(rows.size());
    std::iota(sorted.begin(), sorted.end(), 0);
    std::ranges::sort(sorted,
                      [&](std::size_t a, std::size_t b) { return order_of(rows[a]) < order_of(rows[b]); });
    using Pool = std::pair<Row, std::vector<std::size_t>>;
    std::vector<Pool> all;
    for (const std::size_t row : sorted) {
        const auto own = std::ranges::find_if(all, [&](const Pool& pool) {
            return are_alike(rows[pool.second.front()], rows[row], bid_spread);
        });
        if (own == all.end()) {
            all.push_back({rows[row], {row}});
        } else {
            add_to_pool(own->first, rows[row]);
            own->second.push_back(row);
        }
    }
    std::ranges::sort(all,
                      [](const Pool& a, const Pool& b) { return order_of(a.first) < order_of(b.first); });
    std::vector<std::vector<std::size_t>> members;
    for (auto& [pool, own] : all) {
        pools.push_back(std::move(pool));
        members.push_back(std::move(own));
    }
    return members;
}

/// Gives each member its own least, and of the rest a share by what it has above that.
template <class Least, class Most>
void share_out(Hourly pooled, const std::vector<std::size_t>& members, const Least& least, const Most& most,
               std::vector<Hourly>& by_row) {
    if (members.size() == 1) {
        by_row[members.front()] = std::move(pooled);
        return;
    }
    Hourly room(pooled.size());
    for (const std::size_t row : members) {
        for (std::size_t t = 0; t < pooled.size(); ++t) {
            pooled[t] -= least(row, t);
            room[t] += most(row, t) - least(row, t);
        }
    }
    for (const std::size_t row : members) {
        for (std::size_t t = 0; t < pooled.size(); ++t) {
            const double share = room[t] > 0 ? std::clamp(pooled[t] / room[t], 0.0, 1.0) : 0;
            by_row[row].push_back(std::lerp(least(row, t), most(row, t), share));
        }
    }
}

}  // namespace

PooledMarket::PooledMarket(const Market& market)
    : rows_(&market),
      pooled_{.hours = market.hours,
              .zones = market.zones,
              .bid_spread = market.bid_spread,
              .curtailment_cost = market.curtailment_cost,
              .lost_load_cost = market.lost_load_cost,
              .lines = market.lines},
      blocks_(pool_rows(market.blocks, market.bid_spread, pooled_.blocks)),
      stores_(pool_rows(market.stores, market.bid_spread, pooled_.stores)),
      links_(pool_rows(market.links, market.bid_spread, pooled_.links)) {}

Dispatch PooledMarket::by_row(Dispatch dispatch) const {
    const Market& rows = *rows_;
    auto outputs = std::exchange(dispatch.output_mw, std::vector<Hourly>(rows.blocks.size()));
    for (std::size_t i = 0; i < blocks_.size(); ++i) {
        share_out(
            std::move(outputs[i]), blocks_[i],
            [&](std::size_t row, std::size_t t) { return rows.blocks[row].must_run_mw[t]; },
            [&](std::size_t row, std::size_t t) { return rows.blocks[row].available_mw[t]; },
            dispatch.output_mw);
    }
    auto flows = std::exchange(dispatch.flow_mw, std::vector<Hourly>(rows.links.size()));
    for (std::size_t i = 0; i < links_.size(); ++i) {
        share_out(
            std::move(flows[i]), links_[i], [](std::size_t /*row*/, std::size_t /*t*/) { return 0.0; },
            [&](std::size_t row, std::size_t t) { return rows.links[row].capacity_mw[t]; }, dispatch.flow_mw);
    }
    auto uses = std::exchange(dispatch.stores, std::vector<StoreDispatch>(rows.stores.size()));
    for (std::size_t i = 0; i < stores_.size(); ++i) {
        double whole = 0;
        for (const std::size_t row : stores_[i]) whole += size_of(rows.stores[row]);
        for (const std::size_t row : stores_[i]) {
            StoreDispatch& use = dispatch.stores[row] = uses[i];
            const double share = whole > 0 ? size_of(rows.stores[row]) / whole : 0;
            for (Hourly* series : {&use.turbine_mw, &use.pump_mw, &use.spill_mwh, &use.level_mwh}) {
                for (double& value : *series) value *= share;
            }
        }
    }
    return dispatch;
}

}  // namespace meritsweep::clearing
