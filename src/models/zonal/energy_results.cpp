#include <algorithm>
#include <map>
#include <numeric>

#include "models/zonal/average.hpp"
#include "models/zonal/results.hpp"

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
    const Market& market = cleared.market;
    const Dispatch& dispatch = cleared.dispatch;
    double operating_cost = 0;
    std::vector<double> co2_t(market.zones.size());
    for (std::size_t i = 0; i < market.blocks.size(); ++i) {
        operating_cost += value_of(dispatch.output_mw[i], market.blocks[i].cost_per_mwh);
        co2_t[market.blocks[i].zone] += market.blocks[i].co2_t_per_mwh * total_of(dispatch.output_mw[i]);
    }
    const auto curtailed = rounded(total_of(dispatch.curtailed_mw));
    const auto lost = rounded(total_of(dispatch.lost_load_mw));
    result.set_headline("zonal_cost", rounded(dispatch.cost));
    result.set_headline("zonal_curtailed_mwh", curtailed);
    result.set_headline("zonal_lost_load_mwh", lost);
    result.set_headline("zonal_co2_t", rounded(total_of(co2_t)));
    if (Table* table = result.table("zonal")) {
        const Residuals& left = dispatch.residuals;
        table->add({rounded(dispatch.cost), rounded(operating_cost), curtailed, lost,
                    rounded(total_of(co2_t)), dispatch.iterations,
                    std::max({left.primal, left.dual, left.gap})});
    }
    Table* table = result.table("zonal_energy");
    for (std::size_t zone = 0; table != nullptr && zone < market.zones.size(); ++zone) {
        table->add({market.zones[zone].name, rounded(total_of(market.zones[zone].load_mw)),
                    rounded(total_of(pumping_mw(cleared, zone))),
                    rounded(total_of(net_imports_mw(cleared, zone))),
                    rounded(total_of(dispatch.curtailed_mw[zone])),
                    rounded(total_of(dispatch.lost_load_mw[zone])), rounded(co2_t[zone])});
    }
}

void report_generation(const ClearedMarket& cleared, const Valuation& valuation,
                       const std::vector<ZonalMarket::Generation>& observed, Result& result) {
    std::map<std::string, Average> captured;
    Average error_mwh;
    for (std::size_t index = 0; index < cleared.market.zones.size(); ++index) {
        const Zone& zone = cleared.market.zones[index];
        const auto outputs = output_by_technology(cleared, index);
        for (std::size_t i = 0; i < outputs.size(); ++i) {
            const double energy_mwh = total_of(outputs[i].mw);
            const double revenue = value_of(outputs[i].mw, valuation.price[index]);
            const auto capture_price = ratio(revenue, energy_mwh);
            captured[outputs[i].technology].add(capture_price, energy_mwh);
            std::optional<double> observed_mwh;
            for (const auto& record : observed) {
                if (record.zone == index && record.technology == outputs[i].technology) {
                    observed_mwh = observed_mwh.value_or(0) + record.energy_mwh;
                }
            }
            // Renewable output is an input, so matching it shows nothing.
            if (observed_mwh && i >= zone.renewables.size())
                error_mwh.add(std::abs(energy_mwh - *observed_mwh));
            if (Table* table = result.table("zonal_generation")) {
                table->add({zone.name, outputs[i].technology, rounded(energy_mwh), rounded(revenue),
                            rounded(capture_price),
                            rounded(ratio(capture_price, mean_of(valuation.price[index]).value_or(0))),
                            in_twh(energy_mwh), observed_mwh, in_twh(observed_mwh)});
            }
        }
    }
    result.set_headline("zonal_wind_capture_price", rounded(captured[wind_technology].mean()));
    result.set_headline("zonal_solar_capture_price", rounded(captured[solar_technology].mean()));
    result.set_headline("zonal_generation_mae_mwh", rounded(error_mwh.mean()));
}

void report_links(const ClearedMarket& cleared, const Valuation& valuation, Result& result) {
    const Market& market = cleared.market;
    double total_rent = 0;
    for (std::size_t i = 0; i < market.links.size(); ++i) {
        const Link& link = market.links[i];
        const Hourly& flow = cleared.dispatch.flow_mw[i];
        const double rent = (1 - link.loss) * value_of(flow, valuation.price[link.to]) -
                            value_of(flow, valuation.price[link.from]);
        total_rent += rent;
        Table* table = result.table("zonal_link");
        if (table == nullptr) continue;
        int congested_h = 0;
        Average spread;
        for (std::size_t t = 0; t < flow.size(); ++t) {
            const auto& price = cleared.dispatch.price;
            if ((1 - link.loss) * price[link.to][t] - price[link.from][t] > 1e-3) ++congested_h;
            spread.add(std::abs(valuation.price[link.to][t] - valuation.price[link.from][t]));
        }
        table->add({link.name, market.zones[link.from].name, market.zones[link.to].name,
                    rounded(total_of(flow)), congested_h, rounded(spread.mean()), rounded(rent)});
    }
    result.set_headline("zonal_congestion_rent", rounded(total_rent));
}

