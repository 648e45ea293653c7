#include <cmath>

#include "models/zonal/results.hpp"
#include "numerics/statistics.hpp"

namespace meritsweep::zonal {

double report_lines(const ClearedMarket& cleared, const Valuation& valuation, Result& result) {
    const clearing::Market& market = cleared.market;
    double total_rent = 0;
    for (std::size_t i = 0; i < market.lines.size(); ++i) {
        const Line& line = market.lines[i];
        const std::size_t from = line.branch.from;
        const std::size_t to = line.branch.to;
        const LineNames names{
            .line = line.name, .from = market.zones[from].name, .to = market.zones[to].name};
        const bool has_hours =
            (valuation.in_detail[from] || valuation.in_detail[to]) && result.wants<LineFlowRow>();
        double energy_mwh = 0;
        double net_energy_mwh = 0;
        double rent = 0;
        int congested_h = 0;
        Average spread;
        for (std::size_t t = 0; t < market.hours.size(); ++t) {
            const double flow_mw = cleared.dispatch.line_flow_mw[i][t];
            const double difference = valuation.price[to][t] - valuation.price[from][t];
            energy_mwh += std::abs(flow_mw);
            net_energy_mwh += flow_mw;
            rent += flow_mw * difference;
            if (std::abs(flow_mw) >= (1 - 1e-6) * line.capacity_mw) ++congested_h;
            spread.add(std::abs(difference));
            if (!has_hours) continue;
            result.add(LineFlowRow{.names = names,
                                   .hour = market.hours.begin + t + 1,
                                   .flow_mw = rounded(flow_mw),
                                   .time = cleared.times[t]});
        }
        total_rent += rent;
        result.add(LineRow{.names = names,
                           .energy_mwh = rounded(energy_mwh),
                           .net_energy_mwh = rounded(net_energy_mwh),
                           .congested_h = congested_h,
                           .price_spread = rounded(spread.mean()),
                           .congestion_rent = rounded(rent)});
    }
    return total_rent;
}

}  // namespace meritsweep::zonal
