#include <algorithm>
#include <map>
#include <numeric>

#include "core/names.hpp"
#include "models/zonal/results.hpp"
#include "numerics/statistics.hpp"

namespace meritsweep::zonal {
namespace {

double total_of(const Hourly& values) {
    return std::accumulate(values.begin(), values.end(), 0.0);
}

double total_of(const std::vector<Hourly>& all) {
    double total = 0;
    for (const Hourly& values : all) total += total_of(values);
    return total;
}

double value_of(const Hourly& energy_mwh, const Hourly& prices) {
    return std::inner_product(energy_mwh.begin(), energy_mwh.end(), prices.begin(), 0.0);
}

std::optional<double> ratio(std::optional<double> part, double whole) {
    return part && std::abs(whole) > 1e-6 ? std::optional(*part / whole) : std::nullopt;
}

std::optional<double> in_twh(std::optional<double> energy_mwh) {
    return rounded(ratio(energy_mwh, 1e6));
}

Hourly net_imports_mw(const ClearedMarket& cleared, std::size_t zone) {
    Hourly imports(cleared.market.hours.size());
    for (std::size_t i = 0; i < cleared.market.links.size(); ++i) {
        const Link& link = cleared.market.links[i];
        if (link.to != zone && link.from != zone) continue;
        const double share = link.to == zone ? 1 - link.loss : -1;
        for (std::size_t t = 0; t < imports.size(); ++t) imports[t] += share * cleared.dispatch.flow_mw[i][t];
    }
    for (std::size_t i = 0; i < cleared.market.lines.size(); ++i) {
        const Branch& ends = cleared.market.lines[i].branch;
        if (ends.to != zone && ends.from != zone) continue;
        const double sign = ends.to == zone ? 1 : -1;
        for (std::size_t t = 0; t < imports.size(); ++t)
            imports[t] += sign * cleared.dispatch.line_flow_mw[i][t];
    }
    return imports;
}

Hourly pumping_mw(const ClearedMarket& cleared, std::size_t zone) {
    Hourly pumping(cleared.market.hours.size());
    for (std::size_t i = 0; i < cleared.market.stores.size(); ++i) {
        if (cleared.market.stores[i].zone != zone) continue;
        std::ranges::transform(pumping, cleared.dispatch.stores[i].pump_mw, pumping.begin(), std::plus());
    }
    return pumping;
}

void report_totals(const ClearedMarket& cleared, Result& result) {
    const clearing::Market& market = cleared.market;
    const clearing::Dispatch& dispatch = cleared.dispatch;
    double operating_cost = 0;
    std::vector<double> co2_t(market.zones.size());
    for (std::size_t i = 0; i < market.blocks.size(); ++i) {
        operating_cost += value_of(dispatch.output_mw[i], market.blocks[i].cost_per_mwh);
        co2_t[market.blocks[i].zone] += market.blocks[i].co2_t_per_mwh * total_of(dispatch.output_mw[i]);
    }
    const Losses losses{.curtailed_mwh = rounded(total_of(dispatch.curtailed_mw)),
                        .lost_load_mwh = rounded(total_of(dispatch.lost_load_mw)),
                        .co2_t = rounded(total_of(co2_t))};
    const Residuals& left = dispatch.residuals;
    result.set(Figures{.cost = rounded(dispatch.cost), .losses = losses}, headline_prefix);
    result.add(TotalRow{.cost = rounded(dispatch.cost),
                        .operating_cost = rounded(operating_cost),
                        .losses = losses,
                        .iterations = dispatch.iterations,
                        .residual = std::max({left.primal, left.dual, left.gap})});
    for (std::size_t zone = 0; zone < market.zones.size() && result.wants<EnergyRow>(); ++zone) {
        result.add(EnergyRow{.zone = market.zones[zone].name,
                             .load_mwh = rounded(total_of(market.zones[zone].load_mw)),
                             .pumped_mwh = rounded(total_of(pumping_mw(cleared, zone))),
                             .net_import_mwh = rounded(total_of(net_imports_mw(cleared, zone))),
                             .losses = {.curtailed_mwh = rounded(total_of(dispatch.curtailed_mw[zone])),
                                        .lost_load_mwh = rounded(total_of(dispatch.lost_load_mw[zone])),
                                        .co2_t = rounded(co2_t[zone])}});
    }
}

LinkNames link_names(const clearing::Market& market, const Link& link) {
    return {.link = link.name, .from = market.zones[link.from].name, .to = market.zones[link.to].name};
}

struct Sales {
    std::string technology;
    bool is_renewable = false;
    double energy_mwh = 0;
    double revenue = 0;
};

/// For each of `zone_names`, by technology. Each bus's output earns its own price.
std::vector<std::vector<Sales>> sales_by_zone(const ClearedMarket& cleared, const Valuation& valuation) {
    std::vector<std::vector<Sales>> all(cleared.zone_names.size());
    for (std::size_t index = 0; index < cleared.market.zones.size(); ++index) {
        const ZoneHours& place = cleared.market.zones[index];
        std::vector<Sales>& own = all[place.zone];
        const auto outputs = output_by_technology(cleared, index);
        for (std::size_t i = 0; i < outputs.size(); ++i) {
            const auto found = std::ranges::find(own, outputs[i].technology, &Sales::technology);
            Sales& sales = found != own.end() ? *found : own.emplace_back(Sales{outputs[i].technology});
            sales.is_renewable = sales.is_renewable || i < place.renewables.size();
            sales.energy_mwh += total_of(outputs[i].mw);
            sales.revenue += value_of(outputs[i].mw, valuation.price[index]);
        }
    }
    return all;
}

void report_generation(const ClearedMarket& cleared, const Valuation& valuation,
                       const std::vector<ObservedGeneration>& observed, Result& result) {
    std::map<std::string, Average> captured;
    Average error_mwh;
    const auto sales = sales_by_zone(cleared, valuation);
    for (std::size_t index = 0; index < sales.size(); ++index) {
        const double mean_price =
            index < cleared.zones.size() ? mean_of(valuation.zone_price[index]).value_or(0) : 0;
        for (const auto& [technology, is_renewable, energy_mwh, revenue] : sales[index]) {
            const auto capture_price = ratio(revenue, energy_mwh);
            captured[technology].add(capture_price, energy_mwh);
            std::optional<double> observed_mwh;
            for (const auto& record : observed) {
                if ((record.zone == index || sales.size() == 1) && same_name(record.technology, technology)) {
                    observed_mwh = observed_mwh.value_or(0) + record.energy_mwh;
                }
            }
            // Renewable output is an input, so matching it shows nothing.
            if (observed_mwh && !is_renewable) error_mwh.add(std::abs(energy_mwh - *observed_mwh));
            result.add(GenerationRow{.zone = cleared.zone_names[index],
                                     .technology = technology,
                                     .energy_mwh = rounded(energy_mwh),
                                     .revenue = rounded(revenue),
                                     .capture_price = rounded(capture_price),
                                     .capture_rate = rounded(ratio(capture_price, mean_price)),
                                     .energy_twh = in_twh(energy_mwh),
                                     .observed_mwh = observed_mwh,
                                     .observed_twh = in_twh(observed_mwh)});
        }
    }
    const auto captured_by = [&](PlantKind kind) {
        return rounded(captured[names_of_kind(kind).technology].mean());
    };
    result.set(Figures{.wind_capture_price = captured_by(PlantKind::wind),
                       .solar_capture_price = captured_by(PlantKind::solar),
                       .generation_mae_mwh = rounded(error_mwh.mean())},
               headline_prefix);
}

void report_links(const ClearedMarket& cleared, const Valuation& valuation, Result& result) {
    const clearing::Market& market = cleared.market;
    double total_rent = report_lines(cleared, valuation, result);
    for (std::size_t i = 0; i < market.links.size(); ++i) {
        const Link& link = market.links[i];
        const Hourly& flow = cleared.dispatch.flow_mw[i];
        const double rent = (1 - link.loss) * value_of(flow, valuation.price[link.to]) -
                            value_of(flow, valuation.price[link.from]);
        total_rent += rent;
        if (!result.wants<LinkRow>()) continue;
        int congested_h = 0;
        Average spread;
        for (std::size_t t = 0; t < flow.size(); ++t) {
            const auto& price = cleared.dispatch.price;
            if ((1 - link.loss) * price[link.to][t] - price[link.from][t] > 1e-3) ++congested_h;
            spread.add(std::abs(valuation.price[link.to][t] - valuation.price[link.from][t]));
        }
        result.add(LinkRow{.names = link_names(market, link),
                           .energy_mwh = rounded(total_of(flow)),
                           .congested_h = congested_h,
                           .price_spread = rounded(spread.mean()),
                           .congestion_rent = rounded(rent)});
    }
    result.set(Figures{.congestion_rent = rounded(total_rent)}, headline_prefix);
}

void report_stores(const ClearedMarket& cleared, const Valuation& valuation, Result& result) {
    double total_arbitrage = 0;
    for (std::size_t i = 0; i < cleared.market.stores.size(); ++i) {
        const Storage& store = cleared.market.stores[i];
        const clearing::StoreDispatch& use = cleared.dispatch.stores[i];
        const Hourly& prices = valuation.price[store.zone];
        const double earnings = value_of(use.turbine_mw, prices) - value_of(use.pump_mw, prices);
        const double inflow_sold_mwh =
            std::max(0.0, total_of(use.turbine_mw) - store.efficiency * total_of(use.pump_mw));
        const double arbitrage = earnings - inflow_sold_mwh * mean_of(prices).value_or(0);
        total_arbitrage += arbitrage;
        result.add(StoreRow{.store = store.name,
                            .zone = cleared.market.zones[store.zone].name,
                            .generated_mwh = rounded(total_of(use.turbine_mw)),
                            .pumped_mwh = rounded(total_of(use.pump_mw)),
                            .inflow_mwh = rounded(total_of(store.inflow_mwh)),
                            .spill_mwh = rounded(total_of(use.spill_mwh)),
                            .earnings = rounded(earnings),
                            .arbitrage_earnings = rounded(arbitrage)});
    }
    result.set(Figures{.arbitrage_earnings = rounded(total_arbitrage)}, headline_prefix);
}

void report_zone_hours(const ClearedMarket& cleared, std::size_t index, Result& result) {
    const ZoneHours& zone = cleared.market.zones[index];
    const HourRange hours = cleared.market.hours;
    if (result.wants<BalanceRow>()) {
        const Hourly pumping = pumping_mw(cleared, index);
        const Hourly imports = net_imports_mw(cleared, index);
        for (std::size_t t = 0; t < hours.size(); ++t) {
            result.add(BalanceRow{.zone = zone.name,
                                  .hour = hours.begin + t + 1,
                                  .load_mw = rounded(zone.load_mw[t]),
                                  .pump_mw = rounded(pumping[t]),
                                  .net_import_mw = rounded(imports[t]),
                                  .curtailed_mw = rounded(cleared.dispatch.curtailed_mw[index][t]),
                                  .lost_load_mw = rounded(cleared.dispatch.lost_load_mw[index][t]),
                                  .time = cleared.times[t]});
        }
    }
    if (result.wants<DispatchRow>()) {
        for (const Infeed& output : output_by_technology(cleared, index)) {
            for (std::size_t t = 0; t < hours.size(); ++t) {
                result.add(DispatchRow{.zone = zone.name,
                                       .technology = output.technology,
                                       .hour = hours.begin + t + 1,
                                       .output_mw = rounded(output.mw[t]),
                                       .time = cleared.times[t]});
            }
        }
    }
}

}  // namespace

std::vector<Infeed> output_by_technology(const ClearedMarket& cleared, std::size_t zone) {
    const clearing::Market& market = cleared.market;
    const clearing::Inflexible own(market, zone);
    std::vector<Infeed> outputs = market.zones[zone].renewables;
    Hourly must_run_lost(market.hours.size());  // as a share
    for (std::size_t t = 0; t < market.hours.size(); ++t) {
        const double curtailed_mw = cleared.dispatch.curtailed_mw[zone][t];
        for (Infeed& output : outputs) {
            if (output.mw[t] > 0) output.mw[t] *= std::max(0.0, 1 - curtailed_mw / own.renewable_mw[t]);
        }
        const double of_units_mw = own.must_run_mw[t] + std::min(market.zones[zone].load_mw[t], 0.0);
        if (of_units_mw > 0)
            must_run_lost[t] = std::clamp((curtailed_mw - own.renewable_mw[t]) / of_units_mw, 0.0, 1.0);
    }
    const auto add = [&](const std::string& technology, const Hourly& mw) {
        const auto found = std::ranges::find(outputs, technology, &Infeed::technology);
        if (found == outputs.end()) {
            outputs.push_back({technology, mw});
        } else {
            std::ranges::transform(found->mw, mw, found->mw.begin(), std::plus());
        }
    };
    for (std::size_t i = 0; i < market.blocks.size(); ++i) {
        const clearing::Block& block = market.blocks[i];
        if (block.zone != zone) continue;
        Hourly delivered_mw = cleared.dispatch.output_mw[i];
        for (std::size_t t = 0; t < delivered_mw.size(); ++t)
            delivered_mw[t] -= must_run_lost[t] * block.must_run_mw[t];
        add(block.technology, delivered_mw);
    }
    for (std::size_t i = 0; i < market.stores.size(); ++i) {
        if (market.stores[i].zone == zone)
            add(market.stores[i].technology, cleared.dispatch.stores[i].turbine_mw);
    }
    return outputs;
}

void report_earnings(const ClearedMarket& cleared, const Valuation& valuation,
                     const std::vector<ObservedGeneration>& observed, Result& result) {
    report_totals(cleared, result);
    report_generation(cleared, valuation, observed, result);
    report_links(cleared, valuation, result);
    report_stores(cleared, valuation, result);
}

void report_hours(const ClearedMarket& cleared, const Valuation& valuation, Result& result) {
    const clearing::Market& market = cleared.market;
    const std::size_t first_hour = market.hours.begin + 1;
    for (std::size_t zone = 0; zone < market.zones.size(); ++zone) {
        if (valuation.in_detail[zone]) report_zone_hours(cleared, zone, result);
    }
    for (std::size_t i = 0; result.wants<FlowRow>() && i < market.links.size(); ++i) {
        const Link& link = market.links[i];
        if (!valuation.in_detail[link.from] && !valuation.in_detail[link.to]) continue;
        for (std::size_t t = 0; t < market.hours.size(); ++t) {
            result.add(FlowRow{.names = link_names(market, link),
                               .hour = first_hour + t,
                               .flow_mw = rounded(cleared.dispatch.flow_mw[i][t]),
                               .time = cleared.times[t]});
        }
    }
    for (std::size_t i = 0; result.wants<LevelRow>() && i < market.stores.size(); ++i) {
        if (!valuation.in_detail[market.stores[i].zone]) continue;
        const clearing::StoreDispatch& use = cleared.dispatch.stores[i];
        for (std::size_t t = 0; t < market.hours.size(); ++t) {
            result.add(LevelRow{.store = market.stores[i].name,
                                .hour = first_hour + t,
                                .level_mwh = rounded(use.level_mwh[t]),
                                .turbine_mw = rounded(use.turbine_mw[t]),
                                .pump_mw = rounded(use.pump_mw[t]),
                                .spill_mwh = rounded(use.spill_mwh[t]),
                                .water_value = rounded(use.water_value[t]),
                                .time = cleared.times[t]});
        }
    }
}

}  // namespace meritsweep::zonal