void report_stores(const ClearedMarket& cleared, const Valuation& valuation, Result& result) {
    double total_arbitrage = 0;
    for (std::size_t i = 0; i < cleared.market.stores.size(); ++i) {
        const Store& store = cleared.market.stores[i];
        const StoreDispatch& use = cleared.dispatch.stores[i];
        const Hourly& prices = valuation.price[store.zone];
        const double earnings = value_of(use.turbine_mw, prices) - value_of(use.pump_mw, prices);
        const double inflow_sold_mwh =
            std::max(0.0, total_of(use.turbine_mw) - store.plant.efficiency * total_of(use.pump_mw));
        const double arbitrage = earnings - inflow_sold_mwh * mean_of(prices).value_or(0);
        total_arbitrage += arbitrage;
        if (Table* table = result.table("zonal_store")) {
            table->add({store.plant.name, cleared.market.zones[store.zone].name,
                        rounded(total_of(use.turbine_mw)), rounded(total_of(use.pump_mw)),
                        rounded(total_of(store.inflow_mwh)), rounded(total_of(use.spill_mwh)),
                        rounded(earnings), rounded(arbitrage)});
        }
    }
    result.set_headline("zonal_arbitrage_earnings", rounded(total_arbitrage));
}

void report_zone_hours(const ClearedMarket& cleared, std::size_t index, Result& result) {
    const Zone& zone = cleared.market.zones[index];
    const HourRange hours = cleared.market.hours;
    if (Table* table = result.table("zonal_balance")) {
        const Hourly pumping = pumping_mw(cleared, index);
        const Hourly imports = net_imports_mw(cleared, index);
        for (std::size_t t = 0; t < hours.size(); ++t) {
            table->add({zone.name, hours.begin + t + 1, rounded(zone.load_mw[t]), rounded(pumping[t]),
                        rounded(imports[t]), rounded(cleared.dispatch.curtailed_mw[index][t]),
                        rounded(cleared.dispatch.lost_load_mw[index][t])});
        }
    }
    if (Table* table = result.table("zonal_dispatch")) {
        for (const Infeed& output : output_by_technology(cleared, index)) {
            for (std::size_t t = 0; t < hours.size(); ++t) {
                table->add({zone.name, output.technology, hours.begin + t + 1, rounded(output.mw[t])});
            }
        }
    }
}

}  // namespace

std::vector<Infeed> output_by_technology(const ClearedMarket& cleared, std::size_t zone) {
    const Market& market = cleared.market;
    std::vector<Infeed> outputs = market.zones[zone].renewables;
    for (std::size_t t = 0; t < market.hours.size(); ++t) {
        double offered_mw = 0;
        for (const Infeed& output : outputs) offered_mw += std::max(0.0, output.mw[t]);
        for (Infeed& output : outputs) {
            if (output.mw[t] > 0)
                output.mw[t] *= std::max(0.0, 1 - cleared.dispatch.curtailed_mw[zone][t] / offered_mw);
        }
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
        if (market.blocks[i].zone == zone) add(market.blocks[i].technology, cleared.dispatch.output_mw[i]);
    }
    for (std::size_t i = 0; i < market.stores.size(); ++i) {
        if (market.stores[i].zone == zone)
            add(market.stores[i].technology, cleared.dispatch.stores[i].turbine_mw);
    }
    return outputs;
}

void report_earnings(const ClearedMarket& cleared, const Valuation& valuation,
                     const std::vector<ZonalMarket::Generation>& observed, Result& result) {
    report_totals(cleared, result);
    report_generation(cleared, valuation, observed, result);
    report_links(cleared, valuation, result);
    report_stores(cleared, valuation, result);
}

void report_hours(const ClearedMarket& cleared, const Valuation& valuation, Result& result) {
    const Market& market = cleared.market;
    const std::size_t first_hour = market.hours.begin + 1;
    for (std::size_t zone = 0; zone < market.zones.size(); ++zone) {
        if (valuation.in_detail[zone]) report_zone_hours(cleared, zone, result);
    }
    Table* flows = result.table("zonal_flow");
    for (std::size_t i = 0; flows != nullptr && i < market.links.size(); ++i) {
        const Link& link = market.links[i];
        if (!valuation.in_detail[link.from] && !valuation.in_detail[link.to]) continue;
        for (std::size_t t = 0; t < market.hours.size(); ++t) {
            flows->add({link.name, market.zones[link.from].name, market.zones[link.to].name, first_hour + t,
                        rounded(cleared.dispatch.flow_mw[i][t])});
        }
    }
    Table* levels = result.table("zonal_storage");
    for (std::size_t i = 0; levels != nullptr && i < market.stores.size(); ++i) {
        if (!valuation.in_detail[market.stores[i].zone]) continue;
        const StoreDispatch& use = cleared.dispatch.stores[i];
        for (std::size_t t = 0; t < market.hours.size(); ++t) {
            levels->add({market.stores[i].plant.name, first_hour + t, rounded(use.level_mwh[t]),
                         rounded(use.turbine_mw[t]), rounded(use.pump_mw[t]), rounded(use.spill_mwh[t]),
                         rounded(use.water_value[t])});
        }
    }
}

}  // namespace meritsweep::zonal
